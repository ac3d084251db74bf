//! `RBTree` and its cursor.

use intrusive_collections::rbtree::CursorMut;
use intrusive_collections::{Bound, KeyAdapter, RBTree, RBTreeLink, intrusive_adapter};

use super::list::{Cursor, Range, Tree};
use super::space::Extent;

type Node = Range<RBTreeLink>;

intrusive_adapter!(pub ByStart = &'static Range<RBTreeLink>: Range<RBTreeLink> { link => RBTreeLink });

impl KeyAdapter<'_> for ByStart {
    type Key = u64;

    fn get_key(&self, range: &Node) -> u64 {
        range.key.get().start
    }
}

pub type RedBlack = RBTree<ByStart>;

impl Tree for RedBlack {
    type Link = RBTreeLink;

    #[inline]
    fn at_or_below(&mut self, address: u64) -> impl Cursor<RBTreeLink> {
        self.upper_bound_mut(Bound::Included(&address))
    }

    #[inline]
    fn above(&mut self, address: u64) -> impl Cursor<RBTreeLink> {
        self.lower_bound_mut(Bound::Excluded(&address))
    }
}

impl Cursor<RBTreeLink> for CursorMut<'_, ByStart> {
    #[inline]
    fn extent(&self) -> Option<Extent> {
        self.get().map(|range| range.key.get())
    }

    #[inline]
    fn move_next(&mut self) {
        CursorMut::move_next(self);
    }

    #[inline]
    fn move_prev(&mut self) {
        CursorMut::move_prev(self);
    }

    #[inline]
    fn remove(&mut self) -> &'static Node {
        CursorMut::remove(self).expect("the cursor is at a range")
    }

    #[inline]
    fn replace(&mut self, new: &'static Node) -> &'static Node {
        self.replace_with(new).unwrap_or_else(|_| panic!("the cursor is at a range"))
    }

    #[inline]
    fn insert_after(&mut self, new: &'static Node) {
        CursorMut::insert_after(self, new);
    }
}
