//! Cancel a timer and set it again.

use anyhow::{Result, ensure};
use splaylink::{Adaptive, Balanced};

use super::contender::{ByAddress, ByKey, Cancelling, cancelling};
use super::delays::Delays;
use super::field::{
    ADAPTIVE_ON_LINK, BALANCED_ON_LINK, BALANCED_ON_PARENT, CACHED, Entrant, Field, QUEUE_ON_LINK,
    QUEUE_ON_PARENT, RB_TREE,
};
use super::ours::{Plain, PlainTree, TreeWithParent, WithParent};
use super::red_black::{Cached, RedBlack};
use super::resets::{Deadlines, Resets};
use crate::race::on_batches;
use crate::run::{Heading, KERNEL_SIZES, Run, cell_name};

const PEERS_BY_KEY: &[Entrant<dyn Cancelling>] = &[
    (RB_TREE, cancelling::<RedBlack, ByKey>),
    (CACHED, cancelling::<Cached, ByKey>),
    #[cfg(linux_tree)]
    (super::field::LINUX, super::linux::cancelling_by_key),
];

const PEERS_BY_ADDRESS: &[Entrant<dyn Cancelling>] = &[
    (RB_TREE, cancelling::<RedBlack, ByAddress>),
    (CACHED, cancelling::<Cached, ByAddress>),
    #[cfg(linux_tree)]
    (super::field::LINUX, super::linux::cancelling_by_address),
];

const QUEUE_BY_ADDRESS: Entrant<dyn Cancelling> =
    (QUEUE_ON_PARENT, cancelling::<WithParent, ByAddress>);

/// One way to cancel a timer and set it again, and those who race by it.
pub struct Contest {
    title: &'static str,
    how: &'static str,
    patterns: &'static [(&'static str, Deadlines)],
    field: Field<dyn Cancelling>,
    /// The peers that this table adds to the chart.
    charted: &'static [&'static str],
}

/// The contests that are outside the overall means.
pub const TIMEOUTS: [Contest; 2] = [
    Contest {
        title: "Queue, timeouts cancelled by key",
        how: "The new deadline is a delay ahead of a clock that advances. Each side searches for the \
              old one: ours with `remove_element`.",
        patterns: &[
            ("exponential", Deadlines::After(Delays::Exponential)),
            ("fixed", Deadlines::After(Delays::Fixed)),
            ("bimodal", Deadlines::After(Delays::Bimodal)),
        ],
        field: Field { ours: &[(QUEUE_ON_LINK, cancelling::<Plain, ByKey>)], peers: PEERS_BY_KEY },
        charted: &[RB_TREE],
    },
    Contest {
        title: "Queue, timeouts cancelled by address",
        how: "The new deadline is a delay ahead of a clock that advances; the table for rearming has \
              the fixed delay. No side searches for the timer: ours uses `remove_at`.",
        patterns: &[
            ("exponential", Deadlines::After(Delays::Exponential)),
            ("bimodal", Deadlines::After(Delays::Bimodal)),
        ],
        field: Field { ours: &[QUEUE_BY_ADDRESS], peers: PEERS_BY_ADDRESS },
        charted: &[RB_TREE],
    },
];

/// The contests that make the overall means, together with popping.
pub const OVERALL: [Contest; 3] = [
    Contest {
        title: "Queue, rearm",
        how: "The new deadline is later than all the others. No side searches for the timer: ours \
              uses `remove_at`.",
        patterns: &[("rearm", Deadlines::After(Delays::Fixed))],
        field: Field { ours: &[QUEUE_BY_ADDRESS], peers: PEERS_BY_ADDRESS },
        charted: &[],
    },
    Contest {
        title: "Random keys, removed by address",
        how: "Every deadline is random. No side searches for the timer: ours use `remove_at`.",
        patterns: &[("cancel", Deadlines::Random)],
        field: Field {
            ours: &[
                QUEUE_BY_ADDRESS,
                (BALANCED_ON_PARENT, cancelling::<TreeWithParent<Balanced>, ByAddress>),
            ],
            peers: PEERS_BY_ADDRESS,
        },
        charted: &[],
    },
    Contest {
        title: "Random keys, removed by key",
        how: "Every deadline is random. Each side searches for the old one: ours with `remove`.",
        patterns: &[("replace", Deadlines::Random)],
        field: Field {
            ours: &[
                (BALANCED_ON_PARENT, cancelling::<TreeWithParent<Balanced>, ByKey>),
                (BALANCED_ON_LINK, cancelling::<PlainTree<Balanced>, ByKey>),
                (ADAPTIVE_ON_LINK, cancelling::<PlainTree<Adaptive>, ByKey>),
            ],
            peers: PEERS_BY_KEY,
        },
        charted: &[],
    },
];

impl Contest {
    fn heading(&self) -> Heading {
        Heading {
            title: self.title.into(),
            note: format!(
                "Nanoseconds to cancel a uniformly chosen timer and set it again. Deadlines are \
                 distinct. {}",
                self.how
            ),
            columns: self.field.names(),
            comparisons: self.field.comparisons(self.charted),
        }
    }

    fn measure(&self, pattern: Deadlines, size: usize) -> Result<Vec<f64>> {
        let mut resets = Resets::new(pattern, size);
        let mut queues = self.field.filled(&resets.deadlines);
        let times = on_batches(
            self.field.names(),
            2 * size,
            || resets.next_batch(),
            // SAFETY: each queue was filled from `resets`, and is given each of its batches once.
            |index, batch| unsafe { queues[index].reset(batch) },
        )?;
        // A batch's answers say little about the order of the timers.
        let orders: Vec<_> = queues.into_iter().map(Cancelling::drain).collect();
        ensure!(orders.iter().all(|&order| order == orders[0]), "the queues drain differently");
        Ok(times)
    }

    pub fn race(&self, run: &mut Run) -> Result<()> {
        let cells = KERNEL_SIZES.into_iter().flat_map(|size| {
            let cell = move |&(name, pattern)| (cell_name(name, size), (pattern, size));
            self.patterns.iter().map(cell)
        });
        let table =
            run.measure(self.heading(), cells, |(pattern, size)| self.measure(pattern, size))?;
        run.report(table)
    }
}
