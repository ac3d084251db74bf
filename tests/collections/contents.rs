//! Equal keys, ranges, splits and joins, on all four containers.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::RangeBounds;
use std::panic::{AssertUnwindSafe, catch_unwind};

use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};

use crate::kit::container::{Bounds, Container, EVERYTHING, End, Items, Kind, View};
use crate::kit::item::{Item, Make, row};
use crate::{assert_holds, hostile, size};

fn tags(view: &dyn View) -> Vec<u32> {
    view.rows().iter().map(|row| row.value_tag).collect()
}

#[test]
fn equal_keys_leave_oldest_first() {
    for kind in Kind::MULTI {
        let mut container = kind.of([5, 5, 5, 3, 7]);
        for (tag, other) in [(0, 3), (1, 7), (2, 4)] {
            assert_eq!(container.count(5), 3 - tag as usize);
            assert_eq!(container.remove(5).map(|row| row.value_tag), Some(tag));
            assert_eq!(container.contains(other), other != 4);
        }
        assert_eq!(container.remove(5), None);
        assert_holds(&*container, [3, 7]);
    }
}

#[test]
fn a_bound_finds_the_outermost_of_equal_keys() {
    for kind in Kind::MULTI {
        let mut container = kind.empty();
        // Collecting balances the tree, so a search meets the middle 5 first.
        container.collect(&mut [3, 5, 5, 5, 7].into_iter().zip(0..));
        container.frozen(&mut |view| {
            let tag = |entry: Option<_>| entry.map(|entry| row(entry).value_tag);
            assert_eq!(view.get(5).map(|value| value.tag), Some(1));
            assert_eq!(tag(view.lower_bound(Included(5))), Some(1));
            assert_eq!(tag(view.upper_bound(Included(5))), Some(3));
            assert_eq!(tag(view.lower_bound(Excluded(5))), Some(4));
            assert_eq!(tag(view.upper_bound(Excluded(5))), Some(0));
        });
    }
}

#[test]
fn a_range_by_part_of_the_key_starts_at_the_first_match() {
    #[derive(PartialEq, Eq, PartialOrd, Ord, Debug)]
    struct Block(u32, u32);
    impl std::borrow::Borrow<u32> for Block {
        fn borrow(&self) -> &u32 {
            &self.0
        }
    }
    let blocks = || [Block(8, 0), Block(64, 1), Block(64, 2), Block(64, 3), Block(99, 4)];
    let set = SplaySet::from(blocks());
    assert!(set.range(64..=64).map(|block| block.1).eq([1, 2, 3]));
    let map = SplayMap::from(blocks().map(|block| (block, ())));
    assert!(map.range(64..=64).map(|(block, ())| block.1).eq([1, 2, 3]));
}

#[test]
fn the_least_and_greatest_pairs_of_a_multimap_go_by_value_among_equal_keys() {
    let mut map = SplayMultiMap::from([(1, 9), (1, 2), (4, 8), (4, 3)]);
    let (least, greatest) = (Some((&1, &2)), Some((&4, &8)));
    assert_eq!((map.iter().min(), map.iter().max()), (least, greatest));
    assert_eq!((map.range(..).min(), map.range(..).max()), (least, greatest));
    assert_eq!(map.iter_mut().min(), Some((&1, &mut 2)));
    assert_eq!(map.range_mut(..).max(), Some((&4, &mut 8)));
    assert_eq!(map.clone().into_iter().min(), Some((1, 2)));
    assert_eq!(map.into_iter().last(), Some((4, 3)));
}

