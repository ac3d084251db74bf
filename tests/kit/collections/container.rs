//! One interface to the four containers and their models, so that a test body is compiled once.

use std::any::Any;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::ops::Bound::{self, Included, Unbounded};

use splaylink::CheckError;
use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};

use super::item::{Item, Pair, Row, row};
use super::sorted_vec::SortedVec;

pub type Bounds = (Bound<u32>, Bound<u32>);
pub type Items<'a, T> = Box<dyn DoubleEndedIterator<Item = T> + 'a>;

pub const EVERYTHING: Bounds = (Unbounded, Unbounded);

#[derive(Clone, Copy, Debug, PartialEq, Eq, arbitrary::Arbitrary)]
pub enum End {
    Front,
    Back,
}

impl End {
    pub const BOTH: [End; 2] = [End::Front, End::Back];

    pub fn take<I: DoubleEndedIterator>(self, items: &mut I) -> Option<I::Item> {
        if self == End::Front { items.next() } else { items.next_back() }
    }
}

/// The methods that take `&self`. A default stands in where a container has no such method.
pub trait View: Any + Debug {
    fn len(&self) -> usize;
    fn iter(&self) -> Items<'_, Pair<'_>>;
    fn range(&self, bounds: Bounds) -> Items<'_, Pair<'_>>;
    fn contains(&self, key: u32) -> bool;
    /// The oldest value under a key.
    fn get(&self, key: u32) -> Option<&Item>;
    fn end(&self, end: End) -> Option<Pair<'_>>;
    /// The results of `==` and `cmp` with a container of the same type.
    fn compare(&self, other: &dyn View) -> (bool, Ordering);

    fn check(&self) -> Result<(), CheckError> {
        Ok(())
    }

    fn equal_range(&self, key: u32) -> Items<'_, Pair<'_>> {
        self.range((Included(key), Included(key)))
    }

    fn count(&self, key: u32) -> usize {
        self.equal_range(key).count()
    }

    fn lower_bound(&self, bound: Bound<u32>) -> Option<Pair<'_>> {
        self.range((bound, Unbounded)).next()
    }

    fn upper_bound(&self, bound: Bound<u32>) -> Option<Pair<'_>> {
        self.range((Unbounded, bound)).next_back()
    }

    /// For a set, the results of every operation on two sets.
    fn algebra(&self, _other: &dyn View, _log: &mut dyn FnMut(&dyn Debug)) {}

    fn rows(&self) -> Vec<Row> {
        self.iter().map(row).collect()
    }

    fn keys(&self) -> Vec<u32> {
        self.iter().map(|entry| row(entry).key).collect()
    }
}

/// The methods that change a container, or make one.
pub trait Container: View {
    fn insert(&mut self, key: u32, tag: u32);
    /// Removes the oldest entry with this key, and gives its value.
    fn remove(&mut self, key: u32) -> Option<Row>;
    fn pop(&mut self, end: End) -> Option<Row>;
    fn retain(&mut self, keep: &mut dyn FnMut(Row) -> bool);
    /// Extracts at most `limit` entries, and then forgets the iterator.
    fn extract(&mut self, bounds: Bounds, pick: &mut dyn FnMut(Row) -> bool, limit: usize)
    -> usize;
    fn split_off(&mut self, key: u32) -> Box<dyn Container>;
    fn append(&mut self, other: &mut dyn Container);
    fn clear(&mut self);
    fn duplicate(&self) -> Box<dyn Container>;
    /// Replaces the contents by collecting keys and tags.
    fn collect(&mut self, entries: &mut dyn Iterator<Item = (u32, u32)>);
    /// Leaves the container empty, and gives its owning iterator.
    fn drain(&mut self) -> Items<'static, Row>;
    /// The values in a range. A set has none.
    fn values_mut(&mut self, bounds: Bounds) -> Items<'_, &mut Item>;

    fn insert_fallible(&mut self, key: u32, tag: u32) -> Result<(), Row> {
        self.insert(key, tag);
        Ok(())
    }

    fn remove_all(&mut self, key: u32) -> usize {
        std::iter::from_fn(|| self.remove(key)).count()
    }

    /// Runs one of the methods that only this type of container has.
    fn special(&mut self, choice: u8, key: u32, tag: u32) -> Option<Row>;

    /// Starts each iterator and entry that borrows the container, and forgets it.
    fn forget_borrowers(&mut self, _key: u32) {}

    /// Freezes the container for the length of `body`.
    fn frozen(&mut self, body: &mut dyn FnMut(&dyn View));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, arbitrary::Arbitrary)]
pub enum Kind {
    Map,
    Set,
    MultiMap,
    MultiSet,
}

impl Kind {
    /// All four run the same unsafe code, so Miri gets one.
    #[cfg(miri)]
    pub const ALL: [Kind; 1] = [Kind::Map];
    #[cfg(not(miri))]
    pub const ALL: [Kind; 4] = [Kind::Map, Kind::Set, Kind::MultiMap, Kind::MultiSet];
    pub const MULTI: [Kind; 2] = [Kind::MultiMap, Kind::MultiSet];

    pub fn is_map(self) -> bool {
        matches!(self, Kind::Map | Kind::MultiMap)
    }

    pub fn tokens_per_entry(self) -> usize {
        1 + usize::from(self.is_map())
    }

    pub fn empty(self) -> Box<dyn Container> {
        match self {
            Kind::Map => Box::new(SplayMap::<Item, Item>::new()),
            Kind::Set => Box::new(SplaySet::<Item>::new()),
            Kind::MultiMap => Box::new(SplayMultiMap::<Item, Item>::new()),
            Kind::MultiSet => Box::new(SplayMultiSet::<Item>::new()),
        }
    }

    pub fn model(self) -> Box<dyn Container> {
        match self {
            Kind::Map => Box::new(BTreeMap::<Item, Item>::new()),
            Kind::Set => Box::new(BTreeSet::<Item>::new()),
            Kind::MultiMap | Kind::MultiSet => Box::new(SortedVec::new(self.is_map())),
        }
    }

    /// Inserts the keys in turn. Each one's tag is its position.
    pub fn of(self, keys: impl IntoIterator<Item = u32>) -> Box<dyn Container> {
        let mut container = self.empty();
        keys.into_iter().zip(0..).for_each(|(key, tag)| container.insert(key, tag));
        container
    }
}

pub fn same<T: Any>(other: &dyn View) -> &T {
    (other as &dyn Any).downcast_ref().expect("both containers are of one type")
}

pub fn same_mut<T: Any>(other: &mut dyn Container) -> &mut T {
    (other as &mut dyn Any).downcast_mut().expect("both containers are of one type")
}
