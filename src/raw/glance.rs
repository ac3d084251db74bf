//! The fastest lookup: it records nothing, and writes only far down a chain.

use core::cmp::Ordering;

use super::node::{LinkKind, Node, NodePtr, Side};
use super::repair::mark_up;
use super::route::Route;
use super::search::compare;
use super::splay::search_and_splay;
use super::subtree::Subtree;

/// Searches down from `root`, and gives the last node compared and its order. Amortised O(log n):
/// after as many steps as a route holds, it calls `on_chain` and splays the rest of the path.
///
/// # Safety
///
/// The tree has **Shape**, and the caller has **Access**.
#[inline(always)]
pub(crate) unsafe fn glance<L: LinkKind>(
    root: Node<L>,
    mut cmp: impl FnMut(Node<L>) -> Ordering,
    on_chain: impl FnOnce(),
) -> (Node<L>, Ordering) {
    let (mut node, mut steps_left) = (root, Route::CAPACITY);
    loop {
        // SAFETY: by Shape, a node reached from the root is live, and the caller has Access.
        let here = unsafe { compare(node, &mut cmp) };
        let Some(next) = here.next_to_read() else { return (node, here.order) };
        steps_left -= 1;
        if steps_left == 0 {
            on_chain();
            // SAFETY: the caller vouches for Shape and Access, and the child has just been seen.
            return unsafe { splay_below(node, node.side_of(next), cmp) };
        }
        node = next;
    }
}

/// # Safety
///
/// As for [`glance`], and `node` has a child on `side`.
#[cold]
#[inline(never)]
unsafe fn splay_below<L: LinkKind>(
    node: Node<L>,
    side: Side,
    cmp: impl FnMut(Node<L>) -> Ordering,
) -> (Node<L>, Ordering) {
    // SAFETY: the caller vouches for Shape, Access and the child, and the `Subtree` is hung back.
    unsafe {
        mark_up(node, usize::MAX);
        let mut rest = Subtree::below(node, side);
        let order = search_and_splay(&mut rest.tree, cmp);
        rest.tree.zip(order).unwrap_unchecked()
    }
}
