//! What operations cost, in comparisons and in stack.

use std::ops::Bound::{Excluded, Included, Unbounded};

use splaylink::collections::SplaySet;

use crate::hostile::{self, Key, comparisons};
use crate::kit::container::{Container, EVERYTHING, End, Kind};
use crate::kit::item::row;
use crate::levels;

/// A chain of the keys 1 to n, whose deepest key is at one end.
#[derive(Clone, Copy, Debug)]
struct Chain {
    kind: Kind,
    deep: End,
    n: u32,
}

impl Chain {
    fn all(n: u32) -> impl Iterator<Item = Chain> {
        Kind::ALL.into_iter().flat_map(move |kind| End::BOTH.map(|deep| Chain { kind, deep, n }))
    }

    /// The key at this place from the deep end. Place 0 is just beyond the chain.
    fn key(self, place: u32) -> u32 {
        if self.deep == End::Front { place } else { self.n + 1 - place }
    }

    fn build(self) -> Box<dyn Container> {
        crate::chain::of(self.kind, (1..=self.n).map(|place| self.key(place)))
    }

    /// A range with the two deepest keys.
    fn bottom(self) -> crate::kit::container::Bounds {
        let (a, b) = (self.key(1), self.key(2));
        (Included(a.min(b)), Included(a.max(b)))
    }
}

type Job = fn(&mut dyn Container, Chain);

/// The tests below prove nothing unless this holds.
#[test]
fn the_chains_are_chains() {
    for chain in Chain::all(1000) {
        let container = chain.build();
        assert_eq!(comparisons(|| container.contains(chain.key(0))), chain.n as usize);
    }
}

const WHOLE: [Job; 9] = [
    |c, _| assert_eq!(c.check(), Ok(())),
    |c, chain| assert_eq!(c.iter().count(), chain.n as usize),
    |c, _| assert!(c.compare(&*c.duplicate()).0),
    |c, chain| assert!(format!("{c:?}").len() > chain.n as usize),
    |c, chain| c.frozen(&mut |view| assert!(view.contains(chain.key(1)))),
    |c, _| c.retain(&mut |row| row.key % 2 == 0),
    |c, chain| drop(c.split_off(chain.n / 2)),
    |c, chain| assert!(chain.deep.take(&mut c.drain()).is_some()),
    |c, _| c.clear(),
];

fn assert_linear(chain: Chain, container: &mut dyn Container, job: Job) {
    let cost = comparisons(|| job(container, chain));
    assert!(cost <= 4 * chain.n as usize, "{chain:?} took {cost}");
}

#[test]
fn each_whole_operation_takes_a_fresh_chain_on_a_small_stack() {
    hostile::on_small_stack(|| {
        for chain in [(Kind::Map, End::Front), (Kind::MultiSet, End::Back)]
            .map(|(kind, deep)| Chain { kind, deep, n: 4000 })
        {
            drop(chain.build());
            WHOLE.into_iter().for_each(|job| assert_linear(chain, &mut *chain.build(), job));
        }
    });
}

const SEARCHES: [Job; 9] = [
    |c, chain| assert!(c.get(chain.key(0)).is_none()),
    |c, chain| assert!(!c.contains(chain.key(0))),
    |c, chain| assert!(c.remove(chain.key(0)).is_none()),
    |c, chain| assert_eq!(c.count(chain.key(0)), 0),
    |c, chain| _ = c.lower_bound(Excluded(chain.key(0))),
    |c, chain| _ = c.upper_bound(Excluded(chain.key(0))),
    |c, chain| assert_eq!(c.range(chain.bottom()).count(), 2),
    |c, chain| c.insert(chain.key(1), 0),
    |c, chain| _ = c.special(3, chain.key(1), 0),
];

fn assert_amortised(chain: Chain, times: u32, job: Job) {
    let mut container = chain.build();
    let budget = 6 * chain.n as usize + 8 * times as usize * levels(chain.n as usize);
    let mut spent = 0;
    for _ in 0..times {
        spent += comparisons(|| job(&mut *container, chain));
        assert!(spent <= budget, "{chain:?} overspent {budget} comparisons");
    }
}

#[test]
fn repeated_searches_at_the_bottom_of_a_chain_pay_for_it_once() {
    for chain in Chain::all(1000) {
        SEARCHES.into_iter().for_each(|job| assert_amortised(chain, 300, job));
    }
}

/// Such a walk leaves no count of its own, but a search for its last key retraces it.
#[test]
fn long_walks_that_compare_nothing_splay_too() {
    fn two<T>(chain: Chain, mut items: impl DoubleEndedIterator<Item = T>) {
        (0..2).for_each(|_| _ = chain.deep.take(&mut items));
    }
    let walks: [(Job, u32); 6] = [
        (|c, chain| _ = c.end(chain.deep), 1),
        (|c, _| _ = c.iter(), 1),
        (|c, chain| two(chain, c.iter()), 2),
        (|c, chain| two(chain, c.range(EVERYTHING)), 2),
        (
            |c, chain| {
                if chain.kind.is_map() {
                    two(chain, c.values_mut(EVERYTHING))
                } else {
                    two(chain, c.iter())
                }
            },
            2,
        ),
        (|c, chain| _ = c.extract((Unbounded, chain.bottom().1), &mut |_| false, 1), 2),
    ];
    for chain in Chain::all(1000) {
        for (index, (walk, place)) in walks.into_iter().enumerate() {
            let mut container = chain.build();
            (0..3).for_each(|_| walk(&mut *container, chain));
            let depth = comparisons(|| container.contains(chain.key(place)));
            assert!(depth <= 4 * levels(chain.n as usize), "walk {index} on {chain:?}: {depth}");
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
fn a_small_working_set_costs_less_than_a_balanced_search() {
    let (n, rounds) = (1 << 15, 5000);
    for kind in Kind::ALL {
        let mut container = kind.empty();
        container.collect(&mut (0..n).zip(0..));
        let round = |_| (1..5).for_each(|part| assert!(container.contains(part * (n / 5))));
        let cost = comparisons(|| (0..rounds).for_each(round));
        assert!(cost <= 4 * rounds as usize * levels(n as usize) / 3, "{kind:?} took {cost}");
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
        for chain in Chain::all(n) {
            let mut container = chain.build();
            container.frozen(&mut |view| {
                let costs = || -> Vec<_> {
                    (0..=n + 1).map(|key| comparisons(|| view.get(key).map(row))).collect()
                };
                let before = costs();
                assert!(before.iter().all(|&cost| cost <= 2 * levels(n as usize)), "{chain:?}");
                assert_eq!(view.iter().count(), n as usize);
                assert_eq!(costs(), before);
            });
            // Thawed, it adapts again.
            (0..3000).for_each(|_| _ = container.contains(chain.key(1)));
            assert_eq!(comparisons(|| container.contains(chain.key(1))), 1);
        }
    }
}
