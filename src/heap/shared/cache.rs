//! Small freed blocks that one thread or processor keeps, so that it seldom takes the lock.

use core::alloc::Layout;
use core::fmt::{self, Debug, Formatter};
use core::ptr::NonNull;
use core::sync::atomic::AtomicUsize;
use core::sync::atomic::Ordering::Relaxed;

use super::{Lock, NoSource, SharedHeap, Source};
use crate::heap::block::{self, Block, WORD};
use crate::heap::region::Extent;
use crate::hint::escaped;

/// Every cached block has a payload at a multiple of this, and there is a list for each multiple.
const STEP: usize = 16;

/// The largest request that is served from a list.
const LARGEST: usize = 1024;

const LISTS: usize = (LARGEST + WORD).div_ceil(STEP) + 1;

/// The most blocks that go to or from the heap at a time.
const BATCH: u8 = 16;

/// The bytes that a cache may hold for each level of its depth. The largest block fits in them.
const BYTES_FOR_A_LEVEL: usize = 4096;

/// How often a heap has cut a region short. The count saturates. Every cached free reads it with no
/// lock, so on a large processor it has a cache line to itself.
#[cfg_attr(target_pointer_width = "64", repr(align(64)))]
pub(super) struct Cuts(pub(super) AtomicUsize);

impl Cuts {
    #[inline]
    fn get(&self) -> usize {
        self.0.load(Relaxed)
    }

    /// The caller holds the lock.
    pub(super) fn add_one(&self) {
        self.0.store(self.get().saturating_add(1), Relaxed);
    }
}

/// A cache of small free blocks in front of a [`SharedHeap`], for one thread or processor to keep.
/// It has no lock of its own, and needs neither `std` nor thread-local storage. Only on targets
/// with compare-and-swap.
///
/// It has a list for each multiple of 16 bytes, for requests of up to 1 KiB. It takes the heap's
/// lock to fetch or return half a list, or 16 blocks if that is less, and for any other request. It
/// raises the alignment of every new block to 16.
///
/// A block may be freed through any cache of its heap, or through the heap itself, wherever it was
/// allocated. To the heap, cached blocks are in use: they do not merge, and no other thread can
/// have them until [`flush`](Self::flush) or the cache's drop.
///
/// It remembers one region, and a free in another takes the lock to find that. So it is fastest
/// over an arena, or with a source that extends its region.
///
/// ```
/// # #[cfg(feature = "lock_api_04")] {
/// use core::alloc::Layout;
/// use splaylink::heap::{Cache, Mutex04, SharedHeap};
///
/// splaylink::static_heap! {
///     static HEAP: SharedHeap<Mutex04<spin::mutex::SpinMutex<()>>> = arena(1 << 16);
/// }
///
/// std::thread::scope(|scope| {
///     for _ in 0..2 {
///         scope.spawn(|| {
///             let mut cache = Cache::new(HEAP, 32);
///             let packet = cache.allocate(Layout::new::<[u8; 60]>()).unwrap();
///             // SAFETY: the block is live, and came from this cache's heap.
///             unsafe { cache.free(packet) };
///         });
///     }
/// });
/// assert_eq!(HEAP.stats().used, 0); // Each cache was flushed when it was dropped.
/// # }
/// ```
pub struct Cache<'h, L: Lock, S: Source = NoSource> {
    heap: &'h SharedHeap<L, S>,
    /// Invariant (Cached): if the heap's count of cuts is still `cuts`, this lies in one region and
    /// has that region's provenance.
    extent: Extent,
    cuts: usize,
    /// Invariant (Cached): list `i` is chained through the first word of live blocks that this
    /// cache owns. Each has at least `i * STEP` bytes, and `lens[i]` counts them.
    heads: [Option<Block>; LISTS],
    lens: [u8; LISTS],
    /// How many more bytes the lists may hold.
    room: usize,
    depth: u8,
}

// SAFETY: by Cached it owns its blocks, which any thread may use, and it only shares the heap.
unsafe impl<L: Lock + Sync, S: Source + Sync> Send for Cache<'_, L, S> {}

