//! Checking a heap's bookkeeping. It trusts the `Heap` value and the regions' records, and no word
//! of any block.

use core::mem::replace;

use super::bins::{LARGE, bin_for, chain, is_small};
use super::block::{Block, Chain, GRAIN, MIN, WORD};
use super::classes::{NO_BLOCK, class_for, rank};
use super::free::Memo;
use super::region::{Extent, Region};
use super::tiles::Tiles;
use super::tree::Node;
use super::{CheckError, Damage, Heap};

/// The free blocks below an address: how many, and the sum of their addresses. The count matters
/// where memory starts so low that one address can be the sum of two others.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Tally {
    below: usize,
    count: usize,
    addresses: usize,
}

impl Tally {
    fn below(below: usize) -> Self {
        Tally { below, count: 0, addresses: 0 }
    }

    fn add(&mut self, block: Block) {
        if block.address() < self.below {
            self.count += 1;
            self.addresses = self.addresses.wrapping_add(block.address());
        }
    }
}

/// What a walk over every block found.
struct Census {
    capacity: usize,
    used: usize,
    kept: usize,
    listed: Tally,
    is_memo_true: bool,
}

fn ensure(holds: bool, kind: CheckError, address: Option<usize>) -> Result<(), Damage> {
    if holds { Ok(()) } else { Err(Damage { kind, address }) }
}

fn bad_links(block: Block) -> Damage {
    Damage { kind: CheckError::FreeList, address: Some(block.address() + WORD) }
}

impl Heap {
    /// Checks every header, list, tree and cached value. O(n) in the number of blocks, and O(log n)
    /// more for each free block if there are many regions.
    ///
    /// It finds most writes past the end of a block, and most to the start of a freed one. Whatever
    /// has been written over blocks and their headers, it returns: it follows no pointer that it
    /// has not found to be aligned and inside a region. It must still trust each region's record,
    /// which is the few words before the region's first block.
    ///
    /// # Errors
    ///
    /// The first fault that it meets, and where. To place a block that the lists have lost, it
    /// makes a pass over the heap for each bit of an address. A bad free is reported for as long as
    /// the heap lives.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::{CheckError, Heap};
    /// # let (mut arena, mut heap) = ([0_u8; 1024], Heap::new());
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// let name = heap.allocate(Layout::new::<[u8; 24]>()).unwrap();
    /// assert_eq!(heap.check(), Ok(()));
    /// // SAFETY: the block is live. The write is a bug, but stays inside the arena.
    /// let end = unsafe { name.add(heap.usable_size(name)) };
    /// unsafe { end.write(b'$') };
    ///
    /// let damage = heap.check().unwrap_err();
    /// assert_eq!((damage.kind, damage.address), (CheckError::Block, Some(end.addr().get())));
    /// ```
    pub fn check(&self) -> Result<(), Damage> {
        let bad_free = self.bad_free.map(|ptr| ptr.addr().get());
        ensure(bad_free.is_none(), CheckError::BadFree, bad_free)?;
        let census = self.census(usize::MAX)?;
        let has_true_totals = self.peak >= self.used
            && (census.used, census.capacity) == (self.used + self.withheld, self.capacity);
        let kind = if has_true_totals { CheckError::FreeList } else { CheckError::Block };
        let listed = self.tally_lists(usize::MAX).map_err(|damage| Damage { kind, ..damage })?;
        if listed != census.listed {
            return Err(Damage { kind, address: Some(self.first_unlisted() + WORD) });
        }
        let kept = self.sum_kept().map_err(bad_links)?;
        let is_count_true = kept == census.kept && kept == self.kept.bytes;
        ensure(has_true_totals && is_count_true && census.is_memo_true, kind, None)
    }

    /// The lowest header that is free in the tiling or in the lists, but not in both, by bisection.
    fn first_unlisted(&self) -> usize {
        let agree = |below| self.census(below).map(|it| it.listed) == self.tally_lists(below);
        (0..usize::BITS).rev().fold(0, |address, bit| {
            let higher = address | 1 << bit;
            if agree(higher) { higher } else { address }
        })
    }

