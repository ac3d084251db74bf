//! The regions of a heap, and the way from a caller's pointer to its block.
//!
//! ```text
//!    | padding | record | block | block | ... | closing header | padding |
//! ```

use core::alloc::Layout;
use core::ptr::NonNull;

use super::RegionError;
use super::block::{self, Block, GRAIN, MIN, WORD};
use super::tree::{AvlTree, Node};
use crate::ParentLink;
use crate::hint::escaped;

/// The start of a region. It is packed to save a word where pointers have 32 bits.
#[repr(C)]
#[cfg_attr(not(target_pointer_width = "16"), repr(packed(4)))]
struct RegionRecord {
    link: ParentLink,
    /// From the top bit down: the region's length, `TRACKS_KEPT`, `SOURCED`, and three bits for the
    /// padding before this record. The length fits in 59 bits on any machine.
    bounds: u64,
}

const LEN_SHIFT: u32 = 5;
const TRACKS_KEPT: u64 = 2 * SOURCED;
const SOURCED: u64 = GRAIN as u64;

/// The offset from a record to its region's first header.
const RECORD: usize = (size_of::<RegionRecord>() + WORD).next_multiple_of(GRAIN) - WORD;

/// The most that a region spends on anything but blocks.
const OVERHEAD: usize = (GRAIN - 1) + RECORD + WORD;

/// A region of this many bytes is never too small.
pub(super) const ENOUGH: usize = OVERHEAD + MIN;

pub(super) const LONGEST: usize = isize::MAX.unsigned_abs();

/// The length of a region that can serve `layout`, wherever it starts.
pub(super) fn len_for(layout: Layout) -> Option<usize> {
    block::size_at_any_address(layout).checked_add(OVERHEAD).filter(|len| *len <= LONGEST)
}

/// The address after `len` bytes at `start`, if a region can be that long.
#[inline]
pub(super) fn end_of(start: usize, len: usize) -> Result<usize, RegionError> {
    start.checked_add(len).filter(|_| len <= LONGEST).ok_or(RegionError::TooLarge)
}

/// A decoded [`RegionRecord`]. It is stale once the region changes.
#[derive(Clone, Copy)]
pub(super) struct Region {
    /// As it was given, with the provenance that every block gets.
    pub(super) start: NonNull<u8>,
    pub(super) len: usize,
    /// Whether the source gave exactly these bytes, and so may be asked to resize the region.
    pub(super) is_sourced: bool,
    /// Whether its free pages count as [kept](super::kept). That never changes.
    pub(super) tracks_kept: bool,
}

impl Region {
    /// # Safety
    ///
    /// `node` is the record of a **Region**.
    #[inline]
    pub(super) unsafe fn of(node: Node) -> Region {
        // SAFETY: by Region, the record is ours to read, and the padding is in the same memory.
        unsafe {
            let bounds = (*node.cast::<RegionRecord>().as_ptr()).bounds;
            Region {
                start: node.cast().byte_sub(bounds as usize % GRAIN),
                len: (bounds >> LEN_SHIFT) as usize,
                is_sourced: bounds & SOURCED != 0,
                tracks_kept: bounds & TRACKS_KEPT != 0,
            }
        }
    }

    #[inline]
    pub(super) fn end(self) -> usize {
        self.start.addr().get() + self.len
    }

    pub(super) fn bytes(self) -> NonNull<[u8]> {
        NonNull::slice_from_raw_parts(self.start, self.len)
    }

    #[inline]
    fn padding(self) -> usize {
        self.start.addr().get().wrapping_neg() % GRAIN
    }

    /// The bytes in its blocks.
    #[inline]
    pub(super) fn capacity(self) -> usize {
        self.len.saturating_sub(self.len_with(0)) & !(GRAIN - 1)
    }

    /// The least length at which it has this capacity.
    #[inline]
    pub(super) fn len_with(self, capacity: usize) -> usize {
        capacity.saturating_add(self.padding() + RECORD + WORD)
    }

    /// The least length that keeps the blocks before `tail`, which is 0 if there are none.
    #[inline]
    pub(super) fn len_without(self, tail: Block) -> usize {
        match tail.address() - self.start.addr().get() - self.padding() - RECORD {
            0 => 0,
            blocks => self.len_with(blocks.max(MIN)),
        }
    }

    /// # Safety
    ///
    /// The memory is a **Region**, or is about to be.
    #[inline]
    unsafe fn record(self) -> NonNull<RegionRecord> {
        // SAFETY: a Region has room for its record.
        unsafe { self.start.add(self.padding()) }.cast()
    }

    /// # Safety
    ///
    /// As for [`record`](Self::record).
    #[inline]
    pub(super) unsafe fn extent(self) -> Extent {
        // SAFETY: in a Region, the first block follows the record.
        let first = Block(unsafe { self.record().byte_add(RECORD) }.cast());
        Extent { first, len: self.capacity() }
    }
}

/// The blocks of one region.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Extent {
    pub(super) first: Block,
    pub(super) len: usize,
}

impl Extent {
    pub(super) const EMPTY: Extent = Extent { first: Block(NonNull::dangling()), len: 0 };

    /// The header that closes it.
    ///
    /// # Safety
    ///
    /// It is the extent of a **Region**.
    #[inline]
    pub(super) unsafe fn closing(self) -> Block {
        // SAFETY: a Region has room for that header.
        unsafe { self.first.offset(self.len) }
    }

