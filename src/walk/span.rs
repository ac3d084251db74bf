//! A range of nodes that is walked through parents.

use core::cmp::Ordering;

use super::{RangeCompare, neighbour, search};
use crate::link::{LinkKind, Side, View};

/// The first and the last node of a range. It stays valid if the tree is rotated between steps.
///
/// Invariant (Span): both are in one tree, and the first is not after the last.
pub(crate) struct Span<'a, L>(Option<[View<'a, L>; 2]>);

impl<L> Clone for Span<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L> Copy for Span<'_, L> {}

impl<L> Default for Span<'_, L> {
    fn default() -> Self {
        Span(None)
    }
}

impl<'a, L: LinkKind> Span<'a, L> {
    /// The nodes for which `cmp` says `Equal`. [`RangeCompare`] explains its second argument.
    ///
    /// The ends are sought left and right of the first match, so Span holds whatever `cmp` says.
    #[inline]
    pub(crate) fn new(root: Option<View<'a, L>>, mut cmp: impl RangeCompare<L>) -> Self {
        let Some((top, Ordering::Equal)) = search(root, |node| cmp(node, None)) else {
            return Span(None);
        };
        Span(Some([Side::Left, Side::Right].map(|side| {
            let (mut end, mut next) = (top, top.child(side));
            while let Some(node) = next {
                let is_within = cmp(node.raw(), Some(side)).is_eq();
                (end, next) =
                    if is_within { (node, node.child(side)) } else { (end, node.child(!side)) };
            }
            end
        })))
    }

    /// Takes the node at the `side` end out of the range.
    #[inline]
    pub(crate) fn next(&mut self, side: Side) -> Option<View<'a, L>> {
        debug_assert!(L::HAS_PARENT);
        let ends = self.0.as_mut()?;
        let node = ends[side as usize];
        let next = if node == ends[!side as usize] { None } else { neighbour(!side, node) };
        match next {
            Some(next) => ends[side as usize] = next,
            None => self.0 = None,
        }
        Some(node)
    }
}
