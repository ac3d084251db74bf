//! A position in a tree that can move up as well as down, on any kind of link.

use core::hint::black_box;

use super::trail::Trail;
use super::{Compare, Turns};
use crate::hint::select;
use crate::link::{Handle, LinkKind, Node, Place, Side, Write};

/// A node and the way back from it to the root. A path that has no node is *nowhere*.
///
/// A search that misses ends at a *gap*, which is an empty child. The path is then at the gap's
/// parent, and the search returns the side. In an empty tree, it is nowhere.
///
/// A path stays true while the links above it stay as they are.
pub(crate) struct Path<'a, L: LinkKind, A = Write> {
    node: Option<Handle<'a, L, A>>,
    trail: Trail<'a, L, A>,
}

impl<'a, L: LinkKind, A> Path<'a, L, A> {
    /// A path at the root, or with parents at any node. It is large if links have no parent, so
    /// pass it by reference.
    #[inline]
    pub(crate) fn new(start: Option<Handle<'a, L, A>>) -> Self {
        Path { node: start, trail: Trail::new() }
    }

    /// Goes to where [`new`](Self::new) would start.
    #[inline]
    pub(crate) fn restart(&mut self, start: Option<Handle<'a, L, A>>) {
        self.node = start;
        self.trail.clear();
    }

    /// Goes to where `other` is.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.node = other.node;
        self.trail.copy_from(&other.trail);
    }

    #[inline]
    pub(crate) fn node(&self) -> Option<Handle<'a, L, A>> {
        self.node
    }

    /// Goes to the node that has taken the place of its own.
    #[inline]
    pub(crate) fn stand_at(&mut self, node: Handle<'a, L, A>) {
        self.node = Some(node);
    }

    /// Where its node hangs.
    #[inline]
    pub(crate) fn place(&mut self) -> Option<Place<'a, L, A>> {
        self.trail.top(self.node)
    }

    /// How far it is below the node where it started.
    #[inline]
    pub(crate) fn depth(&self) -> usize {
        self.trail.depth()
    }

    /// Descends as `turn(node, depth)` directs. Returns `None` if that stops it, and otherwise the
    /// side of the gap that it reaches. If `turn` panics, the path must be restarted.
    #[inline(always)]
    pub(crate) fn descend(
        &mut self,
        mut turn: impl FnMut(Handle<'a, L, A>, usize) -> Option<Side>,
    ) -> Option<Side> {
        let Some(mut node) = self.node else { return Some(Side::Right) };
        let mut gap = None;
        self.trail.extend(
            #[inline(always)]
            |depth| {
                gap = turn(node, depth);
                let (side, parent) = (gap?, node);
                node = parent.pick_child(side)?;
                Some(parent.below(side))
            },
        );
        self.node = Some(node);
        gap
    }

    /// Goes down to a node for which `cmp` says `Equal`, or else returns the gap where one would
    /// be.
    #[inline]
    pub(crate) fn search(&mut self, mut cmp: impl Compare<L>) -> Option<Side> {
        self.descend(|node, _| {
            let order = cmp(node.raw());
            if order.is_eq() {
                // This keeps the test a branch. A conditional move would delay every step.
                black_box(());
                return None;
            }
            Some(Side::of(order))
        })
    }

    /// Goes to the child on `side`, if there is one, and says whether it did.
    #[inline(always)]
    pub(crate) fn down(&mut self, side: Side) -> bool {
        let Some(node) = self.node else { return false };
        let Some(child) = node.child(side) else { return false };
        self.trail.push(node.below(side));
        self.node = Some(child);
        true
    }

    /// Goes to the outermost node on `side` of the subtree here.
    #[inline]
    pub(crate) fn down_to_end(&mut self, side: Side) {
        let Some(mut node) = self.node else { return };
        self.trail.extend(|_| {
            let parent = node;
            node = parent.child(side)?;
            Some(parent.below(side))
        });
        self.node = Some(node);
    }

    /// Goes to the gap between this node and its neighbour on `side`, and returns the gap's side.
    #[inline]
    pub(crate) fn down_to_gap(&mut self, side: Side) -> Side {
        if !self.down(side) {
            return side;
        }
        self.down_to_end(!side);
        !side
    }

    /// Goes from a node in a range to the range's outermost node on `side`. Returns `false`, and
    /// stops part of the way, if it would have to call `is_beyond` on a node below `deepest`.
    ///
    /// It never ends on the other side of the starting node, whatever `is_beyond` says.
    #[inline]
    pub(crate) fn down_to_edge(
        &mut self,
        side: Side,
        deepest: usize,
        mut is_beyond: impl FnMut(Node<L>, Side) -> bool,
    ) -> bool {
        if !self.down(side) {
            return true;
        }
        let gap = self.descend(|node, depth| {
            (depth <= deepest).then(|| select(is_beyond(node.raw(), side), !side, side))
        });
        gap.map(|gap| self.step_past(gap, !side)).is_some()
    }

    /// Goes to the parent, and gives the place that it came from. At the root it stays.
    #[inline]
    pub(crate) fn up(&mut self) -> Option<Place<'a, L, A>> {
        self.trail.pop(self.node).inspect(|place| self.node = Some(place.node()))
    }

    /// Climbs to the nearest ancestor that lies on `side` in key order, or else goes nowhere.
    #[inline]
    fn step_out(&mut self, side: Side) {
        while let Some(place) = self.up() {
            if place.side() != side {
                return;
            }
        }
        self.node = None;
    }

    /// Goes to the nearest node on `side` of one of this node's subtrees, or else nowhere. `below`
    /// says which subtree, and it may be a gap.
    #[inline]
    pub(crate) fn step_past(&mut self, below: Side, side: Side) {
        if below == side {
            self.step_out(side);
        }
    }

    /// The node that [`step`](Self::step) would reach.
    #[inline]
    pub(crate) fn neighbour(&self, side: Side) -> Option<Handle<'a, L, A>> {
        let node = self.node?;
        if L::HAS_PARENT || node.child(side).is_some() {
            return super::neighbour(side, node);
        }
        self.trail.last_turn(!side)
    }

    /// Goes to the neighbour on `side`, or else nowhere.
    #[inline]
    pub(crate) fn step(&mut self, side: Side) {
        self.step_within(side, usize::MAX);
    }

    /// As [`step`](Self::step), but stays and says `false` if the neighbour is below `deepest`.
    #[inline(always)]
    pub(crate) fn step_within(&mut self, side: Side, deepest: usize) -> bool {
        if !self.down(side) {
            self.step_out(side);
            return true;
        }
        let is_within = self.descend(|_, depth| (depth <= deepest).then_some(!side)).is_some();
        if !is_within {
            self.step_out(!side);
        }
        is_within
    }

    /// Goes to the root, and gives the turns that lead back.
    pub(crate) fn climb_to_root(&mut self) -> Turns {
        let mut turns = Turns::new();
        while let Some(place) = self.up() {
            turns.push(place.side());
        }
        turns
    }

    /// Descends by these turns.
    #[inline]
    pub(crate) fn follow(&mut self, turns: Turns) {
        turns.for_each(|side| _ = self.down(side));
    }
}