    fn census(&self, below: usize) -> Result<Census, Damage> {
        let (mut end, mut capacity) = (0, 0);
        let mut is_recent_true = self.regions.recent == Extent::EMPTY;
        let mut is_growing_true = self.free.growing.is_none();
        let is_next = |node| {
            // SAFETY: the node is the record of a Region.
            let (region, extent) = unsafe { (Region::of(node), Region::of(node).extent()) };
            let is_plausible =
                region.start.addr().get() >= end && extent.len <= self.capacity - capacity;
            end = region.start.addr().get().saturating_add(region.len);
            capacity = capacity.saturating_add(extent.len);
            is_recent_true |= extent == self.regions.recent;
            is_growing_true |= self.free.is_tail(extent.first, extent.len);
            is_plausible
        };
        // SAFETY: by Region, the records and their links are true.
        let is_sound = unsafe { self.regions.tree.first_fault(|_| true, is_next) }.is_none();
        ensure(is_sound && is_recent_true && is_growing_true, CheckError::Block, None)?;

        let memo = self.free.memo;
        let is_memo_true = !matches!(memo, Memo::HeaderAt(_));
        let mut census =
            Census { capacity, used: 0, kept: 0, listed: Tally::below(below), is_memo_true };
        // SAFETY: each is a Region, and `&self` keeps it as it is.
        let tiles = |region: Region| unsafe { Tiles::new(region.extent(), None) };
        for tile in self.regions.iter_from(0).flat_map(tiles) {
            let tile = tile.map_err(|at| Damage { kind: CheckError::Block, address: Some(at) })?;
            if !tile.is_free {
                census.used += tile.size;
                census.is_memo_true |= memo == Memo::HeaderAt(tile.block.address());
            } else if tile.size >= MIN {
                census.listed.add(tile.block);
                // SAFETY: the walk has found the block inside a Region.
                census.kept += unsafe { self.kept_in(tile.block, tile.size) };
                if let Memo::NoRoomFor(layout) = memo {
                    census.is_memo_true &= tile.block.room_for(layout) > tile.size;
                }
            }
        }
        Ok(census)
    }

    /// The free block whose header is at `address`, and its size, if it is aligned, has room for
    /// links, and lies inside a region. The pointer is the region's.
    pub(super) fn free_block_at(&self, address: usize) -> Option<(Block, usize)> {
        let region =
            self.regions.first_from(address).filter(|_| address.wrapping_add(WORD) % GRAIN == 0)?;
        // SAFETY: the header is aligned, and is in a Region.
        unsafe {
            let (extent, block) = (region.extent(), region.extent().block_at(address)?);
            let sizes = MIN..=extent.closing().address() - address;
            let header = block.header();
            (header.is_free() && sizes.contains(&header.size())).then(|| (block, header.size()))
        }
    }

    /// Checks the bins and the classes.
    fn tally_lists(&self, below: usize) -> Result<Tally, Damage> {
        let mut tally = Tally::below(below);
        self.tally_bins(&mut tally)?;
        self.tally_classes(&mut tally)?;
        Ok(tally)
    }

    fn tally_bins(&self, tally: &mut Tally) -> Result<(), Damage> {
        for (bin, &head) in self.free.bins.heads.iter().enumerate() {
            let is_occupied = self.free.bins.occupied >> bin & 1 == 1;
            ensure(head.is_some() == is_occupied, CheckError::FreeList, None)?;
            // A cycle would come to some block from a second one, and fail on its `previous`.
            let (mut at, mut before) = (head, None);
            while let Some(link) = at {
                let (block, _) = (self.free_block_at(link.address()))
                    .filter(|&(_, size)| is_small(size) && bin_for(size) == bin)
                    .ok_or_else(|| bad_links(before.unwrap_or(link)))?;
                // SAFETY: the block has just been found in a Region, with room for a chain.
                let Chain { next, previous } = unsafe { chain(block).read() };
                if previous != before {
                    return Err(bad_links(block));
                }
                tally.add(block);
                (at, before) = (next, Some(block));
            }
        }
        Ok(())
    }

    fn tally_classes(&self, tally: &mut Tally) -> Result<(), Damage> {
        let (classes, mut last) = (&self.free.classes, 0);
        let find = |node: Node| self.free_block_at(node.addr().get().wrapping_sub(WORD));
        for (class, tree) in classes.trees.iter().enumerate() {
            let is_occupied = classes.occupied >> class & 1 == 1;
            ensure(tree.root.is_some() == is_occupied, CheckError::FreeList, None)?;
            let is_node = |node| {
                find(node).is_some_and(|(_, size)| size >= LARGE && class_for(size) == class)
            };
            let is_next = |node| {
                find(node).is_some_and(|(block, size)| {
                    tally.add(block);
                    replace(&mut last, rank(size, block.address())) < last
                })
            };
            // SAFETY: `is_node` accepts only aligned room for a link, in a Region.
            let fault = unsafe { tree.first_fault(is_node, is_next) }.map(|node| node.addr().get());
            ensure(fault.is_none(), CheckError::FreeList, fault)?;
        }
        if classes.newest != NO_BLOCK {
            let (block, _) = classes.newest;
            if self.free_block_at(block.address()) != Some(classes.newest) {
                return Err(bad_links(block));
            }
            tally.add(block);
        }
        Ok(())
    }
}

#[cfg(all(test, not(loom)))]
#[path = "../../tests/unit/cached.rs"]
mod tests;
