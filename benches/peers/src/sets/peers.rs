//! The intrusive trees of other crates.

use std::cmp::Ordering;
use std::marker::PhantomData;

use intrusive_collections::{KeyAdapter, RBTree, RBTreeLink, intrusive_adapter};
use intrusive_splay_tree::{IntrusiveNode, Node, SplayTree, TreeOrd, impl_intrusive_node};

use super::contender::{FindOrInsert, Tree};
use super::keys::{Key, Text};
use crate::pool::Element;
use crate::race::{checksum, mix};

intrusive_adapter!(
    pub RedBlackAdapter<K> = &'static Element<K, RBTreeLink>: Element<K, RBTreeLink> { link => RBTreeLink }
    where K: 'static
);

impl<'a, K: Key> KeyAdapter<'a> for RedBlackAdapter<K> {
    type Key = K;

    fn get_key(&self, element: &'a Element<K, RBTreeLink>) -> K {
        element.key
    }
}

pub type RedBlack<K> = RBTree<RedBlackAdapter<K>>;

impl<K: Key> Tree<K> for RedBlack<K> {
    type Element = Element<K, RBTreeLink>;

    fn empty() -> Self {
        RBTree::new(RedBlackAdapter::new())
    }

    #[inline]
    fn insert(&mut self, element: &'static Element<K, RBTreeLink>) -> bool {
        !RBTree::insert(self, element).is_null()
    }

    #[inline]
    fn find(&mut self, key: &K) -> Option<K> {
        RBTree::find(self, key).get().map(|element| element.key)
    }

    #[inline]
    fn remove(&mut self, key: &K) -> Option<&'static Element<K, RBTreeLink>> {
        self.find_mut(key).remove()
    }

    fn iterate(&mut self) -> u64 {
        checksum(self.iter(), |element| element.key.digest())
    }
}

impl<K: Key> FindOrInsert<K> for RedBlack<K> {
    #[inline]
    fn find_or_insert(&mut self, key: &K, make: impl FnOnce() -> &'static Element<K, RBTreeLink>) {
        self.entry(key).or_insert_with(make);
    }
}

pub struct SplayAdapter<K>(PhantomData<K>);

// The macro takes one generic parameter, the lifetime, so each key needs a declaration.
impl_intrusive_node! {
    impl<'a> IntrusiveNode<'a> for SplayAdapter<u64> where type Elem = Element<u64, Node<'a>>, node = link;
}
impl_intrusive_node! {
    impl<'a> IntrusiveNode<'a> for SplayAdapter<Text> where type Elem = Element<Text, Node<'a>>, node = link;
}

macro_rules! order_by_key {
    ($key:ty) => {
        impl<'a> TreeOrd<'a, SplayAdapter<$key>> for $key {
            fn tree_cmp(&self, element: &Element<$key, Node<'a>>) -> Ordering {
                self.cmp(&element.key)
            }
        }

        impl<'a> TreeOrd<'a, SplayAdapter<$key>> for Element<$key, Node<'a>> {
            fn tree_cmp(&self, element: &Self) -> Ordering {
                self.key.cmp(&element.key)
            }
        }
    };
}

order_by_key!(u64);
order_by_key!(Text);

pub type IntrusiveSplay<K> = SplayTree<'static, SplayAdapter<K>>;

impl<K> Tree<K> for IntrusiveSplay<K>
where
    K: Key + TreeOrd<'static, SplayAdapter<K>>,
    SplayAdapter<K>: IntrusiveNode<'static, Elem = Element<K, Node<'static>>>,
    Element<K, Node<'static>>: TreeOrd<'static, SplayAdapter<K>>,
{
    type Element = Element<K, Node<'static>>;

    fn empty() -> Self {
        SplayTree::new()
    }

    #[inline]
    fn insert(&mut self, element: &'static Self::Element) -> bool {
        SplayTree::insert(self, element)
    }

    #[inline]
    fn find(&mut self, key: &K) -> Option<K> {
        SplayTree::find(self, key).map(|element| element.key)
    }

    #[inline]
    fn remove(&mut self, key: &K) -> Option<&'static Self::Element> {
        SplayTree::remove(self, key)
    }

    fn iterate(&mut self) -> u64 {
        let mut sum = 0;
        self.walk(|element| sum = mix(sum, element.key.digest()));
        sum
    }
}
