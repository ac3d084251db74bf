//! The containers that the `arbitrary` feature makes.

use std::collections::BTreeSet;

use arbitrary::{Arbitrary, Unstructured};
use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};

use crate::hostile::{self, Key};
use crate::seeded;

impl Arbitrary<'_> for Key<u8> {
    fn arbitrary(input: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        input.arbitrary().map(Key)
    }
}

/// An input that picks an order of insertion, and then lists keys.
fn spell(order: u8, keys: &[u8]) -> Vec<u8> {
    [order].into_iter().chain(keys.iter().flat_map(|&key| [1, key])).collect()
}

macro_rules! tests {
    ($module:ident: $container:ty, $contains:ident, unique: $unique:literal) => {
        mod $module {
            use super::*;

            fn make(data: &[u8]) -> $container {
                Unstructured::new(data).arbitrary().unwrap()
            }

            /// The depth of each key below `n`, which fixes the shape. A search may splay, so each
            /// gets a container of its own.
            fn depths(data: &[u8], n: u8) -> Vec<usize> {
                let depth = |key| {
                    let container = make(data);
                    hostile::comparisons(|| assert!(container.$contains(&Key(key))))
                };
                (0..n).map(depth).collect()
            }

            #[test]
            fn scrambled_keys_can_make_either_chain_a_zigzag_or_a_bush() {
                let keys = [3, 1, 5, 0, 2, 4, 6];
                let shapes: BTreeSet<_> =
                    (0..4).map(|order| depths(&spell(order, &keys), 7)).collect();
                let expected = [
                    [1, 2, 3, 4, 5, 6, 7],
                    [7, 6, 5, 4, 3, 2, 1],
                    [1, 3, 5, 7, 6, 4, 2],
                    [3, 2, 3, 1, 3, 2, 3],
                ];
                assert_eq!(shapes, expected.map(Vec::from).into());
            }

            #[test]
            #[cfg(not(miri))]
            fn all_fourteen_shapes_of_four_keys_can_be_made() {
                let lists = (0..=255_u8).map(|bits| [0, 2, 4, 6].map(|shift| bits >> shift & 3));
                let orders = lists.filter(|keys| BTreeSet::from(*keys).len() == 4);
                let shapes: BTreeSet<_> = orders.map(|keys| depths(&spell(0, &keys), 4)).collect();
                assert_eq!(shapes.len(), 14);
            }

            #[test]
            fn any_input_makes_a_valid_container() {
                seeded::run(200, 64, |data| {
                    let container =
                        make(&spell(data[0], &data.iter().map(|b| b % 32).collect::<Vec<_>>()));
                    assert_eq!((container.check(), make(data).check()), (Ok(()), Ok(())));
                    let distinct = BTreeSet::from_iter(data.iter().map(|byte| byte % 32)).len();
                    assert_eq!(container.len(), if $unique { distinct } else { data.len() });
                });
                assert!(make(&[]).is_empty());
            }
        }
    };
}

tests!(map: SplayMap<Key<u8>, ()>, contains_key, unique: true);
tests!(set: SplaySet<Key<u8>>, contains, unique: true);
tests!(multimap: SplayMultiMap<Key<u8>, ()>, contains_key, unique: false);
tests!(multiset: SplayMultiSet<Key<u8>>, contains, unique: false);
