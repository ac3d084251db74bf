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
use super::items::value;
use super::store::{Occupied, Store};
use super::traits::standard_traits;
use super::{Frozen, Mode, OutOfMemory, Splaying, order};
use crate::CheckError;
use crate::engine::return_after_dropping;
use crate::link::Side;

/// An ordered map that lets the keys in use rise towards its root. It replaces `BTreeMap` by a
/// change of name, with [a few differences](super#differences-from-std). It is `Sync` only when
/// [frozen](Self::freeze), which the list of automatic traits below does not show.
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
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// // A server with no client yet has allocated nothing for them.
    /// let mut clients = SplayMap::new();
    /// assert!(clients.is_empty());
    /// clients.insert(4, "10.0.0.7");
    /// assert_eq!(clients[&4], "10.0.0.7");
    /// ```
    #[must_use]
    pub const fn new() -> Self {
        SplayMap { store: Store::new() }
    }

    /// Drops every entry. O(n).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut frames = SplayMap::from([(0x10, 7), (0x11, 3)]);
    /// frames.clear(); // Another process runs, and the cached translations are stale.
    /// assert_eq!(frames.get(&0x10), None);
    /// ```
    pub fn clear(&mut self) {
        drop(mem::take(self));
    }
}

impl<K, V, M: Mode> SplayMap<K, V, M> {
    /// The value under a key. O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let opcodes = SplayMap::from([("nop".to_owned(), 0x90), ("ret".to_owned(), 0xc3)]);
    /// // A `&str` from the source text finds a `String` key.
    /// assert_eq!(opcodes.get("ret"), Some(&0xc3));
    /// assert_eq!(opcodes.get("rte"), None);
    /// ```
    #[inline]
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q> + Ord,
    {
        self.get_key_value(key).map(value)
    }

    /// The stored key, and its value. O(log n); adapts.
    ///
    /// ```
    /// # use std::rc::Rc;
    /// # use splaylink::collections::SplayMap;
    /// let lines: SplayMap<Rc<str>, u32> = SplayMap::from([("main".into(), 12)]);
    /// // Share the stored name, and make no second copy of its text.
    /// let (name, line) = lines.get_key_value("main").unwrap();
    /// let label = Rc::clone(name);
    /// assert_eq!((Rc::strong_count(&label), *line), (2, 12));
    /// ```
    #[inline]
    pub fn get_key_value<Q: Ord + ?Sized>(&self, key: &Q) -> Option<(&K, &V)>
    where
        K: Borrow<Q> + Ord,
    {
        self.store.find(order::against(key))
    }
}

impl<K: Ord, V> SplayMap<K, V> {
    /// The value under a key, mutable. O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut pins = SplayMap::from([(7, 1)]);
    /// // Pin page 7 once more, but only if it is resident.
    /// if let Some(count) = pins.get_mut(&7) {
    ///     *count += 1;
    /// }
    /// assert_eq!(pins[&7], 2);
    /// ```
    #[inline]
    pub fn get_mut<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.store.find_mut(order::against(key)).map(Occupied::into_value)
    }

    /// Puts a value under a key, and returns the one that was there. An equal key that is already
    /// stored stays. O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut handlers = SplayMap::new();
    /// assert_eq!(handlers.insert(15, "exit"), None);
    /// // The old handler of a signal comes back, to be restored later.
    /// assert_eq!(handlers.insert(15, "flush"), Some("exit"));
    /// ```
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

    /// [`insert`](Self::insert), with an error if memory runs out. O(log n); adapts.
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
    /// assert_eq!(users.get(&7), Some(&"guest"));
    /// ```
    pub fn insert_fallible(&mut self, key: K, value: V) -> Result<Option<V>, OutOfMemory<(K, V)>> {
        match self.store.search(order::against(&key)) {
            Ok(mut old) => {
                Ok(return_after_dropping(Some(mem::replace(old.pair_mut().1, value)), key))
            }
            Err(place) => place.insert_fallible(key, value).map(|()| None),
        }
    }

    /// Removes an entry, and returns its value. O(log n).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut pending = SplayMap::from([(41, "read"), (42, "write")]);
    /// // A reply settles its request, and a duplicate finds nothing.
    /// assert_eq!(pending.remove(&41), Some("read"));
    /// assert_eq!(pending.remove(&41), None);
    /// ```
    #[inline]
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.remove_entry(key).map(value)
    }

    /// Removes an entry, and returns the stored key and its value. O(log n).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut sizes = SplayMap::from([("boot.log".to_owned(), 900)]);
    /// // Rename a file, and reuse the name's buffer.
    /// let (name, size) = sizes.remove_entry("boot.log").unwrap();
    /// sizes.insert(name + ".old", size);
    /// assert_eq!(sizes["boot.log.old"], 900);
    /// ```
    #[inline]
    pub fn remove_entry<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<(K, V)>
    where
        K: Borrow<Q>,
    {
        self.store.remove(order::against(key))
    }

    /// The place of a key, to read, fill or empty with no second search. O(log n); adapts.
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
        match self.store.search(order::against(&key)) {
            Ok(place) => Entry::Occupied(OccupiedEntry { place }),
            Err(place) => Entry::Vacant(VacantEntry { key, place }),
        }
    }

    /// The place of the first entry. O(log n).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut timers = SplayMap::from([(10, "blink"), (50, "poll")]);
    /// // Look at the soonest timer, and take it only if it is due.
    /// let now = 20;
    /// let fired = timers.first_entry().filter(|timer| *timer.key() <= now).map(|timer| timer.remove());
    /// assert_eq!((fired, timers.len()), (Some("blink"), 1));
    /// ```
    pub fn first_entry(&mut self) -> Option<OccupiedEntry<'_, K, V>> {
        Some(OccupiedEntry { place: self.store.boundary_mut(Side::Right, |_| true)? })
    }

    /// The place of the last entry. O(log n).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut extents = SplayMap::from([(0, 512), (4096, 100)]);
    /// // Appending 28 bytes to a file lengthens its last extent.
    /// *extents.last_entry().unwrap().get_mut() += 28;
    /// assert_eq!(extents[&4096], 128);
    /// ```
    pub fn last_entry(&mut self) -> Option<OccupiedEntry<'_, K, V>> {
        Some(OccupiedEntry { place: self.store.boundary_mut(Side::Left, |_| true)? })
    }
}

