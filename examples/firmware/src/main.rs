//! Firmware for a Cortex-M0: 32 bits, no compare-and-swap, and 16 KiB of RAM.
//!
//! The main loop churns the global heap and serves a queue of static timers, two of which keep a
//! map. A timer interrupt allocates meanwhile. Last, a checked heap catches a planted overrun. Every
//! result is checked, and the exit status goes to the host by semihosting.
//!
//! ```text
//! rustup target add thumbv6m-none-eabi
//! cargo run --release          # in this folder; needs qemu-system-arm
//! ```

#![no_std]
#![no_main]

extern crate alloc;

mod bookings;
mod churn;
mod edges;
mod overrun;
mod readings;
mod tick;
mod timers;

use core::panic::PanicInfo;

use cortex_m::Peripherals;
use cortex_m::peripheral::SYST;
use cortex_m_rt::{ExceptionFrame, entry, exception};
use cortex_m_semihosting::{debug, hprintln};
use splaylink::heap::{CriticalSection, SharedHeap};

use churn::Churn;
use readings::Readings;
use timers::{Job, Timers};

splaylink::static_heap! {
    #[global_allocator]
    static HEAP: SharedHeap<CriticalSection> =
        #[unsafe(link_section = ".external_ram")] arena(10 * 1024);
}

#[entry]
fn main() -> ! {
    let empty = HEAP.stats();
    edges::run();
    bookings::run();
    run_with_interrupts(Peripherals::take().expect("nothing else takes the peripherals").SYST);

    let end = HEAP.stats();
    assert_eq!(HEAP.check(), Ok(()));
    assert_eq!((end.used, end.largest_free), (0, empty.largest_free));
    hprintln!("heap: at most {} of {} bytes used, and all came back", end.peak, end.free);
    overrun::run();
    hprintln!("firmware passed");
    exit(debug::EXIT_SUCCESS)
}

fn run_with_interrupts(mut clock: SYST) {
    let mut timers = Timers::start();
    let mut readings = Readings::new();
    // The budget leaves room for the map and the interrupt, which cannot take a refusal.
    let mut churn = Churn::new(HEAP, 3 * 1024);

    tick::start(&mut clock);
    loop {
        match timers.next_due(tick::now()) {
            None => churn.step(),
            Some(Job::Sample) => readings.sample(),
            Some(Job::Audit) => assert_eq!(HEAP.check(), Ok(())),
            Some(Job::Stop) => break,
        }
    }
    tick::stop(&mut clock);
    timers.finish();
    readings.finish();
    churn.finish("global heap");
}

fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}

#[panic_handler]
fn panic(info: &PanicInfo<'_>) -> ! {
    cortex_m::interrupt::disable();
    hprintln!("firmware failed: {}", info);
    exit(debug::EXIT_FAILURE)
}

/// # Safety
///
/// Only the processor calls it.
#[exception]
unsafe fn HardFault(frame: &ExceptionFrame) -> ! {
    panic!("hard fault at {:#010x}", frame.pc())
}
