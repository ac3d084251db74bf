//! Our tree and its cursor, on a link with no parent and on one with a parent.

use std::ops::Bound;

use splaylink::{Adapter, Link, ParentLink, Policy, SplayTree, adapter};

use super::list::{Cursor, Range, Tree};
use super::space::Extent;

adapter! {
    pub struct ByStart for Range<Link> { link: Link }
    key: u64 = |range| range.key.get().start;
}

adapter! {
    pub struct ParentByStart for Range<ParentLink> { link: ParentLink }
    key: u64 = |range| range.key.get().start;
}

pub type Plain<S> = SplayTree<ByStart, &'static Range<Link>, S>;
pub type WithParent<S> = SplayTree<ParentByStart, &'static Range<ParentLink>, S>;

impl<L: Default + 'static, A, S: Policy> Tree for SplayTree<A, &'static Range<L>, S>
where
    A: Adapter<Element = Range<L>, Key = u64> + 'static,
{
    type Link = L;

    #[inline]
    fn at_or_below(&mut self, address: u64) -> impl Cursor<L> {
        self.cursor_upper_bound(Bound::Included(&address))
    }

    #[inline]
    fn above(&mut self, address: u64) -> impl Cursor<L> {
        self.cursor_lower_bound(Bound::Excluded(&address))
    }
}

impl<L: 'static, A, S: Policy> Cursor<L> for splaylink::Cursor<'_, A, &'static Range<L>, S>
where
    A: Adapter<Element = Range<L>>,
{
    #[inline]
    fn extent(&self) -> Option<Extent> {
        self.get().map(|range| range.key.get())
    }

    #[inline]
    fn move_next(&mut self) {
        splaylink::Cursor::move_next(self);
    }

    #[inline]
    fn move_prev(&mut self) {
        splaylink::Cursor::move_prev(self);
    }

    #[inline]
    fn remove(&mut self) -> &'static Range<L> {
        splaylink::Cursor::remove(self).expect("the cursor is at a range")
    }

    #[inline]
    fn replace(&mut self, new: &'static Range<L>) -> &'static Range<L> {
        self.replace_with(new).unwrap_or_else(|_| panic!("the range is between its neighbours"))
    }

    #[inline]
    fn insert_after(&mut self, new: &'static Range<L>) {
        let inserted = splaylink::Cursor::insert_after(self, new);
        assert!(inserted.is_ok(), "the range is between its neighbours");
    }
}
