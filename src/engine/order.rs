//! Comparators made from bounds, ranges and other comparators.

use core::cmp::Ordering;
use core::hint::black_box;
use core::mem::needs_drop;
use core::ops::{Bound, RangeBounds};

use crate::link::Side;

/// Whether a key is within a lower bound (`side` is `Right`) or an upper bound (`Left`). `bound`
/// holds the result of comparing the key with the bound's own key.
#[inline]
pub(crate) fn is_within(side: Side, bound: Bound<Ordering>) -> bool {
    match bound {
        Bound::Included(order) => order != side.ordering(),
        Bound::Excluded(order) => order == (!side).ordering(),
        Bound::Unbounded => true,
    }
}

/// Orders a stored key against `target`, for a search that does not splay.
///
/// A search picks each child with a conditional move, which waits for the comparison. That is best
/// for keys that compare in one instruction. For other keys this forces a branch, so that the
/// processor can speculate and start the next comparison early.
#[inline]
pub(crate) fn order_by<Q: Ord + ?Sized>(key: &Q, target: &Q) -> Ordering {
    let order = key.cmp(target);
    if size_of::<&Q>() == size_of::<usize>() && size_of_val(key) <= 8 && !needs_drop::<Q>() {
        order
    } else if order.is_eq() {
        Ordering::Equal
    } else if order.is_lt() {
        black_box(());
        Ordering::Less
    } else {
        Ordering::Greater
    }
}

/// Makes an equal key count as less, so that a search passes it. `Ordering::then` does the same,
/// but compiles to a branch.
#[inline]
pub(crate) fn past_equal(order: Ordering) -> Ordering {
    if order.is_gt() { Ordering::Greater } else { Ordering::Less }
}

/// Whether `key` is before `range`, in it (`Equal`), or after it. Nothing is in a reversed range.
/// Given the `only` side on which it can be outside, it compares that bound alone.
#[inline]
pub(crate) fn place_in<Q: Ord + ?Sized>(
    range: &impl RangeBounds<Q>,
    key: &Q,
    only: Option<Side>,
) -> Ordering {
    let is_beyond = |side: Side, bound: Bound<&Q>| {
        only != Some(!side) && !is_within(!side, bound.map(|target| key.cmp(target)))
    };
    if is_beyond(Side::Left, range.start_bound()) {
        Ordering::Less
    } else if is_beyond(Side::Right, range.end_bound()) {
        Ordering::Greater
    } else {
        Ordering::Equal
    }
}

/// The test for a key's lower bound. Sets `met` if it sees an equal key, since the node that the
/// search finds is then equal too.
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
