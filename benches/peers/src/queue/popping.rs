//! Pop the earliest timer and push it back later.

use anyhow::Result;

use super::binary::binary_heap;
use super::contender::{Queue, postponing};
use super::delays::{Delays, LONG, PATTERNS};
use super::field::{BINARY_HEAP, CACHED, Field, QUEUE_ON_LINK, QUEUE_ON_PARENT, RB_TREE};
use super::ours::{Plain, WithParent};
use super::red_black::{Cached, RedBlack};
use crate::growth::{self, Growth, Sample};
use crate::memory;
use crate::race::{on_batches, seeded};
use crate::run::{Heading, KERNEL_SIZES, Run, cell_name};

const FIELD: Field<dyn Queue> = Field {
    ours: &[(QUEUE_ON_LINK, postponing::<Plain>), (QUEUE_ON_PARENT, postponing::<WithParent>)],
    peers: &[
        (RB_TREE, postponing::<RedBlack>),
        (CACHED, postponing::<Cached>),
        #[cfg(linux_tree)]
        (super::field::LINUX, super::linux::postponing),
        (BINARY_HEAP, binary_heap),
    ],
};

fn heading() -> Heading {
    Heading {
        title: "Queue, pop and push".into(),
        note: format!(
            "Nanoseconds to pop the earliest timer and push it back later. One bimodal delay in ten \
             is on average {LONG} times as long as the others. The cached `RBTree` keeps a pointer to \
             its first element, as Linux's `rb_root_cached` does. `BinaryHeap` changes its top in \
             place; it cannot cancel a timer."
        ),
        columns: FIELD.names(),
        comparisons: FIELD.comparisons(&[CACHED, BINARY_HEAP]),
    }
}

fn measure(delays: Delays, size: usize) -> Result<Vec<f64>> {
    let mut rng = seeded();
    let mut queues = FIELD.filled(&delays.settled(size, &mut rng));
    on_batches(
        FIELD.names(),
        2 * size,
        || delays.batch(&mut rng),
        |index, batch| queues[index].postpone(batch),
    )
}

pub fn race(run: &mut Run) -> Result<()> {
    let cells = KERNEL_SIZES
        .into_iter()
        .flat_map(|size| PATTERNS.map(|(name, delays)| (cell_name(name, size), (delays, size))));
    let table = run.measure(heading(), cells, |(delays, size)| measure(delays, size))?;
    run.report(table)
}

pub fn growth(run: &mut Run) -> Result<()> {
    let cells = PATTERNS.map(|(name, delays)| (name.to_owned(), delays));
    let growth = Growth { heading: heading(), scale: growth::ELEMENTS };
    growth.race(run, cells, |&delays, size| {
        let deadlines = delays.settled(size, &mut seeded());
        let memory = memory::held_by(|| postponing::<Plain>(&deadlines)) as f64 / size as f64;
        Ok(Sample { times: measure(delays, size)?, memory })
    })
}
