//! The owned map, set, multimap and multiset.

#![cfg(feature = "alloc")]

use splaylink_kit::{collections as kit, hostile, seeded};

mod adapting;
mod callers;
mod contents;
// Under Miri, the suites that only count, or compare with `std`, are left out.
#[cfg(not(miri))]
mod costs;
#[cfg(feature = "serde")]
mod formats;
mod memory;
mod properties;
#[cfg(not(miri))]
mod same_as_std;
#[cfg(all(feature = "arbitrary", not(miri)))]
mod shapes;
mod threads;
mod types;

use kit::container::View;

/// Fails unless the container is valid and has exactly these keys.
#[track_caller]
fn assert_holds(view: &dyn View, keys: impl IntoIterator<Item = u32>) {
    let keys: Vec<_> = keys.into_iter().collect();
    assert_eq!((view.check(), view.len()), (Ok(()), keys.len()));
    assert_eq!(view.keys(), keys);
}

/// `large`, except under Miri.
const fn size(large: u32, small: u32) -> u32 {
    if cfg!(miri) { small } else { large }
}
