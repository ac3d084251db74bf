//! Keeping summaries right as the shape changes.
//!
//! `set_child` marks the node that it changes, and runs no caller code. A routine leaves its marks
//! in one connected cluster, which has the root in it unless the routine adds or removes a node far
//! down. [`repair`] then joins that cluster anew, and climbs only for as long as summaries change.
//!
//! Every routine here does nothing on a link that keeps no summary.

use core::mem;

use super::node::{LinkKind, Node, NodePtr, Scope, Side, Tree};
use crate::summary::Summary;

/// Marks `node` and its nearest `levels` ancestors, or all of them if it has fewer.
///
/// # Safety
///
/// That much of the tree has **Shape**, and the caller has **Access**.
#[inline]
pub(crate) unsafe fn mark_up<L: LinkKind>(node: Node<L>, levels: usize) {
    if L::HAS_SUMMARY {
        // SAFETY: by Shape the parents are live, and the caller has Access. More marks keep Marked.
        unsafe {
            let path = core::iter::successors(Some(node), |node| node.parent());
            path.take(levels.saturating_add(1)).for_each(|node| node.as_ref().store_mark(true));
        }
    }
}

/// The child of `node` on `side`, if that is marked.
///
/// # Safety
///
/// `node` is in a tree that has **Shape**, and the caller has **Access** to read it.
#[inline]
pub(super) unsafe fn marked_child<L: LinkKind>(node: Node<L>, side: Side) -> Tree<L> {
    // SAFETY: by Shape, a child of a live node is live, and the caller has Access.
    unsafe { node.child(side).filter(|child| child.as_ref().load_mark()) }
}

/// What the subtree's summary should be, going by those stored for the element and the children.
///
/// # Safety
///
/// As for [`marked_child`], and the tree is **Summarised**.
#[inline]
pub(crate) unsafe fn join_children<L: LinkKind>(node: Node<L>) -> L::Summary {
    // SAFETY: by Shape the children are live, they are Summarised, and the caller has Access.
    unsafe {
        let mut summary = node.as_ref().load_summary(Scope::Element);
        if let Some(left) = node.child(Side::Left) {
            summary = Summary::join(left.as_ref().load_summary(Scope::Subtree), summary);
        }
        if let Some(right) = node.child(Side::Right) {
            summary = Summary::join(summary, right.as_ref().load_summary(Scope::Subtree));
        }
        summary
    }
}

/// Repairs the cluster of marks that has `start` in it, and the ancestors whose summaries that
/// changes. O(1) for each of those. If `join` panics, what is left of the cluster reaches the root.
///
/// # Safety
///
/// `start` is in a tree that has **Shape** and is **Summarised**, and the caller has **Access**.
#[inline]
pub(crate) unsafe fn repair<L: LinkKind>(start: Node<L>) {
    /// The node being repaired.
    struct Unfinished<L: LinkKind>(Node<L>);

    impl<L: LinkKind> Drop for Unfinished<L> {
        fn drop(&mut self) {
            // SAFETY: the caller of `repair` vouches for Shape and Access. This restores Marked.
            unsafe { mark_up(self.0, usize::MAX) }
        }
    }

    // SAFETY: the caller vouches for Shape, Access and Summarised. A node loses its mark only once
    // its children have, and its summary is their join, which keeps Marked and Counted.
    unsafe {
        if !start.as_ref().load_mark() {
            return;
        }
        let (mut at, mut is_marked) = (Unfinished(start), true);
        loop {
            // Above the cluster there is no marked child to look for.
            if is_marked {
                while let Some(child) =
                    marked_child(at.0, Side::Left).or(marked_child(at.0, Side::Right))
                {
                    at.0 = child;
                }
            }
            let (link, summary) = (at.0.as_ref(), join_children(at.0));
            let is_same = summary == link.load_summary(Scope::Subtree);
            link.store_summary(Scope::Subtree, summary);
            link.store_mark(false);
            let Some(parent) = at.0.parent() else { break };
            is_marked = parent.as_ref().load_mark();
            if is_same && !is_marked {
                break;
            }
            at.0 = parent;
        }
        mem::forget(at);
    }
}
