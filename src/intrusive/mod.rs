//! The safe layer: links, adapters, owning pointers, and the trees and queue built from them.

pub(crate) mod adapter;
pub(crate) mod base;
mod claim;
mod cursor;
mod error;
mod frozen;
pub(crate) mod history;
mod iter;
pub(crate) mod limits;
mod link;
mod passing;
mod pointer;
mod policy;
mod queue;
mod tree;
mod view;
mod word;

pub use adapter::Adapter;
pub use cursor::Cursor;
pub use error::{CheckError, ExtendError, InsertError};
pub use frozen::FrozenTree;
pub use iter::{IntoIter, Iter, Range, Walk, WalkRange};
#[cfg(target_has_atomic = "ptr")]
pub use link::{AtomicLink, AtomicParentLink, AtomicSummaryLink};
pub use link::{Link, ParentLink, SummaryLink};
pub use pointer::{Pointer, SharedPointer, Unmanaged};
pub use policy::{Adaptive, Always, Policy};
pub use queue::SplayQueue;
pub use tree::SplayTree;
pub use view::NodeRef;
