//! [`SplaySet`], with its iterators. It mirrors `btree_set`.

mod algebra;
mod iter;

use alloc::collections::BTreeSet;
use core::borrow::Borrow;
use core::mem;
use core::ops::{Bound, RangeBounds};

pub use algebra::{Difference, Intersection, SymmetricDifference, Union};
pub use iter::{ExtractIf, IntoIter, Iter, Range};

use super::extract::Extract;
use super::iterator::key;
use super::store::{Store, Vacant};
use super::traits::standard_traits;
use super::{Frozen, Mode, OutOfMemory, Splaying, order};
use crate::CheckError;
use crate::raw::Side;

/// An ordered set that keeps the values in use near its root. It replaces `BTreeSet` by a change of
/// name, with [a few differences](super#differences-from-std). It is `Sync` only when [frozen](Self::freeze),
/// which the list of automatic traits below does not show.
///
/// ```
/// use splaylink::collections::SplaySet;
///
/// let open = SplaySet::from([22, 80, 443]);
/// let allowed = SplaySet::from([80, 443, 8080]);
///
/// assert!(open.contains(&80));
/// assert!(open.difference(&allowed).eq(&[22]));
/// assert_eq!(&open & &allowed, SplaySet::from([80, 443]));
/// ```
pub struct SplaySet<T, M = Splaying> {
    pub(super) store: Store<T, (), M>,
}

/// A [`SplaySet`] that is read-only, and that threads can share.
pub type FrozenSet<T> = SplaySet<T, Frozen>;

impl<T> SplaySet<T> {
    /// An empty container. Does not allocate. O(1).
    #[must_use]
    pub const fn new() -> Self {
        SplaySet { store: Store::new() }
    }

    /// Drops every entry. O(n); splays each to the root on its way out.
    pub fn clear(&mut self) {
        drop(mem::take(self));
    }
}

impl<T, M: Mode> SplaySet<T, M> {
    /// The stored value that equals this one. Amortised O(log n); adapts.
    #[inline]
    pub fn get<Q: Ord + ?Sized>(&self, value: &Q) -> Option<&T>
    where
        T: Borrow<Q> + Ord,
    {
        self.store.find(order::against(value)).map(key)
    }
}

impl<T: Ord> SplaySet<T> {
    /// Adds a value, and says whether it was new. An equal one that is already stored stays.
    /// Amortised O(log n); adapts.
    #[inline]
    pub fn insert(&mut self, value: T) -> bool {
        self.vacancy(&value).map(|place| place.insert(value, ())).is_some()
    }

    /// [`insert`](Self::insert), with an error if memory runs out. Amortised O(log n); adapts.
    ///
    /// # Errors
    ///
    /// If the value is new and its entry cannot be allocated. The error holds the value.
    pub fn insert_fallible(&mut self, value: T) -> Result<bool, OutOfMemory<T>> {
        let Some(place) = self.vacancy(&value) else { return Ok(false) };
        place.insert_fallible(value, ()).map(|()| true).map_err(OutOfMemory::of_set)
    }

    /// Adds a value, and returns the equal one whose place it takes. Amortised O(log n); adapts.
    pub fn replace(&mut self, value: T) -> Option<T> {
        match self.store.search(order::against(&value)) {
            Ok(mut old) => Some(mem::replace(old.pair_mut().0, value)),
            Err(place) => {
                place.insert(value, ());
                None
            }
        }
    }

    /// Drops the equal value, and says whether there was one. Amortised O(log n); adapts.
    #[inline]
    pub fn remove<Q: Ord + ?Sized>(&mut self, value: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.take(value).is_some()
    }

    /// Removes the equal value, and returns it. Amortised O(log n); adapts.
    #[inline]
    pub fn take<Q: Ord + ?Sized>(&mut self, value: &Q) -> Option<T>
    where
        T: Borrow<Q>,
    {
        self.store.remove(order::against(value)).map(key)
    }

    #[inline]
    fn vacancy(&mut self, value: &T) -> Option<Vacant<'_, T, ()>> {
        self.store.search(order::against(value)).err()
    }
}

impl<T, M: Mode> SplaySet<T, M> {
    /// The number of entries. O(1); does not splay.
    #[inline]
    #[must_use]
    pub const fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether there are no entries. O(1); does not splay.
    #[inline]
    #[must_use]
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Checks the order of the keys, and the tree's links and length. O(n); does not splay.
    ///
    /// # Errors
    ///
    /// `Order`, if a key has changed or its `Ord` is inconsistent.
    pub fn check(&self) -> Result<(), CheckError>
    where
        T: Ord,
    {
        self.store.check(|a, b| order::unique(a, b).is_lt())
    }

