//! Timers for futures. Each `Sleep` holds its own node, so a timer allocates nothing. A `Driver`
//! wakes those that are due, from any thread, and dropping a `Sleep` cancels it.
//!
//! To use it, copy everything above the demonstration, and implement `Clock` for your hardware. If
//! an interrupt handler calls `Driver::fire`, replace the `Mutex` with a lock that masks it.
//!
//! ```text
//! cargo run --example sleep
//! ```

use std::cell::Cell;
use std::marker::PhantomPinned;
use std::pin::Pin;
use std::ptr::NonNull;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

use splaylink::{Link, SplayQueue, Unmanaged, adapter};

/// A counter and a one-shot alarm. Both methods run under the driver's lock.
trait Clock {
    /// The counter, which wraps from `u32::MAX` to 0.
    fn ticks(&mut self) -> u32;

    /// Has `Driver::fire` called `after` ticks from now, in place of any alarm that is set. An
    /// early call is harmless, and a late one must be less than 2³¹ ticks late.
    fn set_alarm(&mut self, after: u32);
}

/// Half of the counter's period. The other half is left for the alarm to be late in.
const LONGEST_ALARM: u32 = 1 << 31;

/// A timer. Its fields are used only under the driver's lock, until its `Sleep` has been cancelled.
struct Node {
    /// The key, on the scale of `State::now`. It is set once, before the push.
    due: Cell<u64>,
    waker: Cell<Option<Waker>>,
    link: Link,
    _pinned: PhantomPinned,
}

adapter! {
    /// Timers, soonest first. Those that are due together fire in the order of their pushes.
    struct ByDue for Node { link: Link }
    key: u64 = |node| node.due.get();
}

struct State<C> {
    clock: C,
    last_read: u64,
    queue: SplayQueue<ByDue, Unmanaged<Node>>,
    /// The timers that `fire` has found due, and has yet to wake.
    firing: SplayQueue<ByDue, Unmanaged<Node>>,
}

impl<C: Clock> State<C> {
    /// The counter, widened to 64 bits so that deadlines do not wrap.
    ///
    /// A `u32` key would put a deadline after the wrap first. Comparing by the sign of a wrapping
    /// difference is no total order: it gives 0 < 0x6000_0000 < 0xc000_0000 < 0.
    ///
    /// Widening needs a reading in every period of the counter, and the alarm ensures one while a
    /// timer waits. Periods that pass with none waiting are lost, but no deadline depends on them.
    fn now(&mut self) -> u64 {
        self.last_read += u64::from(self.clock.ticks().wrapping_sub(self.last_read as u32));
        self.last_read
    }

    /// Sets the alarm for the earliest deadline, or for a step on the way to a distant one.
    fn set_alarm(&mut self, now: u64) {
        if let Some(first) = self.queue.peek_first() {
            let after = first.due.get().saturating_sub(now).min(LONGEST_ALARM.into());
            self.clock.set_alarm(after as u32);
        }
    }
}

/// The timers of one clock. No waker is cloned, woken or dropped under its lock, since any of those
/// may poll or drop a `Sleep`, which takes the lock.
struct Driver<C>(Mutex<State<C>>);

impl<C: Clock> Driver<C> {
    const fn new(clock: C) -> Self {
        Driver(Mutex::new(State {
            clock,
            last_read: 0,
            queue: SplayQueue::new(),
            firing: SplayQueue::new(),
        }))
    }

    /// A future that is ready once `delay` ticks have passed since its first poll.
    fn sleep(&self, delay: u32) -> Sleep<'_, C> {
        let (due, waker) = (Cell::new(0), Cell::new(None));
        let node = Node { due, waker, link: Link::new(), _pinned: PhantomPinned };
        Sleep { driver: self, delay: Cell::new(Some(delay)), node }
    }

    /// Wakes the timers that are due, soonest first, and sets the alarm for the rest.
    ///
    /// A timer that a waker starts waits for the next call, even with no delay, so this one ends.
    fn fire(&self) {
        {
            let mut state = self.lock();
            let now = state.now();
            let mut due = state.queue.take_through(&now);
            state.firing.append(&mut due);
        }
        while let Some(waker) = self.pop_firing() {
            waker.wake();
        }
    }

    /// Only the waker leaves the lock, since the node may be freed as soon as that is released.
    fn pop_firing(&self) -> Option<Waker> {
        let mut state = self.lock();
        let Some(node) = state.firing.pop_first() else {
            let now = state.now();
            state.set_alarm(now);
            return None;
        };
        node.waker.take()
    }

    /// Ignores poison: a `Sleep` must leave the queue even after the clock has panicked.
    fn lock(&self) -> MutexGuard<'_, State<C>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// It is `Send` if the clock is, and neither `Sync` nor `Unpin`.
