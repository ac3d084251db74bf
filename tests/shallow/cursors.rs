//! Cursors on links with no parent, in trees so tall that a path forgets its highest ancestors.

use std::collections::BTreeSet;

use fastrand::Rng;
use splaylink::{Adaptive, AtomicLink, Balanced, Link, LinkKind, Policy};

use crate::containers::Shallow;
use crate::heights::height;
use crate::orders::subject::{Counted, Item, Tree};

const LEVELS: usize = 19;

fn key<L>(item: &Item<L>) -> u64 {
    item.key.0
}

fn agrees_with_a_b_tree<L: LinkKind, S: Policy>() {
    // In a perfect tree, the first insertion changes every height up to the root.
    let keys = (1..1 << LEVELS).map(|nth: u64| nth << 32);
    let (mut tree, mut model) = (Tree::<L, S>::new(), BTreeSet::from_iter(keys.clone()));
    assert!(tree.try_extend_sorted(keys.map(Item::boxed)).is_ok());
    let mut rng = Rng::with_seed(1);
    for round in 0..3000 {
        // The neighbours of a node near the root are at the bottom, so steps go all the way.
        let turn = |_| rng.bool();
        let turns = Vec::from_iter((0..round % 4).map(turn));
        let start = turns.into_iter().fold(tree.root().unwrap(), |node, is_left| {
            if is_left { node.left() } else { node.right() }.unwrap()
        });
        let mut at = key(start.get());
        let mut cursor = tree.cursor_find(&Counted(at));
        for _ in 0..30 {
            let (prev, next) = (model.range(..at).next_back(), model.range(at + 1..).next());
            let (prev, next) = (*prev.unwrap(), *next.unwrap());
            assert_eq!(cursor.peek_prev().map(key), Some(prev));
            assert_eq!(cursor.peek_next().map(key), Some(next));
            match rng.u8(..9) {
                0..=2 => at = (cursor.move_prev(), prev).1,
                3..=4 => at = (cursor.move_next(), next).1,
                5..=6 => {
                    assert_eq!(cursor.remove().as_deref().map(key), model.take(&at));
                    at = next;
                }
                7 if model.insert(prev.midpoint(at)) => {
                    assert!(cursor.insert_before(Item::boxed(prev.midpoint(at))).is_ok());
                }
                8 if model.insert(at.midpoint(next)) => {
                    assert!(cursor.insert_after(Item::boxed(at.midpoint(next))).is_ok());
                }
                _ => assert!(cursor.replace_with(Item::boxed(at)).is_ok()),
            }
            assert_eq!(cursor.get().map(key), Some(at));
        }
        if round % 1000 == 0 {
            let mut after = cursor.split_off();
            assert_eq!(after.peek_first().map(key), Some(at));
            tree.append(&mut after);
            tree.verify();
        }
    }
    assert!(height(tree.root()) >= LEVELS);
    assert!(tree.walk().rev().map(key).eq(model.iter().rev().copied()));

    let mut cursor = tree.cursor_first();
    for (nth, &expected) in model.iter().enumerate() {
        assert_eq!(cursor.get().map(key), Some(expected));
        if nth % 3 == 0 { cursor.move_next() } else { drop(cursor.remove()) }
    }
    assert!(cursor.get().is_none());
    tree.verify();
    assert!(tree.walk().map(key).eq(model.into_iter().step_by(3)));
}

#[test]
fn a_cursor_keeps_its_place_in_a_tall_adaptive_tree() {
    agrees_with_a_b_tree::<Link, Adaptive>();
}

#[test]
fn a_cursor_keeps_its_place_in_a_tall_balanced_tree() {
    agrees_with_a_b_tree::<AtomicLink, Balanced>();
}
