//! Containers that are one long chain. Insertions would mend it, so `arbitrary` makes it.

use arbitrary::{Arbitrary, Unstructured};
use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};

use crate::hostile::Key;
use crate::kit::container::{Container, Kind};
use crate::kit::item::{Item, Make};

impl<'a, T: Arbitrary<'a>> Arbitrary<'a> for Key<T> {
    fn arbitrary(input: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        input.arbitrary().map(Key)
    }
}

impl Arbitrary<'_> for Item {
    fn arbitrary(input: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        Ok(Item::make(input.arbitrary()?, 0))
    }
}

/// Adds entries of so many `u32`s as leaves, last key first. So sorted keys make a chain with the
/// first at the bottom. O(n²).
pub fn spelled<C: for<'a> Arbitrary<'a>>(keys: impl IntoIterator<Item = u32>, numbers: usize) -> C {
    let entry = |key: u32| [vec![1], key.to_le_bytes().repeat(numbers)].concat();
    let entries = Vec::from_iter(keys).into_iter().rev().flat_map(entry);
    Unstructured::new(&Vec::from_iter([0].into_iter().chain(entries))).arbitrary().unwrap()
}

pub fn set(keys: impl IntoIterator<Item = u32>) -> SplaySet<Key> {
    spelled(keys, 1)
}

pub fn of(kind: Kind, keys: impl IntoIterator<Item = u32>) -> Box<dyn Container> {
    match kind {
        Kind::Map => Box::new(spelled::<SplayMap<Item, Item>>(keys, 2)),
        Kind::Set => Box::new(spelled::<SplaySet<Item>>(keys, 1)),
        Kind::MultiMap => Box::new(spelled::<SplayMultiMap<Item, Item>>(keys, 2)),
        Kind::MultiSet => Box::new(spelled::<SplayMultiSet<Item>>(keys, 1)),
    }
}
