//! Removing and splitting with no splay, so that a shallow tree stays shallow.

use super::edit::join;
use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::route::Route;

/// Takes out `node`, whose Claim passes to the caller. No node moves down, unless a very long spine
/// has to be splayed.
///
/// # Safety
///
/// The tree has **Shape**, the caller has **Access**, and `node` is in it, below `parent`.
#[inline]
pub(crate) unsafe fn splice<L: LinkKind>(root: &mut Tree<L>, node: Node<L>, parent: Tree<L>) {
    debug_assert_eq!(parent.is_none(), *root == Some(node));
    // SAFETY: the caller vouches for Shape, Access and the parent.
    unsafe {
        let heir = match [node.child(Side::Left), node.child(Side::Right)] {
            [Some(_), Some(_)] => Some(give_way(node)),
            [left, right] => left.or(right),
        };
        match parent {
            Some(parent) => parent.set_child(parent.side_of(node), heir),
            None => *root = heir.inspect(|heir| heir.store_parent(None)),
        }
    }
}

/// Hands the children of `node` to its successor, and returns that for the caller to hang.
///
/// # Safety
///
/// The subtree has **Shape**, the caller has **Access**, and `node` has a right child.
#[inline]
pub(crate) unsafe fn give_way<L: LinkKind>(node: Node<L>) -> Node<L> {
    // SAFETY: the caller vouches for Shape, Access and the child. A join with it is not empty.
    unsafe {
        let (left, right) = (node.child(Side::Left), node.known_child(Side::Right));
        let (mut above, mut heir, mut steps) = (node, right, 0);
        while let Some(next) = heir.child(Side::Left) {
            (above, heir, steps) = (heir, next, steps + 1);
            if steps == Route::CAPACITY {
                core::hint::cold_path();
                return join(Side::Right, left, Some(right)).unwrap_unchecked();
            }
        }
        if heir != right {
            above.set_child(Side::Left, heir.child(Side::Right));
            heir.set_child(Side::Right, Some(right));
        }
        heir.set_child(Side::Left, left);
        heir
    }
}

/// Splits a tree at the gap on `side` of the node that `route` leads to. No node moves down.
///
/// # Safety
///
/// The tree has **Shape**, the caller has **Access**, and the route leads to a node.
pub(crate) unsafe fn unzip<L: LinkKind>(root: Node<L>, route: Route, side: Side) -> [Tree<L>; 2] {
    let mut parts = [None; 2];
    // The node of each part that is nearest to the gap so far.
    let mut innermost: [Tree<L>; 2] = [None; 2];
    let mut rest = Some(root);
    // SAFETY: the caller vouches for Shape, Access and the route. Each part gets its nodes in
    // order, and loses its pointers to the other's, which gives both Shape.
    unsafe {
        let mut append = |part: Side, tree: Tree<L>| match core::mem::replace(
            &mut innermost[part as usize],
            tree,
        ) {
            Some(above) => above.set_child(!part, tree),
            None => parts[part as usize] = tree.inspect(|top| top.store_parent(None)),
        };
        for turn in route.turns().chain([side]) {
            append(!turn, rest);
            rest = rest.unwrap_unchecked().child(turn);
        }
        append(!side, None);
        append(side, rest);
    }
    parts
}
