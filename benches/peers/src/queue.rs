//! Timer queues: pop the earliest timer, and push it back later.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use anyhow::Result;
use intrusive_collections::{KeyAdapter, RBTree, RBTreeLink, intrusive_adapter};
use rand::RngExt;
use rand_distr::Exp1;
use splaylink::{Link, SplayQueue, adapter};

use crate::comparison::Comparison;
use crate::growth::{self, Growth, Sample};
use crate::memory;
use crate::pool::{Element, Pooled};
use crate::race::{BATCH, Rng, checksum, on_batches, seeded};
use crate::run::{Heading, Run, SIZES, cell_name};

/// The usual delay, in ticks. Large enough that deadlines are rarely equal.
const DELAY: f64 = 1e9;
/// How many times longer the long delays of the bimodal pattern are.
const LONG: f64 = 100.0;

#[derive(Clone, Copy)]
enum Delays {
    Exponential,
    Fixed,
    Bimodal,
}

const PATTERNS: [(&str, Delays); 3] =
    [("exponential", Delays::Exponential), ("fixed", Delays::Fixed), ("bimodal", Delays::Bimodal)];

impl Delays {
    /// Draws a delay. A bimodal one is long with odds of `long_weight` to 9.
    fn draw(self, long_weight: f64, rng: &mut Rng) -> f64 {
        match self {
            Self::Exponential => DELAY * rng.sample::<f64, _>(Exp1),
            Self::Fixed => DELAY,
            Self::Bimodal => {
                let long = rng.random_bool(long_weight / (long_weight + 9.0));
                DELAY * rng.random_range(0.5..1.5) * if long { LONG } else { 1.0 }
            }
        }
    }

    fn batch(self, rng: &mut Rng) -> Vec<u64> {
        (0..BATCH).map(|_| self.draw(1.0, rng) as u64).collect()
    }

    /// Deadlines like those of a queue that has run for a long time: the timers are part of the
    /// way through their delays, and the long ones have piled up.
    fn settled(self, size: usize, rng: &mut Rng) -> Vec<u64> {
        let remaining = |_| match self {
            Self::Exponential => self.draw(LONG, rng) as u64,
            Self::Fixed | Self::Bimodal => (self.draw(LONG, rng) * rng.random::<f64>()) as u64,
        };
        (0..size).map(remaining).collect()
    }
}

trait Queue {
    /// Postpones the earliest timer by each delay. Returns the checksum of the deadlines that fell.
    fn postpone(&mut self, delays: &[u64]) -> u64;
}

type Timer<L> = Element<Cell<u64>, L>;

/// An intrusive queue. It borrows its timers, and keeps them nowhere but in itself.
trait IntrusiveQueue: Default + 'static {
    type Link: Default + 'static;

    fn push(&mut self, timer: &'static Timer<Self::Link>);
    fn pop(&mut self) -> Option<&'static Timer<Self::Link>>;

    fn holding(deadlines: &[u64]) -> Box<dyn Queue> {
        let timers = deadlines.iter().map(|&due| Element::new(Cell::new(due)));
        let mut pool = Pooled::new(Self::default(), timers);
        // SAFETY: the references go only into the pool's own queue.
        for timer in unsafe { pool.nodes() } {
            pool.structure.push(timer);
        }
        Box::new(pool)
    }
}

impl<Q: IntrusiveQueue> Queue for Pooled<Q, Timer<Q::Link>> {
    fn postpone(&mut self, delays: &[u64]) -> u64 {
        checksum(delays, |delay| {
            let timer = self.structure.pop().expect("every timer is pushed back");
            let due = timer.key.replace(timer.key.get() + delay);
            self.structure.push(timer);
            due
        })
    }
}

type OurTimer = Timer<Link>;

adapter! {
    struct ByDue for OurTimer { link: Link }
    key: u64 = |timer| timer.key.get();
}

type Ours = SplayQueue<ByDue, &'static OurTimer>;

impl IntrusiveQueue for Ours {
    type Link = Link;

