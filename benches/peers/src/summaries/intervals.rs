//! Intervals: remove one, list those that cover its start, and put it back.

use std::collections::HashMap;
use std::ops::Range;
use std::ptr::NonNull;

use anyhow::Result;
use iset::IntervalMap;
use rand::RngExt;
use splaylink::summary::Max;
use splaylink::{Policy, SplayTree, SummaryLink, adapter};

use super::LINUX;
use super::contender::{Interval, Intervals};
use crate::comparison::Comparison;
use crate::growth::{self, Growth, Sample};
use crate::memory;
use crate::policies::{self, Shallow, each_policy};
use crate::pool::{Element, Pooled};
use crate::race::{checksum, on_batches, seeded};
use crate::run::{Heading, KERNEL_SIZES, Run, SIZES, cell_name};
use crate::sets::keys::{Pattern, Workload};

const PATTERNS: [Pattern; 3] = [Pattern::Uniform, Pattern::Zipf(0.99), Pattern::Sequential];

/// How many intervals cover a point, on average.
const COVER: u64 = 4;

/// Gives a random length to each of some starts that are spread over all of `u64`.
fn with_lengths(starts: &[u64]) -> Vec<Interval> {
    // A stream of its own, since the starts came from `seeded`.
    let mut rng = fastrand::Rng::with_seed(seeded().random());
    let longest = u64::MAX / starts.len() as u64 * 2 * COVER;
    let interval = |(index, &start): (usize, &u64)| {
        let end = start.saturating_add(rng.u64(1..=longest));
        Interval { start, end, index }
    };
    starts.iter().enumerate().map(interval).collect()
}

type Span = Element<Range<u64>, SummaryLink<Max<u64>>>;

adapter! {
    struct ByStart for Span { link: SummaryLink<Max<u64>> }
    key: u64 = |span| span.key.start;
    summary = |span| Max(span.key.end);
}

