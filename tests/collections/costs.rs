//! What operations cost, in comparisons.

use splaylink::collections::SplaySet;
use splaylink_kit::heights::levels;

use crate::hostile::{self, Key, comparisons};
use crate::kit::container::{Container, Kind};
use crate::kit::item::row;

#[test]
fn an_operation_on_a_whole_container_is_linear() {
    const N: usize = 4000;
    let jobs: [fn(&mut dyn Container); 5] = [
        |c| assert_eq!(c.check(), Ok(())),
        |c| assert!(c.compare(&*c.duplicate()).0),
        |c| c.frozen(&mut |view| assert_eq!(view.iter().count(), N)),
        |c| c.retain(&mut |row| row.key % 2 == 0),
        |c| assert_eq!(c.drain().count(), N),
    ];
    for kind in Kind::ALL {
        for (index, job) in jobs.into_iter().enumerate() {
            let mut container = kind.of(0..N as u32);
            let cost = comparisons(|| job(&mut *container));
            assert!(cost <= 4 * N, "job {index} on {kind:?} took {cost}");
        }
    }
}

#[test]
fn no_order_of_keys_is_quadratic() {
    const N: u32 = 3000;
    let orders: [fn(u32) -> u32; 6] = [
        |i| i,
        |i| N - i,
        |i| if i % 2 == 0 { i } else { 2 * N - i },
        |i| if i % 2 == 0 { N + i } else { N - i },
        |i| i.reverse_bits(),
        |_| 7,
    ];
    let budget = 3 * N as usize * levels(N as usize);
    for kind in Kind::ALL {
        for (index, order) in orders.into_iter().enumerate() {
            let keys = || (0..N).map(order);
            let (mut container, mut other) = (kind.empty(), kind.empty());
            let costs = [
                comparisons(|| keys().for_each(|key| container.insert(key, 0))),
                comparisons(|| keys().for_each(|key| assert!(container.get(key).is_some()))),
                comparisons(|| other.collect(&mut keys().zip(0..))),
                comparisons(|| container.append(&mut *other)),
                comparisons(|| keys().for_each(|key| _ = container.remove(key))),
                comparisons(|| keys().for_each(|key| _ = container.remove_all(key))),
            ];
            assert_eq!(container.len(), 0);
            assert!(costs.iter().all(|&cost| cost <= budget), "{kind:?}, order {index}: {costs:?}");
        }
    }
}

#[test]
fn containers_that_do_not_interleave_join_in_two_comparisons() {
    for kind in Kind::ALL {
        for (ours, theirs) in [(0..50, 50..100), (50..100, 0..50)] {
            let (mut all, mut other) = (kind.of(ours), kind.of(theirs));
            assert!(comparisons(|| all.append(&mut *other)) <= 2);
            crate::assert_holds(&*all, 0..100);
        }
    }
}

fn spaced(start: u32, step: u32, len: u32) -> SplaySet<Key> {
    (0..len).map(|place| Key(start + place * step)).collect()
}

#[test]
fn a_set_operation_with_a_small_set_does_not_walk_the_huge_one() {
    let n = 50_000;
    let huge = spaced(0, 2, n);
    let [inside, between] = [0, 1].map(|offset| spaced(n / 5 + offset, 2 * (n / 5), 5));
    let above = spaced(2 * n, 1, n);
    let costs = [
        comparisons(|| assert_eq!(inside.intersection(&huge).count(), 5)),
        comparisons(|| assert_eq!(huge.intersection(&inside).count(), 5)),
        comparisons(|| assert_eq!(inside.difference(&huge).count(), 0)),
        comparisons(|| assert_eq!(between.difference(&huge).count(), 5)),
        comparisons(|| assert!(inside.is_subset(&huge) && huge.is_superset(&inside))),
        comparisons(|| assert!(!huge.is_subset(&inside) && !above.is_subset(&huge))),
        comparisons(|| assert!(huge.is_disjoint(&between) && between.is_disjoint(&huge))),
        comparisons(|| assert!(huge.is_disjoint(&above) && above.is_disjoint(&huge))),
        comparisons(|| assert_eq!(huge.union(&inside).take(5).count(), 5)),
        comparisons(|| assert_eq!(huge.symmetric_difference(&inside).min().unwrap().0, 0)),
    ];
    assert!(costs.iter().all(|&cost| cost <= 50 * levels(n as usize)), "{costs:?}");
    assert!(comparisons(|| huge.union(&inside).count()) <= n as usize + 5);
    assert!(comparisons(|| huge.difference(&inside).count()) <= 2 * n as usize);
}

#[test]
fn the_ends_of_an_iterator_come_without_a_comparison() {
    let set = spaced(0, 1, 50);
    let ends = || [set.iter().min(), set.iter().max(), set.iter().last()].map(|key| key.unwrap().0);
    assert_eq!(hostile::counting(hostile::Call::Compare, ends), ([0, 49, 49], 0));
}

#[test]
fn a_frozen_container_searches_within_twice_the_balanced_height_and_never_adapts() {
    for n in [1, 2, 3, 7, 8, 1023, 1024] {
        for kind in Kind::ALL {
            let mut container = kind.of(1..=n);
            container.frozen(&mut |view| {
                let costs = || -> Vec<_> {
                    (0..=n + 1).map(|key| comparisons(|| view.get(key).map(row))).collect()
                };
                let before = costs();
                assert!(before.iter().all(|&cost| cost <= 2 * levels(n as usize)), "{kind:?}");
                assert_eq!(view.iter().count(), n as usize);
                (0..3000).for_each(|_| _ = view.contains(1));
                assert_eq!(costs(), before);
            });
            // Thawed, it adapts again.
            (0..3000).for_each(|_| _ = container.contains(1));
            assert_eq!(comparisons(|| container.contains(1)), 1);
        }
    }
}
