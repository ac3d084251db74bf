//! The same tree as `SplayTree`, written by calling `raw` directly.

use std::mem::offset_of;
use std::ptr::NonNull;

use splaylink::{Link, raw};

use super::contender::Tree;
use crate::pool::Element;
use crate::race::checksum;

type Entry = Element<u64, Link>;

const LINK: usize = offset_of!(Entry, link);

/// Invariant: only `raw` has linked the tree, and each node is the link of a `&'static Entry`.
pub struct ByHand {
    root: Option<NonNull<Link>>,
}

/// # Safety
///
/// `node` must come from a `ByHand` tree.
#[inline]
unsafe fn entry(node: NonNull<Link>) -> &'static Entry {
    // SAFETY: `insert` derived the node from a reference to its whole entry.
    unsafe { node.byte_sub(LINK).cast::<Entry>().as_ref() }
}

impl Tree<u64> for ByHand {
    type Element = Entry;

    fn empty() -> Self {
        Self { root: None }
    }

    #[inline]
    fn insert(&mut self, new: &'static Entry) -> bool {
        // SAFETY: the invariant gives the tree its shape, and `&mut self` gives access. A pool's
        // entry is in no other tree, and if it is in this one it meets its own key and is refused.
        unsafe {
            let node = NonNull::from(new).byte_add(LINK).cast::<Link>();
            raw::add(&mut self.root, node, |other| entry(other).key.cmp(&new.key)).is_ok()
        }
    }

    #[inline]
    fn find(&mut self, key: &u64) -> Option<u64> {
        // SAFETY: the invariant gives the tree its shape, and `&mut self` gives access.
        unsafe {
            let order = raw::search_and_splay(&mut self.root, |node| entry(node).key.cmp(key))?;
            self.root.filter(|_| order.is_eq()).map(|node| entry(node).key)
        }
    }

    #[inline]
    fn remove(&mut self, key: &u64) -> Option<&'static Entry> {
        // SAFETY: the invariant gives the tree its shape, and `&mut self` gives access.
        unsafe {
            raw::detach(&mut self.root, |node| entry(node).key.cmp(key)).map(|node| entry(node))
        }
    }

    fn iterate(&mut self) -> u64 {
        let mut path = Vec::new();
        let mut subtree = self.root;
        // SAFETY: every node is reached from the root, and `&mut self` gives access.
        let keys = std::iter::from_fn(|| unsafe {
            while let Some(node) = subtree {
                path.push(node);
                subtree = raw::child(node, raw::Side::Left);
            }
            let node = path.pop()?;
            subtree = raw::child(node, raw::Side::Right);
            Some(entry(node).key)
        });
        checksum(keys, |key| key)
    }
}
