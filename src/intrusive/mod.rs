//! The safe layer: adapters, owning pointers, and the trees and queue built from them.

pub(crate) mod adapter;
mod claim;
mod cursor;
mod error;
mod frozen;
mod iter;
mod pointer;
mod queue;
mod tree;
pub(crate) mod value;
mod values_mut;
mod view;
pub(crate) mod wide;

pub use adapter::Adapter;
pub use cursor::Cursor;
pub use error::{ExtendError, InsertError};
pub use frozen::FrozenTree;
pub use iter::{IntoIter, Iter, Range, Walk, WalkRange};
pub use pointer::{Pointer, SharedPointer, UniquePointer, Unmanaged};
pub use queue::SplayQueue;
pub use tree::SplayTree;
pub use value::HasValue;
pub use values_mut::ValuesMut;
pub use view::NodeRef;
pub use wide::Wide;

use crate::engine::{Always, CheckError, Policy};
