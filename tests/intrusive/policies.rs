//! What lookups do to an adaptive tree, and that they do nothing to a balanced one.

use std::ops::Bound::{Excluded, Included};

use splaylink::raw::Side::Right;
use splaylink::{Balanced, Link, SplayTree};
use splaylink_kit::heights::height;

use crate::kit::{Fact, Fate, Insertion, Move, Op, Pass, Place, Query};
use crate::page::{ByNumber, page};
use crate::rig::{Rig, Site, TREE, shuffled, sites, size};

fn adaptive() -> impl Iterator<Item = Site> {
    sites(TREE).into_iter().filter(|site| site.subject.is_adaptive())
}

#[cfg(not(miri))]
fn balanced(site: Site, len: u32) -> Rig {
    let mut rig = site.shaped(&shuffled(len));
    rig.apply(Op::Rebalance);
    rig
}

fn find(key: u32) -> Op {
    Op::Find(Query::Key(key))
}

#[test]
#[cfg(not(miri))]
fn lookups_with_no_hot_key_hardly_change_the_tree() {
    let mut rng = fastrand::Rng::with_seed(2);
    let scattered: Vec<_> = (0..20_000).map(|_| rng.u32(..4095)).collect();
    let in_order = Vec::from_iter(0..4095).repeat(5);
    let bursts = in_order.iter().flat_map(|&key| [key; 8]).collect();
    for keys in [scattered, in_order, bursts] {
        let mut rig = balanced(adaptive().next().unwrap(), 4095);
        keys.into_iter().for_each(|key| _ = rig.apply(find(key)));
        assert!(height(&rig.shape()) <= 12 + 1);
    }
}

#[test]
#[cfg(not(miri))]
fn hot_keys_rise_even_when_they_come_in_a_cycle_and_others_come_and_go() {
    for site in adaptive() {
        let (mut rig, hot) = (balanced(site, 1023), [100, 400, 700, 1000]);
        let total_depth = |rig: &mut Rig| hot.map(|key| rig.path_len(key)).iter().sum::<usize>();
        assert_eq!(total_depth(&mut rig), 4 * 10);
        for (key, turn) in hot.into_iter().cycle().zip(0..6000) {
            rig.apply(find(key));
            if turn % 300 == 0 {
                rig.apply(Op::Remove(turn / 300));
            }
        }
        assert!(total_depth(&mut rig) <= 4 * 5, "{}", total_depth(&mut rig));
        rig.step(Op::Freeze);
        rig.place = Place::Frozen;
        assert!(total_depth(&mut rig) <= 4 * 6, "freezing left {}", total_depth(&mut rig));
    }
}

/// A balanced tree that has begun a streak on this key.
fn in_a_streak(site: Site, key: u32) -> Rig {
    let mut rig = site.shaped(&shuffled(15));
    rig.apply(Op::Rebalance);
    assert!((0..2000).any(|_| rig.cost(find(key)) == 1));
    rig
}

#[test]
fn a_repeated_lookup_takes_one_comparison_until_the_repeats_stop() {
    for site in adaptive() {
        let mut rig = in_a_streak(site, 6);
        assert_eq!([6; 4].map(|key| rig.cost(find(key))), [1; 4]);
        assert_eq!(rig.path_len(6), 4, "and it was not splayed");
        assert_eq!([0, 14, 2, 12, 4].map(|key| rig.cost(find(key))), [1 + 4, 1 + 4, 1 + 4, 4, 4]);
    }
}

#[test]
fn a_burst_that_follows_another_is_caught_from_its_start() {
    for site in adaptive() {
        let mut rig = in_a_streak(site, 6);
        assert_eq!([12; 3].map(|key| rig.cost(find(key))), [1 + 4, 1, 1]);
    }
}

#[test]
fn the_element_last_found_is_forgotten_however_it_leaves() {
    // The last element, which has the key 14.
    let exits: [fn(usize) -> Op; 11] = [
        |_| Op::Remove(14),
        |_| Op::RemoveOldest(14),
        |id| Op::RemoveElement(14, id),
        |id| Op::RemoveAt(id),
        |_| Op::Pop(Right),
        |_| Op::Rekey(14, 3),
        |_| Op::Cursor(Query::Key(14), vec![Move::Remove]),
        |id| Op::Retain(!(1 << id)),
        |_| Op::Split(10),
        |_| Op::Clear,
        |_| Op::Drain(Pass(vec![], Fate::Finish)),
    ];
    for site in adaptive() {
        for exit in exits {
            let mut rig = in_a_streak(site, 14);
            let op = exit(rig.ids()[14]);
            if rig.allows(&op) {
                rig.step(op);
                assert_eq!(rig.step(find(14)), [Fact::Nothing]);
            }
        }
        for theirs in [[20, 21], [3, 21]] {
            let mut rig = in_a_streak(site, 14);
            rig.fill(Place::Spare, Insertion::Multi, &theirs);
            rig.world.step(Place::Spare, &Op::Append);
            assert_eq!(rig.step(find(14)), [Fact::Nothing]);
        }
    }
}

#[test]
fn the_same_operations_leave_the_same_adaptive_shape() {
    let shape = |site: Site| {
        let mut rig = site.filled(&shuffled(size(300)));
        (0..size(300)).for_each(|key| _ = rig.apply(find(key * 7 % size(300))));
        rig.preorder()
    };
    let shapes: Vec<_> = adaptive().chain(adaptive()).map(shape).collect();
    assert!(shapes.iter().all(|shape| *shape == shapes[0]));
}

#[test]
fn no_lookup_changes_a_word_of_a_balanced_tree() {
    let len = size(255);
    let pages: Vec<_> = shuffled(len).into_iter().map(|key| page::<Link>(2 * key)).collect();
    let mut tree = SplayTree::<ByNumber<Link>, _, Balanced>::new();
    tree.try_extend(&pages).unwrap();
    fn words<T>(value: &T) -> [*const (); 2] {
        assert_eq!(size_of::<T>(), size_of::<[usize; 2]>());
        // SAFETY: a link and a header are each two words, with no padding.
        unsafe { std::ptr::from_ref(value).cast::<[*const (); 2]>().read() }
    }
    let links = || Vec::from_iter(pages.iter().map(|page| words(&page.link)));
    let before = (words(&tree), links());
    // Two hot keys, then one key again and again, then every key and every gap.
    let rounds = size(3000);
    let hot = (0..rounds).map(|turn| turn % 2 * len / 2 * 2);
    for key in hot.chain((0..rounds).map(|_| 2)).chain(0..2 * len) {
        assert_eq!(tree.find(&key).is_some(), key % 2 == 0);
        _ = tree.find_oldest(&key);
        _ = tree.lower_bound(Included(&key));
        _ = tree.upper_bound(Excluded(&key));
        _ = (tree.first().is_some(), tree.last().is_some());
        _ = tree.walk_range(key..).take(3).count();
        tree.cursor_find(&key).move_next();
        assert!((words(&tree), links()) == before, "looking for {key}");
    }
}
