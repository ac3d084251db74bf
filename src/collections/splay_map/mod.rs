//! [`SplayMap`], with its entries and iterators. It mirrors `btree_map`.

mod entry;
mod iter;

use alloc::collections::BTreeMap;
use core::borrow::Borrow;
use core::fmt::{self, Debug, Formatter};
use core::mem;
use core::ops::{Index, RangeBounds};

pub use entry::{Entry, OccupiedEntry, VacantEntry};
pub use iter::{
    ExtractIf, IntoIter, IntoKeys, IntoValues, Iter, IterMut, Keys, Range, RangeMut, Values,
    ValuesMut,
};

use super::iterator::value;
use super::store::{Occupied, Store};
use super::{Mode, OutOfMemory, Splaying, front};
use crate::intrusive::base::return_after_dropping;
use crate::raw::Side;

/// An ordered map that keeps the keys in use near its root. It replaces `BTreeMap` by a change of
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
        self.store.find(front::against(key))
    }
}

impl<K: Ord, V> SplayMap<K, V> {
    /// The value under a key, mutable. Amortised O(log n); adapts.
    #[inline]
    pub fn get_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.store.find_mut(front::against(key)).map(Occupied::into_value)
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
        match self.store.search(front::against(&key)) {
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
        self.store.search(front::against(key)).ok().map(Occupied::remove)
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
        match self.store.search(front::against(&key)) {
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

front::map_front!(SplayMap, FrozenMap, unique: true);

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