    fn push(&mut self, timer: &'static OurTimer) {
        assert!(SplayQueue::push(self, timer).is_ok(), "a popped timer is unlinked");
    }

    fn pop(&mut self) -> Option<&'static OurTimer> {
        self.pop_first()
    }
}

intrusive_adapter!(RedBlackByDue = &'static Timer<RBTreeLink>: Timer<RBTreeLink> { link => RBTreeLink });

impl KeyAdapter<'_> for RedBlackByDue {
    type Key = u64;

    fn get_key(&self, timer: &Timer<RBTreeLink>) -> u64 {
        timer.key.get()
    }
}

impl IntrusiveQueue for RBTree<RedBlackByDue> {
    type Link = RBTreeLink;

    fn push(&mut self, timer: &'static Timer<RBTreeLink>) {
        self.insert(timer);
    }

    fn pop(&mut self) -> Option<&'static Timer<RBTreeLink>> {
        self.front_mut().remove()
    }
}

/// Deadlines, each with its timer's number. Only the deadline is compared.
type Binary = BinaryHeap<Deadline>;

struct Deadline {
    due: Reverse<u64>,
    _timer: usize,
}

impl Ord for Deadline {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.due.cmp(&other.due)
    }
}

impl PartialOrd for Deadline {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Deadline {
    fn eq(&self, other: &Self) -> bool {
        self.due == other.due
    }
}

impl Eq for Deadline {}

fn binary_heap(deadlines: &[u64]) -> Box<dyn Queue> {
    let entries =
        deadlines.iter().enumerate().map(|(_timer, &due)| Deadline { due: Reverse(due), _timer });
    Box::new(entries.collect::<Binary>())
}

impl Queue for Binary {
    fn postpone(&mut self, delays: &[u64]) -> u64 {
        checksum(delays, |delay| {
            // Changing the top in place sifts once, where a pop and a push would sift twice.
            let mut earliest = self.peek_mut().expect("no timer leaves");
            let due = earliest.due.0;
            earliest.due.0 += delay;
            due
        })
    }
}

const NAMES: [&str; 3] = ["SplayQueue", "RBTree", "BinaryHeap"];

fn measure(delays: Delays, size: usize) -> Result<Vec<f64>> {
    let mut rng = seeded();
    let deadlines = delays.settled(size, &mut rng);
    let mut queues = [
        Ours::holding(&deadlines),
        RBTree::<RedBlackByDue>::holding(&deadlines),
        binary_heap(&deadlines),
    ];
    on_batches(
        NAMES.to_vec(),
        2 * size,
        || delays.batch(&mut rng),
        |index, batch| queues[index].postpone(batch),
    )
}

fn heading() -> Heading {
    Heading {
        title: "SplayQueue".into(),
        note: format!(
            "Nanoseconds to pop the earliest timer and push it back later. One bimodal delay in ten is {LONG} \
             times as long as the others. `BinaryHeap` changes its top in place; it cannot cancel a timer."
        ),
        columns: NAMES.to_vec(),
        comparisons: vec![
            Comparison::with(&NAMES[1]).mean_at_most(0.70).cells_at_most(1.10).charted(),
            Comparison::with(&NAMES[2]).charted(),
        ],
    }
}

pub fn group(run: &mut Run) -> Result<()> {
    let cells = SIZES
        .into_iter()
        .flat_map(|size| PATTERNS.map(|(name, delays)| (cell_name(name, size), (delays, size))));
    let table = run.measure(heading(), cells, |(delays, size)| measure(delays, size))?;
    run.report(table)
}

pub fn growth(run: &mut Run) -> Result<()> {
    let cells = PATTERNS.map(|(name, delays)| (name.to_owned(), delays));
    Growth { heading: heading(), scale: growth::ELEMENTS }.race(run, cells, |&delays, size| {
        let deadlines = delays.settled(size, &mut seeded());
        let memory = memory::held_by(|| Ours::holding(&deadlines)) as f64 / size as f64;
        Ok(Sample { times: measure(delays, size)?, memory })
    })
}
