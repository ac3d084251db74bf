//! The allocators, each with no lock, behind one trait.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{self, NonNull};
use std::rc::Rc;

use splaylink::heap::{Cache, Heap, Local, SharedHeap};
use talc::TalcCell;
use talc::source::Manual;

pub type Block = NonNull<u8>;

pub trait Allocator: Sized {
    /// Whether it takes its memory from the region that it is given.
    const USES_REGION: bool = true;

    /// Returns `None` if the region is too small to use.
    ///
    /// # Safety
    ///
    /// The region must be writable, and left to the allocator for as long as that lives.
    unsafe fn over(region: NonNull<[u8]>) -> Option<Self>;

    /// # Safety
    ///
    /// The layout's size must not be zero.
    unsafe fn allocate(&mut self, layout: Layout) -> Option<Block>;

    /// # Safety
    ///
    /// The block must be live, from this allocator, and have this layout.
    unsafe fn free(&mut self, block: Block, layout: Layout);

    /// # Safety
    ///
    /// As for `free` with `old`, and for `allocate` with `new`. The alignments must be equal.
    #[inline]
    unsafe fn resize(&mut self, block: Block, old: Layout, new: Layout) -> Option<Block> {
        // SAFETY: the caller vouches for the block and the layouts, and two live blocks are disjoint.
        unsafe {
            let moved = self.allocate(new)?;
            block.copy_to_nonoverlapping(moved, old.size().min(new.size()));
            self.free(block, old);
            Some(moved)
        }
    }
}

impl Allocator for Heap {
    unsafe fn over(region: NonNull<[u8]>) -> Option<Self> {
        let mut heap = Self::new();
        // SAFETY: the caller gives up the region.
        unsafe { heap.add_region(region.as_ptr().cast(), region.len()) }.ok()?;
        Some(heap)
    }

    #[inline]
    unsafe fn allocate(&mut self, layout: Layout) -> Option<Block> {
        Heap::allocate(self, layout)
    }

    #[inline]
    unsafe fn free(&mut self, block: Block, layout: Layout) {
        // SAFETY: the caller vouches for the block and its layout.
        unsafe { self.deallocate(block, layout) }
    }

    #[inline]
    unsafe fn resize(&mut self, block: Block, old: Layout, new: Layout) -> Option<Block> {
        // SAFETY: the caller vouches for the block and both layouts.
        unsafe { self.reallocate(block, old, new.size()) }
    }
}

/// A cache of depth 32, and the heap behind it.
pub struct Cached {
    cache: Cache<'static, Local>,
    /// It is dropped after the cache.
    _heap: Rc<SharedHeap<Local>>,
}

impl Allocator for Cached {
    unsafe fn over(region: NonNull<[u8]>) -> Option<Self> {
        let heap = Rc::new(SharedHeap::new());
        // SAFETY: the caller gives up the region. The heap outlives the cache, and does not move.
        unsafe {
            heap.add_region(region.as_ptr().cast(), region.len()).ok()?;
            Some(Cached { cache: Cache::new(&*Rc::as_ptr(&heap), 32), _heap: heap })
        }
    }

    #[inline]
    unsafe fn allocate(&mut self, layout: Layout) -> Option<Block> {
        self.cache.allocate(layout)
    }

    #[inline]
    unsafe fn free(&mut self, block: Block, _: Layout) {
        // SAFETY: the contract takes only a live block of this heap.
        unsafe { self.cache.free(block) }
    }

    #[inline]
    unsafe fn resize(&mut self, block: Block, old: Layout, new: Layout) -> Option<Block> {
        // SAFETY: the contract takes only a live block of this heap, with its layout.
        unsafe { self.cache.reallocate(block, old, new.size()) }
    }
}

/// Gives `dlmalloc` the whole region at its first request, and nothing after that.
pub struct OneRegion(Cell<Option<NonNull<[u8]>>>);

// SAFETY: the region is plain memory, which this value owns until it gives it.
unsafe impl Send for OneRegion {}

// SAFETY: it gives its region once, and takes nothing back.
unsafe impl dlmalloc::Allocator for OneRegion {
    fn alloc(&self, _: usize) -> (*mut u8, usize, u32) {
        self.0.take().map_or((ptr::null_mut(), 0, 0), |it| (it.as_ptr().cast(), it.len() & !15, 0))
    }

    fn remap(&self, _: *mut u8, _: usize, _: usize, _: bool) -> *mut u8 {
        ptr::null_mut()
    }

    fn free_part(&self, _: *mut u8, _: usize, _: usize) -> bool {
        false
    }

    fn free(&self, _: *mut u8, _: usize) -> bool {
        false
    }

    fn can_release_part(&self, _: u32) -> bool {
        false
    }

    fn allocates_zeros(&self) -> bool {
        false
    }

    fn page_size(&self) -> usize {
        4096
    }
}

pub type Dlmalloc = dlmalloc::Dlmalloc<OneRegion>;

