//! The two types of key, and the patterns in which keys are asked for.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::iter;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_distr::Zipf;

use crate::race::{BATCH, Rng};

/// How many lookups a moving set of hot keys lasts for.
pub const HOT_PERIOD: usize = 200_000;

pub trait Key: Ord + Copy + 'static {
    /// Makes a key from a random number. Different numbers give different keys.
    fn from_number(number: u64) -> Self;

    /// What the key adds to a checksum. The same as `key_digest` in `native/peer.h`.
    fn digest(self) -> u64;
}

impl Key for u64 {
    fn from_number(number: u64) -> Self {
        number
    }

    #[inline]
    fn digest(self) -> u64 {
        self
    }
}

/// A `&'static str` with a layout that C can read.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Text {
    bytes: *const u8,
    len: usize,
}

impl Text {
    pub fn new(text: &'static str) -> Self {
        Self { bytes: text.as_ptr(), len: text.len() }
    }

    #[inline]
    fn as_bytes(self) -> &'static [u8] {
        // SAFETY: `new` took both fields from one `&'static str`.
        unsafe { std::slice::from_raw_parts(self.bytes, self.len) }
    }
}

impl Key for Text {
    /// Names that share a prefix, as real ones do. They are leaked: a few megabytes in a run.
    fn from_number(number: u64) -> Self {
        Self::new(format!("account/{number}").leak())
    }

    #[inline]
    fn digest(self) -> u64 {
        self.len as u64 + self.as_bytes().last().map_or(0, |&byte| u64::from(byte))
    }
}

impl Ord for Text {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_bytes().cmp(other.as_bytes())
    }
}

impl PartialOrd for Text {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl Eq for Text {}

/// Different keys, in random order.
pub fn distinct<K: Key>(count: usize, rng: &mut Rng) -> Vec<K> {
    let mut seen = HashSet::with_capacity(count);
    let numbers = iter::repeat_with(|| rng.random::<u64>()).filter(|&number| seen.insert(number));
    numbers.take(count).map(K::from_number).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Pattern {
    Uniform,
    Zipf(f64),
    Hot16,
    /// 16 hot keys that are replaced every `HOT_PERIOD` lookups.
    MovingHot16,
    Burst,
    Sequential,
    /// Uniform keys, each removed and inserted again.
    Churn,
    /// Uniform keys that are absent.
    Miss,
}

impl Pattern {
    /// The patterns that make the headline figures.
    pub const STANDARD: [Self; 7] = [
        Self::Uniform,
        Self::Zipf(0.99),
        Self::Zipf(1.3),
        Self::Hot16,
        Self::Burst,
        Self::Sequential,
        Self::Churn,
    ];

    pub fn name(self) -> String {
        match self {
            Self::Uniform => "uniform".into(),
            Self::Zipf(exponent) => format!("zipf {exponent}"),
            Self::Hot16 => "hot 16".into(),
            Self::MovingHot16 => "moving hot 16".into(),
            Self::Burst => "burst".into(),
            Self::Sequential => "sequential".into(),
            Self::Churn => "churn".into(),
            Self::Miss => "miss".into(),
        }
    }
}

/// The keys of one cell, and an endless supply of batches to ask for.
pub struct Workload<K> {
    /// In the order of insertion.
    pub present: Vec<K>,
    /// The keys that the pattern draws on, the most popular first.
    asked: Vec<K>,
    pattern: Pattern,
    rng: Rng,
}

impl<K: Key> Workload<K> {
    pub fn new(pattern: Pattern, size: usize, mut rng: Rng) -> Self {
        let mut present =
            distinct(if pattern == Pattern::Miss { 2 * size } else { size }, &mut rng);
        let mut asked =
            if pattern == Pattern::Miss { present.split_off(size) } else { present.clone() };
        // Popularity must be unrelated to the order of insertion, and so to addresses.
        asked.shuffle(&mut rng);
        match pattern {
            Pattern::Hot16 => asked.truncate(16),
            Pattern::Sequential => asked.sort_unstable(),
            _ => {}
        }
        Self { present, asked, pattern, rng }
    }

    pub fn next_batch(&mut self) -> Vec<K> {
        let Self { asked, rng, .. } = self;
        let uniform = iter::repeat_with(|| *asked.choose(rng).expect("a workload has keys"));
        match self.pattern {
            Pattern::Uniform | Pattern::Hot16 | Pattern::Churn | Pattern::Miss => {
                uniform.take(BATCH).collect()
            }
            // Whole periods, or the median would leave out the batches that pay for adapting.
            Pattern::MovingHot16 => {
                let (hot, _) = asked.partial_shuffle(rng, 16);
                (0..HOT_PERIOD).map(|_| hot[rng.random_range(..hot.len())]).collect()
            }
            // Repeats are cheap, so a longer batch keeps the time of a turn about the same.
            Pattern::Burst => uniform.take(BATCH / 2).flat_map(|key| [key; 8]).collect(),
            // Whole passes: the start of a pass pays for the rest of it.
            Pattern::Sequential => asked.repeat(BATCH.div_ceil(asked.len())),
            Pattern::Zipf(exponent) => {
                let ranks =
                    Zipf::new(asked.len() as f64, exponent).expect("the exponent is positive");
                (0..BATCH).map(|_| asked[rng.sample(ranks) as usize - 1]).collect()
            }
        }
    }
}
