//! A seeded search for the order of calls that makes one call as costly as it can be.
//!
//! It climbs from random plans, by mutation. `cargo test --release --test shallow -- --ignored
//! --nocapture` runs a long search and prints its finds.

use fastrand::Rng;
use splaylink::raw::Side::{Left, Right};
use splaylink::{Adaptive, Link};

use crate::orders::subject::{Costliest, Queue, Subject, Tree};
use crate::orders::{Call, levels};
use crate::{height, limit};

use Kind::*;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Insert,
    Remove,
    PopFirst,
    PopLast,
    Sweep,
    Recut,
    /// Removes a key that is not on the longest path.
    Starve,
    Find,
}

const KINDS: [Kind; 8] = [Insert, Remove, PopFirst, PopLast, Sweep, Recut, Starve, Find];

/// Calls of one kind, on keys that go from a start by a stride: the kind, start and stride, then the
/// jitter, the calls in a round, and how many of them in a row have one key.
#[derive(Clone, Copy, Debug)]
struct Stream(Kind, i64, i64, u64, u64, u64);

/// Phases, each a number of rounds in which its streams take turns.
type Plan = Vec<(u64, Vec<Stream>)>;

/// Keys wrap around at this.
const KEYS: i64 = 1 << 16;

/// A container, and the tree in it.
trait Measured: Subject + Default {
    fn height(&self) -> usize;
    fn starve(&self, rng: &mut Rng) -> Option<u64>;
}

/// A leaf or a node with one child that is reached by random turns, unless that is deepest so far.
fn off_the_longest_path<S: splaylink::Policy>(tree: &Tree<Link, S>, rng: &mut Rng) -> Option<u64> {
    let mut bottom = || {
        let (mut node, mut depth) = (tree.root()?, 0);
        while let Some(child) =
            if rng.bool() { node.left().or(node.right()) } else { node.right().or(node.left()) }
        {
            (node, depth) = (child, depth + 1);
        }
        Some((depth, node.get().key.0))
    };
    (0..4).map(|_| bottom()).min()?.map(|(_, key)| key)
}

impl Measured for Tree<Link, Adaptive> {
    fn height(&self) -> usize {
        height(self)
    }

    fn starve(&self, rng: &mut Rng) -> Option<u64> {
        off_the_longest_path(self, rng)
    }
}

impl Measured for Queue<Link> {
    fn height(&self) -> usize {
        height(self.as_tree())
    }

    fn starve(&self, rng: &mut Rng) -> Option<u64> {
        off_the_longest_path(self.as_tree(), rng)
    }
}

/// The costliest call that the plan makes, or that a lookup after any phase could, in units of h.
fn cost<T: Measured>(plan: &Plan) -> f64 {
    let (mut subject, mut rng, mut worst) = (T::default(), Rng::with_seed(0), 0.0_f64);
    for (rounds, streams) in plan {
        for round in 0..*rounds {
            for &Stream(kind, start, stride, jitter, calls, repeats) in streams {
                for nth in round * calls..(round + 1) * calls {
                    let key = start + stride * (nth / repeats) as i64 + rng.u64(..jitter) as i64;
                    let key = key.rem_euclid(KEYS) as u64;
                    let call = match kind {
                        Insert => Call::Insert(key),
                        Remove => Call::Remove(key),
                        PopFirst => Call::Pop(Left),
                        PopLast => Call::Pop(Right),
                        Sweep => Call::Sweep(key, 3),
                        // A split counts its smaller part, which is slow.
                        Recut if nth % 16 != 0 => continue,
                        Recut => Call::Recut(key),
                        Starve => Call::Remove(subject.starve(&mut rng).unwrap_or(key)),
                        Find => Call::Find(key),
                    };
                    worst = worst.max(Costliest::of(&mut subject, [call]).in_levels);
                }
            }
        }
        worst = worst.max(subject.height() as f64 / levels(subject.len().max(1)) as f64);
    }
    worst
}

