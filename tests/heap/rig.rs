//! What several of the tests need: layouts, a lock and a source.

use std::alloc::{GlobalAlloc, Layout};
use std::ptr::NonNull;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use splaylink::heap::{Heap, Lock, SharedHeap, Source};

use crate::kit::arena::Arena;
use crate::kit::model::WORD;
use crate::kit::pages::Terms;
use crate::kit::shadow::Shadow;

pub const EXACT: Terms = Terms {
    extends: false,
    releases: false,
    is_zeroed: false,
    unit_shift: 0,
    margin: 0,
    discards: false,
    keep_limit: None,
};
pub const EXTENDS: Terms = Terms { extends: true, ..EXACT };
pub const RELEASES: Terms = Terms { releases: true, ..EXACT };
pub const BOTH: Terms = Terms { extends: true, releases: true, unit_shift: 8, ..EXACT };

/// # Panics
///
/// If the heap refuses.
#[track_caller]
pub fn take(heap: &impl GlobalAlloc, layout: Layout) -> NonNull<u8> {
    assert!(layout.size() > 0);
    // SAFETY: the size is not zero.
    NonNull::new(unsafe { heap.alloc(layout) }).expect("the heap has room")
}

/// Allocates blocks of these sizes, and then frees them all.
#[track_caller]
pub fn cycle<L: Lock, S: Source>(heap: &SharedHeap<L, S>, sizes: &[usize]) {
    let blocks: Vec<_> = sizes.iter().map(|&size| take(heap, bytes(size))).collect();
    // SAFETY: each block is live, and is freed once.
    blocks.into_iter().for_each(|block| unsafe { heap.free(block) });
}

pub fn layout(size: usize, align: usize) -> Layout {
    Layout::from_size_align(size, align).unwrap()
}

pub fn bytes(size: usize) -> Layout {
    layout(size, 1)
}

/// Allocates blocks of these sizes, headers included. In a new region they are consecutive.
pub fn row<const N: usize>(shadow: &mut Shadow, sizes: [usize; N]) -> [usize; N] {
    sizes.map(|size| shadow.allocate(bytes(size - WORD)).unwrap())
}

/// Runs `test` on a heap with one region, and no shadow.
pub fn with_heap(len: usize, test: impl FnOnce(&mut Heap)) {
    let (arena, mut heap) = (Arena::new(len), Heap::new());
    // SAFETY: the arena outlives the heap, and nothing else uses it.
    unsafe { heap.add_region(arena.at(0), len) }.unwrap();
    test(&mut heap);
}

pub fn assert_empty<L: Lock, S: Source>(heap: &SharedHeap<L, S>) {
    assert_eq!((heap.check(), heap.stats().used), (Ok(()), 0));
}

/// A user's own lock.
pub struct Own(Mutex<()>);

// SAFETY: the closure runs while the mutex is held.
unsafe impl Lock for Own {
    const UNLOCKED: Self = Own(Mutex::new(()));

    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        let _guard = self.0.lock().unwrap();
        f()
    }
}

/// A source that gives the least that it may, and frees its regions when it is dropped.
#[derive(Default)]
pub struct Miser {
    /// How far past an aligned address each region starts.
    offset: usize,
    arenas: Mutex<Vec<Arena>>,
    calls: AtomicUsize,
}

impl Miser {
    /// It refuses a longer region.
    pub const LIMIT: usize = 4 << 20;

    pub const fn at(offset: usize) -> Self {
        Miser { offset, arenas: Mutex::new(Vec::new()), calls: AtomicUsize::new(0) }
    }

    pub fn calls(&self) -> usize {
        self.calls.load(Relaxed)
    }
}

// SAFETY: each region is in an arena of its own, which lives as long as the source.
unsafe impl Source for Miser {
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
        self.calls.fetch_add(1, Relaxed);
        assert!(isize::try_from(min_len).is_ok(), "no region can have {min_len} bytes");
        let arena = (min_len <= Self::LIMIT).then(|| Arena::new(self.offset + min_len))?;
        let start = NonNull::new(arena.at(self.offset))?;
        self.arenas.lock().unwrap().push(arena);
        Some(NonNull::slice_from_raw_parts(start, min_len))
    }
}
