//! A timer queue that allocates nothing. The timers are local variables, each with its own link and
//! its own closure, and the queue only borrows them.
//!
//! A device sends a packet twice before it is answered, blinks a light meanwhile, and shuts down
//! when the line has been idle for a while. The clock is simulated.
//!
//! ```text
//! cargo run --example timers
//! ```

use std::cell::Cell;
use std::io::{self, ErrorKind, Write};

use splaylink::{Link, SplayQueue, Wide, adapter};

/// What a timer asks for when it has fired.
enum Next {
    AgainAfter(u64),
    StopResending,
    ShutDown,
}

/// Its last field may be a closure of any type, so its link is a wide one.
struct Timer<F: ?Sized = dyn Fn() -> Next> {
    name: &'static str,
    /// In milliseconds. It is the key, so it changes only while the timer is out of the queue.
    due: Cell<u64>,
    link: Wide<Link>,
    run: F,
}

const fn timer<F: Fn() -> Next>(name: &'static str, due: u64, run: F) -> Timer<F> {
    Timer { name, due: Cell::new(due), link: Wide::new(Link::new()), run }
}

adapter! {
    /// Timers, soonest first. Those that are due together fire in the order of their pushes.
    struct ByDue for Timer { link: Wide<Link> }
    key: u64 = |timer| timer.due.get();
}

/// Fires timers until one shuts the device down, and logs each to `out`.
pub fn run(out: &mut impl Write) -> io::Result<()> {
    let every = |period| move || Next::AgainAfter(period);
    let blink: &Timer = &timer("Blink", 100, every(100));
    let resend: &Timer = &timer("Resend", 200, every(200));
    let reply: &Timer = &timer("Reply", 250, || Next::StopResending);
    let idle: &Timer = &timer("Idle", 300, || Next::ShutDown);

    // The queue is declared last, since the compiler will not let a timer die before it.
    let mut queue: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    queue.try_extend([blink, resend, reply, idle]).expect("a new timer is in no queue");

    while let Some(now) = queue.first().map(|timer| timer.due.get()) {
        // A timer that sets itself again, even with no delay, waits for the next tick.
        let mut due = queue.take_through(&now);
        while let Some(timer) = due.pop_first() {
            writeln!(out, "{now} ms: {}", timer.name)?;
            match (timer.run)() {
                Next::AgainAfter(delay) => {
                    timer.due.set(now + delay);
                    queue.push(timer).expect("a popped timer is in no queue");
                }
                Next::StopResending => {
                    // A timer is named by its key and its address, since others may share the key.
                    for waiting in [&mut due, &mut queue] {
                        waiting.remove_element(&resend.due.get(), resend);
                        waiting.remove_element(&idle.due.get(), idle);
                    }
                    idle.due.set(now + 300);
                    queue.push(idle).expect("a cancelled timer is in no queue");
                }
                Next::ShutDown => return Ok(()),
            }
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    match run(&mut io::stdout()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}