#[must_use = "a timer starts when it is first polled"]
struct Sleep<'a, C: Clock> {
    driver: &'a Driver<C>,
    /// Taken by the first poll.
    delay: Cell<Option<u32>>,
    node: Node,
}

impl<C: Clock> Future for Sleep<'_, C> {
    type Output = ();

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        // Declared before the guard, so whichever waker it ends up with is dropped after that.
        let waker = Cell::new(Some(context.waker().clone()));
        let mut state = self.driver.lock();
        let (node, now) = (&self.node, state.now());

        if let Some(delay) = self.delay.take() {
            let due = now + u64::from(delay);
            node.due.set(due);
            node.waker.swap(&waker);
            // A push goes behind equal keys, so only a sooner deadline changes the earliest.
            let is_earliest = state.queue.peek_first().is_none_or(|first| due < first.due.get());

            // SAFETY: the node keeps Owner for as long as it is in either queue.
            // - It is live and in place. It is pinned, so its memory is not reused before `drop`
            //   has unlinked it. A forgotten `Sleep` keeps its memory for ever, and the node
            //   borrows nothing, so the driver may still fire it, move, or be dropped. Otherwise
            //   the borrow in `driver` makes the driver outlive the future.
            // - No `&mut Node` is made, and it changes only through its cells. `poll` and `drop`
            //   get a `&mut Sleep`, but only read through it, and the compiler does not take a
            //   `&mut` to a `!Unpin` type to be unique. `async` blocks rely on the same rule.
            // - It is not `Sync`, but the future and the driver use it only under the one lock,
            //   whichever threads they are on. All that it holds is `Send`.
            let pointer = unsafe { Unmanaged::new(NonNull::from(node)) };
            state.queue.push(pointer).expect("only the first poll pushes");
            if is_earliest {
                state.set_alarm(now);
            }
            Poll::Pending
        } else if node.link.is_linked() {
            node.waker.swap(&waker);
            Poll::Pending
        } else {
            Poll::Ready(())
        }
    }
}

impl<C: Clock> Drop for Sleep<'_, C> {
    /// Cancels the timer. The alarm stays set, and `fire` moves it on when it rings. A waker that
    /// the driver has already taken is still woken.
    fn drop(&mut self) {
        // Even a timer that has fired needs the lock: the driver may still be taking its waker.
        let mut state = self.driver.lock();
        let (node, due) = (&self.node, self.node.due.get());
        if node.link.is_linked() && state.queue.remove_element(&due, node).is_none() {
            state.firing.remove_element(&due, node);
        }
        // A waker that is left in the node is dropped with it, after the guard.
    }
}

// The demonstration starts here.

use std::io::{self, ErrorKind, Write};
use std::pin::pin;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::task::Wake;
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

/// A clock that counts milliseconds, and wraps after the first 25.
struct Millis {
    start: Instant,
    /// To the driver's thread, which `None` stops.
    alarms: Sender<Option<Duration>>,
}

impl Clock for Millis {
    fn ticks(&mut self) -> u32 {
        (self.start.elapsed().as_millis() as u32).wrapping_sub(25)
    }

    fn set_alarm(&mut self, after: u32) {
        self.alarms.send(Some(Duration::from_millis(after.into()))).expect("the driver runs");
    }
}

fn block_on<F: Future>(future: F) -> F::Output {
    struct Unpark(Thread);
    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }

    let waker = Waker::from(Arc::new(Unpark(thread::current())));
    let mut future = pin!(future);
    loop {
        match future.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(output) => return output,
            Poll::Pending => thread::park(),
        }
    }
}

/// Sleeps three times, with the driver on another thread, and logs each to `out`.
fn run(out: &mut impl Write) -> io::Result<()> {
    let (alarms, inbox) = mpsc::channel();
    let driver = &Driver::new(Millis { start: Instant::now(), alarms: alarms.clone() });
    thread::scope(|scope| {
        scope.spawn(move || {
            let mut wait = Duration::MAX;
            loop {
                wait = match inbox.recv_timeout(wait) {
                    Ok(Some(after)) => after,
                    Err(RecvTimeoutError::Timeout) => {
                        driver.fire();
                        Duration::MAX
                    }
                    Ok(None) | Err(RecvTimeoutError::Disconnected) => return,
                };
            }
        });
        let outcome = block_on(async {
            for delay in [10, 20, 30] {
                driver.sleep(delay).await;
                writeln!(out, "slept for {delay} ms")?;
            }
            Ok(())
        });
        alarms.send(None).expect("the driver runs");
        outcome
    })
}

fn main() -> io::Result<()> {
    match run(&mut io::stdout()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

#[cfg(test)]
mod tests {
    include!("../tests/sleep/tests.rs");
}
