//! A stack of left and right turns, at one bit each.

use crate::link::{MAX_LEAN, Side};

/// Enough bits for the deepest tree that keeps Lean and that memory can hold, and for the 63 levels
/// that a walk descends under `Always`.
const WORDS: usize = if usize::BITS < 64 { 64 / usize::BITS as usize } else { 3 };

// The fewest nodes in a tree of each height, by the recurrence in the manual's architecture page.
const _: () = {
    let (mut fewest, mut height) = ([0_u128; Turns::CAPACITY + 1], 1);
    while height < fewest.len() {
        let shorter = (height - 1).saturating_sub(MAX_LEAN as usize);
        fewest[height] = 1 + fewest[height - 1] + fewest[shorter];
        height += 1;
    }
    let most = usize::MAX / size_of::<[usize; 2]>();
    assert!(fewest[Turns::CAPACITY] > most as u128, "memory can hold a tree that is too deep");
};

/// A stack of turns, which is one long shift register. Iterating pops them.
///
/// Past its capacity the oldest turns are lost, so no length makes it write out of bounds.
#[derive(Clone)]
pub(crate) struct Turns {
    bits: [usize; WORDS],
    len: usize,
}

impl Turns {
    pub(crate) const CAPACITY: usize = WORDS * usize::BITS as usize;

    #[inline]
    pub(crate) const fn new() -> Self {
        Turns { bits: [0; WORDS], len: 0 }
    }

    #[inline]
    pub(crate) fn push(&mut self, side: Side) {
        let mut carry = side as usize;
        for word in &mut self.bits {
            (*word, carry) = (*word << 1 | carry, *word >> (usize::BITS - 1));
        }
        self.len += 1;
    }
}

impl Iterator for Turns {
    type Item = Side;

    #[inline]
    fn next(&mut self) -> Option<Side> {
        self.len = self.len.checked_sub(1)?;
        let mut carry = 0;
        for word in self.bits.iter_mut().rev() {
            (*word, carry) = (*word >> 1 | carry << (usize::BITS - 1), *word & 1);
        }
        Some(Side::from_bit(carry))
    }
}
