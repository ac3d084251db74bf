//! The timer interrupt. It keeps the time, and allocates whatever the main code is doing.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::sync::atomic::Ordering::SeqCst;
use core::sync::atomic::{AtomicBool, AtomicU32};

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::exception;
use cortex_m_semihosting::hprintln;
use critical_section::Mutex;

/// In cycles. It is prime, so that the interrupt does not fall into step with a loop.
const PERIOD: u32 = 7919;
const KEPT: usize = 4;

static NOW: AtomicU32 = AtomicU32::new(0);
static MAIN_IS_IN_THE_HEAP: AtomicBool = AtomicBool::new(false);
/// How many interrupts came during a call to the heap.
static COLLISIONS: AtomicU32 = AtomicU32::new(0);
/// The latest few messages. Every word of one is the tick that made it.
static MESSAGES: Mutex<RefCell<[Vec<u32>; KEPT]>> =
    Mutex::new(RefCell::new([const { Vec::new() }; KEPT]));

pub fn start(clock: &mut SYST) {
    clock.set_clock_source(SystClkSource::Core);
    clock.set_reload(PERIOD - 1);
    clock.clear_current();
    clock.enable_interrupt();
    clock.enable_counter();
}

/// The number of interrupts so far.
pub fn now() -> u32 {
    NOW.load(SeqCst)
}

/// Makes a call to the heap, and counts it if it is interrupted.
pub fn watch<R>(call: impl FnOnce() -> R) -> R {
    MAIN_IS_IN_THE_HEAP.store(true, SeqCst);
    let result = call();
    MAIN_IS_IN_THE_HEAP.store(false, SeqCst);
    result
}

/// Stops the interrupt and frees its messages.
pub fn stop(clock: &mut SYST) {
    clock.disable_interrupt();
    clock.disable_counter();
    critical_section::with(|section| MESSAGES.take(section));
    let collisions = COLLISIONS.load(SeqCst);
    hprintln!("interrupts: {}, of which {} came during a call to the heap", now(), collisions);
    assert!(collisions >= 100, "too few interrupts met the heap to test its lock");
}

#[exception]
fn SysTick() {
    // Only this handler writes the counters, so they need no compare-and-swap.
    let now = now() + 1;
    NOW.store(now, SeqCst);
    COLLISIONS.store(COLLISIONS.load(SeqCst) + u32::from(MAIN_IS_IN_THE_HEAP.load(SeqCst)), SeqCst);

    let mut message = vec![now; 1 + now as usize * 7 % 80];
    critical_section::with(|section| {
        core::mem::swap(&mut MESSAGES.borrow_ref_mut(section)[now as usize % KEPT], &mut message);
    });
    assert!(message.iter().all(|made| made + KEPT as u32 == now), "a message was damaged");
}
