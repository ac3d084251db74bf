//! Adding, removing and changing one node.
//!
//! An engine may call `Summary::join`, which may panic. So the length and the policy's state change
//! first. A node that is leaving is first passed to the closure `own`, which wraps it in an owner
//! that will unclaim it. That closure must not touch the link, which is still in the tree.

use core::iter::successors;

use super::always::Always;
use super::core::{Claimed, Core, CoreCursor};
use super::policy::{Editor, Engine, Goal, Strategy};
use crate::balance;
use crate::link::{Handle, HasParent, LinkKind, Node, Scope, Side, hang};
use crate::summary::repair::repair_upwards;
use crate::walk::{self, Compare};

impl<'a, L: LinkKind, S: Strategy> CoreCursor<'a, L, S> {
    /// As [`Engine::attach`], and counts the node. It leaves the repair to the caller.
    #[inline(always)]
    pub(super) fn add(&mut self, side: Side, leaf: Handle<'a, L>, goal: Goal) {
        self.core.len += 1;
        let (tree, engine, state) = self.parts();
        S::adding(state, tree.path.node().map(Handle::raw), side, leaf.raw());
        engine.attach(tree, side, leaf, goal);
    }

    /// Adds `node` on the `side` that [`seek`](Self::seek) has just returned.
    #[inline(always)]
    pub(crate) fn attach(&mut self, side: Side, node: Claimed<L>, goal: Goal) {
        self.add(side, node.into_handle(), goal);
        self.repair();
    }

    /// Adds `node` as the neighbour on `side`. The cursor stays where it is.
    #[inline]
    pub(crate) fn attach_beside(&mut self, side: Side, node: Claimed<L>) {
        if self.node().is_some() {
            self.attach(side, node, Goal::Old);
        } else {
            self.core.attach_at_end(!side, node);
        }
    }

    /// Takes the cursor's node off the length, and tells the policy that it is about to leave.
    #[inline]
    pub(super) fn uncount(&mut self) -> Option<Node<L>> {
        let old = self.path.node()?;
        self.core.len -= 1;
        // INVARIANT: a node leaves only after `removing`, or with a new state for the whole tree.
        // That keeps Remembered.
        S::removing(&mut self.core.state, old.raw(), |side| {
            let heir = successors(old.child(!side), |below| below.child(side)).last();
            Some(heir.or_else(|| Some(self.path.place()?.node()))?.raw())
        });
        Some(old.raw())
    }

    /// Takes out the node, as [`Engine::take`] does. The cursor is not used again.
    #[inline(always)]
    fn take_out<R>(&mut self, end: Option<Side>, own: impl FnOnce(Node<L>) -> R) -> Option<R> {
        let owner = own(self.uncount()?);
        S::Engine::take(self.editor(), end);
        self.repair();
        Some(owner)
    }

    /// Takes out the node, and goes to its successor.
    #[inline(always)]
    pub(crate) fn take<R>(&mut self, own: impl FnOnce(Node<L>) -> R) -> Option<R> {
        let owner = own(self.uncount()?);
        let (tree, engine, _) = self.parts();
        engine.take_and_step(tree);
        self.repair();
        Some(owner)
    }

    /// Puts `node` in the place of the cursor's. If that is nowhere, the node is leaked.
    #[inline]
    pub(crate) fn replace<R>(
        &mut self,
        node: Claimed<L>,
        own: impl FnOnce(Node<L>) -> R,
    ) -> Option<R> {
        let (Editor { root, path }, _, state) = self.parts();
        let (old, new) = (path.node()?.raw(), node.into_handle());
        S::removing(state, old, |_| Some(new.raw()));
        let owner = own(old);
        balance::substitute(root, path, new);
        repair_upwards(Some(new));
        self.repair();
        Some(owner)
    }

    /// Calls `change` on the node, if any, and stores the summary it gives, which must keep
    /// Counted.
    #[inline]
    pub(crate) fn update<R>(
        &mut self,
        change: impl FnOnce(Node<L>) -> (R, L::Summary),
    ) -> Option<R> {
        let result = self.path.node().map(|node| {
            let (result, summary) = change(node.raw());
            node.set_summary(Scope::Element, summary);
            repair_upwards(Some(node));
            result
        });
        self.repair();
        result
    }
}

