//! When a walk through `&self` reshapes the tree, and when it does not.

use splaylink::collections::{SplayMap, SplaySet};

use crate::hostile::{self, Call, Key, comparisons};
use crate::kit::container::Kind;
use crate::{chain, levels, size};

type Set = SplaySet<Key>;

const LEN: usize = 20;

/// A chain of even keys, with the largest at the root.
fn chain() -> Set {
    chain::set((0..LEN as u32).map(|key| 2 * key))
}

fn key_at(depth: usize) -> u32 {
    2 * (LEN - 1 - depth) as u32
}

fn depth_of(set: &Set, key: u32) -> usize {
    comparisons(|| assert!(set.contains(&Key(key)))) - 1
}

#[test]
fn a_lookup_or_a_range_splays_a_long_path_and_leaves_a_short_one() {
    let walks: [fn(&Set, u32); 2] = [
        |set, key| assert!(set.contains(&Key(key))),
        |set, key| assert_eq!(set.range(Key(key + 1)..Key(key + 2)).next(), None),
    ];
    let long = 3 * levels(LEN);
    for walk in walks {
        for (before, after) in [(1, 1), (long - 1, long - 1), (long, 0)] {
            let set = chain();
            walk(&set, key_at(before));
            assert_eq!(depth_of(&set, key_at(before)), after);
        }
    }
}

#[test]
fn iterating_from_inside_a_comparison_splays_nothing() {
    let set = chain();
    let iterate = || assert_eq!(set.iter().count(), LEN);
    assert!(hostile::reentering(Call::Compare, iterate, || set.contains(&Key(key_at(0)))));
    assert_eq!(depth_of(&set, 0), LEN - 1);
}

#[test]
fn a_container_still_adapts_after_a_panic_in_a_lookup() {
    for kind in Kind::ALL {
        let container = chain::of(kind, 0..LEN as u32);
        assert_eq!(hostile::panicking(Call::Compare, 9, || container.contains(0)), None);
        assert_eq!(hostile::panicking(Call::Compare, 9, || container.check()), None);
        assert!(hostile::panicking(Call::Compare, 9, || container.count(0)).is_none());
        assert_eq!([(); 2].map(|()| comparisons(|| container.contains(0))), [LEN, 1]);
    }
}

#[test]
fn a_hot_key_rises_past_references_and_iterators() {
    let set: Set = (0..63).map(Key).collect();
    let (held, mut rest) = (set.get(&Key(20)).unwrap(), set.iter());
    assert_eq!(depth_of(&set, 40), 5);
    for turn in 0..size(5000, 1000) {
        assert!(set.contains(&Key([31, 20][usize::from(turn > 989 && turn % 2 == 0)])));
    }
    assert!(depth_of(&set, held.0) < 5);
    assert!(rest.by_ref().map(|key| key.0).eq(0..63));
    assert_eq!(set.check(), Ok(()));
}

#[test]
fn an_entry_goes_in_at_any_depth_of_a_chain() {
    for key in [1, 11, 13, 15, 99, 141].into_iter().take(size(6, 1) as usize) {
        let mut map: SplayMap<u32, ()> = chain::spelled((0..70).map(|key| 2 * key), 1);
        map.entry(key).or_default();
        assert_eq!((map.check(), map.len(), map.contains_key(&key)), (Ok(()), 71, true));
    }
}
