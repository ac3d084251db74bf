//! Keeping a tree shallow, by one invariant. No key is compared here.
//!
//! A node's *lean* is the height of one of its subtrees less that of the other.
//!
//! Invariant (Lean): each node stores its true lean, and none is over the tree's `limit` either
//! way.
//!
//! An insertion rotates where a lean would grow past 1, as in an AVL tree. A removal does so at a
//! bound that its caller gives, which is 1 except in a queue. Under `Adaptive`, leans from 2 to the
//! limit leave [`lift()`] room to raise hot keys. `docs/architecture.md` derives the height.
//!
//! The routines of `edit` put summaries right as they go, except at nodes that are marked. A lift,
//! a join, a split and a rebuild mark each node that they change, up to the root, and so run no
//! caller code. Those of `unlink` leave summaries to their caller.

#![forbid(unsafe_code)]

mod check;
mod edit;
mod join;
mod lift;
mod rebuild;
mod retrace;
mod rotate;
mod unlink;

pub(crate) use check::{has_true_lean, has_true_leans};
pub(crate) use edit::{insert, insert_and_follow, remove, remove_and_step};
pub(crate) use join::{concat, rejoin, split_off};
pub(crate) use lift::lift;
pub(crate) use rebuild::{levels, rebuild, rebuild_below};
pub(crate) use unlink::{substitute, unlink};
