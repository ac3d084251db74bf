//! Checking a tree's invariants.

use core::error::Error;
use core::fmt::{self, Display, Formatter};

use super::core::Core;
use super::policy::{Engine, Strategy};
use crate::balance::has_true_leans;
use crate::link::{HasParent, LinkKind, Node, Side};
use crate::walk::{self, Flaw, Tour};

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
    /// Checks parents, length, leans, remembered ends, and that each node is `in_order` with the
    /// next.
    pub(crate) fn check(
        &mut self,
        in_order: impl FnMut(Node<L>, Node<L>) -> bool,
    ) -> Result<(), CheckError> {
        let len = self.len;
        check::<L, S, _>(self.tour(), len, in_order)?;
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
        check::<L, S, _>(Tour::reading(self.root()), self.len, in_order)?;
        self.check_ends()
    }

    fn check_ends(&self) -> Result<(), CheckError> {
        let is_true = |side| self.end(side) == self.root().map(|root| walk::end(side, root).raw());
        if is_true(Side::Left) && is_true(Side::Right) { Ok(()) } else { Err(CheckError::Order) }
    }
}

/// Checks the tree of a tour that has not started.
fn check<L: LinkKind, S: Strategy, A>(
    tour: Tour<'_, L, A>,
    len: usize,
    mut in_order: impl FnMut(Node<L>, Node<L>) -> bool,
) -> Result<(), CheckError> {
    let (root, mut previous) = (tour.root(), None);
    let is_next = |node| previous.replace(node).is_none_or(|previous| in_order(previous, node));
    match walk::verify(tour, len, |_| true, is_next) {
        Err((Flaw::Pointer, _)) => Err(CheckError::Parent),
        Err((Flaw::Order, _)) => Err(CheckError::Order),
        Err((Flaw::Surplus, _)) => Err(CheckError::Length),
        Ok(count) if count != len => Err(CheckError::Length),
        Ok(_) if S::Engine::LIMIT.is_none_or(|limit| has_true_leans(root, limit)) => Ok(()),
        Ok(_) => Err(CheckError::Lean),
    }
}
