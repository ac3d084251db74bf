//! Conditional pops, `extract_if`, replacing, going on from an insertion, and editing a whole queue.

use std::cell::Cell;
use std::ptr::{self, NonNull};

use splaylink::{
    Adaptive, Always, Balanced, InsertError, Link, LinkKind, ParentLink, Policy, SplayQueue,
    SplayTree, adapter,
};

use crate::hostile::{Call, panicking, tick};
use crate::rig::{shuffled, size};

pub struct Row<L> {
    pub key: Cell<u32>,
    pub link: L,
}

adapter! {
    pub struct ByKey<L: LinkKind> for Row<L> { link: L }
    key: u32 = |row| row.key.get();
}

pub fn rows<L: LinkKind>(keys: impl IntoIterator<Item = u32>) -> Vec<Row<L>> {
    keys.into_iter().map(|key| Row { key: Cell::new(key), link: L::default() }).collect()
}

pub fn keys<'a, L: 'a>(rows: impl IntoIterator<Item = &'a Row<L>>) -> Vec<u32> {
    rows.into_iter().map(|row| row.key.get()).collect()
}

/// Runs `test` on two trees of the even keys below `2 * LEN`, with some spare rows. One is balanced.
/// The other is built in falling order, and under `Always` is a chain.
fn on_trees<L: LinkKind, S: Policy>(
    test: impl for<'a> Fn(&mut SplayTree<ByKey<L>, &'a Row<L>, S>, &'a [Row<L>]),
) {
    for is_lopsided in [false, true] {
        let (even, spare) = (rows::<L>((0..LEN).map(|key| 2 * key)), rows::<L>(0..2 * LEN));
        let mut tree = SplayTree::new();
        match is_lopsided {
            true => tree.try_extend(even.iter().rev()).unwrap(),
            false => tree.try_extend_sorted(&even).unwrap(),
        }
        test(&mut tree, &spare);
        assert_eq!(tree.check(), Ok(()));
        assert_eq!(
            even.iter().chain(&spare).filter(|row| row.link.is_linked()).count(),
            tree.len()
        );
    }
}

const LEN: u32 = size(100);

macro_rules! on_every_tree {
    ($test:expr) => {
        on_trees::<Link, Always>($test);
        on_trees::<Link, Adaptive>($test);
        on_trees::<Link, Balanced>($test);
        on_trees::<ParentLink, Always>($test);
        on_trees::<ParentLink, Adaptive>($test);
    };
}

#[test]
fn a_conditional_pop_takes_an_end_only_if_the_test_agrees() {
    on_every_tree!(|tree, _| {
        assert_eq!(
            keys(std::iter::from_fn(|| tree.pop_first_if(|row| row.key.get() < 5))),
            [0, 2, 4]
        );
        assert_eq!(keys(tree.pop_last_if(|row| row.key.get() == 2 * LEN - 2)), [2 * LEN - 2]);
        assert!(tree.pop_last_if(|_| false).is_none());
        assert_eq!(tree.len(), LEN as usize - 4);
        tree.clear();
        assert!(tree.pop_first_if(|_| unreachable!()).is_none());
    });
}

#[test]
fn extract_if_takes_only_what_it_is_asked_for_in_its_range() {
    on_every_tree!(|tree, _| {
        let end = 2 * LEN - 4;
        assert_eq!(keys(tree.extract_if(1..end, |_| true).take(2)), [2, 4]);
        let expected: Vec<_> = (8..end).step_by(4).collect();
        assert_eq!(keys(tree.extract_if(1..end, |row| row.key.get() % 4 == 0)), expected);
        assert_eq!(tree.extract_if(end..1, |_| unreachable!()).count(), 0);
        assert_eq!(tree.len(), LEN as usize - 2 - expected.len());
    });
}

#[test]
fn a_cursor_goes_on_from_an_insertion() {
    on_every_tree!(|tree, spare| {
        for key in shuffled(LEN).into_iter().map(|key| 2 * key + 1) {
            let mut cursor = tree.cursor_insert(&spare[key as usize]).unwrap();
            assert_eq!(keys(cursor.get()), [key]);
            cursor.move_prev();
            assert_eq!(keys(cursor.get()), [key - 1]);
        }
        assert!(matches!(tree.cursor_insert(&spare[2]), Err(InsertError::EqualKey(_))));
        let mut cursor = tree.cursor_insert_multi(&spare[2]).unwrap();
        assert!(ptr::eq(cursor.get().unwrap(), &spare[2]));
        assert_eq!(keys(cursor.peek_prev()), [2]);
    });
}

