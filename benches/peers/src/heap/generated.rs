//! Traces that no program made.

use anyhow::Result;
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::race::seeded;
use crate::trace::{Size, Trace};

/// Each step picks one of `2 * live` places. It allocates if that is empty, and otherwise frees it, or
/// one time in four resizes it. Sizes are uniform up to `largest`. Three blocks in four are aligned to
/// 8, and the rest to 16, 32 or 64.
pub fn random_actions(name: String, largest: u32, live: u64) -> Result<Trace> {
    let (mut rng, mut is_live) = (seeded(), vec![false; 2 * live as usize]);
    let steps = (0..200_000).map(|_| {
        let id = rng.random_range(0..2 * live);
        let align = if rng.random_ratio(3, 4) { 8 } else { 16 << rng.random_range(0..3) };
        let size = Some(Size::new(rng.random_range(1..=largest), align));
        let step = match is_live[id as usize] {
            false => ("a", id, size),
            true if rng.random_ratio(1, 4) => ("r", id, size),
            true => ("f", id, None),
        };
        is_live[id as usize] = step.2.is_some();
        step
    });
    Trace::of_steps(name, steps)
}

/// Allocates 10,000 blocks of 1 to 4 KB with small ones between, frees them in random order, and
/// allocates as many again.
pub fn holes() -> Result<Trace> {
    const COUNT: u64 = 10_000;
    let mut rng = seeded();
    let mut order: Vec<u64> = (0..COUNT).collect();
    order.shuffle(&mut rng);
    let mut large = |id| ("a", id, Some(Size::new(rng.random_range(1000..=4000), 8)));
    let mut steps: Vec<_> =
        (0..COUNT).flat_map(|id| [large(id), ("a", COUNT + id, Some(Size::new(16, 8)))]).collect();
    steps.extend(order.into_iter().map(|id| ("f", id, None)));
    steps.extend((0..COUNT).map(large));
    Trace::of_steps("10,000 large frees".into(), steps)
}
