//! The rows for `intrusive-collections`, each run on both trees.

use std::mem;
use std::ops::Bound::Included;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;
use std::thread;

use intrusive_collections::{RBTree, RBTreeAtomicLink, RBTreeLink, UnsafeRef, intrusive_adapter};
use splaylink::{AtomicParentLink, InsertError, SplayTree, Unmanaged, adapter};

use crate::rig::{
    ByKey, Item, Theirs, assert_same_elements, assert_same_place, bounds, cursors, each_pair, item,
    their_bound,
};

/// Asserts that two searches agree, as far as they must among equal keys.
#[track_caller]
fn assert_same_key(theirs: Option<&Item>, ours: Option<&Item>) {
    assert_eq!(theirs.map(|item| item.key), ours.map(|item| item.key));
}

fn oldest(theirs: &Theirs, key: u8) -> Option<Rc<Item>> {
    theirs.lower_bound(their_bound(Included(&key))).clone_pointer().filter(|item| item.key == key)
}

fn is_between(before: Option<&Item>, key: u8, after: Option<&Item>) -> bool {
    before.is_none_or(|item| item.key <= key) && after.is_none_or(|item| key <= item.key)
}

/// | `insert(p)` | `cursor_insert_multi(p)`, or `insert_multi(p)` for no cursor; `cursor_insert` and `insert` refuse an equal key |
#[test]
fn insert() {
    each_pair!(|theirs, ours, key| {
        let new = item(key);
        assert_same_place(&theirs.insert(new.clone()), &mut ours.cursor_insert_multi(new).unwrap());
        let new = item(key);
        theirs.insert(new.clone());
        ours.insert_multi(new).unwrap();
        assert!(matches!(ours.insert(item(key)), Err(InsertError::EqualKey(_))));
    });
    each_pair!(|theirs, ours, key| {
        let new = item(key);
        if theirs.find(&key).is_null() {
            assert_same_place(&theirs.insert(new.clone()), &mut ours.cursor_insert(new).unwrap());
        } else {
            assert!(matches!(ours.cursor_insert(new), Err(InsertError::EqualKey(_))));
        }
    });
}

/// | a panic on a linked element | `Err(AlreadyLinked(p))`; every refusal gives the pointer back |
#[test]
fn linked_element() {
    each_pair!(|theirs, ours| {
        if let Some(linked) = theirs.front().clone_pointer() {
            let attempt = AssertUnwindSafe(|| theirs.insert(linked.clone()).is_null());
            assert!(catch_unwind(attempt).is_err());
            let refusal = ours.insert_multi(linked.clone());
            assert!(matches!(refusal, Err(InsertError::AlreadyLinked(back)) if back == linked));
        }
    });
}

/// | `find(k).get()` | `find(k)`, or `peek(k)` through `&self` |
#[test]
fn find() {
    each_pair!(|theirs, ours, key| {
        assert_same_key(theirs.find(&key).get(), ours.peek(&key));
        assert_same_key(theirs.find(&key).get(), ours.find(&key));
    });
}

/// | `find(k).clone_pointer()` | `find_node(k).map(NodeRef::clone_pointer)` |
#[test]
fn clone_pointer() {
    each_pair!(|theirs, ours, key| {
        let pointer = ours.find_node(&key).map(splaylink::NodeRef::clone_pointer);
        assert!(pointer.iter().all(|pointer| Rc::strong_count(pointer) == 3));
        assert_same_key(theirs.find(&key).clone_pointer().as_deref(), pointer.as_deref());
    });
}

/// | `find_mut(k).remove()` | `remove(k)`, or `remove_oldest(k)` |
#[test]
fn remove() {
    each_pair!(|theirs, ours, key| {
        while let Some(removed) = theirs.find_mut(&key).remove() {
            assert_same_key(Some(&removed), ours.remove(&key).as_deref());
        }
        assert_eq!(ours.remove(&key), None);
    });
    each_pair!(|theirs, ours, key| {
        let expected = Vec::from_iter(theirs.iter().filter(|item| item.key == key));
        for item in expected {
            assert_eq!(ours.remove_oldest(&key).as_deref(), Some(item));
        }
        while theirs.find_mut(&key).remove().is_some() {}
        assert_eq!(ours.remove_oldest(&key), None);
    });
}

