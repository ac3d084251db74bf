//! A planted bug, which a checked heap catches.

use core::alloc::{GlobalAlloc, Layout};
use core::cell::Cell;

use cortex_m_semihosting::hprintln;
use splaylink::heap::{Checked, Fault, FaultKind, Monitor};

use crate::HEAP;

/// Real firmware would log the fault and reset. This goes on, so that the rest can run.
struct Log(Cell<Option<Fault>>);

impl Monitor for Log {
    fn fault(&self, fault: Fault) {
        hprintln!("caught: {}", fault);
        self.0.set(Some(fault));
    }
}

/// It loses the damaged block for good, so it runs last.
pub fn run() {
    let (heap, layout) =
        (Checked::with_monitor(HEAP, Log(Cell::new(None))), Layout::new::<[u8; 10]>());
    // SAFETY: the size is not zero, and the stray byte lands in the block's guard.
    let name = unsafe {
        let name = heap.alloc(layout);
        assert!(!name.is_null());
        hprintln!("planted: an overrun of the block at {:p}", name);
        // The text fits, but its terminator does not.
        name.copy_from(c"thermostat".as_ptr().cast(), 11);
        heap.dealloc(name, layout);
        name.addr()
    };
    let fault = heap.monitor().0.get().expect("the overrun was caught");
    assert_eq!((fault.kind, fault.block, fault.address), (FaultKind::Overrun, name, name + 10));
}
