//! Runs of nodes, taken from either end.

use core::cmp::Ordering;

use super::Core;
use crate::intrusive::policy::Policy;
use crate::raw::{self, LinkKind, Node, Position, Run, Side, Trail, Tree};

/// A run of nodes that is walked on any kind of link.
pub(crate) struct Steps<'a, L> {
    /// `None` if the tree is shared, and may only be read.
    root: Option<&'a mut Tree<L>>,
    run: Run<L>,
}

impl<L: LinkKind> Steps<'_, L> {
    #[inline]
    pub(crate) fn next(&mut self, side: Side) -> Tree<L> {
        // SAFETY: the borrow of the core gives Shape and Access, and keeps other changes out.
        // A window's marks reach the root, and it holds no node between steps.
        unsafe {
            let next = self.run.next(side, self.root.as_deref_mut());
            self.root.as_deref().copied().flatten().inspect(|&root| raw::repair(root));
            Some(next?.0)
        }
    }
}

/// A run of nodes that is walked through parents, named by its first and last.
///
/// Invariant (Span): both are in one tree, and the first is not after the last. Rotations keep
/// this.
pub(crate) struct Span<L>(Option<[Node<L>; 2]>);

impl<L> Clone for Span<L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L> Copy for Span<L> {}

impl<L> Default for Span<L> {
    fn default() -> Self {
        Span(None)
    }
}

impl<L: LinkKind> Span<L> {
    /// Takes the node at the `side` end. Tells `walked` the bottom and the length of the path to
    /// the next.
    ///
    /// # Safety
    ///
    /// Links have parents, no node has entered or left the span's tree, and the caller has
    /// **Access** to read it.
    #[inline]
    pub(crate) unsafe fn next(
        &mut self,
        side: Side,
        walked: impl FnOnce(Node<L>, usize),
    ) -> Tree<L> {
        debug_assert!(L::HAS_PARENT);
        let ends = self.0.as_mut()?;
        let node = ends[side as usize];
        let next = if node == ends[!side as usize] {
            None
        } else {
            // SAFETY: the caller has Access, and by Span the other end lies this way.
            unsafe { raw::neighbour(!side, node, walked) }
        };
        match next {
            Some(next) => ends[side as usize] = next,
            None => self.0 = None,
        }
        Some(node)
    }
}

impl<L: LinkKind, S: Policy> Core<L, S> {
    /// The nodes for which `cmp` says `Equal`. It is called as by [`raw::span`].
    #[inline]
    pub(crate) fn steps(
        &mut self,
        mut cmp: impl FnMut(Node<L>, Option<Side>) -> Ordering,
    ) -> Steps<'_, L> {
        let inside = self.locate(|node| cmp(node, None)).filter(|position| position.order.is_eq());
        let root = self.root.get_mut();
        let is_beyond = |node, side: Side| cmp(node, Some(side)) == (!side).ordering();
        // SAFETY: `&mut self` gives Shape and Access, and the position is Fresh.
        let run =
            inside.map_or(Run::Empty, |inside| unsafe { Run::around(root, inside, is_beyond) });
        self.repair();
        Steps { root: Some(self.root.get_mut()), run }
    }

    /// As `steps`, but writes nothing. It stops short unless a route can reach every node.
    #[inline]
    pub(crate) fn peek_steps(
        &self,
        mut cmp: impl FnMut(Node<L>, Option<Side>) -> Ordering,
    ) -> Steps<'_, L> {
        // SAFETY: `&self` gives Shape and Access to read, and keeps the position Fresh.
        let run = self.root().and_then(|root| unsafe {
            let inside = raw::descend(root, |node| cmp(node, None));
            inside.found()?;
            Run::around_shallow(root, inside, |node, side| {
                cmp(node, Some(side)) == (!side).ordering()
            })
        });
        Steps { root: None, run: run.unwrap_or(Run::Empty) }
    }

    /// The position of the node at this address, if it is among those for which `cmp` says `Equal`.
    /// It looks from both ends of their run, and compares no key on the way.
    ///
    /// # Safety
    ///
    /// `position` is **Fresh**, from a search by `cmp`.
    #[inline]
    pub(crate) unsafe fn single_out(
        &mut self,
        position: Position<L>,
        mut cmp: impl FnMut(Node<L>) -> Ordering,
        address: usize,
    ) -> Option<Position<L>> {
        if position.found()?.addr().get() == address {
            return Some(position);
        }
        let (root, mut side) = (self.root.get_mut(), Side::Left);
        // SAFETY: `&mut self` gives Shape and Access, and the caller vouches that the position is
        // Fresh. The run's route to a node gives a Trail.
        unsafe {
            let mut run = Run::around(root, position, |node, side| cmp(node) == (!side).ordering());
            loop {
                let (node, route) = run.next(side, Some(root))?;
                if node.addr().get() == address {
                    let parent = Trail::new((*root)?, node, route).parent();
                    return Some(Position { node, parent, route, order: Ordering::Equal });
                }
                side = !side;
            }
        }
    }

    /// The nodes for which `cmp` says `Equal`. Both closures are called as by [`raw::span`].
    /// Writes nothing.
    #[inline]
    pub(crate) fn span(
        &self,
        cmp: impl FnMut(Node<L>, Option<Side>) -> Ordering,
        walked: impl FnMut(Side, Node<L>, usize),
    ) -> Span<L> {
        // SAFETY: `&self` gives Shape, and Access to read. `raw::span` establishes Span.
        Span(self.root().and_then(|root| unsafe { raw::span(root, cmp, walked) }))
    }

    /// Every node. Writes nothing.
    #[inline]
    pub(crate) fn whole_span(&self) -> Span<L> {
        self.span(|_, _| Ordering::Equal, |_, _, _| ())
    }
}
