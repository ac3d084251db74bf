//! A heap in a `static` needs a lock, and its arena takes no attribute that could replace it.

use splaylink::heap::{Local, SharedHeap};

static UNLOCKED: SharedHeap<Local> = SharedHeap::new();

struct Nothing;

// SAFETY: this program never runs.
unsafe impl splaylink::heap::Lock for Nothing {
    const UNLOCKED: Self = Nothing;

    fn with<R>(&self, f: impl FnOnce() -> R) -> R {
        f()
    }
}

splaylink::static_heap! {
    static SWAPPED: SharedHeap<Nothing> = #[cfg(false)] arena(4096);
}

fn main() {}
