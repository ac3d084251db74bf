//! Allocating and resizing in a shared heap. Bytes are cleared and copied with the lock released.

use core::alloc::Layout;
use core::mem;
use core::ops::Range;
use core::ptr::NonNull;

use super::surplus::Terms;
use super::unwind::{Abort, without_unwinding};
use super::{Lock, SharedHeap, Source};

impl<L: Lock, S: Source> SharedHeap<L, S> {
    /// Passes on the answer to a request, and counts it if it is a refusal. The methods below count
    /// nothing, since a cache may try them twice.
    #[inline]
    pub(super) fn counted(&self, answer: Option<NonNull<u8>>) -> Option<NonNull<u8>> {
        answer.or_else(|| self.with(|state| state.heap.counted(None)))
    }

    /// A new block, and the range of offsets in it that is known to be zero.
    #[inline]
    fn take(&self, layout: Layout) -> Option<(NonNull<u8>, Range<usize>)> {
        let is_zeroed = self.source.is_zeroed();
        // SAFETY: no block is resized, and `serve` gives a last resort that is in the Tiling.
        unsafe {
            self.serve(
                layout,
                None,
                #[inline(always)]
                move |state, resort| {
                    let block = state.heap.take(layout, resort)?;
                    Some((
                        block,
                        if is_zeroed { state.zeroed.spend(block, layout.size()) } else { 0..0 },
                    ))
                },
            )
        }
    }

    #[inline]
    pub(super) fn obtain(&self, layout: Layout) -> Option<NonNull<u8>> {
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
        let (is_zeroed, terms) =
            without_unwinding(|| (self.source.is_zeroed(), Terms::of(&self.source)));
        let (kept, is_aligned) = (len.min(new.size()), ptr.addr().get() & (new.align() - 1) == 0);
        // Once bytes are discarded, the owner must not be left with the block as it was.
        let abort = terms.filter(|terms| is_aligned && terms.is_large(len - kept)).map(|terms| {
            // SAFETY: the block is in the Tiling. It is aligned, so it cannot fail to shrink.
            unsafe { self.shed(ptr, kept, terms) };
            Abort
        });
        // SAFETY: a live block of this heap is in the Tiling, and a failure leaves it there.
        let started = unsafe {
            self.serve(
                new,
                Some(ptr),
                #[inline(always)]
                move |state, resort| {
                    let resize = state.heap.start_resize(ptr, new, resort)?;
                    if is_zeroed {
                        state.zeroed.spend(resize.to, new.size());
                    }
                    let has_shrunk = resize.to == resize.from && kept < len;
                    Some((resize, terms.is_some_and(|terms| has_shrunk && state.note_free(terms))))
                },
            )
        };
        mem::forget(abort);
        let (resize, mut is_surplus) = started?;
        if resize.to != resize.from {
            // SAFETY: by Tiling both places are allocated to this call, until it frees the old one.
            without_unwinding(|| unsafe {
                resize.copy(kept);
                let Some(span) = resize.span else { return self.free(resize.from) };
                is_surplus = self.with(|state| {
                    state.heap.end_slide(span, new);
                    terms.is_some_and(|terms| state.note_free(terms))
                });
            });
        }
        if let Some(terms) = terms.filter(|_| is_surplus) {
            self.release_surplus(terms);
        }
        Some(resize.to)
    }
}
