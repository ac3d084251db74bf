//! [`SplayMap`], with its entries and iterators. It mirrors `btree_map`.

mod entry;
mod iter;

use alloc::collections::BTreeMap;
use core::borrow::Borrow;
use core::cmp::Ordering;
use core::mem;
use core::ops::{Bound, Index, RangeBounds};

pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{
    ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Range, RangeMut, Values,
    ValuesMut,
};

use super::extract::Extract;
use super::iterator::value;
use super::store::{Occupied, Store};
use super::traits::standard_traits;
use super::{Frozen, Mode, OutOfMemory, Splaying, order};
use crate::CheckError;
use crate::intrusive::base::return_after_dropping;
use crate::raw::Side;

/// An ordered map that lets the keys in use rise towards its root. It replaces `BTreeMap` by a change of
/// name, with [a few differences](super#differences-from-std). It is `Sync` only when [frozen](Self::freeze),
/// which the list of automatic traits below does not show.
///
/// ```
/// use splaylink::collections::SplayMap;
///
/// let mut ports = SplayMap::from([(22, "ssh"), (443, "https")]);
/// ports.insert(80, "http");
///
/// assert_eq!(ports.get(&443), Some(&"https"));
/// assert!(ports.range(..100).eq([(&22, &"ssh"), (&80, &"http")]));
/// assert_eq!(ports.remove(&22), Some("ssh"));
/// ```
pub struct SplayMap<K, V, M = Splaying> {
    pub(super) store: Store<K, V, M>,
}

/// A [`SplayMap`] that is read-only, and that threads can share.
pub type FrozenMap<K, V> = SplayMap<K, V, Frozen>;

impl<K, V> SplayMap<K, V> {
    /// An empty container. Does not allocate. O(1).
    #[must_use]
    pub const fn new() -> Self {
        SplayMap { store: Store::new() }
    }

    /// Drops every entry. O(n); splays each to the root on its way out.
    pub fn clear(&mut self) {
        drop(mem::take(self));
    }
}

impl<K, V, M: Mode> SplayMap<K, V, M> {
    /// The value under a key. Amortised O(log n); adapts.
    #[inline]
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q> + Ord,
    {
        self.get_key_value(key).map(value)
    }

    /// The stored key, and its value. Amortised O(log n); adapts.
    #[inline]
    pub fn get_key_value<Q: Ord + ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q> + Ord,
    {
        self.store.find(order::against(key))
    }
}

impl<K: Ord, V> SplayMap<K, V> {
    /// The value under a key, mutable. Amortised O(log n); adapts.
    #[inline]
    pub fn get_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.store.find_mut(order::against(key)).map(Occupied::into_value)
    }

    /// Puts a value under a key, and returns the one that was there. An equal key that is already
    /// stored stays. Amortised O(log n); adapts.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.entry(key) {
            Entry::Occupied(mut entry) => Some(entry.insert(value)),
            Entry::Vacant(entry) => {
                entry.insert(value);
                None
            }
        }
    }

    /// [`insert`](Self::insert), with an error if memory runs out. Amortised O(log n); adapts.
    ///
    /// It is not called `try_insert`, which in `std` refuses a key that is already there.
    ///
    /// # Errors
    ///
    /// If the key is new and its entry cannot be allocated. The error holds the key and the value.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut users = SplayMap::new();
    /// if let Err(error) = users.insert_fallible(7, "guest") {
    ///     let (id, name) = error.into_inner();
    ///     eprintln!("no room for {name} ({id})");
    /// }
    /// ```
    pub fn insert_fallible(&mut self, key: K, value: V) -> Result<Option<V>, OutOfMemory<(K, V)>> {
        match self.store.search(order::against(&key)) {
            Ok(mut old) => {
                Ok(return_after_dropping(Some(mem::replace(old.pair_mut().1, value)), key))
            }
            Err(place) => place.insert_fallible(key, value).map(|()| None),
        }
    }

    /// Removes an entry, and returns its value. Amortised O(log n); adapts.
    #[inline]
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.remove_entry(key).map(value)
    }

    /// Removes an entry, and returns the stored key and its value. Amortised O(log n); adapts.
    #[inline]
    pub fn remove_entry<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q>,
    {
        self.store.remove(order::against(key))
    }

    /// The place of a key, to read, fill or empty with no second search. Amortised O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut by_length: SplayMap<usize, Vec<&str>> = SplayMap::new();
    /// for word in ["zig", "splay", "zag"] {
    ///     by_length.entry(word.len()).or_default().push(word);
    /// }
    /// assert_eq!(by_length[&3], ["zig", "zag"]);
    /// ```
    #[inline]
    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        match self.store.entry(order::against(&key)) {
            Ok(place) => Entry::Occupied(OccupiedEntry { place }),
            Err(place) => Entry::Vacant(VacantEntry { key, place }),
        }
    }

    /// The place of the first entry. Amortised O(log n); adapts.
    pub fn first_entry(&mut self) -> Option<OccupiedEntry<'_, K, V>> {
        Some(OccupiedEntry { place: self.store.boundary_mut(Side::Right, |_| true)? })
    }

    /// The place of the last entry. Amortised O(log n); adapts.
    pub fn last_entry(&mut self) -> Option<OccupiedEntry<'_, K, V>> {
        Some(OccupiedEntry { place: self.store.boundary_mut(Side::Left, |_| true)? })
    }
}

impl<K, V, M: Mode> SplayMap<K, V, M> {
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
        K: Ord,
    {
        self.store.check(|a, b| order::unique(a, b).is_lt())
    }

    /// Whether an entry has this key. Amortised O(log n); adapts.
    #[inline]
    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q> + Ord,
    {
        self.store.find(order::against(key)).is_some()
    }

