//! Shortening a path with a few rotations, in place of a splay. No key is compared.
//!
//! Nodes have no balance bits, so the height of a subtree is estimated by walking its two
//! spines. A wrong estimate only makes a rotation that does not help.

use super::balance::balance;
use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::repair::mark_up;
use super::route::Route;
use super::steps::rotate;
use super::trail::Trail;

/// Makes the path that takes these two turns from `top` one node shorter. Returns the new top.
///
/// ```text
///        g                          g
///       / \        p               / \          x
///      p   D  =>  / \             p   D  =>   /   \
///     / \        x   g           / \         p     g
///    x   C          / \         A   x       / \   / \
///                  C   D           / \     A   B C   D
///                                 B   C
/// ```
///
/// Only `D` moves down.
///
/// # Safety
///
/// The subtree has **Shape** and that path, and the caller has **Access**.
#[inline]
pub(super) unsafe fn shorten<L: LinkKind>(top: Node<L>, [first, second]: [Side; 2]) -> Node<L> {
    // SAFETY: the caller vouches for Shape, Access and both children.
    unsafe {
        if first != second {
            top.set_child(first, Some(rotate(first, top.known_child(first))));
        }
        rotate(!first, top)
    }
}

/// Whether a spine of `tree` has `len` nodes. A spine keeps to one side wherever it has a child
/// there.
///
/// # Safety
///
/// The tree has **Shape**, and the caller has **Access** to read it.
#[inline]
pub(super) unsafe fn reaches<L: LinkKind>(tree: Tree<L>, len: usize) -> bool {
    // SAFETY: the caller vouches for Shape and Access.
    [Side::Left, Side::Right].into_iter().any(|side| unsafe { spine(tree, side, len) } == len)
}

/// The number of nodes on the spine of `tree` on `side`, or `most` if that is less.
///
/// # Safety
///
/// As for [`reaches`].
#[inline]
pub(super) unsafe fn spine<L: LinkKind>(mut tree: Tree<L>, side: Side, most: usize) -> usize {
    let mut len = 0;
    while let Some(node) = tree {
        len += 1;
        if len >= most {
            return most;
        }
        // SAFETY: by Shape, a child of a live node is live, and the caller has Access.
        tree = unsafe { node.child(side).or(node.child(!side)) };
    }
    len
}

/// Climbs to the first node whose other subtree seems two levels shorter than the path below it.
/// Returns the levels climbed, which are at least two, or `None` if there is no such node.
/// O(depth).
///
/// # Safety
///
/// **Trail** holds, and the caller has **Access** to read the tree.
#[inline]
pub(super) unsafe fn climb_to_lean<L: LinkKind>(trail: &mut Trail<L>) -> Option<usize> {
    let route = trail.route();
    let (mut below, mut stride) = (0, 2);
    while stride <= trail.depth() {
        below += stride;
        // SAFETY: the caller vouches for the Trail, which has those ancestors.
        unsafe {
            trail.up(stride);
            if !reaches(trail.node().child(!route.turn(below - 1)), below - 1) {
                return Some(below);
            }
        }
        // An estimate costs up to twice `below` steps, so growing strides keep the sum linear.
        stride = 1 + below / 16;
    }
    None
}

/// Shortens a path that has grown at its bottom, where the trail is. Returns the route to that
/// bottom afterwards. O(depth).
///
/// # Safety
///
/// **Trail** holds in the tree of `root`, and the caller has **Access**. It may be a subtree, which
/// the caller then hangs back.
#[inline]
pub(crate) unsafe fn mend<L: LinkKind>(root: &mut Tree<L>, trail: &mut Trail<L>) -> Route {
    debug_assert!(*root == Some(trail.root()));
    let (route, bottom) = (trail.route(), trail.node());
    // SAFETY: the caller vouches for the Trail and for Access.
    let Some(below) = (unsafe { climb_to_lean(trail) }) else { return route };
    let turns @ [first, second] = [route.turn(below - 1), route.turn(below - 2)];
    // SAFETY: Trail holds, and it has come up by those two turns.
    unsafe {
        mark_up(bottom, below);
        trail.reshape(|top| shorten(top, turns));
    }
    *root = Some(trail.root());
    let top = trail.route();
    match below.checked_sub(3) {
        _ if first == second => top.then_last_of(route, below - 1),
        None => top,
        Some(rest) => top.then(route.turn(rest)).then(!route.turn(rest)).then_last_of(route, rest),
    }
}

/// Balances the chain of nodes with one child at the end on `side`, and then mends the path to that
/// end if it is deeper than `limit`. If the path fills a route, it changes nothing and says
/// `false`. It is for a caller that has added up to `limit` nodes there, and takes O(depth) for
/// each.
///
/// # Safety
///
/// The tree has **Shape**, and the caller has **Access**.
#[inline]
pub(crate) unsafe fn mend_end<L: LinkKind>(side: Side, root: &mut Tree<L>, limit: usize) -> bool {
    let Some(mut trail) = root.map(Trail::at_root) else { return true };
    // SAFETY: the caller vouches for Shape and Access, and the trail has come down the chain.
    unsafe {
        let mut chain = 0;
        loop {
            chain = if trail.node().child(!side).is_none() { chain + 1 } else { 0 };
            if !trail.down(side) {
                break;
            }
        }
        if trail.route().is_full() {
            return false;
        }
        if chain > 2 {
            // The end takes the chain's place, so that the spine grows by only one.
            let end = trail.node();
            trail.up(1);
            trail.node().set_child(side, None);
            trail.up(chain - 2);
            trail.reshape(|top| {
                end.set_child(!side, balance(Some(top)));
                end
            });
            *root = Some(trail.root());
        }
        // One rotation is enough, unless other nodes have gone in among the chain's.
        let mut allowed = limit;
        for _ in 0..=limit {
            if trail.depth() <= allowed {
                break;
            }
            mend(root, &mut trail);
            trail.down_to_end(side);
            allowed = limit + limit / 3;
        }
    }
    true
}