/// From 1 to `most`, and as likely to have any number of digits.
fn magnitude(rng: &mut Rng, most: u64) -> u64 {
    let bits = rng.u32(..=most.ilog2());
    rng.u64(1..=1 << bits)
}

fn random_stream(rng: &mut Rng, kinds: &[Kind]) -> Stream {
    let kind = if rng.bool() {
        [Insert, kinds[kinds.len() - 1]][rng.usize(..2)]
    } else {
        kinds[rng.usize(..kinds.len())]
    };
    let stride = magnitude(rng, KEYS as u64) as i64 * [-1, 1][rng.usize(..2)];
    let jitter = if rng.bool() { 1 } else { magnitude(rng, KEYS as u64) };
    let (calls, repeats) = if kind == Find { (64, 64) } else { (4, 1) };
    Stream(kind, rng.i64(0..KEYS), stride, jitter, magnitude(rng, calls), magnitude(rng, repeats))
}

fn mutate(plan: &mut Plan, rng: &mut Rng, kinds: &[Kind], most_rounds: u64) {
    let (new, at) = (random_stream(rng, kinds), rng.usize(..plan.len()));
    let (phases, other) = (plan.len(), plan[rng.usize(..plan.len())].1[0]);
    let (rounds, streams) = &mut plan[at];
    let (count, nth) = (streams.len(), rng.usize(..streams.len()));
    let stream = &mut streams[nth];
    match rng.u8(..12) {
        0 => *rounds = rng.u64(1..=most_rounds),
        1 => *stream = new,
        2 => stream.1 = new.1,
        3 => stream.1 += rng.i64(-8..=8),
        4 => stream.2 = new.2,
        5 => stream.3 = new.3,
        6 => (stream.1, stream.2) = (other.1, other.2),
        7 if count < 4 => streams.push(new),
        8 if count > 1 => _ = streams.remove(nth),
        9 if phases < 4 => plan.insert(at + 1, (rng.u64(1..=most_rounds), vec![new])),
        10 if phases > 1 => _ = plan.remove(at),
        _ => *rounds = (*rounds + rng.u64(..=most_rounds / 8)).min(most_rounds),
    }
}

fn search<T: Measured>(
    seed: u64,
    has_lookups: bool,
    most_rounds: u64,
    tries: usize,
) -> (f64, Plan) {
    let (mut rng, kinds) =
        (Rng::with_seed(seed), &KINDS[..KINDS.len() - usize::from(!has_lookups)]);
    let fill = Stream(Insert, 0, 1, [1, KEYS as u64][rng.usize(..2)], 4, 1);
    let mut best =
        (0.0, vec![(most_rounds, vec![fill]), (most_rounds, vec![random_stream(&mut rng, kinds)])]);
    for _ in 0..tries {
        let mut plan = best.1.clone();
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut plan, &mut rng, kinds, most_rounds));
        let cost = cost::<T>(&plan);
        if cost >= best.0 {
            best = (cost, plan);
        }
    }
    best
}

/// Searches in each container, with and without lookups where it has them. Each run has the most
/// rounds that a phase may have, and the number of plans to try.
fn search_everywhere(runs: &[(u64, usize)]) {
    let mut is_within_limits = true;
    for (seed, &(most_rounds, tries)) in (0..).zip(runs) {
        for (name, has_lookups, (cost, plan)) in [
            ("tree", false, search::<Tree<Link, Adaptive>>(seed, false, most_rounds, tries)),
            ("queue", false, search::<Queue<Link>>(seed, false, most_rounds, tries)),
            (
                "tree with lookups",
                true,
                search::<Tree<Link, Adaptive>>(seed, true, most_rounds, tries),
            ),
        ] {
            println!("{name}, seed {seed}: {cost:.2}h by {plan:?}");
            is_within_limits &= cost <= limit(has_lookups);
        }
    }
    assert!(is_within_limits);
}

