//! Our containers and `std`'s, behind the common interface. What they share is written once.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, btree_map};
use std::fmt::Debug;
use std::mem;
use std::ops::Bound;

use splaylink::CheckError;
use splaylink::collections::{Mode, SplayMap, SplayMultiMap, SplayMultiSet, SplaySet, splay_map};

use super::container::{Bounds, Container, EVERYTHING, End, Items, View, same, same_mut};
use super::item::{Item, Make, Number, Pair, Row, ToPair, number, row};

fn numbers((start, end): Bounds) -> (Bound<Number>, Bound<Number>) {
    (start.map(number), end.map(number))
}

fn probes((start, end): Bounds) -> (Bound<Item>, Bound<Item>) {
    (start.map(Item::probe), end.map(Item::probe))
}

fn forget_started(mut items: impl Iterator) {
    items.next();
    mem::forget(items);
}

/// The methods of [`View`], in groups.
macro_rules! reads {
    ($first:ident $($rest:ident)+) => { reads!($first); reads!($($rest)+); };
    (map) => { reads!(@any contains_key, first_key_value, last_key_value); };
    (set) => { reads!(@any contains, first, last); };
    (@any $contains:ident, $first:ident, $last:ident) => {
        fn len(&self) -> usize {
            self.len()
        }
        fn iter(&self) -> Items<'_, Pair<'_>> {
            Box::new(self.iter().map(ToPair::pair))
        }
        fn range(&self, bounds: Bounds) -> Items<'_, Pair<'_>> {
            Box::new(self.range(numbers(bounds)).map(ToPair::pair))
        }
        fn contains(&self, key: u32) -> bool {
            self.$contains(&number(key))
        }
        fn get(&self, key: u32) -> Option<&Item> {
            self.get(&number(key))
        }
        fn end(&self, end: End) -> Option<Pair<'_>> {
            if end == End::Front { self.$first() } else { self.$last() }.map(ToPair::pair)
        }
        fn compare(&self, other: &dyn View) -> (bool, Ordering) {
            (self == same::<Self>(other), Ord::cmp(self, same(other)))
        }
    };
    (ours) => {
        fn check(&self) -> Result<(), CheckError> {
            self.check()
        }
    };
    (multi) => {
        fn equal_range(&self, key: u32) -> Items<'_, Pair<'_>> {
            Box::new(self.equal_range(&number(key)).map(ToPair::pair))
        }
        fn count(&self, key: u32) -> usize {
            self.count(&number(key))
        }
        fn lower_bound(&self, bound: Bound<u32>) -> Option<Pair<'_>> {
            self.lower_bound(bound.map(number).as_ref()).map(ToPair::pair)
        }
        fn upper_bound(&self, bound: Bound<u32>) -> Option<Pair<'_>> {
            self.upper_bound(bound.map(number).as_ref()).map(ToPair::pair)
        }
    };
    (algebra) => {
        fn algebra(&self, other: &dyn View, log: &mut dyn FnMut(&dyn Debug)) {
            let other: &Self = same(other);
            log(&(self.is_subset(other), self.is_superset(other), self.is_disjoint(other)));
            self.union(other).for_each(|value| log(&row(value)));
            self.difference(other).for_each(|value| log(&row(value)));
            self.symmetric_difference(other).for_each(|value| log(&row(value)));
            // `std` does not say which of two equal values this gives.
            self.intersection(other).for_each(|value| log(&row(value).key));
            log(&(self ^ other));
        }
    };
}

