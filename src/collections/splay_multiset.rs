//! [`SplayMultiSet`], with its iterators.

use core::borrow::Borrow;
use core::mem;
use core::ops::{Bound, RangeBounds};

use super::extract::Extract;
use super::items::key;
#[doc(no_inline)]
pub use super::splay_set::{ExtractIf, IntoIter, Iter, Range};
use super::store::Store;
use super::traits::standard_traits;
use super::{Frozen, Mode, OutOfMemory, Splaying, order};
use crate::CheckError;
use crate::link::Side;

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

/// A [`SplayMultiSet`] that is read-only, and that threads can share.
pub type FrozenMultiSet<T> = SplayMultiSet<T, Frozen>;

impl<T> SplayMultiSet<T> {
    /// An empty container. Does not allocate. O(1).
    #[must_use]
    pub const fn new() -> Self {
        SplayMultiSet { store: Store::new() }
    }

    /// Drops every entry. O(n).
    pub fn clear(&mut self) {
        drop(mem::take(self));
    }
}

impl<T: Ord, M: Mode> SplayMultiSet<T, M> {
    /// The oldest stored value that equals this one. O(log n); adapts.
    pub fn get<Q: Ord + ?Sized>(&self, value: &Q) -> Option<&T>
    where
        T: Borrow<Q>,
    {
        self.store.oldest(order::against(value)).map(key)
    }

    /// The k values that equal this one, oldest first. O(log n + k).
    pub fn equal_range<Q: Ord + ?Sized>(&self, value: &Q) -> Range<'_, T, M>
    where
        T: Borrow<Q>,
    {
        Range(self.store.within(order::equal_to(value)))
    }

    /// The number k of values that equal this one. O(log n + k).
    pub fn count<Q: Ord + ?Sized>(&self, value: &Q) -> usize
    where
        T: Borrow<Q>,
    {
        self.equal_range(value).count()
    }

    /// The first value at or after a bound. O(log n); adapts.
    pub fn lower_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<&T>
    where
        T: Borrow<Q>,
    {
        self.store.boundary(Side::Right, order::admits(Side::Right, bound)).map(key)
    }

    /// The last value at or before a bound. O(log n); adapts.
    pub fn upper_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<&T>
    where
        T: Borrow<Q>,
    {
        self.store.boundary(Side::Left, order::admits(Side::Left, bound)).map(key)
    }
}

impl<T: Ord> SplayMultiSet<T> {
    /// Adds a value, after any that are equal. O(log n).
    pub fn insert(&mut self, value: T) {
        self.store.after(order::against(&value)).insert(value, ());
    }

    /// [`insert`](Self::insert), with an error if memory runs out. O(log n).
    ///
    /// # Errors
    ///
    /// If the entry cannot be allocated. The error holds the value.
    pub fn insert_fallible(&mut self, value: T) -> Result<(), OutOfMemory<T>> {
        self.store
            .after(order::against(&value))
            .insert_fallible(value, ())
            .map_err(OutOfMemory::of_set)
    }

    /// Removes the oldest equal value, and returns it. O(log n).
    pub fn remove_oldest<Q: Ord + ?Sized>(&mut self, value: &Q) -> Option<T>
    where
        T: Borrow<Q>,
    {
        self.store.remove_oldest(order::against(value)).map(key)
    }

    /// Drops every equal value, and says how many there were. O(log n) for each. To keep them, use
    /// [`extract_if`](Self::extract_if).
    pub fn remove_all<Q: Ord + ?Sized>(&mut self, value: &Q) -> usize
    where
        T: Borrow<Q>,
    {
        core::iter::from_fn(|| self.remove_oldest(value)).count()
    }
}

impl<T, M: Mode> SplayMultiSet<T, M> {
    /// The number of entries. O(1).
    #[inline]
    #[must_use]
    pub const fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether there are no entries. O(1).
    #[inline]
    #[must_use]
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Checks the order of the keys, and the tree's links, leans and length. O(n).
    ///
    /// # Errors
    ///
    /// `Order`, if a key has changed or its `Ord` is inconsistent.
    pub fn check(&self) -> Result<(), CheckError>
    where
        T: Ord,
    {
        self.store.check(|a, b| order::by_age(a, b).is_lt())
    }

