//! Checking every lean.

use super::join::height;
use crate::link::{Height, LinkKind, Side, View};
use crate::walk::{Path, Turns};

/// Whether each node stores its true lean, and none is over `limit`. O(n), and it writes nothing.
///
/// Each node is checked against the heights that the leans below it give. If all pass, those are
/// the true heights, by induction from the leaves.
pub(crate) fn has_true_leans<L: LinkKind>(root: Option<View<'_, L>>, limit: Height) -> bool {
    // A tree that keeps Lean is never this deep, so reaching a path's capacity is a failure.
    let (mut path, deepest) = (Path::new(root), Turns::CAPACITY - 1);
    let mut holds = path.descend(|_, depth| (depth <= deepest).then_some(Side::Left)).is_some();
    while let Some(node) = path.node().filter(|_| holds) {
        holds = has_true_lean(node, limit) && path.step_within(Side::Right, deepest);
    }
    holds
}

/// Whether a node stores the lean that its subtrees' heights give, and that is within `limit`. The
/// heights come from the leans stored below it.
pub(crate) fn has_true_lean<L: LinkKind>(node: View<'_, L>, limit: Height) -> bool {
    let lean = height(node.child(Side::Right)) - height(node.child(Side::Left));
    let shortfalls = [Side::Left, Side::Right].map(|side| node.shortfall(side));
    lean.abs() <= limit && shortfalls == [lean.max(0), (-lean).max(0)]
}
