//! The words of a block.
//!
//! ```text
//!    allocated    | size, flags | the caller's bytes ...                   |
//!    in a bin     | size | next | previous |            ...         | size |
//!    in a tree    | size | parent | left | right |      ...         | size |
//!    a sliver     | size | ... | size |
//! ```
//!
//! A sliver is a free block with no room for links. It is in no list, and waits for a neighbour to
//! be freed. No word that the heap writes in a free block has both low bits set, so each reads as a
//! free header, and a second free is noticed.
//!
//! Invariant (Tiling): blocks fill each region from end to end, and an empty allocated one closes
//! it. Each header is true, each free block ends in its size, and no two free blocks touch.

use core::alloc::Layout;
use core::ptr::NonNull;
#[cfg(target_has_atomic = "ptr")]
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::ParentLink;
use crate::link::Node;
#[cfg(test)]
use crate::unit::{Touch, watch};

pub(super) const WORD: usize = size_of::<usize>();

/// Every size, and the address after every header, is a multiple of this.
pub(super) const GRAIN: usize = 8;

/// The smallest block that is not a sliver: a header, two links and a footer.
pub(super) const MIN: usize = 4 * WORD;

/// Two bits, since a link of an AVL tree may have either one set.
const ALLOCATED: usize = 0b011;
const FOLLOWS_FREE: usize = 0b100;

/// The least block size that holds `layout`, if the payload is already aligned.
#[inline]
pub(super) fn least_for(layout: Layout) -> usize {
    rounded(layout.size(), GRAIN - 1)
}

/// The block that `layout` gets if there is room. From an alignment of 16 it is a multiple of 16,
/// so that the next block is aligned too.
#[inline]
pub(super) fn size_for(layout: Layout) -> usize {
    rounded(layout.size(), (layout.align() - 1) & GRAIN | (GRAIN - 1))
}

#[inline]
fn rounded(request: usize, mask: usize) -> usize {
    ((request + WORD + mask) & !mask).max(MIN)
}

/// The least block that holds `layout` at any address. A layout's size and alignment are each at
/// most half the address space, so this saturates only where no block could be large enough.
#[inline]
pub(super) fn size_at_any_address(layout: Layout) -> usize {
    least_for(layout).saturating_add((layout.align() - 1) & !(GRAIN - 1))
}

/// The neighbours of a free block in its bin.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Chain {
    pub(super) next: Option<Block>,
    pub(super) previous: Option<Block>,
}

/// A block's first word: its size, with flags in the low bits.
#[derive(Clone, Copy)]
pub(super) struct BlockHeader(usize);

impl BlockHeader {
    #[inline]
    pub(super) fn size(self) -> usize {
        self.0 & !(GRAIN - 1)
    }

    #[inline]
    pub(super) fn is_free(self) -> bool {
        self.0 & ALLOCATED != ALLOCATED
    }

    #[inline]
    pub(super) fn follows_free(self) -> bool {
        self.0 & FOLLOWS_FREE != 0
    }

    pub(super) fn has_only_known_flags(self) -> bool {
        matches!(self.0 & ALLOCATED, 0 | ALLOCATED)
    }
}

/// The address of a header, with the provenance of its whole region.
///
/// The `unsafe` methods share one contract: the caller is the heap that owns the **Region**, and
/// the words that the method reaches are inside it and are not an allocated block's bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Block(pub(super) NonNull<usize>);

impl Block {
    #[inline]
    pub(super) fn address(self) -> usize {
        self.0.addr().get()
    }

    /// The fewest bytes to skip for the payload to be aligned.
    #[inline]
    pub(super) fn gap_to(self, align: usize) -> usize {
        (self.address() + WORD).wrapping_neg() & (align - 1)
    }

    /// The least size at which a block here would hold `layout`. It saturates as
    /// [`size_at_any_address`] does.
    #[inline]
    pub(super) fn room_for(self, layout: Layout) -> usize {
        least_for(layout).saturating_add(self.gap_to(layout.align()))
    }

    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn offset(self, bytes: usize) -> Block {
        // SAFETY: the caller stays inside the Region.
        Block(unsafe { self.0.byte_add(bytes) })
    }

    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn payload<T>(self) -> NonNull<T> {
        // SAFETY: the caller stays inside the Region.
        unsafe { self.0.add(1) }.cast()
    }

    /// # Safety
    /// `node` is the payload of a block.
    #[inline]
    pub(super) unsafe fn of_node(node: Node<ParentLink>) -> Block {
        // SAFETY: by Tiling, a header comes before a payload.
        Block(unsafe { node.cast::<usize>().sub(1) })
    }

    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn header(self) -> BlockHeader {
        #[cfg(test)]
        watch(self.address(), Touch::Read);
        // SAFETY: the caller owns the Region.
        BlockHeader(unsafe { self.0.read() })
    }

