//! Keeping a free block from everyone for a while, so that its pages can be discarded.

use core::mem::replace;

use super::Heap;
use super::block::Block;
use super::kept::Offsets;

/// Invariant (Discarded): the block looks allocated, and has no owner but this.
pub(super) struct Withheld {
    block: Block,
    clean: Offsets,
}

impl Heap {
    /// Makes a free block look allocated, but does not count it as used. When it is restored,
    /// `pages` will be clean.
    ///
    /// # Safety
    ///
    /// `block` is **Listed**.
    pub(super) unsafe fn withhold(&mut self, block: Block, pages: Offsets) -> Withheld {
        // SAFETY: the block stops being Listed, and the two headers keep Tiling.
        unsafe {
            let size = block.free_size();
            self.unlist(block, size);
            // INVARIANT: nobody can now be given the block or cut it, which sets up Discarded.
            block.set_live_block(size, false);
            block.offset(size).set_follows_free(false);
            self.withheld += size;
        }
        Withheld { block, clean: replace(&mut self.kept.in_hand, Offsets::EMPTY).merge(pages) }
    }

    /// Frees a block that was withheld.
    ///
    /// # Safety
    ///
    /// This heap withheld it, so it is in the **Tiling**.
    pub(super) unsafe fn restore(&mut self, Withheld { block, clean }: Withheld) {
        self.kept.in_hand = clean;
        // SAFETY: the block is an allocated one of the Tiling, and has no owner.
        unsafe {
            self.withheld -= block.header().size();
            self.used += block.header().size();
            self.free_block(block);
        }
        self.kept.in_hand = Offsets::EMPTY;
    }
}
