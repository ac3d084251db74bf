//! Checking a tree's invariants.

use core::error::Error;
use core::fmt::{self, Display, Formatter};

use super::core::Core;
use super::policy::Strategy;
use crate::balance::has_true_leans;
use crate::link::{HasParent, Height, LinkKind, Node, Side, View};
use crate::walk::{Stop, Test, Tour};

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

/// What `check` should find in a tree.
pub(crate) struct Expected {
    /// `None` if it keeps no count.
    pub(crate) len: Option<usize>,
    /// `None` if it keeps no leans.
    pub(crate) max_lean: Option<Height>,
    pub(crate) waiting: usize,
}

impl<L: LinkKind, S: Strategy> Core<L, S> {
    fn expected(&self) -> Expected {
        Expected { len: Some(self.len()), max_lean: S::MAX_LEAN, waiting: S::waiting(self.state()) }
    }

    /// Checks parents, length, leans, and that each node is `in_order` with the next.
    pub(crate) fn check(
        &mut self,
        in_order: impl FnMut(Node<L>, Node<L>) -> bool,
    ) -> Result<(), CheckError> {
        let expected = self.expected();
        check(self.tour(), expected, by_pairs(in_order))
    }

    /// As [`check`](Self::check), with no writes.
    pub(crate) fn peek_check(
        &self,
        in_order: impl FnMut(Node<L>, Node<L>) -> bool,
    ) -> Result<(), CheckError>
    where
        L: HasParent,
    {
        check(Tour::reading(self.root()), self.expected(), by_pairs(in_order))
    }
}

/// Tests each node that it is given against the one before.
fn by_pairs<L>(mut in_order: impl FnMut(Node<L>, Node<L>) -> bool) -> impl Test<L> {
    let mut previous = None;
    move |node| previous.replace(node).is_none_or(|previous| in_order(previous, node))
}

/// Checks the tree of a tour that has not started. `is_next` checks each node's order, in turn.
pub(crate) fn check<L: LinkKind, A>(
    tour: Tour<'_, L, A>,
    expected: Expected,
    mut is_next: impl Test<L>,
) -> Result<(), CheckError> {
    let ensure = |holds, error| if holds { Ok(()) } else { Err(error) };
    let is_below = |above: Option<View<'_, L>>, child: Option<View<'_, L>>| {
        !L::HAS_PARENT || child.is_none_or(|child| child.parent() == above)
    };
    let (root, mut seen) = (tour.root(), 0);
    ensure(is_below(None, root), CheckError::Parent)?;
    for (stop, node) in tour {
        if let Stop::Visit = stop {
            ensure(is_next(node.raw()), CheckError::Order)?;
            continue;
        }
        seen += 1;
        ensure(expected.len.is_none_or(|len| seen <= len), CheckError::Length)?;
        for side in [Side::Left, Side::Right] {
            ensure(is_below(Some(node), node.child(side)), CheckError::Parent)?;
        }
    }
    ensure(expected.len.is_none_or(|len| seen == len), CheckError::Length)?;
    let is_lean = expected.max_lean.is_none_or(|most| has_true_leans(root, most, expected.waiting));
    ensure(is_lean, CheckError::Lean)
}
