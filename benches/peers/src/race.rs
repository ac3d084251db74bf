//! The method: contenders take turns on the same work, must agree, and the median counts.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use rand::SeedableRng;
use rand::seq::SliceRandom;

pub type Rng = rand::rngs::Xoshiro256PlusPlus;

/// Every cell starts from this generator, so its work does not depend on which others run.
pub fn seeded() -> Rng {
    Rng::seed_from_u64(1985)
}

/// Adds an answer to a checksum that depends on the answers' order, in two cycles.
#[inline(always)]
pub fn mix(checksum: u64, answer: u64) -> u64 {
    checksum.rotate_left(1).wrapping_add(answer)
}

/// The checksum of the answers to a batch.
#[inline(always)]
pub fn checksum<T>(batch: impl IntoIterator<Item = T>, mut answer: impl FnMut(T) -> u64) -> u64 {
    batch.into_iter().fold(0, |sum, item| mix(sum, answer(item)))
}

/// One contender's turn.
pub struct Lap {
    pub nanos_each: f64,
    pub checksum: u64,
}

/// Times `work`, which makes this many `operations` and returns their checksum.
pub fn lap(operations: usize, work: impl FnOnce() -> u64) -> Lap {
    let start = Instant::now();
    let checksum = black_box(work());
    Lap { nanos_each: start.elapsed().as_nanos() as f64 / operations as f64, checksum }
}

pub fn median(samples: &mut [f64]) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// The laps of one cell.
pub struct Race {
    names: Vec<&'static str>,
    laps: Vec<Vec<f64>>,
    rng: Rng,
}

impl Race {
    pub fn new(names: Vec<&'static str>) -> Self {
        Self { laps: vec![Vec::new(); names.len()], names, rng: seeded() }
    }

    /// Gives each contender, by index, one turn. The order changes from round to round, so that
    /// nobody always inherits the same caches.
    pub fn round(&mut self, mut turn: impl FnMut(usize) -> Result<Lap>) -> Result<()> {
        let mut order: Vec<_> = (0..self.names.len()).collect();
        order.shuffle(&mut self.rng);
        let mut agreed = None;
        for &index in &order {
            let lap = turn(index)?;
            ensure!(
                *agreed.get_or_insert(lap.checksum) == lap.checksum,
                "{} and {} gave different answers",
                self.names[order[0]],
                self.names[index],
            );
            self.laps[index].push(lap.nanos_each);
        }
        Ok(())
    }

    /// Each contender's median over the last `rounds` rounds. Earlier ones were the warm-up.
    pub fn medians(mut self, rounds: usize) -> Vec<f64> {
        self.laps
            .iter_mut()
            .map(|laps| laps.rchunks_mut(rounds).next().map_or(f64::NAN, median))
            .collect()
    }
}

/// How many operations make a batch: far more than a branch predictor can learn.
pub const BATCH: usize = 40_000;

/// Races long-lived structures on fresh batches, after at least `warm_up` operations that do not
/// count. Returns each contender's nanoseconds for an operation.
pub fn on_batches<T>(
    names: Vec<&'static str>,
    warm_up: usize,
    mut next_batch: impl FnMut() -> Vec<T>,
    mut run: impl FnMut(usize, &[T]) -> u64,
) -> Result<Vec<f64>> {
    const ROUNDS: usize = 21;
    let mut race = Race::new(names);
    let mut round = || -> Result<usize> {
        let batch = next_batch();
        race.round(|index| Ok(lap(batch.len(), || run(index, &batch))))?;
        Ok(batch.len())
    };
    let mut warmed = 0;
    while warmed < warm_up.max(4 * BATCH) {
        warmed += round()?;
    }
    for _ in 0..ROUNDS {
        round()?;
    }
    Ok(race.medians(ROUNDS))
}