impl<K, V, M: Mode> SplayMap<K, V, M> {
    /// The number of entries. O(1).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// // Two writes to one sector leave only one to flush.
    /// let dirty: SplayMap<u32, &str> = [(8, "old"), (9, "other"), (8, "new")].into_iter().collect();
    /// assert_eq!(dirty.len(), 2);
    /// ```
    #[inline]
    #[must_use]
    pub const fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether there are no entries. O(1).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut open_files = SplayMap::from([(3, "boot.log")]);
    /// assert!(!open_files.is_empty());
    /// open_files.remove(&3);
    /// assert!(open_files.is_empty()); // The disk can be unmounted.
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
    /// # use splaylink::collections::SplayMap;
    /// let timers = SplayMap::from([(Cell::new(10), "blink"), (Cell::new(50), "poll")]);
    /// assert_eq!(timers.check(), Ok(()));
    ///
    /// timers.keys().next().unwrap().set(99); // A bug: the key changes in place.
    /// assert_eq!(timers.check(), Err(CheckError::Order));
    /// ```
    pub fn check(&self) -> Result<(), CheckError>
    where
        K: Ord,
    {
        self.store.check(|a, b| order::unique(a, b).is_lt())
    }

    /// Whether an entry has this key. O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let listeners = SplayMap::from([(8000, "api"), (8001, "metrics")]);
    /// let unused_port = (8000..9000).find(|port| !listeners.contains_key(port));
    /// assert_eq!(unused_port, Some(8002));
    /// ```
    #[inline]
    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q> + Ord,
    {
        self.store.find(order::against(key)).is_some()
    }

    /// The first entry. O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let unacknowledged = SplayMap::from([(1400, "world"), (700, "hello")]);
    /// // After a timeout, send the earliest segment again.
    /// assert_eq!(unacknowledged.first_key_value(), Some((&700, &"hello")));
    /// ```
    pub fn first_key_value(&self) -> Option<(&K, &V)>
    where
        K: Ord,
    {
        self.store.boundary(Side::Right, |_| true)
    }

    /// The last entry. O(log n); adapts.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let extents = SplayMap::from([(4096, 100), (0, 512)]);
    /// let file_size = extents.last_key_value().map_or(0, |(start, len)| start + len);
    /// assert_eq!(file_size, 4196);
    /// ```
    pub fn last_key_value(&self) -> Option<(&K, &V)>
    where
        K: Ord,
    {
        self.store.boundary(Side::Left, |_| true)
    }

