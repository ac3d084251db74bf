//! Perfect balance in linear time and constant space, after Day, Stout and Warren.

use super::levels;
use crate::link::{Handle, LinkKind, Side, Subtree, hang};
use crate::walk::Path;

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
            node.set_lean(Side::Left, Some(1));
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
            next = Some(node.rotate(Side::Left, left));
            hang(root, above, Side::Right, next);
        } else {
            node.set_lean(Side::Left, Some(0));
            node.set_mark(true);
            (above, next, len) = (next, node.child(Side::Right), len + 1);
        }
    }
    len
}

/// Rotates every other node of the right spine down to the left, `count` times.
#[inline]
fn compress<L: LinkKind>(root: &mut Subtree<'_, L>, count: usize) {
    let (mut above, mut next) = (None, *root);
    for _ in 0..count {
        let lifted = next.and_then(|node| Some(node.rotate(Side::Right, node.child(Side::Right)?)));
        hang(root, above, Side::Right, lifted);
        (above, next) = (lifted, lifted.and_then(|node| node.child(Side::Right)));
    }
}

/// Rebuilds each subtree below the top `levels` levels. Then calls `finish` on each node of those
/// levels, in postorder, and hangs the result in that node's place.
pub(crate) fn rebuild_below<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    levels: usize,
    finish: impl Fn(Handle<'a, L>) -> Subtree<'a, L>,
) {
    let mut path = Path::new(*root);
    loop {
        path.descend(|_, depth| (depth < levels).then_some(Side::Left));
        path.replace(root, rebuild(path.node()));
        loop {
            let Some((node, from)) = path.up() else { return };
            if from == Side::Left {
                break;
            }
            path.replace(root, finish(node));
        }
        path.down(Side::Right);
    }
}
