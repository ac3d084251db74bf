//! When a walk through `&self` splays, and when it does not.

use splaylink::collections::SplaySet;

use crate::hostile::{self, Call, Key, comparisons};
use crate::levels;

type Set = SplaySet<Key<usize>>;

const LEN: usize = 20;

/// A chain of even keys, with the largest at the root.
fn chain() -> Set {
    let mut set = SplaySet::new();
    set.extend((0..LEN).map(|key| Key(2 * key)));
    set
}

fn key_at(depth: usize) -> usize {
    2 * (LEN - 1 - depth)
}

fn depth_of(set: &Set, key: usize) -> usize {
    comparisons(|| assert!(set.contains(&Key(key)))) - 1
}

#[test]
fn a_lookup_or_a_range_splays_a_long_path_and_leaves_a_short_one() {
    let walks: [fn(&Set, usize); 2] = [
        |set, key| assert!(set.contains(&Key(key))),
        |set, key| assert_eq!(set.range(Key(key + 1)..Key(key + 2)).next(), None),
    ];
    let long = 2 * levels(LEN);
    for walk in walks {
        for (before, after) in [(1, 1), (long, long), (long + 1, 0)] {
            let set = chain();
            walk(&set, key_at(before));
            assert_eq!(depth_of(&set, key_at(before)), after);
        }
    }
}

#[test]
fn iterating_from_inside_a_comparison_splays_nothing() {
    let set = chain();
    let iterate = || assert_eq!(set.iter().count(), LEN);
    assert!(hostile::reentering(Call::Compare, iterate, || set.contains(&Key(key_at(0)))));
    assert_eq!(depth_of(&set, 0), LEN - 1);
}
