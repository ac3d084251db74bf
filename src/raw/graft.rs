//! Joining two trees with no splay, so that a shallow tree stays shallow. No key is compared.

use super::mend::{climb_to_lean, mend, spine};
use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::repair::mark_up;
use super::route::Route;
use super::trail::Trail;

/// Joins `guest` to the end of `host` on `side`, with `pivot` between them. The pivot goes as far
/// down the host's spine as leaves the guest level with its leaves. `levels` are the heights that
/// the two would have if balanced.
///
/// Returns a trail at the pivot.
///
/// # Safety
///
/// Both trees have **Shape**, the caller has **Access**, and they share no node. `pivot` is in
/// neither, and the caller hands over its **Claim**. They may be subtrees, if the caller hangs the
/// result back.
unsafe fn graft<L: LinkKind>(
    side: Side,
    [host, pivot]: [Node<L>; 2],
    guest: Tree<L>,
    [host_levels, guest_levels]: [usize; 2],
) -> Trail<L> {
    let mut trail = Trail::at_root(host);
    // SAFETY: the caller vouches for Shape and Access, and the trail stays on the host's spine.
    unsafe {
        trail.down_to_end(side);
        let spine = trail.depth() + 1;
        let depth = spine.max(host_levels).saturating_sub(guest_levels).min(Route::CAPACITY);
        let hang = |inner: Tree<L>| {
            pivot.set_child(!side, inner);
            pivot.set_child(side, guest);
            pivot
        };
        if depth >= spine {
            trail.node().set_child(side, Some(hang(None)));
            trail.down(side);
        } else {
            if depth < trail.depth() {
                trail.up(trail.depth() - depth);
            }
            trail.reshape(|inner| hang(Some(inner)));
        }
        mark_up(pivot, trail.depth());
    }
    trail
}

/// Shortens the spine on `side` below `top`, if that is deeper than `limit`.
/// This is for a spine that has grown at its top. O(depth).
///
/// The subtrees that hang from such a spine are small beside the rest. A rotation would put each
/// beside the last, and they would make a chain of their own. So one is grafted in at its own
/// level.
///
/// # Safety
///
/// As for [`mend`].
unsafe fn fold_spine<L: LinkKind>(root: &mut Tree<L>, top: &Trail<L>, side: Side, limit: usize) {
    let mut trail = top.clone();
    // SAFETY: the caller vouches for the Trail and for Access. The lean node has a child on the
    // path, and the graft is given that subtree, the node and its other subtree, each once.
    unsafe {
        trail.down_spine(side);
        let route = trail.route();
        if trail.depth() <= limit {
            return;
        }
        if let Some(below) = climb_to_lean(&mut trail) {
            let side = !route.turn(below - 1);
            trail.reshape(|pivot| {
                let guest = pivot.child(side);
                let levels = spine(guest, side, below).max(spine(guest, !side, below));
                let mut trail = graft(side, [pivot.known_child(!side), pivot], guest, [0, levels]);
                let mut joined = Some(trail.root());
                trail.down_spine(!side);
                mark_up(trail.node(), trail.depth());
                mend(&mut joined, &mut trail);
                joined.unwrap_unchecked()
            });
            mark_up(trail.node(), trail.depth());
            *root = Some(trail.root());
        }
    }
}

/// Joins `guest` to the end of `host` on `side`, with `pivot` between them, and keeps the spines
/// that this lengthens within `limit`. `levels` are the heights that the two would have if
/// balanced.
///
/// # Safety
///
/// As for [`graft`].
pub(crate) unsafe fn join_shallow<L: LinkKind>(
    side: Side,
    [host, pivot]: [Node<L>; 2],
    guest: Tree<L>,
    levels: [usize; 2],
    limit: usize,
) -> Tree<L> {
    // SAFETY: the caller vouches for Shape, Access and the Claim. Each Trail is made anew.
    unsafe {
        let joint = graft(side, [host, pivot], guest, levels);
        let mut root = Some(joint.root());
        for spine in [side, !side, side, !side] {
            let mut top = Trail::at_root(root?);
            if spine != side {
                while top.depth() < joint.depth() && top.down(side) {}
            }
            fold_spine(&mut root, &top, spine, limit);
        }
        root
    }
}