impl<'h, L: Lock, S: Source> Cache<'h, L, S> {
    /// An empty cache. O(1). [`Cache`] has an example.
    ///
    /// It holds up to `depth` blocks of each size, and up to 4 KiB times `depth` in all, before
    /// rounding. When it is full, its fullest list returns blocks. Try 4 where memory is tight, and
    /// 32 or more where it is not. A depth of 0 counts as 1.
    #[must_use]
    pub const fn new(heap: &'h SharedHeap<L, S>, depth: u8) -> Self {
        let depth = if depth == 0 { 1 } else { depth };
        Cache {
            heap,
            extent: Extent::EMPTY,
            cuts: 0,
            heads: [None; LISTS],
            lens: [0; LISTS],
            room: (depth as usize).saturating_mul(BYTES_FOR_A_LEVEL),
            depth,
        }
    }

    /// Allocates a block. O(1) from a list, and otherwise as for the heap.
    ///
    /// If the heap refuses, it flushes this cache and asks again. [`Cache`] has an example.
    #[inline]
    #[must_use = "a block that is not freed is leaked"]
    pub fn allocate(&mut self, layout: Layout) -> Option<NonNull<u8>> {
        list_for(layout).and_then(|list| self.pop(list)).or_else(|| self.fetch(layout))
    }

    /// Frees a block. O(1) into a list, and otherwise as for the heap. [`Cache`] has an example.
    ///
    /// # Safety
    ///
    /// As for [`Heap::free`](crate::heap::Heap::free) on this cache's heap, which also says how
    /// to free a block of the global allocator. A second free of a cached block is not noticed.
    #[inline]
    pub unsafe fn free(&mut self, ptr: NonNull<u8>) {
        // SAFETY: the caller gives up a live block of the Tiling, which has the size of its list.
        unsafe {
            match self.find(ptr).map(|(block, size)| (block, size / STEP)) {
                Some((block, list @ 1..LISTS)) if ptr.addr().get() % STEP == 0 => {
                    if self.lens[list] == self.depth || self.room < list * STEP {
                        self.make_room(list);
                    }
                    self.push(list, block);
                }
                _ => self.free_in_heap(ptr),
            }
        }
    }

    /// Resizes a block, as [`Heap::reallocate`](crate::heap::Heap::reallocate) does. A small one
    /// that outgrows its room moves to a block from a list.
    ///
    /// # Safety
    ///
    /// As for [`free`](Self::free). `layout` is the one that the block was last given, or has a
    /// size up to its usable one. After a success, only the new pointer may be used.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::{Cache, Local, SharedHeap};
    /// # let (mut arena, heap) = ([0_u8; 4096], SharedHeap::<Local>::new());
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// let (mut cache, layout) = (Cache::new(&heap, 32), Layout::new::<u8>());
    /// let line = cache.allocate(layout).unwrap();
    /// // SAFETY: the block is live, and has this layout.
    /// unsafe {
    ///     line.write(b'>');
    ///     let line = cache.reallocate(line, layout, 80).unwrap();
    ///     assert!(line.read() == b'>' && cache.usable_size(line) >= 80);
    /// }
    /// ```
    #[inline]
    #[must_use = "the block may have moved"]
    pub unsafe fn reallocate(
        &mut self,
        ptr: NonNull<u8>,
        layout: Layout,
        new_size: usize,
    ) -> Option<NonNull<u8>> {
        let Ok(new) = Layout::from_size_align(new_size, layout.align()) else {
            return self.heap.note_refusal(None);
        };
        // SAFETY: the block is a live one of the Tiling, and two live blocks do not overlap.
        unsafe {
            if let Some((list, (block, size))) = list_for(new).zip(self.find(ptr)) {
                if list == size / STEP {
                    return Some(block.payload());
                }
                if let Some(moved) =
                    (list > size / STEP).then(|| self.pop_or_refill(list)).flatten()
                {
                    moved.copy_from_nonoverlapping(block.payload(), layout.size().min(new_size));
                    self.free(ptr);
                    return Some(moved);
                }
            }
            let (heap, is_aligned) = (self.heap, ptr.addr().get() % STEP == 0);
            let new = if is_aligned { new.align_to(STEP).unwrap_or(new) } else { new };
            self.with_flush(|| heap.resize(ptr, layout.size(), new))
        }
    }

