//! Keeping summaries right as the shape changes.
//!
//! `set_child` marks the node that it changes, and runs no caller code. A routine leaves its marks
//! in one connected cluster, which includes the root unless it added or removed a node far down.
//! [`repair`] recomputes that cluster's summaries, and then its ancestors' until one is unchanged.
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

/// Repairs the cluster of marks that includes `start`, and the ancestors whose summaries that
/// changes. O(1) for each of those. If `join` panics, the rest stays marked up to the root.
#[inline(always)]
pub(crate) fn repair<L: LinkKind>(start: Subtree<'_, L>) {
    if let Some(start) = start.filter(|start| start.is_marked()) {
        repair_cluster(start);
    }
}

/// The node being repaired. If `join` panics, dropping this marks from there up to the root.
struct Unfinished<'a, L: LinkKind>(Handle<'a, L>);

impl<L: LinkKind> Drop for Unfinished<'_, L> {
    fn drop(&mut self) {
        mark_to_root(Some(self.0));
    }
}

#[inline(never)]
fn repair_cluster<L: LinkKind>(start: Handle<'_, L>) {
    let mut at = Unfinished(start);
    // INVARIANT: a node loses its mark only once its children have, and its summary is their join,
    // which keeps Marked and Counted.
    let top = loop {
        if let Some(child) =
            marked_child(at.0, Side::Left).or_else(|| marked_child(at.0, Side::Right))
        {
            at.0 = child;
            continue;
        }
        let Some(parent) = at.0.parent().filter(|parent| parent.is_marked()) else { break at.0 };
        at.0.set_summary(Scope::Subtree, join_children(at.0.view()));
        at.0.set_mark(false);
        at.0 = parent;
    };
    mem::forget(at);
    top.set_mark(false);
    repair_upwards(top);
}

/// Recomputes the summary of an unmarked node, and then its ancestors' until one is unchanged. It
/// stops at a marked node, which the repair from the root will reach.
#[inline(always)]
pub(crate) fn repair_upwards<L: LinkKind>(start: Handle<'_, L>) {
    let mut at = Unfinished(start);
    while !at.0.is_marked() {
        let summary = join_children(at.0.view());
        let is_same = summary == at.0.summary(Scope::Subtree);
        at.0.set_summary(Scope::Subtree, summary);
        let Some(parent) = at.0.parent().filter(|_| !is_same) else { break };
        at.0 = parent;
    }
    mem::forget(at);
}
