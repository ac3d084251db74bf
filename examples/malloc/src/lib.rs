//! The heap as the `malloc` of any Linux program.
//!
//! ```text
//! cargo build --release        # in this folder
//! LD_PRELOAD=$PWD/target/release/libsplaylink_malloc.so python3
//! ```
//!
//! It has every function that glibc's manual lists for replacing `malloc`, and `malloc_trim`. The
//! set has to be whole: a block from one of glibc's own would come to our `free`.

mod lock;
mod mapped;
mod pages;
mod thread;

use std::alloc::{GlobalAlloc, Layout};
use std::ffi::{c_int, c_void};
use std::ptr::{self, NonNull};

use libc::{EINVAL, ENOMEM};
use splaylink::heap::SharedHeap;

use lock::Mutex;
use mapped::Mapped;
use pages::{KEEP_LIMIT, Pages, page_size};
use thread::with_cache;

static HEAP: SharedHeap<Mutex, Pages> = SharedHeap::with_source(Pages);

/// What C requires of every block.
const ALIGN: usize = 16;

/// From this size, `calloc` lets the heap skip the pages that are still zero.
const WORTH_SKIPPING: usize = 4096;

/// From this size, a new block gets a mapping of its own. The heap could not keep it when it is freed.
const LARGE: usize = KEEP_LIMIT;

/// From this size, a block that has outgrown its room gets one, since it may well do so again.
const LARGE_TO_GROW: usize = 1 << 20;

fn layout(size: usize, align: usize) -> Option<Layout> {
    Layout::from_size_align(size.max(1), align.max(ALIGN)).ok()
}

#[inline]
fn allocate(size: usize, align: usize) -> Option<NonNull<u8>> {
    if size >= LARGE && align <= ALIGN {
        return mapped::allocate(size);
    }
    let layout = layout(size, align)?;
    // SAFETY: the size is not zero.
    with_cache(|cache| cache.allocate(layout), || NonNull::new(unsafe { HEAP.alloc(layout) }))
}

/// The usable size of a block, or 0 if it is not in the heap.
///
/// # Safety
///
/// `block` is a live block from this library.
#[inline]
unsafe fn heap_size(block: NonNull<u8>) -> usize {
    // SAFETY: the block is live, and is in this heap or outside all its regions.
    unsafe { with_cache(|cache| cache.usable_size(block), || HEAP.usable_size(block)) }
}

/// # Safety
///
/// `old` is a live block from this library. After a success, only the new pointer is used.
#[inline]
unsafe fn resize(old: NonNull<u8>, size: usize) -> Option<NonNull<u8>> {
    // SAFETY: the block is live, and a layout may give its usable size. A new block is another.
    unsafe {
        let (new, had) = match Mapped::of(old) {
            Some(mapped) if size >= LARGE_TO_GROW => return mapped.resize(size),
            Some(mapped) => (allocate(size, ALIGN)?, mapped.size()),
            None => match layout(size, ALIGN).and(layout(heap_size(old), ALIGN))? {
                had if size >= LARGE_TO_GROW && size > had.size() => {
                    (mapped::allocate(size)?, had.size())
                }
                had => {
                    return with_cache(
                        |cache| cache.reallocate(old, had, size),
                        || NonNull::new(HEAP.realloc(old.as_ptr(), had, size)),
                    );
                }
            },
        };
        new.copy_from_nonoverlapping(old, had.min(size));
        free(old.as_ptr().cast());
        Some(new)
    }
}

#[cold]
fn fail(error: c_int) -> *mut c_void {
    // SAFETY: every thread has an `errno`.
    unsafe { *libc::__errno_location() = error };
    ptr::null_mut()
}

#[inline]
fn for_c(block: Option<NonNull<u8>>) -> *mut c_void {
    block.map_or_else(|| fail(ENOMEM), |block| block.as_ptr().cast())
}

#[unsafe(no_mangle)]
pub extern "C" fn malloc(size: usize) -> *mut c_void {
    for_c(allocate(size, ALIGN))
}

