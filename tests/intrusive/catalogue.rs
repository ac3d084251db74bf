//! One of each operation, for the tests that try them all.

use std::ops::Bound::{Excluded, Included, Unbounded};

use splaylink::raw::Side::{Left, Right};

use crate::kit::{Fate, Id, Insertion, Move, Op, Pass, Place, Query, Span};
use crate::rig::Rig;

/// Prepares an operation on a container, around a key.
pub type Recipe = fn(&mut Rig, u32) -> Op;

/// The item with this key, or else a new one that is in no container.
fn item(rig: &mut Rig, key: u32) -> Id {
    let seat = rig.shape().into_iter().rfind(|seat| seat.key == key);
    seat.map_or_else(|| rig.world.make(key), |seat| seat.id)
}

fn both_ends() -> Pass {
    Pass(vec![Right, Left], Fate::Finish)
}

fn append(rig: &mut Rig, keys: &[u32]) -> Op {
    rig.fill(Place::Spare, Insertion::Multi, keys);
    Op::Append
}

pub const SEARCHES: &[Recipe] = &[
    |_, key| Op::Find(Query::Key(key)),
    |_, key| Op::Find(Query::Lower(Included(key))),
    |_, key| Op::Find(Query::Upper(Excluded(key))),
    |_, key| Op::FindOldest(key),
    |_, key| Op::Peek(Query::Node(key)),
    |_, key| Op::Peek(Query::Lower(Excluded(key))),
    |_, key| Op::Peek(Query::Upper(Included(key))),
    |_, key| Op::Walk(Span::Range(Included(key), Excluded(key + 4)), both_ends()),
    |_, key| Op::Iter(Span::Range(Excluded(key), Unbounded), both_ends()),
    |rig, key| Op::SplayAt(item(rig, key)),
];

pub const INSERTIONS: &[Recipe] = &[
    |rig, key| rig.insertion(Insertion::Unique, key),
    |rig, key| rig.insertion(Insertion::Multi, key),
    |rig, key| rig.insertion(Insertion::Fixed, key),
    |rig, key| Op::FindOrInsert(key, rig.world.make(key)),
    |rig, key| {
        let new = Move::Insert(Left, rig.world.make(key));
        Op::Cursor(Query::Lower(Included(key)), vec![new, Move::Step(Right), Move::Remove])
    },
    |rig, key| append(rig, &[key]),
];

pub const REMOVALS: &[Recipe] = &[
    |_, key| Op::Remove(key),
    |_, key| Op::RemoveOldest(key),
    |rig, key| Op::RemoveElement(key, item(rig, key)),
    |rig, key| Op::RemoveAt(item(rig, key)),
    |_, key| Op::Rekey(key, 5),
    |_, key| Op::Split(key),
];

/// Mirror images and longer forms of the above.
pub const VARIANTS: &[Recipe] = &[
    |_, key| Op::Find(Query::Lower(Excluded(key))),
    |_, key| Op::Find(Query::Upper(Included(key))),
    |_, key| Op::Peek(Query::Lower(Included(key))),
    |_, key| Op::Peek(Query::Upper(Excluded(key))),
    |_, key| Op::Walk(Span::Equal(key), both_ends()),
    |_, key| Op::Iter(Span::Equal(key), both_ends()),
    |_, key| Op::Cursor(Query::Key(key), vec![Move::Peek(Left), Move::Peek(Right), Move::Remove]),
    |rig, key| {
        let new = Move::Insert(Right, rig.world.make(key));
        Op::Cursor(Query::Upper(Included(key)), vec![new, Move::Step(Left), Move::Remove])
    },
    |rig, key| Op::CursorAt(item(rig, key), vec![Move::Insert(Right, rig.world.make(key))]),
    |rig, key| Op::Neighbours(item(rig, key)),
    |rig, key| Op::Extend([key, 4, 100].map(|key| rig.world.make(key)).into()),
    |rig, key| Op::ExtendSorted([key + 8, 100, 100].map(|key| rig.world.make(key)).into()),
    |rig, key| append(rig, &[key, key + 2, key + 2]),
];

/// These take no notice of the key.
pub const WHOLE_TREE: &[Recipe] = &[
    |_, _| Op::Find(Query::End(Left)),
    |_, _| Op::Find(Query::End(Right)),
    |_, _| Op::Peek(Query::End(Left)),
    |_, _| Op::Peek(Query::End(Right)),
    |_, _| Op::Pop(Left),
    |_, _| Op::Pop(Right),
    |_, _| Op::Walk(Span::All, both_ends()),
    |_, _| Op::Iter(Span::All, both_ends()),
    |_, _| Op::Drain(both_ends()),
    |_, _| Op::Retain(0x5555_5555),
    |_, _| Op::Rebalance,
    |_, _| Op::Freeze,
    |_, _| Op::Copy(None),
    |_, _| Op::Check,
    |_, _| Op::Format,
    |_, _| Op::Clear,
];

/// Under Miri, one of each group.
pub fn everything() -> Vec<Recipe> {
    let reschedule: Recipe = |rig, key| Op::Reschedule(key, item(rig, key), 5);
    let all = [SEARCHES, INSERTIONS, REMOVALS, VARIANTS, WHOLE_TREE, &[reschedule]];
    all.map(|group| if cfg!(miri) { &group[..1] } else { group }).concat()
}
