//! Safe wrappers of a tree's core, which convert between its nodes and elements.
//!
//! A core gives its closures only its own nodes, and returns only those. By the tree's invariant,
//! each came from a `Claim<A, P>`. Every `unsafe` block here rests on those two facts.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::ops::{Bound, RangeBounds};

use super::search::admits;
use super::{SplayTree, against_range};
use crate::intrusive::adapter::SummaryOf;
use crate::intrusive::claim::{Claim, element_of, on_nodes, reclaim, unclaim};
use crate::intrusive::{Adapter, Cursor, NodeRef, Pointer, Policy, Range, WalkRange};
use crate::link::{HasParent, Side, View};
use crate::summary::search::{self, Walked};
use crate::walk::{self, Span};

/// Finding.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    #[inline]
    pub(super) fn peek_end(&self, side: Side) -> Option<&A::Element> {
        // SAFETY: by Shape or Remembered it is one of our nodes, which keep Owner and Offset.
        Some(unsafe { element_of::<A>(self.core.end(side)?) })
    }

    #[inline]
    pub(super) fn find_equal(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<NodeRef<'_, A, P>> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        unsafe { Some(NodeRef::new(self.core.find(on_nodes::<A, Ordering>(cmp))?)) }
    }

    #[inline]
    pub(super) fn peek_equal(
        &self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<NodeRef<'_, A, P>> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        unsafe { Some(NodeRef::new(walk::find(self.core.root(), on_nodes::<A, Ordering>(cmp))?)) }
    }

    /// The lower bound if `side` is `Right`, and the upper bound if it is `Left`.
    #[inline]
    pub(super) fn boundary(
        &mut self,
        side: Side,
        within: impl FnMut(&A::Element) -> bool,
    ) -> Option<&A::Element> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        unsafe { Some(element_of::<A>(self.core.find_bound(side, on_nodes::<A, bool>(within))?)) }
    }

    #[inline]
    pub(in crate::intrusive) fn peek_boundary(
        &self,
        side: Side,
        within: impl FnMut(&A::Element) -> bool,
    ) -> Option<&A::Element> {
        self.peek_boundary_node(side, within).map(NodeRef::get)
    }

    #[inline]
    pub(super) fn peek_boundary_node(
        &self,
        side: Side,
        within: impl FnMut(&A::Element) -> bool,
    ) -> Option<NodeRef<'_, A, P>> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        unsafe {
            Some(NodeRef::new(walk::bound(self.core.root(), side, on_nodes::<A, bool>(within))?))
        }
    }

    /// The elements for which `cmp` says `Equal`. Its second argument is as for
    /// `walk::RangeCompare`.
    #[inline]
    pub(super) fn walk_within(
        &mut self,
        mut cmp: impl FnMut(&A::Element, Option<Side>) -> Ordering,
    ) -> WalkRange<'_, A> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        unsafe { WalkRange::new(self.core.walk(|node, only| cmp(element_of::<A>(node), only))) }
    }

    /// As [`walk_within`](Self::walk_within), in a frozen tree.
    #[inline]
    pub(in crate::intrusive) fn peek_walk_within(
        &self,
        mut cmp: impl FnMut(&A::Element, Option<Side>) -> Ordering,
    ) -> WalkRange<'_, A> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        unsafe { WalkRange::new(self.core.peek_walk(|at, only| cmp(element_of::<A>(at), only))) }
    }

    /// As [`walk_within`](Self::walk_within), through `&self`. Links must have parents.
    #[inline]
    pub(super) fn range_within(
        &self,
        mut cmp: impl FnMut(&A::Element, Option<Side>) -> Ordering,
    ) -> Range<'_, A> {
        let root = self.core.root();
        // SAFETY: a span has only the nodes below its root, which keep Owner and Offset.
        unsafe { Range::new(Span::new(root, |node, only| cmp(element_of::<A>(node), only))) }
    }
}

