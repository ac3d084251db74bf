//! A best-fit allocator whose free list is a splay tree.
//!
//! It has three separate parts:
//!
//! - [`Heap`] manages regions of memory through `&mut self`. It needs no feature.
//! - A [`Lock`] makes it a [`SharedHeap`], which is a `GlobalAlloc`, and an `Allocator` with the
//!   `allocator-api2` feature. The features `lock_api`, `lock_api_04` and `critical-section` each
//!   supply one.
//! - A [`Source`] gives a shared heap another region when it runs out.
//!
//! [`static_heap!`](crate::static_heap) declares a shared heap and its arena in one go.
//!
//! # Layout
//!
//! A block is a header word and the caller's bytes, rounded up to 8 bytes and to four words. Free
//! blocks hold their own links, and merge with their neighbours at once. Small ones are listed by
//! exact size. Large ones, from 536 bytes with 64-bit pointers and from 264 with 32-bit ones, go
//! into a tree by size and then address, but for the newest few.
//!
//! Every call is amortised O(log n) in the number of free blocks and regions, whose trees stay shallow
//! as [`Adaptive`](crate::Adaptive) ones do. One call can take longer, when it sorts many blocks that
//! have been freed, so this is not a heap for hard deadlines.

mod bins;
mod block;
mod check;
mod error;
mod free;
mod region;
mod shared;
mod sorted;

use core::alloc::Layout;
use core::fmt::{self, Debug, Formatter};
use core::ptr::NonNull;

pub use error::{CheckError, RegionError};
#[cfg(feature = "critical-section")]
pub use shared::CriticalSection;
#[cfg(feature = "lock_api")]
pub use shared::Mutex;
#[cfg(feature = "lock_api_04")]
pub use shared::Mutex04;
pub use shared::{Local, Lock, NoSource, SharedHeap, Source};

use block::{Block, GRAIN, MIN, WORD};
use free::FreeBlocks;
use region::Regions;

use crate::raw::prefetch;

/// A best-fit heap over one or more regions of memory.
///
/// Nothing points into the `Heap` value, so it may be moved. Dropping it leaves its regions alone.
/// No method panics.
///
/// ```
/// use core::alloc::Layout;
/// use splaylink::heap::Heap;
///
/// let mut arena = [0_u8; 4096];
/// let mut heap = Heap::new();
/// // SAFETY: the arena outlives the heap, and nothing else touches it.
/// unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }?;
///
/// let layout = Layout::new::<[u64; 10]>();
/// let block = heap.allocate(layout).expect("the arena has room");
/// // SAFETY: the block came from this heap, with this layout.
/// unsafe { heap.deallocate(block, layout) };
/// assert_eq!(heap.stats().used, 0);
/// # Ok::<(), splaylink::heap::RegionError>(())
/// ```
pub struct Heap {
    free: FreeBlocks,
    regions: Regions,
    /// The bytes in all blocks.
    capacity: usize,
    used: usize,
    peak: usize,
    /// Whether a pointer was freed that was not allocated.
    misused: bool,
}

// SAFETY: by Region, the heap is the only user of its bookkeeping, on whichever thread it is.
unsafe impl Send for Heap {}

/// How a heap's memory is being used, in bytes. From [`Heap::stats`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// In allocated blocks, with their headers and rounding.
    pub used: usize,
    /// In free blocks.
    pub free: usize,
    /// The most that `used` has been.
    pub peak: usize,
    /// The largest size that can be allocated at [`Heap::ALIGN`], or 0 if no block is free.
    pub largest_free: usize,
}

impl Heap {
    /// The alignment that every block has: 8. Requests up to it get the best fit.
    pub const ALIGN: usize = GRAIN;

    /// A heap with no memory. O(1).
    #[must_use]
    pub const fn new() -> Self {
        Heap {
            free: FreeBlocks::new(),
            regions: Regions::new(),
            capacity: 0,
            used: 0,
            peak: 0,
            misused: false,
        }
    }

    /// Gives the heap `len` bytes at `start`, at any alignment. Amortised O(log n); may splay.
    ///
    /// About five words go to the region's own record. No block spans two regions, even if they touch.
    ///
    /// # Errors
    ///
    /// If the region is null, too small or too large, or overlaps another. Nothing is written.
    ///
    /// # Safety
    ///
    /// Unless it is refused, the memory is valid for reads and writes through `start`, from any
    /// thread that uses the heap. Only the heap and the owners of its blocks use it, for as
    /// long as the heap or any of its blocks is used.
    pub unsafe fn add_region(&mut self, start: *mut u8, len: usize) -> Result<(), RegionError> {
        // SAFETY: the caller establishes Region. The new block is its whole Tiling, and is Listed.
        unsafe {
            let (block, size) = self.regions.add(start, len)?;
            self.free.insert(block, size);
            self.capacity += size;
        }
        Ok(())
    }

