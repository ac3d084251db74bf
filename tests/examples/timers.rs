//! `timers` fires in order, and allocates nothing.

use std::hint::black_box;
use std::io::Cursor;

use crate::allocations::allocations_in;
use crate::program::run;

#[path = "../../examples/timers.rs"]
#[expect(dead_code, reason = "its `main` runs only as a program")]
mod example;

/// At 200 the resend has waited longer than the blink. The reply cancels the resend at 400, and
/// moves the idle timer from 300 to 550.
const LOG: &str = "\
100 ms: Blink
200 ms: Resend
200 ms: Blink
250 ms: Reply
300 ms: Blink
400 ms: Blink
500 ms: Blink
550 ms: Idle
";

#[test]
fn timers_repeat_and_can_be_cancelled_and_rescheduled() {
    assert_eq!(run("timers", &[], "").success(), LOG);
}

#[test]
fn the_timers_allocate_nothing() {
    assert_eq!(allocations_in(|| drop(black_box(Box::new(1)))), 1);

    let mut log = Cursor::new([0; LOG.len()]);
    assert_eq!(allocations_in(|| example::run(&mut log).unwrap()), 0);
    assert_eq!(log.get_ref(), LOG.as_bytes());
}
