//! The heap for WebAssembly.

use core::hint::spin_loop;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::{Acquire, Release};

use super::wasm::WasmMemory;
use crate::heap::{Lock, SharedHeap};

/// The global allocator for a WebAssembly module. Only on `wasm32`.
///
/// ```
/// # #[cfg(target_arch = "wasm32")] mod module {
/// use splaylink::heap::{WasmHeap, WasmMemory};
///
/// #[global_allocator]
/// static HEAP: WasmHeap = WasmHeap::with_source(WasmMemory);
/// # }
/// ```
///
/// That takes all its memory from `memory.grow`. To start with what the module was linked with,
/// write [`from_heap_base`](SharedHeap::from_heap_base).
pub type WasmHeap = SharedHeap<NoThreads, WasmMemory>;

/// A [`Lock`] that costs almost nothing in a module with no threads. Only on `wasm32`.
///
/// It is an atomic flag, which there compiles to plain loads and stores. In a module with `atomics`
/// it is a spin lock, which is sound, and slow if threads often contend.
#[derive(Debug)]
pub struct NoThreads(AtomicBool);

// SAFETY: one thread at a time finds the flag clear, and it acquires the last one's release, as
// Locked needs.
#[diagnostic::do_not_recommend]
unsafe impl Lock for NoThreads {
    const UNLOCKED: Self = NoThreads(AtomicBool::new(false));

    #[inline]
    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        struct Held<'a>(&'a AtomicBool);

        impl Drop for Held<'_> {
            #[inline]
            fn drop(&mut self) {
                self.0.store(false, Release);
            }
        }

        while self.0.swap(true, Acquire) {
            spin_loop();
        }
        let _held = Held(&self.0);
        f()
    }
}