    /// The entries, in order. O(log n) to start and O(n) in all.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let query = SplayMap::from([("sort", "date"), ("page", "2")]);
    /// // The order is fixed, so equal queries give equal cache keys.
    /// let parts: Vec<String> = query.iter().map(|(name, value)| format!("{name}={value}")).collect();
    /// assert_eq!(parts.join("&"), "page=2&sort=date");
    /// ```
    pub fn iter(&self) -> Iter<'_, K, V, M> {
        Iter(self.store.iter())
    }

    /// The key of each entry, in order. O(log n) to start and O(n) in all.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let commands = SplayMap::from([("step", 2), ("break", 0), ("run", 1)]);
    /// let help: Vec<&str> = commands.keys().copied().collect();
    /// assert_eq!(help.join(", "), "break, run, step");
    /// ```
    pub fn keys(&self) -> Keys<'_, K, V, M> {
        Keys(self.store.iter())
    }

    /// The values, in the order of their keys. O(log n) to start and O(n) in all.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// // Fragments arrive in any order, under their offsets.
    /// let fragments = SplayMap::from([(5, "link"), (0, "splay")]);
    /// assert_eq!(fragments.values().copied().collect::<String>(), "splaylink");
    /// ```
    pub fn values(&self) -> Values<'_, K, V, M> {
        Values(self.store.iter())
    }

    /// The k entries in a range of keys. O(log n + k).
    ///
    /// # Panics
    ///
    /// If the range is reversed, or excludes the same key at both ends.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let symbols = SplayMap::from([(0x100, "reset"), (0x180, "main"), (0x300, "idle")]);
    /// // Which function was running at address 0x1a4?
    /// assert_eq!(symbols.range(..=0x1a4).next_back(), Some((&0x180, &"main")));
    /// ```
    #[track_caller]
    pub fn range<T, R>(&self, range: R) -> Range<'_, K, V, M>
    where
        T: Ord + ?Sized,
        K: Borrow<T> + Ord,
        R: RangeBounds<T>,
    {
        Range(self.store.within(self.store.against_range(range, "SplayMap")))
    }

    /// Gives up the key of each entry, in order. O(n) in all.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let counts = SplayMap::from([("zig".to_owned(), 4), ("zag".to_owned(), 1)]);
    /// // Keep the words, uncopied, once their counts have served.
    /// let vocabulary: Vec<String> = counts.into_keys().collect();
    /// assert_eq!(vocabulary, ["zag", "zig"]);
    /// ```
    pub fn into_keys(self) -> IntoKeys<K, V> {
        IntoKeys(self.store.into_owned())
    }

    /// Gives up the values, in the order of their keys. O(n) in all.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// // Workers finish in any order. Put their output together by job number.
    /// let output = SplayMap::from([(2, vec![30]), (1, vec![10, 20])]);
    /// assert!(output.into_values().flatten().eq([10, 20, 30]));
    /// ```
    pub fn into_values(self) -> IntoValues<K, V> {
        IntoValues(self.store.into_owned())
    }
}

impl<K, V> SplayMap<K, V> {
    /// Removes the first entry. O(log n).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut by_last_use = SplayMap::from([(95, "index"), (12, "logo"), (60, "style")]);
    /// // The cache is full: evict what has gone unused longest.
    /// assert_eq!(by_last_use.pop_first(), Some((12, "logo")));
    /// ```
    pub fn pop_first(&mut self) -> Option<(K, V)>
    where
        K: Ord,
    {
        self.store.pop(Side::Left)
    }

    /// Removes the last entry. O(log n).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut edits = SplayMap::from([(1, "type"), (2, "paste")]);
    /// // Undo the latest revision.
    /// assert_eq!(edits.pop_last(), Some((2, "paste")));
    /// assert_eq!(edits.len(), 1);
    /// ```
    pub fn pop_last(&mut self) -> Option<(K, V)>
    where
        K: Ord,
    {
        self.store.pop(Side::Right)
    }

