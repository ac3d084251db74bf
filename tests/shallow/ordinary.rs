//! The orders that programs use, on every container that keeps itself shallow.

use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};
use splaylink::{Adaptive, AtomicLink, AtomicParentLink, Link, ParentLink};

use crate::orders::subject::{Costliest, Counted, Queue, Subject, Tree};
use crate::orders::{ORDERS, levels};
use crate::{height, limit};

fn no_call_is_costly<T: Subject + Default>(len: u64) {
    for order in &ORDERS {
        let worst = Costliest::of(&mut T::default(), order.with_lookups_afterwards(len));
        assert!(worst.in_levels <= limit(order.has_lookups), "{}: {worst:?}", order.name);
    }
}

#[test]
fn no_call_is_costly_in_an_adaptive_tree() {
    no_call_is_costly::<Tree<Link, Adaptive>>(100_000);
    no_call_is_costly::<Tree<ParentLink, Adaptive>>(10_000);
    no_call_is_costly::<Tree<AtomicLink, Adaptive>>(3000);
    no_call_is_costly::<Tree<AtomicParentLink, Adaptive>>(300);
}

#[test]
fn no_call_is_costly_in_a_queue() {
    no_call_is_costly::<Queue<Link>>(100_000);
    no_call_is_costly::<Queue<AtomicParentLink>>(1000);
}

#[test]
fn no_call_is_costly_in_an_owned_container() {
    no_call_is_costly::<SplayMap<Counted, ()>>(100_000);
    no_call_is_costly::<SplayMultiMap<Counted, ()>>(10_000);
    no_call_is_costly::<SplaySet<Counted>>(3000);
    no_call_is_costly::<SplayMultiSet<Counted>>(300);
}

#[test]
fn no_order_leaves_a_costly_key_for_later() {
    for order in &ORDERS {
        let mut tree = Tree::<Link, Adaptive>::new();
        (order.calls)(20_000).into_iter().for_each(|call| tree.call(call));
        let (height, levels) = (height(&tree), levels(tree.len()));
        assert!(
            height as f64 <= limit(order.has_lookups) * levels as f64,
            "{}: {height}",
            order.name
        );
    }
}
