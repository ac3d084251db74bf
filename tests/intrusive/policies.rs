//! When an adaptive tree splays, mends or promotes, and when it does not.

use splaylink::raw::Side::{Left, Right};

use crate::kit::{Fact, Fate, Insertion, Move, Op, Pass, Place, Query, levels};
use crate::rig::{Rig, SIDES, Site, TREE, from, shuffled, sites, size};

fn adaptive() -> impl Iterator<Item = Site> {
    sites(TREE).into_iter().filter(|site| site.subject.is_adaptive)
}

fn balanced(site: Site, len: u32) -> Rig {
    let mut rig = site.shaped(&shuffled(len));
    rig.apply(Op::Rebalance);
    rig
}

fn find(key: u32) -> Op {
    Op::Find(Query::Key(key))
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn an_adaptive_tree_splays_a_long_path_and_leaves_a_short_one() {
    let len = 40;
    let long = 3 * levels(len as usize) - 1;
    for site in adaptive() {
        for side in SIDES {
            let keys = from(side, 0..len);
            for (depth, is_splayed) in [(1, false), (long, false), (long + 1, true), (39, true)] {
                let mut rig = site.shaped(&keys);
                rig.step(find(keys[depth]));
                assert_eq!(rig.path_len(keys[depth]), if is_splayed { 1 } else { depth + 1 });
            }
        }
    }
}

#[test]
fn an_adaptive_tree_edits_a_short_path_in_place() {
    for site in adaptive() {
        let mut rig = site.shaped(&[8, 4, 2, 6, 12]);
        let insertion = rig.insertion(Insertion::Unique, 5);
        for op in
            [insertion, Op::Remove(4), Op::Find(Query::End(Left)), Op::Find(Query::End(Right))]
        {
            rig.step(op);
        }
        assert_eq!(rig.preorder(), [8, 5, 2, 6, 12]);
    }
}

#[test]
fn an_insertion_mends_its_path_with_a_single_or_a_double_rotation() {
    for site in adaptive() {
        assert_eq!(site.filled(&[1, 2, 3, 4, 5]).preorder(), [1, 2, 4, 3, 5]);
        assert_eq!(site.filled(&[1, 2, 3, 6, 4]).preorder(), [1, 2, 4, 3, 6]);
    }
}

#[test]
#[cfg(not(miri))]
fn lookups_with_no_hot_key_hardly_change_the_tree() {
    let mut rng = fastrand::Rng::with_seed(2);
    let scattered: Vec<_> = (0..20_000).map(|_| rng.u32(..4095)).collect();
    let in_order = from(Left, 0..4095).repeat(5);
    let bursts = in_order.iter().flat_map(|&key| [key; 8]).collect();
    for keys in [scattered, in_order, bursts] {
        let mut rig = balanced(adaptive().next().unwrap(), 4095);
        keys.into_iter().for_each(|key| _ = rig.apply(find(key)));
        assert!(crate::kit::height(&rig.shape()) <= 12 + 1);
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
    }
}

#[test]
fn a_promotion_halves_the_path() {
    for site in adaptive() {
        for hot in [0, 20, 42] {
            let mut rig = site.empty();
            let ids = (0..63).map(|key| rig.world.make(key)).collect();
            rig.apply(Op::ExtendSorted(ids));
            // The first lookup picks the finger, and `insert_fixed` makes the next one watch for it.
            let wake = rig.insertion(Insertion::Fixed, 63);
            [find(hot), find(31), wake].into_iter().for_each(|op| _ = rig.apply(op));
            assert_eq!(rig.path_len(hot), 6);
            rig.step(find(hot));
            assert_eq!(rig.path_len(hot), 4);
        }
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
fn a_cursor_keeps_its_place_when_removals_make_the_tree_balance_itself() {
    for site in adaptive() {
        let mut rig = site.empty();
        let ids = (0..64).map(|key| rig.world.make(key)).collect();
        rig.apply(Op::ExtendSorted(ids));
        rig.apply(Op::Cursor(Query::Key(9), vec![Move::Remove; 48]));
        rig.step(Op::Cursor(
            Query::Key(8),
            vec![Move::Remove, Move::Step(Left), Move::Step(Right)],
        ));
        assert_eq!(crate::kit::height(&rig.shape()), 1 + levels(8));
    }
}
