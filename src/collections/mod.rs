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
//! They keep themselves shallow and let hot keys rise, by the rules of
//! [`Adaptive`](crate::Adaptive). Lookups do that too, though they take `&self`, and references and
//! iterators stay valid meanwhile. That is what "adapts" means in a method's documentation. A
//! frozen container never adapts, and its searches take O(log n) at worst.
//!
//! # Differences from `std`
//!
//! - A container is `Send` but not `Sync` until it is frozen, so a `static` one needs a `Mutex`,
//!   and an `RwLock` will not do. Its shared iterators are neither `Send` nor `Sync` until then.
//! - The proved bounds are amortised, though no order of use is known that makes a chain. A
//!   lookup made from inside a comparison on the same container may not adapt it.
//! - The `Debug` output of a set's `Range`, `IntoIter` and set operations lists the values, where
//!   `std` prints its private fields. The `size_hint` of a set operation may differ.
//! - Of two equal values, `intersection` always gives the one in `self`.
//!
//! # Features
//!
//! - `serde`: a map is a map and a set is a sequence, as in `std`. A multiset is a sequence, and a
//!   multimap is a sequence of pairs, in order. A frozen container is written in the same form.
//! - `arbitrary`: fuzzers get containers of every shape, chains included.

#[cfg(feature = "arbitrary")]
mod arbitrary;
mod error;
mod extract;
mod iterator;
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
