//! Safe wrappers of the engine's cursor, which convert between its nodes and elements.
//!
//! Every node that it gives is in the tree, and so came from a `Claim<A, P>`.

use core::cmp::Ordering;

use super::Cursor;
use crate::engine::{Always, Goal, Queued};
use crate::intrusive::adapter::SummaryOf;
use crate::intrusive::claim::{Claim, element_of, on_nodes, summarise};
use crate::intrusive::{Adapter, Pointer, Policy};
use crate::link::{Node, Side};

/// Most of these wrap the method of the same name on the engine's `CoreCursor`.
impl<'a, A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Cursor<'a, A, P, S> {
    #[inline(always)]
    pub(super) fn neighbour(&mut self, side: Side) -> Option<&A::Element> {
        // SAFETY: the neighbour is a node of the tree, which keeps Owner and Offset.
        Some(unsafe { element_of::<A>(self.inner.neighbour(side)?) })
    }

    #[inline]
    pub(in crate::intrusive) fn seek(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<Side> {
        // SAFETY: the search deals only in the tree's nodes, which keep Owner and Offset.
        self.inner.seek(unsafe { on_nodes::<A, Ordering>(cmp) })
    }

    #[inline]
    pub(in crate::intrusive) fn seek_bound(
        &mut self,
        side: Side,
        within: impl FnMut(&A::Element) -> bool,
    ) {
        // SAFETY: the search deals only in the tree's nodes, which keep Owner and Offset.
        self.inner.seek_bound(side, unsafe { on_nodes::<A, bool>(within) });
    }

    #[inline]
    pub(in crate::intrusive) fn seek_for_update(
        &mut self,
        within: impl FnMut(&A::Element) -> bool,
    ) {
        // SAFETY: the search deals only in the tree's nodes, which keep Owner and Offset.
        self.inner.seek_for_update(Side::Right, unsafe { on_nodes::<A, bool>(within) });
    }

    /// Goes to an element for which `cmp` says `Equal`, or else adds what `make` gives. Ends the
    /// cursor, and gives either element.
    #[inline]
    pub(in crate::intrusive) fn find_or_attach<F: FnMut(&A::Element) -> Ordering, E>(
        mut self,
        cmp: &mut F,
        make: impl FnOnce(&mut F) -> Result<Claim<A, P>, E>,
    ) -> Result<&'a A::Element, E> {
        let gap = self.seek(&mut *cmp);
        let node = if let (None, Some(found)) = (gap, self.inner.node().map(|node| node.raw())) {
            self.inner.count_lookup();
            found
        } else {
            let new = make(cmp)?.into_claimed();
            let node = new.raw();
            self.inner.attach(gap.unwrap_or(Side::Right), new, Goal::Anywhere);
            node
        };
        // SAFETY: the node is in the tree, which keeps Owner and Offset while it is borrowed.
        Ok(unsafe { element_of::<A>(node) })
    }

    /// Lends the element to `change`, and then reads its summary again.
    #[inline]
    pub(in crate::intrusive) fn change<R>(
        &mut self,
        change: impl FnOnce(&A::Element) -> R,
    ) -> Option<R> {
        self.inner.update(|node: Node<A::Link>| -> (R, SummaryOf<A>) {
            // SAFETY: the tree keeps Owner and Offset, and the reference ends with the call.
            let element = unsafe { element_of::<A>(node) };
            (change(element), summarise::<A>(element))
        })
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Cursor<'_, A, P, Queued> {
    #[inline]
    pub(in crate::intrusive) fn seek_for_push(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Side {
        // SAFETY: the search deals only in the tree's nodes, which keep Owner and Offset.
        self.inner.seek_for_push(unsafe { on_nodes::<A, Ordering>(cmp) })
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Cursor<'_, A, P, Always> {
    #[inline]
    pub(in crate::intrusive) fn seek_fixed(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<Side> {
        // SAFETY: the search deals only in the tree's nodes, which keep Owner and Offset.
        self.inner.seek_fixed(unsafe { on_nodes::<A, Ordering>(cmp) })
    }
}
