//! Passes over a shallow tree leave it shallow, on any link and under any policy.

use splaylink::{
    Adaptive, Always, AtomicLink, AtomicParentLink, Balanced, Link, LinkKind, ParentLink, Policy,
};

use crate::heights::{Rule, height, levels};
use crate::orders::subject::{Counted, Item, Tree};

const LEN: usize = 5000;

fn passes_leave_it_shallow<L: LinkKind, S: Policy>() {
    type Pass<L, S> = fn(&mut Tree<L, S>, usize);
    let passes: [(&str, Pass<L, S>); 9] = [
        ("a walk", |tree, count| _ = tree.walk().take(count).count()),
        ("a walk backwards", |tree, count| _ = tree.walk().rev().take(count).count()),
        ("a walk from both ends", |tree, count| {
            let mut walk = tree.walk_range(Counted(9)..Counted(2 * LEN as u64 - 9));
            (0..count / 2).for_each(|_| _ = (walk.next(), walk.next_back()));
        }),
        ("a sweep", |tree, count| {
            let mut cursor = tree.cursor_first();
            (0..count).for_each(|_| cursor.move_next());
        }),
        ("a sweep backwards that peeks", |tree, count| {
            let mut cursor = tree.cursor_last();
            for _ in 0..count {
                cursor.move_prev();
                _ = (cursor.peek_prev().is_some(), cursor.peek_next().is_some());
            }
        }),
        ("a sweep there and half way back", |tree, count| {
            let mut cursor = tree.cursor_first();
            (0..count).for_each(|_| cursor.move_next());
            (0..count / 2).for_each(|_| cursor.move_prev());
        }),
        ("a sweep that removes", |tree, count| {
            let mut cursor = tree.cursor_first();
            for _ in 0..count / 3 {
                cursor.remove();
                cursor.move_next();
                cursor.move_next();
            }
        }),
        ("a sweep that inserts", |tree, count| {
            let mut cursor = tree.cursor_first();
            for _ in 0..count {
                let key = cursor.get().unwrap().key.0;
                assert!(cursor.insert_before(Item::boxed(key)).is_ok());
                cursor.move_next();
            }
        }),
        ("retain", |tree, count| {
            tree.retain(|item| item.key.0 < count as u64 || item.key.0 % 3 == 0)
        }),
    ];
    for (name, pass) in passes {
        let mut tree = Tree::<L, S>::new();
        assert!(tree.try_extend_sorted((0..LEN as u64).map(|nth| Item::boxed(2 * nth))).is_ok());
        for count in [LEN / 2, LEN / 7, LEN - 1, LEN / 3, 100, LEN / 2] {
            let count = count.min(tree.len() - 1);
            pass(&mut tree, count);
            Rule::of::<S>().assert_kept_by(&tree);
            let height = height(tree.root());
            assert!(height <= 3 * levels(tree.len()), "{name} of {count} left {height} levels");
        }
        assert_eq!(tree.check(), Ok(()));
    }
}

#[test]
fn passes_leave_an_adaptive_tree_shallow() {
    passes_leave_it_shallow::<Link, Adaptive>();
    passes_leave_it_shallow::<AtomicParentLink, Adaptive>();
}

#[test]
fn passes_leave_a_balanced_tree_shallow() {
    passes_leave_it_shallow::<AtomicLink, Balanced>();
    passes_leave_it_shallow::<ParentLink, Balanced>();
}

#[test]
fn passes_leave_a_tree_that_always_splays_shallow() {
    passes_leave_it_shallow::<Link, Always>();
    passes_leave_it_shallow::<AtomicLink, Always>();
    passes_leave_it_shallow::<AtomicParentLink, Always>();
    passes_leave_it_shallow::<ParentLink, Always>();
}
