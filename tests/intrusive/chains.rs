//! Trees that are one long chain, as only those that always splay can be.

use std::ops::Bound::{Excluded, Included, Unbounded};

use splaylink::raw::Side::{self, Left, Right};
use splaylink_kit::heights::{height, levels};

use crate::hostile;
use crate::kit::{Fact, Fate, Insertion, Op, Pass, Place, Query, Span};
use crate::rig::{Rig, SIDES, Site, always, from};

const LONG: u32 = 10_000;

/// A chain of the keys from 1 to `len`, with its `side` end at the bottom.
fn chain(site: Site, side: Side, len: u32) -> Rig {
    let mut rig = site.filled(&from(side, 1..len + 1));
    assert_eq!(rig.path_len(if side == Left { 0 } else { len + 1 }), len as usize);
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
        assert_eq!(rig.apply(Op::Copy(None)), [Fact::Done]);
        rig.apply(Op::Freeze);
        assert!(height(&rig.world.shape(Place::Frozen)) <= 2 * levels(len));
    });
}

#[test]
fn a_chain_of_a_million_needs_no_stack() {
    whole_tree_operations_finish(always()[0], Left, 1_000_000);
}

#[test]
fn no_type_recurses_down_a_chain_in_either_direction() {
    for site in always() {
        for side in SIDES {
            whole_tree_operations_finish(site, side, LONG);
        }
    }
}

#[test]
fn changing_a_whole_chain_needs_no_stack() {
    for (site, side) in always().into_iter().zip([Left, Right, Right, Left]) {
        let split = Op::Split(LONG / 2);
        let walk = Op::Walk(Span::All, Pass::WHOLE);
        for op in [split, walk, Op::Retain(!0), Op::Rebalance, Op::Clear, Op::Drain(Pass::WHOLE)] {
            hostile::on_small_stack(|| chain(site, side, LONG).step(op));
        }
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
    let (len, repeats) = (600, 200);
    for site in always() {
        for (side, absent) in [(Left, 0), (Right, len + 1)] {
            for question in QUESTIONS {
                let op = question(side, absent);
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
    for site in always() {
        for (side, key) in [(Left, 1), (Right, len)] {
            let mut rig = chain(site, side, len);
            let op = rig.insertion(Insertion::Unique, key);
            assert!(matches!(rig.step(op)[..], [Fact::EqualKey(_)]));
            assert_eq!(rig.path_len(key), 1);
        }
    }
}
