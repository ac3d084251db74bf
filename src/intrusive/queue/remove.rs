//! Taking what is due from a queue, and rescheduling.

use core::borrow::Borrow;
use core::mem;
use core::ops::Bound;
use core::ptr::NonNull;

use super::SplayQueue;
#[cfg(doc)]
use crate::SplayTree;
use crate::intrusive::tree::against;
use crate::intrusive::{Adapter, InsertError, Pointer};
use crate::link::HasParent;

/// Removing, and rescheduling.
impl<A: Adapter, P: Pointer<Target = A::Element>> SplayQueue<A, P> {
    /// Moves out every element whose key is at most `key`, in order. O(log n + k) for k of them,
    /// and O(1) if there are none.
    ///
    /// This is the way to run a tick. A loop over [`pop_first_if`](SplayTree::pop_first_if) never
    /// ends if a timer sets itself again with no delay. Here that timer waits for the next tick.
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, period: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let mut timers: SplayQueue<ByDue, Box<Timer>> = SplayQueue::new();
    /// for (due, period) in [(10, 0), (20, 20), (30, 5)] {
    ///     timers.push(Box::new(Timer { due, period, link: Link::new() })).unwrap();
    /// }
    ///
    /// let (now, mut fired) = (25, Vec::new());
    /// for mut timer in timers.take_through(&now) {
    ///     fired.push(timer.due);
    ///     timer.due = now + timer.period;
    ///     timers.push(timer).unwrap();
    /// }
    /// assert_eq!((fired, timers.first().unwrap().due), (vec![10, 20], 25));
    /// ```
    ///
    /// An element that is waiting in the result is cancelled there, and not in this queue.
    #[must_use = "the elements that are taken are dropped with the result"]
    pub fn take_through<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
    where
        A::Key: Borrow<Q>,
    {
        if self.first().is_none_or(|first| against::<A, Q>(key)(first).is_gt()) {
            return Self::new();
        }
        let later = self.cursor_lower_bound(Bound::Excluded(key)).split_off();
        SplayQueue { tree: mem::replace(&mut self.tree, later) }
    }

    /// Reschedules an element by its address: [removes](SplayTree::remove_at) it, lends its pointer
    /// to `change`, and [pushes](Self::push) it again. It costs what those two do.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer, if `change` put the element in another tree.
    ///
    /// # Panics
    ///
    /// As for [`rekey`](SplayTree::rekey): the element is then out of the queue, and its pointer is
    /// dropped.
    ///
    /// # Safety
    ///
    /// As for [`SplayTree::cursor_at`]: above all, the element is in this queue.
    ///
    /// ```
    /// # use core::{cell::Cell, ptr::NonNull};
    /// # use splaylink::{ParentLink, SplayQueue, adapter};
    /// struct Timer { due: Cell<u64>, link: ParentLink }
    /// # adapter! { struct ByDue for Timer { link: ParentLink } key: u64 = |timer| timer.due.get(); }
    /// let [watchdog, blink] = [5, 7].map(|due| Timer { due: Cell::new(due), link: ParentLink::new() });
    /// let mut queue: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// queue.try_extend([&watchdog, &blink]).unwrap();
    ///
    /// // SAFETY: the watchdog is in this queue.
    /// unsafe { queue.rekey_at(NonNull::from(&watchdog), |timer| timer.due.set(60)) }.unwrap();
    /// assert_eq!(queue.first().unwrap().due.get(), 7);
    /// ```
    #[doc(alias = "reschedule")]
    pub unsafe fn rekey_at(
        &mut self,
        element: NonNull<A::Element>,
        change: impl FnOnce(&mut P),
    ) -> Result<(), InsertError<P>>
    where
        A::Link: HasParent,
    {
        // SAFETY: the caller promises that the element is in this queue, which holds its Claim.
        let mut pointer = unsafe { self.remove_at(element) };
        change(&mut pointer);
        self.push(pointer)
    }
}
