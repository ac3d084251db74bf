//! Operations on whole trees: split, join, balance, copy and check.

use core::cmp::Ordering;
use core::mem;

use super::Core;
use crate::intrusive::error::CheckError;
use crate::intrusive::policy::{Policy, levels};
use crate::raw::{self, Copier, LinkKind, Node, NodePtr, Position, Side, Stop, Tour, Tree};

impl<L: LinkKind, S: Policy> Core<L, S> {
    /// Moves out the final run of nodes for which `within` holds.
    pub(crate) fn split_off(&mut self, within: impl FnMut(Node<L>) -> bool) -> Self {
        let mut after = Core::new();
        if let Some(first) = self.splay_boundary(Side::Right, within) {
            // SAFETY: `&mut self` gives Shape and Access, and the cut leaves two separate trees.
            unsafe {
                let before = raw::cut(Side::Left, Some(first));
                after.len = raw::count_first([Some(first), before], self.len);
                self.root.set(before);
            }
            after.root.set(Some(first));
            self.shrink(after.len);
        }
        after
    }

    /// Moves in every node of `other`. `cmp` orders one of ours against one of theirs. When it says
    /// `Equal`, `merge` gets both, and the Claim on theirs.
    pub(crate) fn append(
        &mut self,
        other: &mut Self,
        mut cmp: impl FnMut(Node<L>, Node<L>) -> Ordering,
        mut merge: impl FnMut(Node<L>, Node<L>),
    ) {
        for side in [Side::Right, Side::Left] {
            let facing = self.splay_end(side).zip(other.splay_end(!side));
            if facing.is_none_or(|(ours, theirs)| cmp(ours, theirs) == side.ordering()) {
                let theirs = mem::replace(other, Core::new());
                // SAFETY: two cores share no node, and both borrows give Shape and Access.
                self.root.set(unsafe { raw::join(side, self.root(), theirs.root()) });
                self.len += theirs.len;
                return;
            }
        }
        // A node leaves only once its place is known, so a panic in `cmp` loses nothing.
        while let Some(theirs) = other.splay_end(Side::Left) {
            let position = self.splay(|ours| cmp(ours, theirs));
            other.take_root();
            match position.and_then(Position::found) {
                Some(ours) => merge(ours, theirs),
                // SAFETY: the position is Fresh, and `other` has just given up its Claim on the node.
                None => unsafe { self.attach(position, theirs) },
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

    pub(crate) fn rebalance(&mut self) {
        // SAFETY: `&mut self` gives Shape and Access.
        self.root.set(unsafe { raw::balance(self.root()) });
    }

    /// Keeps the top h = ⌈log₂(len + 1)⌉ levels and balances what is below, for a height of at most 2h.
    pub(crate) fn limit_height(&mut self) {
        if let Some(root) = self.root() {
            // SAFETY: `&mut self` gives Shape and Access. A tree with a root has at least one level.
            unsafe { raw::balance_below(root, levels(self.len)) };
        }
    }

    /// Builds a tree of the same shape in `copy`. If `twin` fails, `copy` has the nodes made so far.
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
