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
use super::items::key;
use super::store::{Store, Vacant};
use super::traits::standard_traits;
use super::{Frozen, Mode, OutOfMemory, Splaying, order};
use crate::CheckError;
use crate::link::Side;

/// An ordered set that lets the values in use rise towards its root. It replaces `BTreeSet` by a
/// change of name, with [a few differences](super#differences-from-std). It is `Sync` only when
/// [frozen](Self::freeze), which the list of automatic traits below does not show.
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
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// // A disk with no bad sector yet has allocated nothing for them.
    /// let mut bad_sectors = SplaySet::new();
    /// assert!(bad_sectors.is_empty());
    /// bad_sectors.insert(913);
    /// assert!(bad_sectors.contains(&913));
    /// ```
    #[must_use]
    pub const fn new() -> Self {
        SplaySet { store: Store::new() }
    }

    /// Drops every entry. O(n).
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut marked = SplaySet::from([0x10, 0x48]);
    /// marked.clear(); // Each collection of garbage starts with nothing marked.
    /// assert!(!marked.contains(&0x10));
    /// ```
    pub fn clear(&mut self) {
        drop(mem::take(self));
    }
}

impl<T, M: Mode> SplaySet<T, M> {
    /// The stored value that equals this one. O(log n); adapts.
    ///
    /// ```
    /// # use std::rc::Rc;
    /// # use splaylink::collections::SplaySet;
    /// let names: SplaySet<Rc<str>> = SplaySet::from(["main".into()]);
    /// // Interning: every use of a name shares the stored text.
    /// let [first, second] = ["main", "main"].map(|name| Rc::clone(names.get(name).unwrap()));
    /// assert!(Rc::ptr_eq(&first, &second));
    /// ```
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
    /// O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut seen = SplaySet::new();
    /// // Deliver each packet once, however often it was sent.
    /// let delivered = [7, 8, 7, 9, 8].into_iter().filter(|&packet| seen.insert(packet));
    /// assert!(delivered.eq([7, 8, 9]));
    /// ```
    #[inline]
    pub fn insert(&mut self, value: T) -> bool {
        self.vacancy(&value).map(|place| place.insert(value, ())).is_some()
    }

    /// [`insert`](Self::insert), with an error if memory runs out. O(log n); adapts.
    ///
    /// # Errors
    ///
    /// If the value is new and its entry cannot be allocated. The error holds the value.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut peers = SplaySet::new();
    /// let reply = match peers.insert_fallible(7) {
    ///     Ok(true) => "welcome",
    ///     Ok(false) => "welcome back",
    ///     Err(_) => "busy, try later",
    /// };
    /// assert_eq!(reply, "welcome");
    /// ```
    pub fn insert_fallible(&mut self, value: T) -> Result<bool, OutOfMemory<T>> {
        let Some(place) = self.vacancy(&value) else { return Ok(false) };
        place.insert_fallible(value, ()).map(|()| true).map_err(OutOfMemory::of_set)
    }

    /// Adds a value, and returns the equal one whose place it takes. O(log n); adapts.
    ///
    /// ```
    /// # use std::borrow::Cow;
    /// # use splaylink::collections::SplaySet;
    /// let source = String::from("loop { tick() }");
    /// let mut words = SplaySet::from([Cow::Borrowed(&source[..4])]);
    /// // Swap a borrowed word for an equal one that owns its text.
    /// let old = words.replace(String::from("loop").into());
    /// assert!(matches!(old, Some(Cow::Borrowed("loop"))));
    /// ```
    pub fn replace(&mut self, value: T) -> Option<T> {
        match self.store.search(order::against(&value)) {
            Ok(mut old) => Some(mem::replace(old.pair_mut().0, value)),
            Err(place) => {
                place.insert(value, ());
                None
            }
        }
    }

    /// Drops the equal value, and says whether there was one. O(log n).
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut held = SplaySet::from(["inode", "journal"]);
    /// assert!(held.remove("journal"));
    /// assert!(!held.remove("journal")); // A second unlock is caught.
    /// ```
    #[inline]
    pub fn remove<Q: Ord + ?Sized>(&mut self, value: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.take(value).is_some()
    }

