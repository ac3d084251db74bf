//! A link is in one tree at most, and says so.

use std::rc::Rc;

use splaylink::raw::Side::{Left, Right};
use splaylink::{InsertError, Link, SplayQueue, SplayTree};

use crate::hostile::{self, Call};
use crate::kit::Fact::{AlreadyLinked, Count, Done, EqualKey, Item, Nothing, OutOfOrder};
use crate::kit::{Fate, Form, Id, Insertion, Move, Op, Pass, Place, Query};
use crate::page::{ByNumber, Page, page};
use crate::rig::{EVERY_TYPE, TREE, TREE_AND_QUEUE, sites};

/// Every way to offer an item, whose key is `key`.
fn offers(id: Id, key: u32) -> [Op; 8] {
    [
        Op::Insert(Insertion::Unique, id),
        Op::Insert(Insertion::Multi, id),
        Op::Insert(Insertion::Fixed, id),
        Op::Extend(vec![id]),
        Op::FindOrInsert(key, id),
        Op::ExtendSorted(vec![id]),
        Op::Cursor(Query::End(Right), vec![Move::Insert(Right, id)]),
        Op::Cursor(Query::Key(key), vec![Move::Insert(Left, id)]),
    ]
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_linked_element_is_refused_and_nothing_changes() {
    for site in sites(EVERY_TYPE) {
        for keys in [&[5][..], &[5, 3, 7, 1]] {
            let mut rig = site.filled(keys);
            for target in [Place::Tree, Place::Spare, Place::Queue] {
                for id in 0..keys.len() {
                    for (index, op) in
                        offers(id, 99).iter().enumerate().filter(|(_, op)| op.applies_to(target))
                    {
                        let before = Place::ALL.map(|place| rig.world.shape(place));
                        assert!(rig.world.step(target, op).contains(&AlreadyLinked(id)));
                        // The later ways search or rebalance before they see the element.
                        assert!(
                            index >= 4 || before == Place::ALL.map(|place| rig.world.shape(place))
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn a_refused_element_comes_back_unlinked_with_those_not_tried() {
    for site in sites(TREE) {
        let mut rig = site.filled(&[5]);
        let [twin, low, high] = [5, 1, 9].map(|key| rig.world.make(key));
        assert_eq!(rig.step(Op::Insert(Insertion::Unique, twin)), [EqualKey(twin)]);
        assert_eq!(rig.step(Op::Insert(Insertion::Fixed, twin)), [EqualKey(twin)]);
        assert_eq!(rig.step(Op::FindOrInsert(2, low)), [OutOfOrder(low)]);
        assert_eq!(rig.step(Op::ExtendSorted(vec![low, twin, high])), [OutOfOrder(low), Count(2)]);
        assert_eq!(rig.step(Op::Extend(vec![low, twin, high])), [EqualKey(twin), Count(1)]);
        assert_eq!(rig.step(Op::ExtendSorted(vec![twin, high])), [Done]);
        assert_eq!(rig.ids(), [low, 0, twin, high]);
    }
}

#[test]
fn an_element_of_another_container_or_of_none_is_not_removed() {
    for site in sites(TREE_AND_QUEUE) {
        let mut rig = site.filled(&[5, 5]);
        rig.fill(Place::Spare, Insertion::Multi, &[5]);
        rig.world.make(5);
        for stranger in [2, 3] {
            assert_eq!(rig.step(Op::RemoveElement(5, stranger)), [Nothing]);
        }
        assert_eq!((rig.ids(), rig.world.shape(Place::Spare).len()), (vec![0, 1], 1));
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_removed_root_takes_no_child_to_its_next_tree() {
    let removals = [
        Op::Remove(5),
        Op::RemoveOldest(5),
        Op::RemoveElement(5, 0),
        Op::RemoveAt(0),
        Op::Cursor(Query::Key(5), vec![Move::Remove]),
    ];
    for site in sites(TREE_AND_QUEUE) {
        for keys in [&[5][..], &[5, 3], &[5, 7], &[5, 3, 7]] {
            for removal in removals.iter().filter(|op| op.applies_to(site.place)) {
                for how in [Insertion::Unique, Insertion::Fixed] {
                    let mut rig = if site.place == Place::Tree {
                        site.shaped(keys)
                    } else {
                        site.filled(keys)
                    };
                    if rig.allows(removal) {
                        assert!(site.place == Place::Queue || rig.preorder() == keys);
                        assert!(rig.step(removal.clone()).contains(&Item(0)));
                        assert_eq!(rig.world.step(Place::Spare, &Op::Insert(how, 0)), [Done]);
                        assert_eq!(rig.world.shape(Place::Spare).len(), 1);
                    }
                }
            }
        }
    }
}

#[test]
fn the_clone_of_a_linked_element_is_unlinked() {
    for site in sites(EVERY_TYPE) {
        let rig = site.filled(&[1, 2, 3]);
        let original = rig.world.store.get(1).unwrap();
        let copy = Rc::new((*original).clone());
        assert!(original.is_linked() && !copy.is_linked());
        assert!((site.subject.try_elsewhere)(copy).is_ok());
    }
}

#[test]
fn shared_elements_can_go_in_again_after_a_clear_or_a_drop() {
    for site in sites(EVERY_TYPE) {
        for form in [Form::Plain, Form::Other] {
            let mut rig = site.filled(&[2, 1, 3]);
            let items = [0, 1, 2].map(|id| rig.world.store.get(id).unwrap());
            rig.world.form = form;
            rig.apply(Op::Clear);
            for item in items {
                assert_eq!((Rc::strong_count(&item), item.is_linked()), (1, false));
                assert!((site.subject.try_elsewhere)(item).is_ok());
            }
        }
    }
}

#[test]
fn destructors_run_in_key_order_and_may_use_another_tree() {
    for site in sites(EVERY_TYPE) {
        for op in [Op::Clear, Op::Retain(0), Op::Drain(Pass(vec![], Fate::Drop))] {
            let mut rig = site.filled(&[2, 0, 3, 1]);
            let items: Vec<_> = rig.ids().into_iter().map(|id| rig.world.store.weak(id)).collect();
            let mut drops = 0;
            let hook = || {
                drops += 1;
                assert!(items[..drops].iter().all(|item| item.upgrade().is_none()));
                for later in &items[drops..] {
                    assert!((site.subject.try_elsewhere)(later.upgrade().unwrap()).is_err());
                }
            };
            if rig.allows(&op) {
                hostile::reentering(Call::Drop, hook, || rig.step(op));
                assert_eq!(drops, 4);
            }
        }
    }
}

#[test]
fn caller_code_cannot_take_an_element_that_is_on_its_way_in() {
    for site in sites(TREE_AND_QUEUE) {
        for call in [Call::Compare, Call::Closure] {
            for op in offers(3, 9).iter().filter(|op| op.applies_to(site.place)) {
                let mut rig = site.filled(&[1, 3, 5]);
                let id = rig.world.make(9);
                let item = rig.world.store.weak(id);
                let mut refusals = vec![];
                let hook = || {
                    let attempt = (site.subject.try_elsewhere)(item.upgrade().unwrap());
                    refusals.push(matches!(attempt, Err(InsertError::AlreadyLinked(_))));
                };
                hostile::reentering(call, hook, || rig.apply(op.clone()));
                assert!(refusals.is_sorted() && refusals.contains(&true), "{op:?}: {refusals:?}");
                assert!(!matches!(op, Op::Insert(..)) || refusals[0], "{op:?} claimed late");
                assert_eq!((rig.step(Op::Check), rig.keys()), (vec![Done], vec![1, 3, 5, 9]));
            }
        }
    }
}

#[test]
fn an_element_that_is_linked_elsewhere_while_it_is_lent_is_handed_back() {
    let pages = [1, 2].map(page::<Link>);
    let mut other = SplayTree::<ByNumber<Link>, &Page<Link>>::new();

    let mut tree = SplayTree::<ByNumber<Link>, _>::new();
    tree.insert(&pages[0]).unwrap();
    let outcome = tree.rekey(&1, |page| other.insert(*page).unwrap());
    assert!(matches!(outcome, Err(InsertError::AlreadyLinked(_))));

    let mut queue = SplayQueue::<ByNumber<Link>, _>::new();
    queue.push(&pages[1]).unwrap();
    let outcome = queue.rekey_element(&2, &pages[1], |page| other.insert(*page).unwrap());
    assert!(matches!(outcome, Err(InsertError::AlreadyLinked(_))));
    assert_eq!((tree.len(), queue.len(), other.len()), (0, 0, 2));
}
