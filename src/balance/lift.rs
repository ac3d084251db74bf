//! Lifting a hot node, as far as the limit on leans allows.

use super::retrace::{Slack, climb, shorten};
use crate::link::{LinkKind, Subtree};
use crate::walk::Path;

/// Lifts the node at `path` about half way up, by Sleator and Tarjan's semi-splay. No node at a
/// depth less than `highest` is rotated, except to keep the limit on leans. O(log n).
///
/// Each zig-zig or zig-zag is one [`shorten`]. A step is skipped if a lean would pass the limit, or
/// if the subtree's height would have changed by two, which [`climb`] cannot repair.
pub(crate) fn lift<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    highest: usize,
) {
    // `below` is the turn that the last iteration climbed, unless that iteration had to rebalance.
    let (mut below, mut growth) = (None, 0);
    while let Some(parent) = path.parent() {
        let side = path.side();
        if growth == 0 {
            path.up();
            parent.set_mark(true);
        } else {
            growth = climb(root, path, (growth, Slack::Loose), None).unwrap_or(0);
        }
        let is_unmoved = path.node() == Some(parent);
        // Each step covers two levels, so rotate at every second depth, ending at `highest`.
        let is_top = path.depth().checked_sub(highest).is_some_and(|depth| depth % 2 == 0);
        if let (true, Some(below), Some(lean)) = (is_top && is_unmoved, below, parent.lean(side)) {
            growth = shorten(root, path, (side, lean), below != side, growth).unwrap_or(growth);
        }
        below = is_unmoved.then_some(side);
    }
}
