//! The model of the multimap and the multiset: a sorted `Vec`, searched from the start.

use std::cmp::Ordering;
use std::fmt::{self, Debug, Formatter};
use std::mem;
use std::ops::Bound::Included;
use std::ops::RangeBounds;

use super::container::{Bounds, Container, End, Items, View, same, same_mut};
use super::item::{Item, Make, Pair, Row, ToRow, row};

#[derive(Clone)]
pub struct SortedVec {
    entries: Vec<(Item, Item)>,
    is_map: bool,
}

impl SortedVec {
    pub fn new(is_map: bool) -> Self {
        SortedVec { entries: Vec::new(), is_map }
    }

    /// The sort is stable, so equal keys stay in the order of their arrival.
    fn add(&mut self, entries: impl IntoIterator<Item = (Item, Item)>) {
        self.entries.extend(entries);
        self.entries.sort_by_key(|entry| entry.row().key);
    }
}

impl Debug for SortedVec {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_map {
            f.debug_map().entries(self.iter()).finish()
        } else {
            f.debug_set().entries(self.keys()).finish()
        }
    }
}

impl View for SortedVec {
    fn len(&self) -> usize {
        self.entries.len()
    }

    fn iter(&self) -> Items<'_, Pair<'_>> {
        Box::new(self.entries.iter().map(|(key, value)| (key, value)))
    }

    fn range(&self, bounds: Bounds) -> Items<'_, Pair<'_>> {
        Box::new(self.iter().filter(move |entry| bounds.contains(&entry.row().key)))
    }

    fn contains(&self, key: u32) -> bool {
        self.get(key).is_some()
    }

    fn get(&self, key: u32) -> Option<&Item> {
        self.equal_range(key).next().map(|(_, value)| value)
    }

    fn end(&self, end: End) -> Option<Pair<'_>> {
        end.take(&mut self.iter())
    }

    fn compare(&self, other: &dyn View) -> (bool, Ordering) {
        let order = self.entries.cmp(&same::<Self>(other).entries);
        (order.is_eq(), order)
    }
}

impl Container for SortedVec {
    fn insert(&mut self, key: u32, tag: u32) {
        self.add([Make::make(key, tag)]);
    }

    fn remove(&mut self, key: u32) -> Option<Row> {
        let oldest = self.entries.iter().position(|entry| entry.row().key == key)?;
        Some(row(self.entries.remove(oldest).1))
    }

    fn pop(&mut self, end: End) -> Option<Row> {
        let index = end.take(&mut (0..self.len()))?;
        Some(row(self.entries.remove(index)))
    }

    fn retain(&mut self, keep: &mut dyn FnMut(Row) -> bool) {
        self.entries.retain(|entry| keep(entry.row()));
    }

    fn extract(
        &mut self,
        bounds: Bounds,
        pick: &mut dyn FnMut(Row) -> bool,
        limit: usize,
    ) -> usize {
        let pick =
            |entry: &mut (Item, Item)| bounds.contains(&entry.row().key) && pick(entry.row());
        self.entries.extract_if(.., pick).take(limit).count()
    }

    fn split_off(&mut self, key: u32) -> Box<dyn Container> {
        let before = self.entries.partition_point(|entry| entry.row().key < key);
        Box::new(SortedVec { entries: self.entries.split_off(before), ..*self })
    }

    fn append(&mut self, other: &mut dyn Container) {
        self.add(mem::take(&mut same_mut::<Self>(other).entries));
    }

    fn clear(&mut self) {
        self.entries.clear();
    }

    fn duplicate(&self) -> Box<dyn Container> {
        Box::new(self.clone())
    }

    fn collect(&mut self, entries: &mut dyn Iterator<Item = (u32, u32)>) {
        self.clear();
        self.add(entries.map(|(key, tag)| Make::make(key, tag)));
    }

    fn drain(&mut self) -> Items<'static, Row> {
        Box::new(mem::take(&mut self.entries).into_iter().map(row))
    }

    fn values_mut(&mut self, bounds: Bounds) -> Items<'_, &mut Item> {
        let is_map = self.is_map;
        let entries = self.entries.iter_mut();
        let within = entries.filter(move |entry| is_map && bounds.contains(&entry.row().key));
        Box::new(within.map(|(_, value)| value))
    }

    fn special(&mut self, choice: u8, key: u32, tag: u32) -> Option<Row> {
        let end = End::BOTH[usize::from(choice % 2)];
        let value = end.take(&mut self.values_mut((Included(key), Included(key))))?;
        Some(row(mem::replace(value, Item::make(key, tag))))
    }

    fn frozen(&mut self, body: &mut dyn FnMut(&dyn View)) {
        body(self);
    }
}
