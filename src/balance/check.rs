//! Checking every lean.

use super::join::height;
use crate::link::{Height, LinkKind, Side, View};
use crate::walk::{Path, Turns};

/// Whether each node stores its true lean, and none is over `limit`. The root may be exempt, and
/// the last `waiting` nodes must be. O(n), and it writes nothing.
///
/// Each node is checked against the heights that the leans below it give. If all pass, those are
/// the true heights, by induction from the leaves.
pub(crate) fn has_true_leans<L: LinkKind>(
    root: Option<View<'_, L>>,
    limit: Height,
    mut waiting: usize,
) -> bool {
    let mut path = Path::new(root);
    path.descend(|node, depth| {
        node.child(Side::Right).filter(|_| depth < Turns::CAPACITY).map(|_| Side::Right)
    });
    while let Some(node) = path.node() {
        let is_right = match (node.lean(Side::Right), waiting) {
            (Some(_), 0) => has_true_lean(node, limit),
            (None, 0) => Some(node) == root,
            (lean, _) => lean.is_none() && node.child(Side::Left).is_none(),
        };
        // A tree that keeps Lean is never this deep, so reaching a path's capacity is a failure.
        if !is_right
            || path.depth() >= Turns::CAPACITY
            || !path.step_within(Side::Left, Turns::CAPACITY)
        {
            return false;
        }
        waiting = waiting.saturating_sub(1);
    }
    waiting == 0
}

/// Whether a node has a lean within `limit`, and the leans below it give the same.
pub(crate) fn has_true_lean<L: LinkKind>(node: View<'_, L>, limit: Height) -> bool {
    let lean = height(node.child(Side::Right)) - height(node.child(Side::Left));
    lean.abs() <= limit && node.lean(Side::Right) == Some(lean)
}
