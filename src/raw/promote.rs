//! Lifting a hot node without building a chain. No key is compared.

use super::mend::{reaches, shorten};
use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::repair::mark_up;
use super::trail::Trail;

/// Lifts the trail's node about half way to the root, by Sleator and Tarjan's semi-splay, and
/// returns the new root. The levels above `highest` stay as they are. `levels` is the height that
/// the tree would have if balanced. O(depth + levels).
///
/// Only the subtree that hangs from the top of the path ends up deeper, and that is how lookups in
/// order would build a chain. So the top is the highest of the first few nodes where that is safe.
/// If it is safe at none, nothing changes and the result is `None`.
///
/// # Safety
///
/// **Trail** holds, and the caller has **Access**.
pub(crate) unsafe fn promote<L: LinkKind>(
    mut trail: Trail<L>,
    highest: usize,
    levels: usize,
) -> Tree<L> {
    const TOPS: usize = 8;
    let (route, depth) = (trail.route(), trail.depth());
    let turns_below = |level: usize| [route.turn(depth - level - 1), route.turn(depth - level - 2)];
    let mut next = trail.root();
    // SAFETY: the caller vouches for the Trail, whose route has two more turns at each of these
    // levels.
    unsafe {
        let top = (0..TOPS.min(depth.saturating_sub(1))).find(|&level| {
            let (top, turns) = (next, turns_below(level));
            next = top.known_child(turns[0]);
            level >= highest && can_shorten(top, turns, levels)
        })?;
        mark_up(trail.node(), depth);
        if (depth - top) % 2 == 1 {
            trail.up(1);
        }
        while trail.depth() > top {
            trail.up(2);
            let turns = turns_below(trail.depth());
            trail.reshape(|top| shorten(top, turns));
        }
    }
    Some(trail.root())
}

/// Whether [`shorten`] can push `D` down with little risk of a chain.
///
/// A straight chain shows in the spines of `D`. A crooked one does not, so the two subtrees that
/// `D` gets beside its path must each seem to hold a 32nd of the tree, which has room for few such.
///
/// # Safety
///
/// As for `shorten`.
unsafe fn can_shorten<L: LinkKind>(
    top: Node<L>,
    [first, second]: [Side; 2],
    levels: usize,
) -> bool {
    // SAFETY: the caller vouches for Shape, Access and both children.
    unsafe {
        let child = top.known_child(first);
        let lifted = if first == second { child } else { child.known_child(second) };
        let is_large = |side| reaches(lifted.child(side), levels.saturating_sub(5));
        is_large(Side::Left) && is_large(Side::Right) && !reaches(top.child(!first), 2 * levels)
    }
}
