//! The containers that the `arbitrary` feature makes.

use arbitrary::Unstructured;
use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};

use crate::hostile::{self, Call, Key};
use crate::seeded;

/// An input that picks an order of insertion, and then lists keys.
fn spell(order: u8, keys: &[u8]) -> Vec<u8> {
    [order].into_iter().chain(keys.iter().flat_map(|&key| [1, key])).collect()
}

/// What an arbitrary container is like.
struct Made {
    len: usize,
    /// How many comparisons a search for one key takes, if the key is there.
    depth: Option<usize>,
}

type Maker = fn(data: &[u8], key: u8) -> Made;

macro_rules! maker {
    ($container:ty, $contains:ident) => {
        |data, key| {
            let container: $container = Unstructured::new(data).arbitrary().unwrap();
            assert_eq!(container.check(), Ok(()));
            let (found, depth) =
                hostile::counting(Call::Compare, || container.$contains(&Key(key)));
            Made { len: container.len(), depth: found.then_some(depth) }
        }
    };
}

/// Each container, and whether its keys are unique.
const MAKERS: [(Maker, bool); 4] = [
    (maker!(SplayMap<Key<u8>, ()>, contains_key), true),
    (maker!(SplaySet<Key<u8>>, contains), true),
    (maker!(SplayMultiMap<Key<u8>, ()>, contains_key), false),
    (maker!(SplayMultiSet<Key<u8>>, contains), false),
];

/// The depth of each key from the smallest up, which fixes the shape. A search may splay, so each
/// gets a container of its own.
fn depths(make: Maker, order: u8, keys: &[u8]) -> Vec<usize> {
    (0..keys.len() as u8).map(|key| make(&spell(order, keys), key).depth.unwrap()).collect()
}

#[test]
fn scrambled_keys_can_make_either_chain_a_zigzag_or_a_bush() {
    let (chain, mirrored) = ([1, 2, 3, 4, 5, 6, 7], [7, 6, 5, 4, 3, 2, 1]);
    let (zigzag, bush) = ([1, 3, 5, 7, 6, 4, 2], [3, 2, 3, 1, 3, 2, 3]);
    for (make, _) in MAKERS {
        for shape in [chain, mirrored, zigzag, bush] {
            assert!((0..4).any(|order| depths(make, order, &[3, 1, 5, 0, 2, 4, 6]) == shape));
        }
    }
}

#[test]
fn all_fourteen_shapes_of_four_keys_can_be_made() {
    for (make, _) in MAKERS {
        let mut shapes = Vec::new();
        for bits in 0..=u8::MAX {
            let keys = [bits & 3, bits >> 2 & 3, bits >> 4 & 3, bits >> 6];
            if (0..4).all(|key| keys.contains(&key)) && !shapes.contains(&depths(make, 0, &keys)) {
                shapes.push(depths(make, 0, &keys));
            }
        }
        assert_eq!(shapes.len(), 14);
    }
}

#[test]
fn any_input_makes_a_valid_container_with_the_keys_that_it_lists() {
    seeded::run(200, 64, |data| {
        let keys: Vec<u8> = data.iter().map(|byte| byte % 32).collect();
        let distinct = (0..32).filter(|key| keys.contains(key)).count();
        for (make, unique) in MAKERS {
            assert!(make(data, 0).len < data.len());
            let len = make(&spell(data[0], &keys), 0).len;
            assert_eq!(len, if unique { distinct } else { keys.len() });
        }
    });
}
