//! What the heap reports.

use core::error::Error;
use core::fmt::{self, Display, Formatter};

/// Why a region, or a change to one, was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegionError {
    /// It starts at address zero.
    Null,
    /// It has no room for its record and one block.
    TooSmall,
    /// It is longer than `isize::MAX`, or it reaches the end of the address space.
    TooLarge,
    /// The heap already manages some of it.
    Overlaps,
    /// No region of the heap was added at this address.
    NotFound,
    /// The length that should extend it is less than the one that it has.
    Shorter,
    /// The heap's source is being asked to resize the region, on another thread or further up this
    /// one.
    Busy,
}

impl Display for RegionError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Null => "the region starts at address zero",
            Self::TooSmall => "the region is too small to hold a block",
            Self::TooLarge => "the region is too long, or wraps around the address space",
            Self::Overlaps => "the region overlaps one that the heap already has",
            Self::NotFound => "no region of the heap starts at that address",
            Self::Shorter => "the new length is shorter than the region; truncate it instead",
            Self::Busy => "the heap's source is resizing the region; try again later",
        })
    }
}

impl Error for RegionError {}

/// A kind of [`Damage`]. Only unsafe code can cause one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckError {
    /// A pointer was freed or resized that was already free, or was not in the heap.
    BadFree,
    /// A block's header or footer, or a region's record, is wrong, as after a write past the end of
    /// a block.
    Block,
    /// The lists and the trees do not hold exactly the free blocks, as after a write to one.
    FreeList,
}

impl Display for CheckError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BadFree => "a pointer was freed twice, or was not in the heap",
            Self::Block => "a block's header or footer has been overwritten",
            Self::FreeList => "the links in a free block have been overwritten",
        })
    }
}

impl Error for CheckError {}

/// The fault that [`Heap::check`](super::Heap::check) found, and its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Damage {
    /// What is wrong.
    pub kind: CheckError,
    /// For `BadFree`, the last such pointer. For `Block`, the first header or footer that makes no
    /// sense. For `FreeList`, the address of a free block whose links are wrong, or to which none
    /// leads. It is `None` if only the heap's totals disagree.
    ///
    /// A size that is wrong but plausible is noticed only where it leads. Then the block before
    /// that place, as [`Heap::blocks`](super::Heap::blocks) gives it, has the bad header.
    pub address: Option<usize>,
}

impl Display for Damage {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.kind)?;
        self.address.map_or(Ok(()), |address| write!(f, ", at {address:#x}"))
    }
}

impl Error for Damage {}
