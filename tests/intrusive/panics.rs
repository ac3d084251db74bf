//! Caller code that panics or lies.

use std::cmp::Ordering::{Equal, Less};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use splaylink::raw::Side::{Left, Right};
use splaylink::{
    Adaptive, Always, Balanced, CheckError, Link, LinkKind, ParentLink, Policy, SplayQueue,
    SplayTree,
};

use crate::catalogue;
use crate::hostile::{self, Call};
use crate::kit::{Fact, Fate, Insertion, Op, Pass, Place};
use crate::page::{ByNumber, Page, page};
use crate::rig::{EVERY_TYPE, Rig, SIDES, Site, TREE, TREE_AND_QUEUE, from, shuffled, sites};

/// A bushy tree with equal keys, and two whose root is at one end. Under `Always` those are chains.
fn starts(site: Site) -> impl Iterator<Item = impl Fn() -> Rig> {
    let chain = |side| from(side, 0..16).into_iter().map(|key| 2 * key).collect();
    let shapes =
        [(vec![12, 4, 20, 8, 8, 16, 2, 26, 13], false), (chain(Left), true), (chain(Right), true)];
    shapes.into_iter().take(if cfg!(miri) { 1 } else { 3 }).map(
        move |(keys, is_chain): (Vec<u32>, _)| {
            move || {
                if is_chain && site.place == Place::Tree {
                    site.settled(&keys)
                } else {
                    site.filled(&keys)
                }
            }
        },
    )
}

/// Makes each call of one kind panic in turn, in each operation.
fn panic_everywhere(call: Call, keys: &[u32]) {
    for site in sites(if cfg!(miri) { TREE_AND_QUEUE } else { EVERY_TYPE }) {
        let mut panics = 0;
        for start in starts(site) {
            for recipe in catalogue::everything() {
                for &key in keys.iter().take(if cfg!(miri) { 1 } else { keys.len() }) {
                    panics += hostile::for_every_k(|k| {
                        let mut rig = start();
                        let op = recipe(&mut rig, key);
                        match rig.allows(&op) {
                            true => rig.world.step_panicking(site.place, &op, call, k),
                            false => Some(()),
                        }
                    });
                }
            }
        }
        assert!(panics > 0);
    }
}