    /// Allocates the low end of the smallest free block that fits. Amortised O(log n); may splay.
    ///
    /// `None` means that there is none, and changes nothing. Above [`ALIGN`](Self::ALIGN), it tries
    /// only three blocks: the smallest that is large enough, the smallest that fits at any address, and the
    /// largest. A size of zero takes a block like any other.
    #[inline]
    #[must_use = "a block that is not freed is leaked"]
    pub fn allocate(&mut self, layout: Layout) -> Option<NonNull<u8>> {
        let need = block::size_for(layout.size());
        if layout.align() > GRAIN {
            return self.allocate_aligned(need, layout.align());
        }
        let Some((block, size)) = self.free.take_small(need) else {
            return self.allocate_large(need);
        };
        // SAFETY: the block was free, so by Tiling the one before it is not. It is no longer Listed.
        Some(unsafe { self.carve(block, size, need, false) })
    }

    #[inline(never)]
    fn allocate_large(&mut self, need: usize) -> Option<NonNull<u8>> {
        let (block, size) = self.free.take_large(need)?;
        // SAFETY: the block was free, so by Tiling the one before it is not. It is no longer Listed,
        // and has at least `need` bytes.
        let (payload, rest) = unsafe { (self.carve(block, size, need, false), block.offset(need)) };
        self.free.note_rest(need, rest);
        Some(payload)
    }

    #[inline(never)]
    fn allocate_aligned(&mut self, need: usize, align: usize) -> Option<NonNull<u8>> {
        let attempt = |heap: &mut Heap, least: usize| {
            let (block, size) =
                heap.free.take_small(least).or_else(|| heap.free.take_large(least))?;
            let gap = block.gap_to(align);
            // SAFETY: the block is no longer Listed. It goes back whole, or is cut into a gap of at
            // least `MIN` bytes and a rest that holds the request, which keeps Tiling.
            unsafe {
                if size.checked_sub(gap).is_none_or(|room| room < need) {
                    heap.free.insert(block, size);
                    return None;
                }
                if gap > 0 {
                    heap.free.insert(block, gap);
                }
                Some(heap.carve(block.offset(gap), size - gap, need, gap > 0))
            }
        };
        attempt(self, need)
            .or_else(|| attempt(self, need.saturating_add(block::widest_gap(align))))
            .or_else(|| {
                let largest = self.free.largest();
                attempt(self, largest.max(need))
            })
    }

    /// Allocates the first `need` of a span's `size` bytes, and frees the rest if it makes a block.
    ///
    /// # Safety
    ///
    /// The span is a gap in the **Tiling**, and is not **Listed**. The block after it is allocated,
    /// and is marked as following a free one. `need` is a block size, and at most `size`.
    #[inline(always)]
    unsafe fn carve(
        &mut self,
        block: Block,
        size: usize,
        need: usize,
        follows_free: bool,
    ) -> NonNull<u8> {
        debug_assert!(block::is_size(need) && block::is_size(size) && need <= size);
        // SAFETY: the caller hands over the span, and these writes restore Tiling over it.
        unsafe {
            let taken = if size - need >= MIN {
                self.free.insert(block.offset(need), size - need);
                need
            } else {
                block.offset(size).set_follows_free(false);
                size
            };
            block.set_allocated(taken, follows_free);
            self.used += taken;
            self.peak = self.peak.max(self.used);
            block.payload()
        }
    }

    /// Frees a block, and merges it with its free neighbours. Amortised O(log n); may splay.
    ///
    /// # Safety
    ///
    /// `ptr` is a live block of this heap, and `layout` is the one that it was last given. The
    /// pointer need be valid for those bytes only.
    ///
    /// As a defence, and not as a licence: freeing a pointer that is outside every region, or
    /// freeing one twice with no allocation or resize in between, changes nothing and makes
    /// [`check`](Self::check) fail.
    #[inline]
    pub unsafe fn deallocate(&mut self, ptr: NonNull<u8>, layout: Layout) {
        // The next header is about here. Asking for it now overlaps its cache miss with our own's.
        prefetch(ptr.as_ptr().wrapping_add(layout.size()));
        // SAFETY: the caller vouches for the block, and by Tiling its headers lead to its neighbours.
        unsafe {
            if let Some(block) = self.allocated(ptr) {
                self.release(block);
            }
        }
    }

