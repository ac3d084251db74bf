//! Paths of more than 63 steps, in trees that always splay.

use std::ops::Bound::{Excluded, Included, Unbounded};

use splaylink::raw::Side::{self, Left};

use crate::hostile::{self, Call};
use crate::kit::{Fate, Form, Insertion, Move, Op, Pass, Place, Query, Span};
use crate::rig::{Rig, SIDES, Site, always, from};

/// A chain of 70 even keys with its `side` end at the bottom, between two small subtrees:
///
/// ```text
///         500
///        /   \
///       2     502
///      / \
///     0   chain of 100 to 238
/// ```
fn preorder(side: Side) -> Vec<u32> {
    let chain = from(!side, 50..120).into_iter().map(|key| 2 * key);
    [500, 2, 502, 0].into_iter().chain(chain).collect()
}

fn hidden_chain(site: Site, side: Side) -> Rig {
    site.shaped(&preorder(side))
}

fn bottom(side: Side) -> u32 {
    if side == Left { 100 } else { 238 }
}

/// The key that is this many links above the bottom.
fn above(side: Side, links: u32) -> u32 {
    if side == Left { 100 + 2 * links } else { 238 - 2 * links }
}

fn cases() -> impl Iterator<Item = (Site, Side)> {
    let all = always().into_iter().flat_map(|site| SIDES.map(|side| (site, side)));
    all.filter(|(_, side)| !cfg!(miri) || *side == Left)
}

#[test]
fn a_walk_that_meets_a_chain_goes_on_from_both_ends() {
    for (site, side) in cases() {
        let spans = [
            Span::All,
            Span::Range(Included(2), Included(500)),
            Span::Range(Excluded(0), Unbounded),
            Span::Range(Included(101), Excluded(237)),
        ];
        for (span, ends) in spans
            .into_iter()
            .flat_map(|span| (0..8).map(move |ends| (span, ends)))
            .step_by(if cfg!(miri) { 25 } else { 1 })
        {
            let ends = [0, 1, 2, 2, 1, 0, 0].map(|bit| SIDES[ends >> bit & 1]);
            let mut rig = hidden_chain(site, side);
            rig.world.form = if ends[0] == Left { Form::Other } else { Form::Plain };
            rig.step(Op::Walk(span, Pass(ends.to_vec(), Fate::Finish)));
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_run_that_is_a_chain_is_found_below_keys_that_are_outside_it() {
    for site in always() {
        let mut rig = site.filled(&[vec![5; 70], vec![9]].concat());
        assert_eq!(rig.step(Op::Walk(Span::Equal(5), Pass::WHOLE)).len(), 70);
    }
    for site in always().into_iter().filter(|site| site.subject.has_parent) {
        let mut rig = site.filled(&[vec![5; 70], vec![9]].concat());
        (0..=70).for_each(|id| _ = rig.apply(Op::SplayAt(id)));
        assert_eq!(rig.step_for_keys(Op::RemoveElement(5, 30)), [5]);
    }
}

#[test]
fn a_cursor_moves_and_edits_beside_a_chain() {
    for (site, side) in cases() {
        // From here the next step is to the bottom.
        let (start, between) = if side == Left { (2, 50) } else { (500, 400) };
        for nth in 0..if cfg!(miri) { 3 } else { 4 } {
            let mut rig = hidden_chain(site, side);
            let new = rig.world.make(between);
            let first =
                [Move::Step(!side), Move::Peek(!side), Move::Insert(!side, new), Move::Remove][nth];
            let moves =
                vec![first, Move::Step(!side), Move::Remove, Move::Step(side), Move::Remove];
            rig.step(Op::Cursor(Query::Key(start), moves));
        }
    }
}

#[test]
fn the_bottom_of_a_chain_can_be_reached_in_every_way() {
    for (site, side) in cases() {
        let (key, id) = (bottom(side), 73);
        let ops = [
            Op::Remove(2),
            Op::CursorAt(id, vec![Move::Step(side), Move::Remove]),
            Op::RemoveElement(key, id),
            Op::RemoveAt(id),
            Op::Split(key + 1),
            Op::Find(Query::Lower(Excluded(key))),
        ];
        for op in ops.into_iter().take(if cfg!(miri) { 2 } else { 6 }) {
            let mut rig = hidden_chain(site, side);
            if rig.allows(&op) {
                rig.step(op);
            }
        }
    }
}

#[test]
fn a_panic_far_down_a_chain_loses_nothing() {
    for (site, side) in cases() {
        for k in if cfg!(miri) { 68..69 } else { 60..72 } {
            let find = Op::Find(Query::Key(bottom(side)));
            let mut rig = hidden_chain(site, side);
            assert_eq!(rig.world.step_panicking(Place::Tree, &find, Call::Compare, k), None);
        }
        if !cfg!(miri) {
            let walk = Op::Walk(Span::Range(Included(101), Excluded(237)), Pass::WHOLE);
            hostile::for_every_k(|k| {
                hidden_chain(site, side).world.step_panicking(Place::Tree, &walk, Call::Compare, k)
            });
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn an_insertion_at_any_depth_of_a_chain_keeps_the_order() {
    for (site, side) in cases() {
        for links in 0..15 {
            let mut rig = hidden_chain(site, side);
            let insertion = rig.insertion(Insertion::Unique, above(side, links) + 1);
            rig.step(insertion);
        }
    }
}