    /// The entries, in order, with their values mutable. O(log n) to start and O(n) in all.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut credit = SplayMap::from([(1, 0), (4, 5)]);
    /// // Each round, a class of traffic earns in proportion to its weight, which is its key.
    /// for (weight, bytes) in credit.iter_mut() {
    ///     *bytes += weight * 100;
    /// }
    /// assert_eq!((credit[&1], credit[&4]), (100, 405));
    /// ```
    pub fn iter_mut(&mut self) -> IterMut<'_, K, V> {
        IterMut(self.store.within_mut(|_, _| Ordering::Equal))
    }

    /// The values, mutable, in the order of their keys. O(log n) to start and O(n) in all.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut hits = SplayMap::from([("index", 40), ("logo", 7)]);
    /// // Halve every count, so that old popularity fades.
    /// hits.values_mut().for_each(|count| *count /= 2);
    /// assert_eq!((hits["index"], hits["logo"]), (20, 3));
    /// ```
    pub fn values_mut(&mut self) -> ValuesMut<'_, K, V> {
        ValuesMut(self.iter_mut().0)
    }

    /// [`range`](Self::range), with the values mutable. O(log n + k).
    ///
    /// # Panics
    ///
    /// If the range is reversed, or excludes the same key at both ends.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut access = SplayMap::from([(1, "rw"), (2, "rw"), (5, "rw")]);
    /// // Protect pages 2 to 7 against writing.
    /// access.range_mut(2..8).for_each(|(_, rights)| *rights = "r");
    /// assert!(access.into_values().eq(["rw", "r", "r"]));
    /// ```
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

    /// Drops each entry for which `keep` says `false`, in order. O(n), and O(log n) for each that
    /// goes.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut leases = SplayMap::from([("printer", 1), ("laptop", 30)]);
    /// // A tick passes: age every lease, and drop those that run out.
    /// leases.retain(|_, ticks| {
    ///     *ticks -= 1;
    ///     *ticks > 0
    /// });
    /// assert_eq!(leases, SplayMap::from([("laptop", 29)]));
    /// ```
    pub fn retain<F>(&mut self, mut keep: F)
    where
        K: Ord,
        F: FnMut(&K, &mut V) -> bool,
    {
        self.extract_if(.., |key, value| !keep(key, value)).for_each(drop);
    }

    /// Visits a range in order, as the result is consumed, and takes out each entry for which
    /// `pick` says `true`. O(log n) for each.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut pages = SplayMap::from([(1, "clean"), (2, "dirty"), (3, "clean"), (20, "clean")]);
    /// // Reclaim the clean pages below 16.
    /// let reclaimed = pages.extract_if(..16, |_, state| *state == "clean");
    /// assert!(reclaimed.map(|(number, _)| number).eq([1, 3]));
    /// assert!(pages.keys().eq(&[2, 20]));
    /// ```
    pub fn extract_if<F, R>(&mut self, range: R, pick: F) -> ExtractIf<'_, K, V, R, F>
    where
        K: Ord,
        R: RangeBounds<K>,
        F: FnMut(&K, &mut V) -> bool,
    {
        ExtractIf { pass: Extract::new(&mut self.store, range), pick }
    }

    /// Moves in all m entries of `other`. Of two equal keys, this map's stays, with the value from
    /// `other`. O(log n) if the keys do not interleave, and otherwise O(m log n).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut settings = SplayMap::from([("baud", 9600), ("bits", 8)]);
    /// let mut overrides = SplayMap::from([("baud", 115_200)]);
    /// settings.append(&mut overrides);
    /// assert_eq!((settings["baud"], settings["bits"], overrides.len()), (115_200, 8, 0));
    /// ```
    pub fn append(&mut self, other: &mut Self)
    where
        K: Ord,
    {
        self.store.append(&mut other.store, order::unique);
    }

    /// Moves out the entries from `key` on, equal ones included. O(log n + m), since it counts the
    /// m entries of the smaller part.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let mut log = SplayMap::from([(1, "open"), (2, "write"), (3, "close")]);
    /// // Roll back everything from record 2 on.
    /// let undone = log.split_off(&2);
    /// assert!(log.keys().eq(&[1]) && undone.keys().eq(&[2, 3]));
    /// ```
    pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
    where
        K: Borrow<Q> + Ord,
    {
        SplayMap { store: self.store.split_off(order::admits(Side::Right, Bound::Included(key))) }
    }

    /// Makes the container read-only, so that threads can share it. O(n).
    ///
    /// What has been hot lately stays near the root, and no search takes more than
    /// 2⌈log₂(n + 1)⌉ comparisons.
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let routes = SplayMap::from([("/", 1), ("/login", 2)]).freeze();
    /// std::thread::scope(|scope| {
    ///     scope.spawn(|| assert_eq!(routes["/"], 1));
    ///     scope.spawn(|| assert_eq!(routes["/login"], 2));
    /// });
    /// ```
    #[must_use = "the entries are dropped with the result"]
    pub fn freeze(self) -> FrozenMap<K, V> {
        SplayMap { store: self.store.freeze() }
    }
}

impl<K, V> FrozenMap<K, V> {
    /// Gives back a container that can change. O(1).
    ///
    /// ```
    /// # use splaylink::collections::SplayMap;
    /// let routes = SplayMap::from([("/", 1)]).freeze();
    /// // The configuration is reloaded while no thread is reading.
    /// let mut routes = routes.thaw();
    /// routes.insert("/login", 2);
    /// assert_eq!(routes.freeze().len(), 2);
    /// ```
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
