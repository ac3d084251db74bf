//! First fit: holes in order of address, with the greatest length as the summary.

use std::cell::Cell;
use std::ops::Bound;

use anyhow::Result;
use splaylink::summary::Max;
use splaylink::{Policy, SplayTree, SummaryLink, adapter};

use super::LINUX;
use super::script::{SPACE, Script, Step};
use crate::comparison::Comparison;
use crate::policies::{self, Shallow, each_policy};
use crate::race::{Lap, Race, lap, mix};
use crate::run::{Heading, Run};

#[derive(Default)]
#[repr(C)]
struct Hole {
    start: Cell<u64>,
    len: Cell<u64>,
    link: SummaryLink<Max<u64>>,
}

impl Hole {
    fn extent(&self) -> (u64, u64) {
        (self.start.get(), self.len.get())
    }

    /// A hole never passes its neighbours, so its key can change while it is in the tree.
    fn reshape(&self, start: u64, len: u64) {
        self.start.set(start);
        self.len.set(len);
    }
}

adapter! {
    struct ByStart for Hole { link: SummaryLink<Max<u64>> }
    key: u64 = |hole| hole.start.get();
    summary = |hole| Max(hole.len.get());
}

/// `native/linux/first_fit.c` has the same algorithm, case for case.
struct Holes<'a, S: Policy> {
    tree: SplayTree<ByStart, &'a Hole, S>,
    spare: Vec<&'a Hole>,
}

impl<S: Policy> Holes<'_, S> {
    #[inline]
    fn allocate(&mut self, len: u64) -> u64 {
        let mut cursor = self.tree.cursor_first_where(.., |Max(longest)| longest >= len);
        let (start, room) = cursor.get().expect("the last hole fits anything").extent();
        if room == len {
            self.spare.extend(cursor.remove());
        } else {
            cursor.update(|hole| hole.reshape(start + len, room - len));
        }
        start
    }

    #[inline]
    fn release(&mut self, start: u64, len: u64) {
        let mut cursor = self.tree.cursor_lower_bound(Bound::Excluded(&start));
        let above = cursor.get().map(Hole::extent).filter(|&(at, _)| at == start + len);
        let below = cursor.peek_prev().map(Hole::extent).filter(|&(at, len)| at + len == start);
        match (below, above) {
            (Some((start, below)), Some((_, above))) => {
                // Growing one hole first lets the repair after removing the other stop early.
                cursor.update(|hole| hole.reshape(start, below + len + above));
                cursor.move_prev();
                self.spare.extend(cursor.remove());
            }
            (Some((start, below)), None) => {
                cursor.move_prev();
                cursor.update(|hole| hole.reshape(start, below + len));
            }
            (None, Some((_, above))) => _ = cursor.update(|hole| hole.reshape(start, len + above)),
            (None, None) => {
                let hole = self.spare.pop().expect("there is a node for every hole");
                hole.reshape(start, len);
                assert!(cursor.insert_before(hole).is_ok(), "the hole is between its neighbours");
            }
        }
    }
}

fn ours<S: Policy>(script: &Script) -> Lap {
    let nodes: Vec<_> = (0..script.most_holes()).map(|_| Hole::default()).collect();
    let mut holes = Holes::<S> { tree: SplayTree::default(), spare: nodes.iter().rev().collect() };
    holes.release(0, SPACE);
    let mut blocks = script.blocks();
    lap(script.steps().len(), || {
        let mut checksum = 0;
        for &Step { slot, len, frees } in script.steps() {
            let block = &mut blocks[slot as usize];
            if frees {
                holes.release(*block, len.into());
            } else {
                *block = holes.allocate(len.into());
                checksum = mix(checksum, *block);
            }
        }
        checksum
    })
}

type Entrant = (&'static str, fn(&Script) -> Lap);

const PEERS: &[Entrant] = &[
    #[cfg(linux_tree)]
    (LINUX, super::linux::first_fit),
];

fn field() -> Vec<Entrant> {
    let ours: &[Entrant] = &each_policy!(S => (S::NAME, ours::<S>));
    [ours, PEERS].concat()
}

fn names() -> Vec<&'static str> {
    field().iter().map(|&(name, _)| name).collect()
}

fn measure(script: Script) -> Result<Vec<f64>> {
    const WARM_UP: usize = 3;
    const ROUNDS: usize = 41;
    let field = field();
    let mut race = Race::new(names());
    for _ in 0..WARM_UP + ROUNDS {
        race.round(|index| Ok(field[index].1(&script)))?;
    }
    Ok(race.medians(ROUNDS))
}

pub fn group(run: &mut Run) -> Result<()> {
    let heading = Heading {
        title: "First fit".into(),
        note: "Nanoseconds to allocate from the lowest hole that fits, or to free and merge. All \
               sides run one algorithm, change holes in place and give the same addresses. Sizes are \
               rounded up to 8, and a resize counts as a free and an allocation."
            .into(),
        columns: names(),
        comparisons: policies::better_and_each(Comparison::with(&LINUX).mean_at_most(1.39).charted()),
    };
    let cells: Vec<_> =
        run.traces.iter().map(|trace| (trace.name.clone(), Script::new(trace))).collect();
    let table = run.measure(heading, cells, measure)?;
    run.report(table)
}
