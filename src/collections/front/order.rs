//! Comparators of stored keys, made from what callers pass.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::ops::{Bound, RangeBounds};

use crate::intrusive::base::{is_within, place_in};
use crate::raw::Side;

/// Orders a stored key against `target`.
#[inline(always)]
pub(in crate::collections) fn against<K: Borrow<Q>, Q: Ord + ?Sized>(
    target: &Q,
) -> impl Fn(&K) -> Ordering {
    move |key| key.borrow().cmp(target)
}

/// The test for a bound that admits keys on its `side`.
#[inline(always)]
pub(in crate::collections) fn admits<K: Borrow<Q>, Q: Ord + ?Sized>(
    side: Side,
    bound: Bound<&Q>,
) -> impl Fn(&K) -> bool {
    move |key| is_within(side, bound.map(|target| key.borrow().cmp(target)))
}

/// Orders a stored key against `range`.
///
/// # Panics
///
/// If `check` is set and the range is reversed, or excludes one key at both ends.
#[track_caller]
pub(in crate::collections) fn against_range<K: Borrow<Q>, Q: Ord + ?Sized>(
    range: impl RangeBounds<Q>,
    check: bool,
    container: &str,
) -> impl Fn(&K) -> Ordering {
    use Bound::{Excluded, Included};
    match (range.start_bound(), range.end_bound()) {
        (Excluded(start), Excluded(end)) if check && start == end => {
            panic!("range start and end are equal and excluded in {container}")
        }
        (Included(start) | Excluded(start), Included(end) | Excluded(end))
            if check && start > end =>
        {
            panic!("range start is greater than range end in {container}")
        }
        _ => move |key: &K| place_in(&range, key.borrow()),
    }
}
