//! Appending containers whose keys interleave.

use std::collections::BTreeMap;

use crate::containers::{self, filled};
use crate::heights::Rule;
use crate::orders::Call;
use crate::orders::subject::{Counted, comparisons};

fn even(len: u64) -> Vec<u64> {
    (0..len).map(|key| 2 * key).collect()
}

/// For a size, the keys of a container and those that are appended to it.
type Keys = fn(u64) -> [Vec<u64>; 2];

const CASES: [(&str, Keys); 3] = [
    ("many around one", |len| [vec![len + 1], even(len)]),
    ("one among many", |len| [even(len), vec![len + 1]]),
    ("alternating", |len| [even(len), (0..len).map(|key| 2 * key + 1).collect()]),
];

fn costs_at_most_twice_a_b_tree(is_tested: fn(Rule) -> bool) {
    let mut shortfalls = vec![];
    let rigs = || containers::all().into_iter().filter(|rig| is_tested(rig.rule()));
    for (mut rig, (case, keys)) in CASES.iter().flat_map(|case| rigs().map(move |rig| (rig, case)))
    {
        let [ours, theirs] = keys(rig.size(100_000));
        let [mut map, mut other] =
            [&ours, &theirs].map(|keys| filled::<BTreeMap<Counted, ()>>(keys));
        let peer = comparisons(|| map.append(&mut other));
        ours.iter().for_each(|&key| rig.container.call(Call::Insert(key)));
        let cost = rig.container.append_keys(&theirs);
        rig.container.verify();
        assert_eq!(rig.container.len(), map.len());
        if cost > 2 * peer {
            shortfalls.push(format!("{}, {case}: {cost} against {peer}", rig.name));
        }
    }
    assert!(shortfalls.is_empty(), "{shortfalls:#?}");
}

#[test]
fn appending_to_a_tree_or_an_owned_container_takes_few_comparisons() {
    costs_at_most_twice_a_b_tree(|rule| rule != Rule::Queue);
}

#[test]
fn appending_to_a_queue_takes_few_comparisons() {
    costs_at_most_twice_a_b_tree(|rule| rule == Rule::Queue);
}
