//! Timer queues: pop the earliest timer and push it back later, or cancel one and set it again.

mod binary;
mod contender;
mod delays;
mod ours;
mod red_black;
mod resets;

use anyhow::{Result, ensure};

use self::binary::binary_heap;
use self::contender::{ByAddress, ByKey, Cancelling, cancelling, postponing};
use self::delays::{Delays, LONG, PATTERNS};
use self::ours::{Plain, WithParent};
use self::red_black::{Cached, RedBlack};
use self::resets::Resets;
use crate::comparison::Comparison;
use crate::growth::{self, Growth, Sample};
use crate::memory;
use crate::race::{on_batches, seeded};
use crate::run::{Heading, Run, SIZES, cell_name};

const OURS: &str = "SplayQueue";
const RB_TREE: &str = "RBTree";
const CACHED: &str = "cached RBTree";
const BINARY_HEAP: &str = "BinaryHeap";

const POPPING: [&str; 4] = [OURS, RB_TREE, CACHED, BINARY_HEAP];
const CANCELLING: [&str; 3] = [OURS, RB_TREE, CACHED];

const TARGET: Comparison =
    Comparison::with(&RB_TREE).mean_at_most(0.75).cells_at_most(1.10).charted();

fn popping_heading() -> Heading {
    Heading {
        title: "Queue, pop and push".into(),
        note: format!(
            "Nanoseconds to pop the earliest timer and push it back later. One bimodal delay in ten is {LONG} \
             times as long as the others. The cached `RBTree` keeps a pointer to its first element. \
             `BinaryHeap` changes its top in place; it cannot cancel a timer."
        ),
        columns: POPPING.to_vec(),
        comparisons: vec![
            TARGET,
            Comparison::with(&CACHED).charted(),
            Comparison::with(&BINARY_HEAP).charted(),
        ],
    }
}

fn measure_popping(delays: Delays, size: usize) -> Result<Vec<f64>> {
    let mut rng = seeded();
    let deadlines = delays.settled(size, &mut rng);
    let field = [postponing::<Plain>, postponing::<RedBlack>, postponing::<Cached>, binary_heap];
    let mut queues = field.map(|make| make(&deadlines));
    on_batches(
        POPPING.to_vec(),
        2 * size,
        || delays.batch(&mut rng),
        |index, batch| queues[index].postpone(batch),
    )
}

type MakeCancelling = fn(deadlines: &[u64]) -> Box<dyn Cancelling>;

/// One way to cancel a timer, and those who race by it, in the order of `CANCELLING`.
struct Contest {
    title: &'static str,
    how: &'static str,
    field: [MakeCancelling; 3],
}

const CONTESTS: [Contest; 2] = [
    Contest {
        title: "Queue, cancel by key",
        how: "Each side searches for the deadline: ours with `remove_element`, on a `Link`.",
        field: [
            cancelling::<Plain, ByKey>,
            cancelling::<RedBlack, ByKey>,
            cancelling::<Cached, ByKey>,
        ],
    },
    Contest {
        title: "Queue, cancel by address",
        how: "No side searches for the timer: ours uses `remove_at`, on a `ParentLink`.",
        field: [
            cancelling::<WithParent, ByAddress>,
            cancelling::<RedBlack, ByAddress>,
            cancelling::<Cached, ByAddress>,
        ],
    },
];

impl Contest {
    fn heading(&self) -> Heading {
        Heading {
            title: self.title.into(),
            note: format!(
                "Nanoseconds to cancel a uniformly chosen timer and set it again, a delay ahead of a \
                 clock that advances. Deadlines are distinct. {}",
                self.how
            ),
            columns: CANCELLING.to_vec(),
            comparisons: vec![TARGET, Comparison::with(&CACHED)],
        }
    }

    fn measure(&self, delays: Delays, size: usize) -> Result<Vec<f64>> {
        let mut resets = Resets::new(delays, size);
        let mut queues = self.field.map(|make| make(&resets.deadlines));
        let times = on_batches(
            CANCELLING.to_vec(),
            2 * size,
            || resets.next_batch(),
            |index, batch| queues[index].reset(batch),
        )?;
        // A batch's answers say little about the order of the timers.
        let orders = queues.map(Cancelling::drain);
        ensure!(orders.iter().all(|&order| order == orders[0]), "the queues drain differently");
        Ok(times)
    }
}

fn cells() -> impl Iterator<Item = (String, (Delays, usize))> {
    SIZES
        .into_iter()
        .flat_map(|size| PATTERNS.map(|(name, delays)| (cell_name(name, size), (delays, size))))
}

pub fn group(run: &mut Run) -> Result<()> {
    let table =
        run.measure(popping_heading(), cells(), |(delays, size)| measure_popping(delays, size))?;
    run.report(table)?;
    for contest in &CONTESTS {
        let table = run
            .measure(contest.heading(), cells(), |(delays, size)| contest.measure(delays, size))?;
        run.report(table)?;
    }
    Ok(())
}

pub fn growth(run: &mut Run) -> Result<()> {
    let cells = PATTERNS.map(|(name, delays)| (name.to_owned(), delays));
    let growth = Growth { heading: popping_heading(), scale: growth::ELEMENTS };
    growth.race(run, cells, |&delays, size| {
        let deadlines = delays.settled(size, &mut seeded());
        let memory = memory::held_by(|| postponing::<Plain>(&deadlines)) as f64 / size as f64;
        Ok(Sample { times: measure_popping(delays, size)?, memory })
    })
}
