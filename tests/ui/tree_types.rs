//! A tree refuses the wrong parameters, and offers only what its link and its mode allow.

use splaylink::collections::FrozenMap;
use splaylink::{Link, SplayTree, adapter};

struct Timer {
    due: u64,
    link: Link,
}

adapter! {
    struct ByDue for Timer { link: Link }
    key: u64 = |timer| timer.due;
}

fn iter_on_a_plain_link(timers: &SplayTree<ByDue, &Timer>) {
    timers.iter();
}

fn a_pointer_to_another_type(_: SplayTree<ByDue, &u64>) {}

fn a_type_that_is_no_pointer(_: SplayTree<ByDue, std::mem::ManuallyDrop<Timer>>) {}

fn a_type_that_is_no_policy() {
    let _: &SplayTree<ByDue, &Timer, bool>;
}

fn a_mutable_reference_to_a_linked_element<'a>(
    timers: &'a mut SplayTree<ByDue, &mut Timer>,
) -> Option<&'a mut Timer> {
    timers.find(&1)
}

fn a_change_to_a_frozen_map(mut map: FrozenMap<u8, u8>) {
    map.clear();
}

struct User {
    name: String,
    link: Link,
}

adapter! {
    struct AKeyOfAnotherType for User { link: Link }
    key: str = |user| &user.name;
}

fn printing_with_too_few_bounds<A: splaylink::Adapter>(tree: &SplayTree<A, &A::Element>) {
    println!("{tree:?}");
}

fn a_type_that_is_no_lock() {
    let _: splaylink::heap::SharedHeap<std::sync::Mutex<()>> = splaylink::heap::SharedHeap::new();
}

fn a_tree_that_may_be_a_chain_is_not_lent_as_frozen<A: splaylink::Adapter>(
    tree: &SplayTree<A, &A::Element>,
) {
    let _ = tree.as_frozen();
}

fn main() {}
