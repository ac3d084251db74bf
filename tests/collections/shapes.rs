//! The containers that the `arbitrary` feature makes.

use arbitrary::Unstructured;
use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};

use crate::seeded;

/// An input that picks an order of insertion, and then lists keys.
fn spell(order: u8, keys: &[u8]) -> Vec<u8> {
    [order].into_iter().chain(keys.iter().flat_map(|&key| [1, key])).collect()
}

/// Makes a container, checks it, and gives its length.
type Maker = fn(&[u8]) -> usize;

macro_rules! maker {
    ($container:ty) => {
        |data| {
            let container: $container = Unstructured::new(data).arbitrary().unwrap();
            assert_eq!(container.check(), Ok(()));
            container.len()
        }
    };
}

/// Each container, and whether its keys are unique.
const MAKERS: [(Maker, bool); 4] = [
    (maker!(SplayMap<u8, ()>), true),
    (maker!(SplaySet<u8>), true),
    (maker!(SplayMultiMap<u8, ()>), false),
    (maker!(SplayMultiSet<u8>), false),
];

#[test]
fn any_input_makes_a_valid_container_with_the_keys_that_it_lists() {
    seeded::run(200, 64, |data| {
        let keys: Vec<u8> = data.iter().map(|byte| byte % 32).collect();
        let distinct = (0..32).filter(|key| keys.contains(key)).count();
        for (make, unique) in MAKERS {
            assert!(make(data) < data.len());
            let len = make(&spell(data[0], &keys));
            assert_eq!(len, if unique { distinct } else { keys.len() });
        }
    });
}