    /// Whether an equal value is there. O(log n); adapts.
    #[inline]
    pub fn contains<Q: Ord + ?Sized>(&self, value: &Q) -> bool
    where
        T: Borrow<Q> + Ord,
    {
        self.store.find(order::against(value)).is_some()
    }

    /// The first value. O(log n); adapts.
    #[must_use]
    pub fn first(&self) -> Option<&T>
    where
        T: Ord,
    {
        self.store.boundary(Side::Right, |_| true).map(key)
    }

    /// The last value. O(log n); adapts.
    #[must_use]
    pub fn last(&self) -> Option<&T>
    where
        T: Ord,
    {
        self.store.boundary(Side::Left, |_| true).map(key)
    }

    /// The values, in order. O(log n) to start and O(n) in all.
    pub fn iter(&self) -> Iter<'_, T, M> {
        Iter(self.store.iter())
    }

    /// The k values in a range. O(log n + k).
    ///
    /// # Panics
    ///
    /// If the range is reversed, or excludes the same value at both ends.
    #[track_caller]
    pub fn range<K, R>(&self, range: R) -> Range<'_, T, M>
    where
        K: Ord + ?Sized,
        T: Borrow<K> + Ord,
        R: RangeBounds<K>,
    {
        Range(self.store.within(self.store.against_range(range, "SplayMultiSet")))
    }
}

impl<T> SplayMultiSet<T> {
    /// Removes the first value. O(log n).
    pub fn pop_first(&mut self) -> Option<T>
    where
        T: Ord,
    {
        self.store.pop(Side::Left).map(key)
    }

    /// Removes the last value. O(log n).
    pub fn pop_last(&mut self) -> Option<T>
    where
        T: Ord,
    {
        self.store.pop(Side::Right).map(key)
    }

    /// Drops each value for which `keep` says `false`, in order. O(n), and O(log n) for each that
    /// goes.
    pub fn retain<F>(&mut self, mut keep: F)
    where
        T: Ord,
        F: FnMut(&T) -> bool,
    {
        self.extract_if(.., |value| !keep(value)).for_each(drop);
    }

    /// Visits a range in order, as the result is consumed, and takes out each value for which
    /// `pick` says `true`. O(log n) for each.
    pub fn extract_if<F, R>(&mut self, range: R, pick: F) -> ExtractIf<'_, T, R, F>
    where
        T: Ord,
        R: RangeBounds<T>,
        F: FnMut(&T) -> bool,
    {
        ExtractIf { pass: Extract::new(&mut self.store, range), pick }
    }

    /// Moves in all m entries of `other`. Equal keys are kept, with this container's first.
    /// O(log n) if the keys do not interleave, and otherwise O(m log n).
    pub fn append(&mut self, other: &mut Self)
    where
        T: Ord,
    {
        self.store.append(&mut other.store, order::by_age);
    }

    /// Moves out the entries from `key` on, equal ones included. O(log n + m), since it counts the
    /// m entries of the smaller part.
    pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
    where
        T: Borrow<Q> + Ord,
    {
        SplayMultiSet {
            store: self.store.split_off(order::admits(Side::Right, Bound::Included(key))),
        }
    }

    /// Makes the container read-only, so that threads can share it. O(n).
    ///
    /// What has been hot lately stays near the root, and no search takes more than
    /// 2⌈log₂(n + 1)⌉ comparisons.
    #[must_use = "the entries are dropped with the result"]
    pub fn freeze(self) -> FrozenMultiSet<T> {
        SplayMultiSet { store: self.store.freeze() }
    }
}

impl<T> FrozenMultiSet<T> {
    /// Gives back a container that can change. O(1).
    #[must_use = "the entries are dropped with the result"]
    pub fn thaw(self) -> SplayMultiSet<T> {
        SplayMultiSet { store: self.store.into_mode() }
    }
}

standard_traits!(set SplayMultiSet, order::by_age);
