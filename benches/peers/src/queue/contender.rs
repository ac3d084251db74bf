//! What a queue must do to take part.

use std::cell::Cell;
use std::iter;
use std::marker::PhantomData;

use super::resets::Reset;
use crate::pool::{Element, Pooled};
use crate::race::{checksum, mix};

pub trait Queue {
    /// Postpones the earliest timer by each delay. Returns the checksum of the deadlines that fell.
    fn postpone(&mut self, delays: &[u64]) -> u64;
}

pub trait Cancelling {
    /// Cancels each timer and sets it again. Returns the checksum of the deadlines that were
    /// cancelled, and of the earliest that is left.
    ///
    /// # Safety
    ///
    /// `resets` is the next batch of the `Resets` whose deadlines `self` was made from.
    unsafe fn reset(&mut self, resets: &[Reset]) -> u64;

    /// The checksum of all the deadlines, in the order in which they fall.
    fn drain(self: Box<Self>) -> u64;
}

pub type Timer<L> = Element<Cell<u64>, L>;

/// An intrusive queue. It borrows its timers, and keeps them nowhere but in itself.
pub trait IntrusiveQueue: Default + 'static {
    type Link: Default + 'static;

    fn push(&mut self, timer: &'static Timer<Self::Link>);
    fn pop(&mut self) -> Option<&'static Timer<Self::Link>>;
}

/// Cancelling searches for the timer's deadline, which no other timer has.
pub struct ByKey;
/// Cancelling starts from the timer's link.
pub struct ByAddress;

/// A queue that can cancel `ByKey` or `ByAddress`.
pub trait Cancel<How>: IntrusiveQueue {
    /// # Safety
    ///
    /// The timer is in this queue, and is the only one whose deadline is `due`.
    unsafe fn cancel(
        &mut self,
        timer: &'static Timer<Self::Link>,
        due: u64,
    ) -> &'static Timer<Self::Link>;
}

type Pool<Q> = Pooled<Q, Timer<<Q as IntrusiveQueue>::Link>>;

fn filled<Q: IntrusiveQueue>(deadlines: &[u64]) -> Pool<Q> {
    let timers = deadlines.iter().map(|&due| Element::new(Cell::new(due)));
    let mut pool = Pooled::new(Q::default(), timers);
    // SAFETY: the references go only into the pool's own queue.
    for timer in unsafe { pool.nodes() } {
        pool.structure.push(timer);
    }
    pool
}

pub fn postponing<Q: IntrusiveQueue>(deadlines: &[u64]) -> Box<dyn Queue> {
    Box::new(filled::<Q>(deadlines))
}

impl<Q: IntrusiveQueue> Queue for Pooled<Q, Timer<Q::Link>> {
    fn postpone(&mut self, delays: &[u64]) -> u64 {
        checksum(delays, |delay| {
            let timer = self.structure.pop().expect("every timer is pushed back");
            let due = timer.key.replace(timer.key.get() + delay);
            self.structure.push(timer);
            due
        })
    }
}

/// Invariant: between calls, every timer of the pool is in its queue.
struct Canceller<Q: IntrusiveQueue, How> {
    pool: Pool<Q>,
    how: PhantomData<How>,
}

pub fn cancelling<Q: Cancel<How>, How: 'static>(deadlines: &[u64]) -> Box<dyn Cancelling> {
    Box::new(Canceller::<Q, How> { pool: filled(deadlines), how: PhantomData })
}

impl<Q: Cancel<How>, How> Cancelling for Canceller<Q, How> {
    unsafe fn reset(&mut self, resets: &[Reset]) -> u64 {
        // SAFETY: the references go only into the pool's own queue.
        let timers = unsafe { self.pool.nodes() };
        let queue = &mut self.pool.structure;
        let cancelled = checksum(resets, |reset| {
            // SAFETY: by the invariant, the timer is in the queue. The caller vouches for its deadline.
            let timer = unsafe { queue.cancel(&timers[reset.timer], reset.was_due) };
            let due = timer.key.replace(reset.due);
            queue.push(timer);
            due
        });
        let earliest = queue.pop().expect("every timer is set again");
        queue.push(earliest);
        mix(cancelled, earliest.key.get())
    }

    fn drain(mut self: Box<Self>) -> u64 {
        checksum(iter::from_fn(|| self.pool.structure.pop()), |timer| timer.key.get())
    }
}
