//! Intrusive splay trees for allocators, kernels and firmware.
//!
//! You embed a [`Link`] in your own struct and declare an [`adapter!`]. The tree then only rewires
//! links: it never allocates, and never recurses.
//!
//! ```
//! use splaylink::{Balanced, Link, SplayTree, adapter};
//!
//! struct Page { number: u64, link: Link }
//!
//! adapter! {
//!     struct ByNumber for Page { link: Link }
//!     key: u64 = |page| page.number;
//! }
//!
//! let pages = [7, 3, 9].map(|number| Page { number, link: Link::new() });
//! let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
//! for page in &pages {
//!     tree.insert(page).unwrap();
//! }
//! assert!(tree.find(&3).is_some());
//! assert_eq!(tree.pop_last().map(|page| page.number), Some(9));
//! ```
//!
//! Start at [`SplayTree`] and its [`Policy`]. Beside it are [`SplayQueue`] for timers, [`summary`]
//! for first fit, intervals and ranks, the owned maps of `collections`, the allocator in [`heap`],
//! and the textbook's routines in [`raw`].
//!
//! # Choosing a link
//!
//! | Link | Words | Has `iter`, and removes by address | `Sync` |
//! | --- | --- | --- | --- |
//! | [`Link`] | 2 | no | no |
//! | [`ParentLink`] | 3 | yes | no |
//! | [`SummaryLink`] | 3, and two summaries | yes | no |
//! | `AtomicLink` | 2 | no | yes |
//! | `AtomicParentLink` | 3 | yes | yes |
//! | `AtomicSummaryLink` | 3, and two summaries | yes | yes |
//!
//! If the element ends in a `dyn` or a slice, put its link in a [`Wide`].
//!
//! A link of all zero bytes is in no tree, whatever its summary. So a `static` pool of elements can
//! lie in `.bss`, and zeroed memory is ready for use.
//!
//! # Features
//!
//! The crate is `no_std`. With no features it does not use `alloc` either. It needs Rust 1.85,
//! and so does each feature unless the table says otherwise.
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `alloc` (default) | `collections`, and `Box`, `Rc` and `Arc` as pointers |
//! | `serde` | `Serialize` and `Deserialize` for the collections |
//! | `arbitrary` | arbitrary collections, for fuzzers; needs `std` |
//! | `critical-section` | a lock for the heap, for firmware |
//! | `lock_api` | a mutex of `lock_api` 0.5 as the heap's lock; needs Rust 1.95 |
//! | `lock_api_04` | the same by version 0.4 |
//! | `allocator-api2` | a shared heap as the allocator of a `Vec` or `Box`, by that crate's 0.4 |
//! | `allocator-api2-02` | the same by version 0.2, which `hashbrown` uses |
//! | `loom` | with `--cfg loom` too, links that loom can watch; `new` is then not `const` |

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
// Set by build.rs, which says why.
#![cfg_attr(unstable_allocator, feature(allocator_api), allow(unused_features))]
#![warn(clippy::incompatible_msrv)]

#[cfg(feature = "alloc")]
extern crate alloc;

mod balance;
#[cfg(feature = "alloc")]
pub mod collections;
mod engine;
pub mod heap;
mod hint;
mod intrusive;
mod iterator;
mod link;
pub mod raw;
pub mod summary;
mod walk;

#[cfg(test)]
#[path = "../tests/unit/mod.rs"]
mod unit;

pub use engine::{Adaptive, Always, Balanced, CheckError, Policy, Queued};
pub use intrusive::*;
#[cfg(target_has_atomic = "ptr")]
pub use link::kinds::{AtomicLink, AtomicParentLink, AtomicSummaryLink};
pub use link::kinds::{Link, ParentLink, SummaryLink};
pub use link::node::{HasSummary, NoSummary};
pub use raw::{HasParent, LinkKind};
#[doc(inline)]
pub use summary::Summary;

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use core::borrow::Borrow;
    pub use core::marker::PhantomData;
    pub use core::mem::MaybeUninit;
    pub use core::primitive::{bool, u8, usize};
    pub use core::{compile_error, concat, stringify};

    pub use memoffset::offset_of;

    pub use crate::intrusive::adapter::{
        ElementOf, SummaryOf, key, no_summary, offset_in_array, summary,
    };
    pub use crate::intrusive::value::{beside_the_link, type_of};
    pub use crate::intrusive::wide::{LinkIn, has_metadata, is_wide};
}

/// Runs the samples in the README and the manual.
#[cfg(all(doctest, feature = "alloc"))]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[cfg(feature = "critical-section")]
    #[doc = include_str!("../docs/embedding.md")]
    mod embedding {}
    #[cfg(feature = "critical-section")]
    #[doc = include_str!("../docs/fuzzing.md")]
    mod fuzzing {}
    #[doc = include_str!("../docs/porting.md")]
    mod porting {}
    #[doc = include_str!("../docs/summaries.md")]
    mod summaries {}
}
