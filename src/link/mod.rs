//! The kinds of link, and the two ways to use one: as a raw pointer, and through a [`Handle`].

mod handle;
pub(crate) mod kinds;
pub(crate) mod node;
pub(crate) mod summary;
mod tags;
mod word;

pub(crate) use handle::{Branch, Handle, Place, Read, Subtree, View, Write, hang};
pub(crate) use node::{
    HasParent, HasSummary, LinkKind, NoSummary, Node, NodePtr, Scope, Side, Tree, Words,
};
pub(crate) use summary::Token;
pub(crate) use tags::{Height, MAX_LEAN};
