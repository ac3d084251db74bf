//! [`SplayMultiMap`], with its iterators.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::mem;
use core::ops::{Bound, RangeBounds};

use super::extract::Extract;
use super::items::value;
#[doc(no_inline)]
pub use super::splay_map::{ExtractIf, IntoIter, IntoKeys, IntoValues, Keys, Values, ValuesMut};
use super::store::{Muts, Occupied, Refs, Store};
use super::traits::standard_traits;
use super::{Frozen, Mode, OutOfMemory, Splaying, order};
use crate::CheckError;
use crate::iterator::iterator;
use crate::link::Side;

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

/// A [`SplayMultiMap`] that is read-only, and that threads can share.
pub type FrozenMultiMap<K, V> = SplayMultiMap<K, V, Frozen>;

impl<K, V> SplayMultiMap<K, V> {
    /// An empty container. Does not allocate. O(1).
    #[must_use]
    pub const fn new() -> Self {
        SplayMultiMap { store: Store::new() }
    }

    /// Drops every entry. O(n).
    pub fn clear(&mut self) {
        drop(mem::take(self));
    }
}

impl<K: Ord, V, M: Mode> SplayMultiMap<K, V, M> {
    /// The oldest value under a key. O(log n); adapts.
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.store.oldest(order::against(key)).map(value)
    }

    /// The k entries with this key, oldest first. O(log n + k).
    pub fn equal_range<Q: Ord + ?Sized>(&self, key: &Q) -> Range<'_, K, V, M>
    where
        K: Borrow<Q>,
    {
        Range(self.store.within(order::equal_to(key)))
    }

    /// The number k of entries with this key. O(log n + k).
    pub fn count<Q: Ord + ?Sized>(&self, key: &Q) -> usize
    where
        K: Borrow<Q>,
    {
        self.equal_range(key).count()
    }

    /// The first entry at or after a bound. O(log n); adapts.
    pub fn lower_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        self.store.boundary(Side::Right, order::admits(Side::Right, bound))
    }

    /// The last entry at or before a bound. O(log n); adapts.
    pub fn upper_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<(&K, &V)>
    where
        K: Borrow<Q>,
    {
        self.store.boundary(Side::Left, order::admits(Side::Left, bound))
    }
}

impl<K: Ord, V> SplayMultiMap<K, V> {
    /// The oldest value under a key, mutable. O(log n); adapts.
    pub fn get_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.store.oldest_mut(order::against(key)).map(Occupied::into_value)
    }

    /// [`equal_range`](Self::equal_range), with the values mutable. O(log n + k).
    pub fn equal_range_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> RangeMut<'_, K, V>
    where
        K: Borrow<Q>,
    {
        RangeMut(self.store.within_mut(order::equal_to(key)))
    }

    /// Adds an entry, after any with an equal key. O(log n).
    pub fn insert(&mut self, key: K, value: V) {
        self.store.after(order::against(&key)).insert(key, value);
    }

    /// [`insert`](Self::insert), with an error if memory runs out. O(log n).
    ///
    /// # Errors
    ///
    /// If the entry cannot be allocated. The error holds the key and the value.
    pub fn insert_fallible(&mut self, key: K, value: V) -> Result<(), OutOfMemory<(K, V)>> {
        self.store.after(order::against(&key)).insert_fallible(key, value)
    }

    /// Removes the oldest entry with this key, and returns its value. O(log n).
    pub fn remove_oldest<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.store.remove_oldest(order::against(key)).map(value)
    }

    /// Drops every entry with this key, and says how many there were. O(log n) for each. To keep
    /// them, use [`extract_if`](Self::extract_if).
    pub fn remove_all<Q: Ord + ?Sized>(&mut self, key: &Q) -> usize
    where
        K: Borrow<Q>,
    {
        core::iter::from_fn(|| self.remove_oldest(key)).count()
    }
}

impl<K, V, M: Mode> SplayMultiMap<K, V, M> {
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
        K: Ord,
    {
        self.store.check(|a, b| order::by_age(a, b).is_lt())
    }

    /// Whether an entry has this key. O(log n); adapts.
    #[inline]
    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q> + Ord,
    {
        self.store.find(order::against(key)).is_some()
    }

    /// The first entry. O(log n); adapts.
    pub fn first_key_value(&self) -> Option<(&K, &V)>
    where
        K: Ord,
    {
        self.store.boundary(Side::Right, |_| true)
    }

    /// The last entry. O(log n); adapts.
    pub fn last_key_value(&self) -> Option<(&K, &V)>
    where
        K: Ord,
    {
        self.store.boundary(Side::Left, |_| true)
    }