/// Removing.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    #[inline]
    pub(super) fn take_equal(&mut self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<P> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset, and hands over the
        // Claim on the one that it takes out.
        unsafe { self.core.remove(on_nodes::<A, Ordering>(cmp), reclaim::<A, P>()) }
            .map(Claim::into_pointer)
    }

    /// Takes out the equal element whose link is at `address`.
    #[inline(always)]
    pub(super) fn take_among(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
        address: usize,
    ) -> Option<P> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset, and hands over the
        // Claim on the one that it takes out.
        unsafe { self.core.remove_among(on_nodes::<A, Ordering>(cmp), address, reclaim::<A, P>()) }
            .map(Claim::into_pointer)
    }

    #[inline]
    pub(super) fn pop_end(&mut self, side: Side) -> Option<P> {
        // SAFETY: the core hands over the Claim on one of our nodes.
        self.core.pop(side, unsafe { reclaim::<A, P>() }).map(Claim::into_pointer)
    }

    /// As [`pop_end`](Self::pop_end), but it breaks Lean, so the tree may then only be emptied.
    #[inline]
    pub(in crate::intrusive) fn drain_end(&mut self, side: Side) -> Option<P> {
        // SAFETY: the core hands over the Claim on one of our nodes.
        Some(unsafe { unclaim::<A, P>(self.core.drain_end(side)?) })
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Drop for SplayTree<A, P, S> {
    fn drop(&mut self) {
        // SAFETY: the core hands over the Claim on each of our nodes.
        self.core.dismantle(|node| drop(unsafe { unclaim::<A, P>(node) }));
    }
}

/// Searching by summary.
impl<A: Adapter<Link: HasParent>, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// The summary of the elements in `range`.
    #[inline]
    pub(super) fn total<Q: Ord + ?Sized>(
        &mut self,
        range: impl RangeBounds<Q>,
    ) -> Option<SummaryOf<A>>
    where
        A::Key: Borrow<Q>,
    {
        let mut total = None;
        self.core.cursor().seek_by_summary(|root, walked| {
            // SAFETY: the search is given the root of our nodes, which keep Owner and Offset.
            total = unsafe { total_within::<A, Q>(root, range, walked) };
            None
        });
        total
    }

    #[inline]
    pub(super) fn peek_total<Q: Ord + ?Sized>(
        &self,
        range: impl RangeBounds<Q>,
    ) -> Option<SummaryOf<A>>
    where
        A::Key: Borrow<Q>,
    {
        // SAFETY: these are our nodes, which keep Owner and Offset.
        unsafe { total_within::<A, Q>(self.core.root(), range, &mut [None; 2]) }
    }

    /// A cursor at what [`reach`] gives.
    #[inline]
    pub(super) fn cursor_where<Q: Ord + ?Sized>(
        &mut self,
        side: Side,
        range: impl RangeBounds<Q>,
        test: impl FnMut(SummaryOf<A>) -> bool,
    ) -> Cursor<'_, A, P, S>
    where
        A::Key: Borrow<Q>,
    {
        let mut cursor = Cursor::new(self);
        cursor.inner.seek_by_summary(
            #[inline(always)]
            // SAFETY: the search is given the root of our nodes, which keep Owner and Offset.
            |root, walked| unsafe { reach::<A, Q>(root, side, range, test, walked) },
        );
        cursor
    }

    #[inline]
    pub(super) fn peek_where<Q: Ord + ?Sized>(
        &self,
        side: Side,
        range: impl RangeBounds<Q>,
        test: impl FnMut(SummaryOf<A>) -> bool,
    ) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        let (root, mut walked) = (self.core.root(), [None; 2]);
        // SAFETY: the search gives one of our nodes, which keep Owner and Offset.
        unsafe { Some(element_of::<A>(reach::<A, Q>(root, side, range, test, &mut walked)?.raw())) }
    }
}

/// # Safety
///
/// `root` is that of a tree under `A`.
#[inline]
unsafe fn total_within<'v, A: Adapter<Key: Borrow<Q>>, Q: Ord + ?Sized>(
    root: Option<View<'v, A::Link>>,
    range: impl RangeBounds<Q>,
    walked: &mut Walked<'v, A::Link>,
) -> Option<SummaryOf<A>> {
    let place = against_range::<A, Q>(range);
    // SAFETY: the search deals only in that tree's nodes, which keep Owner and Offset.
    search::total_within(root, |node, only| place(unsafe { element_of::<A>(node) }, only), walked)
}

/// Going through `range` towards `side`, the first node at which the running summary passes.
///
/// # Safety
///
/// `root` is that of a tree under `A`.
#[inline(always)]
unsafe fn reach<'v, A: Adapter<Key: Borrow<Q>>, Q: Ord + ?Sized>(
    root: Option<View<'v, A::Link>>,
    side: Side,
    range: impl RangeBounds<Q>,
    test: impl FnMut(SummaryOf<A>) -> bool,
    walked: &mut Walked<'v, A::Link>,
) -> Option<View<'v, A::Link>> {
    let bounds = [range.start_bound(), range.end_bound()];
    // SAFETY: both tests are given only that tree's nodes, which keep Owner and Offset.
    let within =
        |side: Side| unsafe { on_nodes::<A, bool>(admits::<A, Q>(side, bounds[!side as usize])) };
    let is_bounded = !matches!(bounds[!side as usize], Bound::Unbounded);
    search::reach(side, root, is_bounded.then(|| within(side)), test, walked)
        .filter(|node| within(!side)(node.raw()))
}
