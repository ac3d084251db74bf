//! Orders of use that are hard on a tree, on every container that keeps itself shallow.

use fastrand::Rng;

use crate::containers::{self, shuffled};
use crate::heights::Rule;
use crate::orders::Call::{self, Find, Insert, Recut, Remove};
use crate::orders::ORDERS;

/// Runs an order at the size `full` on one container of each type, and smaller on the others. Then
/// runs it on all of them so small that they can be verified after every call.
fn stays_shallow(what: &str, full: u64, calls: impl Fn(u64) -> Vec<Call>) {
    for mut rig in containers::all() {
        let calls = calls(rig.size(full));
        rig.run(what, calls.len() / 4, calls);
    }
    let calls = calls(full / 1000);
    for mut rig in containers::all() {
        rig.run(what, 1, calls.iter().copied());
    }
}

fn orders_stay_shallow(has_lookups: bool) {
    for order in &ORDERS {
        if (order.calls)(100).iter().any(|call| matches!(call, Find(_))) == has_lookups {
            stays_shallow(order.name, 100_000, |len| order.with_lookups_afterwards(len));
        }
    }
}

#[test]
fn sorted_keys_sliding_windows_and_cancelled_timers_stay_shallow() {
    orders_stay_shallow(false);
}

#[test]
fn lookups_in_order_in_bursts_or_in_a_drifting_set_stay_shallow() {
    orders_stay_shallow(true);
}

#[test]
fn batches_of_rising_keys_that_are_mostly_removed_stay_shallow() {
    stays_shallow("batches", 100_000, |len| {
        let (mut rng, mut calls, mut kept, mut start) = (Rng::with_seed(1), vec![], 0, 0);
        while kept < len {
            let doomed = Vec::from_iter((start..start + 5).filter(|_| rng.u8(..5) != 0));
            kept += 5 - doomed.len() as u64;
            calls.extend((start..start + 5).map(Insert).chain(doomed.into_iter().map(Remove)));
            start += 5;
        }
        calls
    });
}

#[test]
fn splitting_at_a_rising_key_and_appending_the_rest_stays_shallow() {
    stays_shallow("cuts", 100_000, |len| {
        let cuts = (0..=600).map(|nth| (90_000 + 12 * nth) * len / 100_000);
        (0..len).map(Insert).chain(cuts.flat_map(|key| [Recut(key), Find(key)])).collect()
    });
}

#[test]
fn a_cycle_of_edits_that_spreads_from_one_gap_stays_shallow() {
    stays_shallow("a cycle", 3000, |cycles| {
        let cycles = cycles.max(40);
        let centre = ((3 * cycles) << 36) + (1 << 35);
        let edits = (1..=cycles).flat_map(|nth| {
            let (a, b) = (centre - 32 * nth, centre + 32 * nth);
            let first = [Insert(a - 2), Insert(a - 4), Insert(a - 3), Remove(a - 2)];
            first.into_iter().chain([Insert(a - 5), Insert(b + 1), Remove(b - 31), Remove(a + 29)])
        });
        (0..3 * cycles).map(|key| Insert(key << 36)).chain(edits).collect()
    });
}

#[test]
fn hot_pairs_of_neighbours_that_move_apart_stay_shallow() {
    for (nth, mut rig) in containers::all().into_iter().enumerate() {
        let lookups = match rig.rule() {
            Rule::Adaptive if nth == 0 => 10_000_000,
            Rule::Adaptive => 500_000,
            _ => 10_000,
        };
        let pairs = (0..lookups).map(|nth| {
            let apart = nth * 499 / lookups;
            Find([499 - apart, 498 - apart, 500 + apart, 501 + apart][nth as usize % 4])
        });
        rig.run("pairs", 1000, shuffled(1000, 1).into_iter().map(Insert).chain(pairs));
    }
}