#[test]
fn an_intersection_gives_the_values_of_the_set_on_the_left() {
    let tagged = |keys: std::ops::Range<u32>, tag| -> SplaySet<Item> {
        keys.map(|key| Item::make(key, tag)).collect()
    };
    let (large, small) = (tagged(0..size(200, 40), 1), tagged(30..33, 2));
    assert!(large.intersection(&small).map(|value| value.tag).eq([1; 3]));
    assert!(small.intersection(&large).map(|value| value.tag).eq([2; 3]));
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn the_size_hint_of_a_set_operation_is_true_at_every_step() {
    fn assert_true(mut values: impl Iterator + Clone) {
        for left in (0..=values.clone().count()).rev() {
            let (least, most) = values.size_hint();
            assert!(least <= left && most.is_some_and(|most| left <= most));
            values.next();
        }
    }
    let sets = [(0, 0, 1), (0, 40, 1), (0, 40, 13), (30, 50, 2), (60, 63, 1)]
        .map(|(start, end, step)| (start..end).step_by(step).collect::<SplaySet<u32>>());
    for (a, b) in sets.iter().flat_map(|a| sets.iter().map(move |b| (a, b))) {
        assert_true(a.union(b));
        assert_true(a.intersection(b));
        assert_true(a.difference(b));
        assert_true(a.symmetric_difference(b));
    }
}

fn every_range(limit: u32) -> impl Iterator<Item = Bounds> {
    let bounds = move || -> Vec<Bound<u32>> {
        (0..=limit).flat_map(|key| [Included(key), Excluded(key)]).chain([Unbounded]).collect()
    };
    bounds().into_iter().flat_map(move |start| bounds().into_iter().map(move |end| (start, end)))
}

fn is_refused(bounds: Bounds) -> bool {
    match bounds {
        (Excluded(start), Excluded(end)) => start >= end,
        (Included(start) | Excluded(start), Included(end) | Excluded(end)) => start > end,
        _ => false,
    }
}

/// Takes from alternate ends, and goes on after the last item.
#[track_caller]
fn assert_meets_in_the_middle(
    keys: impl DoubleEndedIterator<Item = u32>,
    all: &[u32],
    skip: usize,
) {
    let (mut keys, mut expected): (Items<'_, u32>, _) = (Box::new(keys), all.iter().copied());
    for end in End::BOTH.into_iter().cycle().skip(skip).take(all.len() + 4) {
        assert_eq!(end.take(&mut keys), end.take(&mut expected));
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn both_ends_of_every_range_meet_once_and_stay_ended() {
    let orders: [&[u32]; 7] = [&[], &[1], &[1, 3], &[3, 1], &[1, 3, 5], &[5, 1, 3], &[3, 5, 1]];
    for (kind, order) in Kind::ALL.into_iter().flat_map(|kind| orders.map(|order| (kind, order))) {
        let build = || kind.of(order.iter().copied());
        let mut sorted = order.to_vec();
        sorted.sort();
        for skip in 0..2 {
            assert_meets_in_the_middle(build().iter().map(|entry| row(entry).key), &sorted, skip);
            assert_meets_in_the_middle(build().drain().map(|row| row.key), &sorted, skip);
            for bounds in every_range(size(6, 1)).filter(|&bounds| !is_refused(bounds)) {
                let within: Vec<_> =
                    sorted.iter().copied().filter(|k| bounds.contains(k)).collect();
                let mut container = build();
                let keys = container.range(bounds).map(|entry| row(entry).key);
                assert_meets_in_the_middle(keys, &within, skip);
                if kind.is_map() {
                    let keys = container.values_mut(bounds).map(|value| row(&*value).key);
                    assert_meets_in_the_middle(keys, &within, skip);
                }
            }
        }
    }
}

#[test]
fn every_container_panics_on_a_reversed_range_and_survives() {
    for kind in Kind::ALL {
        let mut container = kind.of([0, 1, 2]);
        for bounds in every_range(1) {
            let shared = catch_unwind(AssertUnwindSafe(|| container.range(bounds).count()));
            assert_eq!(shared.is_err(), is_refused(bounds), "{kind:?} {bounds:?}");
            let unique = catch_unwind(AssertUnwindSafe(|| container.values_mut(bounds).count()));
            assert_eq!(unique.is_err(), is_refused(bounds) && kind.is_map(), "{kind:?} {bounds:?}");
        }
        assert_eq!(container.extract((Included(2), Included(0)), &mut |_| true, 9), 0);
        assert_holds(&*container, 0..3);
    }
}

#[test]
fn a_split_at_any_key_loses_nothing() {
    for kind in Kind::ALL {
        for at in 0..=8 {
            let mut before = kind.of([4, 2, 4, 6, 4, 1, 7]);
            let (keys, rows) = (before.keys(), before.rows());
            let after = before.split_off(at);
            assert_holds(&*before, keys.iter().copied().filter(|&key| key < at));
            assert_holds(&*after, keys.iter().copied().filter(|&key| key >= at));
            assert_eq!([before.rows(), after.rows()].concat(), rows);
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn empty_touching_and_interleaved_containers_append_as_their_models_do() {
    let parts: [&[u32]; 6] = [&[], &[3], &[1, 2, 3], &[3, 3, 4, 5], &[0, 2, 4, 6], &[7, 8]];
    for kind in Kind::ALL {
        for (ours, theirs) in parts.into_iter().flat_map(|a| parts.map(|b| (a, b))) {
            let [seen, expected] = [Kind::empty, Kind::model].map(|new| {
                let (mut all, mut other) = (new(kind), new(kind));
                ours.iter().zip(0..).for_each(|(&key, tag)| all.insert(key, tag));
                theirs.iter().zip(10..).for_each(|(&key, tag)| other.insert(key, tag));
                all.append(&mut *other);
                assert_holds(&*other, []);
                (all.check(), all.len(), all.rows())
            });
            assert_eq!(seen, expected, "{kind:?}: {ours:?} and {theirs:?}");
        }
    }
}

#[test]
fn appended_equal_keys_come_after_those_already_there() {
    for kind in Kind::MULTI {
        let (mut all, mut other) = (kind.of([5, 5]), kind.empty());
        other.insert(5, 9);
        all.append(&mut *other);
        assert_eq!(tags(&*all), [0, 1, 9]);
    }
}

/// Every key of each tree has its turn, so roots leave with no child, with either, and with both.
#[test]
#[cfg_attr(miri, ignore = "slow")]
fn an_entry_leaves_with_no_child_whichever_children_it_had() {
    for kind in Kind::ALL {
        for keys in [&[5][..], &[4, 5], &[5, 4], &[4, 5, 6], &[6, 5, 4], &[5, 4, 6]] {
            for (&leaving, balanced) in keys.iter().flat_map(|key| [(key, false), (key, true)]) {
                let inserted = || kind.of(keys.iter().copied());
                let build = || if balanced { inserted().duplicate() } else { inserted() };
                let rest = || (4..=6).filter(|key| keys.contains(key) && *key != leaving);

                let mut container = build();
                let mut moved = container.split_off(leaving);
                container.append(&mut *moved.split_off(leaving + 1));
                assert_holds(&*moved, [leaving]);
                assert_holds(&*container, rest());

                let mut container = build();
                assert_eq!(container.remove(leaving).map(|row| row.key), Some(leaving));
                assert_holds(&*container, rest());
            }
        }
    }
}

#[test]
fn references_and_a_half_used_iterator_outlive_lookups_that_splay() {
    let n = size(500, 40);
    for kind in Kind::ALL {
        let container = kind.of(0..n);
        let mut entries = container.iter();
        let mut held: Vec<_> = entries.by_ref().take(n as usize / 2).collect();
        for key in (0..n).rev().chain(0..n) {
            assert_eq!(container.get(key).map(|value| value.tag), Some(key));
            held.extend(entries.by_ref().take(usize::from(key % 3 == 0)));
        }
        held.extend(entries);
        assert!(held.iter().map(|&entry| row(entry).key).eq(0..n));
        for (key, (_, value)) in (0..).zip(held) {
            assert!(std::ptr::eq(value, container.get(key).unwrap()), "an entry moved");
        }
        assert_holds(&*container, 0..n);
    }
}

#[test]
fn every_mutable_value_can_be_held_at_once() {
    let n = size(500, 40);
    for kind in [Kind::Map, Kind::MultiMap] {
        for bounds in [EVERYTHING, (Included(0), Excluded(n))] {
            let mut container = kind.of(0..n);
            let held: Vec<_> = container.values_mut(bounds).collect();
            held.into_iter().rev().for_each(|value| value.tag += 7);
            assert!(tags(&*container).into_iter().eq(7..n + 7));
            assert_holds(&*container, 0..n);
        }
    }
}

#[test]
fn multi_containers_hold_empty_aligned_and_unsized_things() {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    #[repr(align(256))]
    struct Page(u8);

    let mut nothings = SplayMultiMap::from([((), ()); 3]);
    assert_eq!((nothings.count(&()), nothings.remove_oldest(&())), (3, Some(())));
    assert_eq!(SplayMultiSet::from([(); 3]).remove_all(&()), 3);

    let mut pages = SplayMultiMap::from([(String::from("a"), Page(1))]);
    pages.insert_fallible(String::from("a"), Page(2)).unwrap();
    assert!(pages.values().all(|page| std::ptr::from_ref(page).addr() % 256 == 0));
    assert!(pages.equal_range("a").map(|(_, page)| page.0).eq([1, 2]));

    let bytes = SplayMultiSet::from([vec![1_u8, 2], vec![], vec![1, 2]]);
    assert_eq!((bytes.count(&[1, 2][..]), bytes.count(&[1][..])), (2, 0));
}

#[test]
fn conversions_from_and_to_std_keep_every_entry_and_compare_nothing_on_the_way_in() {
    let (mut map, mut set) = (BTreeMap::new(), BTreeSet::new());
    for key in 0..size(100, 10) {
        Container::insert(&mut map, key, key + 1);
        Container::insert(&mut set, key, key + 1);
    }
    let expected = map.rows();
    let convert = || (SplayMap::from(map), SplaySet::from(set));
    let ((map, set), count) = hostile::counting(hostile::Call::Compare, convert);
    assert_eq!((count, map.check(), set.check()), (0, Ok(()), Ok(())));
    assert_eq!(BTreeMap::from(map).rows(), expected);
    assert_eq!(BTreeSet::from(set.freeze()).rows(), expected);
}

#[test]
fn iterators_and_entries_print_what_they_hold() {
    let mut map = splaylink::collections::SplayMap::from([(1, 'a'), (2, 'b')]);
    assert_eq!(format!("{:?}", map.iter()), "[(1, 'a'), (2, 'b')]");
    let mut values = map.iter_mut();
    let first = values.next().unwrap().1;
    assert_eq!(format!("{values:?}"), "[(2, 'b')]");
    *first = 'c';
    assert_eq!(map.first_entry().map(|entry| *entry.get()), Some('c'));
}