#[test]
fn a_panic_in_any_comparison_of_any_operation_loses_nothing() {
    panic_everywhere(Call::Compare, &[8, 1, 26]);
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_panic_in_any_key_expression_or_closure_loses_nothing() {
    panic_everywhere(Call::Closure, &[8]);
}

#[test]
fn an_element_whose_insertion_panics_is_unlinked_and_dropped() {
    for site in sites(TREE_AND_QUEUE) {
        for is_shared in [false, true] {
            let mut rig = site.filled(&[1, 3, 5]);
            let op = rig.insertion(Insertion::Multi, 2);
            let kept = rig.world.store.get(3).filter(|_| is_shared);
            assert_eq!(hostile::panicking(Call::Compare, 1, || rig.apply(op)), None);
            assert_eq!(rig.world.store.is_live(3), is_shared);
            assert!(kept.is_none_or(|item| !item.is_linked()));
            assert_eq!((rig.step(Op::Check), rig.keys()), (vec![Fact::Done], vec![1, 3, 5]));
        }
    }
}

#[test]
fn a_panicking_destructor_leaks_no_other_element() {
    let len = if cfg!(miri) { 2 } else { 6 };
    for site in sites(EVERY_TYPE) {
        for (op, drops) in [
            (Op::Clear, len),
            (Op::Drain(Pass(vec![], Fate::Drop)), len),
            (Op::Drain(Pass(vec![Left, Right], Fate::Drop)), len - 2),
            (Op::Drain(Pass(vec![], Fate::Last)), len - 1),
        ] {
            let panics = hostile::for_every_k(|k| {
                let mut rig = site.filled(&shuffled(len as u32));
                let outcome = rig.world.step_panicking(site.place, &op, Call::Drop, k);
                assert!(rig.shape().is_empty());
                outcome
            });
            assert_eq!(panics, drops);
        }
    }
}

#[test]
fn a_destructor_that_panics_as_a_copy_is_abandoned_leaks_no_pointer() {
    for site in sites(TREE) {
        let mut rig = site.shaped(&[2, 1, 3]);
        let refused_last = Op::Copy(Some(2));
        let attempt = |k| rig.world.step_panicking(Place::Tree, &refused_last, Call::Drop, k);
        assert_eq!(hostile::for_every_k(attempt), 2);
    }
}

#[test]
fn a_destructor_that_panics_in_retain_leaves_the_later_elements() {
    for site in sites(TREE) {
        let panics = hostile::for_every_k(|k| {
            let mut rig = site.filled(&from(Left, 0..6));
            let outcome =
                rig.world.step_panicking(Place::Tree, &Op::Retain(0b10_1010), Call::Drop, k);
            let left = (0..6).filter(|key| key % 2 == 1 || *key > 2 * k as u32);
            assert_eq!(rig.keys(), Vec::from_iter(left));
            outcome
        });
        assert_eq!(panics, 3);
    }
}

#[test]
fn every_operation_ends_and_loses_nothing_under_random_answers() {
    for site in sites(EVERY_TYPE) {
        for (seed, recipe) in (0..).zip(catalogue::everything()) {
            for start in starts(site) {
                let mut rig = start();
                for round in 0..if cfg!(miri) { 1 } else { 4 } {
                    let op = recipe(&mut rig, 8);
                    if rig.allows(&op) {
                        let lie =
                            &mut |apply: &mut dyn FnMut()| hostile::lying(4 * seed + round, apply);
                        rig.world.step_loosely(site.place, &op, lie);
                    }
                }
            }
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn check_names_a_changed_key_and_every_operation_survives_it() {
    for site in sites(EVERY_TYPE) {
        for side in SIDES {
            for recipe in catalogue::everything() {
                let mut rig = site.filled(&[8, 4, 12, 2, 6, 10, 14]);
                rig.world.set_key(0, if side == Left { 0 } else { 99 });
                assert_eq!(rig.apply(Op::Check), [Fact::Broken(CheckError::Order)]);
                let op = recipe(&mut rig, 6);
                if rig.allows(&op) {
                    rig.world.step_loosely(site.place, &op, &mut |apply| apply());
                }
            }
        }
    }
}

#[test]
fn a_closure_whose_destructor_panics_leaks_nothing() {
    type Held = Rc<Page<Link>>;
    type Tree = SplayTree<ByNumber<Link>, Held>;

    struct Bomb;

    impl Drop for Bomb {
        fn drop(&mut self) {
            resume_unwind(Box::new(()));
        }
    }

    /// `f`, with a destructor that panics.
    fn armed<R>(f: impl Fn(&Page<Link>) -> R) -> impl Fn(&Page<Link>) -> R {
        let bomb = Bomb;
        move |page| (&bomb, f(page)).1
    }

    // The tree holds the first page, and not the second.
    let calls: [fn(&mut Tree, &[Held; 2]); 9] = [
        |tree, _| _ = tree.remove_by(armed(|_| Equal)),
        |tree, _| _ = tree.remove_oldest_by(armed(|_| Equal)),
        |tree, [first, _]| _ = tree.remove_element_by(armed(|_| Equal), &**first),
        |tree, [first, _]| _ = tree.rekey_element_by(armed(|_| Equal), &**first, |_| ()),
        |tree, [first, _]| _ = tree.find_or_insert_with_by(armed(|_| Less), || first.clone()),
        |tree, [_, second]| _ = tree.find_or_insert_with_by(armed(|_| Less), || second.clone()),
        |tree, _| _ = tree.split_off_by(armed(|_| Equal)),
        |tree, [first, _]| _ = tree.clone_with(armed(|_| first.clone())),
        |tree, [_, second]| _ = tree.clone_with(armed(|_| second.clone())),
    ];
    for (nth, call) in calls.into_iter().enumerate() {
        let (pages, mut tree) = ([1, 2].map(page).map(Rc::new), Tree::new());
        tree.insert(pages[0].clone()).unwrap();
        assert!(catch_unwind(AssertUnwindSafe(|| call(&mut tree, &pages))).is_err());
        assert_eq!(tree.check(), Ok(()));
        drop(tree);
        assert_eq!(pages.each_ref().map(Rc::strong_count), [1, 1], "call {nth}");
    }
}

#[test]
fn a_split_whose_closure_panics_as_it_is_dropped_loses_no_element() {
    struct Bomb;

    impl Drop for Bomb {
        fn drop(&mut self) {
            hostile::raise();
        }
    }

    fn with<L: LinkKind, S: Policy>() {
        let mut tree = SplayTree::<ByNumber<L>, _, S>::new();
        tree.try_extend(shuffled(7).into_iter().map(page).map(Box::new)).unwrap();
        for key in 0..=7 {
            let bomb = Bomb;
            let cmp = move |page: &Page<L>| (&bomb, page.number.get().cmp(&key)).1;
            assert!(hostile::catch(|| tree.split_off_by(cmp)).is_none());
            assert_eq!((tree.check(), tree.len()), (Ok(()), 7));
            assert!(tree.walk().map(|page| page.number.get()).eq(0..7));
        }
    }
    with::<Link, Always>();
    with::<Link, Adaptive>();
    with::<Link, Balanced>();
    with::<ParentLink, Always>();
    with::<ParentLink, Adaptive>();
    with::<ParentLink, Balanced>();
}

#[test]
fn a_panic_in_the_closure_of_a_rekey_drops_that_pointer_and_keeps_the_rest() {
    type Held = Rc<Page<Link>>;
    type Tree = SplayTree<ByNumber<Link>, Held>;

    let calls: [fn(&mut Tree, &Held); 4] = [
        |tree, _| _ = tree.rekey(&2, |_| hostile::raise()),
        |tree, _| _ = tree.rekey_by(|page| page.number.get().cmp(&2), |_| hostile::raise()),
        |tree, two| _ = tree.rekey_element(&2, &**two, |_| hostile::raise()),
        |tree, two| {
            _ = tree.rekey_element_by(|p| p.number.get().cmp(&2), &**two, |_| hostile::raise())
        },
    ];
    let pages = [1, 2, 3].map(page).map(Rc::new);
    for call in calls {
        let mut tree = Tree::new();
        tree.try_extend(pages.clone()).unwrap();
        assert_eq!(hostile::catch(|| call(&mut tree, &pages[1])), None);
        assert_eq!(pages.each_ref().map(Rc::strong_count), [2, 1, 2]);
        assert!(!pages[1].link.is_linked() && tree.check().is_ok());
    }

    let mut queue = SplayQueue::<ByNumber<Link>, Held>::new();
    queue.try_extend(pages.clone()).unwrap();
    assert!(hostile::catch(|| queue.rekey_element(&3, &*pages[2], |_| hostile::raise())).is_none());
    assert_eq!(pages.each_ref().map(Rc::strong_count), [2, 2, 1]);
    assert!(!pages[2].link.is_linked() && queue.check().is_ok());
}
