//! Code that trained a tree gets the same answers once the tree is frozen.

use std::ops::Bound::{Excluded, Included};
use std::{ptr, thread};

use splaylink::{AtomicLink, SplayTree};

use crate::editing::{ByKey, Row, keys, rows};
use crate::page::{ByNumber, Page, page};
use crate::rig::size;

macro_rules! answers {
    ($tree:ident, $key:ident) => {{
        let address = |row: Option<&Row<_>>| row.map(ptr::from_ref);
        let against = |row: &Row<_>| row.key.get().cmp(&$key);
        let found = [
            address($tree.find_oldest(&$key)),
            address($tree.lower_bound(Excluded(&$key))),
            address($tree.lower_bound_by(against)),
            address($tree.upper_bound(Included(&$key))),
            address($tree.upper_bound_by(against)),
            address($tree.first()),
            address($tree.last()),
        ];
        let walked = [
            keys($tree.find_node(&$key).map(|node| node.get())),
            keys($tree.walk().rev()),
            keys($tree.walk_range($key / 2..$key)),
            keys($tree.walk_equal_range(&$key)),
        ];
        (found, walked)
    }};
}

#[test]
fn lookups_and_walks_keep_their_names_and_their_answers() {
    let len = size(200);
    let rows = rows::<splaylink::Link>((0..len).map(|nth| nth / 2 * 2));
    for key in (0..=len).step_by(if cfg!(miri) { 7 } else { 1 }) {
        // Keys that rise make a chain.
        let mut tree: SplayTree<ByKey<_>, _> = SplayTree::new();
        rows.iter().for_each(|row| tree.insert_multi(row).unwrap());
        let frozen = tree.freeze();
        let expected = answers!(frozen, key);
        let mut tree = frozen.thaw();
        assert_eq!(answers!(tree, key), expected);
    }
}

#[test]
fn threads_walk_a_frozen_tree_of_two_word_links_at_once() {
    struct Port(u32, AtomicLink);
    splaylink::adapter! {
        struct ByNumber for Port { 1: AtomicLink }
        key: u32 = |port| port.0;
    }
    let mut tree: SplayTree<ByNumber, _> = SplayTree::new();
    tree.try_extend((0..size(500)).map(|number| Box::new(Port(number, AtomicLink::new()))))
        .unwrap();
    let frozen = tree.freeze();
    let walk = || assert!(frozen.walk().map(|port| port.0).eq(0..size(500)));
    thread::scope(|scope| [(); 2].map(|()| scope.spawn(walk)).into_iter().for_each(drop));
}

#[test]
fn readers_walk_a_shallow_tree_of_two_word_links_through_a_shared_borrow() {
    fn read<S: splaylink::Policy>(
        frozen: &splaylink::FrozenTree<ByNumber<AtomicLink>, &Page<AtomicLink>, S>,
    ) {
        assert!(frozen.walk().map(|page| page.number.get()).eq(0..100));
    }
    let pages: Vec<Page<AtomicLink>> = (0..100).map(page).collect();
    let mut tree = SplayTree::<_, _, splaylink::Balanced>::new();
    tree.try_extend(&pages).unwrap();
    read(tree.as_frozen());
    let mut queue = splaylink::SplayQueue::new();
    queue.try_extend(tree).unwrap();
    read(queue.as_frozen());
}
