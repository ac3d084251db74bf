//! The promised costs, in comparisons.

use std::ops::Bound::Included;

use splaylink::raw::Side::{Left, Right};
use splaylink::{Link, SplayTree};
use splaylink_kit::heights::levels;

use crate::kit::{Insertion, Move, Op, Place, Query};
use crate::page::{ByNumber, page};
use crate::rig::{Rig, SIDES, TREE, TREE_AND_QUEUE, always, from, shuffled, sites};

/// Rising, falling, alternating inwards and outwards, all equal, and rising below one far key.
fn patterns(len: u32) -> [Vec<u32>; 6] {
    let inwards: Vec<_> =
        (0..len).map(|i| if i % 2 == 0 { i / 2 } else { len - 1 - i / 2 }).collect();
    let outwards = inwards.iter().rev().copied().collect();
    let far_first = [vec![len], from(Left, 1..len)].concat();
    [from(Left, 0..len), from(Right, 0..len), inwards, outwards, vec![7; len as usize], far_first]
}

#[test]
fn keyed_operations_are_amortised_logarithmic_on_every_pattern() {
    let phases: [fn(&mut Rig, u32) -> Op; 7] = [
        |rig, key| rig.insertion(Insertion::Multi, key),
        |_, key| Op::Find(Query::Key(key)),
        |_, key| Op::Find(Query::Upper(Included(key))),
        |_, key| Op::FindOldest(key),
        |_, key| Op::Remove(key),
        |rig, key| rig.insertion(Insertion::Unique, key),
        |_, key| Op::RemoveOldest(key),
    ];
    let len = 1024;
    for site in sites(TREE) {
        for keys in patterns(len) {
            let mut rig = site.empty();
            for (index, phase) in phases.iter().enumerate() {
                let mut total = 0;
                for &key in &keys {
                    let op = phase(&mut rig, key);
                    total += rig.cost(op);
                }
                assert!(total <= 2 * keys.len() * levels(keys.len()), "phase {index} took {total}");
            }
            assert!(rig.shape().is_empty());
        }
    }
}

#[test]
fn no_order_of_pushes_and_cancellations_is_quadratic() {
    for site in sites(&[Place::Queue]) {
        for keys in patterns(2048) {
            let (mut rig, mut total) = (site.empty(), 0);
            for &key in &keys {
                let op = rig.insertion(Insertion::Multi, key);
                total += rig.cost(op);
            }
            for (id, &key) in keys.iter().enumerate() {
                total += rig.cost(Op::RemoveElement(key, id));
            }
            assert!(total <= 3 * keys.len() * levels(keys.len()), "{total} comparisons");
            assert!(rig.shape().is_empty());
        }
    }
}

#[test]
fn a_small_working_set_costs_no_more_in_a_larger_tree() {
    for site in always() {
        for len in [64, 16_384] {
            let (mut rig, mut rng) = (site.filled(&shuffled(len)), fastrand::Rng::with_seed(3));
            let mut lookups = |count| -> usize {
                (0..count).map(|_| rig.cost(Op::Find(Query::Key(rng.u32(..8) * (len / 8))))).sum()
            };
            let count = 1000;
            lookups(count);
            assert!(lookups(count) <= 4 * count, "8 hot keys among {len}");
        }
    }
}

/// Keys that repeat, step and jump, below `2 * len`.
fn wandering_keys(len: u32) -> impl Iterator<Item = u32> {
    let (mut rng, mut key) = (fastrand::Rng::with_seed(5), 0);
    (0..400).map(move |_| {
        key = [key, key, key, key + 1, rng.u32(..2 * len)][rng.usize(..5)] % (2 * len);
        key
    })
}

/// Trees of the even keys below `2 * len`: bushy, and in order, which under `Always` is a chain.
fn starting_shapes(len: u32) -> [Vec<u32>; 3] {
    [shuffled(len), from(Left, 0..len), from(Right, 0..len)]
        .map(|keys| keys.iter().map(|key| 2 * key).collect())
}

#[test]
fn a_lookup_compares_each_node_on_its_path_once() {
    let len = 100;
    for site in sites(TREE) {
        for preorder in starting_shapes(len) {
            let (mut rig, mut remembered) = (site.settled(&preorder), None);
            for key in wandering_keys(len) {
                let (path, cost) = (rig.path(key), rig.cost(Op::Find(Query::Key(key))));
                // An adaptive tree may first try the node at which the last lookup stopped.
                let with_guess = match remembered.filter(|_| site.subject.is_adaptive()) {
                    Some(guess) if guess == key => 1,
                    Some(guess) if !path.contains(&guess) => path.len() + 1,
                    _ => path.len(),
                };
                assert!(cost == path.len() || cost == with_guess, "{cost} on the path {path:?}");
                remembered = path.last().copied();
            }
        }
    }
}

