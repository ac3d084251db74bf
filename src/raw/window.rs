//! Iterating from both ends by splaying, at any depth.

use super::fold::Fold;
use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::route::Route;
use super::splay::{splay_boundary, splay_end};
use super::steps::rotate;
use super::subtree::Subtree;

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
/// A node taken from either end of the run becomes the fence at that end, and the old fences fold
/// up behind it. The tree is whole and in order between steps, so a window may be forgotten.
pub(crate) struct Window {
    low: bool,
    high: bool,
    passed: [Fold; 2],
}

impl Window {
    /// Fences out the nodes at each end of the tree for which `is_beyond` holds on that side.
    ///
    /// # Safety
    ///
    /// The tree has **Shape** and the caller has **Access**.
    #[cold]
    pub(super) unsafe fn open<L: LinkKind>(
        root: &mut Tree<L>,
        mut is_beyond: impl FnMut(Node<L>, Side) -> bool,
    ) -> Window {
        let mut fence = |side: Side, tree: &mut Tree<L>| {
            // SAFETY: the caller vouches for Shape and Access, which cover both trees below.
            unsafe { splay_boundary(side, tree, |node| is_beyond(node, side)) }
        };
        let low = fence(Side::Left, root);
        // SAFETY: the caller has Access, and the `Subtree` is hung back.
        let high = fence(Side::Right, &mut unsafe { after(low, root) }.tree);
        Window { low: low.is_some(), high: high.is_some(), passed: Default::default() }
    }

    /// Takes the node at the `side` end of the run out of the window, and gives the route to it
    /// too.
    ///
    /// # Safety
    ///
    /// The tree has **Shape**, the caller has **Access**, and only this window has changed the tree
    /// since it was opened.
    pub(super) unsafe fn next<L: LinkKind>(
        &mut self,
        side: Side,
        root: &mut Tree<L>,
    ) -> Option<(Node<L>, Route)> {
        let low = root.filter(|_| self.low);
        // SAFETY: the caller vouches for Shape and Access, and the `Subtree` is hung back. Each
        // rotation lifts `node`, which has just been hung on that side.
        unsafe {
            let mut rest = after(low, root);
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
            let (fence, route) = match (side, low) {
                (Side::Left, _) => {
                    *root = Some(low.map_or(node, |low| rotate(Side::Left, low)));
                    (&mut self.low, Route::ROOT)
                }
                (Side::Right, None) => (&mut self.high, Route::ROOT),
                (Side::Right, Some(_)) => (&mut self.high, Route::ROOT.then(Side::Right)),
            };
            if core::mem::replace(fence, true) {
                self.passed[side as usize].push(side, node);
            }
            Some((node, route))
        }
    }
}

/// Everything after the low fence.
///
/// # Safety
///
/// `low` is `None` or the root. The caller has **Access** until the value is dropped.
unsafe fn after<L: LinkKind>(low: Tree<L>, root: &mut Tree<L>) -> Subtree<'_, L> {
    debug_assert!(low.is_none() || low == *root);
    // SAFETY: the caller has Access.
    low.map_or_else(|| Subtree::whole(root), |low| unsafe { Subtree::below(low, Side::Right) })
}