#[test]
fn a_loop_that_replaces_each_element_skips_none() {
    on_every_tree!(|tree, spare| {
        // An adaptive tree now remembers this element, and must forget it.
        (0..size(3000)).for_each(|_| _ = tree.find(&4));
        let mut cursor = tree.cursor_first();
        while let Some(key) = cursor.get().map(|row| row.key.get()) {
            assert_eq!(keys(cursor.replace_with(&spare[key as usize + 1]).ok()), [key]);
            cursor.move_next();
        }
        assert!(tree.find(&4).is_none());
        assert_eq!(keys(tree.walk()), Vec::from_iter((1..2 * LEN).step_by(2)));
    });
}

#[test]
fn a_replacement_is_refused_out_of_order_at_no_element_and_when_it_is_linked() {
    on_every_tree!(|tree, spare| {
        let mut cursor = tree.cursor_find(&4);
        for key in [1, 7] {
            assert!(matches!(cursor.replace_with(&spare[key]), Err(InsertError::OutOfOrder(_))));
        }
        assert_eq!(keys(cursor.replace_with(&spare[6]).ok()), [4]);
        assert!(matches!(cursor.replace_with(&spare[6]), Err(InsertError::AlreadyLinked(_))));
        tree.clear();
        assert!(matches!(
            tree.cursor_first().replace_with(&spare[0]),
            Err(InsertError::OutOfOrder(_))
        ));
    });
}

#[test]
fn a_cursor_splits_a_tree_anywhere() {
    on_every_tree!(|tree, _| {
        for key in [2 * LEN, 2 * LEN - 2, LEN, 0] {
            let mut rest = tree.cursor_find(&key).split_off();
            assert_eq!(keys(rest.walk()), Vec::from_iter((key..2 * LEN).step_by(2)));
            assert_eq!(
                (tree.len(), tree.check(), rest.check()),
                (key as usize / 2, Ok(()), Ok(()))
            );
            tree.append(&mut rest);
        }
    });
}

type Queue<'a> = SplayQueue<ByKey<ParentLink>, &'a Row<ParentLink>>;

fn queue(rows: &[Row<ParentLink>]) -> Queue<'_> {
    let mut queue = Queue::new();
    queue.try_extend(rows).unwrap();
    queue
}

#[test]
fn a_queue_pops_on_a_condition_and_reschedules_by_address() {
    let rows = rows([5, 5, 5, 9]);
    let mut queue = queue(&rows);
    // SAFETY: the row is in this queue.
    unsafe { queue.rekey_at(NonNull::from(&rows[1]), |row| row.key.set(9)) }.unwrap();
    assert_eq!(keys(std::iter::from_fn(|| queue.pop_first_if(|row| row.key.get() < 9))), [5, 5]);
    assert_eq!(keys(&queue), [9, 9]);
    assert!(queue.pop_last_if(|_| false).is_none());
    assert!(ptr::eq(queue.pop_last_if(|_| true).unwrap(), &rows[1]));
    assert_eq!((queue.len(), queue.check()), (1, Ok(())));
}

#[test]
fn a_queue_knows_its_last_element_after_retain_even_if_that_panics() {
    for nth in 0..=6 {
        let (rows, late) = (rows(0..6), rows([7]));
        let mut queue = queue(&rows);
        let keep = |row: &Row<ParentLink>| (tick(Call::Closure), row.key.get().is_multiple_of(2)).1;
        assert_eq!(panicking(Call::Closure, nth, || queue.retain(keep)).is_some(), nth == 6);
        queue.push(&late[0]).unwrap();
        let expected = (0..6).filter(|key| key % 2 == 0 || *key >= nth as u32).chain([7]);
        assert_eq!((keys(queue.walk()), queue.check()), (expected.collect(), Ok(())));
    }
}

#[test]
fn an_appended_queue_goes_behind_equal_keys() {
    let rows = rows([1, 3, 3, 0, 3, 4]);
    for split in [0, 3, 6] {
        let (mut ours, mut theirs) = (queue(&rows[..split]), queue(&rows[split..]));
        ours.append(&mut theirs);
        assert!(
            ours.walk().map(ptr::from_ref).eq([3, 0, 1, 2, 4, 5].map(|nth| &raw const rows[nth]))
        );
        assert_eq!((theirs.len(), ours.check(), theirs.check()), (0, Ok(()), Ok(())));
    }
}
