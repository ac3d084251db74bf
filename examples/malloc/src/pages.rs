//! The heap's source of memory, over `mmap`.

use std::ffi::c_int;
use std::num::NonZeroUsize;
use std::ptr::{self, NonNull};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use libc::{MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, PROT_NONE, PROT_READ, PROT_WRITE};
use splaylink::heap::Source;

/// Regions grow by multiples of this. It is a multiple of every size of page.
const GROWTH: usize = 256 << 10;

/// The most free memory that the heap keeps.
pub const KEEP_LIMIT: usize = 8 << 20;

/// How much free address space a new region looks for, to grow into.
const ROOM: usize = 1 << (usize::BITS / 2 + 6);

static DISCARDS: AtomicUsize = AtomicUsize::new(0);

/// How many spans have been discarded.
pub fn discards() -> usize {
    DISCARDS.load(Relaxed)
}

#[inline]
pub fn page_size() -> usize {
    if cfg!(any(target_arch = "x86", target_arch = "x86_64")) {
        return 4096;
    }
    // SAFETY: the call has no conditions.
    unsafe { libc::getauxval(libc::AT_PAGESZ) as usize }
}

/// `free` must not change `errno`, and a `malloc` that succeeds had better not.
pub fn keeping_errno<R>(call: impl FnOnce() -> R) -> R {
    // SAFETY: every thread has an `errno`.
    let (errno, saved) = unsafe { (libc::__errno_location(), *libc::__errno_location()) };
    let result = call();
    // SAFETY: as above.
    unsafe { *errno = saved };
    result
}

/// New pages, at `hint` if that is free.
pub fn map(hint: *mut u8, len: usize, protection: c_int) -> Option<NonNull<u8>> {
    // SAFETY: without `MAP_FIXED`, it replaces nothing.
    let start = keeping_errno(|| unsafe {
        libc::mmap(hint.cast(), len, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
    });
    NonNull::new(start.cast()).filter(|_| start != MAP_FAILED)
}

/// # Safety
///
/// The pages came from [`map`], and nothing uses them.
pub unsafe fn unmap(start: NonNull<u8>, len: usize) -> bool {
    // SAFETY: the contract is the same.
    keeping_errno(|| unsafe { libc::munmap(start.as_ptr().cast(), len) } == 0)
}

pub struct Pages;

// SAFETY: each page is newly mapped, so it is zero and nobody else has it, until it is unmapped.
// After `MADV_DONTNEED` a page stays mapped, and reads as zero.
unsafe impl Source for Pages {
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
        let len = min_len.checked_next_multiple_of(GROWTH)?;
        // Linux fills a gap from the top, so a region at the bottom of a wide one can grow for
        // long.
        let probe = (len < ROOM).then(|| map(ptr::null_mut(), ROOM, PROT_NONE)).flatten();
        // SAFETY: the probe has just been mapped.
        let gap = probe.filter(|&gap| unsafe { unmap(gap, ROOM) });
        let start = map(gap.map_or(ptr::null_mut(), NonNull::as_ptr), len, PROT_READ | PROT_WRITE)?;
        Some(NonNull::slice_from_raw_parts(start, len))
    }

    unsafe fn extend_region(&self, region: NonNull<[u8]>, min_len: usize) -> Option<usize> {
        let len = min_len.next_multiple_of(GROWTH);
        let (end, more) =
            (region.cast::<u8>().as_ptr().wrapping_add(region.len()), len - region.len());
        let added = map(end, more, PROT_READ | PROT_WRITE)?;
        if added.as_ptr() != end {
            // SAFETY: the pages have just been mapped.
            unsafe { unmap(added, more) };
            return None;
        }
        Some(len)
    }

    #[inline]
    fn release_unit(&self) -> Option<NonZeroUsize> {
        NonZeroUsize::new(page_size())
    }

    #[inline]
    fn keep_limit(&self) -> usize {
        KEEP_LIMIT
    }

    unsafe fn release(&self, region: NonNull<[u8]>, new_len: usize) -> bool {
        // SAFETY: the heap has done with these pages of its region.
        unsafe { unmap(region.cast().add(new_len), region.len() - new_len) }
    }

    unsafe fn discard(&self, pages: NonNull<[u8]>) -> bool {
        DISCARDS.fetch_add(usize::from(!pages.is_empty()), Relaxed);
        // SAFETY: the heap does not need the contents of these pages.
        keeping_errno(|| unsafe {
            libc::madvise(pages.as_ptr().cast(), pages.len(), libc::MADV_DONTNEED) == 0
        })
    }

    #[inline]
    fn is_zeroed(&self) -> bool {
        true
    }
}
