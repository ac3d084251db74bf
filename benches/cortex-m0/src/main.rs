//! A program whose instructions `run` counts. It is built for a Cortex-M0 and runs as a Linux process
//! under `qemu-arm`, so it needs no board.

#![no_std]
#![no_main]

mod ours;
mod red_black;
mod workload;

use core::arch::asm;
use core::panic::PanicInfo;

// SAFETY: no C runtime is linked, so nothing else has this name.
#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    let workloads: [fn(); 2] = if cfg!(feature = "pop") {
        [ours::pop, red_black::pop]
    } else if cfg!(feature = "by-address") {
        [ours::by_address, red_black::by_address]
    } else if cfg!(feature = "by-key") {
        [ours::by_key, red_black::by_key]
    } else {
        panic!("no workload is chosen")
    };
    workloads[usize::from(cfg!(feature = "red-black"))]();
    exit::<0>()
}

#[panic_handler]
fn panic(_: &PanicInfo<'_>) -> ! {
    exit::<1>()
}

/// The status is a constant, since an operand in an Arm register would stop clippy on the host.
fn exit<const STATUS: u8>() -> ! {
    // SAFETY: this is Linux's `exit` system call on Arm, which uses no memory and does not return.
    unsafe { asm!("movs r0, #{}", "movs r7, #1", "svc 0", const STATUS, options(noreturn)) }
}
