//! When a lookup through `&self` reshapes the tree, and when it does not.

use splaylink::collections::SplaySet;

use crate::hostile::{self, Call, Key, comparisons};
use crate::kit::container::{Container, Kind};
use crate::size;

type Set = SplaySet<Key>;

const LEN: u32 = 1023;

fn depth_of(set: &Set, key: u32) -> usize {
    comparisons(|| assert!(set.contains(&Key(key)))) - 1
}

/// Looks up two deep keys in turn, often enough for them to rise. Gives the cost of the first round
/// and that of the last.
fn train(container: &dyn Container) -> [usize; 2] {
    let round = || comparisons(|| assert!(container.contains(100) && container.contains(700)));
    let first = round();
    (0..5000).for_each(|_| _ = round());
    [first, round()]
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_lookup_from_inside_a_comparison_lifts_nothing() {
    let outers: [fn(&dyn Container); 3] =
        [|c| _ = c.contains(0), |c| _ = c.count(0), |c| _ = c.check()];
    for kind in Kind::ALL {
        for outer in outers {
            let (container, mut inside) = (kind.of(0..LEN), None);
            let look = || _ = inside.get_or_insert_with(|| train(&*container));
            hostile::reentering(Call::Compare, look, || outer(&*container));
            let ([first, last], [_, outside]) = (inside.unwrap(), train(&*container));
            assert!(last == first && outside < first - 4, "{kind:?}: {first}, {last}, {outside}");
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn a_container_still_adapts_after_a_panic_in_a_lookup() {
    for kind in Kind::ALL {
        let container = kind.of(0..LEN);
        assert_eq!(hostile::panicking(Call::Compare, 5, || container.contains(0)), None);
        assert_eq!(hostile::panicking(Call::Compare, 5, || container.check()), None);
        assert_eq!(hostile::panicking(Call::Compare, 5, || container.count(0)), None);
        let [first, last] = train(&*container);
        assert!(last < first - 4, "{kind:?} went from {first} to {last}");
    }
}

#[test]
fn a_hot_key_rises_past_references_and_iterators() {
    let set: Set = (0..63).map(Key).collect();
    let (held, mut rest) = (set.get(&Key(20)).unwrap(), set.iter());
    assert_eq!(depth_of(&set, 40), 5);
    for turn in 0..size(5000, 1000) {
        assert!(set.contains(&Key(if turn % 2 == 0 { 31 } else { 20 })));
    }
    assert!(depth_of(&set, held.0) < 5);
    assert!(rest.by_ref().map(|key| key.0).eq(0..63));
    assert_eq!(set.check(), Ok(()));
}
