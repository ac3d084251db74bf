//! Cancelling timers that share a deadline.

use std::ptr;

use splaylink::{
    Adapter, Adaptive, Always, AtomicLink, AtomicParentLink, Balanced, Link, LinkKind, ParentLink,
    Policy, SplayQueue, SplayTree, SummaryLink,
};

use crate::containers::{Tallied, Tally};
use crate::heights::{Rule, levels};
use crate::orders::subject::{ByKey, Counted, Item, comparisons};

const LEN: usize = 20_000;

type Timer<L> = Box<Item<L>>;

/// What each cancellation costs, newest first and then oldest first.
fn costs<L: LinkKind, T: Default>(
    len: usize,
    add: fn(&mut T, Timer<L>) -> bool,
    cancel: fn(&mut T, *const Item<L>) -> Option<Timer<L>>,
) -> Vec<usize> {
    let mut costs = Vec::new();
    for is_newest_first in [true, false] {
        let (mut container, mut addresses) = (T::default(), Vec::new());
        for timer in (0..len).map(|_| Item::boxed(60)) {
            addresses.push(ptr::from_ref(&*timer));
            assert!(add(&mut container, timer));
        }
        if is_newest_first {
            addresses.reverse();
        }
        costs.extend(addresses.into_iter().map(|timer| {
            comparisons(|| assert!(ptr::eq(&*cancel(&mut container, timer).unwrap(), timer)))
        }));
    }
    costs
}

fn costs_in_a_tree<L: LinkKind, A, S: Policy>(len: usize) -> Vec<usize>
where
    A: Adapter<Element = Item<L>, Key = Counted>,
{
    costs::<L, SplayTree<A, _, S>>(
        len,
        |tree, timer| tree.insert_multi(timer).is_ok(),
        |tree, timer| tree.remove_element(&Counted(60), timer),
    )
}

fn is_logarithmic<L: LinkKind, A: Adapter<Element = Item<L>, Key = Counted>>(len: usize) {
    let in_a_queue = costs::<L, SplayQueue<A, _>>(
        len,
        |queue, timer| queue.push(timer).is_ok(),
        |queue, timer| queue.remove_element(&Counted(60), timer),
    );
    for (rule, costs) in [
        (Rule::Queue, in_a_queue),
        (Rule::Adaptive, costs_in_a_tree::<L, A, Adaptive>(len)),
        (Rule::Balanced, costs_in_a_tree::<L, A, Balanced>(len)),
    ] {
        for (nth, cost) in costs.into_iter().enumerate() {
            // One path to each end of the equal keys.
            let limit = 2 * rule.most_levels(len - nth % len);
            assert!(cost <= limit, "cancellation {nth} took {cost} under {rule:?}");
        }
    }
}

#[test]
fn cancelling_from_either_end_of_equal_keys_is_logarithmic() {
    is_logarithmic::<Link, ByKey<_>>(LEN);
    is_logarithmic::<ParentLink, ByKey<_>>(1000);
    is_logarithmic::<AtomicLink, ByKey<_>>(1000);
    is_logarithmic::<AtomicParentLink, ByKey<_>>(1000);
    is_logarithmic::<SummaryLink<Tally>, Tallied>(1000);
}

#[test]
fn it_is_amortised_logarithmic_in_a_tree_that_always_splays() {
    for costs in
        [costs_in_a_tree::<Link, ByKey<_>, Always>, costs_in_a_tree::<ParentLink, ByKey<_>, Always>]
    {
        let total: usize = costs(LEN).into_iter().sum();
        assert!(total <= 2 * LEN * 4 * levels(LEN), "{total}");
    }
}
