//! A stack of left and right turns, at one bit each.

use crate::link::Side;

const BITS: usize = usize::BITS as usize;

/// Enough bits for the deepest tree that keeps Lean, which is 3 log₂ of the most links that memory
/// can hold, and for the 63 levels that a walk descends under `Always`.
const WORDS: usize = if BITS < 32 { 4 } else { 3 };

/// A stack of turns. Iterating pops them.
///
/// Turns beyond its capacity are counted and not kept, so no length makes it write out of bounds.
#[derive(Clone)]
pub(crate) struct Turns {
    bits: [usize; WORDS],
    len: usize,
}

impl Turns {
    pub(crate) const CAPACITY: usize = WORDS * BITS;

    #[inline(always)]
    pub(crate) const fn new() -> Self {
        Turns { bits: [0; WORDS], len: 0 }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(crate) fn push(&mut self, side: Side) {
        if let Some(word) = self.bits.get_mut(self.len / BITS) {
            let bit = self.len % BITS;
            *word = *word & !(1 << bit) | (side as usize) << bit;
        }
        self.len += 1;
    }

    /// The turn at `index`, counting from the bottom of the stack.
    #[inline]
    pub(super) fn get(&self, index: usize) -> Side {
        debug_assert!(index < self.len.min(Self::CAPACITY));
        let word = self.bits.get(index / BITS).unwrap_or(&0);
        if word >> (index % BITS) & 1 == 1 { Side::Right } else { Side::Left }
    }

    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        self.len = len;
    }
}

impl Iterator for Turns {
    type Item = Side;

    #[inline]
    fn next(&mut self) -> Option<Side> {
        let index = self.len.checked_sub(1)?;
        let side = self.get(index);
        self.len = index;
        Some(side)
    }
}
