//! Removing and splitting with no splay, so that a shallow tree stays shallow.

use super::bottom_up::splay_up;
use super::node::{HasParent, LinkKind, Node, NodePtr, Side, Tree};
use super::repair::mark_up;
use super::route::Route;
use super::search::end;
use super::splay::splay_end;

/// Takes out `node`, whose Claim passes to the caller. No node moves down, unless a very long spine
/// has to be splayed.
///
/// # Safety
///
/// The tree has **Shape**, the caller has **Access**, and `node` is in it, below `parent`.
#[inline]
pub(crate) unsafe fn splice<L: LinkKind>(root: &mut Tree<L>, node: Node<L>, parent: Tree<L>) {
    // SAFETY: the caller vouches for Shape, Access and the parent.
    unsafe { splice_by(root, node, parent, |node| give_way(node)) }
}

/// As [`splice`], but splays from below, for a caller that should link only one kind of splay.
///
/// # Safety
///
/// The tree has **Shape**, the caller has **Access**, and `node` is in it.
#[inline]
pub(crate) unsafe fn splice_upwards<L: HasParent>(root: &mut Tree<L>, node: Node<L>) {
    // SAFETY: the caller vouches for Shape and Access. A subtree has Shape once it has no parent.
    unsafe {
        let raise_first = |top: Node<L>| {
            let first = end(Side::Left, top).0;
            top.store_parent(None);
            splay_up(&mut Some(top), first);
            first
        };
        splice_by(root, node, node.parent(), |node| give_way_by(node, raise_first));
    }
}

/// # Safety
///
/// As for [`splice`]. `give_way` does as [`give_way`] does.
#[inline]
unsafe fn splice_by<L: LinkKind>(
    root: &mut Tree<L>,
    node: Node<L>,
    parent: Tree<L>,
    give_way: impl FnOnce(Node<L>) -> Node<L>,
) {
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
    // SAFETY: the caller vouches for Shape, Access and the child. A splay keeps that subtree's
    // nodes.
    unsafe { give_way_by(node, |top| splay_end(Side::Left, &mut Some(top)).unwrap_unchecked()) }
}

/// # Safety
///
/// As for [`give_way`]. `raise_first` splays the first node of a subtree, and returns it.
#[inline]
unsafe fn give_way_by<L: LinkKind>(
    node: Node<L>,
    raise_first: impl FnOnce(Node<L>) -> Node<L>,
) -> Node<L> {
    // SAFETY: the caller vouches for Shape, Access and the child.
    unsafe {
        let (left, mut right) = (node.child(Side::Left), node.known_child(Side::Right));
        let (mut above, mut heir, mut steps) = (node, right, 0);
        while let Some(next) = heir.child(Side::Left) {
            mark_up(heir, 0);
            (above, heir, steps) = (heir, next, steps + 1);
            if steps == Route::CAPACITY {
                crate::hint::cold_path();
                right = raise_first(right);
                heir = right;
                break;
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

/// Hands the children of `old` to `new`, and returns that for the caller to hang.
///
/// # Safety
///
/// The subtree has **Shape**, and the caller has **Access** and hands over the **Claim** on `new`.
#[inline]
pub(crate) unsafe fn take_over<L: LinkKind>(old: Node<L>, new: Node<L>) -> Node<L> {
    for side in [Side::Left, Side::Right] {
        // SAFETY: the caller vouches for Shape, Access and the Claim.
        unsafe { new.set_child(side, old.child(side)) };
    }
    new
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
