//! Taking from a queue, for good or to reschedule.

use core::borrow::Borrow;
use core::ptr::NonNull;

use super::SplayQueue;
#[cfg(doc)]
use crate::SplayTree;
use crate::intrusive::{Adapter, InsertError, Pointer};
use crate::link::HasParent;

/// Removing, and rescheduling.
impl<A: Adapter, P: Pointer<Target = A::Element>> SplayQueue<A, P> {
    /// Unlinks the oldest of the smallest elements. O(log n).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut events: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// events.try_extend(&all).unwrap();
    ///
    /// // A simulation's clock jumps to each event in turn.
    /// let mut clock = Vec::new();
    /// while let Some(event) = events.pop_first() {
    ///     clock.push(event.due);
    /// }
    /// assert_eq!(clock, [10, 20, 30]);
    /// ```
    #[inline]
    pub fn pop_first(&mut self) -> Option<P> {
        self.tree.pop_first()
    }

    /// Unlinks the newest of the largest elements. O(log n).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // An idle processor steals the work that this one would reach last.
    /// assert_eq!(timers.pop_last().map(|timer| timer.due), Some(30));
    /// assert_eq!(timers.len(), 2);
    /// ```
    pub fn pop_last(&mut self) -> Option<P> {
        self.tree.pop_last()
    }

    /// Unlinks what [`pop_first`](Self::pop_first) would, if `test` says so. O(log n), and O(1) if
    /// it does not.
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// let (now, mut fired) = (25, 0);
    /// while let Some(_timer) = timers.pop_first_if(|timer| timer.due <= now) {
    ///     fired += 1;
    /// }
    /// assert_eq!((fired, timers.len()), (2, 2));
    /// ```
    #[inline]
    pub fn pop_first_if(&mut self, test: impl FnOnce(&A::Element) -> bool) -> Option<P> {
        if test(self.first()?) { self.pop_first() } else { None }
    }

    /// Unlinks what [`pop_last`](Self::pop_last) would, if `test` says so. O(log n), and O(1) if
    /// it does not.
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // A full queue makes room only for something sooner than its last.
    /// assert!(timers.pop_last_if(|last| last.due > 45).is_none());
    /// assert!(timers.pop_last_if(|last| last.due > 35).is_some());
    /// ```
    pub fn pop_last_if(&mut self, test: impl FnOnce(&A::Element) -> bool) -> Option<P> {
        if test(self.last()?) { self.pop_last() } else { None }
    }

    /// Unlinks and drops each element for which `keep` says `false`, and costs what
    /// [`SplayTree::retain`] does.
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// timers.retain(|timer| timer.due % 20 != 0);
    /// assert!(timers.walk().map(|timer| timer.due).eq([10, 30]));
    /// ```
    pub fn retain(&mut self, keep: impl FnMut(&A::Element) -> bool) {
        self.tree.retain(keep);
    }

    /// Cancels this very element, given its present key and its address, as
    /// [`SplayTree::remove_element`] does. O(log n + k).
    ///
    /// It looks through equal keys from both ends, so k is the number of older ones or of newer
    /// ones, whichever is less. If many timers share a deadline and are cancelled in any order, put
    /// a ticket in the key. No two keys are then equal, and they still leave first in, first out:
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// struct Timer { due: u64, ticket: u64, link: Link }
    /// adapter! {
    ///     struct ByDue for Timer { link: Link }
    ///     key: (u64, u64) = |timer| (timer.due, timer.ticket);
    /// }
    /// let timers = [0, 1, 2].map(|ticket| Timer { due: 60, ticket, link: Link::new() });
    /// let mut queue: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// queue.try_extend(&timers).unwrap();
    ///
    /// assert!(queue.remove_element(&(60, 1), &timers[1]).is_some());
    /// assert!(queue.drain().map(|timer| timer.ticket).eq([0, 2]));
    /// ```
    #[doc(alias = "cancel")]
    pub fn remove_element<Q: Ord + ?Sized>(
        &mut self,
        key: &Q,
        element: *const A::Element,
    ) -> Option<P>
    where
        A::Key: Borrow<Q>,
    {
        self.tree.remove_element(key, element)
    }

    /// Reschedules an element: [removes](Self::remove_element) it, lends its pointer to `change`,
    /// and [pushes](Self::push) it again. Says whether it was in the queue. It costs what those two
    /// do.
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
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// struct Timer { due: Cell<u64>, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due.get(); }
    /// let timer = Timer { due: Cell::new(5), link: Link::new() };
    /// let mut queue: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// queue.push(&timer).unwrap();
    ///
    /// assert!(queue.rekey_element(&5, &timer, |timer| timer.due.set(8)).unwrap());
    /// ```
    #[doc(alias = "reschedule")]
    pub fn rekey_element<Q: Ord + ?Sized>(
        &mut self,
        key: &Q,
        element: *const A::Element,
        change: impl FnOnce(&mut P),
    ) -> Result<bool, InsertError<P>>
    where
        A::Key: Borrow<Q>,
    {
        let Some(mut pointer) = self.remove_element(key, element) else { return Ok(false) };
        change(&mut pointer);
        self.push(pointer).map(|()| true)
    }

    /// Unlinks an element by its address, with no comparison. O(log n), however many keys are
    /// equal.
    ///
    /// # Safety
    ///
    /// As for [`SplayTree::cursor_at`]: above all, the element is in this queue.
    ///
    /// ```
    /// # use core::ptr::NonNull;
    /// # use splaylink::{ParentLink, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: ParentLink }
    /// # adapter! { struct ByDue for Timer { link: ParentLink } key: u64 = |timer| timer.due; }
    /// let all = [60, 60, 60].map(|due| Timer { due, link: ParentLink::new() });
    /// let mut timeouts: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timeouts.try_extend(&all).unwrap();
    ///
    /// // The second request is answered, so its timeout is cancelled.
    /// // SAFETY: every timer of `all` is in this queue.
    /// unsafe { timeouts.remove_at(NonNull::from(&all[1])) };
    /// assert_eq!(all.each_ref().map(|timer| timer.link.is_linked()), [true, false, true]);
    /// ```
    #[doc(alias = "cancel")]
    pub unsafe fn remove_at(&mut self, element: NonNull<A::Element>) -> P
    where
        A::Link: HasParent,
    {
        // SAFETY: the caller promises an element of this queue, whose tree holds its Claim.
        unsafe { self.tree.remove_at(element) }
    }

    /// Reschedules an element by its address: [removes](Self::remove_at) it, lends its pointer to
    /// `change`, and [pushes](Self::push) it again. It costs what those two do.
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
