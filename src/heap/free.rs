//! The free blocks, and the best fit among them.

use core::alloc::Layout;

use super::bins::{Bins, LARGE, chain, is_small};
use super::block::{self, Block, GRAIN};
use super::classes::Classes;

/// How far a search goes when no free block is sure to suit an alignment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Search {
    /// It tries each block that might, at O(log n) each.
    Full,
    /// It gives up, since the heap can grow instead.
    Quick,
}

/// Something that took a long search to learn. Making any block free forgets it, and so does a
/// slide.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Memo {
    Nothing,
    /// No free block can hold this layout.
    NoRoomFor(Layout),
    /// An allocated block has its header here, so a walk over the blocks can start from it.
    HeaderAt(usize),
}

/// Invariant (Listed): each free block of the heap but a sliver is in one bin, or among the
/// classes. `growing` closes one of its regions.
#[repr(C)]
pub(super) struct FreeBlocks {
    /// The closing header of the region that grew last. The free tail before it is used last, so
    /// that a small block does not fence in a buffer that could grow there.
    pub(super) growing: Option<Block>,
    pub(super) memo: Memo,
    pub(super) bins: Bins,
    pub(super) classes: Classes,
}

impl FreeBlocks {
    pub(super) const fn new() -> Self {
        FreeBlocks {
            growing: None,
            memo: Memo::Nothing,
            bins: Bins::new(),
            classes: Classes::new(),
        }
    }

    /// Makes a span into a free block.
    ///
    /// # Safety
    ///
    /// The span is a gap in the **Tiling** between allocated blocks, and is not empty. The caller
    /// sees that the block after it is flagged as following a free one.
    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(super) unsafe fn insert(&mut self, block: Block, size: usize) {
        self.memo = Memo::Nothing;
        // SAFETY: the caller hands over the span, which becomes Listed.
        unsafe {
            // INVARIANT: its size alone decides where it goes, which keeps Listed.
            block.set_free(size);
            if is_small(size) {
                self.bins.push(block, size);
            } else if size >= LARGE {
                self.classes.insert(block, size);
            }
        }
    }

    /// # Safety
    ///
    /// `block` is a free block of the **Tiling**, and has this size.
    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(super) unsafe fn remove(&mut self, block: Block, size: usize) {
        // SAFETY: the block is Listed where its size says.
        unsafe {
            debug_assert_eq!(block.free_size(), size);
            if is_small(size) {
                self.bins.remove(block, size);
            } else if size >= LARGE {
                self.classes.remove(block, size);
            }
        }
    }

    /// Whether a block of this size is the tail that is used last.
    #[inline]
    pub(super) fn is_tail(&self, block: Block, size: usize) -> bool {
        self.growing.map_or(0, Block::address) == block.address().wrapping_add(size)
    }

    /// A block that holds `layout`. It stays Listed.
    #[inline]
    pub(super) fn find(&mut self, layout: Layout, search: Search) -> Option<Block> {
        let mut next = self.best_from(block::size_for(layout), 0);
        // It passes over the tail, and over one block whose address does not suit.
        while let Some(block) = next {
            // SAFETY: each block is Listed.
            next = unsafe {
                if self.is_tail(block, block.free_size()) {
                    self.after(block)
                } else if block.holds(layout) {
                    return next;
                } else {
                    self.first_from(block::size_at_any_address(layout), 0)
                }
            };
        }
        // SAFETY: the header is in the Tiling. A free block that holds a layout is Listed.
        let tail = self.growing.and_then(|closing| unsafe {
            Some(closing.with_free_before()).filter(|&tail| tail != closing && tail.holds(layout))
        });
        tail.or_else(|| (search == Search::Full).then(|| self.try_all(layout))?)
    }

    #[cold]
    fn try_all(&mut self, layout: Layout) -> Option<Block> {
        if self.memo == Memo::NoRoomFor(layout) {
            return None;
        }
        // Try each block that fits only if its address suits. At alignment 8 there are none.
        let mut next = self.first_from(block::least_for(layout), 0);
        while let Some(block) = next {
            // SAFETY: the block is Listed.
            unsafe {
                if block.holds(layout) {
                    return next;
                }
                next = self.after(block);
            }
        }
        self.memo = Memo::NoRoomFor(layout);
        None
    }

    /// The smallest block of at least `size` bytes. It skips large blocks of exactly that size that
    /// are below `address`.
    #[inline(never)]
    fn first_from(&self, size: usize, address: usize) -> Option<Block> {
        self.best_from(size, address)
    }

    /// The body of `first_from`, which `find` may inline, since most requests reach it.
    #[cfg_attr(target_pointer_width = "64", inline)]
    fn best_from(&self, size: usize, address: usize) -> Option<Block> {
        match self.bins.best_fit(size) {
            Some((block, _)) => Some(block),
            None => self.classes.first_from(size, address),
        }
    }

    /// The next block in order of size.
    ///
    /// # Safety
    ///
    /// `block` is **Listed**.
    unsafe fn after(&self, block: Block) -> Option<Block> {
        // SAFETY: the block is Listed, and a small one has a chain.
        unsafe {
            let size = block.free_size();
            if is_small(size) {
                (*chain(block)).next.or_else(|| self.first_from(size + GRAIN, 0))
            } else {
                self.first_from(size, block.address() + 1)
            }
        }
    }

    /// The size of the largest block that is not a sliver, or 0.
    pub(super) fn largest(&self) -> usize {
        self.classes.largest().max(self.bins.largest())
    }
}
