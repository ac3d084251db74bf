//! Rank: the k-th element, among insertions and removals.

use std::cell::Cell;
use std::mem;

use anyhow::Result;
use indexset::BTreeSet;
use rand::RngExt;
use splaylink::summary::Count;
use splaylink::{Policy, SplayTree, SummaryLink, adapter};

use crate::comparison::Comparison;
use crate::growth::{self, Growth, Sample};
use crate::memory;
use crate::policies::{self, Shallow, each_policy};
use crate::pool::{Element, Pooled};
use crate::race::{BATCH, Rng, checksum, on_batches, seeded};
use crate::run::{Heading, Run, SIZES, cell_name};
use crate::sets::keys::distinct;

const INDEXSET: &str = "indexset";
const CELL: &str = "k-th";

struct Step {
    old: u64,
    new: u64,
    rank: usize,
}

/// Draws a batch, and brings the keys that are `present` up to date with it.
fn batch(present: &mut [u64], rng: &mut Rng) -> Vec<Step> {
    let step = |_| {
        let new = rng.random();
        let old = mem::replace(&mut present[rng.random_range(..present.len())], new);
        Step { old, new, rank: rng.random_range(..present.len()) }
    };
    (0..BATCH).map(step).collect()
}

trait Ranked {
    /// Swaps each old key for the new one, and finds the key of that rank. Returns their checksum.
    fn play(&mut self, steps: &[Step]) -> u64;
}

type Score = Element<Cell<u64>, SummaryLink<Count>>;

adapter! {
    struct ByKey for Score { link: SummaryLink<Count> }
    key: u64 = |score| score.key.get();
    summary = |_| Count::ONE;
}

type Ours<S> = Pooled<SplayTree<ByKey, &'static Score, S>, Score>;

fn ours<S: Policy>(keys: &[u64]) -> Box<dyn Ranked> {
    let scores = keys.iter().map(|&key| Element::new(Cell::new(key)));
    let mut pool = Ours::<S>::new(SplayTree::default(), scores);
    // SAFETY: the references go only into the pool's own tree.
    for score in unsafe { pool.nodes() } {
        assert!(pool.structure.insert(score).is_ok(), "the keys are distinct");
    }
    Box::new(pool)
}

impl<S: Policy> Ranked for Ours<S> {
    fn play(&mut self, steps: &[Step]) -> u64 {
        let tree = &mut self.structure;
        checksum(steps, |step| {
            let score = tree.remove(&step.old).expect("the old key is present");
            score.key.set(step.new);
            assert!(tree.insert(score).is_ok(), "the new key is absent");
            tree.nth(step.rank).expect("the rank is below the length").key.get()
        })
    }
}

impl Ranked for BTreeSet<u64> {
    fn play(&mut self, steps: &[Step]) -> u64 {
        checksum(steps, |step| {
            assert!(self.remove(&step.old), "the old key is present");
            assert!(self.insert(step.new), "the new key is absent");
            *self.get_index(step.rank).expect("the rank is below the length")
        })
    }
}

fn indexset(keys: &[u64]) -> Box<dyn Ranked> {
    Box::new(keys.iter().copied().collect::<BTreeSet<_>>())
}

type Entrant = (&'static str, fn(&[u64]) -> Box<dyn Ranked>);

fn field() -> Vec<Entrant> {
    let ours: &[Entrant] = &each_policy!(S => (S::NAME, ours::<S>));
    [ours, &[(INDEXSET, indexset)]].concat()
}

fn names() -> Vec<&'static str> {
    field().iter().map(|&(name, _)| name).collect()
}

fn measure(size: usize) -> Result<Sample> {
    let mut rng = seeded();
    let mut keys = distinct(size, &mut rng);
    let field = field();
    let memory = memory::held_by(|| field[0].1(&keys)) as f64 / size as f64;
    let mut sets: Vec<_> = field.iter().map(|(_, make)| make(&keys)).collect();
    let times = on_batches(
        names(),
        2 * size,
        || batch(&mut keys, &mut rng),
        |index, steps| sets[index].play(steps),
    )?;
    Ok(Sample { times, memory })
}

fn heading() -> Heading {
    Heading {
        title: "Rank".into(),
        note: "Nanoseconds to remove a key, insert a new one and find the k-th, all chosen uniformly. \
               `indexset` keeps its keys in sorted arrays, so they have no fixed address."
            .into(),
        columns: names(),
        comparisons: policies::better_and_each(Comparison::with(&INDEXSET).charted()),
    }
}

pub fn group(run: &mut Run) -> Result<()> {
    let cells = SIZES.map(|size| (cell_name(CELL, size), size));
    let table = run.measure(heading(), cells, |size| Ok(measure(size)?.times))?;
    run.report(table)
}

pub fn growth(run: &mut Run) -> Result<()> {
    let growth = Growth { heading: heading(), scale: growth::ELEMENTS };
    growth.race(run, [(CELL.to_owned(), ())], |(), size| measure(size))
}
