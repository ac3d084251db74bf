//! [`SplaySet`], with its iterators. It mirrors `btree_set`.

mod algebra;
mod iter;

use alloc::collections::BTreeSet;
use core::borrow::Borrow;
use core::fmt::{self, Debug, Formatter};
use core::mem;
use core::ops::RangeBounds;

pub use algebra::{Difference, Intersection, SymmetricDifference, Union};
pub use iter::{ExtractIf, IntoIter, Iter, Range};

use super::iterator::key;
use super::store::{Occupied, Store, Vacant};
use super::{Mode, OutOfMemory, Splaying, front};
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

impl<T, M: Mode> SplaySet<T, M> {
    /// The stored value that equals this one. Amortised O(log n); adapts.
    #[inline]
    pub fn get<Q: Ord + ?Sized>(&self, value: &Q) -> Option<&T>
    where
        T: Borrow<Q> + Ord,
    {
        self.store.find(front::against(value)).map(key)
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
        match self.store.search(front::against(&value)) {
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
        self.store.search(front::against(value)).ok().map(Occupied::remove).map(key)
    }

    #[inline]
    fn vacancy(&mut self, value: &T) -> Option<Vacant<'_, T, ()>> {
        self.store.search(front::against(value)).err()
    }
}

front::set_front!(SplaySet, FrozenSet, unique: true);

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