    /// # Safety
    /// See [`Block`]. No other thread owns a live block here.
    #[inline]
    unsafe fn set_header(self, word: usize) {
        #[cfg(test)]
        watch(self.address(), Touch::Write);
        // SAFETY: the caller owns the Region.
        unsafe { self.0.write(word) }
    }

    /// The size of a live block, read with no lock, or 0 if the header says that it is free.
    ///
    /// # Safety
    /// The caller owns the block, which is in the **Tiling**.
    #[cfg(target_has_atomic = "ptr")]
    #[inline]
    pub(super) unsafe fn own_size(self) -> usize {
        #[cfg(test)]
        watch(self.address(), Touch::Load);
        // SAFETY: by Cached, the only write that can race with this load is atomic, and keeps the
        // size.
        let header = BlockHeader(unsafe { AtomicUsize::from_ptr(self.0.as_ptr()) }.load(Relaxed));
        if header.is_free() { 0 } else { header.size() }
    }

    /// The size of a free block, whose header has no flags.
    ///
    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn free_size(self) -> usize {
        // SAFETY: the caller owns the Region.
        let BlockHeader(size) = unsafe { self.header() };
        debug_assert_eq!(size % GRAIN, 0);
        size
    }

    /// Whether this free block has room for `layout`.
    ///
    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn holds(self, layout: Layout) -> bool {
        // SAFETY: the caller owns the Region.
        self.room_for(layout) <= unsafe { self.free_size() }
    }

    /// The word before the header, which is the footer of a free block there.
    ///
    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn size_before(self) -> usize {
        // SAFETY: the caller owns the Region.
        unsafe { self.0.sub(1).read() }
    }

    /// The free block that ends here, or else this block.
    ///
    /// # Safety
    /// See [`Block`]. The block is in the **Tiling**.
    #[inline]
    pub(super) unsafe fn with_free_before(self) -> Block {
        // SAFETY: by Tiling, the flag is true, and the footer is that block's size.
        unsafe {
            if self.header().follows_free() {
                Block(self.0.byte_sub(self.size_before()))
            } else {
                self
            }
        }
    }

    /// The first allocated block after this allocated one. It may be the one that closes the
    /// region.
    ///
    /// # Safety
    /// See [`Block`]. The block is in the **Tiling**.
    #[inline]
    pub(super) unsafe fn next_live_block(self) -> Block {
        // SAFETY: by Tiling, a header follows every block, and no two free blocks touch.
        unsafe {
            let next = self.offset(self.header().size());
            if next.header().is_free() { next.offset(next.free_size()) } else { next }
        }
    }

    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn set_live_block(self, size: usize, follows_free: bool) {
        debug_assert_eq!(size % GRAIN, 0);
        // SAFETY: the caller owns the Region.
        unsafe { self.set_header(size | ALLOCATED | (usize::from(follows_free) * FOLLOWS_FREE)) }
    }

    /// Writes the header and the footer, which may be one word.
    ///
    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn set_free(self, size: usize) {
        debug_assert!(size > 0 && size % GRAIN == 0);
        // SAFETY: the caller owns the Region.
        unsafe {
            self.set_header(size);
            self.0.byte_add(size - WORD).write(size);
        }
    }

    /// Zeroes a header that is leaving the Tiling. It then reads as free.
    ///
    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn erase(self) {
        // SAFETY: the caller owns the Region.
        unsafe { self.set_header(0) }
    }

    /// Zeroes the footer before this header.
    ///
    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn erase_size_before(self) {
        // SAFETY: the caller owns the Region.
        unsafe { self.0.sub(1).write(0) }
    }

    /// The one write to the header of a block that another thread may own. It is atomic where a
    /// cache can exist, which is still a plain store.
    ///
    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn set_follows_free(self, follows_free: bool) {
        // SAFETY: the caller owns the Region. By Cached, the owner of the block only loads the
        // word.
        unsafe {
            let word =
                (self.header().0 & !FOLLOWS_FREE) | (usize::from(follows_free) * FOLLOWS_FREE);
            #[cfg(not(target_has_atomic = "ptr"))]
            self.set_header(word);
            #[cfg(target_has_atomic = "ptr")]
            AtomicUsize::from_ptr(self.0.as_ptr()).store(word, Relaxed);
            #[cfg(test)]
            watch(self.address(), Touch::Store);
        }
    }
}
