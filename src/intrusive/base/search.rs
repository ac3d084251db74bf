//! The searches that edits and lookups are made of.

use core::cmp::Ordering;

use super::Core;
use crate::intrusive::limits::{is_long, is_long_route};
use crate::intrusive::policy::Policy;
use crate::raw::{self, LinkKind, Node, Position, Route, Side, Tree};

impl<L: LinkKind, S: Policy> Core<L, S> {
    /// Searches, and writes nothing. Gives the last node compared, and its order.
    #[inline]
    pub(crate) fn peek(&self, cmp: impl FnMut(Node<L>) -> Ordering) -> Option<(Node<L>, Ordering)> {
        // SAFETY: `&self` gives Shape, and Access to read.
        unsafe { raw::search(self.root(), cmp) }
    }

    /// Searches for a place to edit: by `splay` under `Always`, and otherwise by `locate`.
    #[inline(always)]
    pub(crate) fn seek(&mut self, cmp: impl FnMut(Node<L>) -> Ordering) -> Option<Position<L>> {
        if self.is_adaptive() { self.locate(cmp) } else { self.splay(cmp) }
    }

    /// Searches, and splays.
    #[inline(always)]
    pub(super) fn splay(&mut self, cmp: impl FnMut(Node<L>) -> Ordering) -> Option<Position<L>> {
        // SAFETY: `&mut self` gives Shape and Access.
        let order = unsafe { raw::search_and_splay(self.root.get_mut(), cmp) }?;
        Some(Position::at_root(self.root()?, order))
    }

    /// Searches, and splays only a long path. The position's route is never full.
    #[inline(always)]
    pub(crate) fn locate(
        &mut self,
        mut cmp: impl FnMut(Node<L>) -> Ordering,
    ) -> Option<Position<L>> {
        // SAFETY: `&mut self` gives Shape and Access.
        let position = unsafe { raw::descend(self.root()?, &mut cmp) };
        // INVARIANT: a search that was cut short always goes on in the splay. Its position is not
        // Fresh, and a node attached there would displace a subtree.
        if is_long_route(position.route, self.len) {
            self.splay_along(position.route, position.order, &mut cmp)
        } else {
            Some(position)
        }
    }

    /// Splays along a route whose last node is known to have this order, and on from there by
    /// `cmp`.
    #[cold]
    pub(super) fn splay_along(
        &mut self,
        route: Route,
        last: Ordering,
        cmp: impl FnMut(Node<L>) -> Ordering,
    ) -> Option<Position<L>> {
        self.splay(route.replay(last, cmp))
    }

    /// The outermost node on `side`, and its parent. Splays only a long path.
    #[inline]
    pub(crate) fn locate_end(&mut self, side: Side) -> Option<(Node<L>, Tree<L>)> {
        // SAFETY: `&mut self` gives Shape and Access.
        let (node, parent, steps) = unsafe { raw::end(side, self.root()?) };
        if is_long(steps, self.len) {
            crate::hint::cold_path();
            return self.splay_end(side).map(|root| (root, None));
        }
        Some((node, parent))
    }

    /// The outermost node on `side`. Under `Always` it becomes the root.
    #[inline]
    pub(crate) fn end(&mut self, side: Side) -> Tree<L> {
        if self.is_adaptive() { Some(self.locate_end(side)?.0) } else { self.splay_end(side) }
    }

    /// As `boundary`, found as `locate` finds it.
    #[inline]
    #[cfg(feature = "alloc")]
    pub(crate) fn locate_boundary(
        &mut self,
        side: Side,
        within: impl FnMut(Node<L>) -> bool,
    ) -> Tree<L> {
        let mut innermost = None;
        self.locate(towards_boundary(side, within, &mut innermost));
        innermost
    }

    /// As `boundary`, and the node becomes the root under any policy.
    #[inline]
    pub(super) fn splay_boundary(
        &mut self,
        side: Side,
        within: impl FnMut(Node<L>) -> bool,
    ) -> Tree<L> {
        // SAFETY: `&mut self` gives Shape and Access.
        unsafe { raw::splay_boundary(side, self.root.get_mut(), within) }
    }

    /// As `boundary`, and writes nothing.
    #[inline]
    pub(crate) fn peek_boundary(&self, side: Side, within: impl FnMut(Node<L>) -> bool) -> Tree<L> {
        let mut innermost = None;
        self.peek(towards_boundary(side, within, &mut innermost));
        innermost
    }
}

/// A comparator that leads to the edge of a run, and notes each node of the run that it passes.
#[inline]
pub(super) fn towards_boundary<L>(
    side: Side,
    mut within: impl FnMut(Node<L>) -> bool,
    innermost: &mut Tree<L>,
) -> impl FnMut(Node<L>) -> Ordering {
    move |node| {
        if !within(node) {
            return side.ordering();
        }
        *innermost = Some(node);
        (!side).ordering()
    }
}
