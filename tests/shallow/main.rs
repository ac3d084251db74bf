//! No ordinary use makes a chain: the cost of every single call, in comparisons.

#![cfg(all(feature = "alloc", not(miri)))]

#[path = "../kit/orders/mod.rs"]
mod orders;

mod equal_keys;
mod ordinary;
mod search;
mod walks;

use splaylink::{LinkKind, Policy};

use orders::subject::Tree;

/// The most comparisons that a call may make, in units of h = ⌈log₂(n + 1)⌉.
fn limit(has_lookups: bool) -> f64 {
    if has_lookups { 12.0 } else { 3.0 }
}

/// The number of nodes on the longest path.
fn height<L: LinkKind, S: Policy>(tree: &Tree<L, S>) -> usize {
    let (mut height, mut pending) = (0, Vec::from_iter(tree.root().map(|root| (root, 1))));
    while let Some((node, depth)) = pending.pop() {
        height = height.max(depth);
        pending.extend(
            [node.left(), node.right()].into_iter().flatten().map(|child| (child, depth + 1)),
        );
    }
    height
}
