//! Iterating over a range, from both ends, on any kind of link.

use core::cmp::Ordering;

use super::always::{DEEPEST, Window};
use super::core::{Core, Root};
use super::policy::Strategy;
use crate::balance::levels;
use crate::link::{Handle, LinkKind, Read, Side, Tree};
use crate::summary::repair::repair;
use crate::walk::{Ends, RangeCompare, routines};

pub(crate) struct Walker<'a, L: LinkKind> {
    ends: Ends<'a, L, Read>,
    /// The tree, and its fallback for when `ends` would go too deep. Only a splay tree has one.
    splaying: Option<(&'a mut Root<L>, Window)>,
}

impl<L: LinkKind> Walker<'_, L> {
    /// Takes the node at the `side` end out of the range.
    #[inline]
    pub(crate) fn next(&mut self, side: Side) -> Tree<L> {
        let deepest = if self.splaying.is_some() { DEEPEST } else { usize::MAX };
        if let Some(node) = self.ends.next(side, deepest) {
            return Some(node.raw());
        }
        let (root, window) = self.splaying.as_mut()?;
        let root = root.get_mut();
        let node = window.next(root, &mut self.ends, side);
        repair(*root);
        node.map(Handle::raw)
    }
}

impl<L: LinkKind, S: Strategy> Core<L, S> {
    /// The nodes for which `cmp` says `Equal`. [`RangeCompare`] explains its second argument.
    ///
    /// In a splay tree too it only reads, unless a path is long. So a walk leaves a shallow tree as
    /// it was.
    #[inline]
    pub(crate) fn walk(&mut self, mut cmp: impl RangeCompare<L>) -> Walker<'_, L> {
        if !S::SPLAYS {
            return self.peek_walk(cmp);
        }
        let long = DEEPEST.min(3 * levels(self.len));
        let (mut walker, mut cursor) =
            (Walker { ends: Ends::new(), splaying: None }, self.cursor());
        let (root, path, mut order) = (cursor.editor().root, &mut walker.ends.0[0], Ordering::Less);
        path.restart(root.map(Handle::view));
        path.descend(|node, depth| {
            order = cmp(node.raw(), None);
            (order.is_ne() && depth < DEEPEST).then_some(Side::of(order))
        });
        if path.depth() >= long {
            // Replay the recorded turns to the splay, so that no node is compared twice.
            let mut known = path.climb_to_root().map(Side::ordering).chain([order]);
            let cmp = |node| known.next().unwrap_or_else(|| cmp(node, None));
            order = routines::splay_to_key(root, cmp).unwrap_or(order);
            path.restart(root.map(Handle::view));
        }
        if order.is_ne() {
            path.restart(None);
        }
        let mut is_beyond = |node, side: Side| cmp(node, Some(side)) == (!side).ordering();
        let fits = walker.ends.widen(DEEPEST, &mut is_beyond);
        let window = if fits { Window::default() } else { Window::open(root, is_beyond) };
        repair(*root);
        walker.splaying = Some((&mut cursor.into_core().root, window));
        walker
    }

    /// As [`walk`](Self::walk), and writes nothing. The tree must keep Lean, or be frozen.
    #[inline]
    pub(crate) fn peek_walk(&self, mut cmp: impl RangeCompare<L>) -> Walker<'_, L> {
        let mut walker = Walker { ends: Ends::new(), splaying: None };
        walker.ends.0[0].restart(self.root());
        if walker.ends.0[0].search(|node| cmp(node, None)).is_some() {
            walker.ends.clear();
        }
        walker.ends.widen(usize::MAX, |node, side| cmp(node, Some(side)) == (!side).ordering());
        walker
    }
}
