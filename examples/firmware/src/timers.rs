//! Static timers in a queue that allocates nothing.

use core::cell::Cell;

use cortex_m_semihosting::hprintln;
use splaylink::{Link, SplayQueue, adapter};

/// The tick at which the firmware stops. No other timer is due then.
const END: u32 = 10_001;

#[derive(Clone, Copy)]
pub enum Job {
    Sample,
    Audit,
    Stop,
}

struct Timer {
    job: Job,
    period: u32,
    /// It is the key, so it changes only while the timer is out of the queue.
    due: Cell<u32>,
    fired: Cell<u32>,
    link: Link,
}

impl Timer {
    const fn every(period: u32, job: Job) -> Self {
        assert!(period > 0, "with no delay, the timer would keep every later one waiting");
        Timer { job, period, due: Cell::new(period), fired: Cell::new(0), link: Link::new() }
    }
}

adapter! {
    /// Timers, soonest first.
    struct ByDue for Timer { link: Link }
    key: u32 = |timer| timer.due.get();
}

pub struct Timers {
    queue: SplayQueue<ByDue, &'static Timer>,
    /// When the timer that fired last was due.
    latest: u32,
}

impl Timers {
    pub fn start() -> Self {
        // A plain link is not `Sync`, so the `static` is one that only this caller can reach.
        let timers: &[Timer; 5] = cortex_m::singleton!(: [Timer; 5] = [
            Timer::every(END, Job::Stop),
            Timer::every(3, Job::Sample),
            Timer::every(5, Job::Sample),
            Timer::every(7, Job::Audit),
            Timer::every(15, Job::Audit),
        ])
        .expect("the timers start once");
        let mut queue: SplayQueue<ByDue, &Timer> = SplayQueue::new();
        queue.try_extend(timers).expect("a new timer is in no queue");
        Timers { queue, latest: 0 }
    }

    /// The job of the first timer, if it is due. The timer is set again.
    pub fn next_due(&mut self, now: u32) -> Option<Job> {
        let timer = self.queue.pop_first_if(|timer| timer.due.get() <= now)?;
        assert!(self.latest <= timer.due.get(), "timers fired out of order");
        self.latest = timer.due.replace(timer.due.get() + timer.period);
        timer.fired.update(|fired| fired + 1);
        self.queue.push(timer).expect("a popped timer is in no queue");
        Some(timer.job)
    }

    /// Checks that each timer fired as often as its period says.
    pub fn finish(mut self) {
        assert_eq!((self.queue.check(), self.queue.len()), (Ok(()), 5));
        let mut total = 0;
        for timer in self.queue.drain() {
            assert_eq!(timer.fired.get(), END / timer.period);
            total += timer.fired.get();
        }
        hprintln!("timers: {} fired in order", total);
    }
}
