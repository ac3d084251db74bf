//! Checking a heap's bookkeeping.

use super::bins::{LARGE, bin_for, chain, is_small};
use super::block::{Block, Chain, GRAIN, MIN};
use super::classes::{NO_BLOCK, class_for, rank};
use super::region::{Extent, Region};
use super::{CheckError, Heap};

/// Some free blocks: how many, and the sum of their addresses. The count matters where memory
/// starts so low that one address can be the sum of two others.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Tally {
    count: usize,
    addresses: usize,
}

impl Tally {
    fn add(&mut self, block: Block) {
        self.count += 1;
        self.addresses = self.addresses.wrapping_add(block.address());
    }
}

/// What a walk over every block found.
#[derive(Default)]
struct Census {
    capacity: usize,
    used: usize,
    small: Tally,
    large: Tally,
    /// Whether a free block could hold `FreeBlocks::refused`, which would make that wrong.
    refutes: bool,
}

fn ensure(holds: bool, otherwise: CheckError) -> Result<(), CheckError> {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl Heap {
    /// Checks every header, list, tree and cached value. O(n) in the number of blocks.
    ///
    /// It finds most writes past the end of a block. It follows the links in free blocks, so a
    /// write to freed memory can still crash it.
    ///
    /// # Errors
    ///
    /// The first fault that it meets. A bad free is reported for as long as the heap lives.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// # let (mut arena, mut heap) = ([0_u8; 1024], Heap::new());
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// // At the end of a test, make sure that no write strayed into a header.
    /// let name = heap.allocate(Layout::new::<[u8; 16]>()).unwrap();
    /// // SAFETY: the block is live, and has 16 bytes.
    /// unsafe { name.write_bytes(b'x', 16) };
    /// assert_eq!(heap.check(), Ok(()));
    /// # // SAFETY: the block is live, and came from this heap.
    /// # unsafe { heap.free(name) };
    /// ```
    pub fn check(&self) -> Result<(), CheckError> {
        ensure(!self.misused, CheckError::BadFree)?;
        let census = self.check_regions()?;
        ensure(
            (census.used, census.capacity) == (self.used + self.withheld, self.capacity),
            CheckError::Block,
        )?;
        ensure(self.peak >= self.used, CheckError::Block)?;
        ensure(!census.refutes, CheckError::FreeList)?;
        self.check_bins(census.small)?;
        self.check_classes(census.large)
    }

    fn check_regions(&self) -> Result<Census, CheckError> {
        let (mut census, mut count, mut end) = (Census::default(), 0, 0);
        let mut is_recent_true = self.regions.recent == Extent::EMPTY;
        let is_sound = self.regions.tree.all(|node| {
            // SAFETY: the node is the record of a Region. Its length is trusted only as far as the
            // heap's own total goes.
            unsafe {
                let region = Region::of(node);
                let is_plausible = region.start.addr().get() >= end
                    && region.capacity() <= self.capacity - census.capacity;
                (count, end) = (count + 1, region.start.addr().get().saturating_add(region.len));
                is_recent_true |= region.extent() == self.regions.recent;
                is_plausible && self.walk(region.extent(), &mut census)
            }
        });
        ensure(is_sound && is_recent_true && count == self.regions.count, CheckError::Block)?;
        Ok(census)
    }

    /// Counts a region's blocks, and says whether they tile it.
    ///
    /// # Safety
    ///
    /// It is the extent of a **Region**.
    unsafe fn walk(&self, extent: Extent, census: &mut Census) -> bool {
        let (mut block, mut left) = (extent.first, extent.len);
        let mut follows_free = false;
        census.capacity += extent.len;
        // SAFETY: each size is checked before it is used, so the walk stays inside the Region.
        unsafe {
            while left > 0 {
                let size = block.size();
                let least = if block.is_free() { GRAIN } else { MIN };
                if !(least..=left).contains(&size) || block.follows_free() != follows_free {
                    return false;
                }
                let next = block.offset(size);
                if !block.is_free() {
                    census.used += size;
                } else if [block.header(), next.size_before()] != [size; 2] {
                    return false;
                } else if size >= MIN {
                    if is_small(size) { &mut census.small } else { &mut census.large }.add(block);
                    census.refutes |=
                        self.free.refused.is_some_and(|it| block.room_for(it) <= size);
                }
                (follows_free, block, left) = (block.is_free(), next, left - size);
            }
            block.size() == 0 && !block.is_free() && block.follows_free() == follows_free
        }
    }

    fn check_bins(&self, expected: Tally) -> Result<(), CheckError> {
        let mut tally = Tally::default();
        for (bin, &head) in self.free.bins.heads.iter().enumerate() {
            ensure(
                head.is_some() == (self.free.bins.occupied >> bin & 1 == 1),
                CheckError::FreeList,
            )?;
            let (mut at, mut before) = (head, None);
            while let Some(block) = at {
                // SAFETY: the block is Listed, unless a caller has broken its contract.
                let (size, Chain { next, previous }) =
                    unsafe { (block.size(), chain(block).read()) };
                ensure(
                    is_small(size) && bin_for(size) == bin && previous == before,
                    CheckError::FreeList,
                )?;
                tally.add(block);
                (at, before) = (next, at);
            }
        }
        ensure(tally == expected, CheckError::FreeList)
    }

    fn check_classes(&self, expected: Tally) -> Result<(), CheckError> {
        let (classes, mut tally, mut last) = (&self.free.classes, Tally::default(), 0);
        for (class, tree) in classes.trees.iter().enumerate() {
            let is_sound = tree.all(|node| {
                // SAFETY: the block is Listed, unless a caller has broken its contract.
                let (block, size) = unsafe { (Block::of_node(node), Block::of_node(node).size()) };
                let is_in_order = core::mem::replace(&mut last, rank(size, block.address())) < last;
                tally.add(block);
                is_in_order && size >= LARGE && class_for(size) == class
            });
            let is_marked = classes.occupied >> class & 1 == 1;
            ensure(is_sound && tree.root.is_some() == is_marked, CheckError::FreeList)?;
        }
        if classes.newest != NO_BLOCK {
            let (block, size) = classes.newest;
            // SAFETY: the block is Listed, unless a caller has broken its contract.
            ensure(unsafe { block.size() } == size, CheckError::FreeList)?;
            tally.add(block);
        }
        ensure(tally == expected, CheckError::FreeList)
    }
}

#[cfg(all(test, not(loom)))]
#[path = "../../tests/unit/cached.rs"]
mod tests;
