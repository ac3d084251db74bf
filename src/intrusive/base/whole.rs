//! Operations on whole trees: split, join, balance, copy and check.

use core::cmp::Ordering;
use core::mem;

use super::search::towards_boundary;
use super::{Core, Seek};
use crate::intrusive::error::CheckError;
use crate::intrusive::limits::levels;
use crate::intrusive::policy::Policy;
use crate::raw::{self, Copier, LinkKind, Node, NodePtr, Position, Route, Side, Stop, Tour, Tree};

impl<L: LinkKind, S: Policy> Core<L, S> {
    /// Moves out the final run of nodes for which `within` holds.
    pub(crate) fn split_off(&mut self, within: impl FnMut(Node<L>) -> bool) -> Self {
        let gap = if self.is_adaptive() {
            let gap = self.locate(towards_boundary(Side::Right, within, &mut None));
            gap.map(|gap| (gap.route, Side::of(gap.order)))
        } else {
            self.splay_boundary(Side::Right, within).map(|_| (Route::ROOT, Side::Left))
        };
        // SAFETY: the route is Fresh.
        unsafe { self.split_at(gap) }
    }

    /// Moves out what is after the gap on one side of the node that a route leads to. It repairs
    /// both parts, and if that panics, it moves nothing.
    ///
    /// # Safety
    ///
    /// The route is **Fresh**.
    pub(crate) unsafe fn split_at(&mut self, gap: Option<(Route, Side)>) -> Self {
        /// Two parts of a tree, which are joined again unless the second is taken away.
        struct Parts<'a, L: LinkKind, S: Policy>(&'a mut Core<L, S>, Core<L, S>);

