//! How much free memory a shared heap keeps from its source, and where that is.
//!
//! This is only arithmetic. A wrong figure here offers memory too early or too late, and can do
//! nothing worse: each address is looked up again before it is used.

use core::ops::Range;

/// A region whose free tail could go back to the source.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub(super) start: usize,
    pub(super) len: usize,
    pub(super) region_len: usize,
    /// Whether the region is already among the `others`.
    pub(super) is_counted: bool,
}

/// An upper bound on the tails that frees have left.
///
/// An allocation may use up a tail, and does not say so. So the bound counts each region but the
/// last at its whole length, and only once, for which its record has a flag.
pub(super) struct Tails {
    last: Option<Tail>,
    /// The lengths of the other regions, and addresses that take in their starts.
    others: (usize, Range<usize>),
    /// Whether the last tail is over the allowance, and has yet to be offered.
    is_last_due: bool,
    /// Whether one of the others is, as when threads free at once.
    is_other_due: bool,
    /// How much may be kept, if the source's limit is no less.
    allowance: usize,
    /// The bytes that went back for being over the allowance, and have not been asked for again.
    released: usize,
    /// The source has refused a tail of half this length, so shorter ones are not worth offering.
    refused: usize,
}

const NOWHERE: Range<usize> = Range { start: usize::MAX, end: 0 };

impl Tails {
    pub(super) const NONE: Tails = Tails {
        last: None,
        others: (0, NOWHERE),
        is_last_due: false,
        is_other_due: false,
        allowance: 0,
        released: 0,
        refused: 0,
    };

    #[inline]
    pub(super) fn is_worth_offering(&self, len: usize, region_len: usize) -> bool {
        len > self.refused || len == region_len
    }

    #[inline]
    pub(super) fn note(&mut self, mut tail: Tail) {
        let (sum, span) = &mut self.others;
        self.is_other_due |= self.is_last_due && self.last.is_some_and(|it| it.start != tail.start);
        match self.last {
            Some(last) if last.start == tail.start => tail.is_counted &= last.is_counted,
            Some(last) if !last.is_counted => {
                *sum = sum.saturating_add(last.region_len);
                *span = span.start.min(last.start)..span.end.max(last.start + 1);
            }
            _ => {}
        }
        self.last = Some(tail);
    }

    /// Decides whether the last tail has to go back, in a heap with `free` bytes free in all.
    #[inline]
    pub(super) fn judge_last(&mut self, limit: usize, free: usize) -> bool {
        let last = self.last.filter(|last| !last.is_counted).map_or(0, |last| last.len);
        self.is_last_due = last.saturating_add(self.others.0).min(free) > self.allowance.min(limit);
        self.is_last_due
    }

    pub(super) fn is_due(&self) -> bool {
        self.is_last_due || self.is_other_due
    }

    /// Supposes that every region has a tail.
    pub(super) fn note_everywhere(&mut self) {
        self.others.1 = 0..usize::MAX;
    }

    /// Forgets one tail, and gives the start of its region. It passes over the region at `spared`
    /// if that was the last. `next_from` gives the first region that ends after an address.
    pub(super) fn pop(
        &mut self,
        spared: Option<usize>,
        next_from: impl FnOnce(usize) -> Option<Range<usize>>,
    ) -> Option<usize> {
        if let Some(last) = self.last.take_if(|last| spared != Some(last.start)) {
            self.is_last_due = false;
            return Some(last.start);
        }
        let span = &mut self.others.1;
        let region = next_from(span.start).filter(|region| region.start < span.end);
        match &region {
            Some(region) if region.end < span.end => span.start = region.end,
            _ => {
                (self.others, self.is_other_due) = ((0, NOWHERE), false);
                self.last.iter_mut().for_each(|last| last.is_counted = false);
            }
        }
        Some(region?.start)
    }

    /// Notes that `len` bytes went back because they were over the allowance.
    pub(super) fn note_surplus(&mut self, len: usize) {
        self.released = self.released.saturating_add(len);
    }

    pub(super) fn note_refusal(&mut self, len: usize, free: usize) {
        self.refused = self.refused.max(len.saturating_mul(2));
        self.allow_more(len, free);
    }

    /// Notes that the source has given `len` bytes.
    pub(super) fn note_growth(&mut self, len: usize, free: usize) {
        let again = self.released.min(len);
        if again > 0 {
            self.released -= again;
            self.allow_more(again, free);
        }
    }

    fn allow_more(&mut self, len: usize, free: usize) {
        self.allowance = self.allowance.saturating_add(len).max(free.saturating_mul(2));
    }

    /// Forgets what it has learnt of the program and the source.
    pub(super) fn allow_none(&mut self) {
        (self.allowance, self.released, self.refused) = (0, 0, 0);
    }
}

/// An estimate of the large blocks that were freed with their pages, and have not been used again.
pub(super) struct Idle {
    bytes: usize,
    /// The bytes in use after the last of those frees. Any rise since is taken to have used them.
    level: usize,
}

impl Idle {
    pub(super) const NONE: Idle = Idle { bytes: 0, level: 0 };

    /// Notes that `len` of the `used` bytes are being freed. Says whether they may keep their
    /// pages.
    pub(super) fn admit(&mut self, len: usize, used: usize, limit: usize) -> bool {
        self.bytes = self.bytes.saturating_sub(used.saturating_sub(self.level));
        self.level = used - len;
        let total = self.bytes.checked_add(len).filter(|&total| total <= limit);
        self.bytes = total.unwrap_or(self.bytes);
        total.is_some()
    }
}
