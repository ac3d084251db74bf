//! The way from the root to a node, in one number.

use core::cmp::Ordering;

use super::node::Side;

/// The turns from the root to a node: a leading one, and then a bit for each turn, with a one for
/// the right. That is the node's index in a binary heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Route(u64);

impl Route {
    pub(crate) const ROOT: Route = Route(1);

    /// The most turns that a route holds.
    pub(crate) const CAPACITY: usize = u64::BITS as usize - 1;

    /// The number of turns.
    #[inline]
    pub(crate) fn depth(self) -> usize {
        Self::CAPACITY - self.0.leading_zeros() as usize
    }

    /// 2 to the power of the depth, within a factor of two. It is cheaper than the depth.
    #[inline]
    pub(crate) fn index(self) -> u64 {
        self.0
    }

    #[inline]
    pub(crate) fn is_full(self) -> bool {
        self.0 >> Self::CAPACITY != 0
    }

    /// This route and one more turn.
    #[inline]
    pub(crate) fn then(self, side: Side) -> Route {
        debug_assert!(!self.is_full());
        Route(side.pick([2 * self.0, 2 * self.0 + 1]))
    }

    /// One turn, and then this route, which has `depth` turns.
    #[inline]
    pub(super) fn after(self, side: Side, depth: usize) -> Route {
        debug_assert!(depth == self.depth() && !self.is_full());
        Route(self.0 + (side.pick([1, 2]) << depth))
    }

    /// This route without its last `levels` turns.
    #[inline]
    pub(super) fn up(self, levels: usize) -> Route {
        debug_assert!(levels <= self.depth());
        Route(self.0 >> levels)
    }

    /// The last turn, or `None` at the root.
    #[inline]
    pub(super) fn last(self) -> Option<Side> {
        (self != Route::ROOT).then_some(self.turn(0))
    }

    /// The turn that has `later` turns after it.
    #[inline]
    pub(super) fn turn(self, later: usize) -> Side {
        if self.0 >> later & 1 == 1 { Side::Right } else { Side::Left }
    }

    /// Every turn, from the root down.
    #[inline]
    pub(super) fn turns(self) -> impl Iterator<Item = Side> {
        (0..self.depth()).rev().map(move |later| self.turn(later))
    }

    /// This route, followed by the last `count` turns of another.
    #[inline]
    pub(super) fn then_last_of(self, other: Route, count: usize) -> Route {
        debug_assert!(self.depth() + count <= Self::CAPACITY);
        Route(self.0 << count | other.0 & ((1 << count) - 1))
    }

    /// How many levels up the nearest ancestor on `side` is, if there is one.
    #[inline]
    pub(super) fn levels_to_ancestor(self, side: Side) -> Option<usize> {
        let levels = 1 + side.pick([self.0, !self.0]).trailing_zeros() as usize;
        (self.0.checked_shr(levels as u32).unwrap_or(0) != 0).then_some(levels)
    }

    /// The route to the lowest node that both routes pass.
    pub(super) fn shared_with(self, other: Route) -> Route {
        let depth = self.depth().min(other.depth());
        let [a, b] = [self, other].map(|route| route.up(route.depth() - depth));
        a.up((u64::BITS - (a.0 ^ b.0).leading_zeros()) as usize)
    }

    /// A comparator for a second search along this route. It repeats the turns, says `last` of the
    /// node at their end, and then goes on with `cmp`. So no node is compared twice.
    pub(crate) fn replay<N>(
        self,
        last: Ordering,
        mut cmp: impl FnMut(N) -> Ordering,
    ) -> impl FnMut(N) -> Ordering {
        let mut answers = self.turns().map(Side::ordering).chain([last]);
        move |node| answers.next().unwrap_or_else(|| cmp(node))
    }
}
