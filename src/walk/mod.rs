//! Moving about a tree of any shape through handles, with no recursion, and `raw`'s splays on
//! handles. Nothing here knows a policy or balances a tree.

mod count;
mod ends;
mod path;
pub(crate) mod routines;
mod search;
mod span;
mod tour;
mod trail;
mod turns;
mod verify;

use core::cmp::Ordering;

use crate::link::{Node, Side};

pub(crate) use count::count_first;
pub(crate) use ends::Ends;
pub(crate) use path::Path;
pub(crate) use routines::search;
pub(crate) use search::{ancestor, bound, end, find, lies_on, neighbour, towards_bound};
pub(crate) use span::Span;
pub(crate) use tour::{Copier, Stop, Tour};
pub(crate) use turns::Turns;
pub(crate) use verify::{Flaw, verify};

/// Orders a node against a target: `Less` means that the node sorts before it.
pub(crate) trait Compare<L>: FnMut(Node<L>) -> Ordering {}
impl<L, F: FnMut(Node<L>) -> Ordering> Compare<L> for F {}

/// A test of a node, such as whether it is within a bound.
pub(crate) trait Test<L>: FnMut(Node<L>) -> bool {}
impl<L, F: FnMut(Node<L>) -> bool> Test<L> for F {}

/// Orders a node against a range: `Equal` means inside it. After the first `Equal`, the second
/// argument is `Some(side)`, and only the bound on that side needs comparing.
pub(crate) trait RangeCompare<L>: FnMut(Node<L>, Option<Side>) -> Ordering {}
impl<L, F: FnMut(Node<L>, Option<Side>) -> Ordering> RangeCompare<L> for F {}
