//! [`SplayMultiSet`], with its iterators.

use core::borrow::Borrow;
use core::fmt::{self, Debug, Formatter};
use core::ops::{Bound, RangeBounds};

use super::iterator::key;
#[doc(no_inline)]
pub use super::splay_set::{ExtractIf, IntoIter, Iter, Range};
use super::store::{Occupied, Store};
use super::{Mode, OutOfMemory, Splaying, front};
use crate::raw::Side;

/// An ordered set that keeps equal values, in the order of their insertion.
///
/// ```
/// use splaylink::collections::SplayMultiSet;
///
/// let mut rolls = SplayMultiSet::from([6, 2, 6, 4]);
/// assert_eq!(rolls.count(&6), 2);
/// assert_eq!(rolls.remove_all(&6), 2);
/// assert!(rolls.iter().eq(&[2, 4]));
/// ```
pub struct SplayMultiSet<T, M = Splaying> {
    pub(super) store: Store<T, (), M>,
}

impl<T: Ord, M: Mode> SplayMultiSet<T, M> {
    /// The oldest stored value that equals this one. Amortised O(log n); adapts.
    pub fn get<Q: Ord + ?Sized>(&self, value: &Q) -> Option<&T>
    where
        T: Borrow<Q>,
    {
        self.store.oldest(front::against(value)).map(key)
    }

    /// The k values that equal this one, oldest first. Amortised O(log n + k); adapts.
    pub fn equal_range<Q: Ord + ?Sized>(&self, value: &Q) -> Range<'_, T, M>
    where
        T: Borrow<Q>,
    {
        Range(self.store.within(front::against(value)))
    }

    /// The number k of values that equal this one. Amortised O(log n + k); adapts.
    pub fn count<Q: Ord + ?Sized>(&self, value: &Q) -> usize
    where
        T: Borrow<Q>,
    {
        self.equal_range(value).count()
    }

    /// The first value at or after a bound. Amortised O(log n); adapts.
    pub fn lower_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<&T>
    where
        T: Borrow<Q>,
    {
        self.store.boundary(Side::Right, front::admits(Side::Right, bound)).map(key)
    }

    /// The last value at or before a bound. Amortised O(log n); adapts.
    pub fn upper_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<&T>
    where
        T: Borrow<Q>,
    {
        self.store.boundary(Side::Left, front::admits(Side::Left, bound)).map(key)
    }
}

impl<T: Ord> SplayMultiSet<T> {
    /// Adds a value, after any that are equal. Amortised O(log n); adapts.
    pub fn insert(&mut self, value: T) {
        self.store.after(front::against(&value)).insert(value, ());
    }

    /// [`insert`](Self::insert), with an error if memory runs out. Amortised O(log n); adapts.
    ///
    /// # Errors
    ///
    /// If the entry cannot be allocated. The error holds the value.
    pub fn insert_fallible(&mut self, value: T) -> Result<(), OutOfMemory<T>> {
        self.store
            .after(front::against(&value))
            .insert_fallible(value, ())
            .map_err(OutOfMemory::of_set)
    }

    /// Removes the oldest equal value, and returns it. Amortised O(log n); adapts.
    pub fn remove_oldest<Q: Ord + ?Sized>(&mut self, value: &Q) -> Option<T>
    where
        T: Borrow<Q>,
    {
        self.store.oldest_mut(front::against(value)).map(Occupied::remove).map(key)
    }

    /// Drops every equal value, and says how many there were. Amortised O(log n) for each; adapts.
    /// To keep them, use [`extract_if`](Self::extract_if).
    pub fn remove_all<Q: Ord + ?Sized>(&mut self, value: &Q) -> usize
    where
        T: Borrow<Q>,
    {
        core::iter::from_fn(|| self.remove_oldest(value)).count()
    }
}

front::set_front!(SplayMultiSet, FrozenMultiSet, unique: false);
