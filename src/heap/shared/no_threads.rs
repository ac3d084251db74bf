//! The heap for WebAssembly with one thread.

use super::WasmMemory;
use crate::heap::{Lock, SharedHeap};

/// The global allocator for a WebAssembly module with one thread. It exists where [`NoThreads`]
/// does.
///
/// ```
/// # #[cfg(all(target_arch = "wasm32", target_os = "unknown"))] mod module {
/// use splaylink::heap::{WasmHeap, WasmMemory};
///
/// #[global_allocator]
/// static HEAP: WasmHeap = WasmHeap::with_source(WasmMemory);
/// # }
/// ```
///
/// With threads, write `SharedHeap<L, WasmMemory>` with a real [`Lock`].
pub type WasmHeap = SharedHeap<NoThreads, WasmMemory>;

/// A [`Lock`] that does nothing, and yet can be in a `static`. Only on `wasm32-unknown-unknown`
/// and `wasm32v1-none` without `atomics`, where a program has one thread and no interrupts.
///
/// It is not on WASI, because stable Rust cannot tell that from WASI with threads.
#[derive(Debug)]
pub struct NoThreads(());

// SAFETY: nothing else can run on this target while a closure does, as Locked needs.
#[diagnostic::do_not_recommend]
unsafe impl Lock for NoThreads {
    const UNLOCKED: Self = NoThreads(());

    #[inline]
    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        f()
    }
}