    /// The first entry. Amortised O(log n); adapts.
    pub fn first_key_value(&self) -> Option<(&K, &V)>
    where
        K: Ord,
    {
        self.store.boundary(Side::Right, |_| true)
    }

    /// The last entry. Amortised O(log n); adapts.
    pub fn last_key_value(&self) -> Option<(&K, &V)>
    where
        K: Ord,
    {
        self.store.boundary(Side::Left, |_| true)
    }

    /// The entries, in order. Amortised O(log n) to start and O(n) in all; adapts.
    pub fn iter(&self) -> Iter<'_, K, V, M> {
        Iter(self.store.iter())
    }

    /// The key of each entry, in order. Amortised O(log n) to start and O(n) in all;
    /// adapts.
    pub fn keys(&self) -> Keys<'_, K, V, M> {
        Keys(self.store.iter())
    }

    /// The values, in the order of their keys. Amortised O(log n) to start and O(n) in all;
    /// adapts.
    pub fn values(&self) -> Values<'_, K, V, M> {
        Values(self.store.iter())
    }

    /// The k entries in a range of keys. Amortised O(log n + k); adapts.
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
        Range(self.store.within(self.store.against_range(range, "SplayMap")))
    }

    /// Gives up the key of each entry, in order. O(n) in all; splays.
    pub fn into_keys(self) -> IntoKeys<K, V> {
        IntoKeys(self.store.into_owned())
    }

    /// Gives up the values, in the order of their keys. O(n) in all; splays.
    pub fn into_values(self) -> IntoValues<K, V> {
        IntoValues(self.store.into_owned())
    }
}

impl<K, V> SplayMap<K, V> {
    /// Removes the first entry. Amortised O(log n); adapts.
    pub fn pop_first(&mut self) -> Option<(K, V)>
    where
        K: Ord,
    {
        self.store.pop(Side::Left)
    }

    /// Removes the last entry. Amortised O(log n); adapts.
    pub fn pop_last(&mut self) -> Option<(K, V)>
    where
        K: Ord,
    {
        self.store.pop(Side::Right)
    }

    /// The entries, in order, with their values mutable. Amortised O(log n) to start and
    /// O(n) in all; adapts.
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut(self.store.within_mut(|_, _| Ordering::Equal))
    }

    /// The values, mutable, in the order of their keys. Amortised O(log n) to start and
    /// O(n) in all; adapts.
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut(self.iter_mut().0)
    }

    /// [`range`](Self::range), with the values mutable. Amortised O(log n + k); adapts.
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
        let within = self.store.against_range(range, "SplayMap");
        RangeMut(self.store.within_mut(within))
    }

    /// Drops each entry for which `keep` says `false`, in order. O(n), and amortised
    /// O(log n) for each that goes; adapts.
    pub fn retain<F>(&mut self, mut keep: F)
    where
        K: Ord,
        F: FnMut(&K, &mut V) -> bool,
    {
        self.extract_if(.., |key, value| !keep(key, value)).for_each(drop);
    }

    /// Visits a range in order, as the result is consumed, and takes out each entry for
    /// which `pick` says `true`. Amortised O(log n) for each; adapts.
    pub fn extract_if<F, R>(&mut self, range: R, pick: F) -> ExtractIf<'_, K, V, R, F>
    where
        K: Ord,
        R: RangeBounds<K>,
        F: FnMut(&K, &mut V) -> bool,
    {
        ExtractIf { pass: Extract::new(&mut self.store, range), pick }
    }

    /// Moves in all m entries of `other`.
    /// Of two equal keys, this map's stays, with the value from `other`.
    /// Amortised O(log n) if the keys do not interleave, and otherwise O(m log n); adapts.
    pub fn append(&mut self, other: &mut Self)
    where
        K: Ord,
    {
        self.store.append(&mut other.store, order::unique);
    }

    /// Moves out the entries from `key` on, equal ones included. The cut is amortised
    /// O(log n), and counting walks the smaller part; adapts.
    pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
    where
        K: Borrow<Q> + Ord,
    {
        SplayMap { store: self.store.split_off(order::admits(Side::Right, Bound::Included(key))) }
    }

    /// Makes the container read-only, so that threads can share it. O(n); does not splay.
    ///
    /// What has been hot lately stays near the root, and no search takes more than
    /// 2⌈log₂(n + 1)⌉ comparisons.
    #[must_use = "the entries are dropped with the result"]
    pub fn freeze(self) -> FrozenMap<K, V> {
        SplayMap { store: self.store.freeze() }
    }
}

impl<K, V> FrozenMap<K, V> {
    /// Gives back a container that can change. O(1); does not splay.
    #[must_use = "the entries are dropped with the result"]
    pub fn thaw(self) -> SplayMap<K, V> {
        SplayMap { store: self.store.into_mode() }
    }
}

standard_traits!(map SplayMap, order::unique);

impl<K: Borrow<Q> + Ord, Q: Ord + ?Sized, V, M: Mode> Index<&Q> for SplayMap<K, V, M> {
    type Output = V;

    /// # Panics
    ///
    /// If the key is absent.
    #[inline]
    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("no entry found for key")
    }
}

impl<K, V> From<BTreeMap<K, V>> for SplayMap<K, V> {
    /// O(n), with no comparison.
    fn from(map: BTreeMap<K, V>) -> Self {
        SplayMap { store: Store::from_sorted(map.into_iter()) }
    }
}

impl<K: Ord, V, M: Mode> From<SplayMap<K, V, M>> for BTreeMap<K, V> {
    fn from(map: SplayMap<K, V, M>) -> Self {
        map.into_iter().collect()
    }
}
