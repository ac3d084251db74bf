//! What a tree or map must do to take part.

use super::keys::Key;
use crate::pool::{Element, Pooled};
use crate::race::checksum;

/// A set of keys that works a batch at a time, and returns the checksum of its answers. The
/// answer about a key is its digest, or 0 if it is absent.
pub trait Contender<K> {
    /// Inserts the keys that it was made with, in their order. Each success answers 1.
    fn build(&mut self, keys: &[K]) -> u64;
    fn find(&mut self, batch: &[K]) -> u64;
    /// Removes each key and inserts it again.
    fn churn(&mut self, batch: &[K]) -> u64;
    /// Visits every key in order.
    fn iterate(&mut self) -> u64;
}

/// A contender's name, and how to make an empty one with its nodes laid out for some keys.
#[derive(Clone, Copy)]
pub struct Entrant<K> {
    pub name: &'static str,
    pub make: fn(&[K]) -> Box<dyn Contender<K>>,
}

impl<K> Entrant<K> {
    pub fn built(&self, keys: &[K]) -> Box<dyn Contender<K>> {
        let mut contender = (self.make)(keys);
        contender.build(keys);
        contender
    }
}

/// An element of an intrusive tree.
pub trait Keyed<K>: 'static {
    fn with_key(key: K) -> Self;
    fn key(&self) -> K;
}

impl<K: Key, L: Default + 'static> Keyed<K> for Element<K, L> {
    fn with_key(key: K) -> Self {
        Self::new(key)
    }

    #[inline]
    fn key(&self) -> K {
        self.key
    }
}

/// An intrusive tree in Rust. It borrows its elements, and keeps them nowhere but in itself.
pub trait Tree<K: Key>: Sized + 'static {
    type Element: Keyed<K>;

    fn empty() -> Self;
    fn insert(&mut self, element: &'static Self::Element) -> bool;
    fn find(&mut self, key: &K) -> Option<K>;
    fn remove(&mut self, key: &K) -> Option<&'static Self::Element>;
    fn iterate(&mut self) -> u64;

    fn entrant(name: &'static str) -> Entrant<K> {
        Entrant {
            name,
            make: |keys| {
                Box::new(Pooled::new(
                    Self::empty(),
                    keys.iter().copied().map(Self::Element::with_key),
                ))
            },
        }
    }
}

/// A tree that can find a key, or else insert it, in one search.
pub trait FindOrInsert<K: Key>: Tree<K> {
    fn find_or_insert(&mut self, key: &K, make: impl FnOnce() -> &'static Self::Element);
}

impl<K: Key, T: Tree<K>> Contender<K> for Pooled<T, T::Element> {
    fn build(&mut self, _: &[K]) -> u64 {
        // SAFETY: the references go only into the pool's own tree.
        let elements = unsafe { self.nodes() };
        checksum(elements, |element| self.structure.insert(element).into())
    }

    fn find(&mut self, batch: &[K]) -> u64 {
        checksum(batch, |key| self.structure.find(key).map_or(0, K::digest))
    }

    fn churn(&mut self, batch: &[K]) -> u64 {
        checksum(batch, |key| match self.structure.remove(key) {
            Some(element) if self.structure.insert(element) => element.key().digest(),
            _ => 0,
        })
    }

    fn iterate(&mut self) -> u64 {
        self.structure.iterate()
    }
}
