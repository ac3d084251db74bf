//! Keeping the nodes that a sweep leaves behind it balanced.

use super::node::{LinkKind, Node, NodePtr, Side};
use super::steps::rotate;

/// Counts the nodes that a sweep has pushed down on one side of it, and folds them as a binary
/// counter carries. Left alone they would form a chain.
///
/// ```text
///           5              5
///          /              /
///         4              1
///        /       =>       \        Each one in the count is a node on the spine,
///       3                  3       with a perfect tree below it.
///      /                  / \
///     1                  2   4
///      \
///       2
/// ```
///
/// A wrong count only leaves a worse shape.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fold(usize);

impl Fold {
    /// Notes that `top` has a new neighbour, as its child on `side`. Amortised O(1).
    ///
    /// # Safety
    ///
    /// The subtree below `top` has **Shape**, and the caller has **Access**.
    #[inline]
    pub(crate) unsafe fn push<L: LinkKind>(&mut self, side: Side, top: Node<L>) {
        self.0 += 1;
        // SAFETY: the caller vouches for Shape and Access.
        unsafe { self.carry(side, top, side) };
    }

    /// Undoes the last push, if there was one, so that the neighbour is the child again.
    ///
    /// # Safety
    ///
    /// As for [`push`](Self::push).
    #[inline]
    pub(crate) unsafe fn pop<L: LinkKind>(&mut self, side: Side, top: Node<L>) {
        if self.0 > 0 {
            // SAFETY: the caller vouches for Shape and Access.
            unsafe { self.carry(side, top, !side) };
            self.0 -= 1;
        }
    }

    /// Lifts the grandchild of `top` through `side` and `lifted`, once for each carry into the
    /// count.
    ///
    /// # Safety
    ///
    /// As for [`push`](Self::push).
    #[inline]
    unsafe fn carry<L: LinkKind>(self, side: Side, top: Node<L>, lifted: Side) {
        for _ in 0..self.0.trailing_zeros() {
            // SAFETY: the caller vouches for Shape and Access, and the lifted node has just been
            // seen.
            unsafe {
                if let Some(child) = top.child(side).filter(|child| child.child(lifted).is_some()) {
                    top.set_child(side, Some(rotate(!lifted, child)));
                }
            }
        }
    }
}
