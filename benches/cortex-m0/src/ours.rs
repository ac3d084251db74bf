//! The workloads on `SplayQueue` and on a `Balanced` tree.

use core::ptr::NonNull;

use splaylink::{Balanced, Link, ParentLink, SplayQueue, SplayTree, adapter};

use crate::workload::{Item, items, run};

adapter! {
    struct Plain for Item<Link> { link: Link }
    key: u32 = |item| item.key.get();
}

adapter! {
    struct WithParent for Item<ParentLink> { link: ParentLink }
    key: u32 = |item| item.key.get();
}

pub fn pop() {
    run(
        &items(),
        SplayQueue::<WithParent, &_>::new(),
        |queue, item| _ = queue.push(item),
        |queue, _| queue.pop_first(),
    );
}

pub fn by_address() {
    run(
        &items(),
        SplayTree::<WithParent, &_, Balanced>::new(),
        |tree, item| _ = tree.insert_multi(item),
        // SAFETY: `run` passes an element that is in the tree.
        |tree, item| Some(unsafe { tree.remove_at(NonNull::from(item)) }),
    );
}

pub fn by_key() {
    run(
        &items(),
        SplayTree::<Plain, &_, Balanced>::new(),
        |tree, item| _ = tree.insert_multi(item),
        |tree, item| tree.remove(&item.key.get()),
    );
}
