//! An owned container cannot be made to hold a dead borrow, or to free what is still borrowed.
//!
//! The first cases shorten a lifetime, which would let a short borrow be written in.

use splaylink::collections::splay_map::{
    Entry, ExtractIf, IterMut, OccupiedEntry, RangeMut, VacantEntry, ValuesMut,
};
use splaylink::collections::{SplayMap, SplaySet, splay_multimap, splay_set};

type Long = &'static str;

fn values_of_iter_mut<'m, 'a>(x: IterMut<'m, u8, Long>) -> IterMut<'m, u8, &'a str> {
    x
}

fn values_of_range_mut<'m, 'a>(x: RangeMut<'m, u8, Long>) -> RangeMut<'m, u8, &'a str> {
    x
}

fn values_of_values_mut<'m, 'a>(x: ValuesMut<'m, u8, Long>) -> ValuesMut<'m, u8, &'a str> {
    x
}

fn values_of_a_multimap<'m, 'a>(
    x: splay_multimap::IterMut<'m, u8, Long>,
) -> splay_multimap::IterMut<'m, u8, &'a str> {
    x
}

fn values_of_a_range_of_a_multimap<'m, 'a>(
    x: splay_multimap::RangeMut<'m, u8, Long>,
) -> splay_multimap::RangeMut<'m, u8, &'a str> {
    x
}

fn values_of_extract_if<'m, 'a>(
    x: ExtractIf<'m, u8, Long, (), ()>,
) -> ExtractIf<'m, u8, &'a str, (), ()> {
    x
}

fn key_of_an_entry<'m, 'a>(x: Entry<'m, Long, u8>) -> Entry<'m, &'a str, u8> {
    x
}

fn key_of_a_vacant_entry<'m, 'a>(x: VacantEntry<'m, Long, u8>) -> VacantEntry<'m, &'a str, u8> {
    x
}

fn value_of_a_vacant_entry<'m, 'a>(x: VacantEntry<'m, u8, Long>) -> VacantEntry<'m, u8, &'a str> {
    x
}

fn key_of_an_occupied_entry<'m, 'a>(
    x: OccupiedEntry<'m, Long, u8>,
) -> OccupiedEntry<'m, &'a str, u8> {
    x
}

fn value_of_an_occupied_entry<'m, 'a>(
    x: OccupiedEntry<'m, u8, Long>,
) -> OccupiedEntry<'m, u8, &'a str> {
    x
}

fn keep_what_get_gave_and_remove_it(map: &mut SplayMap<u8, u8>) -> u8 {
    let value = map.get(&1).unwrap();
    map.remove(&1);
    *value
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Reader<'a>(&'a str);

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        println!("{}", self.0);
    }
}

fn a_key_reads_a_dead_borrow_as_it_drops() {
    let mut map = SplayMap::new();
    let key = String::new();
    map.insert(Reader(&key), ());
}

fn a_value_reads_a_dead_borrow_as_it_drops() {
    let mut map = SplayMap::new();
    let value = String::new();
    map.insert((), Reader(&value));
}

fn an_owning_iterator_drops_a_reader_of_a_dead_borrow() {
    let _rest: splay_set::IntoIter<Reader<'_>>;
    let value = String::new();
    _rest = SplaySet::from([Reader(&value)]).into_iter();
}

fn main() {}
