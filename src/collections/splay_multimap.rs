//! [`SplayMultiMap`], with its iterators.

use core::borrow::Borrow;
use core::fmt::{self, Debug, Formatter};
use core::ops::{Bound, RangeBounds};

use super::iterator::{iterator, value};
#[doc(no_inline)]
pub use super::splay_map::{ExtractIf, IntoIter, IntoKeys, IntoValues, Keys, Values, ValuesMut};
use super::store::{Muts, Occupied, Refs, Store};
use super::{Mode, OutOfMemory, Splaying, front};
use crate::raw::Side;

/// An ordered map in which a key may have many entries. They stay in the order of their insertion.
///
/// ```
/// use splaylink::collections::SplayMultiMap;
///
/// let mut jobs = SplayMultiMap::new();
/// jobs.insert(2, "sweep");
/// jobs.insert(1, "wake");
/// jobs.insert(2, "mop");
///
/// assert_eq!(jobs.count(&2), 2);
/// assert!(jobs.equal_range(&2).map(|(_, job)| *job).eq(["sweep", "mop"]));
/// assert_eq!(jobs.remove_oldest(&2), Some("sweep"));
/// ```
pub struct SplayMultiMap<K, V, M = Splaying> {
    pub(super) store: Store<K, V, M>,
}

impl<K: Ord, V, M: Mode> SplayMultiMap<K, V, M> {
    /// The oldest value under a key. Amortised O(log n); adapts.
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.store.oldest(front::against(key)).map(value)
    }

    /// The k entries with this key, oldest first. Amortised O(log n + k); adapts.
    pub fn equal_range<Q: Ord + ?Sized>(&self, key: &Q) -> Range<'_, K, V, M>
    where
        K: Borrow<Q>,
    {
        Range(self.store.within(front::against(key)))
    }

    /// The number k of entries with this key. Amortised O(log n + k); adapts.
    pub fn count<Q: Ord + ?Sized>(&self, key: &Q) -> usize
    where
        K: Borrow<Q>,
    {
        self.equal_range(key).count()
    }

    /// The first entry at or after a bound. Amortised O(log n); adapts.
    pub fn lower_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        self.store.boundary(Side::Right, front::admits(Side::Right, bound))
    }

    /// The last entry at or before a bound. Amortised O(log n); adapts.
    pub fn upper_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        self.store.boundary(Side::Left, front::admits(Side::Left, bound))
    }
}

impl<K: Ord, V> SplayMultiMap<K, V> {
    /// The oldest value under a key, mutable. Amortised O(log n); adapts.
    pub fn get_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.store.oldest_mut(front::against(key)).map(Occupied::into_value)
    }

    /// [`equal_range`](Self::equal_range), with the values mutable. Amortised O(log n + k); adapts.
    pub fn equal_range_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> RangeMut<'_, K, V>
    where
        K: Borrow<Q>,
    {
        RangeMut(self.store.within_mut(front::against(key)))
    }

    /// Adds an entry, after any with an equal key. Amortised O(log n); adapts.
    pub fn insert(&mut self, key: K, value: V) {
        self.store.after(front::against(&key)).insert(key, value);
    }

    /// [`insert`](Self::insert), with an error if memory runs out. Amortised O(log n); adapts.
    ///
    /// # Errors
    ///
    /// If the entry cannot be allocated. The error holds the key and the value.
    pub fn insert_fallible(&mut self, key: K, value: V) -> Result<(), OutOfMemory<(K, V)>> {
        self.store.after(front::against(&key)).insert_fallible(key, value)
    }

    /// Removes the oldest entry with this key, and returns its value. Amortised O(log n); adapts.
    pub fn remove_oldest<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.store.oldest_mut(front::against(key)).map(Occupied::remove).map(value)
    }

    /// Drops every entry with this key, and says how many there were. Amortised O(log n) for each;
    /// adapts. To keep them, use [`extract_if`](Self::extract_if).
    pub fn remove_all<Q: Ord + ?Sized>(&mut self, key: &Q) -> usize
    where
        K: Borrow<Q>,
    {
        core::iter::from_fn(|| self.remove_oldest(key)).count()
    }
}

front::map_front!(SplayMultiMap, FrozenMultiMap, unique: false);

// These differ from a map's in that their pairs are not sorted: equal keys go by age, not by value.
iterator! {
    /// The entries of a multimap, in order. From `iter`.
    struct Iter['a, K, V][M](Refs<'a, K, V, M>) -> (&'a K, &'a V) = pair, Debug[K, V], Clone, exact;
}
iterator! {
    /// Some entries of a multimap, in order. From `range` and `equal_range`.
    struct Range['a, K, V][M](Refs<'a, K, V, M>) -> (&'a K, &'a V) = pair, Debug[K, V], Clone;
}
iterator! {
    /// The entries of a multimap, with their values mutable. From `iter_mut`.
    struct IterMut['a, K, V](Muts<'a, K, V>) -> (&'a K, &'a mut V) = pair, Debug[K, V], exact;
}
iterator! {
    /// Some entries of a multimap, with their values mutable. From `range_mut` and `equal_range_mut`.
    struct RangeMut['a, K, V](Muts<'a, K, V>) -> (&'a K, &'a mut V) = pair, Debug[K, V];
}
