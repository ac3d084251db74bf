//! Caller code that panics, lies, re-enters and forgets, on all four containers.

use std::ops::Bound::{Excluded, Included, Unbounded};

use splaylink::CheckError;
use splaylink::collections::SplayMap;

use crate::hostile::{self, Call, Ledger};
use crate::kit::container::{Container, EVERYTHING, End, Kind};
use crate::kit::item::{Item, Row, row};
use crate::kit::op::{Coins, Key, Op, Read, Span, World};
use crate::{assert_holds, size};

const N: u32 = size(24, 6);
const MIDDLE: Span = Span((Included(3), Excluded(N + 3)));

/// Containers of even keys, and of multiples of three.
fn world(kind: Kind) -> World {
    World::new(kind.of((0..N).map(|key| 2 * key)), kind.of((0..N).rev().map(|key| 3 * key)))
}

fn rows(world: &World) -> [Vec<Row>; 2] {
    [&world.main, &world.spare].map(|container| {
        assert_eq!((container.check(), container.len()), (Ok(()), container.rows().len()));
        container.rows()
    })
}

fn reads(key: Key) -> [Read; 5] {
    let walk = Read::Walk(Some(MIDDLE), Coins(0b110), key);
    [Read::Get(key), Read::Repeat(key), Read::Bounds(MIDDLE), Read::Equal(key), walk]
}

/// Operations that make every comparison before they change anything.
fn single_steps() -> impl Iterator<Item = Op> {
    [0, 5, N, 9 * N].map(Key).into_iter().flat_map(|key| {
        let edits = [Op::Insert, Op::InsertFallible, Op::Remove, Op::SplitOff, Op::Forget];
        let others = [Op::Compare, Op::Collect([key; 8])];
        edits.map(|op| op(key)).into_iter().chain(reads(key).map(Op::Read)).chain(others)
    })
}

