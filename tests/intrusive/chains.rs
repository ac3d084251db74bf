//! Trees that are one long chain.

use std::ops::Bound::{Excluded, Included, Unbounded};

use splaylink::raw::Side::{self, Left, Right};

use crate::hostile;
use crate::kit::{Fact, Fate, Insertion, Op, Pass, Place, Query, Span, height, items, levels};
use crate::rig::{Rig, SIDES, Site, TREE, TREE_AND_QUEUE, from, sites};

/// Walks from `side`, which leaves a chain with that end at the bottom.
fn straighten(rig: &mut Rig, side: Side, len: usize) {
    let facts = rig.apply(Op::Walk(Span::All, Pass(vec![side; len], Fate::Drop)));
    assert_eq!(items(&facts).len(), len);
}

/// A chain of the keys from 1 to `len`, with its `side` end at the bottom.
fn chain(site: Site, side: Side, len: u32) -> Rig {
    let mut rig = site.filled(&from(side, 1..len + 1));
    if site.place == Place::Queue {
        straighten(&mut rig, side, len as usize);
    }
    assert!(rig.path_len(if side == Left { 0 } else { len + 1 }) >= len as usize - 1);
    rig
}

fn whole_tree_operations_finish(site: Site, side: Side, len: u32) {
    hostile::on_small_stack(|| {
        let (mut rig, len) = (chain(site, side, len), len as usize);
        assert_eq!(rig.apply(Op::Check), [Fact::Done]);
        let long_enough = if site.subject.has_parent { len } else { 1 };
        assert!(
            matches!(&rig.apply(Op::Format)[..], [Fact::Text(text)] if text.len() > long_enough)
        );
        if site.subject.has_parent {
            assert_eq!(rig.apply(Op::Iter(Span::All, Pass::WHOLE)).len(), len);
        }
        if site.place == Place::Tree {
            assert_eq!(rig.apply(Op::Copy(None)), [Fact::Done]);
            rig.apply(Op::Rebalance);
            assert!(rig.path_len(0) <= levels(len));
            straighten(&mut rig, side, len);
            rig.apply(Op::Freeze);
            assert!(height(&rig.world.shape(Place::Frozen)) <= 2 * levels(len));
            rig.apply(Op::Freeze);
        }
        straighten(&mut rig, side, len);
        if side == Left {
            rig.apply(Op::Clear);
            assert!(rig.shape().is_empty());
        }
    });
}

#[test]
fn a_chain_of_a_million_needs_no_stack() {
    whole_tree_operations_finish(sites(TREE)[0], Left, 1_000_000);
}

#[test]
fn no_type_recurses_down_a_chain_in_either_direction() {
    for site in sites(TREE_AND_QUEUE) {
        for side in SIDES {
            whole_tree_operations_finish(site, side, 10_000);
        }
    }
}

#[test]
fn splitting_filtering_and_draining_a_chain_need_no_stack() {
    let len = 10_000;
    for (site, side) in sites(TREE).into_iter().zip([Left, Left, Right, Right].into_iter().cycle())
    {
        hostile::on_small_stack(|| {
            let mut rig = chain(site, side, len);
            for op in [Op::Split(len / 2), Op::Append, Op::Retain(!0)] {
                rig.step(op);
            }
            straighten(&mut rig, side, len as usize);
            assert_eq!(rig.apply(Op::Drain(Pass::WHOLE)).len(), len as usize);
        });
    }
}

/// Ways to ask for what lies at the bottom of a chain. The key is absent, just past that end.
const QUESTIONS: &[fn(Side, u32) -> Op] = &[
    |_, key| Op::Find(Query::Key(key)),
    |_, key| Op::FindOldest(key),
    |_, key| Op::Find(Query::Lower(Included(key))),
    |_, key| Op::Find(Query::Upper(Excluded(key))),
    |_, key| Op::Remove(key),
    |_, key| Op::RemoveOldest(key),
    |_, key| Op::RemoveElement(key, 0),
    |_, key| Op::Rekey(key, 5),
    |_, key| Op::Reschedule(key, 0, 5),
    |_, key| Op::Cursor(Query::Key(key), vec![]),
    |_, key| Op::Cursor(Query::Lower(Excluded(key)), vec![]),
    |side, _| Op::Cursor(Query::End(side), vec![]),
    |side, _| Op::Find(Query::End(side)),
    |side, _| Op::Walk(Span::All, Pass(vec![side; 2], Fate::Drop)),
    |side, key| {
        let bounds = [Included(key), Unbounded];
        let span = Span::Range(bounds[side as usize], bounds[!side as usize]);
        Op::Walk(span, Pass(vec![side; 2], Fate::Drop))
    },
];

#[test]
fn asking_again_and_again_for_the_bottom_of_a_chain_is_cheap() {
    let (len, repeats) = (2000, 200);
    for site in sites(TREE_AND_QUEUE) {
        for (side, absent) in [(Left, 0), (Right, len + 1)] {
            for question in QUESTIONS {
                let op = question(side, absent);
                // The queue knows its last element, and walks nowhere for it.
                let is_free =
                    site.place == Place::Queue && matches!(op, Op::Find(Query::End(Right)));
                if is_free || !op.applies_to(site.place) {
                    continue;
                }
                let (mut rig, mut steps) = (chain(site, side, len), 0);
                for _ in 0..repeats {
                    // Some of these compare nothing, so their paths are measured beforehand.
                    steps += rig.path_len(absent) + rig.cost(op.clone());
                }
                let limit = 4 * len as usize + 2 * repeats * levels(len as usize);
                assert!(steps <= limit, "{op:?} took {steps} steps");
            }
        }
    }
}

#[test]
fn a_refused_insertion_at_the_bottom_of_a_chain_splays_too() {
    let len = 500;
    for site in sites(TREE) {
        for (side, key) in [(Left, 1), (Right, len)] {
            let mut rig = chain(site, side, len);
            let op = rig.insertion(Insertion::Unique, key);
            assert!(matches!(rig.step(op)[..], [Fact::EqualKey(_)]));
            assert_eq!(rig.path_len(key), 1);
        }
    }
}