    /// As [`Heap::usable_size`](crate::heap::Heap::usable_size). It takes no lock in the region
    /// that the cache remembers. [`reallocate`](Self::reallocate) has an example.
    ///
    /// # Safety
    ///
    /// As for that method.
    #[inline]
    #[must_use]
    pub unsafe fn usable_size(&mut self, ptr: NonNull<u8>) -> usize {
        // SAFETY: the contract takes only a live block of the heap, which is in the Tiling.
        unsafe { self.find(ptr) }.map_or(0, |(_, size)| size.saturating_sub(WORD))
    }

    /// Gives every block back to the heap, in one hold of the lock for each size. O(log n) for each
    /// block.
    ///
    /// ```
    /// # use core::alloc::Layout;
    /// # use splaylink::heap::{Cache, Local, SharedHeap};
    /// # let (mut arena, heap) = ([0_u8; 4096], SharedHeap::<Local>::new());
    /// # // SAFETY: the arena outlives the heap, and nothing else touches it.
    /// # unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
    /// let mut cache = Cache::new(&heap, 32);
    /// let block = cache.allocate(Layout::new::<u64>()).unwrap();
    /// // SAFETY: the block is live, and came from this cache's heap.
    /// unsafe { cache.free(block) };
    /// assert!(heap.stats().used > 0);
    /// cache.flush(); // The processor is going idle.
    /// assert_eq!(heap.stats().used, 0);
    /// ```
    pub fn flush(&mut self) {
        (0..LISTS).for_each(|list| self.drain(list, 0));
    }

    /// The block behind a caller's pointer, with its region's provenance, and its size. That is 0
    /// if its header says that it is free.
    ///
    /// # Safety
    ///
    /// The caller owns a live block of the **Tiling** at `ptr`.
    #[inline]
    unsafe fn find(&mut self, ptr: NonNull<u8>) -> Option<(Block, usize)> {
        let is_current = self.heap.locked.cuts.get() == self.cuts;
        let extent = if is_current { self.extent } else { Extent::EMPTY };
        // SAFETY: by Cached, the extent is in a region. The caller owns the block.
        unsafe {
            let known = extent.block_at(escaped(ptr).wrapping_sub(WORD));
            let block = known.or_else(|| self.switch_to(ptr))?;
            Some((block, block.own_size()))
        }
    }

    #[cold]
    fn switch_to(&mut self, ptr: NonNull<u8>) -> Option<Block> {
        let heap = self.heap;
        heap.with(|state| {
            let block = state.heap.regions.block_at(ptr);
            // INVARIANT: the count and the extent are read in one hold, which sets up Cached.
            self.cuts = heap.locked.cuts.get();
            // At its maximum the count no longer changes, so it proves nothing.
            self.extent =
                if self.cuts < usize::MAX { state.heap.regions.recent } else { Extent::EMPTY };
            block
        })
    }

    /// Returns blocks to the heap until this list can take one more.
    #[inline(never)]
    fn make_room(&mut self, list: usize) {
        if self.lens[list] == self.depth {
            self.drain(list, self.depth - batch_of(self.depth));
        }
        while self.room < list * STEP {
            let fullest = (0..LISTS).max_by_key(|&it| it * usize::from(self.lens[it]));
            let fullest = fullest.unwrap_or(list);
            self.drain(fullest, self.lens[fullest] - batch_of(self.lens[fullest]));
        }
    }

    #[inline]
    fn pop(&mut self, list: usize) -> Option<NonNull<u8>> {
        let block = self.heads[list]?;
        self.lens[list] -= 1;
        self.room += list * STEP;
        // SAFETY: by Cached, the block is ours and starts with a link.
        unsafe {
            self.heads[list] = block.payload().read();
            Some(block.payload())
        }
    }

