//! Splaying below a node, with caller code that may panic.

use super::node::{LinkKind, Node, NodePtr, Side, Tree};

/// A whole tree, or what hangs on one side of a node. Dropping it hangs it back, on unwinding too.
pub(super) struct Subtree<'a, L: LinkKind> {
    pub(super) tree: Tree<L>,
    home: Home<'a, L>,
}

enum Home<'a, L> {
    Root(&'a mut Tree<L>),
    Below(Node<L>, Side),
}

impl<'a, L: LinkKind> Subtree<'a, L> {
    #[inline]
    pub(super) fn whole(root: &'a mut Tree<L>) -> Self {
        Subtree { tree: *root, home: Home::Root(root) }
    }

    /// # Safety
    ///
    /// The caller has **Access** to the tree of `node` until the value is dropped, not forgotten.
    #[inline]
    pub(super) unsafe fn below(node: Node<L>, side: Side) -> Self {
        // SAFETY: the caller has Access.
        Subtree { tree: unsafe { node.child(side) }, home: Home::Below(node, side) }
    }
}

impl<L: LinkKind> Drop for Subtree<'_, L> {
    #[inline]
    fn drop(&mut self) {
        match self.home {
            Home::Root(ref mut root) => **root = self.tree,
            // SAFETY: the creator has Access, and this restores Shape.
            Home::Below(node, side) => unsafe { node.set_child(side, self.tree) },
        }
    }
}
