//! Equal keys, bounds, splitting and appending.

use std::ops::Bound::{Excluded, Included};

use splaylink::raw::Side::{Left, Right};
use splaylink::{Adaptive, Always, Balanced, Link, Policy, SplayTree, adapter};

use crate::kit::Fact::{Done, EqualKey, Item, Nothing};
use crate::kit::{Insertion, Op, Pass, Place, Query, Span, items};
use crate::rig::{EVERY_TYPE, TREE, TREE_AND_QUEUE, sites};

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn equal_keys_leave_oldest_first_whatever_is_looked_up_between() {
    for site in sites(TREE) {
        for between in [3, 4, 5, 6, 7] {
            let mut rig = site.filled(&[5, 5, 5, 3, 7]);
            for oldest in 0..3 {
                assert_eq!(rig.step(Op::FindOldest(5)), [Item(oldest)]);
                rig.step(Op::Find(Query::Key(between)));
                assert_eq!(rig.step(Op::RemoveOldest(5)), [Item(oldest)]);
            }
            assert_eq!(rig.step(Op::RemoveOldest(5)), [Nothing]);
            assert_eq!(rig.keys(), [3, 7]);
        }
    }
}

#[test]
fn the_front_gives_the_oldest_of_equal_keys_and_the_back_the_newest() {
    for site in sites(TREE_AND_QUEUE) {
        for (side, order) in [(Left, [3, 0, 1, 2, 4]), (Right, [4, 2, 1, 0, 3])] {
            let mut rig = site.filled(&[5, 5, 5, 3, 7]);
            for id in order {
                assert_eq!(rig.step(Op::Find(Query::End(side))), [Item(id)]);
                assert_eq!(rig.step(Op::Pop(side)), [Item(id)]);
            }
            assert_eq!(rig.step(Op::Pop(side)), [Nothing]);
        }
    }
}

#[test]
fn finding_and_removing_stop_at_the_first_equal_key_that_they_meet() {
    for site in sites(TREE) {
        let mut rig = site.filled(&[5; 7]);
        rig.step(Op::Rebalance);
        for op in [Op::Peek(Query::Key(5)), Op::Find(Query::Key(5)), Op::Remove(5)] {
            assert_eq!(rig.step(op), [Item(3)]);
        }
    }
}

#[test]
fn any_one_of_several_equal_keys_can_be_removed() {
    for site in sites(TREE_AND_QUEUE) {
        for id in 1..5 {
            let mut rig = site.filled(&[3, 5, 5, 5, 5, 7]);
            assert_eq!(rig.step(Op::RemoveElement(3, id)), [Nothing], "under another key");
            assert_eq!(rig.step(Op::RemoveElement(5, 5)), [Nothing], "just past the run");
            assert_eq!(rig.step(Op::RemoveElement(5, id)), [Item(id)]);
        }
    }
}

#[test]
fn a_rescheduled_element_goes_behind_its_equals() {
    for site in sites(&[Place::Queue]) {
        let mut rig = site.filled(&[5, 5, 9]);
        assert_eq!(rig.step(Op::Reschedule(5, 0, 5)), [Item(0), Done]);
        assert_eq!(rig.step(Op::Reschedule(9, 2, 1)), [Item(2), Done]);
        assert_eq!(rig.step(Op::Reschedule(9, 2, 1)), [Nothing]);
        assert_eq!(rig.ids(), [2, 1, 0]);
    }
}

