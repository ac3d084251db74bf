//! The words of a block.
//!
//! ```text
//!    allocated    | size, flags | the caller's bytes ...                   |
//!    in a bin     | size, flags | next | previous |   ...           | size |
//!    in the tree  | size, flags | parent | left | right |   ...     | size |
//! ```
//!
//! Invariant (Tiling): blocks fill each region from end to end, and an empty allocated one closes
//! it. Each header is true, each free block ends in its size, and no two free blocks touch.

use core::ptr::NonNull;

use crate::ParentLink;
use crate::raw::Node;

pub(super) const WORD: usize = size_of::<usize>();

/// Every size, and the address after every header, is a multiple of this.
pub(super) const GRAIN: usize = 8;

/// The smallest block: a header, two links and a footer.
pub(super) const MIN: usize = 4 * WORD;

const FREE: usize = 1;
const FOLLOWS_FREE: usize = 2;
const SORTED: usize = 4;

/// The size of the block for a request of at most `isize::MAX` bytes.
#[inline]
pub(super) const fn size_for(request: usize) -> usize {
    let size = (request + WORD + GRAIN - 1) & !(GRAIN - 1);
    if size < MIN { MIN } else { size }
}

/// Whether a block can have this size.
pub(super) const fn is_size(size: usize) -> bool {
    size >= MIN && size.is_multiple_of(GRAIN)
}

/// The most that [`Block::gap_to`] can be.
pub(super) const fn widest_gap(align: usize) -> usize {
    if align > GRAIN { MIN + align - GRAIN } else { 0 }
}

/// The neighbours of a free block in its bin.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Chain {
    pub(super) next: Option<Block>,
    pub(super) previous: Option<Block>,
}

/// The address of a header, with the provenance of its whole region.
///
/// The `unsafe` methods share one contract: the caller is the heap that owns the **Region**, and
/// the words that the method reaches are inside it and are not an allocated block's bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct Block(pub(super) NonNull<usize>);

impl Block {
    /// The fewest bytes to skip for the payload to be aligned: none, or enough for a free block.
    #[inline]
    pub(super) fn gap_to(self, align: usize) -> usize {
        let past = |skipped: usize| {
            self.0.addr().get().wrapping_add(WORD + skipped).wrapping_neg() & (align - 1)
        };
        if past(0) == 0 { 0 } else { MIN + past(MIN) }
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
    unsafe fn header(self) -> usize {
        // SAFETY: the caller owns the Region.
        unsafe { self.0.read() }
    }

    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn size(self) -> usize {
        // SAFETY: the caller owns the Region.
        unsafe { self.header() & !(GRAIN - 1) }
    }

    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn is_free(self) -> bool {
        // SAFETY: the caller owns the Region.
        unsafe { self.header() & FREE != 0 }
    }

    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn follows_free(self) -> bool {
        // SAFETY: the caller owns the Region.
        unsafe { self.header() & FOLLOWS_FREE != 0 }
    }

    /// Whether the block is in the tree.
    ///
    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn is_sorted(self) -> bool {
        // SAFETY: the caller owns the Region.
        unsafe { self.header() & SORTED != 0 }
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

    /// # Safety
    /// See [`Block`]. This block follows a free one.
    #[inline]
    pub(super) unsafe fn free_before(self) -> Block {
        // SAFETY: by Tiling, the footer is that block's size.
        Block(unsafe { self.0.byte_sub(self.size_before()) })
    }

    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn set_allocated(self, size: usize, follows_free: bool) {
        // SAFETY: the caller owns the Region.
        unsafe { self.0.write(size | (usize::from(follows_free) * FOLLOWS_FREE)) }
    }

    /// Writes the header and the footer.
    ///
    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn set_free(self, size: usize) {
        debug_assert!(is_size(size));
        // SAFETY: the caller owns the Region.
        unsafe {
            self.0.write(size | FREE);
            self.0.byte_add(size - WORD).write(size);
        }
    }

    /// Marks a header that is leaving the Tiling as free.
    ///
    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn set_stale(self) {
        // SAFETY: the caller owns the Region.
        unsafe { self.0.write(FREE) }
    }

    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn set_sorted(self) {
        // SAFETY: the caller owns the Region.
        unsafe { self.0.write(self.header() | SORTED) }
    }

    /// # Safety
    /// See [`Block`].
    #[inline]
    pub(super) unsafe fn set_follows_free(self, follows_free: bool) {
        // SAFETY: the caller owns the Region.
        unsafe {
            self.0
                .write((self.header() & !FOLLOWS_FREE) | (usize::from(follows_free) * FOLLOWS_FREE))
        }
    }
}
