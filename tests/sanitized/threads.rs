// Threads pass blocks to each other through caches and a checked heap, while the heap grows, is
// trimmed and is walked. With an argument, each also writes a block that it has given away.

use std::alloc::{GlobalAlloc, Layout, System};
use std::num::NonZeroUsize;
use std::ptr::NonNull;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::AcqRel;

use splaylink::heap::{Cache, Checked, SharedHeap, Source};

const PAGE: usize = 256;
const REGION: Layout = Layout::new::<[u128; 4096]>();

struct Regions;

// SAFETY: each region is a new allocation, which is freed only when all of it comes back.
unsafe impl Source for Regions {
    fn acquire(&self, _: usize) -> Option<NonNull<[u8]>> {
        // SAFETY: the size is not zero.
        let start = NonNull::new(unsafe { System.alloc(REGION) })?;
        Some(NonNull::slice_from_raw_parts(start, REGION.size()))
    }

    fn release_unit(&self) -> Option<NonZeroUsize> {
        NonZeroUsize::new(PAGE)
    }

    fn keep_limit(&self) -> usize {
        0
    }

    unsafe fn release(&self, region: NonNull<[u8]>, new_len: usize) -> bool {
        // SAFETY: the region is one allocation, and the heap has done with all of it.
        (new_len == 0).then(|| unsafe { System.dealloc(region.as_ptr().cast(), REGION) }).is_some()
    }

    unsafe fn discard(&self, pages: NonNull<[u8]>) -> bool {
        // SAFETY: nothing uses the pages during the call.
        unsafe { pages.cast::<u8>().write_bytes(0xA5, pages.len()) };
        true
    }
}

static HEAP: SharedHeap<Spin, Regions> = SharedHeap::with_source(Regions);
static CHECKED: Checked<&SharedHeap<Spin, Regions>> = Checked::new(&HEAP);
static SLOTS: [AtomicPtr<u8>; 16] = [const { AtomicPtr::new(std::ptr::null_mut()) }; 16];

fn work(seed: usize, races: bool) {
    let mut cache = Cache::new(&HEAP, 4);
    for step in 0..20_000 {
        let random = (step * 7919 + seed * 104_729) % 10_007;
        let size = 1 + random % if step % 16 == 0 { 6000 } else { 200 };
        let layout = Layout::array::<u8>(size).unwrap();
        // SAFETY: no size is zero. Each block is used within its size, and is freed once.
        unsafe {
            let block = cache.allocate(layout).unwrap();
            let block = cache.reallocate(block, layout, 2 * size).unwrap();
            block.write_bytes(7, 2 * size);
            let old = SLOTS[random % 16].swap(block.as_ptr(), AcqRel);
            if races {
                block.write(7);
            }
            if let Some(old) = NonNull::new(old) {
                assert_eq!(old.read(), 7);
                cache.free(old);
            }
            CHECKED.dealloc(CHECKED.alloc_zeroed(layout), layout);
        }
        if step % 100 == 0 {
            CHECKED.check().unwrap();
            CHECKED.flush();
            cache.flush();
            HEAP.trim();
            assert!(HEAP.blocks().is_sorted_by_key(|block| block.address));
        }
    }
}

fn main() {
    let races = std::env::args().len() > 1;
    let threads = [0, 1, 2].map(|seed| std::thread::spawn(move || work(seed, races)));
    threads.into_iter().for_each(|thread| thread.join().unwrap());
    HEAP.check().unwrap();
}