#[test]
fn an_edit_or_a_bound_compares_each_node_on_its_path_once() {
    let len = 100;
    for site in sites(TREE) {
        for preorder in starting_shapes(len) {
            let mut rig = site.shaped(&preorder);
            for (turn, key) in wandering_keys(len).enumerate() {
                let path = rig.path(key);
                let is_absent = path.last() != Some(&key);
                let op = match turn % 7 {
                    0 | 1 => Op::Remove(key),
                    2 => rig.insertion(Insertion::Fixed, key),
                    3 if is_absent => rig.insertion(Insertion::Multi, key),
                    4 if is_absent => Op::Find(Query::Lower(Included(key))),
                    5 if is_absent => Op::Find(Query::Upper(Included(key))),
                    _ => rig.insertion(Insertion::Unique, key),
                };
                assert_eq!(rig.cost(op.clone()), path.len(), "{op:?} on the path {path:?}");
            }
        }
    }
}

#[test]
fn a_push_compares_the_last_element_and_each_other_node_on_its_path_once() {
    let len = 100;
    for site in sites(&[Place::Queue]) {
        for keys in starting_shapes(len) {
            let mut rig = site.filled(&keys);
            let last = 2 * (len - 1);
            for key in shuffled(len - 1).into_iter().map(|key| 2 * key + 1) {
                let others = rig.path(key).into_iter().filter(|&key| key != last).count();
                let op = rig.insertion(Insertion::Multi, key);
                assert_eq!(rig.cost(op), 1 + others);
            }
            for key in [last, last + 1] {
                let op = rig.insertion(Insertion::Multi, key);
                assert_eq!(rig.cost(op), 1, "a push that goes last");
            }
        }
    }
}

#[test]
fn finding_or_inserting_searches_once() {
    for site in sites(TREE) {
        let mut rig = site.shaped(&[8, 4, 2, 6, 12]);
        let op = Op::FindOrInsert(5, rig.world.make(5));
        assert_eq!(rig.cost(op), 3 + 1, "the path, and the new element's own key");
    }
}

#[test]
fn a_sorted_build_compares_each_element_once() {
    for site in sites(TREE) {
        let mut rig = site.filled(&[0]);
        let ids = (0..100).map(|key| rig.world.make(key / 2)).collect();
        assert_eq!(rig.cost(Op::ExtendSorted(ids)), 100);
    }
}

#[test]
fn joining_trees_that_do_not_interleave_compares_only_their_ends() {
    for site in sites(TREE) {
        for (ours, theirs) in [(0..12, 12..24), (12..24, 0..12), (0..12, 11..24), (0..0, 0..12)] {
            let mut rig = site.filled(&from(Left, ours.clone()));
            rig.fill(Place::Spare, Insertion::Multi, &from(Right, theirs.clone()));
            assert!(rig.cost(Op::Append) <= 2);
            assert_eq!(rig.shape().len(), ours.len() + theirs.len());
        }
    }
}

#[test]
fn ends_steps_and_addresses_take_no_comparison() {
    for site in sites(TREE_AND_QUEUE) {
        let mut rig = site.filled(&shuffled(16));
        let at = |index| shuffled(16).iter().position(|&key| key == index).unwrap();
        let mut ops =
            vec![Op::SplayAt(at(5)), Op::RemoveAt(at(7)), Op::CursorAt(at(9), vec![Move::Remove])];
        for side in SIDES {
            let moves = vec![Move::Step(!side), Move::Peek(side), Move::Remove];
            ops.extend([
                Op::Find(Query::End(side)),
                Op::Pop(side),
                Op::Cursor(Query::End(side), moves),
            ]);
        }
        for op in ops {
            assert!(!rig.allows(&op) || rig.cost(op.clone()) == 0, "{op:?} compared keys");
        }
    }
}

/// Nothing is timed: walking the larger part each time would take about 10^11 steps.
#[test]
fn a_split_counts_only_its_smaller_part() {
    let len = 200_000;
    let pages: Vec<_> = (0..len).map(page::<Link>).collect();
    let mut tree = SplayTree::<ByNumber<Link>, _>::new();
    tree.try_extend_sorted(&pages).unwrap();
    for key in [1, len - 1].into_iter().cycle().take(len as usize) {
        let mut after = tree.split_off(&key);
        assert_eq!(tree.len(), key as usize);
        tree.append(&mut after);
    }
}
