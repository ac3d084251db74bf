//! Safe wrappers of the engine's cursor, which convert between its nodes and elements.
//!
//! Every node that it gives is in the tree, and so came from a `Claim<A, P>`.

use core::cmp::Ordering;

use super::Cursor;
use crate::engine::{Always, Goal, Queued};
use crate::intrusive::adapter::SummaryOf;
use crate::intrusive::claim::{Claim, element_of, on_nodes, reclaim, summarise, value_of};
use crate::intrusive::{Adapter, HasValue, NodeRef, Pointer, Policy, UniquePointer};
use crate::link::{Node, Side};

/// Most of these wrap the method of the same name on the engine's `CoreCursor`.
impl<'a, A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Cursor<'a, A, P, S> {
    #[inline(always)]
    pub(super) fn view(&self) -> Option<NodeRef<'_, A, P>> {
        // SAFETY: by Path the node is in the tree, which nothing writes while `self` is borrowed.
        Some(unsafe { NodeRef::new(self.inner.node()?.raw()) })
    }

    #[inline(always)]
    pub(super) fn into_view(self) -> Option<NodeRef<'a, A, P>> {
        // SAFETY: by Path the node is in the tree, whose borrow passes to the result.
        Some(unsafe { NodeRef::new(self.inner.node()?.raw()) })
    }

    #[inline(always)]
    pub(super) fn neighbour(&mut self, side: Side) -> Option<&A::Element> {
        // SAFETY: the neighbour is a node of the tree, which keeps Owner and Offset.
        Some(unsafe { element_of::<A>(self.inner.neighbour(side)?) })
    }

    #[inline(always)]
    pub(in crate::intrusive) fn seek(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<Side> {
        // SAFETY: the search deals only in the tree's nodes, which keep Owner and Offset.
        self.inner.seek(unsafe { on_nodes::<A, Ordering>(cmp) })
    }

    #[inline(always)]
    pub(in crate::intrusive) fn seek_bound(
        &mut self,
        side: Side,
        within: impl FnMut(&A::Element) -> bool,
    ) {
        // SAFETY: the search deals only in the tree's nodes, which keep Owner and Offset.
        self.inner.seek_bound(side, unsafe { on_nodes::<A, bool>(within) });
    }

    #[inline(always)]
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

    #[inline]
    pub(super) fn take(&mut self) -> Option<P> {
        // SAFETY: the core hands over the Claim on one of the tree's nodes.
        self.inner.take(unsafe { reclaim::<A, P>() }).map(Claim::into_pointer)
    }

    /// Returns the element that `new` replaces, or `Err(new)` if the cursor is at no element.
    #[inline]
    pub(super) fn replace(&mut self, new: Claim<A, P>) -> Result<P, P> {
        if self.inner.node().is_none() {
            return Err(new.into_pointer());
        }
        // SAFETY: the cursor is at a node, so the core hands over its Claim.
        let old =
            unsafe { self.inner.replace(new.into_claimed(), reclaim::<A, P>()).unwrap_unchecked() };
        Ok(old.into_pointer())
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

impl<'a, A: HasValue, P: UniquePointer<Target = A::Element>, S: Policy> Cursor<'a, A, P, S> {
    #[inline]
    pub(super) fn into_value(self) -> Option<&'a mut A::Value> {
        // SAFETY: by Path the node is in the tree, whose mutable borrow passes to the result, as
        // Value needs.
        Some(unsafe { value_of::<A>(self.inner.node()?.raw()) })
    }

    #[inline]
    pub(super) fn value(&mut self) -> Option<&mut A::Value> {
        // SAFETY: by Path the node is in the tree, and the result keeps that borrowed mutably, as
        // Value needs.
        Some(unsafe { value_of::<A>(self.inner.node()?.raw()) })
    }

    /// Lends the value to `change`, and then reads the element's summary again.
    #[inline]
    pub(super) fn change_value<R>(&mut self, change: impl FnOnce(&mut A::Value) -> R) -> Option<R> {
        // SAFETY: the cursor has the tree borrowed mutably, as Value needs. The reference to the
        // value ends with the call, before the one to the element is made.
        self.inner.update(|node| unsafe {
            (change(value_of::<A>(node)), summarise::<A>(element_of::<A>(node)))
        })
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Cursor<'_, A, P, Queued> {
    #[inline(always)]
    pub(in crate::intrusive) fn seek_for_push(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Side {
        // SAFETY: the search deals only in the tree's nodes, which keep Owner and Offset.
        self.inner.seek_for_push(unsafe { on_nodes::<A, Ordering>(cmp) })
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Cursor<'_, A, P, Always> {
    #[inline(always)]
    pub(in crate::intrusive) fn seek_fixed(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<Side> {
        // SAFETY: the search deals only in the tree's nodes, which keep Owner and Offset.
        self.inner.seek_fixed(unsafe { on_nodes::<A, Ordering>(cmp) })
    }
}
