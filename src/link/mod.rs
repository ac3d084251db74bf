//! The kinds of link, and the two ways to use one: as a raw pointer, and through a [`Handle`].

mod handle;
pub(crate) mod kinds;
mod lean;
pub(crate) mod node;
pub(crate) mod summary;
mod word;

pub(crate) use handle::{Handle, Read, Subtree, View, Write, hang};
pub(crate) use lean::Height;
pub(crate) use node::{
    HasParent, HasSummary, LinkKind, NoSummary, Node, NodePtr, Scope, Side, Tree, Words,
};
pub(crate) use summary::Token;