impl Allocator for Dlmalloc {
    unsafe fn over(region: NonNull<[u8]>) -> Option<Self> {
        let mut heap = Self::new_with_allocator(OneRegion(Cell::new(Some(region))));
        heap.set_max_release_check_rate(0);
        (region.len() >= 256).then_some(heap)
    }

    #[inline]
    unsafe fn allocate(&mut self, layout: Layout) -> Option<Block> {
        // SAFETY: the size is not zero, and the alignment is a layout's.
        NonNull::new(unsafe { self.malloc(layout.size(), layout.align()) })
    }

    #[inline]
    unsafe fn free(&mut self, block: Block, _: Layout) {
        // SAFETY: the contract takes only a live block of this heap.
        unsafe { self.c_free(block.as_ptr()) }
    }

    #[inline]
    unsafe fn resize(&mut self, block: Block, old: Layout, new: Layout) -> Option<Block> {
        // SAFETY: the contract takes only a live block of this heap, with its layout.
        NonNull::new(unsafe { self.realloc(block.as_ptr(), old.size(), old.align(), new.size()) })
    }
}

/// The parameters of `rlsf`'s own global allocator, whose size classes are its finest.
pub type Rlsf =
    rlsf::Tlsf<'static, usize, usize, { usize::BITS as usize }, { usize::BITS as usize }>;

impl Allocator for Rlsf {
    unsafe fn over(region: NonNull<[u8]>) -> Option<Self> {
        let mut tlsf = Self::new();
        // SAFETY: the caller gives up the region.
        unsafe { tlsf.insert_free_block_ptr(region) }?;
        Some(tlsf)
    }

    #[inline]
    unsafe fn allocate(&mut self, layout: Layout) -> Option<Block> {
        Rlsf::allocate(self, layout)
    }

    #[inline]
    unsafe fn free(&mut self, block: Block, layout: Layout) {
        // SAFETY: the caller vouches for the block and its alignment.
        unsafe { self.deallocate(block, layout.align()) }
    }

    #[inline]
    unsafe fn resize(&mut self, block: Block, _: Layout, new: Layout) -> Option<Block> {
        // SAFETY: the caller vouches for the block, and that the alignment is unchanged.
        unsafe { self.reallocate(block, new) }
    }
}

pub type LinkedList = linked_list_allocator::Heap;

impl Allocator for LinkedList {
    unsafe fn over(region: NonNull<[u8]>) -> Option<Self> {
        // It panics on a region with no room for a list node.
        let usable = region.len() >= 3 * size_of::<usize>();
        // SAFETY: the caller gives up the region.
        usable.then(|| unsafe { Self::new(region.as_ptr().cast(), region.len()) })
    }

    #[inline]
    unsafe fn allocate(&mut self, layout: Layout) -> Option<Block> {
        self.allocate_first_fit(layout).ok()
    }

    #[inline]
    unsafe fn free(&mut self, block: Block, layout: Layout) {
        // SAFETY: the caller vouches for the block and its layout.
        unsafe { self.deallocate(block, layout) }
    }
}

pub type Talc = TalcCell<Manual>;

/// An allocator that is used through `GlobalAlloc`.
trait Global: GlobalAlloc + Sized {
    const USES_REGION: bool;

    /// # Safety
    ///
    /// As for [`Allocator::over`].
    unsafe fn over(region: NonNull<[u8]>) -> Option<Self>;
}

impl Global for Talc {
    const USES_REGION: bool = true;

    unsafe fn over(region: NonNull<[u8]>) -> Option<Self> {
        let talc = Self::new(Manual);
        // SAFETY: the caller gives up the region.
        unsafe { talc.claim(region.as_ptr().cast(), region.len()) }?;
        Some(talc)
    }
}

impl Global for System {
    const USES_REGION: bool = false;

    unsafe fn over(_: NonNull<[u8]>) -> Option<Self> {
        Some(System)
    }
}

impl<G: Global> Allocator for G {
    const USES_REGION: bool = <G as Global>::USES_REGION;

    unsafe fn over(region: NonNull<[u8]>) -> Option<Self> {
        // SAFETY: the contract is the same.
        unsafe { Global::over(region) }
    }

    #[inline]
    unsafe fn allocate(&mut self, layout: Layout) -> Option<Block> {
        // SAFETY: the caller promises a size that is not zero.
        NonNull::new(unsafe { self.alloc(layout) })
    }

    #[inline]
    unsafe fn free(&mut self, block: Block, layout: Layout) {
        // SAFETY: the caller vouches for the block and its layout.
        unsafe { self.dealloc(block.as_ptr(), layout) }
    }

    #[inline]
    unsafe fn resize(&mut self, block: Block, old: Layout, new: Layout) -> Option<Block> {
        // SAFETY: the caller vouches for the block and both layouts.
        NonNull::new(unsafe { self.realloc(block.as_ptr(), old, new.size()) })
    }
}
