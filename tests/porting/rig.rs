//! Elements that can be in an `RBTree` and a `SplayTree` at once, and small trees of them.

use std::ops::{Bound, RangeInclusive};
use std::rc::Rc;

use intrusive_collections::rbtree::CursorMut;
use intrusive_collections::{KeyAdapter, RBTree, RBTreeLink, intrusive_adapter};
use splaylink::{Cursor, ParentLink, Policy, SplayTree, adapter};

#[derive(Debug)]
pub struct Item {
    pub key: u8,
    pub theirs: RBTreeLink,
    pub ours: ParentLink,
}

/// An item equals only itself, so that tests tell equal keys apart.
impl PartialEq for Item {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

intrusive_adapter!(pub TheirAdapter = Rc<Item>: Item { theirs => RBTreeLink });

impl KeyAdapter<'_> for TheirAdapter {
    type Key = u8;

    fn get_key(&self, item: &Item) -> u8 {
        item.key
    }
}

adapter! {
    pub struct ByKey for Item { ours: ParentLink }
    key: u8 = |item| item.key;
}

pub type Theirs = RBTree<TheirAdapter>;
pub type Ours<S> = SplayTree<ByKey, Rc<Item>, S>;

/// The keys of each tree, in the order of insertion.
pub const TREES: [&[u8]; 6] =
    [&[], &[3], &[3, 3, 3, 3, 3], &[1, 2, 3, 4, 5, 6, 7], &[7, 5, 3, 1], &[3, 7, 1, 3, 5, 1, 7, 3]];

/// Keys below, among, between and above those of `TREES`.
pub const KEYS: RangeInclusive<u8> = 0..=8;

pub fn item(key: u8) -> Rc<Item> {
    Rc::new(Item { key, theirs: RBTreeLink::new(), ours: ParentLink::new() })
}

pub fn bounds(key: &u8) -> [Bound<&u8>; 3] {
    [Bound::Included(key), Bound::Excluded(key), Bound::Unbounded]
}

pub fn their_bound(bound: Bound<&u8>) -> intrusive_collections::Bound<&u8> {
    match bound {
        Bound::Included(key) => intrusive_collections::Bound::Included(key),
        Bound::Excluded(key) => intrusive_collections::Bound::Excluded(key),
        Bound::Unbounded => intrusive_collections::Bound::Unbounded,
    }
}

pub fn pair<S: Policy>(keys: &[u8]) -> (Theirs, Ours<S>) {
    let (mut theirs, mut ours) = (Theirs::default(), Ours::new());
    for new in keys.iter().copied().map(item) {
        theirs.insert(new.clone());
        ours.insert_multi(new).unwrap();
    }
    (theirs, ours)
}

/// A cursor in each tree, `steps` after the first element.
pub fn cursors<'a, S: Policy>(
    theirs: &'a mut Theirs,
    ours: &'a mut Ours<S>,
    steps: usize,
) -> (CursorMut<'a, TheirAdapter>, Cursor<'a, ByKey, Rc<Item>, S>) {
    let (mut theirs, mut ours) = (theirs.front_mut(), ours.cursor_first());
    for _ in 0..steps {
        theirs.move_next();
        ours.move_next();
    }
    (theirs, ours)
}

#[track_caller]
pub fn assert_same_place<S: Policy>(
    theirs: &CursorMut<'_, TheirAdapter>,
    ours: &mut Cursor<'_, ByKey, Rc<Item>, S>,
) {
    assert_eq!(theirs.get(), ours.get());
    assert_eq!(theirs.peek_prev().get(), ours.peek_prev());
    assert_eq!(theirs.peek_next().get(), ours.peek_next());
}

#[track_caller]
pub fn assert_same_elements<S: Policy>(theirs: &Theirs, ours: &mut Ours<S>) {
    assert_eq!(ours.check(), Ok(()));
    assert_eq!(Vec::from_iter(theirs), Vec::from_iter(ours.iter()));
}

/// Runs a block once under each policy, which it knows by the given name.
macro_rules! each_policy {
    ($policy:ident, $body:block) => {{
        {
            type $policy = splaylink::Always;
            $body
        }
        {
            type $policy = splaylink::Adaptive;
            $body
        }
        {
            type $policy = splaylink::Balanced;
            $body
        }
    }};
}

/// Runs a block on a new pair of trees, then compares their elements. It does so for each policy and each
/// of `TREES`, and if they are named, for each of `KEYS` and each place of a cursor, null included.
macro_rules! each_pair {
    (|$theirs:ident, $ours:ident| $body:block) => {
        each_pair!(@ [()], _, |_| [()], _, $theirs, $ours, $body)
    };
    (|$theirs:ident, $ours:ident, $key:ident| $body:block) => {
        each_pair!(@ $crate::rig::KEYS, $key, |_| [()], _, $theirs, $ours, $body)
    };
    (|$theirs:ident, $ours:ident, $key:ident, $place:ident| $body:block) => {
        each_pair!(@ $crate::rig::KEYS, $key, |len| 0..=len, $place, $theirs, $ours, $body)
    };
    (@ $keys:expr, $key:pat, $places:expr, $place:pat, $theirs:ident, $ours:ident, $body:block) => {
        $crate::rig::each_policy!(S, {
            for tree in $crate::rig::TREES {
                for $key in $keys {
                    for $place in [tree.len()].into_iter().flat_map($places) {
                        let ($theirs, $ours) = &mut $crate::rig::pair::<S>(tree);
                        $body
                        $crate::rig::assert_same_elements($theirs, $ours);
                    }
                }
            }
        })
    };
}

pub(crate) use {each_pair, each_policy};
