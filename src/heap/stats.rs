//! The counts that a heap keeps.

use super::Heap;
use super::block::WORD;

/// How a heap's memory is being used. Every size is in bytes. From [`Heap::stats`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// In allocated blocks, with their headers and rounding.
    pub used: usize,
    /// In free blocks, with any that are too small to allocate.
    pub free: usize,
    /// The most that `used` has been, since any [`Heap::reset_peak`].
    pub peak: usize,
    /// The largest size that can be allocated at [`Heap::ALIGN`], or 0 if none can be.
    pub largest_free: usize,
    /// How many requests to allocate or resize the heap has refused. The count wraps.
    pub refusals: usize,
}

impl Heap {
    /// How the memory is being used. O(log n).
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// # let (mut arena, mut heap) = ([0_u8; 1024], Heap::new());
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// // The peak tells how large an arena the program really needed.
    /// let scratch = heap.allocate(Layout::new::<[u8; 600]>()).unwrap();
    /// // SAFETY: the block is live, and came from this heap.
    /// unsafe { heap.free(scratch) };
    /// let stats = heap.stats();
    /// assert!(stats.used == 0 && stats.peak >= 600);
    /// ```
    #[must_use]
    pub fn stats(&self) -> Stats {
        Stats {
            used: self.used,
            free: self.capacity - self.used,
            peak: self.peak,
            largest_free: self.free.largest().saturating_sub(WORD),
            refusals: self.refusals,
        }
    }

    /// Lowers [`Stats::peak`] to what is in use now, so as to measure one phase of a program. O(1).
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// # let (mut arena, mut heap) = ([0_u8; 1024], Heap::new());
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// let at_start_up = heap.allocate(Layout::new::<[u8; 600]>()).unwrap();
    /// // SAFETY: the block is live, and came from this heap.
    /// unsafe { heap.free(at_start_up) };
    /// heap.reset_peak();
    /// assert_eq!(heap.stats().peak, 0);
    /// ```
    pub fn reset_peak(&mut self) {
        self.peak = self.used;
    }

    /// Passes on the answer to a request, and counts it if it is a refusal.
    #[inline]
    pub(super) fn note_refusal<T>(&mut self, answer: Option<T>) -> Option<T> {
        if answer.is_none() {
            crate::hint::cold_path();
            self.refusals = self.refusals.wrapping_add(1);
        }
        answer
    }
}