        impl<L: LinkKind, S: Policy> Drop for Parts<'_, L, S> {
            fn drop(&mut self) {
                if L::HAS_SUMMARY && self.1.root().is_some() {
                    // SAFETY: both have Shape and give Access, and they share no node.
                    self.0
                        .root
                        .set(unsafe { raw::join(Side::Right, self.0.root(), self.1.root()) });
                    self.0.len += self.1.len;
                }
            }
        }

        let mut parts = Parts(self, Core::new());
        let Parts(first, second) = &mut parts;
        if let Some((root, (route, side))) = first.root().zip(gap) {
            // SAFETY: `&mut self` gives Shape and Access, and the caller vouches for the route.
            let [before, after] = unsafe { raw::unzip(root, route, side) };
            first.root.set(before);
            second.root.set(after);
            first.share_len(second);
        }
        first.repair();
        second.repair();
        mem::replace(second, Core::new())
    }

    /// Gives each part of a tree that has just been cut its own length. This one has the whole of
    /// it.
    fn share_len(&mut self, other: &mut Self) {
        let total = self.len;
        self.repair();
        other.repair();
        if let Some(kept) = self.count().or_else(|| Some(total - other.count()?)) {
            // Nothing has paid for balancing the whole of either part, now or at a later removal.
            (self.len, other.len, self.state) = (kept, total - kept, S::INITIAL);
            for (part, cut) in [(self, Side::Right), (other, Side::Left)] {
                if part.is_adaptive() {
                    let Some((end, _)) = part.locate_end(cut) else { continue };
                    // SAFETY: the node is in that part, which has Shape.
                    unsafe { part.even_out(end) };
                }
            }
            return;
        }
        // SAFETY: `&mut self` gives Access, and the cut has left two separate trees with Shape.
        let kept = unsafe { raw::count_first([self.root(), other.root()], total) };
        other.len = total;
        other.inherit(self);
        for (part, lost) in [(self, total - kept), (other, kept)] {
            // A part may be as tall as the whole was, and joining it again would add to that.
            // Counting has walked the smaller part, which pays for balancing one of about its size.
            let is_cheap = part.is_adaptive() && (part.len - lost) / 8 <= lost;
            if part.shrink(lost, None) || is_cheap {
                part.rebalance();
            }
        }
    }

    /// Notes that this tree is getting paths from `other`.
    fn inherit(&self, other: &Self) {
        if let Some((ours, theirs)) = self.history().zip(other.history()) {
            ours.peak.inherit(&theirs.peak);
        }
    }

    /// Moves in every node of `other`. `cmp` orders one of ours against one of theirs. When it says
    /// `Equal`, `merge` gets both, and the Claim on theirs. It may call `join`, once every node has
    /// moved.
    pub(crate) fn append(
        &mut self,
        other: &mut Self,
        mut cmp: impl FnMut(Node<L>, Node<L>) -> Ordering,
        mut merge: impl FnMut(Node<L>, Node<L>),
    ) {
        for side in [Side::Right, Side::Left] {
            let facing = self.end(side).zip(other.end(!side));
            if facing.is_none_or(|(ours, theirs)| cmp(ours, theirs) == side.ordering()) {
                return self.join(side, mem::replace(other, Core::new()));
            }
        }
        // A node leaves only once its place is known, so a panic in `cmp` loses nothing.
        while let Some(theirs) = other.splay_end(Side::Left) {
            let position = self.seek(|ours| cmp(ours, theirs));
            other.take_root();
            match position.and_then(Position::found) {
                Some(ours) => merge(ours, theirs),
                // SAFETY: the position is Fresh, and `other` has just given up its Claim on the
                // node.
                None => unsafe {
                    self.attach(position, theirs);
                    raw::mark_up(theirs, usize::MAX);
                },
            }
        }
    }

    /// Adds the nodes of `other` at the end on `side`.
    fn join(&mut self, mut side: Side, mut other: Self) {
        let len = self.len + other.len;
        // SAFETY: two cores share no node, and both have Shape and give Access. The pivot's Claim
        // goes from one to the other.
        unsafe {
            if !self.is_adaptive() {
                self.root.set(raw::join(side, self.root(), other.root()));
                self.len = len;
                return;
            }
            if self.len < other.len {
                mem::swap(self, &mut other);
                side = !side;
            }
            if let Some((host, pivot)) = self.root().zip(other.pop(!side)) {
                pivot.parent().inspect(|&parent| raw::mark_up(parent, usize::MAX));
                let both = [levels(self.len), levels(other.len)];
                self.root.set(raw::join_shallow(
                    side,
                    [host, pivot],
                    other.root(),
                    both,
                    levels(len),
                ));
                self.inherit(&other);
                self.len = len;
                self.even_out(pivot);
            }
        }
    }

    /// Hands every node to `free`, in order, with its Claim. Goes on after one panic.
    pub(crate) fn dismantle(&mut self, free: impl FnMut(Node<L>)) {
        struct Teardown<'a, L: LinkKind, S: Policy, F: FnMut(Node<L>)>(&'a mut Core<L, S>, F);

        impl<L: LinkKind, S: Policy, F: FnMut(Node<L>)> Teardown<'_, L, S, F> {
            fn free(&mut self) {
                while let Some(node) = self.0.take_end(Side::Left) {
                    self.1(node);
                }
            }
        }

        impl<L: LinkKind, S: Policy, F: FnMut(Node<L>)> Drop for Teardown<'_, L, S, F> {
            fn drop(&mut self) {
                self.free();
            }
        }

        Teardown(self, free).free();
    }

    #[inline(never)]
    pub(crate) fn rebalance(&mut self) {
        // SAFETY: `&mut self` gives Shape and Access.
        self.root.set(unsafe { raw::balance(self.root()) });
    }

    /// Keeps the top h = ⌈log₂(len + 1)⌉ levels and balances what is below, for a height of at most
    /// 2h. From 2³¹ nodes on it keeps fewer, so that a route can reach every node.
    pub(crate) fn limit_height(&mut self) {
        if let Some(root) = self.root() {
            let kept = levels(self.len).min(Route::CAPACITY - levels(self.len));
            // SAFETY: `&mut self` gives Shape and Access. A tree with a root has at least one
            // level, and no memory holds one of 63.
            unsafe { raw::balance_below(root, kept) };
        }
    }

    /// Builds a tree of the same shape in `copy`. If `twin` fails, `copy` has the nodes made so
    /// far.
    ///
    /// # Safety
    ///
    /// `copy` is empty, and `twin` hands over a fresh **Claim** with each node. Unless links have
    /// parents, the caller has **Access** to write this tree.
    pub(crate) unsafe fn copy_into<E>(
        &self,
        copy: &mut Self,
        mut twin: impl FnMut(Node<L>) -> Result<Node<L>, E>,
    ) -> Result<(), E> {
        debug_assert_eq!(copy.len, 0);
        let mut copier = Copier::new(copy.root.get_mut());
        // SAFETY: the caller has Access, and the tour is dropped on every path.
        for stop in unsafe { Tour::new(self.root()) } {
            match stop {
                Stop::Enter(node) => {
                    let twin = twin(node)?;
                    // SAFETY: the Claim is fresh, and the copier is dropped on every path.
                    unsafe { copier.enter(twin) };
                    copy.len += 1;
                }
                Stop::Visit(_) => copier.visit(),
            }
        }
        Ok(())
    }

    /// Checks parents and length, and that each node is `in_order` with the next. Keeps the shape.
    ///
    /// # Safety
    ///
    /// Unless links have parents, the caller has **Access** to write this tree.
    pub(crate) unsafe fn check(
        &self,
        mut in_order: impl FnMut(Node<L>, Node<L>) -> bool,
    ) -> Result<(), CheckError> {
        let is_below = |above: Tree<L>, child: Tree<L>| {
            // SAFETY: both callers pass a child in this tree, to which we have Access.
            !L::HAS_PARENT || child.is_none_or(|child| unsafe { child.parent() } == above)
        };
        if !is_below(None, self.root()) {
            return Err(CheckError::Parent);
        }
        let (mut unseen, mut previous) = (self.len, None);
        // SAFETY: the caller has Access, and the tour is dropped on every path.
        for stop in unsafe { Tour::new(self.root()) } {
            match stop {
                Stop::Enter(node) => {
                    unseen = unseen.checked_sub(1).ok_or(CheckError::Length)?;
                    // SAFETY: the tour gives nodes of this tree, to which we have Access.
                    let children = unsafe { [node.child(Side::Left), node.child(Side::Right)] };
                    if !children.into_iter().all(|child| is_below(Some(node), child)) {
                        return Err(CheckError::Parent);
                    }
                }
                Stop::Visit(node) => {
                    if previous.replace(node).is_some_and(|previous| !in_order(previous, node)) {
                        return Err(CheckError::Order);
                    }
                }
            }
        }
        if unseen == 0 { Ok(()) } else { Err(CheckError::Length) }
    }
}
