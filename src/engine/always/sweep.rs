//! Balancing the nodes that a splaying cursor or iterator has passed.

use crate::link::{Handle, LinkKind, Side, Subtree};

/// Splaying each node in order would leave those already passed as a chain. This counts them, and
/// rotates once for each carry in the binary count, which keeps them balanced.
///
/// ```text
///           5              5
///          /              /
///         4              1
///        /       =>       \        Each 1 bit of the count is a node on the spine,
///       3                  3       with a perfect tree below it.
///      /                  / \
///     1                  2   4
///      \
///       2
/// ```
///
/// A wrong count only leaves a worse shape.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sweep(usize);

impl Sweep {
    /// Counts a new neighbour of `top`, which is its child on `side`. Amortised O(1).
    #[inline]
    pub(super) fn push<L: LinkKind>(&mut self, side: Side, top: Subtree<'_, L>) {
        if let Some(top) = top {
            self.0 += 1;
            self.carry(side, top, side);
        }
    }

    /// Undoes the last push, if there was one, so that the neighbour is the child again.
    #[inline]
    pub(super) fn pop<L: LinkKind>(&mut self, side: Side, top: Subtree<'_, L>) {
        if let Some(top) = top.filter(|_| self.0 > 0) {
            self.carry(side, top, !side);
            self.0 -= 1;
        }
    }

    /// Rotates the child of `top` on `side` with its own child on `lifted`, once for each carry.
    #[inline]
    fn carry<L: LinkKind>(self, side: Side, top: Handle<'_, L>, lifted: Side) {
        for _ in 0..self.0.trailing_zeros() {
            let Some(child) = top.child(side) else { return };
            let Some(grandchild) = child.child(lifted) else { return };
            top.set_child(side, Some(child.rotate_up(lifted, grandchild)));
        }
    }
}