    /// # Safety
    ///
    /// `block` is fit to be **Cached** in this list, which has room, and the caller gives it up.
    #[inline]
    unsafe fn push(&mut self, list: usize, block: Block) {
        // SAFETY: the block is ours, and by Tiling has room for a link.
        unsafe { block.payload().write(self.heads[list].replace(block)) };
        self.lens[list] += 1;
        self.room -= list * STEP;
    }

    #[inline(never)]
    fn fetch(&mut self, layout: Layout) -> Option<NonNull<u8>> {
        let (heap, aligned) = (self.heap, layout.align_to(STEP).ok());
        let cached = list_for(layout).and_then(|list| self.pop_or_refill(list));
        cached.or_else(|| self.with_flush(|| heap.obtain(aligned?)))
    }

    /// It takes only what the heap has free, and never asks the source for more.
    fn pop_or_refill(&mut self, list: usize) -> Option<NonNull<u8>> {
        // A block up to a sixteenth larger will do. That spares many holds where sizes are spread
        // out.
        if let Some(block) = (list..LISTS.min(list + 1 + list / 16)).find_map(|list| self.pop(list))
        {
            return Some(block);
        }
        self.make_room(list);
        let (heap, size) = (self.heap, list * STEP);
        let batch = u8::try_from(self.room / size).unwrap_or(u8::MAX).min(batch_of(self.depth));
        let (one, is_zeroed) =
            (Layout::from_size_align(size - WORD, STEP).ok()?, heap.source.is_zeroed());
        heap.with(|state| {
            while let Some(most @ 1..) = batch.checked_sub(self.lens[list]) {
                let Some((first, count)) = state.heap.take_run(one, most.into()) else { break };
                // SAFETY: the run is ours, and each block of it in the Tiling has this list's size.
                unsafe {
                    if is_zeroed {
                        state.zeroed.spend(first.payload(), count * size - WORD);
                    }
                    (0..count).rev().for_each(|nth| self.push(list, first.offset(nth * size)));
                }
            }
        });
        self.pop(list)
    }

    /// Frees the blocks of a list until it has `len`.
    #[inline(never)]
    fn drain(&mut self, list: usize, len: u8) {
        if self.lens[list] > len {
            let heap = self.heap;
            heap.with_limit(|state| {
                for _ in len..self.lens[list] {
                    // SAFETY: by Cached, it is a live block of ours, and has left its list.
                    self.pop(list).inspect(|&block| unsafe { state.heap.free(block) });
                }
            });
        }
    }

    /// # Safety
    ///
    /// As for [`free`](Self::free).
    #[inline(never)]
    unsafe fn free_in_heap(&self, ptr: NonNull<u8>) {
        // SAFETY: the contract is the same, so the block is in the Tiling.
        unsafe { self.heap.free(ptr) }
    }

    /// Makes a request of the heap, and if that fails, makes it again with this cache empty.
    #[inline]
    fn with_flush(&mut self, request: impl Fn() -> Option<NonNull<u8>>) -> Option<NonNull<u8>> {
        let answer = request().or_else(|| {
            self.lens.iter().any(|&len| len > 0).then(|| self.flush())?;
            request()
        });
        self.heap.note_refusal(answer)
    }
}

/// How many of a list's `len` blocks go to or from the heap at a time.
#[inline]
fn batch_of(len: u8) -> u8 {
    len.div_ceil(2).min(BATCH)
}

/// The list whose blocks serve a layout, if there is one.
#[inline]
fn list_for(layout: Layout) -> Option<usize> {
    (layout.size() <= LARGEST && layout.align() <= STEP)
        .then(|| block::least_for(layout).div_ceil(STEP))
}

impl<L: Lock, S: Source> Drop for Cache<'_, L, S> {
    fn drop(&mut self) {
        self.flush();
    }
}

impl<L: Lock, S: Source> Debug for Cache<'_, L, S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let blocks: usize = self.lens.iter().copied().map(usize::from).sum();
        f.debug_struct("Cache").field("blocks", &blocks).finish_non_exhaustive()
    }
}
