//! Iterating from both ends with no parents and no stack.

use core::cmp::Ordering;

use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::splay::{splay_boundary, splay_end};
use super::steps::rotate;

/// A run of nodes that is kept as one subtree, between two fences at the top of the tree.
///
/// ```text
///      low
///      / \
///     A   high          Either fence is absent when the run
///         /  \          reaches that end of the tree.
///       run   B
/// ```
///
/// A node taken from either end of the run becomes the fence at that end. The tree is whole and in
/// order between steps, so a window may be forgotten.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    low: bool,
    high: bool,
}

impl Window {
    /// The window on a whole tree.
    pub(crate) const WHOLE: Window = Window { low: false, high: false };

    /// Fences in the nodes for which `cmp` says `Equal`.
    ///
    /// # Safety
    ///
    /// The tree has **Shape** and the caller has **Access**.
    pub(crate) unsafe fn open<L: LinkKind>(
        root: &mut Tree<L>,
        mut cmp: impl FnMut(Node<L>) -> Ordering,
    ) -> Window {
        // SAFETY: the caller vouches for Shape and Access, and `AfterLowFence` hangs the subtree back.
        unsafe {
            let low = splay_boundary(Side::Left, root, |node| cmp(node).is_lt());
            let mut rest = AfterLowFence::after(low, root);
            let high = splay_boundary(Side::Right, &mut rest.tree, |node| cmp(node).is_gt());
            Window { low: low.is_some(), high: high.is_some() }
        }
    }

    /// Takes the node at the `side` end of the run out of the window.
    ///
    /// # Safety
    ///
    /// The tree has **Shape**, the caller has **Access**, and only this window has changed the tree
    /// since it was opened.
    #[inline]
    pub(crate) unsafe fn next<L: LinkKind>(&mut self, side: Side, root: &mut Tree<L>) -> Tree<L> {
        let low = root.filter(|_| self.low);
        // SAFETY: the caller vouches for Shape and Access, and `AfterLowFence` hangs the subtree back. Each
        // rotation lifts `node`, which has just been hung on that side.
        unsafe {
            let mut rest = AfterLowFence::after(low, root);
            let node = match rest.tree.filter(|_| self.high) {
                None => splay_end(side, &mut rest.tree)?,
                Some(high) => {
                    let node = splay_end(side, &mut high.child(Side::Left))?;
                    high.set_child(Side::Left, Some(node));
                    rest.tree = Some(rotate(Side::Right, high));
                    node
                }
            };
            drop(rest);
            match side {
                Side::Left => {
                    *root = Some(low.map_or(node, |low| rotate(Side::Left, low)));
                    self.low = true;
                }
                Side::Right => self.high = true,
            }
            Some(node)
        }
    }
}

/// Everything after the low fence. Dropping it hangs it back, on unwinding too.
struct AfterLowFence<'a, L: LinkKind> {
    tree: Tree<L>,
    low: Tree<L>,
    root: &'a mut Tree<L>,
}

impl<'a, L: LinkKind> AfterLowFence<'a, L> {
    /// # Safety
    ///
    /// `low` is `None` or the root. The caller has **Access** until the value is dropped.
    #[inline]
    unsafe fn after(low: Tree<L>, root: &'a mut Tree<L>) -> Self {
        debug_assert!(low.is_none() || low == *root);
        // SAFETY: the caller has Access.
        let tree = low.map_or(*root, |low| unsafe { low.child(Side::Right) });
        AfterLowFence { tree, low, root }
    }
}

impl<L: LinkKind> Drop for AfterLowFence<'_, L> {
    #[inline]
    fn drop(&mut self) {
        match self.low {
            // SAFETY: the creator has Access, and this restores Shape.
            Some(low) => unsafe { low.set_child(Side::Right, self.tree) },
            None => *self.root = self.tree,
        }
    }
}
