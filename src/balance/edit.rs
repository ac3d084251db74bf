//! Adding and removing one node. Each is O(log n).
//!
//! An edit has three steps: it changes the shape, puts the summaries right on the way up, and then
//! retraces. The last two may call `Summary::join`, which may panic.

use core::mem;

use super::join::rejoin;
use super::retrace::{Change, retrace};
use super::unlink::{Removal, unlink};
use crate::link::{Handle, Height, LinkKind, Side, Subtree, hang};
use crate::summary::repair::{mark_to_root, repair_upwards};
use crate::walk::{Path, Turns};

/// Restores Lean if `Summary::join` panics in an edit. Only the ancestors of the lowest change can
/// be wrong.
struct Unfinished<'r, 'a, L: LinkKind> {
    root: &'r mut Subtree<'a, L>,
    lowest: Subtree<'a, L>,
}

impl<L: LinkKind> Drop for Unfinished<'_, '_, L> {
    fn drop(&mut self) {
        // Only a link with a summary can get here, and those have parents.
        let mut next = self.lowest.filter(|_| L::HAS_SUMMARY);
        mark_to_root(next);
        while let Some(node) = next {
            let place = node.place();
            next = node.parent();
            hang(self.root, place, Some(rejoin(node, 1)));
        }
    }
}

/// The last two steps of an edit, after a change on `side` of `node`, which is the path's. `moved`
/// is the successor, if that has taken a removed node's place. It is `node` or an ancestor.
#[inline(always)]
fn finish<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    (node, side): (Handle<'a, L>, Side),
    change: Change,
    moved: Subtree<'a, L>,
    limit: Height,
    way_back: Option<&mut Turns>,
) {
    let edit = Unfinished { root, lowest: Some(node) };
    repair_upwards(edit.lowest);
    repair_upwards(moved);
    retrace(edit.root, path, (node, side), change, limit, way_back);
    mem::forget(edit);
}

/// Adds `leaf` in the gap on `side` of the path's node. The path is left at or above it.
///
/// `way_back` is as for [`retrace`].
#[inline(always)]
pub(crate) fn insert<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    side: Side,
    leaf: Handle<'a, L>,
    way_back: Option<&mut Turns>,
) {
    debug_assert!(path.node().map_or(*root, |parent| parent.child(side)).is_none());
    let Some(parent) = path.node() else {
        hang(root, None, Some(leaf));
        return path.stand_at(leaf);
    };
    parent.point_to(side, Some(leaf));
    parent.adopt(side, Some(leaf));
    finish(root, path, (parent, side), Change::Grew, None, 1, way_back);
}

/// As [`insert`], and leaves the path at `leaf`, even though rotations may have moved that.
#[inline(always)]
pub(crate) fn insert_and_follow<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    side: Side,
    leaf: Handle<'a, L>,
) {
    let mut way_back = Turns::new();
    way_back.push(side);
    insert(root, path, side, leaf, Some(&mut way_back));
    path.follow(way_back);
}

/// Takes out the path's node, and lets no lean grow past `limit`. `end` is as for [`unlink`]. The
/// path must not be used again.
#[cfg_attr(target_pointer_width = "64", inline(always))]
pub(crate) fn remove<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    end: Option<Side>,
    limit: Height,
) {
    if let Some(Removal { lowest, side, moved }) = unlink(root, path, end) {
        finish(root, path, (lowest, side), Change::Shrank, moved, limit, None);
    }
}

/// As [`remove`], and leaves the path at the node's successor, or else nowhere.
#[inline(always)]
pub(crate) fn remove_and_step<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    limit: Height,
) {
    if L::HAS_PARENT {
        let successor = Path::new(path.neighbour(Side::Right));
        return remove(root, &mut mem::replace(path, successor), None, limit);
    }
    let has_right = path.node().is_some_and(|node| node.child(Side::Right).is_some());
    let Some(Removal { lowest, side, moved }) = unlink(root, path, None) else {
        path.restart(root.filter(|_| has_right));
        return path.down_to_end(Side::Left);
    };
    // Rotations lift the other side, so the shorter subtree stays on `side` of the same node.
    let mut way_back = Turns::new();
    finish(root, path, (lowest, side), Change::Shrank, moved, limit, Some(&mut way_back));
    path.follow(way_back);
    match (moved, has_right) {
        (Some(_), _) => path.step_past(side, Side::Left),
        (None, false) => path.step_past(side, Side::Right),
        (None, true) => {
            path.down(side);
            path.down_to_end(Side::Left);
        }
    }
}
