//! Comparators made from bounds, ranges and other comparators.

use core::cmp::Ordering;
use core::ops::{Bound, RangeBounds};

use crate::raw::Side;

/// Whether a key is within a bound, given how it compares with the bound's own key. A lower bound
/// admits keys on its right `side`, and an upper bound on its left.
#[inline]
pub(crate) fn is_within(side: Side, bound: Bound<Ordering>) -> bool {
    match bound {
        Bound::Included(order) => order != side.ordering(),
        Bound::Excluded(order) => order == (!side).ordering(),
        Bound::Unbounded => true,
    }
}

/// Whether `key` is before `range`, in it (`Equal`), or after it. Nothing is in a reversed range.
#[inline]
pub(crate) fn place_in<Q: Ord + ?Sized>(range: &impl RangeBounds<Q>, key: &Q) -> Ordering {
    if !is_within(Side::Right, range.start_bound().map(|start| key.cmp(start))) {
        Ordering::Less
    } else if !is_within(Side::Left, range.end_bound().map(|end| key.cmp(end))) {
        Ordering::Greater
    } else {
        Ordering::Equal
    }
}

/// `cmp`, except that it does not ask again about a node whose order is known.
#[inline]
pub(crate) fn with_known_order<N: PartialEq>(
    known: N,
    order: Ordering,
    mut cmp: impl FnMut(N) -> Ordering,
) -> impl FnMut(N) -> Ordering {
    move |node| if node == known { order } else { cmp(node) }
}

/// The test whose boundary is the first of the equal keys, if it has `met` one on the way there.
#[inline]
pub(crate) fn not_before<T: ?Sized>(
    mut cmp: impl FnMut(&T) -> Ordering,
    met: &mut bool,
) -> impl FnMut(&T) -> bool {
    move |item| {
        let order = cmp(item);
        *met |= order.is_eq();
        order.is_ge()
    }
}
