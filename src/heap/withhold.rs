//! Keeping a free block from everyone for a while, so that its pages can be discarded.

use super::Heap;
use super::block::Block;

impl Heap {
    /// Makes a free block look allocated, but does not count it as used.
    ///
    /// # Safety
    ///
    /// `block` is **Listed**.
    pub(super) unsafe fn withhold(&mut self, block: Block) {
        // SAFETY: the block stops being Listed, and the two headers keep Tiling.
        unsafe {
            let size = block.free_size();
            self.free.remove(block, size);
            block.set_live_block(size, false);
            block.offset(size).set_follows_free(false);
            self.withheld += size;
        }
    }

    /// Frees a block that was withheld.
    ///
    /// # Safety
    ///
    /// `block` has been withheld once more than it has been restored, so it is in the **Tiling**.
    pub(super) unsafe fn restore(&mut self, block: Block) {
        // SAFETY: the block is an allocated one of the Tiling, and has no owner.
        unsafe {
            self.withheld -= block.size();
            self.used += block.size();
            self.release(block);
        }
    }
}
