//! A position in a tree that can move up as well as down, on any kind of link.

use core::hint::black_box;

use super::ancestors::Ancestors;
use super::{Compare, Test, Turns};
use crate::hint::select;
use crate::link::{Handle, LinkKind, Node, Side, Subtree, Write, hang};

/// A place where a subtree hangs: at a node, or at a *gap*, which is an empty child.
///
/// With neither a node nor a parent, it is *nowhere*. That is also the one gap of an empty tree.
///
/// A path stays true while the links above it stay as they are.
pub(crate) struct Path<'a, L: LinkKind, A = Write> {
    node: Option<Handle<'a, L, A>>,
    parent: Option<Handle<'a, L, A>>,
    side: Side,
    ancestors: Ancestors<'a, L, A>,
}

impl<'a, L: LinkKind, A> Path<'a, L, A> {
    /// A path at the root. It is large if links have no parent, so pass it by reference.
    #[inline(always)]
    pub(crate) fn new(root: Option<Handle<'a, L, A>>) -> Self {
        Path { node: root, parent: None, side: Side::Right, ancestors: Ancestors::new() }
    }

    /// Goes to the root, or with `None` to nowhere.
    #[inline(always)]
    pub(crate) fn restart(&mut self, root: Option<Handle<'a, L, A>>) {
        (self.node, self.parent) = (root, None);
        self.ancestors.clear();
    }

    /// Goes nowhere, but records `side`, which tells `Always` on which side of the root to attach.
    #[inline(always)]
    pub(crate) fn leave_facing(&mut self, side: Side) {
        self.restart(None);
        self.side = side;
    }

    /// Goes straight to a node, or to nowhere. Links must have parents.
    #[inline(always)]
    pub(crate) fn jump_to(&mut self, node: Option<Handle<'a, L, A>>) {
        debug_assert!(L::HAS_PARENT);
        self.restart(node);
        if let Some((node, parent)) = node.and_then(|node| Some((node, node.parent()?))) {
            (self.parent, self.side) = (Some(parent), parent.side_of(node));
        }
    }