/// | `lower_bound(b).get()`, `upper_bound(b).get()` | `lower_bound(b)`, `upper_bound(b)`, with `core`'s `Bound`; their `peek_` forms take `&self` |
#[test]
fn bound() {
    each_pair!(|theirs, ours, key| {
        for bound in bounds(&key) {
            let lower = theirs.lower_bound(their_bound(bound)).get();
            let upper = theirs.upper_bound(their_bound(bound)).get();
            assert_eq!(lower, ours.peek_lower_bound(bound));
            assert_eq!(upper, ours.peek_upper_bound(bound));
            assert_eq!(lower, ours.lower_bound(bound));
            assert_eq!(upper, ours.upper_bound(bound));
        }
    });
}

/// | `front().get()`, `back().get()` | `first()`, `last()`; their `peek_` forms take `&self` |
#[test]
fn ends() {
    each_pair!(|theirs, ours| {
        assert_eq!(theirs.front().get(), ours.peek_first());
        assert_eq!(theirs.back().get(), ours.peek_last());
        assert_eq!(theirs.front().get(), ours.first());
        assert_eq!(theirs.back().get(), ours.last());
    });
}

/// | `front_mut()`, `back_mut()`, `lower_bound_mut(b)`, `upper_bound_mut(b)` | `cursor_first()`, `cursor_last()`, `cursor_lower_bound(b)`, `cursor_upper_bound(b)` |
#[test]
fn cursor_at_an_end_or_a_bound() {
    each_pair!(|theirs, ours, key| {
        assert_same_place(&theirs.front_mut(), &mut ours.cursor_first());
        assert_same_place(&theirs.back_mut(), &mut ours.cursor_last());
        for bound in bounds(&key) {
            let same = their_bound(bound);
            assert_same_place(&theirs.lower_bound_mut(same), &mut ours.cursor_lower_bound(bound));
            assert_same_place(&theirs.upper_bound_mut(same), &mut ours.cursor_upper_bound(bound));
        }
    });
}

/// | `find_mut(k)` | `cursor_find(k)`, which is at the oldest of equal keys |
#[test]
fn cursor_at_a_key() {
    each_pair!(|theirs, ours, key| {
        let mut cursor = ours.cursor_find(&key);
        assert_eq!(oldest(theirs, key).as_deref(), cursor.get());
        assert_same_key(theirs.find_mut(&key).get(), cursor.get());
        if theirs.iter().filter(|item| item.key == key).count() < 2 {
            assert_same_place(&theirs.find_mut(&key), &mut cursor);
        }
    });
}

/// | `cursor_mut()`, at the null position | `cursor_last()`, then `move_next()` |
#[test]
fn null_cursor() {
    each_pair!(|theirs, ours| {
        let mut cursor = ours.cursor_last();
        cursor.move_next();
        assert_same_place(&theirs.cursor_mut(), &mut cursor);
    });
}

/// | `cursor.is_null()`, `cursor.peek_next().get()` | `cursor.get().is_none()`, `cursor.peek_next()` |
#[test]
fn look_from_a_cursor() {
    each_pair!(|theirs, ours, _key, place| {
        let (theirs, mut ours) = cursors(theirs, ours, place);
        assert_eq!(theirs.is_null(), ours.get().is_none());
        assert_eq!(theirs.peek_next().get(), ours.peek_next());
    });
}

/// | `cursor.move_next()`, `move_prev()`, `remove()` | the same |
#[test]
fn step_and_remove() {
    each_pair!(|theirs, ours, steps, place| {
        let (mut theirs, mut ours) = cursors(theirs, ours, place);
        assert_same_place(&theirs, &mut ours);
        assert_eq!(theirs.remove(), ours.remove());
        assert_same_place(&theirs, &mut ours);
        for _ in 0..steps {
            theirs.move_prev();
            ours.move_prev();
            assert_same_place(&theirs, &mut ours);
        }
    });
}

/// | `cursor.insert_before(p)`, `insert_after(p)` | the same, but a key that is out of order is refused |
#[test]
fn insert_beside() {
    each_pair!(|theirs, ours, key, place| {
        let ((mut theirs, mut ours), new) = (cursors(theirs, ours, place), item(key));
        let result = ours.insert_before(new.clone());
        if is_between(theirs.peek_prev().get(), key, theirs.get()) {
            result.unwrap();
            theirs.insert_before(new);
        } else {
            assert!(matches!(result, Err(InsertError::OutOfOrder(back)) if back == new));
        }
        assert_same_place(&theirs, &mut ours);
    });
    each_pair!(|theirs, ours, key, place| {
        let ((mut theirs, mut ours), new) = (cursors(theirs, ours, place), item(key));
        let result = ours.insert_after(new.clone());
        if is_between(theirs.get(), key, theirs.peek_next().get()) {
            result.unwrap();
            theirs.insert_after(new);
        } else {
            assert!(matches!(result, Err(InsertError::OutOfOrder(back)) if back == new));
        }
        assert_same_place(&theirs, &mut ours);
    });
}

