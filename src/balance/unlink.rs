//! Taking a node out of a tree's shape. Nothing here puts a lean or a summary right.

use crate::hint::select;
use crate::link::{Handle, LinkKind, Side, Subtree, hang};
use crate::walk::Path;

/// Puts `new` in the place of the path's node, and goes to it. It takes over that node's children,
/// lean, mark and subtree summary.
#[inline]
pub(crate) fn substitute<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    new: Handle<'a, L>,
) {
    let (Some(old), place) = (path.node(), path.place()) else { return };
    new.take_children_of(old);
    hang(root, place, Some(new));
    path.stand_at(new);
}

/// What [`unlink`] has changed.
pub(crate) struct Removal<'a, L> {
    /// The lowest node that has changed. The path is left there.
    pub(super) lowest: Handle<'a, L>,
    /// The side of that on which a subtree is one level shorter.
    pub(super) side: Side,
    /// The successor, if it has moved.
    pub(super) moved: Subtree<'a, L>,
}

/// Takes out the path's node. `end` may name a side on which that is known to have no child, which
/// spares a test.
///
/// A node with one child or none gives its place to that. If it was the root, this returns `None`.
/// A node with two gives its place to its successor `s`:
///
/// ```text
///       x             s
///      / \           / \
///     A   b    =>   A   b    <- the path
///        /             /
///       s             C
///        \
///         C
/// ```
#[inline(always)]
pub(crate) fn unlink<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    end: Option<Side>,
) -> Option<Removal<'a, L>> {
    let node = path.node()?;
    // The smallest programs, with two-word links on a small target, are shorter without the hint.
    let end = end.filter(|_| usize::BITS == 64 || L::HAS_PARENT);
    let child = |side| node.child(side).filter(|_| end != Some(side));
    let (left, right) = (child(Side::Left), child(Side::Right));
    let (Some(_), Some(mut successor)) = (left, right) else {
        let place = path.up();
        hang(root, place, select(left.is_some(), left, right));
        return place.map(|place| Removal {
            lowest: place.node(),
            side: place.side(),
            moved: None,
        });
    };
    let (mut place, mut steps) = (node.below(Side::Right), 0_usize);
    while let Some(next) = successor.child(Side::Left) {
        (place, successor, steps) = (successor.below(Side::Left), next, steps + 1);
    }
    hang(root, Some(place), successor.child(Side::Right));
    substitute(root, path, successor);
    let lowest = select(steps == 0, successor, place.node());
    if L::HAS_PARENT {
        path.restart(Some(lowest));
    } else {
        let mut side = Side::Right;
        for _ in 0..steps {
            path.down(side);
            side = Side::Left;
        }
    }
    Some(Removal { lowest, side: place.side(), moved: Some(successor) })
}
