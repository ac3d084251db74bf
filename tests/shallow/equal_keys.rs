//! Cancelling timers that share a deadline.

use std::ptr;

use splaylink::{Adaptive, Always, Link, Policy, SplayQueue, SplayTree};

use crate::orders::levels;
use crate::orders::subject::{ByKey, Counted, Item, comparisons};

const LEN: usize = 20_000;

fn timers() -> Vec<Item<Link>> {
    (0..LEN).map(|_| Item { key: Counted(60), link: Link::new() }).collect()
}

/// What each cancellation costs, newest first and then oldest first.
fn costs<'a, T: Default>(
    timers: &'a [Item<Link>],
    add: fn(&mut T, &'a Item<Link>) -> bool,
    cancel: fn(&mut T, &Item<Link>) -> Option<&'a Item<Link>>,
) -> Vec<usize> {
    let mut costs = Vec::new();
    for order in [Vec::from_iter(timers.iter().rev()), Vec::from_iter(timers)] {
        let mut container = T::default();
        assert!(timers.iter().all(|timer| add(&mut container, timer)));
        costs.extend(order.into_iter().map(|timer| {
            comparisons(|| assert!(ptr::eq(cancel(&mut container, timer).unwrap(), timer)))
        }));
    }
    costs
}

fn costs_in_a_tree<S: Policy>() -> Vec<usize> {
    costs::<SplayTree<ByKey<Link>, _, S>>(
        &timers(),
        |tree, timer| tree.insert_multi(timer).is_ok(),
        |tree, timer| tree.remove_element(&timer.key, timer),
    )
}

#[test]
fn cancelling_from_either_end_of_equal_keys_is_logarithmic() {
    let in_a_queue = costs::<SplayQueue<ByKey<Link>, _>>(
        &timers(),
        |queue, timer| queue.push(timer).is_ok(),
        |queue, timer| queue.remove_element(&timer.key, timer),
    );
    for costs in [in_a_queue, costs_in_a_tree::<Adaptive>()] {
        for (nth, cost) in costs.into_iter().enumerate() {
            assert!(cost <= 3 * levels(LEN - nth % LEN), "cancellation {nth} took {cost}");
        }
    }
}

#[test]
fn it_is_amortised_logarithmic_in_a_tree_that_always_splays() {
    let total: usize = costs_in_a_tree::<Always>().into_iter().sum();
    assert!(total <= 2 * LEN * 4 * levels(LEN), "{total}");
}
