//! Checking a tree's invariants.

use core::error::Error;
use core::fmt::{self, Display, Formatter};

use super::core::Core;
use super::policy::{Engine, Strategy};
use crate::balance::has_true_leans;
use crate::link::{HasParent, Height, LinkKind, Node, Side};
use crate::walk::{self, Stop, Test, Tour};

/// The invariant that `check` found broken. Safe code can cause only `Order` and `Summary`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckError {
    /// An element sorts before the one that precedes it: a key changed while its element was
    /// linked, or the order is inconsistent.
    Order,
    /// A node's parent is not the node above it.
    Parent,
    /// The number of nodes is not the recorded length.
    Length,
    /// A summary is stale: what it is made from changed without `update`, or `join` is
    /// inconsistent.
    Summary,
    /// The difference between the heights of a node's subtrees is not what the node records, or is
    /// more than the policy allows.
    Lean,
}

impl Display for CheckError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Order => "the elements are out of order",
            Self::Parent => "a node's parent is not the node above it",
            Self::Length => "the number of nodes is not the recorded length",
            Self::Summary => "a summary is stale; change what it is made from only inside `update`",
            Self::Lean => "a node's record of its balance is wrong, or is out of bounds",
        })
    }
}

impl Error for CheckError {}

impl<L: LinkKind, S: Strategy> Core<L, S> {
    /// Checks parents, length, leans, and that each node is `in_order` with the next.
    pub(crate) fn check(
        &mut self,
        in_order: impl FnMut(Node<L>, Node<L>) -> bool,
    ) -> Result<(), CheckError> {
        let len = self.len;
        check(self.tour(), Some(len), S::Engine::LIMIT, by_pairs(in_order))?;
        self.check_ends()
    }

    /// As [`check`](Self::check), with no writes.
    pub(crate) fn peek_check(
        &self,
        in_order: impl FnMut(Node<L>, Node<L>) -> bool,
    ) -> Result<(), CheckError>
    where
        L: HasParent,
    {
        check(Tour::reading(self.root()), Some(self.len), S::Engine::LIMIT, by_pairs(in_order))?;
        self.check_ends()
    }

    fn check_ends(&self) -> Result<(), CheckError> {
        let is_true = |side| self.end(side) == self.root().map(|root| walk::end(side, root).raw());
        if is_true(Side::Left) && is_true(Side::Right) { Ok(()) } else { Err(CheckError::Order) }
    }
}

/// Tests each node that it is given against the one before.
fn by_pairs<L>(mut in_order: impl FnMut(Node<L>, Node<L>) -> bool) -> impl Test<L> {
    let mut previous = None;
    move |node| previous.replace(node).is_none_or(|previous| in_order(previous, node))
}

/// Checks the tree of a tour that has not started. `len` and `limit` are `None` if it keeps no
/// count or no leans. `is_next` checks each node's order, in turn.
pub(crate) fn check<L: LinkKind, A>(
    tour: Tour<'_, L, A>,
    len: Option<usize>,
    limit: Option<Height>,
    mut is_next: impl Test<L>,
) -> Result<(), CheckError> {
    let ensure = |holds, error| if holds { Ok(()) } else { Err(error) };
    let (root, mut seen) = (tour.root(), 0);
    ensure(root.is_none_or(|root| root.place().is_none()), CheckError::Parent)?;
    for (stop, node) in tour {
        if let Stop::Visit = stop {
            ensure(is_next(node.raw()), CheckError::Order)?;
            continue;
        }
        seen += 1;
        ensure(len.is_none_or(|len| seen <= len), CheckError::Length)?;
        for side in [Side::Left, Side::Right] {
            let child = node.child(side).filter(|_| L::HAS_PARENT);
            ensure(
                child.is_none_or(|it| it.place() == Some(node.below(side))),
                CheckError::Parent,
            )?;
        }
    }
    ensure(len.is_none_or(|len| seen == len), CheckError::Length)?;
    ensure(limit.is_none_or(|limit| has_true_leans(root, limit)), CheckError::Lean)
}
