//! Lookups, and the edits that need no cursor.
//!
//! A method that takes a node out passes it, with its Claim, to a closure `own`. That runs before
//! summaries are repaired, so its result is dropped, and not leaked, if `join` panics.

use super::core::Core;
use super::policy::Strategy;
use crate::link::{LinkKind, Node, Side, Tree};
use crate::walk::{self, Compare, Test};

impl<L: LinkKind, S: Strategy> Core<L, S> {
    /// A node for which `cmp` says `Equal`. Writes nothing.
    #[inline(always)]
    pub(crate) fn peek(&self, cmp: impl Compare<L>) -> Tree<L> {
        let (node, order) = walk::search(self.root(), cmp)?;
        order.is_eq().then_some(node.raw())
    }

    /// The lower bound if `side` is `Right`, and the upper bound if it is `Left`. It is always the
    /// last node that was `within` the bound. Writes nothing.
    #[inline(always)]
    pub(crate) fn peek_bound(&self, side: Side, within: impl Test<L>) -> Tree<L> {
        let mut bound = None;
        walk::search(self.root(), walk::towards_bound(side, within, &mut bound));
        bound
    }

    /// As [`peek`](Self::peek), and adapts the tree as the policy says.
    #[inline(always)]
    pub(crate) fn find(&mut self, cmp: impl Compare<L>) -> Tree<L> {
        self.edit(
            #[inline(always)]
            |tree| S::find(tree, cmp),
        )
    }

    /// As [`peek_bound`](Self::peek_bound), and adapts the tree as the policy says.
    #[inline]
    pub(crate) fn find_bound(&mut self, side: Side, within: impl Test<L>) -> Tree<L> {
        self.edit(
            #[inline(always)]
            |tree| S::find_bound(tree, side, within),
        )
    }

    /// Takes out a node for which `cmp` says `Equal`. There is no repair after the search, so that
    /// a node that makes `join` panic can be removed.
    #[inline(always)]
    pub(crate) fn remove<R>(
        &mut self,
        cmp: impl Compare<L>,
        own: impl FnOnce(Node<L>) -> R,
    ) -> Option<R> {
        self.edit(|tree| {
            S::seek(tree, cmp);
            let node = tree.path.node()?;
            S::take(tree);
            Some(own(tree.count_removed(node)))
        })
    }

    /// As [`remove`](Self::remove), for the one of several equal nodes that is at `address`.
    #[inline]
    pub(crate) fn remove_among<R>(
        &mut self,
        mut cmp: impl Compare<L>,
        address: usize,
        own: impl FnOnce(Node<L>) -> R,
    ) -> Option<R> {
        self.edit(|tree| {
            S::seek(tree, &mut cmp);
            if tree.path.node()?.raw().addr().get() != address {
                S::seek_among(tree, |node, side| cmp(node) == (!side).ordering(), address)?;
            }
            drop(cmp);
            let node = tree.path.node()?;
            S::take(tree);
            Some(own(tree.count_removed(node)))
        })
    }

    /// Takes out the outermost node on `side`.
    #[inline(always)]
    pub(crate) fn pop<R>(&mut self, side: Side, own: impl FnOnce(Node<L>) -> R) -> Option<R> {
        self.edit(|tree| {
            S::seek_end(tree, side);
            let node = tree.path.node()?;
            S::take_end(tree, side);
            Some(own(tree.count_removed(node)))
        })
    }
}