/// Runs `op` on a fresh world for each k, with the k-th `call` panicking, and shows `inspect` what
/// each panic leaves. Every value must be in a container or dropped once.
fn after_each_panic(kind: Kind, call: Call, op: Op, inspect: impl Fn(&World)) -> usize {
    hostile::for_every_k(|k| {
        let ledger = Ledger::open();
        let mut world = world(kind);
        let outcome = hostile::panicking(call, k, || world.apply(op, &mut |_| ()));
        rows(&world);
        assert_eq!(ledger.live(), world.len() * kind.tokens_per_entry(), "{kind:?} {op:?} at {k}");
        if outcome.is_none() {
            inspect(&world);
        }
        drop(world);
        ledger.assert_dropped_exactly_once();
        outcome
    })
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_panic_in_any_comparison_leaves_the_container_as_it_was() {
    for kind in Kind::ALL {
        let before = rows(&world(kind));
        for op in single_steps().step_by(size(1, 9) as usize) {
            let inspect = |world: &World| assert_eq!(rows(world), before, "{kind:?} {op:?}");
            assert!(after_each_panic(kind, Call::Compare, op, inspect) > 0, "{kind:?} {op:?}");
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_panic_in_a_comparison_leaves_each_appended_key_in_one_container_or_the_other() {
    for kind in Kind::ALL {
        let keys = |world: &World| {
            let mut keys = [world.main.keys(), world.spare.keys()].concat();
            keys.sort();
            if !Kind::MULTI.contains(&kind) {
                keys.dedup();
            }
            keys
        };
        let before = keys(&world(kind));
        let inspect = |world: &World| assert_eq!(keys(world), before);
        assert!(after_each_panic(kind, Call::Compare, Op::Append, inspect) > N as usize);
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_panic_in_a_comparison_loses_only_what_was_being_removed() {
    let extract = Op::Extract(Included(Key(2)), Included(Key(4)), Coins(u16::MAX), 9);
    for kind in Kind::ALL {
        for op in [extract, Op::RemoveAll(Key(4))] {
            let inspect = |world: &World| {
                let others = |key: &u32| !(2..=4).contains(key);
                let kept = world.main.keys().into_iter().filter(others);
                assert!(kept.eq((0..N).map(|key| 2 * key).filter(others)));
            };
            assert!(after_each_panic(kind, Call::Compare, op, inspect) > 0);
        }
    }
}

#[test]
fn a_panic_in_a_destructor_leaks_nothing_and_drops_nothing_twice() {
    for kind in Kind::ALL {
        let tokens = N as usize * kind.tokens_per_entry();
        let emptied = |world: &World| assert_holds(&*world.spare, []);
        for op in [Op::Clear, Op::Drain(Coins(0), 0)] {
            assert_eq!(after_each_panic(kind, Call::Drop, op, emptied), tokens);
        }
        // This one drops the spare container as a whole.
        assert_eq!(after_each_panic(kind, Call::Drop, Op::SplitOff(Key(N)), |_| ()), tokens);
        assert_eq!(after_each_panic(kind, Call::Drop, Op::Retain(Coins(0)), |_| ()), tokens);
        let merges = after_each_panic(kind, Call::Drop, Op::Append, |_| ());
        assert_eq!(merges == 0, Kind::MULTI.contains(&kind));
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_panic_in_the_destructor_of_a_spare_key_does_not_leak_the_result() {
    let edits = [Op::Insert, Op::InsertFallible, Op::Remove, Op::RemoveAll].map(|op| op(Key(2)));
    let specials = (0..10).map(|choice| Op::Special([(choice, Key(2)); 3]));
    for kind in Kind::ALL {
        let ops = edits.into_iter().chain(specials.clone());
        assert!(ops.map(|op| after_each_panic(kind, Call::Drop, op, |_| ())).sum::<usize>() > 0);
    }
}

#[test]
fn a_panic_in_a_destructor_does_not_leak_the_item_that_ends_an_owning_iterator() {
    let endings: [fn(SplayMap<Item, Item>); 4] = [
        |map| drop(map.into_iter().last()),
        |map| drop(map.into_keys().min()),
        |map| drop(map.into_keys().max()),
        |map| drop(map.into_values().last()),
    ];
    for ending in endings {
        let panics = hostile::for_every_k(|k| {
            let ledger = Ledger::open();
            let mut map = SplayMap::new();
            (0..3).for_each(|key| Container::insert(&mut map, key, 0));
            let outcome = hostile::panicking(Call::Drop, k, || ending(map));
            ledger.assert_dropped_exactly_once();
            outcome
        });
        assert_eq!(panics, 6);
    }
}

#[test]
fn a_closure_whose_destructor_panics_leaks_no_key_and_no_entry() {
    use hostile::Token;
    use splaylink::collections::SplaySet;

    /// Makes a closure own a token, which is the first to be dropped.
    fn armed<T>(_: &Token, result: T) -> T {
        result
    }
    let alive = std::rc::Rc::new(());
    let item = |key| (key, std::rc::Rc::clone(&alive));
    let calls: [&dyn Fn(Token); 3] = [
        &|bomb| {
            let mut map = SplayMap::<_, u8>::new();
            map.entry(item(1)).and_modify(move |_| armed(&bomb, ()));
        },
        &|bomb| {
            let mut map = SplayMap::from([(item(1), 0)]);
            map.extract_if(.., move |_, _| armed(&bomb, true)).last();
        },
        &|bomb| {
            let mut set = SplaySet::from([item(1)]);
            set.extract_if(.., move |_| armed(&bomb, true)).max();
        },
    ];
    for call in calls {
        let ledger = Ledger::open();
        assert_eq!(hostile::panicking(Call::Drop, 0, || call(Token::new())), None);
        assert_eq!((ledger.live(), std::rc::Rc::strong_count(&alive)), (0, 1));
    }
}

#[test]
fn a_panic_in_a_predicate_keeps_its_entry_and_all_that_follow() {
    for kind in Kind::ALL {
        for k in 0..N {
            let mut container = kind.of(0..N);
            let mut keep = |row: Row| if row.key == k { hostile::raise() } else { false };
            assert_eq!(hostile::catch(|| container.retain(&mut keep)), None);
            assert_holds(&*container, k..N);
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_panic_in_a_clone_or_a_source_of_entries_drops_the_part_that_was_built() {
    for kind in Kind::ALL {
        let before = rows(&world(kind));
        let unchanged = |world: &World| assert_eq!(rows(world), before);
        let tokens = N as usize * kind.tokens_per_entry();
        assert_eq!(after_each_panic(kind, Call::Clone, Op::Clone, unchanged), tokens);
        let collect = Op::Collect([1, 5, 2, 5, 0, 9, 1, 3].map(Key));
        assert_eq!(after_each_panic(kind, Call::Closure, collect, unchanged), 8);
    }
}

#[test]
fn operations_end_and_drop_each_value_once_when_comparisons_lie() {
    let whole = [Op::Append, Op::RemoveAll(Key(4)), Op::Change(MIDDLE, Coins(6)), Op::Clone];
    for kind in Kind::ALL {
        for seed in 0..size(10, 1) {
            let ledger = Ledger::open();
            let mut world = world(kind);
            for op in whole.into_iter().chain(single_steps()) {
                hostile::lying(seed.into(), || world.apply(op, &mut |_| ()));
                assert!(matches!(world.main.check(), Ok(()) | Err(CheckError::Order)));
                assert_eq!(ledger.live(), world.len() * kind.tokens_per_entry());
            }
            drop(world);
            ledger.assert_dropped_exactly_once();
        }
    }
}

#[test]
fn check_names_a_key_that_changed_in_place() {
    for kind in Kind::ALL {
        for (end, key) in [(End::Front, 99), (End::Back, 0)] {
            let ledger = Ledger::open();
            let mut container = kind.of(1..N);
            container.end(end).unwrap().0.key.0.set(key);
            assert_eq!(container.check(), Err(CheckError::Order));
            (0..N).for_each(|key| container.insert(key, 0));
            (0..N).for_each(|key| _ = container.remove(key));
            assert_eq!(container.rows().len(), container.len());
            drop(container);
            ledger.assert_dropped_exactly_once();
        }
    }
}

#[test]
fn check_objects_to_equal_keys_only_where_they_are_unique() {
    for kind in Kind::ALL {
        let container = kind.of([1, 2]);
        container.end(End::Back).unwrap().0.key.0.set(1);
        assert_eq!(container.check().is_ok(), Kind::MULTI.contains(&kind));
    }
}

#[test]
fn forgotten_iterators_and_entries_leave_the_container_whole() {
    for kind in Kind::ALL {
        let ledger = Ledger::open();
        let mut container = kind.of(0..N);
        container.forget_borrowers(2);
        if kind == Kind::Map {
            // An occupied entry, and a vacant one.
            [1, N].into_iter().for_each(|key| _ = container.special(9, key, 0));
        }
        assert_holds(&*container, 0..N);
        assert_eq!(container.extract(EVERYTHING, &mut |_| true, 2), 2);
        container.insert(N, 0);
        assert_holds(&*container, 2..=N);
        drop(container);
        ledger.assert_dropped_exactly_once();
    }
}

#[test]
fn comparisons_clones_and_formatting_may_search_the_same_container() {
    let n = size(60, 12);
    type Outer = fn(&dyn Container) -> String;
    let outers: [(Call, Outer); 7] = [
        (Call::Compare, |c| format!("{:?}", [0, 0, 0, 0, 7, 999].map(|key| c.get(key).map(row)))),
        (Call::Compare, |c| format!("{:?}", Vec::from_iter(c.range(MIDDLE.0).map(row)))),
        (Call::Compare, |c| {
            format!("{:?}", (c.lower_bound(Excluded(1)), c.upper_bound(Unbounded), c.count(1)))
        }),
        (Call::Compare, |c| format!("{:?}", c.check())),
        (Call::Compare, |c| format!("{:?}", c.compare(c))),
        (Call::Clone, |c| format!("{:?}", c.duplicate().rows())),
        (Call::Closure, |c| format!("{c:?}")),
    ];
    for kind in Kind::ALL {
        for (call, outer) in outers {
            let container = kind.of(0..n);
            let mut nested = 0;
            let inner = || {
                // Rising keys are the ones that splay most often.
                assert_eq!(container.get(nested % n).map(|value| value.tag), Some(nested % n));
                assert_eq!(container.end(End::Back).map(|entry| row(entry).key), Some(n - 1));
                nested += 1;
            };
            let seen = hostile::reentering(call, inner, || outer(&*container));
            assert!(nested > 0);
            assert_eq!(seen, outer(&*kind.of(0..n)));
            assert_holds(&*container, 0..n);
        }
    }
}
