//! The textbook's splay routines, on raw pointers.
//!
//! This layer knows no element, key or owner. A node is a `NonNull<L>` to a link, and a tree is the
//! `Option<NonNull<L>>` that names its root. Most programs want [`SplayTree`](crate::SplayTree)
//! instead, which under [`Always`](crate::Always) is a safe wrapper of these routines.
//!
//! A search takes a comparator, `cmp`, that orders a node against the target, as the closure of
//! `binary_search_by` does: `Less` means that the node sorts before the target. It is called once
//! for each node on the path. It may panic, and then the tree keeps every node, in order.
//!
//! These routines keep no [summary](crate::Summary). They treat a link that has one as a
//! `ParentLink`.
//!
//! # The contract
//!
//! Each routine's `# Safety` section is written in two terms:
//!
//! - **Shape.** Every node that can be reached from the root is a live link that counts as
//!   [linked](set_child), is reached by one path only, and stays where it is. If links have
//!   parents, each names the node above it and the root's names nothing. An empty tree has this
//!   shape, and searching, splaying, adding and detaching keep it. The single steps leave that to
//!   their caller.
//! - **Access.** Until a routine returns, nothing else writes the links of the tree, nor follows
//!   them if the routine writes. That includes `cmp`. Asking `is_linked` is always allowed.
//!   A routine writes no link that a safe container holds.
//!
//! To get from a node back to its element, derive the node pointer from a pointer to the whole
//! element, as below, and not from a reference to the link field.
//!
//! ```
//! use core::{mem::offset_of, ptr::NonNull};
//! use splaylink::{Link, raw};
//!
//! struct Page { number: u32, link: Link }
//! const LINK: usize = offset_of!(Page, link);
//!
//! let pages = [7, 3, 9].map(|number| Page { number, link: Link::new() });
//! // SAFETY: every node below is the link of one of `pages`.
//! let number = |node: NonNull<Link>| unsafe { node.byte_sub(LINK).cast::<Page>().as_ref().number };
//!
//! let mut root: Option<NonNull<Link>> = None;
//! for page in &pages {
//!     // SAFETY: the pages outlive `root`, and each is added once.
//!     let added = unsafe {
//!         let node = NonNull::from(page).byte_add(LINK).cast::<Link>();
//!         raw::add(&mut root, node, |other| number(other).cmp(&page.number))
//!     };
//!     assert!(added.is_ok());
//! }
//! // SAFETY: only these routines have touched the tree.
//! assert_eq!(unsafe { raw::detach_min(&mut root) }.map(number), Some(3));
//! ```

mod access;
mod bottom_up;
mod edit;
pub(crate) mod fused;
mod search;
mod splay;
mod steps;

pub use access::{child, parent, set_child};
pub use bottom_up::splay_up;
pub use edit::{add, add_fixed, detach, detach_max, detach_min};
pub use search::search;
pub use splay::{search_and_splay, splay_max, splay_min};
pub use steps::{assemble, init_headers, link_left, link_right, rotate_left, rotate_right};

pub use crate::link::node::{HasParent, LinkKind, Side};

pub(crate) use bottom_up::splay_from_below;
pub(crate) use edit::{add_root, join, take_root};
pub(crate) use splay::splay_end;
