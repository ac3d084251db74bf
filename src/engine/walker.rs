//! Iterating over a range, from both ends, on any kind of link.

use super::always::{Always, DEEPEST, Window};
use super::core::Core;
use super::policy::Strategy;
use crate::link::{Handle, LinkKind, Read, Side, Tree};
use crate::walk::{Ends, RangeCompare};

pub(crate) struct Walker<'a, L: LinkKind> {
    pub(super) ends: Ends<'a, L, Read>,
    /// The tree and its fallback for when `ends` would go too deep. Only `Always` has one.
    pub(super) splaying: Option<(&'a mut Core<L, Always>, Window)>,
}

impl<L: LinkKind> Walker<'_, L> {
    /// Takes the node at the `side` end out of the range.
    #[inline]
    pub(crate) fn next(&mut self, side: Side) -> Tree<L> {
        let limit = if self.splaying.is_some() { DEEPEST } else { usize::MAX };
        if let Some(node) = self.ends.next(side, limit) {
            return Some(node.raw());
        }
        let (core, window) = self.splaying.as_mut()?;
        core.edit(|tree| window.next(tree.root_slot(), &mut self.ends, side)).map(Handle::raw)
    }
}

impl<L: LinkKind, S: Strategy> Core<L, S> {
    /// The nodes for which `cmp` says `Equal`. [`RangeCompare`] explains its second argument.
    #[inline]
    pub(crate) fn walk(&mut self, cmp: impl RangeCompare<L>) -> Walker<'_, L> {
        S::walk(self, cmp)
    }

    /// As [`walk`](Self::walk), and writes nothing. The tree must keep Lean, or be frozen.
    #[inline]
    pub(crate) fn peek_walk(&self, mut cmp: impl RangeCompare<L>) -> Walker<'_, L> {
        let mut walker = Walker { ends: Ends::new(), splaying: None };
        walker.ends.0[0].restart(self.root());
        walker.ends.0[0].search(|node| cmp(node, None));
        walker.ends.widen(usize::MAX, |node, side| cmp(node, Some(side)) == (!side).ordering());
        walker
    }
}
