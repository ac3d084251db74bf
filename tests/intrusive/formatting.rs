//! `Debug` and `Display`.

use std::error::Error;
use std::ptr::NonNull;

use splaylink::{
    Adapter, AtomicLink, AtomicParentLink, CheckError, HasParent, InsertError, Link, ParentLink,
    SplayQueue, SplayTree, Unmanaged, adapter,
};

use crate::page::{ByNumber, Page, page};

type Tree<'a, L> = SplayTree<ByNumber<L>, &'a Page<L>>;

#[track_caller]
fn assert_debug(value: &dyn std::fmt::Debug, expected: &str) {
    assert_eq!(format!("{value:?}"), expected);
}

#[test]
fn containers_with_parents_print_their_elements() {
    let pages = [2, 1, 3].map(page::<ParentLink>);
    let mut tree = Tree::new();
    assert_debug(&tree, "{}");
    pages.iter().for_each(|page| tree.insert_fixed(page).unwrap());
    assert_debug(&tree, "{p1, p2, p3}");
    assert_debug(&tree.freeze(), "FrozenTree({p1, p2, p3})");

    let mut queue = SplayQueue::<ByNumber<ParentLink>, _>::new();
    queue.push(&pages[0]).unwrap();
    assert_debug(&queue, "SplayQueue({p2})");
}

#[test]
fn containers_without_parents_print_their_length_and_ask_nothing_of_the_element() {
    struct Opaque(Link);
    adapter! {
        struct ByNothing for Opaque { 0: Link }
        key: () = |_| ();
    }
    let element = Opaque(Link::new());
    let mut tree = SplayTree::<ByNothing, _>::new();
    tree.insert_fixed(&element).unwrap();
    assert_debug(&tree, "SplayTree { len: 1, .. }");
    assert_debug(&SplayQueue::<ByNothing, &Opaque>::new(), "SplayQueue(SplayTree { len: 0, .. })");
}

#[test]
fn generic_code_can_print_a_tree_with_bounds_that_it_can_name() {
    fn show<A: Adapter<Element: std::fmt::Debug, Link: HasParent>>(
        tree: &SplayTree<A, &A::Element>,
    ) -> String {
        format!("{tree:?}")
    }
    let page = page::<ParentLink>(1);
    let mut tree = Tree::new();
    tree.insert(&page).unwrap();
    assert_eq!(show(&tree), "{p1}");
}

#[test]
fn views_cursors_and_iterators_print_what_they_have_left() {
    let pages = [2, 1, 3].map(page::<ParentLink>);
    let mut tree = Tree::new();
    pages.iter().for_each(|page| tree.insert_fixed(page).unwrap());
    assert_debug(&tree.root(), "Some(NodeRef(p2))");
    assert_debug(&tree.range(..3), "[p1, p2]");
    let mut iter = tree.iter();
    iter.next();
    assert_debug(&iter, "[p2, p3]");
    assert_eq!(iter.len(), 2);
    assert_debug(&tree.walk(), "Walk { len: 3, .. }");
    assert_debug(&tree.walk_range(..2), "WalkRange { .. }");
    let mut cursor = tree.cursor_last();
    assert_debug(&cursor, "Cursor(Some(p3))");
    cursor.move_next();
    assert_debug(&cursor, "Cursor(None)");

    let frozen = tree.freeze();
    assert_debug(&(&frozen).into_iter(), "[p1, p2, p3]");
    assert_debug(&frozen.into_iter(), "IntoIter { len: 3, .. }");
    // SAFETY: the page outlives the pointer, on this thread.
    assert_debug(&unsafe { Unmanaged::new(NonNull::from(&pages[0])) }, "p2");
}

#[test]
fn a_link_prints_whether_it_is_linked() {
    let links = (Link::new(), ParentLink::new(), AtomicLink::new(), AtomicParentLink::new());
    assert_debug(&links, "(unlinked, unlinked, unlinked, unlinked)");
    let page = page::<Link>(1);
    let mut tree = Tree::new();
    tree.insert_fixed(&page).unwrap();
    assert_debug(&page.link, "linked");
}

#[test]
fn a_refusal_names_its_cause_and_gives_the_pointer_back() {
    #[derive(PartialEq)]
    struct Opaque(u8);
    for (error, debug, display) in [
        (InsertError::EqualKey(Opaque(7)), "EqualKey(..)", "the tree already holds an equal key"),
        (
            InsertError::AlreadyLinked(Opaque(7)),
            "AlreadyLinked(..)",
            "the element's link is already in a tree",
        ),
        (
            InsertError::OutOfOrder(Opaque(7)),
            "OutOfOrder(..)",
            "the element's key does not belong at that place",
        ),
    ] {
        assert_debug(&error, debug);
        assert_eq!((&error as &dyn Error).to_string(), display);
        assert!(error.into_inner() == Opaque(7));
    }
}

#[test]
fn a_stopped_extension_reads_as_its_refusal() {
    let pages = [1, 1].map(page::<Link>);
    let error = Tree::new().try_extend(&pages).unwrap_err();
    assert_debug(&error, "ExtendError { refused: EqualKey(..), .. }");
    assert_eq!((&error as &dyn Error).to_string(), "the tree already holds an equal key");
}

#[test]
fn a_failed_check_names_the_invariant() {
    for (error, display) in [
        (CheckError::Order, "the elements are out of order"),
        (CheckError::Parent, "a node's parent is not the node above it"),
        (CheckError::Length, "the number of nodes is not the recorded length"),
        (CheckError::Lean, "a node's record of its balance is wrong, or is out of bounds"),
    ] {
        assert_eq!((&error as &dyn Error).to_string(), display);
    }
}
