//! The place of one key in a map.

use core::fmt::{self, Debug, Formatter};
use core::mem;

use crate::collections::items;
use crate::collections::store::{Occupied, Vacant};
use crate::engine::return_after_dropping;

/// The place of a key, from [`SplayMap::entry`](super::SplayMap::entry).
///
/// ```
/// use splaylink::collections::{SplayMap, splay_map::Entry};
///
/// let mut locks = SplayMap::from([("disk", 1)]);
/// for name in ["disk", "net"] {
///     match locks.entry(name) {
///         Entry::Occupied(held) => assert_eq!(held.remove(), 1),
///         Entry::Vacant(free) => *free.insert(0) += 2,
///     }
/// }
/// assert!(locks.into_iter().eq([("net", 2)]));
/// ```
pub enum Entry<'a, K, V> {
    /// The key is absent.
    Vacant(VacantEntry<'a, K, V>),
    /// The key is there.
    Occupied(OccupiedEntry<'a, K, V>),
}

/// The place of a key that is absent.
pub struct VacantEntry<'a, K, V> {
    pub(super) key: K,
    pub(super) place: Vacant<'a, K, V>,
}

/// An entry in a map.
pub struct OccupiedEntry<'a, K, V> {
    pub(super) place: Occupied<'a, K, V>,
}

impl<'a, K: Ord, V> Entry<'a, K, V> {
    /// The stored key, or else the one that was asked for. O(1).
    pub fn key(&self) -> &K {
        match self {
            Entry::Vacant(entry) => entry.key(),
            Entry::Occupied(entry) => entry.key(),
        }
    }

    /// The value, which is `default` if the key was absent. O(log n).
    pub fn or_insert(self, default: V) -> &'a mut V {
        self.or_insert_with(|| default)
    }

    /// The value, which is `V::default()` if the key was absent. O(log n).
    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with(V::default)
    }

    /// The value, which `default` makes if the key was absent. O(log n).
    pub fn or_insert_with<F: FnOnce() -> V>(self, default: F) -> &'a mut V {
        self.or_insert_with_key(|_| default())
    }

    /// The value, which `default` makes from the key if that was absent. O(log n).
    #[inline]
    pub fn or_insert_with_key<F: FnOnce(&K) -> V>(self, default: F) -> &'a mut V {
        match self {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let value = default(entry.key());
                entry.insert(value)
            }
        }
    }

    /// Lends the value to `modify`, if there is one. O(1).
    pub fn and_modify<F: FnOnce(&mut V)>(mut self, modify: F) -> Self {
        let Entry::Occupied(entry) = &mut self else { return return_after_dropping(self, modify) };
        modify(entry.get_mut());
        self
    }

    /// Sets the value, whether or not there was one. O(log n).
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V> {
        match self {
            Entry::Vacant(entry) => entry.insert_entry(value),
            Entry::Occupied(mut entry) => {
                entry.insert(value);
                entry
            }
        }
    }
}

impl<'a, K: Ord, V> VacantEntry<'a, K, V> {
    /// The key that was asked for. O(1).
    pub fn key(&self) -> &K {
        &self.key
    }

    /// Takes back the key, and inserts nothing. O(1).
    pub fn into_key(self) -> K {
        self.key
    }

    /// Inserts the key with a value, and lends the value. O(log n).
    #[inline]
    pub fn insert(self, value: V) -> &'a mut V {
        self.insert_entry(value).into_mut()
    }

    /// Inserts the key with a value, and gives the new entry. O(log n).
    #[inline]
    pub fn insert_entry(self, value: V) -> OccupiedEntry<'a, K, V> {
        OccupiedEntry { place: self.place.insert(self.key, value) }
    }
}

impl<'a, K: Ord, V> OccupiedEntry<'a, K, V> {
    /// The stored key. O(1).
    #[must_use]
    pub fn key(&self) -> &K {
        self.place.pair().0
    }

    /// The value. O(1).
    #[must_use]
    pub fn get(&self) -> &V {
        self.place.pair().1
    }

    /// The value, mutable for as long as this entry is borrowed. O(1).
    pub fn get_mut(&mut self) -> &mut V {
        self.place.pair_mut().1
    }

    /// The value, mutable for as long as the map is borrowed. O(1).
    #[must_use]
    pub fn into_mut(self) -> &'a mut V {
        self.place.into_value()
    }

    /// Sets the value, and returns the old one. O(1).
    pub fn insert(&mut self, value: V) -> V {
        mem::replace(self.get_mut(), value)
    }

    /// Removes the entry, and returns its value. O(log n).
    pub fn remove(self) -> V {
        items::value(self.remove_entry())
    }

    /// Removes the entry, and returns it. O(log n).
    pub fn remove_entry(self) -> (K, V) {
        self.place.remove()
    }
}

impl<K: Debug + Ord, V: Debug> Debug for Entry<'_, K, V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let entry: &dyn Debug = match self {
            Entry::Vacant(entry) => entry,
            Entry::Occupied(entry) => entry,
        };
        f.debug_tuple("Entry").field(entry).finish()
    }
}

impl<K: Debug + Ord, V> Debug for VacantEntry<'_, K, V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("VacantEntry").field(self.key()).finish()
    }
}

impl<K: Debug + Ord, V: Debug> Debug for OccupiedEntry<'_, K, V> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("OccupiedEntry").field("key", self.key()).field("value", self.get()).finish()
    }
}
