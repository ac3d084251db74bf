//! Keeping a tree shallow, by one invariant. No key is compared here, and no caller code runs.
//!
//! A node's *lean* is the height of one of its subtrees less that of the other.
//!
//! Invariant (Lean): each node stores its true lean, and none is over [`LIMIT`] either way. Only
//! the root, and a queue's [waiting](waiting) nodes, may be *exempt* and store none.
//!
//! Edits rotate where a lean reaches 2, so a tree that is only edited is an AVL tree. Leans from 2
//! to the limit leave [`lift`] room to raise hot keys. `docs/architecture.md` derives the height.
//!
//! Every routine marks the nodes whose summaries it makes stale. The marked nodes are connected.
//! They include the root, or else the leaf that was added or the node that a removal returns.

#![forbid(unsafe_code)]

mod check;
mod edit;
mod join;
mod lift;
mod rebuild;
mod retrace;
pub(crate) mod waiting;

pub(crate) use check::{has_true_lean, has_true_leans};
pub(crate) use edit::{
    insert, insert_and_stay, insert_beside, remove, remove_and_step, substitute, unlink,
};
pub(crate) use join::{concat, raise, rejoin, split_off};
pub(crate) use lift::lift;
pub(crate) use rebuild::{rebuild, rebuild_below};
pub(crate) use retrace::Slack;

use crate::link::Height;

/// The greatest lean that a link has room for.
pub(crate) const LIMIT: Height = 6;

/// [`LIMIT`], which the exhaustive test lowers so that small trees reach it.
#[inline(always)]
fn limit() -> Height {
    #[cfg(all(test, not(loom)))]
    return crate::unit::balance::LIMIT.get();
    #[cfg(not(all(test, not(loom))))]
    LIMIT
}

/// The height of a perfectly balanced tree of `len` nodes: ⌈log₂(len + 1)⌉.
#[inline]
pub(crate) fn levels(len: usize) -> usize {
    (usize::BITS - len.leading_zeros()) as usize
}
