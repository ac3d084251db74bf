//! No removal rebuilds the tree. A rebuild would join every summary again, and move most nodes.

use std::cell::RefCell;
use std::cmp::Ordering;

use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};
use splaylink::{Adaptive, Balanced};

use crate::containers::{self, JOINS, Shallow, TalliedQueue, TalliedTree, filled, shuffled};
use crate::heights::levels;
use crate::orders::Call;

fn few_joins<T: Shallow + Default>(order: &[u64]) {
    let mut container = filled::<T>(&Vec::from_iter(0..order.len() as u64));
    for &key in order {
        // A double rotation changes three nodes, and each of them takes two joins.
        let limit = 6 * container.rule().most_levels(container.len());
        JOINS.set(0);
        container.call(Call::Remove(key));
        assert!(JOINS.get() <= limit, "{} joins among {}", JOINS.get(), container.len());
    }
    assert_eq!(container.len(), 0);
}

#[test]
fn no_removal_from_a_million_joins_more_than_a_path_of_summaries() {
    few_joins::<TalliedTree<Adaptive>>(&shuffled(1_000_000, 1));
    for order in [shuffled(20_000, 1), (0..20_000).collect(), (0..20_000).rev().collect()] {
        few_joins::<TalliedTree<Adaptive>>(&order);
        few_joins::<TalliedTree<Balanced>>(&order);
        few_joins::<TalliedQueue>(&order);
    }
}

const LEN: usize = 600;

/// `remove` takes out a key, and gives the parent of each key that is left.
fn few_moves(mut remove: impl FnMut(u64) -> Vec<Option<u64>>) {
    let mut before = remove(LEN as u64);
    for key in shuffled(LEN as u64, 2) {
        let after = remove(key);
        let moved = before.iter().zip(&after).filter(|(a, b)| a != b).count();
        assert!(moved > 0 || after.iter().all(Option::is_none), "the shape cannot be seen");
        assert!(moved <= 4 * levels(LEN), "removing {key} moved {moved} nodes");
        before = after;
    }
}

#[test]
fn no_removal_moves_more_than_a_few_nodes_of_a_tree_or_a_queue() {
    for mut rig in containers::all().into_iter().filter(|rig| rig.container.parents(0).is_some()) {
        let container = &mut rig.container;
        shuffled(LEN as u64, 1).into_iter().for_each(|key| container.call(Call::Insert(key)));
        few_moves(|key| {
            container.call(Call::Remove(key));
            container.parents(LEN).unwrap()
        });
    }
}

thread_local! {
    static COMPARED: RefCell<Vec<[u64; 2]>> = const { RefCell::new(Vec::new()) };
}

/// A key that records its comparisons, which show the path to it.
#[derive(PartialEq, Eq)]
struct Traced(u64);

impl Ord for Traced {
    fn cmp(&self, other: &Self) -> Ordering {
        COMPARED.with_borrow_mut(|pairs| pairs.push([self.0, other.0]));
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Traced {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The parent of each key. `search` must look for a key, and lift nothing.
fn traced_parents(search: &dyn Fn(Traced)) -> Vec<Option<u64>> {
    let parent = |key| {
        COMPARED.with_borrow_mut(Vec::clear);
        search(Traced(key));
        COMPARED.with_borrow(|pairs| {
            let depth = pairs.iter().position(|&pair| pair == [key; 2])?;
            pairs[depth.checked_sub(1)?].into_iter().find(|&other| other != key)
        })
    };
    (0..LEN as u64).map(parent).collect()
}

#[test]
fn no_removal_moves_more_than_a_few_nodes_of_an_owned_container() {
    macro_rules! empty {
        ($container:ty, $remove:ident $(, $value:tt)?) => {
            let mut container = <$container>::new();
            shuffled(LEN as u64, 1).into_iter().for_each(|key| _ = container.insert(Traced(key) $(, $value)?));
            few_moves(|key| {
                _ = container.$remove(&Traced(key));
                traced_parents(&|key| _ = container.range(key..).next())
            });
        };
    }
    empty!(SplayMap<Traced, ()>, remove, ());
    empty!(SplayMultiMap<Traced, ()>, remove_oldest, ());
    empty!(SplaySet<Traced>, remove);
    empty!(SplayMultiSet<Traced>, remove_oldest);
}