#[test]
fn the_best_finds_stay_within_the_limits() {
    let of_edits = [
        vec![
            (
                124,
                vec![
                    Stream(Insert, 31511, -22, 25676, 1, 1),
                    Stream(Recut, 31511, -22, 1, 1, 1),
                    Stream(Sweep, 40776, -828, 1, 4, 1),
                ],
            ),
            (
                300,
                vec![Stream(Starve, 31511, -22, 1, 2, 1), Stream(Insert, 61143, -104, 3567, 2, 1)],
            ),
            (47, vec![Stream(Starve, 52088, 8, 1, 4, 1)]),
        ],
        vec![
            (
                295,
                vec![
                    Stream(Insert, 49297, 6, 8, 2, 1),
                    Stream(Remove, 18537, 7680, 1, 2, 1),
                    Stream(Sweep, 36003, 6, 6187, 1, 1),
                ],
            ),
            (52, vec![Stream(Insert, 5240, -1, 1, 1, 1)]),
            (243, vec![Stream(Recut, 20698, 1969, 14542, 1, 1)]),
            (267, vec![Stream(Starve, 13707, 1, 1, 1, 1), Stream(Starve, 65222, -128, 170, 1, 1)]),
        ],
        vec![
            (
                238,
                vec![
                    Stream(Insert, 19590, 7, 1, 2, 1),
                    Stream(Insert, 46157, 1, 8, 1, 1),
                    Stream(Sweep, 18407, 1, 1, 4, 1),
                ],
            ),
            (300, vec![Stream(Insert, 1598, 1, 6484, 1, 1)]),
            (95, vec![Stream(Starve, 61587, 7, 1, 4, 1), Stream(Insert, 35586, -1, 1, 1, 1)]),
            (
                300,
                vec![
                    Stream(Starve, 1598, 7, 1, 4, 1),
                    Stream(Insert, 37108, -329, 15, 2, 1),
                    Stream(Starve, 1605, -20341, 1, 1, 1),
                ],
            ),
        ],
        vec![
            (300, vec![Stream(Insert, 266, 6, 20, 4, 1), Stream(Starve, 53625, -1562, 1, 1, 1)]),
            (292, vec![Stream(Starve, 36487, 6103, 1, 1, 1)]),
            (300, vec![Stream(Insert, 33782, 1, 4, 2, 1)]),
            (300, vec![Stream(Starve, 14020, 588, 1, 1, 1), Stream(Insert, 59637, 8, 25, 1, 1)]),
        ],
    ];
    for plan in &of_edits {
        let costs = [cost::<Tree<Link, Adaptive>>(plan), cost::<Queue<Link>>(plan)];
        assert!(costs.iter().all(|&cost| cost <= limit(false)), "{costs:?} by {plan:?}");
    }
    let of_lookups = vec![
        (
            3540,
            vec![
                Stream(Insert, 59633, -102, 1, 4, 1),
                Stream(Insert, 34839, -1, 186, 4, 1),
                Stream(Sweep, 41164, 220, 1, 1, 1),
                Stream(Insert, 7790, 8, 11, 1, 1),
            ],
        ),
        (
            3068,
            vec![
                Stream(Recut, 55223, 3, 1, 1, 1),
                Stream(Insert, 15593, -2, 1, 3, 1),
                Stream(PopFirst, 24614, 139, 15944, 1, 1),
            ],
        ),
        (3169, vec![Stream(Insert, 37515, -9, 13157, 1, 1)]),
        (2005, vec![Stream(Remove, 57657, 341, 61, 2, 1)]),
    ];
    assert!(cost::<Tree<Link, Adaptive>>(&of_lookups) <= limit(true));
}

#[test]
fn a_short_search_finds_no_costly_call() {
    search_everywhere(&[(200, 60); 2]);
}

#[test]
#[ignore = "takes minutes"]
fn a_long_search_finds_no_costly_call() {
    search_everywhere(&[[(300, 2000); 5], [(4000, 300); 5]].concat());
}