    /// Removes the equal value, and returns it. O(log n).
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut queued = SplaySet::from(["a.rs".to_owned(), "b.rs".to_owned()]);
    /// let mut done = Vec::new();
    /// // Move the stored `String` along, given only a `&str`.
    /// done.extend(queued.take("b.rs"));
    /// assert_eq!((done[0].as_str(), queued.len()), ("b.rs", 1));
    /// ```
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
    /// The number of entries. O(1).
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// // How many pages do these addresses touch?
    /// let pages: SplaySet<u32> = [0x1004, 0x1ff0, 0x3000].into_iter().map(|address| address >> 12).collect();
    /// assert_eq!(pages.len(), 2);
    /// ```
    #[inline]
    #[must_use]
    pub const fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether there are no entries. O(1).
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut readers = SplaySet::from([31]);
    /// assert!(!readers.is_empty());
    /// readers.remove(&31);
    /// assert!(readers.is_empty()); // A writer may take the lock.
    /// ```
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
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::CheckError;
    /// # use splaylink::collections::SplaySet;
    /// let deadlines = SplaySet::from([Cell::new(10), Cell::new(50)]);
    /// assert_eq!(deadlines.check(), Ok(()));
    ///
    /// deadlines.first().unwrap().set(99); // A bug: the value changes in place.
    /// assert_eq!(deadlines.check(), Err(CheckError::Order));
    /// ```
    pub fn check(&self) -> Result<(), CheckError>
    where
        T: Ord,
    {
        self.store.check(|a, b| order::unique(a, b).is_lt())
    }

    /// Whether an equal value is there. O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let keywords = SplaySet::from(["else", "if", "while"]);
    /// let names = "if ready go else wait".split(' ').filter(|word| !keywords.contains(word));
    /// assert!(names.eq(["ready", "go", "wait"]));
    /// ```
    #[inline]
    pub fn contains<Q: Ord + ?Sized>(&self, value: &Q) -> bool
    where
        T: Borrow<Q> + Ord,
    {
        self.store.find(order::against(value)).is_some()
    }

    /// The first value. O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let snapshots = SplaySet::from([52, 40, 47]);
    /// // Versions older than the oldest open snapshot can be discarded.
    /// assert_eq!(snapshots.first(), Some(&40));
    /// ```
    #[must_use]
    pub fn first(&self) -> Option<&T>
    where
        T: Ord,
    {
        self.store.boundary(Side::Right, |_| true).map(key)
    }

    /// The last value. O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let segments = SplaySet::from([3, 7, 4]);
    /// let next_number = segments.last().map_or(0, |newest| newest + 1);
    /// assert_eq!(next_number, 8);
    /// ```
    #[must_use]
    pub fn last(&self) -> Option<&T>
    where
        T: Ord,
    {
        self.store.boundary(Side::Left, |_| true).map(key)
    }

