//! The weak AVL tree of the crate `wavltree`.

use std::cell::UnsafeCell;
use std::mem::offset_of;
use std::ptr::NonNull;

use wavltree::{Linked, Links, WAVLTree};

use super::contender::{FindOrInsert, Keyed, Tree};
use super::keys::Key;
use crate::race::checksum;

#[repr(C)]
pub struct Node<K> {
    key: K,
    links: Links<Self>,
}

/// The tree makes a `&mut` to the whole of a node that it inserts, so the key is in the cell too.
#[repr(transparent)]
pub struct Slot<K>(UnsafeCell<Node<K>>);

impl<K: Key> Keyed<K> for Slot<K> {
    fn with_key(key: K) -> Self {
        Self(UnsafeCell::new(Node { key, links: Links::new() }))
    }

    #[inline]
    fn key(&self) -> K {
        // SAFETY: no `&mut` to a node outlives the call in this file that the tree made it for.
        unsafe { (*self.0.get()).key }
    }
}

// SAFETY: a slot is borrowed for ever, so its node never moves, and `links` makes no reference.
unsafe impl<K: Key> Linked for Node<K> {
    type Handle = &'static Slot<K>;
    type Key = K;

    fn into_ptr(slot: Self::Handle) -> NonNull<Self> {
        NonNull::from(slot).cast()
    }

    unsafe fn from_ptr(node: NonNull<Self>) -> Self::Handle {
        // SAFETY: the tree gives back a pointer that `into_ptr` made from a slot.
        unsafe { node.cast().as_ref() }
    }

    unsafe fn links(node: NonNull<Self>) -> NonNull<Links<Self>> {
        // SAFETY: the caller passes a live node, and the field lies within it.
        unsafe { node.byte_add(offset_of!(Self, links)).cast() }
    }

    fn get_key(&self) -> &K {
        &self.key
    }
}

pub type Wavl<K> = WAVLTree<Node<K>>;

impl<K: Key> Tree<K> for Wavl<K> {
    type Element = Slot<K>;

    fn empty() -> Self {
        WAVLTree::new()
    }

    /// The tree panics if the key is present, and no workload inserts such a key.
    #[inline]
    fn insert(&mut self, slot: &'static Slot<K>) -> bool {
        WAVLTree::insert(self, slot);
        true
    }

    #[inline]
    fn find(&mut self, key: &K) -> Option<K> {
        WAVLTree::find(self, key).get().map(|node| node.key)
    }

    #[inline]
    fn remove(&mut self, key: &K) -> Option<&'static Slot<K>> {
        WAVLTree::remove(self, key)
    }

    fn iterate(&mut self) -> u64 {
        checksum(self.iter(), |node| node.key.digest())
    }
}

impl<K: Key> FindOrInsert<K> for Wavl<K> {
    #[inline]
    fn find_or_insert(&mut self, key: &K, make: impl FnOnce() -> &'static Slot<K>) {
        self.entry(key).or_insert_with(make);
    }
}
