//! A range of nodes that is walked with no parents.

use super::Path;
use crate::link::{Handle, LinkKind, Node, Side};

/// Paths to the first and the last node of a range. If it is empty, the first is nowhere.
///
/// Invariant (Span): the first is not after the last.
pub(crate) struct Ends<'a, L: LinkKind, A>(pub(crate) [Path<'a, L, A>; 2]);

impl<'a, L: LinkKind, A> Ends<'a, L, A> {
    /// An empty range. It is large if links have no parent, so it is filled in where it lies.
    #[inline]
    pub(crate) fn new() -> Self {
        Ends([Path::new(None), Path::new(None)])
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.0[0].restart(None);
    }

    /// Widens the range from the node at the first path. On each side it stops before the first
    /// node that `is_beyond`. Returns `false`, and empties the range, if it must go below
    /// the depth `deepest`.
    ///
    /// Each end stays on its side of the first node, so Span holds whatever `is_beyond` says.
    #[inline]
    pub(crate) fn widen(
        &mut self,
        deepest: usize,
        mut is_beyond: impl FnMut(Node<L>, Side) -> bool,
    ) -> bool {
        let [first, last] = &mut self.0;
        // INVARIANT: both ends start at one node and only move outwards, which sets up Span.
        last.copy_from(first);
        let is_empty = first.node().is_none();
        let mut widen = |side| self.0[side as usize].down_to_edge(side, deepest, &mut is_beyond);
        let fits = is_empty || widen(Side::Left) && widen(Side::Right);
        if !fits {
            self.clear();
        }
        fits
    }

    /// Takes the node at the `side` end out of the range. Gives `None` if the range is empty, or if
    /// its new end would be deeper than `deepest`.
    #[inline]
    pub(crate) fn next(&mut self, side: Side, deepest: usize) -> Option<Handle<'a, L, A>> {
        let ends = [self.0[0].node()?, self.0[1].node()?];
        if ends[0] == ends[1] {
            self.clear();
        } else if !self.0[side as usize].step_within(!side, deepest) {
            return None;
        }
        Some(ends[side as usize])
    }
}