    /// The block whose header is at `address`, if that is in this extent.
    ///
    /// # Safety
    ///
    /// It is empty, or is the extent of a **Region**.
    #[inline]
    pub(super) unsafe fn block_at(self, address: usize) -> Option<Block> {
        let offset = address.wrapping_sub(self.first.address());
        // SAFETY: the offset is inside the Region.
        (offset < self.len).then(|| unsafe { self.first.offset(offset) })
    }
}

/// Invariant (Region): each node is a record, with the provenance of a region that the heap alone
/// manages. No two regions overlap, and `recent` is empty or is the present extent of one.
pub(super) struct Regions {
    pub(super) recent: Extent,
    pub(super) tree: AvlTree,
}

impl Regions {
    pub(super) const fn new() -> Self {
        Regions { recent: Extent::EMPTY, tree: AvlTree::EMPTY }
    }

    /// Records a new region.
    ///
    /// # Safety
    ///
    /// The caller establishes **Region**, and then its **Tiling**.
    #[inline]
    pub(super) unsafe fn insert(&mut self, region: Region) {
        // SAFETY: the caller hands over the Region, which has room for its record.
        unsafe {
            let record = region.record().cast();
            // INVARIANT: the record keeps the provenance that it was given, which sets up Region.
            self.tree.insert(record, |other| other < record);
            self.update(region);
        }
    }

    /// Records a region's new length and flags, and makes it the recent one.
    ///
    /// # Safety
    ///
    /// A **Region** has this start. The caller keeps that invariant, and restores its **Tiling**.
    #[inline]
    pub(super) unsafe fn update(&mut self, region: Region) {
        debug_assert!(region.capacity() >= MIN);
        let flags = (u64::from(region.tracks_kept) * TRACKS_KEPT)
            | (u64::from(region.is_sourced) * SOURCED)
            | region.padding() as u64;
        // SAFETY: by Region, the record is ours to write.
        unsafe {
            (*region.record().as_ptr()).bounds = (region.len as u64) << LEN_SHIFT | flags;
            self.recent = region.extent();
        }
    }

    /// # Safety
    ///
    /// It is a **Region** here, and none of its blocks is allocated or **Listed**.
    pub(super) unsafe fn remove(&mut self, region: Region) {
        // SAFETY: by Region, its record is in the tree.
        unsafe { self.tree.remove(region.record().cast()) };
        self.recent = Extent::EMPTY;
    }

    /// The first region that ends after `address`.
    #[inline(never)]
    pub(super) fn first_from(&self, address: usize) -> Option<Region> {
        // SAFETY: the tree deals only in its nodes, each the record of a Region.
        unsafe { Some(Region::of(self.tree.first_not(|node| Region::of(node).end() <= address)?)) }
    }

    /// The regions that end after `address`, in order.
    pub(super) fn iter_from(&self, address: usize) -> impl Iterator<Item = Region> {
        core::iter::successors(self.first_from(address), |region| self.first_from(region.end()))
    }

    /// The region that was added with this pointer.
    pub(super) fn starting_at(&self, start: *mut u8) -> Result<Region, RegionError> {
        let region = self.first_from(start.addr());
        region.filter(|region| region.start.as_ptr() == start).ok_or(RegionError::NotFound)
    }

    /// Fails if a region has any of the bytes from `start` up to `end`.
    #[inline]
    pub(super) fn ensure_clear(&self, start: usize, end: usize) -> Result<(), RegionError> {
        match self.first_from(start) {
            Some(next) if next.start.addr().get() < end => Err(RegionError::Overlaps),
            _ => Ok(()),
        }
    }

    /// The region that has this block.
    pub(super) fn holding(&self, block: Block) -> Option<Region> {
        // SAFETY: by Region, an extent that has a block is true, and follows its record.
        unsafe {
            match self.recent.block_at(block.address()) {
                Some(_) => Some(Region::of(self.recent.first.0.byte_sub(RECORD).cast())),
                None => self.first_from(block.address()),
            }
        }
    }

    /// The block whose payload is at the address of `ptr`, with the region's provenance. Its region
    /// becomes the recent one.
    #[inline]
    pub(super) fn block_at(&mut self, ptr: NonNull<u8>) -> Option<Block> {
        let address = escaped(ptr).wrapping_sub(WORD);
        // SAFETY: by Region, the recent extent is true.
        unsafe { self.recent.block_at(address) }.or_else(|| self.switch_to(address))
    }

    #[cold]
    fn switch_to(&mut self, address: usize) -> Option<Block> {
        // SAFETY: `first_from` gives a Region of this heap, so `recent` is again the extent of one.
        unsafe {
            self.recent = self.first_from(address)?.extent();
            self.recent.block_at(address)
        }
    }

    /// As [`block_at`](Self::block_at), but changes nothing.
    pub(super) fn peek_at(&self, ptr: NonNull<u8>) -> Option<Block> {
        let address = ptr.addr().get().wrapping_sub(WORD);
        // SAFETY: the recent extent is that of a Region, and `first_from` gives one.
        unsafe {
            (self.recent.block_at(address))
                .or_else(|| self.first_from(address)?.extent().block_at(address))
        }
    }
}
