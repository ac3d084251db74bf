//! Giving a heap memory, and taking it back.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::block::{Block, MIN};
use super::kept::Offsets;
use super::region::{self, Region};
use super::{Heap, RegionError};

impl Heap {
    /// Gives the heap `len` bytes at `start`, at any alignment. O(log n).
    ///
    /// About five words go to the region's own record. No block spans two regions, even if they
    /// touch, so use [`extend_region`](Self::extend_region) for memory that continues one.
    ///
    /// # Errors
    ///
    /// If the region is null, too small or too large, or overlaps another. Nothing is written.
    ///
    /// # Safety
    ///
    /// Unless it is refused, the memory is valid for reads and writes through `start`, from any
    /// thread that uses the heap. Only the heap and the owners of its blocks use it, for as long as
    /// the heap or any of its blocks is used, or until [`truncate_region`](Self::truncate_region)
    /// gives it back.
    ///
    /// ```
    /// # use splaylink::heap::Heap;
    /// // A chip has two banks of memory, and one heap serves from both.
    /// let (mut fast, mut slow, mut heap) = ([0_u8; 1024], [0_u8; 2048], Heap::new());
    /// // SAFETY: both banks outlive the heap, and nothing else touches them.
    /// unsafe {
    ///     heap.add_region(fast.as_mut_ptr(), fast.len()).unwrap();
    ///     heap.add_region(slow.as_mut_ptr(), slow.len()).unwrap();
    /// }
    /// let stats = heap.stats();
    /// assert!(stats.free > 2900 && stats.largest_free < 2048);
    /// ```
    pub unsafe fn add_region(&mut self, start: *mut u8, len: usize) -> Result<(), RegionError> {
        let start = NonNull::new(start).ok_or(RegionError::Null)?;
        // SAFETY: the caller establishes Region.
        unsafe { self.add(Region { start, len, is_sourced: false, tracks_kept: false }) }
    }

    /// # Safety
    ///
    /// As for [`add_region`](Self::add_region).
    #[inline]
    pub(super) unsafe fn add(&mut self, region: Region) -> Result<(), RegionError> {
        let start = region.start.addr().get();
        let end = region::end_of(start, region.len)?;
        if region.capacity() < MIN {
            return Err(RegionError::TooSmall);
        }
        self.regions.ensure_clear(start, end)?;
        // SAFETY: the caller establishes Region. One free block is its whole Tiling.
        unsafe {
            self.regions.insert(region);
            self.kept.in_hand = Offsets::new(0, region.len);
            self.close(region, region.extent().first);
            if region.is_sourced {
                self.free.growing = Some(region.extent().closing());
            }
        }
        Ok(())
    }

    /// Makes the region that was added at `start` longer, as after `sbrk`. O(log n).
    ///
    /// The new bytes join its last block if that is free, and otherwise follow it. From now on that
    /// free tail is used last, until another region is extended.
    ///
    /// # Errors
    ///
    /// If no region starts there, if `new_len` is shorter than the region or too large, or if the
    /// new bytes overlap another region. Nothing changes.
    ///
    /// # Safety
    ///
    /// Unless they are refused, the new bytes are as [`add_region`](Self::add_region) requires.
    /// They are reached through the pointer that the region was added with, so that must be good
    /// for them: take it from the whole reservation, and not from a slice of its first part.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// let mut arena = [0_u8; 4096];
    /// let (mut heap, start) = (Heap::new(), arena.as_mut_ptr());
    /// // SAFETY: the arena outlives the heap, and `start` is good for all of it.
    /// unsafe {
    ///     heap.add_region(start, 1024)?;
    ///     heap.extend_region(start, 4096)?;
    /// }
    /// assert!(heap.stats().largest_free > 4000);
    ///
    /// assert_eq!(heap.truncate_region(start, 2048)?, 2048);
    /// assert_eq!(heap.truncate_region(start, 0)?, 0);
    /// assert_eq!(heap.stats().free, 0);
    /// # Ok::<(), splaylink::heap::RegionError>(())
    /// ```
    pub unsafe fn extend_region(
        &mut self,
        start: *mut u8,
        new_len: usize,
    ) -> Result<(), RegionError> {
        let region = self.regions.starting_at(start)?;
        // SAFETY: the Region has just been found, and the contract gives us the new bytes.
        unsafe { self.extend(Region { is_sourced: false, ..region }, new_len) }
    }

    /// # Safety
    ///
    /// `region` has the bounds of a **Region** here. The new bytes are as
    /// [`extend_region`](Self::extend_region) requires.
    pub(super) unsafe fn extend(&mut self, region: Region, len: usize) -> Result<(), RegionError> {
        let end = region::end_of(region.start.addr().get(), len)?;
        if len < region.len {
            return Err(RegionError::Shorter);
        }
        self.regions.ensure_clear(region.end(), end)?;
        // SAFETY: by the contract, Region holds at both lengths.
        unsafe {
            self.free.growing = Some(region.extent().closing());
            self.set_len(region, len);
        }
        Ok(())
    }

