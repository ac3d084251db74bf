//! Owned maps and sets, which need no link, no adapter and no `unsafe`.
//!
//! [`SplayMap`] and [`SplaySet`] replace `BTreeMap` and `BTreeSet` by a change of name.
//! [`SplayMultiMap`] and [`SplayMultiSet`] also keep equal keys, in the order of their insertion.
//! Each entry is one allocation, and never moves.
//!
//! ```
//! use splaylink::collections::SplayMap;
//!
//! let mut hits: SplayMap<&str, u32> = SplayMap::new();
//! for path in ["/", "/about", "/", "/"] {
//!     *hits.entry(path).or_default() += 1;
//! }
//! assert_eq!(hits["/"], 3);
//!
//! // Threads can share a container once it is frozen.
//! let hits = hits.freeze();
//! std::thread::scope(|scope| {
//!     scope.spawn(|| assert_eq!(hits.get("/about"), Some(&1)));
//! });
//! ```
//!
//! # How they adapt
//!
//! They are [`Adaptive`](crate::Adaptive) trees, so each cost here is the worst case. A method that
//! "adapts" may lift a hot key, even through `&self`. References and iterators stay valid
//! meanwhile. A frozen container never adapts. An owning iterator splays, so one of its steps may
//! be long.
//!
//! # Differences from `std`
//!
//! - A container is `Send` but not `Sync` until it is frozen, so a `static` one needs a `Mutex`,
//!   and an `RwLock` will not do. Its shared iterators are neither `Send` nor `Sync` until then.
//! - The `Debug` output of a set's `Range`, `IntoIter` and set operations lists the values, where
//!   `std` prints its private fields. The `size_hint` of a set operation may differ.
//! - Of two equal values, `intersection` always gives the one in `self`.
//!
//! # Features
//!
//! - `serde`: a map is a map and a set is a sequence, as in `std`. A multiset is a sequence, and a
//!   multimap is a sequence of pairs, in order. A frozen container is written in the same form.
//! - `arbitrary`: fuzzers get containers that were filled in any of several orders.

#[cfg(feature = "arbitrary")]
mod arbitrary;
mod error;
mod extract;
mod items;
mod mode;
mod order;
#[cfg(feature = "serde")]
mod serde;
pub mod splay_map;
pub mod splay_multimap;
pub mod splay_multiset;
pub mod splay_set;
mod store;
mod traits;

pub use error::OutOfMemory;
pub use mode::{Frozen, Mode, Splaying};
#[doc(inline)]
pub use splay_map::{FrozenMap, SplayMap};
#[doc(inline)]
pub use splay_multimap::{FrozenMultiMap, SplayMultiMap};
#[doc(inline)]
pub use splay_multiset::{FrozenMultiSet, SplayMultiSet};
#[doc(inline)]
pub use splay_set::{FrozenSet, SplaySet};
