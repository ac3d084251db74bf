//! A best-fit allocator, which keeps its large free blocks in balanced trees.
//!
//! It has three separate parts:
//!
//! - [`Heap`] manages regions of memory through `&mut self`. It needs no feature.
//! - A [`Lock`] makes it a [`SharedHeap`], which is a `GlobalAlloc`, and an `Allocator` with the
//!   feature `allocator-api2` or `allocator-api2-02`. The features `lock_api`, `lock_api_04` and
//!   `critical-section` each supply a lock.
//! - A [`Source`] gives a shared heap more memory when it runs out, and may take some back.
//!
//! [`static_heap!`](crate::static_heap) declares a shared heap and its arena in one go, and
//! [`WasmHeap`] is one that is ready for WebAssembly. A `Cache` for each thread spares it most
//! holds of the lock, and [`Checked`] wraps it to find a caller's bugs.
//!
//! # Layout
//!
//! A block is a header word and the caller's bytes. It has at least four words, and is rounded up
//! to 8 bytes, or to 16 if the alignment is 16 or more. Free blocks hold their own links, and merge
//! with their neighbours at once. Small ones are listed by exact size. Large ones, from 536 bytes
//! with 64-bit pointers and from 264 with 32-bit ones, are ordered by size and then address, in a
//! tree for each range of sizes.
//!
//! # Costs
//!
//! In the cost of a method, n is the number of large free blocks and regions. Each cost is the
//! worst case: a call walks a few paths of AVL trees, and leaves no work for a later one.
//!
//! | Call | Worst case |
//! | --- | --- |
//! | allocate | O(log n), but for the exception below |
//! | free, `usable_size`, `stats`, and adding or resizing a region | O(log n) |
//! | resize | as allocate and free, and a copy if it moves |
//! | a `Cache`'s allocate, free or resize | O(1), or up to 16 of the heap's calls in one hold |
//! | `trim`, `blocks` | a turn for each region and large free block; a hold for each 16 blocks |
//! | `check` | every block, in one hold |
//!
//! The one exception is a request that would otherwise be refused. Above an alignment of 8, it
//! tries every free block that might fit by its address, in one hold. A heap with a source does
//! that only after the source has refused.
//!
//! No hold copies or clears a caller's bytes.
//!
//! # A heap that grows
//!
//! - The free tail of the region that grew last is used last. So a small block does not fence in a
//!   buffer.
//! - A request is refused only when the source has refused it. Threads take turns at the source,
//!   and wait for one another.
//! - It keeps at most [`keep_limit`](Source::keep_limit) bytes that the source could have. A free
//!   that passes that limit gives back what has been idle longest, at O(log n) for each block.
//!   Every free tail goes back before a request is refused.

// A few routines are forced inline only where pointers have 64 bits. A small processor is better
// served by one copy of each.
mod allocate;
mod bins;
mod block;
mod check;
mod checked;
mod classes;
mod deallocate;
mod error;
mod free;
mod kept;
mod memory;
mod region;
mod resize;
mod shared;
mod stats;
mod tiles;
mod tree;
mod withhold;

use core::fmt::{self, Debug, Formatter};
use core::ptr::NonNull;

pub use checked::{Checked, Fault, FaultKind, Monitor, StopOnFault};
pub use error::{CheckError, Damage, RegionError};
pub use shared::SharedHeap;
#[cfg(target_has_atomic = "ptr")]
pub use shared::cache::Cache;
#[cfg(feature = "critical-section")]
pub use shared::lock::CriticalSection;
#[cfg(feature = "lock_api")]
pub use shared::lock::Mutex;
#[cfg(feature = "lock_api_04")]
pub use shared::lock::Mutex04;
pub use shared::lock::{Local, Lock};
#[cfg(any(target_arch = "wasm32", doc))]
pub use shared::no_threads::{NoThreads, WasmHeap};
pub use shared::source::{NoSource, Source, WithoutSource};
#[cfg(any(target_arch = "wasm32", doc))]
pub use shared::wasm::WasmMemory;
pub use stats::Stats;
pub use tiles::BlockInfo;

use block::GRAIN;
use free::FreeBlocks;
use kept::Kept;
use region::Regions;

/// A best-fit heap over one or more regions of memory.
///
/// Nothing points into the `Heap` value, so it may be moved. Dropping it leaves its regions alone.
/// No method panics.
///
/// ```
/// use core::alloc::Layout;
/// use splaylink::heap::Heap;
///
/// let mut arena = [0_u8; 4096];
/// let mut heap = Heap::new();
/// // SAFETY: the arena outlives the heap, and nothing else touches it.
/// unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }?;
///
/// let layout = Layout::new::<[u64; 10]>();
/// let block = heap.allocate(layout).expect("the arena has room");
/// // SAFETY: the block came from this heap, with this layout.
/// unsafe { heap.deallocate(block, layout) };
/// assert_eq!(heap.stats().used, 0);
/// # Ok::<(), splaylink::heap::RegionError>(())
/// ```
// The words come before the arrays, where a small processor reaches them in one instruction.
#[repr(C)]
pub struct Heap {
    /// The last pointer that was freed and was not allocated. It is never dereferenced.
    bad_free: Option<NonNull<u8>>,
    refusals: usize,
    /// The bytes in all blocks.
    capacity: usize,
    used: usize,
    peak: usize,
    regions: Regions,
    kept: Kept,
    free: FreeBlocks,
    /// The bytes in free blocks that look allocated while a source discards their pages.
    withheld: usize,
}

// SAFETY: by Region, the heap is the only user of its bookkeeping, on whichever thread it is.
unsafe impl Send for Heap {}

impl Heap {
    /// The alignment that every block has: 8. Requests up to it get the best fit.
    pub const ALIGN: usize = GRAIN;

    /// A heap with no memory. O(1).
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::Heap;
    /// # use std::sync::Mutex;
    /// // It can be a static's value, before any memory is known.
    /// static HEAP: Mutex<Heap> = Mutex::new(Heap::new());
    /// assert_eq!(HEAP.lock().unwrap().allocate(Layout::new::<u32>()), None);
    /// ```
    #[must_use]
    pub const fn new() -> Self {
        Heap {
            free: FreeBlocks::new(),
            regions: Regions::new(),
            kept: Kept::NONE,
            capacity: 0,
            used: 0,
            peak: 0,
            bad_free: None,
            refusals: 0,
            withheld: 0,
        }
    }
}

impl Default for Heap {
    fn default() -> Self {
        Self::new()
    }
}

impl Debug for Heap {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Heap")
            .field("capacity", &self.capacity)
            .field("used", &self.used)
            .finish_non_exhaustive()
    }
}
