//! Bottom-up splaying, for links that know their parent.

use core::ptr::NonNull;

use super::steps::rotate;
use crate::link::{HasParent, LinkKind, NodePtr};

/// Splays `node` to the root from below, with no comparison. Amortised O(log n).
///
/// One of three rules, or its mirror image, applies until `x` is the root:
///
/// ```text
///       zig                zig-zig                    zig-zag
///
///      p    x              g    x                    g
///     /  =>  \            /      \                  /           x
///    x        p          p   =>   p                p     =>    / \
///                       /          \                \         p   g
///                      x            g                x
/// ```
///
/// # Safety
///
/// The tree has [**Shape**, and the caller has **Access**](super#the-contract). `node` is in it.
#[inline]
pub unsafe fn splay_up<L: HasParent>(root: &mut Option<NonNull<L>>, node: NonNull<L>) {
    // SAFETY: Shape and Access are the caller's promise.
    unsafe { splay_from_below(root, node) }
}

/// [`splay_up`], for code that is generic in the link.
///
/// # Safety
///
/// As for `splay_up`.
#[inline]
pub(crate) unsafe fn splay_from_below<L: LinkKind>(
    root: &mut Option<NonNull<L>>,
    node: NonNull<L>,
) {
    // SAFETY: by Shape, the parents of `node` are live and lead to the root, and the caller has
    // Access. Each rotation lifts a child that has just been seen.
    unsafe {
        debug_assert!(node.as_ref().is_linked(), "the node is in no tree");
        debug_assert_eq!(
            node.parent().is_none(),
            *root == Some(node),
            "the node is in another tree"
        );
        while let Some(parent) = node.parent() {
            let side = node.side();
            let Some(grandparent) = parent.parent() else {
                // Zig.
                debug_assert!(*root == Some(parent), "the node is in another tree");
                rotate(!side, parent);
                break;
            };
            if parent.side() == side {
                // Zig-zig.
                rotate(!side, grandparent);
                rotate(!side, parent);
            } else {
                // Zig-zag.
                grandparent.set_child(!side, Some(rotate(!side, parent)));
                rotate(side, grandparent);
            }
            // The rotations have handed the grandparent's own parent to `node`.
            if let Some(above) = node.parent() {
                above.set_child(node.side(), Some(node));
            }
        }
    }
    *root = Some(node);
}
