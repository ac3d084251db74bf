//! Runs of nodes, taken from either end.

use core::cmp::Ordering;

use super::Core;
use crate::intrusive::policy::Policy;
use crate::raw::{self, LinkKind, Node, Side, Tree, Window};

/// A run of nodes that is walked by splaying, on any kind of link.
pub(crate) struct Steps<'a, L> {
    root: &'a mut Tree<L>,
    window: Window,
}

impl<L: LinkKind> Steps<'_, L> {
    #[inline]
    pub(crate) fn next(&mut self, side: Side) -> Tree<L> {
        // SAFETY: the borrow of the core gives Shape and Access, and keeps other changes out.
        unsafe { self.window.next(side, self.root) }
    }
}

/// A run of nodes that is walked through parents, named by its first and last.
///
/// Invariant (Span): both are in one tree, and the first is not after the last. Rotations keep this.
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
    /// Every node.
    #[inline]
    pub(crate) fn steps(&mut self) -> Steps<'_, L> {
        Steps { root: self.root.get_mut(), window: Window::WHOLE }
    }

    /// The nodes for which `cmp` says `Equal`.
    pub(crate) fn steps_within(&mut self, cmp: impl FnMut(Node<L>) -> Ordering) -> Steps<'_, L> {
        let root = self.root.get_mut();
        // SAFETY: `&mut self` gives Shape and Access.
        let window = unsafe { Window::open(root, cmp) };
        Steps { root, window }
    }

    /// The nodes for which `cmp` says `Equal`. Tells `walked` the bottom and the length of the path
    /// to each end. Writes nothing.
    #[inline]
    pub(crate) fn span(
        &self,
        cmp: impl FnMut(Node<L>) -> Ordering,
        walked: impl FnMut(Side, Node<L>, usize),
    ) -> Span<L> {
        // SAFETY: `&self` gives Shape, and Access to read. `raw::span` establishes Span.
        Span(self.root().and_then(|root| unsafe { raw::span(root, cmp, walked) }))
    }

    /// Every node. Writes nothing.
    #[inline]
    pub(crate) fn whole_span(&self) -> Span<L> {
        self.span(|_| Ordering::Equal, |_, _, _| ())
    }
}
