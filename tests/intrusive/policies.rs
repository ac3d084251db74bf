//! When an adaptive tree and the queue splay, and when they do not.

use splaylink::raw::Side::{Left, Right};

use crate::kit::{Fact, Fate, Insertion, Move, Op, Pass, Place, Query, levels};
use crate::rig::{Rig, SIDES, Site, TREE, from, shuffled, sites, size};

fn adaptive() -> impl Iterator<Item = Site> {
    sites(TREE).into_iter().filter(|site| site.subject.is_adaptive)
}

fn balanced(site: Site, len: u32) -> Rig {
    let mut rig = site.settled(&shuffled(len));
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
    let long = 2 * levels(len as usize);
    for site in adaptive() {
        for side in SIDES {
            let keys = from(side, 0..len);
            for (depth, is_splayed) in [(1, false), (long, false), (long + 1, true), (39, true)] {
                let mut rig = site.settled(&keys);
                rig.step(find(keys[depth]));
                assert_eq!(rig.path_len(keys[depth]), if is_splayed { 1 } else { depth + 1 });
            }
        }
    }
}

#[test]
fn an_adaptive_tree_edits_a_short_path_in_place() {
    for site in adaptive() {
        let mut rig = site.settled(&[8, 4, 2, 6, 12]);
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
#[cfg(not(miri))]
fn few_scattered_lookups_splay_but_some_do() {
    for site in adaptive() {
        let (mut rig, mut rng) = (balanced(site, 255), fastrand::Rng::with_seed(2));
        let gaps = gaps_between_splays(&mut rig, (0..4000).map(|_| rng.u32(..255)));
        assert!(gaps.len() >= 10 && gaps.iter().all(|gap| *gap > 64), "{gaps:?}");
    }
}

/// Looks up `keys`, and gives the number of lookups from each splay to the next.
#[cfg(not(miri))]
fn gaps_between_splays(rig: &mut Rig, keys: impl Iterator<Item = u32>) -> Vec<usize> {
    let splays = keys.enumerate().filter(|&(_, key)| {
        let before = rig.path_len(key);
        rig.apply(find(key));
        rig.path_len(key) != before
    });
    splays
        .map(|(nth, _)| nth)
        .collect::<Vec<_>>()
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .collect()
}

#[test]
#[cfg(not(miri))]
fn samples_move_apart_while_they_are_deep_and_close_up_at_a_shallow_one() {
    let mut rig = balanced(adaptive().next().unwrap(), 4095);
    // Each of these leaves comes once.
    let cold = (0..2048).map(|nth| 2 * (nth * 1265 % 2048));
    let gaps = gaps_between_splays(&mut rig, cold);
    assert!(gaps.len() > 5 && gaps.windows(2).all(|pair| pair[1] == pair[0] + 34), "{gaps:?}");

    // Of three keys in turn, one is at the root, and a sample of that one moves nothing.
    let hot = || [1, 2001, 4001].into_iter().cycle().take(3000);
    gaps_between_splays(&mut rig, hot());
    let gaps = gaps_between_splays(&mut rig, hot());
    assert!(gaps.len() > 10 && gaps.iter().any(|gap| *gap != gaps[0]), "{gaps:?}");
}

#[test]
#[cfg(not(miri))]
fn a_sample_is_shallow_above_three_quarters_of_the_height() {
    for (depth, is_shallow) in [(8, true), (9, false)] {
        let mut rig = balanced(adaptive().next().unwrap(), 4095);
        let outermost = (1 << (11 - depth)) - 1;
        assert_eq!(rig.path_len(outermost), depth + 1);
        let gaps = [(); 8].map(|()| {
            rig.apply(Op::Rebalance);
            [outermost, 4094 - outermost].into_iter().cycle().take(5000).position(|key| {
                rig.apply(find(key));
                rig.path_len(key) == 1
            })
        });
        assert_eq!(gaps[7].unwrap() < 200, is_shallow, "{gaps:?}");
    }
}

#[test]
#[cfg(not(miri))]
fn hot_keys_rise_even_when_they_come_in_a_cycle() {
    for site in adaptive() {
        let (mut rig, hot) = (balanced(site, 1023), [100, 400, 700, 1000]);
        let total_depth = |rig: &mut Rig| hot.map(|key| rig.path_len(key)).iter().sum::<usize>();
        assert_eq!(total_depth(&mut rig), 4 * 10);
        for key in hot.into_iter().cycle().take(4000) {
            rig.apply(find(key));
        }
        assert!(total_depth(&mut rig) <= 4 * 4);
    }
}

#[test]
fn a_key_that_is_found_many_times_running_becomes_the_root() {
    for site in adaptive() {
        let mut rig = balanced(site, 15);
        (0..50).for_each(|_| _ = rig.apply(find(6)));
        assert_eq!(rig.path_len(6), 1);
        assert!((0..size(600)).all(|_| rig.cost(find(6)) == 1));
    }
}

#[test]
fn a_repeated_lookup_takes_one_comparison_until_the_repeats_stop() {
    for site in adaptive() {
        let mut rig = balanced(site, 15);
        let costs = [6; 8].map(|key| rig.cost(find(key)));
        assert_eq!((costs[0], &costs[4..]), (4, &[1; 4][..]));
        assert_eq!(rig.path_len(6), 4, "and it was not splayed");
        let costs = [0, 14, 2, 12, 4, 10].map(|key| rig.cost(find(key)));
        assert_eq!((costs[0], &costs[3..]), (1 + 4, &[4; 3][..]));
    }
}

#[test]
fn a_burst_that_follows_another_is_caught_from_its_start() {
    for site in adaptive() {
        let mut rig = balanced(site, 15);
        (0..8).for_each(|_| _ = rig.apply(find(6)));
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
            let mut rig = balanced(site, 15);
            let op = exit(rig.ids()[14]);
            if rig.allows(&op) {
                (0..5).for_each(|_| _ = rig.step(find(14)));
                rig.step(op);
                assert_eq!(rig.step(find(14)), [Fact::Nothing]);
            }
        }
        for theirs in [[20, 21], [3, 21]] {
            let mut rig = balanced(site, 15);
            rig.fill(Place::Spare, Insertion::Multi, &theirs);
            (0..5).for_each(|_| _ = rig.step(find(14)));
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
fn a_push_splays_only_a_long_path_and_a_pop_always() {
    for site in sites(&[Place::Queue]) {
        let mut rig = site.filled(&[2, 8, 4, 12, 6, 10]);
        assert_eq!(rig.preorder(), [2, 8, 4, 6, 12, 10]);
        rig.step(Op::Pop(Left));
        assert_eq!(rig.preorder()[0], 4);
    }
    for site in sites(&[Place::Queue]) {
        for (key, is_splayed) in [(4 * 16 + 1, false), (4 * 17 + 1, true)] {
            // A chain of 20 pairs, in which 18 steps are allowed.
            let mut rig = site.filled(&(0..40).map(|key| 2 * key).collect::<Vec<_>>());
            let push = rig.insertion(Insertion::Multi, key);
            rig.step(push);
            assert_eq!(rig.preorder()[0], if is_splayed { key } else { 0 });
        }
    }
}

#[test]
fn rising_keys_enter_a_queue_in_pairs() {
    for site in sites(&[Place::Queue]) {
        assert_eq!(site.filled(&[0, 1, 2, 3, 4, 5]).preorder(), [0, 2, 1, 4, 3, 5]);
    }
}