    /// # Safety
    ///
    /// `block` is an allocated block of the **Tiling**, and nobody uses its bytes again.
    #[inline(always)]
    unsafe fn release(&mut self, mut block: Block) {
        // SAFETY: by Tiling, a header follows every block, and a footer ends every free one. Each
        // neighbour stops being Listed before the merged block starts to be.
        unsafe {
            debug_assert!(!block.is_free());
            let (mut size, follows_free) = (block.size(), block.follows_free());
            self.used -= size;
            size += self.absorb(block.offset(size));
            if follows_free {
                // The header stays behind inside the merged block, where it shows a second free.
                block.set_stale();
                block = block.free_before();
                size += self.free.remove(block);
            }
            self.free.insert(block, size);
        }
    }

    /// Prepares for the span before `next` to be free. If `next` is free too, takes it and gives
    /// its size.
    ///
    /// # Safety
    ///
    /// `next` is in the **Tiling**.
    #[inline]
    unsafe fn absorb(&mut self, next: Block) -> usize {
        // SAFETY: by Tiling the header is true, and a free block is Listed.
        unsafe {
            if next.is_free() {
                return self.free.remove(next);
            }
            next.set_follows_free(true);
        }
        0
    }

    /// Resizes a block, in place if it shrinks or the block after it is free and large enough.
    /// Amortised O(log n), and a copy if it moves; may splay.
    ///
    /// The result has the alignment of `layout`, and the first `min(layout.size(), new_size)` bytes.
    /// `None` means that there is no room, and the old block is then intact.
    ///
    /// # Safety
    ///
    /// As for [`deallocate`](Self::deallocate). After a success, only the new pointer may be used.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// let mut arena = [0_u8; 4096];
    /// let (mut heap, layout) = (Heap::new(), Layout::new::<[u8; 100]>());
    /// // SAFETY: the arena outlives the heap, and the block is live and has this layout.
    /// unsafe {
    ///     heap.add_region(arena.as_mut_ptr(), arena.len()).unwrap();
    ///     let block = heap.allocate(layout).unwrap();
    ///     assert_eq!(heap.reallocate(block, layout, 10_000), None);
    ///     assert_eq!(heap.reallocate(block, layout, 1000), Some(block));
    /// }
    /// ```
    #[inline]
    #[must_use = "the block may have moved"]
    pub unsafe fn reallocate(
        &mut self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        let new_layout = Layout::from_size_align(new_size, layout.align()).ok()?;
        let need = block::size_for(new_size);
        // SAFETY: the caller vouches for the block, and by Tiling a header follows it. Two live
        // blocks do not overlap, and a block moves only to grow.
        unsafe {
            let block = self.allocated(ptr)?;
            let size = block.size();
            let next = block.offset(size);
            let room = if next.is_free() { size + next.size() } else { size };
            if need <= room {
                self.used -= size;
                self.absorb(next);
                return Some(self.carve(block, room, need, block.follows_free()));
            }
            let moved = self.allocate(new_layout)?;
            moved.copy_from_nonoverlapping(ptr, layout.size());
            self.release(block);
            Some(moved)
        }
    }

    /// The block behind a caller's pointer, with its region's provenance. Notes a misuse if there
    /// is plainly none.
    ///
    /// # Safety
    ///
    /// If `ptr` is inside a region, a header of the **Tiling** is before it, or was left there.
    #[inline]
    unsafe fn allocated(&mut self, ptr: NonNull<u8>) -> Option<Block> {
        // SAFETY: the caller vouches for the header, and Region lets us read it.
        let block = self
            .regions
            .block_at(ptr)
            .filter(|block| unsafe { !block.is_free() && block.size() >= MIN });
        if block.is_none() {
            core::hint::cold_path();
            self.misused = true;
        }
        block
    }

    /// How the memory is being used. Amortised O(log n); may splay.
    pub fn stats(&mut self) -> Stats {
        Stats {
            used: self.used,
            free: self.capacity - self.used,
            peak: self.peak,
            largest_free: self.free.largest().saturating_sub(WORD),
        }
    }
}

impl Default for Heap {
    fn default() -> Self {
        Self::new()
    }
}

impl Debug for Heap {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Heap")
            .field("capacity", &self.capacity)
            .field("used", &self.used)
            .finish_non_exhaustive()
    }
}
