//! The shared heap as a global allocator.

use core::alloc::{GlobalAlloc, Layout};
use core::mem;
use core::ptr::{self, NonNull};

use super::{Lock, SharedHeap, Source};

/// Declares a `static` [`SharedHeap`] over an arena of its own. It works from the first allocation,
/// before `main` too, and needs no `unsafe`.
///
/// The type names the [`Lock`] and any [`Source`], and the `static` is a reference to that heap. The
/// arena takes no room in the program's image.
///
/// This example needs the `critical-section` feature, and an implementation of that crate's, such as
/// its own `std` feature. [`Lock`] shows how to do without one.
///
/// ```
/// # #[cfg(all(feature = "critical-section", not(miri)))] {
/// use splaylink::heap::{CriticalSection, SharedHeap};
///
/// splaylink::static_heap! {
///     #[global_allocator]
///     static HEAP: SharedHeap<CriticalSection> = arena(64 << 20);
/// }
///
/// let greeting = String::from("hello");
/// assert!(HEAP.stats().used >= greeting.len());
/// # }
/// ```
///
/// With a source, write `static HEAP: SharedHeap<CriticalSection, Pages> = arena(4096), source(Pages);`.
#[macro_export]
macro_rules! static_heap {
    ($(#[$attribute:meta])* $visibility:vis static $name:ident: $type:ty = arena($len:expr) $(;)?) => {
        $crate::static_heap! {
            $(#[$attribute])* $visibility static $name: $type = arena($len), source($crate::heap::NoSource);
        }
    };
    ($(#[$attribute:meta])* $visibility:vis static $name:ident: $type:ty = arena($len:expr), source($source:expr) $(;)?) => {
        // The attributes go on a reference. One such as `thread_local` may copy that freely, but a
        // copy of the heap would share its arena.
        $(#[$attribute])*
        $visibility static $name: &$type = {
            const __SPLAYLINK_LEN: $crate::__private::usize = $len;
            static __SPLAYLINK_HEAP: $type = {
                let heap: $type = $crate::heap::SharedHeap::with_source($source);
                {
                    static mut ARENA: $crate::__private::MaybeUninit<[$crate::__private::u8; __SPLAYLINK_LEN]> =
                        $crate::__private::MaybeUninit::uninit();
                    // SAFETY: only this one heap can name the arena, which establishes Region.
                    unsafe { $crate::heap::SharedHeap::with_arena(heap, (&raw mut ARENA).cast(), __SPLAYLINK_LEN) }
                }
            };
            &__SPLAYLINK_HEAP
        };
    };
    ($($other:tt)*) => {
        ::core::compile_error!("write `static_heap! { static HEAP: SharedHeap<Lock> = arena(BYTES); }`");
    };
}

/// Runs `f`, and aborts if it unwinds. Only a lock or a source can make it.
#[inline(always)]
fn without_unwinding<R>(f: impl FnOnce() -> R) -> R {
    struct Abort;

    impl Drop for Abort {
        fn drop(&mut self) {
            // A panic during unwinding aborts.
            panic!("a heap's lock or source panicked inside `GlobalAlloc`");
        }
    }

    let abort: Abort = Abort;
    let result: R = f();
    mem::forget(abort);
    result
}

// SAFETY: by Tiling, live blocks are disjoint and have their layouts, and nothing unwinds from here.
unsafe impl<L: Lock, S: Source> GlobalAlloc for SharedHeap<L, S> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        without_unwinding(|| self.obtain(layout)).map_or(ptr::null_mut(), NonNull::as_ptr)
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout) {
        // SAFETY: the caller vouches that the block is in the Tiling, so it is not null.
        without_unwinding(|| unsafe { self.release(NonNull::new_unchecked(ptr), layout) });
    }

    #[inline]
    unsafe fn realloc(&self, ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller vouches that the block is in the Tiling, so it is not null.
        without_unwinding(|| unsafe { self.resize(NonNull::new_unchecked(ptr), layout, new_size) })
            .map_or(ptr::null_mut(), NonNull::as_ptr)
    }
}

// SAFETY: every method is the heap's own, which keeps Tiling.
unsafe impl<L: Lock, S: Source> GlobalAlloc for &SharedHeap<L, S> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the contract is the same, so Tiling is kept.
        unsafe { SharedHeap::alloc(self, layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, ptr: *mut u8, layout: Layout) {
        // SAFETY: the contract is the same, so Tiling is kept.
        unsafe { SharedHeap::dealloc(self, ptr, layout) }
    }

    #[inline]
    unsafe fn realloc(&self, ptr: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the contract is the same, so Tiling is kept.
        unsafe { SharedHeap::realloc(self, ptr, layout, new_size) }
    }
}
