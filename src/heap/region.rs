//! The regions of a heap, and the way from a caller's pointer to its block.
//!
//! ```text
//!    | padding | record | block | block | ... | closing header | padding |
//! ```

use core::alloc::Layout;
use core::cmp::Ordering;
use core::ptr::NonNull;

use super::RegionError;
use super::block::{self, Block, GRAIN, MIN, WORD};
use crate::intrusive::base::Core;
use crate::raw::{Node, Position, Side};
use crate::{Adaptive, ParentLink};

/// The start of a region.
#[repr(C)]
struct Record {
    link: ParentLink,
    /// The bytes in its blocks.
    len: usize,
}

/// From a record to its first header.
const RECORD: usize = (size_of::<Record>() + WORD).next_multiple_of(GRAIN) - WORD;

/// The most that a region spends on anything but blocks.
const OVERHEAD: usize = (GRAIN - 1) + RECORD + WORD;

/// A region of this many bytes is never too small.
pub(super) const ENOUGH: usize = OVERHEAD + MIN;

/// The length of a region that can serve `layout`, wherever it starts.
pub(super) fn len_for(layout: Layout) -> Option<usize> {
    block::size_for(layout.size())
        .checked_add(block::widest_gap(layout.align()) + OVERHEAD)
        .filter(|len| *len <= isize::MAX.unsigned_abs())
}

/// The blocks of one region.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) first: Block,
    pub(super) len: usize,
}

impl Extent {
    /// # Safety
    ///
    /// `node` is the record of a **Region**.
    #[inline]
    unsafe fn of(node: Node<ParentLink>) -> Extent {
        // SAFETY: by Region, the record is ours to read, and the first block follows it.
        unsafe {
            Extent {
                first: Block(node.byte_add(RECORD).cast()),
                len: (*node.cast::<Record>().as_ptr()).len,
            }
        }
    }

    /// The block whose header is at `address`, if that is in this extent.
    #[inline]
    fn block_at(self, address: usize) -> Option<Block> {
        let offset = address.wrapping_sub(self.first.0.addr().get());
        // SAFETY: the offset is inside the Region.
        (offset < self.len).then(|| unsafe { self.first.offset(offset) })
    }

    /// Orders the whole region against the bytes from `start` to `last`. `Equal` means overlap.
    #[inline]
    fn against(self, start: usize, last: usize) -> Ordering {
        let first = self.first.0.addr().get();
        if first + self.len + WORD <= start {
            Ordering::Less
        } else if first - RECORD > last {
            Ordering::Greater
        } else {
            Ordering::Equal
        }
    }
}

/// Invariant (Region): each node is a record, with the provenance of a region that the heap alone
/// manages. No two regions overlap.
pub(super) struct Regions {
    pub(super) tree: Core<ParentLink, Adaptive>,
    /// The region last used, or an empty extent.
    recent: Extent,
}

impl Regions {
    pub(super) const fn new() -> Self {
        Regions { tree: Core::new(), recent: Extent { first: Block(NonNull::dangling()), len: 0 } }
    }

    /// Records a region and closes it. Returns the span that its one block should fill.
    ///
    /// # Safety
    ///
    /// As for [`Heap::add_region`](super::Heap::add_region).
    pub(super) unsafe fn add(
        &mut self,
        start: *mut u8,
        len: usize,
    ) -> Result<(Block, usize), RegionError> {
        let start = NonNull::new(start).ok_or(RegionError::Null)?;
        if len > isize::MAX.unsigned_abs() || start.addr().checked_add(len).is_none() {
            return Err(RegionError::TooLarge);
        }
        let padding = start.addr().get().wrapping_neg() % GRAIN;
        let size = len.saturating_sub(padding + RECORD + WORD) & !(GRAIN - 1);
        if size < MIN {
            return Err(RegionError::TooSmall);
        }
        let position = self.locate(start.addr().get(), start.addr().get() + len - 1);
        if position.and_then(Position::found).is_some() {
            return Err(RegionError::Overlaps);
        }
        // SAFETY: the caller establishes Region, and the record, the span and the closing header
        // fit in it. The position is Fresh, and a new record is ours to Claim.
        unsafe {
            let record = start.add(padding).cast::<Record>();
            record.write(Record { link: ParentLink::new(), len: size });
            self.tree.attach(position, record.cast());
            self.recent = Extent::of(record.cast());
            self.recent.first.offset(size).set_allocated(0, true);
        }
        Ok((self.recent.first, size))
    }

    #[inline(never)]
    fn locate(&mut self, start: usize, last: usize) -> Option<Position<ParentLink>> {
        // SAFETY: the tree deals only in its nodes, each the record of a Region.
        self.tree.locate(|node| unsafe { Extent::of(node) }.against(start, last))
    }

    /// The block whose payload is at the address of `ptr`, with the region's provenance.
    #[inline]
    pub(super) fn block_at(&mut self, ptr: NonNull<u8>) -> Option<Block> {
        let address = ptr.addr().get().wrapping_sub(WORD);
        self.recent.block_at(address).or_else(|| self.switch_to(address))
    }

    #[cold]
    fn switch_to(&mut self, address: usize) -> Option<Block> {
        // SAFETY: the tree deals only in its nodes, each the record of a Region.
        self.recent = unsafe { Extent::of(self.locate(address, address)?.node) };
        self.recent.block_at(address)
    }

    /// Every region, in order of address.
    pub(super) fn extents(&self) -> impl Iterator<Item = Extent> {
        let mut span = self.tree.whole_span();
        // SAFETY: `&self` keeps the Span and our Access to read. Each node is the record of a Region.
        core::iter::from_fn(move || unsafe { Some(Extent::of(span.next(Side::Left, |_, _| ())?)) })
    }
}
