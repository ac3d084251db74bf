//! A program that is built to be measured, and is never run. What a feature adds to its flash is the
//! size of that part of the crate, with its call sites and the compiler's routines that it needs.
//!
//! Every container and argument passes through `black_box`, so that no path is optimised away.

#![no_std]
#![no_main]

use core::alloc::{GlobalAlloc, Layout};
use core::hint::black_box;
use core::panic::PanicInfo;

// Links in the critical section.
use cortex_m as _;
use cortex_m_rt::entry;
use splaylink::heap::{Checked, CriticalSection, Fault, Monitor, SharedHeap};
use splaylink::{Adaptive, Always, Balanced, Link, Policy, SplayQueue, SplayTree, adapter};

struct Item {
    key: u32,
    link: Link,
}

adapter! {
    struct ByKey for Item { link: Link }
    key: u32 = |item| item.key;
}

/// `insert`, `find`, `remove`, `pop_first` and drop.
fn tree<S: Policy>() {
    let item = Item { key: 0, link: Link::new() };
    let mut tree: SplayTree<ByKey, &Item, S> = SplayTree::new();
    black_box(black_box(&mut tree).insert(black_box(&item)).is_ok());
    black_box(black_box(&mut tree).find(black_box(&0)));
    black_box(black_box(&mut tree).remove(black_box(&0)));
    black_box(black_box(&mut tree).pop_first());
}

/// `push`, `first`, `remove_element`, `pop_first` and drop.
fn queue() {
    let item = Item { key: 0, link: Link::new() };
    let mut queue: SplayQueue<ByKey, &Item> = SplayQueue::new();
    black_box(black_box(&mut queue).push(black_box(&item)).is_ok());
    black_box(black_box(&mut queue).first());
    black_box(black_box(&mut queue).remove_element(black_box(&0), black_box(&item)));
    black_box(black_box(&mut queue).pop_first());
}

splaylink::static_heap! {
    static HEAP: SharedHeap<CriticalSection> = arena(4096);
}

/// A monitor that formats no message.
struct Reset;

impl Monitor for Reset {
    fn fault(&self, fault: Fault) {
        black_box(fault);
        cortex_m::peripheral::SCB::sys_reset()
    }
}

static CHECKED: Checked<&SharedHeap<CriticalSection>, Reset> = Checked::with_monitor(HEAP, Reset);

/// `alloc`, `realloc` and `dealloc`.
fn heap(heap: &impl GlobalAlloc) {
    let layout = Layout::new::<u32>();
    // SAFETY: the size is not zero, the arena has room, and the block keeps its layout.
    unsafe {
        let block = black_box(heap).alloc(black_box(layout));
        let block = black_box(heap).realloc(block, black_box(layout), black_box(4));
        black_box(heap).dealloc(block, black_box(layout));
    }
}

/// The same for `talc`, which also claims its arena when it is first used.
#[cfg(feature = "size-of-talc")]
fn talc() {
    use core::mem::MaybeUninit;
    use critical_section::{Mutex, with};
    use talc::{TalcCell, source::Claim};

    static mut ARENA: MaybeUninit<[u8; 4096]> = MaybeUninit::uninit();
    // SAFETY: nothing else names the arena.
    static TALC: Mutex<TalcCell<Claim>> =
        Mutex::new(TalcCell::new(unsafe { Claim::new((&raw mut ARENA).cast(), 4096) }));

    let layout = Layout::new::<u32>();
    // SAFETY: the size is not zero, the arena has room, and the block keeps its layout.
    unsafe {
        let block = with(|cs| black_box(&TALC).borrow(cs).alloc(black_box(layout)));
        let block =
            with(|cs| black_box(&TALC).borrow(cs).realloc(block, black_box(layout), black_box(4)));
        with(|cs| black_box(&TALC).borrow(cs).dealloc(block, black_box(layout)));
    }
}

#[entry]
fn main() -> ! {
    loop {
        if cfg!(feature = "size-of-always") {
            tree::<Always>();
        }
        if cfg!(feature = "size-of-balanced") {
            tree::<Balanced>();
        }
        if cfg!(feature = "size-of-adaptive") {
            tree::<Adaptive>();
        }
        if cfg!(feature = "size-of-queue") {
            queue();
        }
        if cfg!(feature = "size-of-heap") {
            heap(HEAP);
        }
        if cfg!(feature = "size-of-checked") {
            heap(&CHECKED);
        }
        if cfg!(feature = "size-of-panic") {
            assert!(black_box(true));
        }
        #[cfg(feature = "size-of-talc")]
        talc();
        core::hint::spin_loop();
    }
}

#[panic_handler]
fn panic(_: &PanicInfo<'_>) -> ! {
    a_panic_is_linked()
}

/// The program has this symbol only if something in it can panic.
#[inline(never)]
// SAFETY: no other symbol has this name.
#[unsafe(no_mangle)]
extern "C" fn a_panic_is_linked() -> ! {
    cortex_m::asm::udf()
}

/// The package links `alloc`, which demands an allocator. Nothing here calls it.
#[global_allocator]
static NO_MEMORY: NoMemory = NoMemory;

struct NoMemory;

// SAFETY: it refuses every request.
unsafe impl GlobalAlloc for NoMemory {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}
