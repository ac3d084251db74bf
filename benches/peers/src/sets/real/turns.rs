//! The two ways to find a key and add it if it is new: in one call, and in two.

use std::collections::BTreeMap;

use splaylink::collections::SplayMap;

use crate::pool::Pooled;
use crate::race::{Lap, checksum, lap};
use crate::sets::contender::{FindOrInsert, Keyed, Tree};
use crate::sets::keys::Key;

/// A turn, given the keys and the first appearance of each.
pub type Turn<K> = fn(keys: &[K], distinct: &[K]) -> Lap;

/// A tree's answers.
const ADDED: u64 = 1;
const FOUND: u64 = 2;

/// A structure, and its turn in each way that it offers.
pub struct Side<K> {
    pub name: &'static str,
    pub one_call: Option<Turn<K>>,
    pub two_calls: Turn<K>,
}

impl<K: Key> Side<K> {
    pub fn tree<T: FindOrInsert<K>>(name: &'static str) -> Self {
        Self { name, one_call: Some(one_call::<K, T>), two_calls: two_calls::<K, T> }
    }

    pub fn tree_without_entry<T: Tree<K>>(name: &'static str) -> Self {
        Self { name, one_call: None, two_calls: two_calls::<K, T> }
    }
}

fn one_call<K: Key, T: FindOrInsert<K>>(keys: &[K], distinct: &[K]) -> Lap {
    let mut pool = Pooled::new(T::empty(), distinct.iter().copied().map(T::Element::with_key));
    // SAFETY: the references go only into the pool's own tree.
    let mut unused = unsafe { pool.nodes() }.iter();
    let tree = &mut pool.structure;
    lap(keys.len(), || {
        checksum(keys, |key| {
            let mut answer = FOUND;
            tree.find_or_insert(key, || {
                answer = ADDED;
                unused.next().expect("there is an element for each distinct key")
            });
            answer
        })
    })
}

fn two_calls<K: Key, T: Tree<K>>(keys: &[K], distinct: &[K]) -> Lap {
    let mut pool = Pooled::new(T::empty(), distinct.iter().copied().map(T::Element::with_key));
    // SAFETY: the references go only into the pool's own tree.
    let mut unused = unsafe { pool.nodes() }.iter();
    let tree = &mut pool.structure;
    lap(keys.len(), || {
        checksum(keys, |key| {
            if tree.find(key).is_some() {
                return FOUND;
            }
            let element = unused.next().expect("there is an element for each distinct key");
            assert!(tree.insert(element), "the key was not found");
            ADDED
        })
    })
}

// The maps share their methods' names but no trait. Each counts how often a key has appeared.
macro_rules! map_side {
    ($function:ident, $map:ident) => {
        pub fn $function<K: Key>(name: &'static str) -> Side<K> {
            let one_call: Turn<K> = |keys, _| {
                let mut map = $map::<K, u64>::new();
                lap(keys.len(), || checksum(keys, |&key| increment(map.entry(key).or_default())))
            };
            let two_calls: Turn<K> = |keys, _| {
                let mut map = $map::<K, u64>::new();
                lap(keys.len(), || {
                    checksum(keys, |key| match map.get_mut(key) {
                        Some(count) => increment(count),
                        None => map.insert(*key, 1).is_none().into(),
                    })
                })
            };
            Side { name, one_call: Some(one_call), two_calls }
        }
    };
}

map_side!(splay_map, SplayMap);
map_side!(btree_map, BTreeMap);

#[inline]
fn increment(count: &mut u64) -> u64 {
    *count += 1;
    *count
}
