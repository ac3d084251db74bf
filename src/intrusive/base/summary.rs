//! Repairing summaries, and searching by them.
//!
//! Elsewhere only splits, walks and `append` call `join`. So whoever else changes a core calls
//! `repair` when its own invariants hold again.

use core::cmp::Ordering;

use super::Core;
use super::search::towards_boundary;
use crate::intrusive::limits::is_long;
use crate::intrusive::policy::Policy;
use crate::raw::measure::{self, Reached};
use crate::raw::{self, HasParent, LinkKind, Node, NodePtr, Scope, Side, Tree};

/// The bottom and the length of each path that a search walked.
pub(crate) type Walked<L> = [Option<(Node<L>, usize)>; 2];

impl<L: LinkKind, S: Policy> Core<L, S> {
    /// Repairs the summaries after a change that reached the root, as every splay does.
    #[inline]
    pub(crate) fn repair(&mut self) {
        if let Some(root) = self.root() {
            // SAFETY: `&mut self` gives Shape and Access, and a core that has summaries is
            // Summarised.
            unsafe { raw::repair(root) };
        }
    }

    /// Repairs the summaries after `node` has been added, or has lost a child.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, which is what **Shape** says of a parent.
    #[inline]
    pub(crate) unsafe fn repair_near(&mut self, node: Tree<L>) {
        if let Some(node) = node {
            // SAFETY: `&mut self` gives Shape, Access and Summarised.
            unsafe { raw::repair(node) };
        }
        self.repair();
    }

    /// Gives an element a new summary.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, and the summary keeps **Counted**.
    #[inline]
    pub(crate) unsafe fn resummarise(&mut self, node: Node<L>, summary: L::Summary) {
        // SAFETY: `&mut self` gives Shape and Access, and the repair restores Marked.
        unsafe {
            node.as_ref().store_summary(Scope::Element, summary);
            raw::mark_up(node, 0);
            self.repair_near(Some(node));
        }
    }

    /// Whether Marked holds at `node`, and the summary of its element is `expected`.
    ///
    /// # Safety
    ///
    /// `node` is in this tree.
    pub(crate) unsafe fn is_summarised(&self, node: Node<L>, expected: L::Summary) -> bool {
        // SAFETY: `&self` gives Shape, Summarised and Access to read.
        unsafe {
            let link = node.as_ref();
            link.load_summary(Scope::Element) == expected
                && match link.load_mark() {
                    true => node.parent().is_none_or(|parent| parent.as_ref().load_mark()),
                    false => link.load_summary(Scope::Subtree) == raw::join_children(node),
                }
        }
    }

    #[inline]
    pub(crate) fn summary(&self) -> Option<L::Summary> {
        // SAFETY: `&self` gives Shape, Summarised and Access to read.
        self.root().map(|root| unsafe { measure::total(root) })
    }

    /// The number of nodes by the summary, if that has a count which can be trusted (Counted).
    #[inline]
    pub(super) fn count(&self) -> Option<usize> {
        // SAFETY: `&self` gives Shape, Summarised and Access to read.
        unsafe { raw::count(self.root()?) }
    }

    /// Under `Adaptive` and with a count, shortens the path to `node`, which a split or a join has
    /// changed. The core is whole if `join` panics.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, which gives it **Shape**.
    pub(super) unsafe fn even_out(&mut self, node: Node<L>) {
        self.repair();
        if self.is_adaptive() && self.count().is_some() {
            // SAFETY: `&mut self` gives Shape, Summarised and Access, and the caller vouches for
            // the node.
            unsafe { raw::even_out(self.root.get_mut(), node) };
        }
    }
}

impl<L: HasParent, S: Policy> Core<L, S> {
    /// The summary of the nodes for which `cmp` says `Equal`. It is called as by [`raw::span`].
    #[inline]
    pub(crate) fn summary_within(
        &self,
        mut cmp: impl FnMut(Node<L>, Option<Side>) -> Ordering,
        walked: &mut Walked<L>,
    ) -> Option<L::Summary> {
        let mut run = None;
        let gather = |node: Node<L>, only: Option<Side>| {
            let order = cmp(node, only);
            if order.is_eq() {
                // SAFETY: `&self` gives Shape, Summarised and Access to read.
                run = Some(unsafe {
                    match only {
                        None => measure::own(node),
                        Some(side) => {
                            measure::extend(run, side, measure::extend_by_branch(None, !side, node))
                        }
                    }
                });
            }
            order
        };
        self.span(gather, |side, bottom, steps| walked[side as usize] = Some((bottom, steps)));
        run
    }

    /// Going towards `side`, the first node at which `test` is true of the running summary. That
    /// starts at the first node that `is_within` a bound, if there is one.
    #[inline]
    pub(crate) fn reach(
        &self,
        side: Side,
        is_within: Option<impl FnMut(Node<L>) -> bool>,
        mut test: impl FnMut(L::Summary) -> bool,
        walked: &mut Walked<L>,
    ) -> Tree<L> {
        // SAFETY: `&self` gives Shape, Summarised and Access to read.
        let Reached { node, steps, .. } = unsafe {
            if let Some(mut is_within) = is_within {
                let (mut start, mut depth) = (None, 0);
                let counted = |node| {
                    depth += 1;
                    is_within(node)
                };
                let (bottom, _) = self.peek(towards_boundary(side, counted, &mut start))?;
                walked[0] = Some((bottom, depth));
                measure::reach_from(side, start?, &mut test)
            } else {
                measure::reach_below(side, self.root()?, None, &mut test)
            }
        }?;
        walked[1] = Some((node, steps));
        Some(node)
    }

    /// Pays for the paths that a search walked, by splaying them as the policy says. The caller
    /// repairs.
    ///
    /// # Safety
    ///
    /// The nodes are in this tree, which gives them **Shape**.
    #[inline]
    pub(crate) unsafe fn settle(&mut self, walked: Walked<L>) {
        for (bottom, steps) in walked.into_iter().flatten() {
            if !self.is_adaptive() || is_long(steps, self.len) {
                // SAFETY: the caller vouches for the node, and `&mut self` gives Access.
                unsafe { self.splay_up(bottom) };
            }
        }
    }
}
