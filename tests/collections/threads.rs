//! Containers that cross threads.

use std::sync::{Barrier, Mutex};
use std::thread;

use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};

use crate::hostile::{self, Call, Key};
use crate::size;

const N: u32 = size(2000, 20);

fn filled<C: Default + Extend<T>, T>(entry: fn(u32) -> T) -> C {
    let mut container = C::default();
    container.extend((0..N).map(entry));
    container
}

#[test]
fn threads_share_frozen_containers() {
    let map = filled::<SplayMap<u32, u32>, _>(|key| (key, key + 1)).freeze();
    let set = filled::<SplaySet<u32>, _>(|key| key).freeze();
    let multimap = filled::<SplayMultiMap<u32, u32>, _>(|key| (key / 2, key)).freeze();
    let multiset = filled::<SplayMultiSet<u32>, _>(|key| key / 2).freeze();
    let start = Barrier::new(3);
    let read = || {
        start.wait();
        for (key, (stored, _)) in (0..N).zip(&map) {
            assert_eq!((*stored, map[&key], set.get(&key)), (key, key + 1, Some(&key)));
            assert_eq!(multimap.get(&(key / 2)), Some(&(key / 2 * 2)));
            assert_eq!(multiset.count(&(key / 2)), 2);
        }
        assert!(set.is_subset(&set.clone()));
        assert_eq!([map.check(), set.check(), multimap.check(), multiset.check()], [Ok(()); 4]);
    };
    thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(read)));

    let mut map = map.thaw();
    assert_eq!((map.remove(&0), map.check()), (Some(1), Ok(())));
}

#[test]
fn an_iterator_goes_on_in_another_thread() {
    let mut map = filled::<SplayMap<u32, u32>, _>(|key| (key, key));
    let mut values = map.values_mut();
    let first = values.next().unwrap();
    thread::scope(|scope| {
        scope.spawn(|| values.for_each(|value| *value += 1));
        *first += 1;
    });

    let map = map.freeze();
    let mut values = map.values();
    assert_eq!(values.next(), Some(&1));
    thread::scope(|scope| _ = scope.spawn(|| assert!(values.copied().eq(2..=N))));

    let keys = map.into_keys();
    thread::spawn(|| assert!(keys.eq(0..N))).join().unwrap();
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_static_map_behind_a_mutex_serves_many_threads() {
    static HITS: Mutex<SplayMap<u32, u32>> = Mutex::new(SplayMap::new());
    let count = || (0..N).for_each(|key| *HITS.lock().unwrap().entry(key).or_default() += 1);
    thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(count)));
    let hits = std::mem::take(&mut *HITS.lock().unwrap());
    assert!(hits.into_iter().eq((0..N).map(|key| (key, 3))));
}

struct InTurns<'a>(&'a SplaySet<Key>);

// SAFETY: in each test a barrier makes the threads take turns, and orders each turn before the next.
unsafe impl Send for InTurns<'_> {}

/// Coroutines let safe code end one search in the middle of a later one. Here two threads play
/// their parts, and only one runs at a time.
#[test]
fn nothing_adapts_during_a_search_that_outlasts_an_earlier_one() {
    let set = filled::<SplaySet<Key>, _>(Key);
    let turn = Barrier::new(2);
    let pass = || _ = turn.wait();
    let cost_of_first = || hostile::comparisons(|| assert!(set.contains(&Key(0))));
    let mut costs = Vec::new();
    thread::scope(|scope| {
        let shared = InTurns(&set);
        scope.spawn(|| {
            let shared = shared;
            let mut passes = 0..2;
            hostile::reentering(
                Call::Compare,
                || passes.by_ref().for_each(|_| pass()),
                || shared.0.get(&Key(N)),
            );
            pass();
        });
        pass();
        let finish_the_earlier_search = || {
            if costs.is_empty() {
                pass();
                pass();
                costs.extend((0..size(3000, 3)).map(|_| cost_of_first()));
            }
        };
        hostile::reentering(Call::Compare, finish_the_earlier_search, || set.get(&Key(N)));
    });
    assert!(costs[0] > 1 && costs.iter().all(|cost| *cost == costs[0]), "{costs:?}");
}

/// As above, but the earlier lookup is not a walk: it is trying the entry that was found last.
#[test]
fn a_repeated_lookup_succeeds_though_a_search_begins_in_the_middle_of_it() {
    let set = SplaySet::from([Key(1), Key(2)]);
    (0..4).for_each(|_| assert!(set.contains(&Key(1))));
    let turn = Barrier::new(2);
    let pass = || _ = turn.wait();
    let found = thread::scope(|scope| {
        let shared = InTurns(&set);
        scope.spawn(|| {
            let shared = shared;
            pass();
            let mut passes = 0..2;
            hostile::reentering(
                Call::Compare,
                || passes.by_ref().for_each(|_| pass()),
                || shared.0.range(Key(2)..).count(),
            );
        });
        let found = hostile::reentering(
            Call::Compare,
            || (0..2).for_each(|_| pass()),
            || set.contains(&Key(1)),
        );
        pass();
        found
    });
    assert!(found);
}
