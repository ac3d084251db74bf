//! A timer queue that allocates nothing. The timers are local variables, each with its own link,
//! and the queue only borrows them.
//!
//! A device sends a packet twice before it is answered, blinks a light meanwhile, and shuts down
//! when the line has been idle for a while. The clock is simulated.
//!
//! ```text
//! cargo run --example timers
//! ```

use std::cell::Cell;
use std::io::{self, ErrorKind, Write};

use splaylink::{Link, SplayQueue, adapter};

#[derive(Clone, Copy, Debug)]
enum Event {
    Blink,
    Resend,
    Reply,
    Idle,
}

struct Timer {
    event: Event,
    /// In milliseconds. It is the key, so it changes only while the timer is out of the queue.
    due: Cell<u64>,
    period: Option<u64>,
    link: Link,
}

impl Timer {
    const fn once(event: Event, due: u64) -> Self {
        Timer { event, due: Cell::new(due), period: None, link: Link::new() }
    }

    const fn every(event: Event, period: u64) -> Self {
        Timer { event, due: Cell::new(period), period: Some(period), link: Link::new() }
    }
}

adapter! {
    /// Timers, soonest first. Those that are due together fire in the order of their pushes.
    struct ByDue for Timer { link: Link }
    key: u64 = |timer| timer.due.get();
}

/// Fires timers until none is left, and logs each to `out`.
pub fn run(out: &mut impl Write) -> io::Result<()> {
    let blink = Timer::every(Event::Blink, 100);
    let resend = Timer::every(Event::Resend, 200);
    let reply = Timer::once(Event::Reply, 250);
    let idle = Timer::once(Event::Idle, 300);

    // The queue is declared last, since the compiler will not let a timer die before it.
    let mut queue: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    for timer in [&blink, &resend, &reply, &idle] {
        queue.push(timer).expect("a new timer is in no queue");
    }

    while let Some(timer) = queue.pop_first() {
        let now = timer.due.get();
        writeln!(out, "{now} ms: {:?}", timer.event)?;

        if let Some(period) = timer.period {
            timer.due.set(now + period);
            queue.push(timer).expect("a popped timer is in no queue");
        }
        match timer.event {
            Event::Blink | Event::Resend => {}
            Event::Reply => {
                // A timer is named by its key and its address, since others may share the key.
                queue.remove_element(&resend.due.get(), &resend);
                queue
                    .rekey_element(&idle.due.get(), &idle, |idle| idle.due.set(now + 300))
                    .expect("the timer has joined no other queue");
            }
            Event::Idle => queue.clear(),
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