/// The methods of [`Container`], in groups.
macro_rules! edits {
    ($first:ident $($rest:ident)+) => { edits!($first); edits!($($rest)+); };
    (map) => {
        edits!(@any (Item, Item), |key, value| (key, &*value));
        fn values_mut(&mut self, bounds: Bounds) -> Items<'_, &mut Item> {
            if bounds == EVERYTHING {
                return Box::new(self.iter_mut().map(|(_, value)| value));
            }
            Box::new(self.range_mut(numbers(bounds)).map(|(_, value)| value))
        }
        fn forget_borrowers(&mut self, key: u32) {
            forget_started(Self::iter(self));
            forget_started(self.iter_mut().rev());
            forget_started(self.range_mut(number(key)..));
            mem::forget(self.extract_if(Item::probe(key).., |_, _| true));
        }
    };
    (set) => {
        edits!(@any Item, |value| value);
        fn values_mut(&mut self, _: Bounds) -> Items<'_, &mut Item> {
            Box::new(std::iter::empty())
        }
        fn forget_borrowers(&mut self, key: u32) {
            forget_started(Self::iter(self).rev());
            forget_started(Self::range(self, number(key)..));
            mem::forget(self.extract_if(Item::probe(key).., |_| true));
        }
    };
    (@any $entry:ty, |$($part:ident),*| $whole:expr) => {
        fn insert(&mut self, key: u32, tag: u32) {
            self.extend([<$entry>::make(key, tag)]);
        }
        fn pop(&mut self, end: End) -> Option<Row> {
            if end == End::Front { self.pop_first() } else { self.pop_last() }.map(row)
        }
        fn retain(&mut self, keep: &mut dyn FnMut(Row) -> bool) {
            self.retain(|$($part),*| keep(row($whole)));
        }
        fn extract(&mut self, bounds: Bounds, pick: &mut dyn FnMut(Row) -> bool, limit: usize) -> usize {
            let mut picked = self.extract_if(probes(bounds), |$($part),*| pick(row($whole)));
            let count = picked.by_ref().take(limit).count();
            mem::forget(picked);
            count
        }
        fn split_off(&mut self, key: u32) -> Box<dyn Container> {
            Box::new(self.split_off(&number(key)))
        }
        fn append(&mut self, other: &mut dyn Container) {
            self.append(same_mut(other));
        }
        fn clear(&mut self) {
            self.clear();
        }
        fn duplicate(&self) -> Box<dyn Container> {
            Box::new(self.clone())
        }
        fn collect(&mut self, entries: &mut dyn Iterator<Item = (u32, u32)>) {
            *self = entries.map(|(key, tag)| <$entry>::make(key, tag)).collect();
        }
        fn drain(&mut self) -> Items<'static, Row> {
            Box::new(mem::take(self).into_iter().map(row))
        }
    };
    (theirs) => {
        fn frozen(&mut self, body: &mut dyn FnMut(&dyn View)) {
            body(self);
        }
    };
    (ours) => {
        fn frozen(&mut self, body: &mut dyn FnMut(&dyn View)) {
            let frozen = mem::take(self).freeze();
            body(&frozen);
            *self = frozen.thaw();
        }
    };
    (fallible_map) => {
        fn insert_fallible(&mut self, key: u32, tag: u32) -> Result<(), Row> {
            let outcome = self.insert_fallible(Item::make(key, tag), Item::make(key, tag));
            outcome.map(drop).map_err(|error| row(error.into_inner()))
        }
    };
    (fallible_set) => {
        fn insert_fallible(&mut self, key: u32, tag: u32) -> Result<(), Row> {
            let outcome = self.insert_fallible(Item::make(key, tag));
            outcome.map(drop).map_err(|error| row(error.into_inner()))
        }
    };
    (multi) => {
        fn remove(&mut self, key: u32) -> Option<Row> {
            self.remove_oldest(&number(key)).map(row)
        }
        fn remove_all(&mut self, key: u32) -> usize {
            self.remove_all(&number(key))
        }
    };
    (unique_set) => {
        fn remove(&mut self, key: u32) -> Option<Row> {
            self.take(&number(key)).map(row)
        }
        fn special(&mut self, choice: u8, key: u32, tag: u32) -> Option<Row> {
            let done = match choice % 3 {
                0 => return self.replace(Item::make(key, tag)).map(row),
                1 => self.insert(Item::make(key, tag)),
                _ => self.remove(&number(key)),
            };
            done.then(|| row(Item::probe(key)))
        }
    };
    (@unique_map $module:ident) => {
        fn remove(&mut self, key: u32) -> Option<Row> {
            self.remove(&number(key)).map(row)
        }
        fn special(&mut self, choice: u8, key: u32, tag: u32) -> Option<Row> {
            let item = || Item::make(key, tag);
            match choice % 10 {
                0 => self.insert(item(), item()).map(row),
                1 => self.remove_entry(&number(key)).map(row),
                2 => self.get_key_value(&number(key)).map(row),
                3 => self.get_mut(&number(key)).map(|value| row(mem::replace(value, item()))),
                4 => Some(row(&*self.entry(item()).and_modify(|old| old.tag = tag).or_insert_with(item))),
                5 => Some(row(self.entry(item()).insert_entry(item()).remove_entry())),
                6 => self.first_entry().map(|entry| row(entry.remove_entry())),
                7 => self.last_entry().map(|mut entry| row(entry.insert(item()))),
                8 => match self.entry(item()) {
                    $module::Entry::Occupied(entry) => Some(row(entry.remove())),
                    $module::Entry::Vacant(entry) => Some(row(entry.into_key())),
                },
                _ => {
                    mem::forget(self.entry(Item::probe(key)));
                    None
                }
            }
        }
    };
}

impl View for BTreeMap<Item, Item> {
    reads!(map);
}

impl View for BTreeSet<Item> {
    reads!(set algebra);
}

impl<M: Mode> View for SplayMap<Item, Item, M> {
    reads!(map ours);
}

impl<M: Mode> View for SplaySet<Item, M> {
    reads!(set ours algebra);
}

impl<M: Mode> View for SplayMultiMap<Item, Item, M> {
    reads!(map ours multi);
}

impl<M: Mode> View for SplayMultiSet<Item, M> {
    reads!(set ours multi);
}

impl Container for BTreeMap<Item, Item> {
    edits!(map theirs);
    edits!(@unique_map btree_map);
}

impl Container for BTreeSet<Item> {
    edits!(set theirs unique_set);
}

impl Container for SplayMap<Item, Item> {
    edits!(map ours fallible_map);
    edits!(@unique_map splay_map);
}

impl Container for SplaySet<Item> {
    edits!(set ours fallible_set unique_set);
}

impl Container for SplayMultiMap<Item, Item> {
    edits!(map ours fallible_map multi);

    /// Replaces the oldest value under the key, or the newest.
    fn special(&mut self, choice: u8, key: u32, tag: u32) -> Option<Row> {
        let value = match choice % 2 {
            0 => self.get_mut(&number(key)),
            _ => self.equal_range_mut(&number(key)).next_back().map(|(_, value)| value),
        };
        value.map(|value| row(mem::replace(value, Item::make(key, tag))))
    }
}

impl Container for SplayMultiSet<Item> {
    edits!(set ours fallible_set multi);

    fn special(&mut self, _: u8, _: u32, _: u32) -> Option<Row> {
        None
    }
}
