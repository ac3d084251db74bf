//! The workloads on `intrusive_collections::RBTree`.

use intrusive_collections::{KeyAdapter, RBTree, RBTreeLink, intrusive_adapter};

use crate::workload::{Item, items, run};

intrusive_adapter!(ByKey<'a> = &'a Item<RBTreeLink>: Item<RBTreeLink> { link => RBTreeLink });

impl KeyAdapter<'_> for ByKey<'_> {
    type Key = u32;

    fn get_key(&self, item: &Item<RBTreeLink>) -> u32 {
        item.key.get()
    }
}

pub fn pop() {
    run(
        &items(),
        RBTree::new(ByKey::new()),
        |tree, item| _ = tree.insert(item),
        |tree, _| tree.front_mut().remove(),
    );
}

pub fn by_address() {
    run(
        &items(),
        RBTree::new(ByKey::new()),
        |tree, item| _ = tree.insert(item),
        // SAFETY: `run` passes an element that is in the tree.
        |tree, item| unsafe { tree.cursor_mut_from_ptr(item) }.remove(),
    );
}

pub fn by_key() {
    run(
        &items(),
        RBTree::new(ByKey::new()),
        |tree, item| _ = tree.insert(item),
        |tree, item| tree.find_mut(&item.key.get()).remove(),
    );
}