#[unsafe(no_mangle)]
pub extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
    let len = count.saturating_mul(size);
    // SAFETY: no layout has a size of zero, and a new block has `len` bytes.
    for_c(unsafe {
        if len < WORTH_SKIPPING {
            allocate(len, ALIGN).inspect(|block| block.write_bytes(0, len))
        } else if len >= LARGE {
            mapped::allocate(len)
        } else {
            layout(len, ALIGN).and_then(|layout| NonNull::new(HEAP.alloc_zeroed(layout)))
        }
    })
}

/// As glibc's does, a size of zero frees the block and gives null.
///
/// # Safety
///
/// `block` is null, or is a live block from this library.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
    let Some(old) = NonNull::new(block.cast::<u8>()) else { return malloc(size) };
    // SAFETY: the block is live.
    unsafe {
        if size == 0 {
            free(block);
            return ptr::null_mut();
        }
        for_c(resize(old, size))
    }
}

/// It leaves `errno` as it was.
///
/// # Safety
///
/// As for [`realloc`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn free(block: *mut c_void) {
    let Some(block) = NonNull::new(block.cast()) else { return };
    // SAFETY: the block is live, and with no mapping it came from this heap.
    unsafe {
        match Mapped::of(block) {
            Some(mapped) => mapped.free(),
            None => with_cache(|cache| cache.free(block), || HEAP.free(block)),
        }
    }
}

/// # Safety
///
/// As for [`realloc`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn free_sized(block: *mut c_void, _size: usize) {
    // SAFETY: the contract is the same.
    unsafe { free(block) }
}

/// # Safety
///
/// As for [`realloc`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn free_aligned_sized(block: *mut c_void, _align: usize, _size: usize) {
    // SAFETY: the contract is the same.
    unsafe { free(block) }
}

/// # Safety
///
/// As for [`realloc`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cfree(block: *mut c_void) {
    // SAFETY: the contract is the same.
    unsafe { free(block) }
}

/// # Safety
///
/// As for [`realloc`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn malloc_usable_size(block: *mut c_void) -> usize {
    // SAFETY: the block is live.
    NonNull::new(block.cast()).map_or(0, |block| unsafe {
        Mapped::of(block).map_or_else(|| heap_size(block), |mapped| mapped.size())
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn aligned_alloc(align: usize, size: usize) -> *mut c_void {
    if align.is_power_of_two() { for_c(allocate(size, align)) } else { fail(EINVAL) }
}

/// As glibc's does, it rounds the alignment up to a power of two.
#[unsafe(no_mangle)]
pub extern "C" fn memalign(align: usize, size: usize) -> *mut c_void {
    aligned_alloc(align.checked_next_power_of_two().unwrap_or(0), size)
}

/// # Safety
///
/// `out` is valid for a write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn posix_memalign(out: *mut *mut c_void, align: usize, size: usize) -> c_int {
    if !align.is_power_of_two() || align < size_of::<usize>() {
        return EINVAL;
    }
    let Some(block) = allocate(size, align) else {
        // Programs that were written for glibc may read `errno` too.
        fail(ENOMEM);
        return ENOMEM;
    };
    // SAFETY: the contract allows the write.
    unsafe { out.write(block.as_ptr().cast()) };
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn valloc(size: usize) -> *mut c_void {
    aligned_alloc(page_size(), size)
}

#[unsafe(no_mangle)]
pub extern "C" fn pvalloc(size: usize) -> *mut c_void {
    valloc(size.max(1).checked_next_multiple_of(page_size()).unwrap_or(usize::MAX))
}

/// Gives 1 if it gave the system any page. It keeps no padding, and cannot reach the caches of
/// other threads that are running.
#[unsafe(no_mangle)]
pub extern "C" fn malloc_trim(_pad: usize) -> c_int {
    let discards = pages::discards();
    with_cache(|cache| cache.flush(), || ());
    thread::flush_abandoned();
    (HEAP.trim() > 0 || pages::discards() != discards).into()
}

/// The loader runs this before every other constructor, as `build.rs` asks.
#[used]
#[unsafe(link_section = ".init_array")]
static START: extern "C" fn() = {
    extern "C" fn start() {
        lock::guard_forks();
        thread::enable_caches();
    }
    start
};
