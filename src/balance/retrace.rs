//! Retracing, as in an AVL tree: updating leans on the way up from a change, and rotating.

use super::rotate::{redirect, rotate};
use crate::link::{Handle, Height, LinkKind, Side, Subtree};
use crate::summary::repair::repair_rotation;
use crate::walk::{Path, Turns};

/// What has happened to the height of a subtree: one level more, or one less.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    Grew,
    Shrank,
}

/// Updates the lean of `node`, which is the path's, after its subtree on `side` has changed. Says
/// whether its own subtree has then changed in the same way. It rotates rather than let the lean
/// grow past `limit`.
///
/// `way_back` has the turns from the path down to some node, and still leads there afterwards.
#[inline(always)]
pub(super) fn adjust<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    (node, side): (Handle<'a, L>, Side),
    change: Change,
    limit: Height,
    way_back: Option<&mut Turns>,
) -> bool {
    let grew = change == Change::Grew;
    // The node now leans one level further towards this side.
    let heavy = if grew { side } else { !side };
    // Case 1: that side was the shorter, so the node is now nearer to level.
    if let Some(branch) = node.branch(heavy).raised() {
        node.set_branch(heavy, branch);
        return !grew;
    }
    // Case 2: it may lean further.
    if node.increase_shortfall(!heavy, limit) {
        return grew;
    }
    // Case 3: it is rotated.
    let (place, child) = (path.place(), node.child(heavy));
    let Some((top, is_shorter)) = rotate(root, place, node, heavy) else { return false };
    path.stand_at(top);
    let is_double = child != Some(top);
    if let Some(turns) = way_back {
        redirect(turns, heavy, is_double);
    }
    repair_rotation(node, top, child.filter(|_| is_double));
    is_shorter != grew
}

/// [Adjusts](adjust) the path's node, and then its ancestors for as long as heights change. Says
/// whether the height of the whole tree has changed. O(log n).
#[inline(always)]
pub(super) fn retrace<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    mut at: (Handle<'a, L>, Side),
    change: Change,
    limit: Height,
    mut way_back: Option<&mut Turns>,
) -> bool {
    while adjust(root, path, at, change, limit, way_back.as_deref_mut()) {
        let Some(place) = path.up() else { return true };
        at = (place.node(), place.side());
        if let Some(turns) = &mut way_back {
            turns.push(place.side());
        }
    }
    false
}