    /// Whether an equal value is there. Amortised O(log n); adapts.
    #[inline]
    pub fn contains<Q: Ord + ?Sized>(&self, value: &Q) -> bool
    where
        T: Borrow<Q> + Ord,
    {
        self.store.find(order::against(value)).is_some()
    }

    /// The first value. Amortised O(log n); adapts.
    #[must_use]
    pub fn first(&self) -> Option<&T>
    where
        T: Ord,
    {
        self.store.boundary(Side::Right, |_| true).map(key)
    }

    /// The last value. Amortised O(log n); adapts.
    #[must_use]
    pub fn last(&self) -> Option<&T>
    where
        T: Ord,
    {
        self.store.boundary(Side::Left, |_| true).map(key)
    }

    /// The values, in order. Amortised O(log n) to start and O(n) in all; adapts.
    pub fn iter(&self) -> Iter<'_, T, M> {
        Iter(self.store.iter())
    }

    /// The k values in a range. Amortised O(log n + k); adapts.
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
        Range(self.store.within(self.store.against_range(range, "SplaySet")))
    }
}

impl<T> SplaySet<T> {
    /// Removes the first value. Amortised O(log n); adapts.
    pub fn pop_first(&mut self) -> Option<T>
    where
        T: Ord,
    {
        self.store.pop(Side::Left).map(key)
    }

    /// Removes the last value. Amortised O(log n); adapts.
    pub fn pop_last(&mut self) -> Option<T>
    where
        T: Ord,
    {
        self.store.pop(Side::Right).map(key)
    }

    /// Drops each value for which `keep` says `false`, in order. O(n), and amortised
    /// O(log n) for each that goes; adapts.
    pub fn retain<F>(&mut self, mut keep: F)
    where
        T: Ord,
        F: FnMut(&T) -> bool,
    {
        self.extract_if(.., |value| !keep(value)).for_each(drop);
    }

    /// Visits a range in order, as the result is consumed, and takes out each value for
    /// which `pick` says `true`. Amortised O(log n) for each; adapts.
    pub fn extract_if<F, R>(&mut self, range: R, pick: F) -> ExtractIf<'_, T, R, F>
    where
        T: Ord,
        R: RangeBounds<T>,
        F: FnMut(&T) -> bool,
    {
        ExtractIf { pass: Extract::new(&mut self.store, range), pick }
    }

    /// Moves in all m entries of `other`.
    /// Of two equal values, this set's stays.
    /// Amortised O(log n) if the keys do not interleave, and otherwise O(m log n); adapts.
    pub fn append(&mut self, other: &mut Self)
    where
        T: Ord,
    {
        self.store.append(&mut other.store, order::unique);
    }

    /// Moves out the entries from `key` on, equal ones included. The cut is amortised
    /// O(log n), and counting walks the smaller part; adapts.
    pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
    where
        T: Borrow<Q> + Ord,
    {
        SplaySet { store: self.store.split_off(order::admits(Side::Right, Bound::Included(key))) }
    }

    /// Makes the container read-only, so that threads can share it. O(n); does not splay.
    ///
    /// What has been hot lately stays near the root, and no search takes more than
    /// 2⌈log₂(n + 1)⌉ comparisons.
    #[must_use = "the entries are dropped with the result"]
    pub fn freeze(self) -> FrozenSet<T> {
        SplaySet { store: self.store.freeze() }
    }
}

impl<T> FrozenSet<T> {
    /// Gives back a container that can change. O(1); does not splay.
    #[must_use = "the entries are dropped with the result"]
    pub fn thaw(self) -> SplaySet<T> {
        SplaySet { store: self.store.into_mode() }
    }
}

standard_traits!(set SplaySet, order::unique);

impl<T> SplaySet<T> {
    fn from_sorted(values: impl Iterator<Item = T>) -> Self {
        SplaySet { store: Store::from_sorted(values.map(|value| (value, ()))) }
    }
}

impl<T> From<BTreeSet<T>> for SplaySet<T> {
    /// O(n), with no comparison.
    fn from(set: BTreeSet<T>) -> Self {
        Self::from_sorted(set.into_iter())
    }
}

impl<T: Ord, M: Mode> From<SplaySet<T, M>> for BTreeSet<T> {
    fn from(set: SplaySet<T, M>) -> Self {
        set.into_iter().collect()
    }
}
