//! `check` catches each kind of damage, which is done here through `raw`.

use std::mem::ManuallyDrop;
use std::ptr::NonNull;

use splaylink::raw::{self, Side, Side::Left, Side::Right};
use splaylink::{
    Adaptive, Always, AtomicLink, AtomicParentLink, Balanced, CheckError, Link, LinkKind,
    ParentLink, Policy, SplayQueue, SplayTree,
};

use crate::page::{ByNumber, Page, page};

fn node<L>(page: &Page<L>) -> NonNull<L> {
    let offset = std::mem::offset_of!(Page<L>, link);
    // SAFETY: the link is inside the page.
    unsafe { NonNull::from(page).byte_add(offset) }.cast()
}

/// Hangs `child`, or nothing, on one side of `parent`. Both are named by their numbers.
type Damage = (usize, Side, Option<usize>);

/// What `check` says of this tree once it is damaged. The pages 0 and 8 are in no tree.
///
/// ```text
///        4
///      2   6
///     1 3 5 7
/// ```
fn verdict<L: LinkKind, S: Policy>(damage: &[Damage]) -> Result<(), CheckError> {
    let pages: Vec<Page<L>> = (0..=8).map(page).collect();
    // A damaged tree cannot be taken apart. It only borrows, so nothing leaks.
    let mut tree = ManuallyDrop::new(SplayTree::<ByNumber<L>, &Page<L>, S>::new());
    tree.try_extend_sorted(&pages[1..8]).unwrap();
    for &(parent, side, child) in [(0, Left, None), (8, Left, None)].iter().chain(damage) {
        // SAFETY: the pages are live, and no operation is under way. Every pointer still leads to
        // a page, and by no cycle of children.
        unsafe {
            raw::set_child(node(&pages[parent]), side, child.map(|child| node(&pages[child])))
        };
    }
    tree.check()
}

fn assert_verdict(damage: &[Damage], expected: Result<(), CheckError>) {
    let kinds = [
        verdict::<Link, Always>,
        verdict::<AtomicLink, Always>,
        verdict::<ParentLink, Always>,
        verdict::<AtomicParentLink, Always>,
    ];
    let skipped = if expected == Err(CheckError::Parent) { 2 } else { 0 };
    for verdict in &kinds[skipped..] {
        assert_eq!(verdict(damage), expected, "{damage:?}");
    }
}

#[test]
fn check_passes_an_undamaged_tree() {
    assert_verdict(&[], Ok(()));
}

#[test]
fn check_catches_swapped_children() {
    assert_verdict(&[(2, Left, Some(3)), (2, Right, Some(1))], Err(CheckError::Order));
    assert_verdict(&[(6, Left, Some(7)), (6, Right, Some(5))], Err(CheckError::Order));
}

#[test]
fn check_catches_a_key_on_the_wrong_side_of_its_grandparent() {
    assert_verdict(&[(2, Right, Some(5)), (6, Left, Some(3))], Err(CheckError::Order));
}

#[test]
fn check_catches_a_lost_subtree() {
    assert_verdict(&[(4, Left, None)], Err(CheckError::Length));
    assert_verdict(&[(6, Right, None)], Err(CheckError::Length));
}

#[test]
fn check_catches_an_extra_node() {
    assert_verdict(&[(1, Left, Some(0))], Err(CheckError::Length));
    assert_verdict(&[(7, Right, Some(8))], Err(CheckError::Length));
}

#[test]
fn check_catches_a_wrong_parent_at_any_node() {
    for number in 1..=7 {
        assert_verdict(&[(0, Right, Some(number))], Err(CheckError::Parent));
    }
}

#[test]
fn check_catches_a_lean_that_is_not_true_where_the_policy_keeps_leans() {
    let rotated = [(2, Left, None), (1, Right, Some(2)), (4, Left, Some(1))];
    assert_verdict(&rotated, Ok(()));
    for verdict in [
        verdict::<Link, Adaptive>,
        verdict::<ParentLink, Adaptive>,
        verdict::<Link, Balanced>,
        verdict::<AtomicParentLink, Balanced>,
    ] {
        assert_eq!((verdict(&[]), verdict(&rotated)), (Ok(()), Err(CheckError::Lean)));
    }
}

#[test]
fn the_queue_catches_a_last_element_that_is_not_last() {
    let pages = [5, 5, 5].map(page::<Link>);
    let mut queue = ManuallyDrop::new(SplayQueue::<ByNumber<Link>, _>::new());
    pages.iter().for_each(|page| queue.push(page).unwrap());
    // This balances it. Swapping the two leaves then keeps the leans and the order of the keys.
    queue.retain(|_| true);
    assert_eq!(queue.check(), Ok(()));
    // SAFETY: the pages are live, and swapping two subtrees leaves a tree.
    unsafe {
        raw::set_child(node(&pages[1]), Left, Some(node(&pages[2])));
        raw::set_child(node(&pages[1]), Right, Some(node(&pages[0])));
    }
    assert_eq!(queue.check(), Err(CheckError::Order));
}
