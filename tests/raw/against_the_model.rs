//! Scripts, every small tree and random calls. Each step compares every word with the model's.

use splaylink::raw::Side::{Left, Right};

use crate::kit::{self, KINDS, Op, Pair};
use crate::{seeded, shapes};

#[test]
fn random_calls_leave_the_shapes_of_the_model() {
    seeded::run(300, 3000, kit::run);
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn every_line_of_the_scripts_leaves_its_shape() {
    for script in shapes::scripts() {
        let keys = script.iter().map(|line| line.key).max().unwrap() + 1;
        for kind in KINDS {
            let mut pair = Pair::new(kind, keys);
            for line in &script {
                let key = line.key;
                let result = match line.operation {
                    "add" => pair.step(Op::Add(key)).node.xor(Some(key)),
                    "addfixed" => pair.step(Op::AddFixed(key)).node.xor(Some(key)),
                    "member" => pair
                        .step(Op::Splay(key))
                        .order
                        .filter(|order| order.is_eq())
                        .and(pair.root()),
                    "detach" => pair.step(Op::Detach(key)).node,
                    "min" => pair.step(Op::SplayEnd(Left)).node,
                    "max" => pair.step(Op::SplayEnd(Right)).node,
                    "detachmin" => pair.step(Op::DetachEnd(Left)).node,
                    "detachmax" => pair.step(Op::DetachEnd(Right)).node,
                    other => panic!("{}: unknown operation {other:?}", line.place),
                };
                assert_eq!(result, line.result, "{} on {}", line.place, kind.name);
                assert_eq!(pair.preorder(), line.preorder, "{} on {}", line.place, kind.name);
            }
        }
    }
}

/// Makes each call that the contracts allow, on a fresh copy of each tree of up to 8 nodes. `calls`
/// gets the tree's largest absent key. Returns how many were made.
fn on_every_tree(calls: fn(u32) -> Vec<Op>) -> usize {
    let mut made = 0;
    for preorder in shapes::every_tree(8) {
        let top = 2 * preorder.len() as u32;
        for op in calls(top) {
            for kind in KINDS {
                let mut pair = Pair::shaped(kind, top + 1, &preorder);
                if pair.allows(op) {
                    pair.step(op);
                    made += 1;
                }
            }
        }
    }
    made
}

/// Checks a count from [`on_every_tree`] against `each(n)` calls for each of the Catalan number of
/// trees of n nodes.
fn assert_all_were_made(made: usize, each: fn(usize) -> usize) {
    let trees = &[1, 1, 2, 5, 14, 42, 132, 429, 1430][..if cfg!(miri) { 2 } else { 9 }];
    assert_eq!(made, trees.iter().enumerate().map(|(n, count)| count * each(n)).sum());
}

#[test]
fn searches_match_the_model_for_every_small_tree_and_key() {
    let made = on_every_tree(|top| (0..=top).flat_map(|k| [Op::Search(k), Op::Splay(k)]).collect());
    assert_all_were_made(made, |n| 4 * 2 * (2 * n + 1));
}

#[test]
fn edits_match_the_model_for_every_small_tree_and_key() {
    let made = on_every_tree(|top| {
        (0..=top).flat_map(|k| [Op::Add(k), Op::AddFixed(k), Op::Detach(k)]).collect()
    });
    assert_all_were_made(made, |n| 4 * 3 * (2 * n + 1));
}

#[test]
fn both_ends_match_the_model_for_every_small_tree() {
    let made = on_every_tree(|_| {
        [Left, Right].map(|end| [Op::SplayEnd(end), Op::DetachEnd(end)]).concat()
    });
    assert_all_were_made(made, |_| 4 * 4);
}

#[test]
fn splaying_up_follows_the_three_rules_from_every_node_of_every_small_tree() {
    let made = on_every_tree(|top| (1..top).step_by(2).map(Op::SplayUp).collect());
    assert_all_were_made(made, |n| 2 * n);
}

#[test]
#[cfg(not(miri))]
fn the_fuzzers_corpus_replays() {
    seeded::replay("raw", kit::run);
}
