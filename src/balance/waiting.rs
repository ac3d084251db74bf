//! Batching pushes at the end of a queue, so that ascending keys need no search and no rotation.
//!
//! The *waiting* nodes are the last in the order. They are exempt, and form a chain of right
//! children below the last balanced node. The leans above count the chain as an empty subtree, and
//! rotations move it as one.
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

/// Adds `node` in the gap at `path`, or after `last` if the path is nowhere, which is how callers
/// must name the final gap. It waits if it goes last or before a waiting node. Updates `count`.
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

/// Takes out the node at `path`, and returns the node where summary repair starts.
///
/// It rotates only at the limit, since pops keep shortening the side that pushes refill.
#[cfg_attr(target_pointer_width = "64", inline)]
pub(crate) fn remove<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    path: &mut Path<'a, L>,
    count: &mut usize,
) -> Subtree<'a, L> {
    // Testing `count` first avoids a branch on the right child, which is hard to predict.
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
