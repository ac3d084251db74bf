//! Moving a cursor.

use core::iter::successors;

use super::always::{DEEPEST, Window};
use super::core::CoreCursor;
use super::policy::{Editor, Engine, Strategy};
use crate::hint::select;
use crate::link::{Handle, HasParent, LinkKind, Node, Side, Tree, View};
use crate::summary::search::{self, Walked};
use crate::walk::{Compare, Ends, Test, routines};

impl<L: LinkKind, S: Strategy> CoreCursor<'_, L, S> {
    /// Repairs summaries after a move, if the engine splays. Otherwise a move changes no link.
    #[inline]
    fn moved(&mut self) {
        if S::SPLAYS {
            self.repair();
        }
    }

    /// Goes nowhere.
    #[inline]
    pub(crate) fn leave(&mut self) {
        self.path.restart(None);
    }

    /// Goes to a node for which `cmp` says `Equal`. Failing that, returns the side to give to
    /// [`attach`](Self::attach).
    #[inline]
    pub(crate) fn seek(&mut self, cmp: impl Compare<L>) -> Option<Side> {
        let gap = S::Engine::seek(self.editor(), cmp);
        self.moved();
        gap
    }

    /// Counts the node that `seek` found as a lookup, which may lift it. Then goes nowhere.
    #[inline(always)]
    pub(crate) fn count_lookup(&mut self) {
        let (tree, _, state) = self.parts();
        S::found(tree, state);
        self.leave();
        self.repair();
    }

    /// Goes to the lower bound if `side` is `Right`, and to the upper bound if it is `Left`, or
    /// else nowhere.
    #[inline(always)]
    pub(crate) fn seek_bound(&mut self, side: Side, within: impl Test<L>) {
        self.seek_for_update(side, within);
        self.repair();
    }

    /// As [`seek_bound`](Self::seek_bound), but leaves the repair to the [`update`](Self::update)
    /// that follows, since that may replace a summary on which `join` panics.
    #[inline(always)]
    pub(crate) fn seek_for_update(&mut self, side: Side, mut within: impl Test<L>) {
        let Editor { root, path } = self.editor();
        if S::SPLAYS {
            return path.restart(routines::splay_to_bound(side, root, within));
        }
        let mut bound = None;
        path.restart(*root);
        let gap = path.descend(|node, _| {
            let is_within = within(node.raw());
            bound = select(is_within, Some(node), bound);
            Some(select(is_within, !side, side))
        });
        if L::HAS_PARENT { path.restart(bound) } else { path.step_past(gap.unwrap_or(side), side) }
    }

    /// Goes to the outermost node on `side`, and leaves the repair to the caller.
    #[inline(always)]
    pub(super) fn go_to_end(&mut self, side: Side) {
        let remembered = self.remembered_end(side).filter(|_| L::HAS_PARENT);
        let (tree, engine, _) = self.parts();
        *engine = Default::default();
        match remembered {
            Some(end) => tree.path.restart(end),
            None => S::Engine::seek_end(tree, side),
        }
    }

    /// Goes to the outermost node on `side`.
    #[inline(always)]
    pub(crate) fn seek_end(&mut self, side: Side) {
        self.go_to_end(side);
        self.repair();
    }

    /// Goes from a node to the one at `address`, if that has an equal key. It scans inwards from
    /// both ends of the run of equal keys, in turn, and leaves the repair to the caller.
    pub(super) fn seek_among(
        &mut self,
        mut is_beyond: impl FnMut(Node<L>, Side) -> bool,
        address: usize,
    ) -> Option<()> {
        let is_wanted = |node: Handle<'_, L>| node.raw().addr().get() == address;
        let Editor { root, path } = self.editor();
        let (mut ends, mut side) = (Ends::new(), Side::Left);
        let deepest = if S::SPLAYS { DEEPEST } else { usize::MAX };
        ends.0[0].copy_from(path);
        let is_too_deep = !ends.widen(deepest, &mut is_beyond) && S::SPLAYS;
        let mut window =
            if is_too_deep { Window::open(root, is_beyond) } else { Window::default() };
        loop {
            if ends.0[side as usize].node().is_some_and(is_wanted) {
                path.copy_from(&ends.0[side as usize]);
            }
            let next = ends.next(side, deepest);
            let node =
                if S::SPLAYS { next.or_else(|| window.next(root, &mut ends, side)) } else { next };
            if is_wanted(node?) {
                if next.is_none() {
                    // A window leaves its node at the root, or as the root's right child.
                    path.restart(*root);
                    path.descend(|at, _| (Some(at) != node).then_some(Side::Right));
                }
                return Some(());
            }
            side = !side;
        }
    }

    /// Goes to the neighbour on `side`, or else nowhere. From nowhere, it goes to the other end.
    #[inline(always)]
    pub(crate) fn step(&mut self, side: Side) {
        if self.node().is_none() {
            return self.seek_end(!side);
        }
        let (tree, engine, _) = self.parts();
        engine.step(tree, side);
        self.moved();
    }

    /// The node that [`step`](Self::step) would reach.
    #[inline(always)]
    pub(crate) fn neighbour(&mut self, side: Side) -> Tree<L> {
        let neighbour = match self.path.node() {
            None => {
                self.go_to_end(!side);
                let end = self.path.node();
                self.leave();
                end
            }
            // The node is the root. A splay amortises a long way down to its neighbour.
            Some(root) if S::SPLAYS => {
                let spine = successors(root.child(side), |node| node.child(!side));
                match spine.zip(1..=DEEPEST + 1).last()? {
                    (neighbour, ..=DEEPEST) => Some(neighbour),
                    _ => routines::neighbour_to_child(side, root),
                }
            }
            Some(_) => self.path.neighbour(side),
        };
        self.moved();
        neighbour.map(Handle::raw)
    }
}