    /// The entries, in order. O(log n) to start and O(n) in all.
    pub fn iter(&self) -> Iter<'_, K, V, M> {
        Iter(self.store.iter())
    }

    /// The key of each entry, in order. O(log n) to start and O(n) in all.
    pub fn keys(&self) -> Keys<'_, K, V, M> {
        Keys(self.store.iter())
    }

    /// The values, in the order of their keys. O(log n) to start and O(n) in all.
    pub fn values(&self) -> Values<'_, K, V, M> {
        Values(self.store.iter())
    }

    /// The k entries in a range of keys. O(log n + k).
    ///
    /// # Panics
    ///
    /// If the range is reversed, or excludes the same key at both ends.
    #[track_caller]
    pub fn range<T, R>(&self, range: R) -> Range<'_, K, V, M>
    where
        T: Ord + ?Sized,
        K: Borrow<T> + Ord,
        R: RangeBounds<T>,
    {
        Range(self.store.within(self.store.against_range(range, "SplayMultiMap")))
    }

    /// Gives up the key of each entry, in order. O(n) in all.
    pub fn into_keys(self) -> IntoKeys<K, V> {
        IntoKeys(self.store.into_owned())
    }

    /// Gives up the values, in the order of their keys. O(n) in all.
    pub fn into_values(self) -> IntoValues<K, V> {
        IntoValues(self.store.into_owned())
    }
}

impl<K, V> SplayMultiMap<K, V> {
    /// Removes the first entry. O(log n).
    pub fn pop_first(&mut self) -> Option<(K, V)>
    where
        K: Ord,
    {
        self.store.pop(Side::Left)
    }

    /// Removes the last entry. O(log n).
    pub fn pop_last(&mut self) -> Option<(K, V)>
    where
        K: Ord,
    {
        self.store.pop(Side::Right)
    }

    /// The entries, in order, with their values mutable. O(log n) to start and O(n) in all.
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut(self.store.within_mut(|_, _| Ordering::Equal))
    }

    /// The values, mutable, in the order of their keys. O(log n) to start and O(n) in all.
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut(self.iter_mut().0)
    }

    /// [`range`](Self::range), with the values mutable. O(log n + k).
    ///
    /// # Panics
    ///
    /// If the range is reversed, or excludes the same key at both ends.
    #[track_caller]
    pub fn range_mut<T, R>(&mut self, range: R) -> RangeMut<'_, K, V>
    where
        T: Ord + ?Sized,
        K: Borrow<T> + Ord,
        R: RangeBounds<T>,
    {
        let within = self.store.against_range(range, "SplayMultiMap");
        RangeMut(self.store.within_mut(within))
    }

    /// Drops each entry for which `keep` says `false`, in order. O(n), and O(log n) for each that
    /// goes.
    pub fn retain<F>(&mut self, mut keep: F)
    where
        K: Ord,
        F: FnMut(&K, &mut V) -> bool,
    {
        self.extract_if(.., |key, value| !keep(key, value)).for_each(drop);
    }

    /// Visits a range in order, as the result is consumed, and takes out each entry for which
    /// `pick` says `true`. O(log n) for each.
    pub fn extract_if<F, R>(&mut self, range: R, pick: F) -> ExtractIf<'_, K, V, R, F>
    where
        K: Ord,
        R: RangeBounds<K>,
        F: FnMut(&K, &mut V) -> bool,
    {
        ExtractIf { pass: Extract::new(&mut self.store, range), pick }
    }

    /// Moves in all m entries of `other`. Equal keys are kept, with this container's first.
    /// O(log n) if the keys do not interleave, and otherwise O(m log n).
    pub fn append(&mut self, other: &mut Self)
    where
        K: Ord,
    {
        self.store.append(&mut other.store, order::by_age);
    }

    /// Moves out the entries from `key` on, equal ones included. O(log n + m), since it counts the
    /// m entries of the smaller part.
    pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
    where
        K: Borrow<Q> + Ord,
    {
        SplayMultiMap {
            store: self.store.split_off(order::admits(Side::Right, Bound::Included(key))),
        }
    }

    /// Makes the container read-only, so that threads can share it. O(n).
    ///
    /// What has been hot lately stays near the root, and no search takes more than
    /// 2⌈log₂(n + 1)⌉ comparisons.
    #[must_use = "the entries are dropped with the result"]
    pub fn freeze(self) -> FrozenMultiMap<K, V> {
        SplayMultiMap { store: self.store.freeze() }
    }
}

impl<K, V> FrozenMultiMap<K, V> {
    /// Gives back a container that can change. O(1).
    #[must_use = "the entries are dropped with the result"]
    pub fn thaw(self) -> SplayMultiMap<K, V> {
        SplayMultiMap { store: self.store.into_mode() }
    }
}

standard_traits!(map SplayMultiMap, order::by_age);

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
    /// Some entries of a multimap, with their values mutable. From `range_mut` and
    /// `equal_range_mut`.
    struct RangeMut['a, K, V](Muts<'a, K, V>) -> (&'a K, &'a mut V) = pair, Debug[K, V];
}