/// | `cursor.replace_with(p)` | the same, but a key that is out of order is refused; that and the null position give `Err(OutOfOrder(p))` |
#[test]
fn replace_with() {
    each_pair!(|theirs, ours, key, place| {
        let ((mut theirs, mut ours), new) = (cursors(theirs, ours, place), item(key));
        let fits = is_between(theirs.peek_prev().get(), key, theirs.peek_next().get());
        let result = ours.replace_with(new.clone());
        assert!(matches!(result, Ok(_) | Err(InsertError::OutOfOrder(_))));
        let expected = if fits || theirs.is_null() { theirs.replace_with(new) } else { Err(new) };
        assert_eq!(expected, result.map_err(InsertError::into_inner));
        assert_same_place(&theirs, &mut ours);
    });
}

/// | a read-only `Cursor` | `peek_node(k)`, then `next()` and `prev()`, which end in `None` and do not wrap round |
#[test]
fn read_only_cursor() {
    each_pair!(|theirs, ours, key| {
        let start = ours.peek_node(&key);
        assert_same_key(theirs.find(&key).get(), start.map(|node| node.get()));
        if let Some(start) = start {
            // SAFETY: the two trees hold the same elements.
            let mut forward = unsafe { theirs.cursor_from_ptr(start.as_non_null().as_ptr()) };
            let mut backward = forward.clone();
            for node in std::iter::successors(Some(start), |node| node.next()) {
                assert_eq!(forward.get(), Some(node.get()));
                forward.move_next();
            }
            for node in std::iter::successors(Some(start), |node| node.prev()) {
                assert_eq!(backward.get(), Some(node.get()));
                backward.move_prev();
            }
            assert!(forward.is_null() && backward.is_null());
        }
    });
}

/// | `cursor_mut_from_ptr(p)` | `cursor_at(p)`, with a `NonNull` |
#[test]
fn cursor_at_an_address() {
    each_pair!(|theirs, ours| {
        for address in Vec::from_iter(theirs.iter().map(NonNull::from)) {
            // SAFETY: the element is in both trees.
            let (theirs, mut ours) =
                unsafe { (theirs.cursor_mut_from_ptr(address.as_ptr()), ours.cursor_at(address)) };
            assert_same_place(&theirs, &mut ours);
        }
    });
}

/// | `cursor_mut_from_ptr(p).remove()` | `remove_at(p)`, or the safe `remove_element(k, p)` |
#[test]
fn remove_by_address() {
    for is_safe in [false, true] {
        each_pair!(|theirs, ours, _key, place| {
            if let Some(target) = cursors(theirs, ours, place).0.as_cursor().clone_pointer() {
                // SAFETY: the element is in the tree.
                let expected = unsafe { theirs.cursor_mut_from_ptr(Rc::as_ptr(&target)) }.remove();
                let removed = if is_safe {
                    ours.remove_element(&target.key, Rc::as_ptr(&target))
                } else {
                    // SAFETY: the element is in the tree.
                    Some(unsafe { ours.remove_at(NonNull::from(&*target)) })
                };
                assert_eq!(expected, removed);
            }
        });
    }
}

/// | `entry(k).or_insert_with(f)` | `find_or_insert_with(k, f)`, which gives the element and not a cursor, and refuses one with another key |
#[test]
fn entry() {
    each_pair!(|theirs, ours, key| {
        let new = item(key);
        if theirs.find(&key).is_null() {
            let refusal = ours.find_or_insert_with(&key, || item(key + 1));
            assert!(matches!(refusal, Err(InsertError::OutOfOrder(_))));
        }
        let (mut their_calls, mut our_calls) = (0, 0);
        let make = |calls: &mut u8| {
            *calls += 1;
            new.clone()
        };
        let cursor = theirs.entry(&key).or_insert_with(|| make(&mut their_calls));
        let found = ours.find_or_insert_with(&key, || make(&mut our_calls));
        assert_same_key(cursor.get(), found.ok());
        assert_eq!(their_calls, our_calls);
    });
}

/// | `range(a, b)` | `range((a, b))` |
#[test]
fn range() {
    each_pair!(|theirs, ours, low| {
        for high in crate::rig::KEYS {
            for (a, b) in bounds(&low).into_iter().flat_map(|a| bounds(&high).map(|b| (a, b))) {
                let expected = || theirs.range(their_bound(a), their_bound(b));
                assert_eq!(Vec::from_iter(expected()), Vec::from_iter(ours.range((a, b))));
                assert!(expected().rev().eq(ours.range((a, b)).rev()));
            }
        }
    });
}