/// Moving, where links have parents.
impl<'a, L: HasParent, S: Strategy> CoreCursor<'a, L, S> {
    /// Goes to a node or nowhere, and leaves the repair to the caller.
    #[inline]
    pub(super) fn go_to(&mut self, node: Option<Handle<'a, L>>) {
        let (tree, engine, _) = self.parts();
        *engine = Default::default();
        match node {
            Some(node) => S::Engine::seek_node(tree, node),
            None => tree.path.restart(None),
        }
    }

    /// Goes to a node, with no comparison.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, and is valid for reading the link.
    #[inline]
    pub(crate) unsafe fn seek_node(&mut self, node: Node<L>) {
        // SAFETY: our caller promises a readable node of this tree. `stored` gives the tree's own
        // pointer to it, for which the cursor's borrow makes Handle hold.
        let node = unsafe { Handle::new(self.core.stored(node)) };
        self.go_to(Some(node));
        self.repair();
    }

    /// Runs a search by summary, and visits the bottom of each path that it walked, which amortises
    /// it in a splay tree. If it gives a node, the cursor goes there, and otherwise nowhere.
    #[inline(always)]
    pub(crate) fn seek_by_summary(
        &mut self,
        search: impl for<'v> FnOnce(Option<View<'v, L>>, &mut Walked<'v, L>) -> Option<View<'v, L>>,
    ) {
        // Any marks that a panic has left would slow every step.
        self.repair();
        let mut walked = [None; 2];
        let found = search(self.root().map(Handle::view), &mut walked);
        // SAFETY: `search` is generic in `'v`, so its views can only come from this tree's root.
        // The cursor's borrow makes Handle hold for those nodes.
        let handle = |node: View<'_, L>| unsafe { Handle::new(node.raw()) };
        for bottom in walked {
            self.go_to(bottom.map(handle));
        }
        self.go_to(found.map(handle));
        self.moved();
    }

    /// Goes on towards `side`, to the first node at which `test` is true of the running summary.
    /// Gives the summary of the nodes that it passed.
    #[inline]
    pub(crate) fn step_until(
        &mut self,
        side: Side,
        mut test: impl FnMut(L::Summary) -> bool,
    ) -> Option<L::Summary> {
        self.repair();
        let reached = match self.path.node() {
            Some(node) => search::reach_from(side, node, &mut test),
            None => search::reach_below(side, self.root()?, None, &mut test),
        };
        self.go_to(reached.map(|(node, _)| node));
        self.moved();
        reached?.1
    }
}