#[test]
fn a_change_to_a_key_that_is_taken_hands_the_element_back() {
    for site in sites(TREE) {
        let mut rig = site.filled(&[1, 2, 3]);
        assert_eq!(rig.step(Op::Rekey(1, 9)), [Item(0), Done]);
        assert_eq!(rig.step(Op::Rekey(2, 3)), [Item(1), EqualKey(1)]);
        assert_eq!(rig.step(Op::Rekey(2, 4)), [Nothing]);
        assert_eq!(rig.keys(), [3, 9]);
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn bounds_reach_the_ends_of_a_run_of_equal_keys() {
    for site in sites(EVERY_TYPE) {
        let mut rig = site.filled(&[5, 5, 5, 3, 7]);
        for (query, id) in [
            (Query::Lower(Included(5)), 0),
            (Query::Upper(Included(5)), 2),
            (Query::Lower(Excluded(5)), 4),
            (Query::Upper(Excluded(5)), 3),
        ] {
            for op in [Op::Peek(query), Op::Find(query), Op::Cursor(query, vec![])] {
                assert!(!rig.allows(&op) || rig.step(op) == [Item(id)]);
            }
        }
        for op in [Op::Walk(Span::Equal(5), Pass::WHOLE), Op::Iter(Span::Equal(5), Pass::WHOLE)] {
            assert!(!rig.allows(&op) || items(&rig.step(op)) == [0, 1, 2]);
        }
    }
}

struct Block {
    size: u32,
    start: u32,
    link: Link,
}

adapter! {
    struct BySize for Block { link: Link }
    key: (u32, u32) = |block| (block.size, block.start);
}

fn bounds_by_size_alone<S: Policy>() {
    let blocks = [(64, 2), (16, 9), (64, 3), (99, 0), (64, 1)];
    let blocks = blocks.map(|(size, start)| Block { size, start, link: Link::new() });
    let mut tree = SplayTree::<BySize, &Block, S>::new();
    tree.try_extend(&blocks).unwrap();
    let fits = |block: &Block| block.size.cmp(&64);
    for root in &blocks {
        tree.find(&(root.size, root.start));
        assert_eq!(tree.peek_lower_bound_by(fits).unwrap().start, 1);
        assert_eq!(tree.peek_upper_bound_by(fits).unwrap().start, 3);
        assert_eq!(tree.lower_bound_by(fits).unwrap().start, 1);
        assert_eq!(tree.upper_bound_by(fits).unwrap().start, 3);
    }
}

#[test]
fn a_bound_on_part_of_the_key_gives_the_outermost_match() {
    bounds_by_size_alone::<Always>();
    bounds_by_size_alone::<Adaptive>();
    bounds_by_size_alone::<Balanced>();
}

#[test]
fn a_split_anywhere_keeps_both_lengths_and_a_run_of_equal_keys_whole() {
    for site in sites(TREE) {
        for (key, kept) in [(0, 0), (3, 0), (4, 1), (5, 1), (6, 4), (7, 4), (8, 5)] {
            let mut rig = site.filled(&[5, 5, 5, 3, 7]);
            rig.step(Op::Split(key));
            assert_eq!((rig.shape().len(), rig.world.shape(Place::Spare).len()), (kept, 5 - kept));
            rig.step(Op::Append);
            assert_eq!(rig.ids(), [3, 0, 1, 2, 4]);
        }
    }
}

#[test]
fn appending_keeps_everything_with_our_equal_keys_first() {
    let cases: [(&[u32], &[u32], &[usize]); 9] = [
        (&[], &[], &[]),
        (&[1, 2], &[], &[0, 1]),
        (&[], &[1, 2], &[0, 1]),
        (&[1, 2], &[3, 4], &[0, 1, 2, 3]),
        (&[3, 4], &[1, 2], &[2, 3, 0, 1]),
        (&[1, 2], &[2, 3], &[0, 1, 2, 3]),
        (&[2, 3], &[1, 2], &[2, 0, 3, 1]),
        (&[1, 3, 5], &[2, 4], &[0, 3, 1, 4, 2]),
        (&[5, 5, 9], &[5, 5], &[0, 1, 3, 4, 2]),
    ];
    for site in sites(TREE) {
        for (ours, theirs, ids) in cases {
            let mut rig = site.filled(ours);
            rig.fill(Place::Spare, Insertion::Multi, theirs);
            rig.step(Op::Append);
            assert_eq!((&rig.ids()[..], rig.world.shape(Place::Spare).len()), (ids, 0));
        }
    }
}