/// | `front_mut().remove()`, if the front passes a test | `pop_first_if(test)` |
#[test]
fn pop_first_if() {
    each_pair!(|theirs, ours, key| {
        let test = |item: &Item| item.key <= key;
        while theirs.front().get().is_some_and(test) {
            assert_eq!(theirs.front_mut().remove(), ours.pop_first_if(test));
        }
        assert_eq!(ours.pop_first_if(test), None);
    });
}

/// | a loop of `cursor.remove()` or `move_next()`, by a test | `extract_if(range, test)`, which removes only as it is iterated |
#[test]
fn extract_if() {
    let every_second = || {
        let mut take = false;
        move |_: &Item| {
            take = !take;
            take
        }
    };
    each_pair!(|theirs, ours, key, limit| {
        let (mut test, mut expected) = (every_second(), Vec::new());
        let mut cursor = theirs.lower_bound_mut(their_bound(Included(&key)));
        while let Some(item) = cursor.get().filter(|item| item.key < 7 && expected.len() < limit) {
            if test(item) {
                expected.extend(cursor.remove());
            } else {
                cursor.move_next();
            }
        }
        assert_eq!(expected, Vec::from_iter(ours.extract_if(key..7, every_second()).take(limit)));
    });
}

/// | a loop that moves everything from a cursor on into a new tree | `cursor.split_off()`, which ends the cursor |
#[test]
fn split_off() {
    each_pair!(|theirs, ours, _key, place| {
        let (mut theirs, ours) = cursors(theirs, ours, place);
        let mut rest = Theirs::default();
        while let Some(item) = theirs.remove() {
            rest.insert(item);
        }
        assert_same_elements(&rest, &mut ours.split_off());
    });
}

/// | `take()` | `mem::take(&mut tree)` |
#[test]
fn take() {
    each_pair!(|theirs, ours| {
        assert_same_elements(&theirs.take(), &mut mem::take(ours));
    });
}

/// | `UnsafeRef` | `Unmanaged`, which is not `Clone` |
#[test]
fn unmanaged() {
    intrusive_adapter!(Raw = UnsafeRef<Item>: Item { theirs => RBTreeLink });

    // The call is ambiguous, and so does not compile, for a type that is `Clone`.
    trait NotClone<Which> {
        fn holds() {}
    }
    impl<T> NotClone<()> for T {}
    impl<T: Clone> NotClone<u8> for T {}
    <Unmanaged<Item> as NotClone<_>>::holds();

    let owner = item(1);
    let (mut theirs, mut ours) = (RBTree::new(Raw::new()), SplayTree::<ByKey, _>::new());
    // SAFETY: `owner` outlives both trees, and nothing borrows it mutably.
    let pointers =
        unsafe { (UnsafeRef::from_raw(&*owner), Unmanaged::new(NonNull::from(&*owner))) };
    theirs.cursor_mut().insert_after(pointers.0);
    ours.insert(pointers.1).unwrap();
    assert_eq!((theirs.front().get(), ours.first()), (Some(&*owner), Some(&*owner)));
    drop((theirs, ours));
    assert_eq!((owner.theirs.is_linked(), owner.ours.is_linked()), (false, false));
}

/// | `RBTreeAtomicLink` | `AtomicParentLink` |
#[test]
fn atomic_link() {
    struct Shared {
        theirs: RBTreeAtomicLink,
        ours: AtomicParentLink,
    }
    intrusive_adapter!(Atomic = Arc<Shared>: Shared { theirs => RBTreeAtomicLink });
    adapter! {
        struct Unordered for Shared { ours: AtomicParentLink }
        key: () = |_| ();
    }

    let shared =
        Arc::new(Shared { theirs: RBTreeAtomicLink::new(), ours: AtomicParentLink::new() });
    let (mut theirs, mut ours) = (RBTree::new(Atomic::new()), SplayTree::<Unordered, _>::new());
    theirs.cursor_mut().insert_after(shared.clone());
    ours.insert(shared.clone()).unwrap();
    assert_eq!((shared.theirs.is_linked(), shared.ours.is_linked()), (true, true));
    thread::spawn(move || drop((theirs, ours))).join().unwrap();
    assert_eq!((shared.theirs.is_linked(), shared.ours.is_linked()), (false, false));
}
