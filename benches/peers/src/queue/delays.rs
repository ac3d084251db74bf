//! How far ahead timers are set.

use rand::RngExt;
use rand_distr::Exp1;

use crate::race::{BATCH, Rng};

/// The usual delay, in ticks. Large enough that deadlines are rarely equal.
pub const DELAY: f64 = 1e9;
/// How many times longer the long delays of the bimodal pattern are, on average.
pub const LONG: f64 = 90.0;

#[derive(Clone, Copy)]
pub enum Delays {
    Exponential,
    Fixed,
    Bimodal,
}

pub const PATTERNS: [(&str, Delays); 3] =
    [("exponential", Delays::Exponential), ("fixed", Delays::Fixed), ("bimodal", Delays::Bimodal)];

/// The most that a bimodal delay can be. It is a long one with odds of `long_weight` to 9.
fn bimodal_limit(long_weight: f64, rng: &mut Rng) -> f64 {
    let long = rng.random_bool(long_weight / (long_weight + 9.0));
    2.0 * DELAY * if long { LONG } else { 1.0 }
}

impl Delays {
    pub fn draw(self, rng: &mut Rng) -> f64 {
        match self {
            Self::Exponential => DELAY * rng.sample::<f64, _>(Exp1),
            Self::Fixed => DELAY,
            Self::Bimodal => bimodal_limit(1.0, rng) * rng.random::<f64>(),
        }
    }

    pub fn batch(self, rng: &mut Rng) -> Vec<u64> {
        (0..BATCH).map(|_| self.draw(rng) as u64).collect()
    }

    /// Deadlines like those of a queue that has run for a long time: the timers are part of the
    /// way through their delays, and the long ones have piled up.
    pub fn settled(self, size: usize, rng: &mut Rng) -> Vec<u64> {
        let remaining = |_| match self {
            Self::Exponential => self.draw(rng),
            Self::Fixed => DELAY * rng.random::<f64>(),
            Self::Bimodal => {
                // The square root makes a delay as likely to be under way as it is long.
                let delay = bimodal_limit(LONG, rng) * rng.random::<f64>().sqrt();
                delay * rng.random::<f64>()
            }
        };
        (0..size).map(remaining).map(|due| due as u64).collect()
    }
}
