//! Keeping summaries right as the shape changes.
//!
//! An insertion or a removal in a balanced tree repairs them as it goes, by [`repair_upwards`] and
//! [`repair_rotation`]. An update, a replacement and AddFixed use the first too. Everything else,
//! such as a splay, only *marks* the nodes that it changes, and so runs no caller code. Then
//! [`repair`] recomputes those from the bottom up.
//!
//! Invariant (Marked): the parent of a marked node is marked. A node that is not has the right
//! summary.
//!
//! Every routine here does nothing on a link that keeps no summary.

use core::mem;

use crate::link::summary::Summary;
use crate::link::{Handle, LinkKind, Scope, Side, Subtree, View};

/// Marks `node` and all its ancestors, so that a repair from the root will find it.
#[inline]
pub(crate) fn mark_to_root<L: LinkKind>(node: Subtree<'_, L>) {
    if L::HAS_SUMMARY {
        core::iter::successors(node, |node| node.parent()).for_each(|node| node.set_mark(true));
    }
}

/// The child of `node` on `side`, if that is marked.
#[inline]
pub(super) fn marked_child<L: LinkKind, A>(
    node: Handle<'_, L, A>,
    side: Side,
) -> Option<Handle<'_, L, A>> {
    node.child(side).filter(|child| child.is_marked())
}

/// What the subtree's summary should be, going by those stored for the element and the children.
#[inline]
fn join_children<L: LinkKind>(node: View<'_, L>) -> L::Summary {
    let mut summary = node.summary(Scope::Element);
    if let Some(left) = node.child(Side::Left) {
        summary = Summary::join(left.summary(Scope::Subtree), summary);
    }
    if let Some(right) = node.child(Side::Right) {
        summary = Summary::join(summary, right.summary(Scope::Subtree));
    }
    summary
}

/// Whether Marked holds at `node`, and the summary of its element is `expected`.
pub(crate) fn is_summarised<L: LinkKind>(node: View<'_, L>, expected: L::Summary) -> bool {
    node.summary(Scope::Element) == expected
        && match node.is_marked() {
            true => node.parent().is_none_or(Handle::is_marked),
            false => node.summary(Scope::Subtree) == join_children(node),
        }
}

/// Repairs every marked node of a tree. O(1) for each. If `join` panics, the rest stay marked.
#[inline]
pub(crate) fn repair<L: LinkKind>(root: Subtree<'_, L>) {
    if let Some(root) = root.filter(|root| root.is_marked()) {
        repair_marked(root);
    }
}

#[inline(never)]
fn repair_marked<L: LinkKind>(mut node: Handle<'_, L>) {
    // INVARIANT: a node loses its mark only once its children have, and its summary is their join,
    // which keeps Marked and Counted.
    loop {
        let below = marked_child(node, Side::Left).or_else(|| marked_child(node, Side::Right));
        if below.is_none() {
            node.set_summary(Scope::Subtree, join_children(node.view()));
            node.set_mark(false);
        }
        let Some(next) = below.or(node.parent()) else { return };
        node = next;
    }
}

/// A node whose summary is stale. If `join` panics, dropping this marks from there up to the root.
struct Stale<'a, L: LinkKind>(Subtree<'a, L>);

impl<L: LinkKind> Drop for Stale<'_, L> {
    fn drop(&mut self) {
        mark_to_root(self.0);
    }
}

/// Recomputes the summary of `start`, and then its ancestors' until one is unchanged. It stops at a
/// marked node, which [`repair`] will reach.
#[inline(always)]
pub(crate) fn repair_upwards<L: LinkKind>(start: Subtree<'_, L>) {
    let mut at = Stale(start);
    while let Some(node) = at.0.filter(|node| L::HAS_SUMMARY && !node.is_marked()) {
        let summary = join_children(node.view());
        let is_same = summary == node.summary(Scope::Subtree);
        node.set_summary(Scope::Subtree, summary);
        if is_same {
            break;
        }
        at.0 = node.parent();
    }
    mem::forget(at);
}

/// Repairs after a rotation has put `top` above `old_top`, and above `between` if it was double. If
/// the subtree was marked, it marks them instead.
#[inline(always)]
pub(crate) fn repair_rotation<'a, L: LinkKind>(
    old_top: Handle<'a, L>,
    top: Handle<'a, L>,
    between: Subtree<'a, L>,
) {
    if old_top.is_marked() {
        between.unwrap_or(top).set_mark(true);
        top.set_mark(true);
    } else if L::HAS_SUMMARY {
        let stale = (Stale(Some(old_top)), Stale(between));
        top.set_summary(Scope::Subtree, old_top.summary(Scope::Subtree));
        old_top.set_summary(Scope::Subtree, join_children(old_top.view()));
        if let Some(node) = between {
            node.set_summary(Scope::Subtree, join_children(node.view()));
        }
        mem::forget(stale);
        // The top has the same elements below it, so this stops at once unless `join` rounds, as a
        // sum of floats does.
        repair_upwards(Some(top));
    }
}
