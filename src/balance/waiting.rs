//! Letting a queue's newest nodes wait at its end, so that rising keys go in with no search.
//!
//! The waiting nodes are the last in the order. They are exempt, and form a chain of right
//! children in the tree's last gap. The leans above take that gap for empty, and rotations carry
//! the chain along as they would the gap.
//!
//! ```text
//!        b
//!       / \
//!      a   c      <- stored as a leaf
//!           \
//!            w
//!             \
//!              w
//! ```

use super::join::{join, measure};
use super::{Slack, rebuild, substitute};
use crate::link::{Handle, LinkKind, Side, Subtree, hang};
use crate::walk::Path;

/// When this many are waiting, they are joined to the tree.
const BATCH: usize = 16;

#[inline(always)]
fn is_waiting<L: LinkKind>(node: Handle<'_, L>) -> bool {
    node.lean(Side::Left).is_none()
}

/// Adds `node` in the gap at `path`, which is not the tree's last. If the path is nowhere, adds it
/// after `last`. `count` is the number of waiting nodes.
#[cfg_attr(target_pointer_width = "64", inline)]
pub(crate) fn insert<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    last: Subtree<'a, L>,
    node: Handle<'a, L>,
    count: &mut usize,
) {
    let next = path.parent();
    if next.is_some_and(|parent| *count == 0 || !is_waiting(parent)) {
        return super::insert(root, path, node);
    }
    node.make_leaf();
    node.set_lean(Side::Left, None);
    if path.up().is_some() {
        node.set_child(Side::Right, next);
        path.replace(root, Some(node));
    } else {
        hang(root, last, Side::Right, Some(node));
    }
    *count += 1;
    if *count == BATCH {
        *count = 0;
        join_all(root);
    }
}

/// Joins the waiting nodes to the tree, with the first as the pivot. O(log n).
#[inline(never)]
pub(crate) fn join_all<L: LinkKind>(root: &mut Subtree<'_, L>) {
    let (mut above, mut first) = (None, *root);
    while let Some(node) = first.filter(|&node| !is_waiting(node)) {
        node.set_mark(true);
        (above, first) = (first, node.child(Side::Right));
    }
    let Some(pivot) = first else { return };
    hang(root, above, Side::Right, None);
    let rest = rebuild(pivot.child(Side::Right));
    *root = join(Side::Right, measure(*root), pivot, measure(rest)).0;
}

/// Takes out the node at `path`, and gives the lowest node that it marks.
///
/// Pops keep shortening one side, and pushes keep refilling it, so leans are left until the limit.
#[cfg_attr(target_pointer_width = "64", inline)]
pub(crate) fn remove<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    count: &mut usize,
) -> Subtree<'a, L> {
    // Whether a node has a right child is hard to predict, so that is asked only if some wait.
    if let Some(node) = path.node().filter(|_| *count > 0) {
        if let Some(next) = node.child(Side::Right).filter(|&next| is_waiting(next)) {
            // The next waiting node takes over the place, and the lean if there is one.
            node.set_child(Side::Right, next.child(Side::Right));
            substitute(root, path, next);
            *count -= 1;
            return Some(next);
        }
        if is_waiting(node) {
            *count -= 1;
            path.replace(root, None);
            return path.parent();
        }
    }
    super::remove(root, path, Slack::Loose)
}
