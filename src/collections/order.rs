//! Comparators of stored keys, made from what callers pass.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::ops::{Bound, RangeBounds};

use super::store::Store;
use crate::engine::{is_within, order_by, past_equal, place_in};
use crate::link::Side;

/// Orders a stored key against `target`.
#[inline]
pub(super) fn against<K: Borrow<Q>, Q: Ord + ?Sized>(target: &Q) -> impl Fn(&K) -> Ordering {
    move |key| order_by(key.borrow(), target)
}

/// As [`against`], in the form that a search for a range takes.
#[inline]
pub(super) fn equal_to<K: Borrow<Q>, Q: Ord + ?Sized>(
    target: &Q,
) -> impl Fn(&K, Option<Side>) -> Ordering {
    move |key, _| against(target)(key)
}

/// Tests a key against a lower bound if `side` is `Right`, or an upper bound if it is `Left`.
#[inline]
pub(super) fn admits<K: Borrow<Q>, Q: Ord + ?Sized>(
    side: Side,
    bound: Bound<&Q>,
) -> impl Fn(&K) -> bool {
    move |key| is_within(side, bound.map(|target| order_by(key.borrow(), target)))
}

/// Orders a stored key against a new one, in a container with unique keys.
#[inline]
pub(super) fn unique<K: Ord>(older: &K, newer: &K) -> Ordering {
    older.cmp(newer)
}

/// Orders a stored key against a new one, which goes after any that equal it.
#[inline]
pub(super) fn by_age<K: Ord>(older: &K, newer: &K) -> Ordering {
    past_equal(older.cmp(newer))
}

impl<K, V, M> Store<K, V, M> {
    /// Orders a stored key against `range`.
    ///
    /// # Panics
    ///
    /// Where `std` does, if the range is reversed or excludes one key at both ends.
    #[track_caller]
    pub(super) fn against_range<Q: Ord + ?Sized, R: RangeBounds<Q>>(
        &self,
        range: R,
        container: &str,
    ) -> impl Fn(&K, Option<Side>) -> Ordering + use<K, V, M, Q, R>
    where
        K: Borrow<Q>,
    {
        use Bound::{Excluded, Included};
        match (range.start_bound(), range.end_bound()) {
            _ if !self.has_held_entry => {}
            (Excluded(start), Excluded(end)) if start == end => {
                panic!("range start and end are equal and excluded in {container}")
            }
            (Included(start) | Excluded(start), Included(end) | Excluded(end)) if start > end => {
                panic!("range start is greater than range end in {container}")
            }
            _ => {}
        }
        move |key, only| place_in(&range, key.borrow(), only)
    }
}