    /// Gives back the free tail of the region that was added at `start`, and returns the region's
    /// new length. O(log n).
    ///
    /// It keeps every allocated block, and `min_len` bytes if it has that many. The heap never
    /// again touches a byte past the new length. If `min_len` is 0 and the region is wholly free,
    /// it leaves the heap and the result is 0.
    ///
    /// To give back whole pages, round the result up, and [extend](Self::extend_region) the region
    /// to that.
    ///
    /// # Errors
    ///
    /// If no region starts there. Nothing changes.
    ///
    /// ```
    /// # use splaylink::heap::Heap;
    /// let mut arena = [0_u8; 4096];
    /// let (mut heap, start) = (Heap::new(), arena.as_mut_ptr());
    /// // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// unsafe { heap.add_region(start, 4096) }.unwrap();
    ///
    /// // Start-up is over. Take back all but 1024 bytes, for a frame buffer.
    /// assert_eq!(heap.truncate_region(start, 1024), Ok(1024));
    /// assert!(heap.stats().free < 1024);
    /// ```
    pub fn truncate_region(
        &mut self,
        start: *mut u8,
        min_len: usize,
    ) -> Result<usize, RegionError> {
        let region = self.regions.starting_at(start)?;
        // SAFETY: the Region has just been found, and keeps its allocated blocks.
        unsafe {
            let len = self.least_len(region, min_len);
            if len < region.len {
                self.set_len(Region { is_sourced: false, ..region }, len);
            }
            Ok(len)
        }
    }

    /// The least length from `min_len` up that `region` can be cut to, or its own if that is less.
    ///
    /// # Safety
    ///
    /// `region` has the bounds of a **Region** here.
    #[inline]
    pub(super) unsafe fn least_len(&self, region: Region, min_len: usize) -> usize {
        // SAFETY: a Region ends in a header of the Tiling.
        let least = region.len_without(unsafe { region.extent().closing().with_free_before() });
        match (least, min_len) {
            (0, 1..) => region.len_with(MIN),
            _ => least,
        }
        .max(min_len)
        .min(region.len)
    }

    /// The least length at which the end of `region` holds `layout`. It counts the block at
    /// `resized` as room, if that is the region's last.
    ///
    /// # Safety
    ///
    /// `region` has the bounds of a **Region** here. `resized` is a live block of this heap.
    pub(super) unsafe fn len_to_hold(
        &self,
        region: Region,
        layout: Layout,
        resized: Option<NonNull<u8>>,
    ) -> usize {
        // SAFETY: the closing header and the resized block are in the Tiling.
        unsafe {
            let (first, closing) = (region.extent().first, region.extent().closing());
            let resized = resized.and_then(|ptr| self.peek_live_block(ptr));
            let last = resized.filter(|block| block.next_live_block() == closing);
            let from = last.unwrap_or(closing).with_free_before();
            region.len_with(from.room_for(layout).saturating_add(from.address() - first.address()))
        }
    }

    /// Moves the end of a region. With a `len` of 0, the region leaves the heap.
    ///
    /// # Safety
    ///
    /// `region` has the bounds of a **Region** here, and would be one at `len`, which is no less
    /// than [`least_len`](Self::least_len) gives.
    pub(super) unsafe fn set_len(&mut self, region: Region, len: usize) {
        // SAFETY: the free tail stops being Listed, which leaves a gap at the end of the Tiling.
        // That is closed again at the new length, unless the whole Region goes.
        unsafe {
            debug_assert!(self.least_len(region, len) <= len);
            let closing = region.extent().closing();
            let tail = closing.with_free_before();
            // Erase the old footer and closing header, which may end up inside the Zeroed range.
            if tail != closing {
                self.unlist(tail, closing.size_before());
                closing.erase_size_before();
            }
            closing.erase();
            self.capacity -= region.capacity();
            let was_growing = self.free.growing.take_if(|it| *it == closing).is_some();
            if len == 0 {
                self.kept.in_hand = Offsets::EMPTY;
                return self.regions.remove(region);
            } else if len > region.len {
                self.kept.in_hand = self.kept.in_hand.merge(Offsets::new(region.len, len));
            }
            let region = Region { len, ..region };
            self.regions.update(region);
            if was_growing {
                self.free.growing = Some(region.extent().closing());
            }
            self.close(region, tail);
        }
    }

    /// Frees the span from `tail` to a region's end, writes the closing header, and adds capacity.
    ///
    /// # Safety
    ///
    /// The **Tiling** of the **Region** lacks only that span and its closing header, and does not
    /// end in a free block.
    #[inline]
    unsafe fn close(&mut self, region: Region, tail: Block) {
        // SAFETY: the caller hands over the span, and these writes restore Tiling.
        unsafe {
            let closing = region.extent().closing();
            // INVARIANT: an allocated header now closes the region, as Tiling needs.
            closing.set_live_block(0, tail != closing);
            if tail != closing {
                self.list(tail, closing.address() - tail.address());
            }
        }
        self.kept.in_hand = Offsets::EMPTY;
        self.capacity += region.capacity();
    }
}