struct Ours<S: Policy, const BY_ADDRESS: bool>(Pooled<SplayTree<ByStart, &'static Span, S>, Span>);

fn ours<S: Policy, const BY_ADDRESS: bool>(all: &[Interval]) -> Box<dyn Intervals> {
    let spans = all.iter().map(|interval| Element::new(interval.start..interval.end));
    let mut pool = Pooled::new(SplayTree::default(), spans);
    // SAFETY: the references go only into the pool's own tree.
    for span in unsafe { pool.nodes() } {
        assert!(pool.structure.insert_multi(span).is_ok(), "a new interval is unlinked");
    }
    Box::new(Ours::<S, BY_ADDRESS>(pool))
}

impl<S: Policy, const BY_ADDRESS: bool> Intervals for Ours<S, BY_ADDRESS> {
    unsafe fn visit(&mut self, batch: &[Interval]) -> u64 {
        // SAFETY: the references go only into the pool's own tree.
        let spans = unsafe { self.0.nodes() };
        let tree = &mut self.0.structure;
        checksum(batch, |&Interval { start, index, .. }| {
            let taken = if BY_ADDRESS {
                // SAFETY: the caller vouches for the index, and every interval is put back.
                unsafe { tree.remove_at(NonNull::from(spans.get_unchecked(index))) }
            } else {
                tree.remove(&start).expect("every interval is put back")
            };
            let covering = checksum(tree.containing(start), |span| span.key.start);
            assert!(tree.insert_multi(taken).is_ok(), "a removed interval is unlinked");
            covering
        })
    }
}

fn iset(all: &[Interval]) -> Box<dyn Intervals> {
    let mut map = IntervalMap::with_capacity(all.len());
    for interval in all {
        map.force_insert(interval.start..interval.end, ());
    }
    Box::new(map)
}

impl Intervals for IntervalMap<u64, ()> {
    unsafe fn visit(&mut self, batch: &[Interval]) -> u64 {
        checksum(batch, |&Interval { start, end, .. }| {
            self.remove(start..end).expect("every interval is put back");
            let covering = checksum(self.intervals_overlap(start), |range| range.start);
            // Like `insert_multi` and Linux's insertion, it does not look for an equal interval.
            self.force_insert(start..end, ());
            covering
        })
    }
}

type Entrant = (&'static str, fn(&[Interval]) -> Box<dyn Intervals>);

/// One way to remove an interval, and those who race by it.
struct Contest {
    title: &'static str,
    how: &'static str,
    ours: &'static [Entrant],
    peers: &'static [Entrant],
    sizes: &'static [usize],
    comparison: Comparison,
    /// A target that leaves some of the patterns out.
    on_some_cells: Option<Comparison>,
}

const CONTESTS: [Contest; 2] = [
    Contest {
        title: "Intervals, removed by key",
        how: "Every side searches for the interval to remove, since `iset` has no other way.",
        ours: &each_policy!(S => (S::NAME, ours::<S, false>)),
        peers: &[("iset", iset)],
        sizes: &SIZES,
        comparison: Comparison::with(&"iset").mean_at_most(0.50).charted(),
        on_some_cells: None,
    },
    Contest {
        title: "Intervals, removed by address",
        how: "No side searches for the interval to remove: ours uses `remove_at`, and Linux's \
              is the tree of `INTERVAL_TREE_DEFINE`.",
        ours: &each_policy!(S => (S::NAME, ours::<S, true>)),
        peers: &[
            #[cfg(linux_tree)]
            (LINUX, super::linux::intervals),
        ],
        sizes: &KERNEL_SIZES,
        comparison: Comparison::with(&LINUX).charted(),
        on_some_cells: Some(
            Comparison::with(&LINUX)
                .of_better(policies::NAMES)
                .on("Linux on uniform", &["uniform"])
                .mean_at_most(1.06),
        ),
    },
];

impl Contest {
    fn field(&self) -> impl Iterator<Item = &Entrant> {
        self.ours.iter().chain(self.peers)
    }

    fn names(&self) -> Vec<&'static str> {
        self.field().map(|&(name, _)| name).collect()
    }

    fn heading(&self) -> Heading {
        let mut comparisons = policies::better_and_each(self.comparison);
        comparisons.extend(self.on_some_cells);
        Heading {
            title: self.title.into(),
            note: format!(
                "Nanoseconds to remove an interval, list the {COVER} or so that cover its start, and \
                 put it back. Starts are distinct. {}",
                self.how
            ),
            columns: self.names(),
            comparisons,
        }
    }

    fn measure(&self, pattern: Pattern, size: usize) -> Result<Sample> {
        let mut starts = Workload::new(pattern, size, seeded());
        let all = with_lengths(&starts.present);
        let by_start: HashMap<_, _> = all.iter().map(|&each| (each.start, each)).collect();
        let memory = memory::held_by(|| self.ours[0].1(&all)) as f64 / size as f64;
        let mut sets: Vec<_> = self.field().map(|(_, make)| make(&all)).collect();
        let times = on_batches(
            self.names(),
            2 * size,
            || starts.next_batch().iter().map(|start| by_start[start]).collect(),
            // SAFETY: the batches are drawn from `all`, which each set was made from.
            |index, batch| unsafe { sets[index].visit(batch) },
        )?;
        Ok(Sample { times, memory })
    }
}

pub fn group(run: &mut Run) -> Result<()> {
    for contest in &CONTESTS {
        let cells = contest.sizes.iter().flat_map(|&size| {
            PATTERNS.map(|pattern| (cell_name(&pattern.name(), size), (pattern, size)))
        });
        let table = run.measure(contest.heading(), cells, |(pattern, size)| {
            Ok(contest.measure(pattern, size)?.times)
        })?;
        run.report(table)?;
    }
    Ok(())
}

pub fn growth(run: &mut Run) -> Result<()> {
    // Growth is that of a ratio, so it needs a peer.
    for contest in CONTESTS.iter().filter(|contest| !contest.peers.is_empty()) {
        let cells = PATTERNS.map(|pattern| (pattern.name(), pattern));
        let growth = Growth { heading: contest.heading(), scale: growth::ELEMENTS };
        growth.race(run, cells, |&pattern, size| contest.measure(pattern, size))?;
    }
    Ok(())
}
