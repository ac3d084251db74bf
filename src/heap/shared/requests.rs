//! Allocating, freeing and resizing in a shared heap.
//!
//! Bytes are cleared and copied with the lock released.

use core::alloc::Layout;
use core::ops::Range;
use core::ptr::NonNull;

use super::unwind::without_unwinding;
use super::{Lock, SharedHeap, Source};

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// As [`Heap::free`](crate::heap::Heap::free), under the lock. O(log n), and it may give memory
    /// back to the source.
    ///
    /// # Safety
    ///
    /// As for [`Heap::free`](crate::heap::Heap::free). What an `Allocator` gives for a size of zero
    /// is not a block. A second free may go unnoticed if the source has
    /// [discarded](Source::discard) anything since the first.
    #[inline]
    pub unsafe fn free(&self, ptr: NonNull<u8>) {
        // SAFETY: the contract takes only a live block of this heap, which is in the Tiling.
        self.with_limit(|state| unsafe { state.heap.free(ptr) });
    }

    /// Passes on the answer to a request, and counts it if it is a refusal. The methods below count
    /// nothing, since a cache may try them twice.
    #[inline]
    pub(super) fn note_refusal(&self, answer: Option<NonNull<u8>>) -> Option<NonNull<u8>> {
        answer.or_else(|| self.with(|state| state.heap.note_refusal(None)))
    }

    /// A new block, and the range of offsets in it that is known to be zero.
    #[inline]
    fn take(&self, layout: Layout) -> Option<(NonNull<u8>, Range<usize>)> {
        let is_zeroed = self.source.is_zeroed();
        // SAFETY: no block is resized, so Tiling asks nothing.
        unsafe {
            self.serve(
                layout,
                None,
                #[inline(always)]
                move |state, search| {
                    let block = state.heap.take(layout, search)?;
                    Some((
                        block,
                        if is_zeroed { state.zeroed.spend(block, layout.size()) } else { 0..0 },
                    ))
                },
            )
        }
    }

    #[inline]
    pub(in crate::heap) fn obtain(&self, layout: Layout) -> Option<NonNull<u8>> {
        Some(self.take(layout)?.0)
    }

    #[inline]
    pub(super) fn obtain_zeroed(&self, layout: Layout) -> Option<NonNull<u8>> {
        let (block, zero) = self.take(layout)?;
        // SAFETY: by Tiling the block is ours alone, and by Zeroed the range `zero` is zero.
        unsafe {
            block.write_bytes(0, zero.start);
            block.add(zero.end).write_bytes(0, layout.size() - zero.end);
        }
        Some(block)
    }

    /// # Safety
    ///
    /// `ptr` is a live block of the **Tiling**, with at least `len` usable bytes.
    #[inline]
    pub(super) unsafe fn resize(
        &self,
        ptr: NonNull<u8>,
        len: usize,
        new: Layout,
    ) -> Option<NonNull<u8>> {
        let (is_zeroed, limit) = (self.source.is_zeroed(), self.limit());
        // SAFETY: a live block of this heap is in the Tiling, and a failure leaves it there.
        let (resize, kept) = unsafe {
            self.serve(
                new,
                Some(ptr),
                #[inline(always)]
                move |state, search| {
                    let resize = state.heap.start_resize(ptr, new, search)?;
                    if is_zeroed {
                        state.zeroed.spend(resize.to, new.size());
                    }
                    Some((resize, state.heap.kept.bytes))
                },
            )
        }?;
        if resize.to == resize.from {
            self.settle(kept, limit);
            return Some(resize.to);
        }
        // SAFETY: by Tiling both places are allocated to this call, until it frees the old one.
        without_unwinding(|| unsafe {
            resize.copy(len.min(new.size()));
            match resize.span {
                Some(span) => self.with_limit(|state| state.heap.end_slide(span, new)),
                None => self.free(resize.from),
            }
        });
        Some(resize.to)
    }
}