/// The edits that need no cursor afterwards. None repairs between its search and its change, so a
/// node that makes `join` panic can be removed.
impl<L: LinkKind, S: Strategy> Core<L, S> {
    /// Adds `node` as the outermost on `side`.
    #[inline(never)]
    fn attach_at_end(&mut self, side: Side, node: Claimed<L>) {
        let mut cursor = self.cursor();
        S::Engine::seek(cursor.editor(), |_| side.ordering());
        cursor.attach(side, node, Goal::Anywhere);
    }

    /// Takes out a node for which `cmp` says `Equal`.
    #[inline]
    pub(crate) fn remove<R>(
        &mut self,
        cmp: impl Compare<L>,
        own: impl FnOnce(Node<L>) -> R,
    ) -> Option<R> {
        let mut cursor = self.cursor();
        if S::Engine::seek(cursor.editor(), cmp).is_some() {
            cursor.repair();
            return None;
        }
        cursor.take_out(None, own)
    }

    /// As [`remove`](Self::remove), for the one of several equal nodes that is at `address`.
    #[inline]
    pub(crate) fn remove_among<R>(
        &mut self,
        mut cmp: impl Compare<L>,
        address: usize,
        own: impl FnOnce(Node<L>) -> R,
    ) -> Option<R> {
        let mut cursor = self.cursor();
        let is_found = S::Engine::seek(cursor.editor(), &mut cmp).is_none()
            && (cursor.node()?.raw().addr().get() == address
                || cursor
                    .seek_among(|node, side| cmp(node) == (!side).ordering(), address)
                    .is_some());
        // Its destructor is caller code, so it runs before any node leaves.
        drop(cmp);
        if !is_found {
            cursor.repair();
            return None;
        }
        cursor.take_out(None, own)
    }

    /// Takes out the outermost node on `side`.
    #[inline(always)]
    pub(crate) fn pop<R>(&mut self, side: Side, own: impl FnOnce(Node<L>) -> R) -> Option<R> {
        let mut cursor = self.cursor();
        cursor.go_to_end(side);
        cursor.take_out(Some(side), own)
    }

    /// Takes out a node with no search. `own` gets the pointer that the tree stored for it.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, and is valid for reading the link.
    #[inline(always)]
    pub(crate) unsafe fn remove_at<R>(&mut self, node: Node<L>, own: impl FnOnce(Node<L>) -> R) -> R
    where
        L: HasParent,
    {
        // SAFETY: our caller promises a readable node of this tree. `stored` gives the tree's own
        // pointer to it, for which `&mut self` makes Handle hold. The cursor is then at a node, so
        // there is one to take out.
        unsafe {
            let node = Handle::new(self.stored(node));
            let mut cursor = self.cursor();
            cursor.go_to(Some(node));
            cursor.take_out(None, own).unwrap_unchecked()
        }
    }
}

/// The textbook's AddFixed, in two steps.
impl<L: LinkKind> CoreCursor<'_, L, Always> {
    /// As [`seek`](Self::seek), with no splay. The path does not lead back to the root, so the
    /// cursor is fit only for `attach_fixed`.
    #[inline]
    pub(crate) fn seek_fixed(&mut self, cmp: impl Compare<L>) -> Option<Side> {
        let last = walk::search(self.root(), cmp);
        self.path.restart(last.map(|(node, _)| node));
        last.map_or(Some(Side::Right), |(_, order)| order.is_ne().then_some(Side::of(order)))
    }

    /// Adds `node` as a leaf, on the `side` that `seek_fixed` has just returned.
    #[inline]
    pub(crate) fn attach_fixed(mut self, side: Side, node: Claimed<L>) {
        self.core.len += 1;
        let Editor { root, path } = self.editor();
        hang(root, path.node().map(|parent| parent.below(side)), Some(node.into_handle()));
        repair_upwards(path.node());
        self.repair();
    }
}
