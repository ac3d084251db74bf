//! The ways of measuring a field of trees or maps. Each returns nanoseconds for each entrant.

use std::slice;

use anyhow::Result;

use super::contender::Entrant;
use super::keys::{Key, Pattern, Workload, distinct};
use crate::race::{Lap, Race, checksum, lap, median, on_batches, seeded};

/// Rounds of a cell that needs a new structure for each.
const FRESH_ROUNDS: usize = 9;

#[derive(Clone, Copy)]
pub enum Order {
    Random,
    Sorted,
}

impl Order {
    fn arrange<K: Key>(self, mut keys: Vec<K>) -> Vec<K> {
        if let Self::Sorted = self {
            keys.sort_unstable();
        }
        keys
    }
}

pub fn names<K>(field: &[Entrant<K>]) -> Vec<&'static str> {
    field.iter().map(|entrant| entrant.name).collect()
}

/// An operation of the pattern, on structures that have settled into it.
pub fn steady<K: Key>(field: &[Entrant<K>], pattern: Pattern, size: usize) -> Result<Vec<f64>> {
    let mut workload = Workload::new(pattern, size, seeded());
    let mut sets: Vec<_> = field.iter().map(|entrant| entrant.built(&workload.present)).collect();
    on_batches(
        names(field),
        size,
        || workload.next_batch(),
        |index, batch| match pattern {
            Pattern::Churn => sets[index].churn(batch),
            _ => sets[index].find(batch),
        },
    )
}

/// Races `turn` on new keys in each round.
fn fresh(
    field: &[Entrant<u64>],
    order: Order,
    size: usize,
    turn: fn(&Entrant<u64>, &[u64]) -> Lap,
) -> Result<Vec<f64>> {
    let mut rng = seeded();
    let mut race = Race::new(names(field));
    for _ in 0..=FRESH_ROUNDS {
        let keys = order.arrange(distinct(size, &mut rng));
        race.round(|index| Ok(turn(&field[index], &keys)))?;
    }
    Ok(race.medians(FRESH_ROUNDS))
}

/// An insertion, while building a structure one key at a time.
pub fn build(field: &[Entrant<u64>], order: Order, size: usize) -> Result<Vec<f64>> {
    fresh(field, order, size, |entrant, keys| {
        let mut set = (entrant.make)(keys);
        lap(keys.len(), || set.build(keys))
    })
}

/// A step of the first full iteration. Later ones would favour iterators that leave a chain.
pub fn iterate(field: &[Entrant<u64>], size: usize) -> Result<Vec<f64>> {
    fresh(field, Order::Random, size, |entrant, keys| {
        let mut set = entrant.built(keys);
        lap(keys.len(), || set.iterate())
    })
}

/// The slowest of a batch of uniform lookups that directly follows building.
///
/// The slowest of one run would be an interrupt. So each round repeats the same lookups on the
/// same new structure, and a lookup's time is its median over the rounds.
pub fn slowest(field: &[Entrant<u64>], order: Order, size: usize) -> Result<Vec<f64>> {
    let mut workload = Workload::new(Pattern::Uniform, size, seeded());
    let batch = workload.next_batch();
    let keys = order.arrange(workload.present);
    let mut times = vec![vec![[0.0; FRESH_ROUNDS]; batch.len()]; field.len()];
    let mut race = Race::new(names(field));
    for round in 0..FRESH_ROUNDS {
        race.round(|index| {
            let mut set = field[index].built(&keys);
            Ok(lap(batch.len(), || {
                checksum(batch.iter().zip(&mut times[index]), |(key, times)| {
                    let lookup = lap(1, || set.find(slice::from_ref(key)));
                    times[round] = lookup.nanos_each;
                    lookup.checksum
                })
            }))
        })?;
    }
    let slowest = |lookups: &mut Vec<[f64; FRESH_ROUNDS]>| {
        lookups.iter_mut().map(|times| median(times)).fold(0.0, f64::max)
    };
    Ok(times.iter_mut().map(slowest).collect())
}
