//! Balancing in linear time and constant space, after Day, Stout and Warren.

use core::ptr::NonNull;

use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::repair::mark_up;
use super::steps::rotate;

/// Gives a tree the least possible height, and returns its new root.
///
/// # Safety
///
/// The tree has **Shape** and the caller has **Access**. It may be a subtree, which the caller
/// then hangs back with `set_child`.
pub(crate) unsafe fn balance<L: LinkKind>(root: Tree<L>) -> Tree<L> {
    let header = L::default();
    let header = NonNull::from(&header);
    // SAFETY: the caller vouches for Shape and Access. The header outlives its use, and its one
    // child forgets it at the end. Each fold is of at most half the nodes left on the spine.
    unsafe {
        header.set_child(Side::Left, None);
        header.set_child(Side::Right, root);
        let len = straighten(header);
        // The first fold makes the incomplete bottom level, and each later one a full level.
        let mut spine = (1 << (len + 1).ilog2()) - 1;
        fold(header, len - spine);
        while spine > 1 {
            spine /= 2;
            fold(header, spine);
        }
        header.child(Side::Right).inspect(|root| root.store_parent(None))
    }
}

/// Turns the tree to the right of `above` into a chain of right children, and counts it.
///
/// # Safety
///
/// As for [`balance`].
unsafe fn straighten<L: LinkKind>(mut above: Node<L>) -> usize {
    let mut len = 0;
    // SAFETY: the caller vouches for Shape and Access, and a rotation lifts a child just seen.
    unsafe {
        while let Some(node) = above.child(Side::Right) {
            if node.child(Side::Left).is_some() {
                above.set_child(Side::Right, Some(rotate(Side::Right, node)));
            } else {
                (above, len) = (node, len + 1);
            }
        }
    }
    len
}

/// Rotates every other node of the right spine down to the left, `count` times.
///
/// # Safety
///
/// As for [`balance`], and the spine to the right of `above` has at least `2 * count` nodes.
unsafe fn fold<L: LinkKind>(mut above: Node<L>, count: usize) {
    for _ in 0..count {
        // SAFETY: the caller vouches for Shape and Access, and for two more nodes on the spine.
        unsafe {
            let lifted = rotate(Side::Left, above.known_child(Side::Right));
            above.set_child(Side::Right, Some(lifted));
            above = lifted;
        }
    }
}

/// Leaves the top `levels` levels as they are, and balances each subtree below them.
///
/// # Safety
///
/// The tree has **Shape** and the caller has **Access**. `levels` is from 1 to `usize::BITS`.
pub(crate) unsafe fn balance_below<L: LinkKind>(root: Node<L>, levels: usize) {
    debug_assert!((1..=usize::BITS as usize).contains(&levels));
    // The right child still to be visited at each level of the current path.
    let mut waiting = [None; usize::BITS as usize];
    let mut next = Some((root, 0));
    while let Some((node, level)) = next {
        // SAFETY: by Shape, every node reached from the root is live, and the caller has Access.
        unsafe {
            mark_up(node, 0);
            if level + 1 < levels {
                waiting[level] = node.child(Side::Right);
                next = node.child(Side::Left).map(|left| (left, level + 1));
            } else {
                for side in [Side::Left, Side::Right] {
                    node.set_child(side, balance(node.child(side)));
                }
                next = None;
            }
        }
        next =
            next.or_else(|| (0..=level).rev().find_map(|at| Some((waiting[at].take()?, at + 1))));
    }
}
