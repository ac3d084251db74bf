//! Perfect balance in linear time and constant space, after Day, Stout and Warren.

use crate::link::{Handle, LinkKind, Side, Subtree, hang};
use crate::walk::Path;

/// The height of a perfectly balanced tree of `len` nodes: ⌈log₂(len + 1)⌉.
#[inline]
pub(crate) fn levels(len: usize) -> usize {
    (usize::BITS - len.leading_zeros()) as usize
}

/// Gives a tree of any shape the least possible height and true leans, and marks every node. Gives
/// the new root, which the caller hangs back if this is a subtree.
pub(crate) fn rebuild<L: LinkKind>(mut root: Subtree<'_, L>) -> Subtree<'_, L> {
    root = root.map(Handle::make_root);
    let len = straighten(&mut root);
    // The first pass makes the incomplete bottom level, and each later one a full level.
    let full = (1 << (levels(len + 1) - 1)) - 1;
    compress(&mut root, len - full);
    let mut spine = full;
    while spine > 1 {
        spine /= 2;
        compress(&mut root, spine);
    }

    // The bottom level fills from the left, so only ancestors of its last leaf can lean.
    let (mut tree, mut leaves, mut room) = (root, len - full, full + 1);
    while let Some(node) = tree.filter(|_| 0 < leaves && leaves < room) {
        room /= 2;
        if leaves <= room {
            node.set_lean(Side::Left, 1);
            tree = node.child(Side::Left);
        } else {
            (tree, leaves) = (node.child(Side::Right), leaves - room);
        }
    }
    root
}

/// Rotates a tree into a chain of right children, each with a stored lean of 0. Returns its length.
#[inline]
fn straighten<L: LinkKind>(root: &mut Subtree<'_, L>) -> usize {
    let (mut above, mut next, mut len) = (None, *root, 0);
    while let Some(node) = next {
        if let Some(left) = node.child(Side::Left) {
            next = Some(node.rotate_up(Side::Left, left));
            hang(root, above, next);
        } else {
            node.set_lean(Side::Left, 0);
            node.set_mark(true);
            (above, next, len) = (Some(node.below(Side::Right)), node.child(Side::Right), len + 1);
        }
    }
    len
}

/// Rotates every other node of the right spine down to the left, `count` times.
#[inline]
fn compress<L: LinkKind>(root: &mut Subtree<'_, L>, count: usize) {
    let (mut above, mut next) = (None, *root);
    for _ in 0..count {
        let lifted =
            next.and_then(|node| Some(node.rotate_up(Side::Right, node.child(Side::Right)?)));
        let Some(top) = lifted else { return };
        hang(root, above, lifted);
        (above, next) = (Some(top.below(Side::Right)), top.child(Side::Right));
    }
}

/// Rebuilds each subtree below the top `levels` levels, of which there is at least one. Then calls
/// `finish` on each node of those levels, in postorder, and hangs the result in that node's place.
pub(crate) fn rebuild_below<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    levels: usize,
    finish: impl Fn(Handle<'a, L>) -> Handle<'a, L>,
) {
    // `side` is the subtree of the path's node that comes next.
    let (mut path, mut side) = (Path::new(*root), Side::Left);
    while let Some(mut node) = path.node() {
        node.set_mark(true);
        if path.depth() + 1 < levels && path.down(side) {
            side = Side::Left;
            continue;
        }
        node.set_child(side, rebuild(node.child(side)));
        while side == Side::Right {
            let above = path.up();
            hang(root, above, Some(finish(node)));
            let Some(place) = above else { return };
            (node, side) = (place.node(), place.side());
        }
        side = Side::Right;
    }
}
