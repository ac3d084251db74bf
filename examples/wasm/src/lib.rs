//! A WebAssembly module whose global allocator is the heap. `run.mjs` calls it, and watches its memory.
//!
//! ```text
//! rustup target add wasm32-unknown-unknown
//! cargo build --release --target wasm32-unknown-unknown
//! node run.mjs target/wasm32-unknown-unknown/release/buffers.wasm
//! ```

#![no_std]

extern crate alloc;

use alloc::vec;
use alloc::vec::Vec;
use core::hint::black_box;

use splaylink::collections::SplayMap;
use splaylink::heap::WasmHeap;

#[cfg(not(feature = "heap-base"))]
#[global_allocator]
static HEAP: WasmHeap = WasmHeap::with_source(splaylink::heap::WasmMemory);

#[cfg(feature = "heap-base")]
#[global_allocator]
// SAFETY: the module has no other allocator, and the host leaves its memory alone.
static HEAP: WasmHeap = unsafe { WasmHeap::from_heap_base() };

/// Grows a `Vec` to `len` bytes, with room for only `step` more at a time. Gives the sum of its bytes.
#[unsafe(no_mangle)]
pub extern "C" fn grow_in_steps(len: usize, step: usize) -> usize {
    let mut bytes = Vec::new();
    while bytes.len() < len {
        bytes.reserve_exact(step);
        bytes.resize(bytes.len() + step, 1_u8);
    }
    sum(&bytes)
}

/// Pushes `len` bytes, and now and then adds an entry to a map. Gives the sum of the bytes.
#[unsafe(no_mangle)]
pub extern "C" fn push_beside_a_map(len: usize) -> usize {
    let (mut bytes, mut marks) = (Vec::new(), SplayMap::new());
    for nth in 0..len {
        bytes.push(1_u8);
        if nth % 4096 == 0 {
            marks.insert(nth, bytes.capacity());
        }
    }
    black_box(&marks);
    sum(&bytes)
}

/// The sum of `len` bytes from `alloc_zeroed`.
#[unsafe(no_mangle)]
pub extern "C" fn sum_of_zeroed(len: usize) -> usize {
    sum(&vec![0; len])
}

#[unsafe(no_mangle)]
pub extern "C" fn can_reserve(len: usize) -> bool {
    let mut bytes = Vec::<u8>::new();
    let is_reserved = bytes.try_reserve_exact(len).is_ok();
    black_box(bytes);
    is_reserved
}

/// Replaces small blocks that are full of `mark`, and says whether they all stayed so.
#[unsafe(no_mangle)]
pub extern "C" fn churn(mark: u8, steps: usize) -> bool {
    let mut blocks = [const { Vec::new() }; 16];
    (0..steps).all(|step| {
        let old = core::mem::replace(&mut blocks[step % 16], vec![mark; step % 97]);
        sum(&old) == old.len() * usize::from(mark)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn is_sound_and_empty() -> bool {
    HEAP.check().is_ok() && HEAP.stats().used == 0
}

fn sum(bytes: &[u8]) -> usize {
    black_box(bytes).iter().map(|&byte| usize::from(byte)).sum()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    core::arch::wasm32::unreachable()
}
