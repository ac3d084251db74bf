//! Iterators, ranges and cursors.

use std::mem;
use std::ops::Bound::{self, Excluded, Included, Unbounded};

use splaylink::raw::Side::{Left, Right};
use splaylink::{InsertError, Link, SplayTree};

use crate::kit::Fact::{AlreadyLinked, Done, Item, Nothing, OutOfOrder};
use crate::kit::{Fate, Insertion, Move, Op, Pass, Place, Query, Span};
use crate::page::{ByNumber, page};
use crate::rig::{EVERY_TYPE, Rig, SIDES, TREE, shuffled, sites};

/// Each way of iterating over a span that the container has, short of emptying it.
fn iterations(rig: &Rig, span: Span, pass: &Pass) -> Vec<Op> {
    let all = [Op::Walk(span, pass.clone()), Op::Iter(span, pass.clone())];
    all.into_iter().filter(|op| rig.allows(op)).collect()
}

fn every_bound(top: u32) -> Vec<Bound<u32>> {
    (0..=top).flat_map(|key| [Included(key), Excluded(key)]).chain([Unbounded]).collect()
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn alternating_ends_give_each_element_once_and_then_nothing_for_good() {
    for site in sites(EVERY_TYPE) {
        for len in 0..=3 {
            for first in SIDES {
                let mut rig = site.filled(&[3, 1, 5][3 - len..]);
                let pass = Pass([first, !first].repeat(4), Fate::Finish);
                let bounds = every_bound(6);
                let ranges =
                    bounds.iter().flat_map(|&a| bounds.iter().map(move |&b| Span::Range(a, b)));
                for span in ranges.chain([Span::All]) {
                    for op in iterations(&rig, span, &pass) {
                        assert!(rig.step(op).iter().filter(|&fact| *fact == Nothing).count() >= 5);
                    }
                }
                assert_eq!(rig.step_for_keys(Op::Drain(pass)).len(), len);
            }
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn reversed_and_empty_ranges_and_those_that_miss_every_key_give_nothing() {
    for site in sites(EVERY_TYPE) {
        let mut rig = site.filled(&[20, 10, 30]);
        for (start, end) in [
            (Included(30), Included(10)),
            (Excluded(20), Excluded(20)),
            (Included(20), Excluded(20)),
            (Excluded(20), Included(20)),
            (Included(11), Included(19)),
            (Excluded(10), Excluded(20)),
            (Unbounded, Excluded(10)),
            (Excluded(30), Unbounded),
        ] {
            for op in iterations(&rig, Span::Range(start, end), &Pass(SIDES.into(), Fate::Last)) {
                assert_eq!(rig.step(op), [Nothing, Nothing, Nothing]);
            }
        }
    }
}

#[test]
fn a_forgotten_iterator_or_cursor_leaves_the_container_whole() {
    for site in sites(EVERY_TYPE) {
        let mut rig = site.filled(&shuffled(9));
        for ends in [vec![], vec![Left], vec![Right], vec![Left, Right, Right, Left]] {
            for span in [Span::All, Span::Range(Included(2), Included(7))] {
                for op in iterations(&rig, span, &Pass(ends.clone(), Fate::Forget)) {
                    rig.step(op);
                }
            }
        }
        if site.place == Place::Tree {
            rig.step(Op::Cursor(Query::Key(4), vec![Move::Peek(Right)]));
        }
        assert_eq!(rig.keys(), Vec::from_iter(0..9));
    }
}

#[test]
fn forgetting_a_container_or_its_drain_only_leaves_the_elements_linked() {
    for site in sites(EVERY_TYPE) {
        for op in [Op::Forget, Op::Drain(Pass(SIDES.into(), Fate::Forget))] {
            let mut rig = site.filled(&[1, 2, 3]);
            rig.step(op);
            assert!(rig.shape().is_empty());
            assert_eq!(
                rig.world.step(Place::Tree, &Op::Insert(Insertion::Unique, 1)),
                [AlreadyLinked(1)]
            );
            rig.fill(site.place, Insertion::Multi, &[2]);
            assert_eq!(rig.step(Op::Peek(Query::Key(2))), [Item(3)]);
        }
    }
}

#[test]
fn a_borrowed_element_may_outlive_its_neighbours_in_a_forgotten_tree() {
    let survivor = page::<Link>(2);
    {
        let neighbours = [1, 3].map(|number| Box::new(page(number)));
        let mut tree = SplayTree::<ByNumber<Link>, _>::new();
        for page in [&neighbours[0], &neighbours[1], &survivor] {
            tree.insert(page).unwrap();
        }
        mem::forget(tree);
    }
    let mut tree = SplayTree::<ByNumber<Link>, _>::new();
    assert!(matches!(tree.insert(&survivor), Err(InsertError::AlreadyLinked(_))));
}

#[test]
fn a_cursor_goes_round_through_no_element() {
    for site in sites(TREE) {
        let mut rig = site.filled(&[1, 2]);
        for (side, [a, b]) in [(Right, [0, 1]), (Left, [1, 0])] {
            let facts = rig.step(Op::Cursor(Query::End(!side), vec![Move::Step(side); 3]));
            assert_eq!(facts, [Item(a), Item(b), Nothing, Item(a)]);
        }
    }
}

#[test]
fn removing_at_a_cursor_moves_it_to_the_next_element() {
    for site in sites(TREE) {
        let mut rig = site.filled(&[1, 2, 3]);
        let facts = rig.step(Op::Cursor(Query::Key(2), vec![Move::Remove; 3]));
        assert_eq!(facts, [Item(1), Item(1), Item(2), Item(2), Nothing, Nothing, Nothing]);
        assert_eq!(rig.keys(), [1]);
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_cursor_inserts_only_where_the_key_belongs() {
    for site in sites(TREE) {
        // At 20, and then at no element.
        for (start, side, fitting) in
            [(20, Left, 10..=20), (20, Right, 20..=30), (0, Left, 30..=99), (0, Right, 0..=10)]
        {
            for key in [9, 10, 11, 19, 20, 21, 29, 30, 31] {
                let mut rig = site.filled(&[10, 20, 30]);
                let moves = vec![Move::Insert(side, rig.world.make(key))];
                let facts = rig.step(Op::Cursor(Query::Key(start), moves));
                assert_eq!(facts[1], if fitting.contains(&key) { Done } else { OutOfOrder(3) });
                assert_eq!(facts[0], facts[2], "the cursor stays where it is");
            }
        }
    }
}

#[test]
fn a_cursor_can_become_a_view_that_outlives_it() {
    let page = page::<Link>(1);
    let mut tree = SplayTree::<ByNumber<Link>, _>::new();
    tree.insert(&page).unwrap();
    let view = tree.cursor_find(&1).into_node();
    assert!(view.is_some_and(|view| std::ptr::eq(view.get(), &page)));
    assert!(tree.cursor_find(&2).into_node().is_none());
}

#[test]
fn a_view_or_a_cursor_steps_on_from_an_element() {
    for site in sites(TREE).into_iter().filter(|site| site.subject.has_parent) {
        let mut rig = site.shaped(&[2, 1, 3]);
        assert_eq!(rig.step_for_keys(Op::Neighbours(0)), [1, 3]);
        assert_eq!(rig.step_for_keys(Op::CursorAt(1, vec![Move::Step(Right)])), [1, 2]);
    }
}
