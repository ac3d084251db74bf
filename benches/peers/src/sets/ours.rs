//! Our intrusive tree, on a plain link and on an atomic one.

use splaylink::{Adapter, AtomicLink, Link, Policy, SplayTree, adapter};

use super::contender::{FindOrInsert, Tree};
use super::keys::Key;
use crate::pool::Element;
use crate::race::checksum;

adapter! {
    pub struct ByKey<K: Key> for Element<K, Link> { link: Link }
    key: K = |element| element.key;
}

adapter! {
    pub struct AtomicByKey for Element<u64, AtomicLink> { link: AtomicLink }
    key: u64 = |element| element.key;
}

pub type Plain<K, S> = SplayTree<ByKey<K>, &'static Element<K, Link>, S>;
pub type Atomic<S> = SplayTree<AtomicByKey, &'static Element<u64, AtomicLink>, S>;

impl<K: Key, L: Default + 'static, A, S: Policy> Tree<K> for SplayTree<A, &'static Element<K, L>, S>
where
    A: Adapter<Element = Element<K, L>, Key = K> + 'static,
{
    type Element = Element<K, L>;

    fn empty() -> Self {
        SplayTree::new()
    }

    #[inline]
    fn insert(&mut self, element: &'static Element<K, L>) -> bool {
        SplayTree::insert(self, element).is_ok()
    }

    #[inline]
    fn find(&mut self, key: &K) -> Option<K> {
        SplayTree::find(self, key).map(|element| element.key)
    }

    #[inline]
    fn remove(&mut self, key: &K) -> Option<&'static Element<K, L>> {
        SplayTree::remove(self, key)
    }

    fn iterate(&mut self) -> u64 {
        checksum(self.walk(), |element| element.key.digest())
    }
}

impl<K: Key, S: Policy> FindOrInsert<K> for Plain<K, S> {
    #[inline]
    fn find_or_insert(&mut self, key: &K, make: impl FnOnce() -> &'static Element<K, Link>) {
        assert!(self.find_or_insert_with(key, make).is_ok(), "the new element has the key");
    }
}