    #[inline(always)]
    pub(crate) fn node(&self) -> Option<Handle<'a, L, A>> {
        self.node
    }

    #[inline(always)]
    pub(crate) fn parent(&self) -> Option<Handle<'a, L, A>> {
        self.parent
    }

    /// The side of its parent that it is on.
    #[inline(always)]
    pub(crate) fn side(&self) -> Side {
        self.side
    }

    /// The number of its ancestors. After [`jump_to`](Self::jump_to) it is relative, and may wrap.
    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.ancestors.len()
    }

    /// Descends as `turn(node, depth)` directs, until that gives `None` or the path reaches a gap.
    #[inline(always)]
    pub(crate) fn descend(
        &mut self,
        mut turn: impl FnMut(Handle<'a, L, A>, usize) -> Option<Side>,
    ) {
        let Path { mut node, mut parent, mut side, .. } = *self;
        while let Some(here) = node {
            let Some(next) = turn(here, self.depth()) else { break };
            self.ancestors.push(here);
            (node, parent, side) = (next.pick(here.children()), node, next);
        }
        (self.node, self.parent, self.side) = (node, parent, side);
    }

    /// Goes down to a node for which `cmp` says `Equal`, or else to the gap where one would be.
    #[inline(always)]
    pub(crate) fn search(&mut self, mut cmp: impl Compare<L>) {
        self.descend(|node, _| {
            let order = cmp(node.raw());
            if order.is_eq() {
                // This keeps the test a branch. A conditional move would delay every step.
                black_box(());
                return None;
            }
            Some(Side::of(order))
        });
    }

    /// Goes to the lower bound if `side` is `Right`, and to the upper bound if it is `Left`, or
    /// else to nowhere.
    #[inline(always)]
    pub(crate) fn descend_to_bound(&mut self, side: Side, mut within: impl Test<L>) {
        let mut bound = None;
        self.descend(|node, _| {
            let is_within = within(node.raw());
            bound = select(is_within, Some(node), bound);
            Some(select(is_within, !side, side))
        });
        if L::HAS_PARENT { self.jump_to(bound) } else { self.step_out(side) }
    }

    /// Goes to the child or the gap on `side`.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn down(&mut self, side: Side) {
        let Some(node) = self.node else { return };
        self.ancestors.push(node);
        (self.node, self.parent, self.side) = (node.child(side), Some(node), side);
    }

    /// Goes to the outermost node on `side` of the subtree here.
    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(crate) fn down_to_end(&mut self, side: Side) {
        self.descend(|node, _| node.child(side).map(|_| side));
    }

    /// Goes to the gap between this node and its neighbour on `side`.
    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(crate) fn down_to_gap(&mut self, side: Side) {
        self.down(side);
        self.descend(|_, _| Some(!side));
    }

    /// Goes from a node in a range to the range's outermost node on `side`. Returns `false`, and
    /// stops part of the way, if it would have to call `is_beyond` on a node over `limit` deep.
    ///
    /// It never ends on the other side of the starting node, whatever `is_beyond` says.
    #[inline]
    pub(crate) fn down_to_edge(
        &mut self,
        side: Side,
        limit: usize,
        mut is_beyond: impl FnMut(Node<L>, Side) -> bool,
    ) -> bool {
        self.down(side);
        self.descend(|node, depth| {
            (depth <= limit).then(|| select(is_beyond(node.raw(), side), !side, side))
        });
        let is_at_gap = self.node.is_none();
        if is_at_gap {
            self.step_out(!side);
        }
        is_at_gap
    }

    /// Goes to the parent, and gives it with the side that the path came from.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn up(&mut self) -> Option<(Handle<'a, L, A>, Side)> {
        let (node, from) = (self.parent?, self.side);
        (self.node, self.parent) = (Some(node), self.ancestors.pop(node));
        if let Some(parent) = self.parent {
            self.side = parent.side_of(node);
        }
        Some((node, from))
    }

    /// Climbs to the nearest ancestor that lies on `side` in key order, or else goes nowhere.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn step_out(&mut self, side: Side) {
        while let Some((_, from)) = self.up() {
            if from != side {
                return;
            }
        }
        self.node = None;
    }

    /// From a node, the one that [`step`](Self::step) would reach.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn neighbour(&self, side: Side) -> Option<Handle<'a, L, A>> {
        let mut below = self.node?;
        if L::HAS_PARENT || below.child(side).is_some() {
            return super::neighbour(side, below);
        }
        for depth in (0..self.depth()).rev() {
            let Some(above) = self.ancestors.get(depth) else { return self.far_ancestor(side) };
            if above.child(side) != Some(below) {
                return Some(above);
            }
            below = above;
        }
        None
    }

    #[cold]
    fn far_ancestor(&self, side: Side) -> Option<Handle<'a, L, A>> {
        let mut scout = self.clone();
        scout.step_out(side);
        scout.node
    }

    /// Goes to the neighbour on `side`, or else to nowhere.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn step(&mut self, side: Side) {
        self.step_within(side, usize::MAX);
    }

    /// As [`step`](Self::step), but stays and says `false` if the neighbour is over `limit` deep.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn step_within(&mut self, side: Side, limit: usize) -> bool {
        if self.node.is_none_or(|node| node.child(side).is_none()) {
            self.step_out(side);
            return true;
        }
        self.down(side);
        self.descend(|node, depth| node.child(!side).filter(|_| depth <= limit).map(|_| !side));
        let is_within = self.depth() <= limit;
        if !is_within {
            self.step_out(!side);
        }
        is_within
    }

    /// Goes to the root, and gives the turns that lead back.
    pub(crate) fn climb_to_root(&mut self) -> Turns {
        let mut turns = Turns::new();
        while let Some((_, side)) = self.up() {
            turns.push(side);
        }
        turns
    }

    /// Descends by popping `turns`, until they run out or it reaches a gap.
    #[inline]
    pub(crate) fn follow(&mut self, turns: &mut Turns) {
        self.descend(|_, _| turns.next());
    }
}

impl<'a, L: LinkKind> Path<'a, L> {
    /// Hangs `subtree` here, in place of what was here.
    #[inline(always)]
    pub(crate) fn replace(&mut self, root: &mut Subtree<'a, L>, subtree: Subtree<'a, L>) {
        hang(root, self.parent, self.side, subtree);
        self.node = subtree;
    }
}

impl<L: LinkKind, A> Clone for Path<'_, L, A> {
    #[inline(always)]
    fn clone(&self) -> Self {
        let mut copy = Path::new(None);
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, other: &Self) {
        (self.node, self.parent, self.side) = (other.node, other.parent, other.side);
        self.ancestors.copy_from(&other.ancestors);
    }
}
