//! Shortening a path by the true sizes of its subtrees, where links keep a count.

use super::measure::total;
use super::mend::shorten;
use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::repair::repair;
use crate::summary::{Summary, Token};

/// The number of nodes in a tree, if its summary has a count that can be trusted (**Counted**).
///
/// # Safety
///
/// As for [`total`].
#[inline]
pub(crate) unsafe fn count<L: LinkKind>(top: Node<L>) -> Option<usize> {
    // SAFETY: the caller vouches for Shape, Access and Summarised.
    Some(unsafe { total(top) }.trusted_count(Token)?.get())
}

/// Climbs from `node` to the root, and rotates wherever one side is over three times the other.
/// With no count it does nothing. Each rotation lowers the potential by a constant, so it is
/// amortised O(depth).
///
/// It calls `join`, and the tree is whole whenever it does.
///
/// # Safety
///
/// `node` is in the tree, which has **Shape** and is **Summarised** and **Counted**. The caller has
/// **Access**.
pub(crate) unsafe fn even_out<L: LinkKind>(root: &mut Tree<L>, mut node: Node<L>) {
    // SAFETY: the caller vouches for Shape, Access and Summarised. Each rotation lifts nodes that
    // have just been seen, and the subtree is hung back before the repair.
    unsafe {
        let weight = |tree: Tree<L>| tree.and_then(|top| count(top)).unwrap_or(0) + 1;
        let heavier = |node: Node<L>, if_equal: Side| {
            let is_other = weight(node.child(!if_equal)) > weight(node.child(if_equal));
            let side = if is_other { !if_equal } else { if_equal };
            Some((side, node.child(side)?))
        };
        loop {
            let parent = node.parent();
            let heavy_path = heavier(node, Side::Left)
                .filter(|&(first, child)| weight(Some(child)) > 3 * weight(node.child(!first)))
                .and_then(|(first, child)| Some([first, heavier(child, first)?.0]));
            if let Some(sides) = heavy_path {
                let top = shorten(node, sides);
                match parent {
                    Some(parent) => parent.set_child(parent.side_of(node), Some(top)),
                    None => *root = Some(top),
                }
                repair(top);
            } else if let Some(parent) = parent {
                node = parent;
            } else {
                return;
            }
        }
    }
}