    /// The values, in order. O(log n) to start and O(n) in all.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let dirty = SplaySet::from([90, 12, 47]);
    /// // Write the sectors in one sweep of the disk.
    /// assert!(dirty.iter().eq(&[12, 47, 90]));
    /// ```
    pub fn iter(&self) -> Iter<'_, T, M> {
        Iter(self.store.iter())
    }

    /// The k values in a range. O(log n + k).
    ///
    /// # Panics
    ///
    /// If the range is reversed, or excludes the same value at both ends.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let words = SplaySet::from(["span", "splay", "split", "spoke"]);
    /// // Complete the prefix "spl".
    /// assert!(words.range("spl".."spm").eq(&["splay", "split"]));
    /// ```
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
    /// Removes the first value. O(log n).
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut free_descriptors = SplaySet::from([9, 4, 6]);
    /// // A new file gets the lowest descriptor that is free.
    /// assert_eq!(free_descriptors.pop_first(), Some(4));
    /// assert_eq!(free_descriptors.pop_first(), Some(6));
    /// ```
    pub fn pop_first(&mut self) -> Option<T>
    where
        T: Ord,
    {
        self.store.pop(Side::Left).map(key)
    }

    /// Removes the last value. O(log n).
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut fastest_laps = SplaySet::from([61, 64, 70]);
    /// // Keep the best three: a new time pushes out the slowest.
    /// fastest_laps.insert(63);
    /// assert_eq!(fastest_laps.pop_last(), Some(70));
    /// ```
    pub fn pop_last(&mut self) -> Option<T>
    where
        T: Ord,
    {
        self.store.pop(Side::Right).map(key)
    }

    /// Drops each value for which `keep` says `false`, in order. O(n), and O(log n) for each that
    /// goes.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut breakpoints = SplaySet::from([0x100, 0x4010, 0x9000]);
    /// // A library is unloaded, and its breakpoints go with it.
    /// breakpoints.retain(|address| !(0x4000..0x5000).contains(address));
    /// assert!(breakpoints.iter().eq(&[0x100, 0x9000]));
    /// ```
    pub fn retain<F>(&mut self, mut keep: F)
    where
        T: Ord,
        F: FnMut(&T) -> bool,
    {
        self.extract_if(.., |value| !keep(value)).for_each(drop);
    }

    /// Visits a range in order, as the result is consumed, and takes out each value for which
    /// `pick` says `true`. O(log n) for each.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut free_pages = SplaySet::from([3, 4, 8, 12, 32]);
    /// // A device needs two pages below 16, each at a multiple of 4.
    /// let taken: Vec<u32> = free_pages.extract_if(..16, |page| page % 4 == 0).take(2).collect();
    /// assert_eq!(taken, [4, 8]);
    /// assert!(free_pages.iter().eq(&[3, 12, 32]));
    /// ```
    pub fn extract_if<F, R>(&mut self, range: R, pick: F) -> ExtractIf<'_, T, R, F>
    where
        T: Ord,
        R: RangeBounds<T>,
        F: FnMut(&T) -> bool,
    {
        ExtractIf { pass: Extract::new(&mut self.store, range), pick }
    }

    /// Moves in all m entries of `other`. Of two equal values, this set's stays. O(log n) if the
    /// keys do not interleave, and otherwise O(m log n).
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let (mut free_pages, mut owned) = (SplaySet::from([1, 9]), SplaySet::from([4, 5]));
    /// // A process exits, and gives back all that it had.
    /// free_pages.append(&mut owned);
    /// assert!(free_pages.iter().eq(&[1, 4, 5, 9]) && owned.is_empty());
    /// ```
    pub fn append(&mut self, other: &mut Self)
    where
        T: Ord,
    {
        self.store.append(&mut other.store, order::unique);
    }

    /// Moves out the entries from `key` on, equal ones included. O(log n + m), since it counts the
    /// m entries of the smaller part.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let mut pages = SplaySet::from([0, 1, 4, 6]);
    /// // A file is cut to four pages.
    /// let past_the_end = pages.split_off(&4);
    /// assert!(pages.iter().eq(&[0, 1]) && past_the_end.iter().eq(&[4, 6]));
    /// ```
    pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
    where
        T: Borrow<Q> + Ord,
    {
        SplaySet { store: self.store.split_off(order::admits(Side::Right, Bound::Included(key))) }
    }

    /// Makes the container read-only, so that threads can share it. O(n).
    ///
    /// What has been hot lately stays near the root, and no search takes more than
    /// 2⌈log₂(n + 1)⌉ comparisons.
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let blocked_ports = SplaySet::from([23, 445]).freeze();
    /// std::thread::scope(|scope| {
    ///     scope.spawn(|| assert!(blocked_ports.contains(&23)));
    ///     scope.spawn(|| assert!(!blocked_ports.contains(&22)));
    /// });
    /// ```
    #[must_use = "the entries are dropped with the result"]
    pub fn freeze(self) -> FrozenSet<T> {
        SplaySet { store: self.store.freeze() }
    }
}

impl<T> FrozenSet<T> {
    /// Gives back a container that can change. O(1).
    ///
    /// ```
    /// # use splaylink::collections::SplaySet;
    /// let blocked_ports = SplaySet::from([23, 445]).freeze();
    /// // The rules change while no thread is reading.
    /// let mut blocked_ports = blocked_ports.thaw();
    /// blocked_ports.remove(&445);
    /// assert!(!blocked_ports.freeze().contains(&445));
    /// ```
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
