//! A shared heap in a `static`, with its arena.

/// Declares a `static` [`SharedHeap`](crate::heap::SharedHeap) over an arena of its own. It works
/// from the first allocation, before `main` too, and needs no `unsafe`.
///
/// The type names the [`Lock`](crate::heap::Lock) and any [`Source`](crate::heap::Source), and the
/// `static` is a reference to that heap. The arena takes no room in the program's image.
///
/// This example needs the `critical-section` feature, and an implementation of that crate's, such
/// as its own `std` feature. [`Lock`](crate::heap::Lock) shows how to do without one.
///
/// ```standalone_crate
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
/// With a source, write
/// `static HEAP: SharedHeap<CriticalSection, Pages> = arena(4096), source(Pages);`.
///
/// Attributes before `static` go on the reference. To place the arena, write
/// `#[unsafe(link_section = ...)]` before `arena`. It needs no initial value, so make the section
/// `NOLOAD` or name it `.bss.*`. Any other takes room in the image.
///
/// ```
/// # #[cfg(all(feature = "critical-section", target_os = "linux"))] {
/// # use splaylink::heap::{CriticalSection, SharedHeap};
/// splaylink::static_heap! {
///     static HEAP: SharedHeap<CriticalSection> =
///         #[unsafe(link_section = ".bss.external_ram")] arena(1 << 16);
/// }
/// assert!(HEAP.stats().free > 65_000);
/// # }
/// ```
#[macro_export]
macro_rules! static_heap {
    ($(#[$attribute:meta])* $visibility:vis static $name:ident: $type:ty = $(#[unsafe($($of_arena:tt)*)])* arena($len:expr) $(;)?) => {
        $crate::static_heap! {
            $(#[$attribute])* $visibility static $name: $type = $(#[unsafe($($of_arena)*)])* arena($len), source($crate::heap::NoSource);
        }
    };
    ($(#[$attribute:meta])* $visibility:vis static $name:ident: $type:ty = $(#[unsafe($($of_arena:tt)*)])* arena($len:expr), source($source:expr) $(;)?) => {
        // The attributes go on a reference. One such as `thread_local` may copy that freely, but a
        // copy of the heap would share its arena.
        $(#[$attribute])*
        $visibility static $name: &$type = {
            const __SPLAYLINK_LEN: $crate::__private::usize = $len;
            static __SPLAYLINK_HEAP: $type = {
                let heap: $type = $crate::heap::SharedHeap::with_source($source);
                {
                    // Only the compiler's own attributes can be `unsafe`, so none can replace the
                    // arena.
                    $(#[unsafe($($of_arena)*)])*
                    static mut ARENA: $crate::__private::MaybeUninit<[$crate::__private::u8; __SPLAYLINK_LEN]> =
                        $crate::__private::MaybeUninit::uninit();
                    // SAFETY: only this one heap can name the arena, which establishes Region.
                    unsafe { $crate::heap::SharedHeap::with_arena(heap, &raw mut ARENA as *mut $crate::__private::u8, __SPLAYLINK_LEN) }
                }
            };
            &__SPLAYLINK_HEAP
        };
    };
    ($($other:tt)*) => {
        $crate::__private::compile_error!("write `static_heap! { static HEAP: SharedHeap<Lock> = arena(BYTES); }`, with any `#[unsafe(link_section = ...)]` just before `arena`; for no arena, use `SharedHeap::with_source` in a plain `static`");
    };
}
