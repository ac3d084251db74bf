//! How far ahead timers are set.

use rand::RngExt;
use rand_distr::Exp1;

use crate::race::{BATCH, Rng};

/// The usual delay, in ticks. Large enough that deadlines are rarely equal.
pub const DELAY: f64 = 1e9;
/// How many times longer the long delays of the bimodal pattern are.
pub const LONG: f64 = 100.0;

#[derive(Clone, Copy)]
pub enum Delays {
    Exponential,
    Fixed,
    Bimodal,
}

pub const PATTERNS: [(&str, Delays); 3] =
    [("exponential", Delays::Exponential), ("fixed", Delays::Fixed), ("bimodal", Delays::Bimodal)];

impl Delays {
    /// Draws a delay. A bimodal one is long with odds of `long_weight` to 9.
    pub fn draw(self, long_weight: f64, rng: &mut Rng) -> f64 {
        match self {
            Self::Exponential => DELAY * rng.sample::<f64, _>(Exp1),
            Self::Fixed => DELAY,
            Self::Bimodal => {
                let long = rng.random_bool(long_weight / (long_weight + 9.0));
                DELAY * rng.random_range(0.5..1.5) * if long { LONG } else { 1.0 }
            }
        }
    }

    pub fn batch(self, rng: &mut Rng) -> Vec<u64> {
        (0..BATCH).map(|_| self.draw(1.0, rng) as u64).collect()
    }

    /// Deadlines like those of a queue that has run for a long time: the timers are part of the
    /// way through their delays, and the long ones have piled up.
    pub fn settled(self, size: usize, rng: &mut Rng) -> Vec<u64> {
        let remaining = |_| match self {
            Self::Exponential => self.draw(LONG, rng) as u64,
            Self::Fixed | Self::Bimodal => (self.draw(LONG, rng) * rng.random::<f64>()) as u64,
        };
        (0..size).map(remaining).collect()
    }
}
