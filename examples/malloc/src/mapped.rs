//! Large blocks, each in a mapping of its own. The kernel resizes one with no copy, gives its pages
//! as zeroes when they are touched, and has them all back when it is freed.

use std::ptr::{self, NonNull};

use libc::{MAP_FAILED, MREMAP_MAYMOVE, PROT_READ, PROT_WRITE};

use crate::pages::{keeping_errno, map, page_size, unmap};
use crate::{ALIGN, heap_size};

/// It starts the mapping, and the caller's bytes follow it.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Header {
    len: usize,
    /// The complement of `len`, so that a bad pointer is unlikely to unmap anything.
    seal: usize,
}

const HEADER: usize = size_of::<Header>();
const _: () = assert!(HEADER == ALIGN);

/// No page is smaller.
const PAGE: usize = 4096;

#[derive(Clone, Copy)]
pub struct Mapped(NonNull<Header>);

fn len_for(size: usize) -> Option<usize> {
    let len = size.checked_add(HEADER)?.checked_next_multiple_of(page_size())?;
    isize::try_from(len).is_ok().then_some(len)
}

/// Writes the header of a mapping, and gives the caller's bytes.
///
/// # Safety
///
/// The mapping is ours, and has this length.
unsafe fn seal(start: NonNull<u8>, len: usize) -> NonNull<u8> {
    // SAFETY: a mapping is aligned, and is longer than a header.
    unsafe {
        start.cast().write(Header { len, seal: !len });
        start.add(HEADER)
    }
}

/// A block of zeroes.
#[cold]
pub fn allocate(size: usize) -> Option<NonNull<u8>> {
    let len = len_for(size)?;
    // SAFETY: the pages have just been mapped.
    map(ptr::null_mut(), len, PROT_READ | PROT_WRITE).map(|start| unsafe { seal(start, len) })
}

impl Mapped {
    /// The mapping of a block, unless that is in the heap. Its address nearly always tells.
    ///
    /// # Safety
    ///
    /// `block` is a live block from this library.
    #[inline]
    pub unsafe fn of(block: NonNull<u8>) -> Option<Mapped> {
        // SAFETY: the block is live. One that the heap does not know follows its header.
        unsafe {
            if block.addr().get() % PAGE != HEADER || heap_size(block) > 0 {
                return None;
            }
            let header = block.sub(HEADER).cast::<Header>();
            (header.read().len == !header.read().seal).then_some(Mapped(header))
        }
    }

    /// # Safety
    ///
    /// The block is still live.
    pub unsafe fn size(self) -> usize {
        // SAFETY: the mapping starts with its header.
        unsafe { self.0.read().len - HEADER }
    }

    /// # Safety
    ///
    /// The block is still live. After a success, only the new pointer is used.
    pub unsafe fn resize(self, size: usize) -> Option<NonNull<u8>> {
        let len = len_for(size)?;
        // SAFETY: the mapping is ours, and its header has its length.
        unsafe {
            let start = keeping_errno(|| {
                libc::mremap(self.0.as_ptr().cast(), self.0.read().len, len, MREMAP_MAYMOVE)
            });
            Some(seal(NonNull::new(start.cast()).filter(|_| start != MAP_FAILED)?, len))
        }
    }

    /// # Safety
    ///
    /// The block is still live, and is not used again.
    #[cold]
    pub unsafe fn free(self) {
        // SAFETY: the mapping is ours, and its header has its length.
        unsafe { unmap(self.0.cast(), self.0.read().len) };
    }
}
