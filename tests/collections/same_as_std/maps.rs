//! Every method and trait of the map and its entries.

use std::iter::FusedIterator;

use super::{Map, map};
use crate::same_as_std::record::{Tagged, hashed, key, outcome, ranges};

type Sample = Map<Tagged, Tagged>;
type Action<'a> = &'a dyn Fn(map::Entry<'_, Tagged, Tagged>);

fn of(keys: &[u8], tag: char) -> Sample {
    let pair = |(&key, place)| (Tagged(key, tag), Tagged(place, tag));
    Map::from_iter(Vec::from_iter(keys.iter().zip(0..).map(pair)))
}

fn samples() -> [Sample; 4] {
    [Map::new(), of(&[5], 'a'), of(&[5, 2, 8, 3], 'b'), of(&[5, 2, 8, 4], 'c')]
}

pub fn map_lookups_agree() {
    for mut map in samples() {
        see!(map.len(), map.is_empty(), map.first_key_value(), map.last_key_value());
        for key in (0..10).map(key) {
            see!(map.get(&key), map.get_key_value(&key), map.contains_key(&key), map.get_mut(&key));
            see!(outcome(&mut || map[&key].0.into()));
        }
    }
}

pub fn map_edits_agree() {
    for sample in samples() {
        for key in [0, 2, 5, 6, 9].map(key) {
            let mut map = sample.clone();
            see!(map.insert(key, key), map.insert(key, Tagged(0, 'x')), map);
            see!(map.remove(&key), map.remove(&key), map);
            map.clone_from(&sample);
            see!(map.remove_entry(&key), map.remove_entry(&key), map);
            map.clone_from(&sample);
            see!(map.split_off(&key), map);
        }
        let mut map = sample.clone();
        see!(map.pop_first(), map.pop_last(), map.pop_last(), map);
        map.clear();
        see!(map, map.len());
        map = sample;
        map.retain(|key, value| {
            see!(key, value);
            value.1 = 'r';
            key.0 % 2 == 0
        });
        see!(map);
    }
}

pub fn entries_agree() {
    let new = Tagged(9, 'n');
    for key in [key(2), key(6)] {
        let actions: [Action<'_>; 9] = [
            &|entry| see!(entry, entry.key()),
            &|entry| see!(entry.or_insert(new)),
            &|entry| see!(entry.or_insert_with(|| new)),
            &|entry| see!(entry.or_insert_with_key(|key| *key)),
            &|entry| entry.or_default().0 += 1,
            &|entry| see!(entry.and_modify(|value| value.1 = 'm')),
            &|entry| see!(entry.insert_entry(new)),
            &|entry| match entry {
                map::Entry::Vacant(entry) => see!(entry, entry.key(), entry.into_key()),
                map::Entry::Occupied(entry) => {
                    see!(entry, entry.key(), entry.get(), entry.remove())
                }
            },
            &|entry| match entry {
                map::Entry::Vacant(entry) => map::VacantEntry::insert(entry, new).0 += 1,
                map::Entry::Occupied(mut entry) => {
                    entry.get_mut().1 = 'g';
                    see!(entry.insert(new));
                    map::OccupiedEntry::into_mut(entry).0 += 1;
                }
            },
        ];
        for action in actions {
            let mut map = of(&[5, 2, 8], 'a');
            action(map.entry(key));
            see!(map);
        }
    }
    for mut map in samples() {
        see!(map.first_entry(), map.last_entry());
        see!(map.first_entry().map(map::OccupiedEntry::remove_entry));
        see!(map.last_entry().map(map::OccupiedEntry::remove_entry));
        if let map::Entry::Vacant(entry) = map.entry(key(6)) {
            see!(entry.insert_entry(new).remove_entry());
        }
        see!(map);
    }
}

pub fn map_traits_agree() {
    fn is_eq(_: &impl Eq) {}
    see!(Sample::default(), const { Sample::new() });
    for a in samples() {
        is_eq(&a);
        see!(hashed(&a), format!("{a:5?}"));
        for b in samples() {
            see!(a == b, a != b, a.cmp(&b), a.partial_cmp(&b), a < b, a >= b, a.clone().max(b));
        }
    }
    let (mut nan, mut one) = (Map::new(), Map::new());
    see!(nan.insert(1, f32::NAN), one.insert(1, 1.0));
    see!(nan == nan.clone(), nan.partial_cmp(&one), one.partial_cmp(&one), format!("{one:.2?}"));
}

pub fn the_same_key_and_value_survive_in_a_map() {
    let repeats = [(3, 'a'), (1, 'b'), (3, 'c'), (1, 'd'), (3, 'e'), (2, 'f')]
        .map(|(key, tag)| (Tagged(key, tag), Tagged(0, tag)));
    see!(Sample::from(repeats), Sample::from_iter(repeats.to_vec()));
    for sample in samples() {
        let (mut owned, mut borrowed) = (sample.clone(), sample.clone());
        owned.extend(repeats);
        borrowed.extend(repeats.iter().map(|(key, value)| (key, value)));
        see!(owned, borrowed);
        for mut other in samples().into_iter().chain([of(&[0, 2], 'l'), of(&[8, 9], 'h')]) {
            let mut map = sample.clone();
            map.append(&mut other);
            see!(map, other);
        }
    }
}

pub fn map_extraction_agrees() {
    fn is_fused(_: &impl FusedIterator) {}
    for (range, limit) in ranges().flat_map(|range| [(range, 1), (range, 9)]) {
        let mut map = of(&[1, 2, 3, 4, 5, 6, 7], 'a');
        let mut picked: map::ExtractIf<_, _, _, _> = map.extract_if(range, |key, value| {
            value.1 = 'p';
            key.0 % 3 != 0
        });
        is_fused(&picked);
        see!(picked.size_hint());
        (0..limit).for_each(|_| see!(picked, picked.next()));
        see!(map);
    }
    let mut map = of(&[1, 2, 3, 4], 'a');
    let mut picked = map.extract_if(.., |key, _| key.0 != 2 || panic!("two"));
    see!(picked.next(), picked.size_hint());
    see!(outcome(&mut || picked.by_ref().count()), picked, picked.next(), map);
}

pub fn a_spent_extraction_has_the_same_size_hint() {
    let mut map = of(&[1, 2, 3], 'a');
    let mut picked = map.extract_if(.., |key, _| key.0 == 3);
    see!(picked.next(), picked.size_hint(), picked.next(), picked.size_hint());
}

/// `std` checks a range only while the map has a root node, so the history of an empty map matters.
pub fn map_ranges_panic_alike() {
    let histories: [fn(&mut Sample); 15] = [
        |_| (),
        |map| *map = Map::new(),
        |map| *map = of(&[], 'a'),
        |map| map.clear(),
        |map| map.retain(|_, _| false),
        |map| while map.pop_last().is_some() {},
        |map| drop(map.split_off(&key(0))),
        |map| *map = map.split_off(&key(9)),
        |map| *map = map.split_off(&key(9)).split_off(&key(9)),
        |map| *map = map.split_off(&key(9)).clone(),
        |map| of(&[1], 'b').append(map),
        |map| Map::new().append(map),
        |map| {
            map.clear();
            map.append(&mut of(&[1], 'b').split_off(&key(9)));
        },
        |map| {
            map.clear();
            see!(map.entry(key(1)), map.remove(&key(1)));
        },
        |map| {
            map.clear();
            see!(map.entry(key(1)).insert_entry(key(1)).remove());
        },
    ];
    for (index, history) in histories.into_iter().enumerate() {
        let mut map = of(&[2, 3, 5], 'a');
        history(&mut map);
        for range in ranges() {
            see!((index, range, outcome(&mut || map.range(range).count())));
            see!((index, range, outcome(&mut || map.range_mut(range).count())));
        }
    }
}
