//! The owned maps, ours and the peers. Each maps a key to its digest.

use std::collections::BTreeMap;

use splaylink::collections::SplayMap;

use super::contender::Contender;
use super::keys::Key;
use crate::race::checksum;

// The maps share their methods' names but no trait.
macro_rules! contender {
    ($map:ty) => {
        impl<K: Key> Contender<K> for $map {
            fn build(&mut self, keys: &[K]) -> u64 {
                checksum(keys, |&key| self.insert(key, key.digest()).is_none().into())
            }

            fn find(&mut self, batch: &[K]) -> u64 {
                checksum(batch, |key| self.get(key).copied().unwrap_or(0))
            }

            fn churn(&mut self, batch: &[K]) -> u64 {
                checksum(batch, |key| match self.remove(key) {
                    Some(value) if self.insert(*key, value).is_none() => value,
                    _ => 0,
                })
            }

            fn iterate(&mut self) -> u64 {
                checksum(self.values(), |&value| value)
            }
        }
    };
}

contender!(SplayMap<K, u64>);
contender!(splay_tree::SplayMap<K, u64>);
contender!(BTreeMap<K, u64>);
