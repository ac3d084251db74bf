//! Finding the sizes of two trees at the cost of walking the smaller.

use core::ptr::NonNull;

use super::node::{LinkKind, NodePtr, Side, Tree};

/// Lindstrom's walk, which needs neither a stack nor parents. At each visit, a node's two children
/// and the place that the walk came from shift round by one, so the third visit restores the node.
/// An empty child sends the walk straight back. A tree of n nodes takes 4n + 1 steps.
///
/// Every step is O(1) and can be undone by its mirror image, so a walk can be abandoned at the cost
/// of the steps taken. A threaded walk has neither property.
///
/// Invariant (Thread): but for the nodes that are part of the way round, the tree has Shape.
struct Walk<L> {
    from: Tree<L>,
    at: Tree<L>,
}

impl<L: LinkKind> Walk<L> {
    /// # Safety
    ///
    /// The walk has not left the tree, to which the caller has **Access**.
    #[inline]
    unsafe fn step(&mut self, side: Side) {
        let mut next = self.from;
        if let Some(node) = self.at {
            // SAFETY: by Thread, the walk's links lead only to live nodes, and the caller has
            // Access.
            unsafe {
                next = node.child(side);
                node.store_child(side, node.child(!side));
                node.store_child(!side, self.from);
            }
        }
        (self.from, self.at) = (self.at, next);
    }
}

/// The number of nodes in the first of two trees that have `total` between them.
///
/// # Safety
///
/// Both trees have **Shape**, the caller has **Access**, and they share no node.
pub(crate) unsafe fn count_first<L: LinkKind>(trees: [Tree<L>; 2], total: usize) -> usize {
    debug_assert_eq!(trees == [None, None], total == 0);
    // A walk starts from this address and is over when it gets back there.
    let outside = L::default();
    let outside = NonNull::from(&outside);
    let mut walks = trees.map(|at| Walk { from: Some(outside), at });
    // A link is at least four bytes, so this cannot overflow.
    let mut steps = 0;
    while walks.iter().all(|walk| walk.at != Some(outside)) {
        for walk in &mut walks {
            // SAFETY: neither walk has left its tree, and the caller has Access.
            unsafe { walk.step(Side::Left) };
        }
        steps += 1;
    }
    let first_is_smaller = walks[0].at == Some(outside);
    let larger = &walks[usize::from(first_is_smaller)];
    let mut back = Walk { from: larger.at, at: larger.from };
    for _ in 0..steps {
        // SAFETY: this retraces the steps taken inside the tree, which restores Shape.
        unsafe { back.step(Side::Right) };
    }
    if first_is_smaller { steps / 4 } else { total - steps / 4 }
}
