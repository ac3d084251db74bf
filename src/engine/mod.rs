//! The tree that the typed containers share. It counts nodes and applies a policy, and knows no
//! element.
//!
//! There are two engines behind one trait, [`Engine`](policy::Engine): the textbook's splay, in
//! `always`, and the balanced tree, in `balanced`. `adaptive` and `queued` add to the second.
//!
//! Closures are given only nodes of the tree, as raw pointers. A method that changes the tree
//! has repaired its summaries by the time that it returns, unless it says otherwise.

mod adaptive;
mod always;
mod balanced;
mod check;
mod core;
mod cursor;
mod edit;
mod history;
mod order;
mod policy;
mod queued;
#[cfg(feature = "alloc")]
mod shared;
mod walker;
mod whole;

pub use adaptive::Adaptive;
pub use always::Always;
pub use balanced::Balanced;
pub use check::CheckError;
pub use policy::Policy;
pub(crate) use policy::Shallow;
pub use queued::Queued;

pub(crate) use self::core::{Claimed, Core, CoreCursor};
pub(crate) use order::{is_within, not_before, order_by, past_equal, place_in};
pub(crate) use policy::Goal;
#[cfg(feature = "alloc")]
pub(crate) use shared::Shared;
pub(crate) use walker::Walker;

/// Drops `rest`, and then returns `result`. Rust leaks a value that has already been returned if a
/// local's destructor panics, so a function that owns both ends with this.
#[inline]
pub(crate) fn return_after_dropping<T>(result: T, rest: impl Sized) -> T {
    drop(rest);
    result
}
