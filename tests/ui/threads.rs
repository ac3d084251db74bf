//! What may not cross threads. Each case stands beside its nearest neighbour that may.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use splaylink::collections::{FrozenMap, SplayMap, SplaySet};
use splaylink::{AtomicLink, FrozenTree, Link, SplayTree, adapter};

struct Timer {
    due: u64,
    link: Link,
}

adapter! {
    struct ByDue for Timer { link: Link }
    key: u64 = |timer| timer.due;
}

struct Job {
    link: AtomicLink,
}

adapter! {
    struct Jobs for Job { link: AtomicLink }
    key: () = |_| ();
}

/// `Send`, with an error that lists no private type. A reference is `Send` if it can be shared.
trait CanBeSent {}

#[diagnostic::do_not_recommend]
impl<T: Send> CanBeSent for T {}

fn send(_: impl CanBeSent) {}

fn trees_of_counted_pointers(atomic: SplayTree<Jobs, Arc<Job>>, plain: SplayTree<Jobs, Rc<Job>>) {
    send(atomic);
    send(plain);
}

fn elements(atomic: &Job, plain: &Timer) {
    send(atomic);
    send(plain);
}

fn trees_of_plain_links(owned: SplayTree<ByDue, Box<Timer>>, shared: SplayTree<ByDue, Arc<Timer>>) {
    send(owned);
    send(shared);
}

fn frozen_trees(atomic: &FrozenTree<Jobs, Box<Job>>, plain: &FrozenTree<ByDue, Box<Timer>>) {
    send(atomic);
    send(plain);
}

fn shared_maps(frozen: &FrozenMap<u8, u8>, unfrozen: &SplayMap<u8, u8>) {
    send(frozen);
    send(unfrozen);
}

fn iterators(frozen: &FrozenMap<u8, u8>, unfrozen: &SplayMap<u8, u8>, set: &SplaySet<u8>) {
    send(frozen.iter());
    send(unfrozen.iter());
    send(set.union(set));
}

fn frozen_maps_of_cells(cells: FrozenMap<u8, Cell<u8>>) {
    send(&cells);
    send(cells);
}

fn main() {}
