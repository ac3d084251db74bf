//! Changing the values of linked elements.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::RwLock;
use std::thread;

use splaylink::summary::Sum;
use splaylink::{
    Adaptive, Always, AtomicParentLink, Balanced, CheckError, Link, NoSummary, ParentLink, Policy,
    SplayTree, SummaryLink, UniquePointer, adapter,
};

const LEN: u32 = if cfg!(miri) { 5 } else { 100 };

#[derive(Default)]
struct Frame<L> {
    offset: u32,
    bytes: Vec<u32>,
    link: L,
}

adapter! {
    struct ByOffset<L: NoSummary> for Frame<L> { link: L }
    key: u32 = |frame| frame.offset;
    value: Vec<u32> = bytes;
}

fn frames<L: Default>() -> impl Iterator<Item = Frame<L>> {
    (0..LEN).map(|nth| Frame { offset: nth * 7 % LEN, ..Frame::default() })
}

fn change_each<L: NoSummary, P: UniquePointer<Target = Frame<L>>, S: Policy>(
    all: impl Iterator<Item = P>,
) {
    let mut tree: SplayTree<ByOffset<L>, P, S> = SplayTree::new();
    assert!(tree.try_extend(all).is_ok());
    for offset in 0..LEN {
        tree.find_mut(&offset).unwrap().push(offset);
        tree.find_mut_by(|frame| frame.offset.cmp(&offset)).unwrap().push(1);
        let mut cursor = tree.cursor_find(&offset);
        cursor.value_mut().unwrap().push(2);
        assert_eq!(cursor.update_value(|bytes| bytes.remove(1)), Some(1));
    }
    assert_eq!(tree.find_mut(&LEN), None);
    let mut nowhere = tree.cursor_find(&LEN);
    assert!(nowhere.value_mut().is_none() && nowhere.update_value(|_| ()).is_none());
    assert_eq!(tree.check(), Ok(()));
    assert!(tree.into_iter().map(|frame| frame.bytes.clone()).eq((0..LEN).map(|nth| [nth, 2])));
}

#[test]
fn a_value_can_be_changed_through_every_unique_pointer() {
    change_each::<Link, _, Always>(frames().map(Box::new));
    change_each::<Link, _, Adaptive>(frames().map(Box::pin));
    change_each::<ParentLink, _, Balanced>(Vec::from_iter(frames()).iter_mut());
    change_each::<AtomicParentLink, _, Always>(Vec::from_iter(frames()).iter_mut().map(Pin::new));
}

#[test]
fn every_value_can_be_held_at_once_from_either_end() {
    let mut tree: SplayTree<ByOffset<ParentLink>, Box<_>> = SplayTree::new();
    assert_eq!(tree.values_mut().next(), None);
    assert!(tree.try_extend(frames().map(Box::new)).is_ok());
    let (mut values, mut held) = (tree.values_mut(), Vec::new());
    assert_eq!(format!("{values:?}"), format!("ValuesMut {{ len: {LEN}, .. }}"));
    for step in 0..LEN {
        assert_eq!(values.len() as u32, LEN - step);
        held.push(match step % 2 {
            0 => (step / 2, values.next().unwrap()),
            _ => (LEN - 1 - step / 2, values.next_back().unwrap()),
        });
        held.iter_mut().for_each(|(offset, bytes)| **bytes = vec![*offset]);
    }
    assert!(values.next().is_none() && values.next_back().is_none());
    assert!(tree.iter().all(|frame| frame.bytes == [frame.offset]));
}

#[test]
fn a_key_that_borrows_from_a_changed_value_gives_wrong_answers_and_nothing_worse() {
    struct Record {
        hooks: (ParentLink, String),
    }
    adapter! {
        struct ByName for Record { hooks.0: ParentLink }
        key: str = |record| record.hooks.1.as_str();
        value: String = hooks.1
    }

    let mut tree: SplayTree<ByName, Box<Record>, Adaptive> = SplayTree::new();
    let record = |name: &str| Box::new(Record { hooks: (ParentLink::new(), name.into()) });
    assert!(tree.try_extend(["a", "b", "c"].map(record)).is_ok());
    // The second search starts from the element that the first one found.
    tree.find("a");
    *tree.find_mut("a").unwrap() = "z".repeat(100);
    assert!(tree.find("a").is_none());
    assert_eq!(tree.check(), Err(CheckError::Order));
    tree.values_mut().zip(["p", "q", "r"]).for_each(|(name, new)| *name = new.into());
    assert_eq!((tree.check(), tree.remove("q").is_some(), tree.len()), (Ok(()), true, 2));
}

#[test]
fn an_update_repairs_the_summaries_and_the_next_one_mends_a_panic() {
    struct Piece<'a, T> {
        parts: (&'a str, T),
        link: SummaryLink<Sum<usize>>,
    }
    adapter! {
        struct InOrder<'a, T> for Piece<'a, T> where T: Ord { link: SummaryLink<Sum<usize>> }
        key: T = |piece| &piece.parts.1;
        summary = |piece| Sum(piece.parts.0.len());
        value: &'a str = parts.0;
    }

    let text = String::from("a short life");
    let mut tree: SplayTree<InOrder<'_, u32>, Box<_>, Balanced> = SplayTree::new();
    let piece = |nth| Box::new(Piece { parts: ("", nth), link: SummaryLink::new() });
    assert!(tree.try_extend((0..LEN).map(piece)).is_ok());
    for nth in 0..LEN {
        assert_eq!(tree.cursor_find(&nth).update_value(|part| *part = &text[..2]), Some(()));
        assert_eq!((tree.summary(), tree.check()), (Some(Sum(2 * nth as usize + 2)), Ok(())));
    }
    let fail =
        || tree.cursor_first().update_value(|part| assert_eq!(std::mem::take(part), "planted"));
    assert!(catch_unwind(AssertUnwindSafe(fail)).is_err());
    assert_eq!((tree.check(), tree.len()), (Err(CheckError::Summary), LEN as usize));
    tree.cursor_first().update_value(|_| ());
    assert_eq!(tree.check(), Ok(()));
}

#[test]
fn threads_can_change_values_in_a_tree_under_a_lock_with_no_cell() {
    let tree: RwLock<SplayTree<ByOffset<AtomicParentLink>, Box<_>, Balanced>> = RwLock::default();
    assert!(tree.write().unwrap().try_extend(frames().map(Box::new)).is_ok());
    let work = || {
        tree.write().unwrap().find_mut(&1).unwrap().push(7);
        assert!(tree.read().unwrap().peek(&1).unwrap().bytes.contains(&7));
    };
    thread::scope(|scope| (0..2).for_each(|_| _ = scope.spawn(work)));
    let mut tree = tree.into_inner().unwrap();
    let values = tree.values_mut();
    assert_eq!(thread::scope(|scope| scope.spawn(|| values.flatten().count()).join().unwrap()), 2);
}
