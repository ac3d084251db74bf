//! The priority queue.

use core::fmt::{self, Debug, Formatter};
use core::mem;

use super::{Adapter, CheckError, IntoIter, Iter, Pointer, SplayTree, Walk};
use crate::engine::Queued;
use crate::link::HasParent;

/// An intrusive priority queue, open at both ends, from which any element can be cancelled.
///
/// It is a balanced tree that remembers both of its ends. Its height is at most 3⌈log₂(n + 1)⌉, so
/// each cost here is the worst case. Equal keys leave the front first in, first out.
///
/// ```
/// use splaylink::{Link, SplayQueue, adapter};
///
/// struct Timer { due: u64, name: char, link: Link }
/// adapter! {
///     struct ByDue for Timer { link: Link }
///     key: u64 = |timer| timer.due;
/// }
///
/// let [a, b, c] = [(9, 'a'), (5, 'b'), (9, 'c')].map(|(due, name)| Timer { due, name, link: Link::new() });
/// let mut queue: SplayQueue<ByDue, &Timer> = SplayQueue::new();
/// queue.try_extend([&a, &b, &c]).unwrap();
///
/// assert!(queue.remove_element(&b.due, &b).is_some());
/// assert_eq!(queue.pop_first().map(|timer| timer.name), Some('a'));
/// ```
pub struct SplayQueue<A: Adapter, P: Pointer<Target = A::Element>> {
    tree: SplayTree<A, P, Queued>,
}

impl<A: Adapter, P: Pointer<Target = A::Element>> SplayQueue<A, P> {
    /// An empty queue. O(1).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// // One queue for each processor, with no loop to set them up.
    /// let mut queues: [SplayQueue<ByDue, Box<Timer>>; 2] = [const { SplayQueue::new() }; 2];
    /// queues[1].push(Box::new(Timer { due: 10, link: Link::new() })).unwrap();
    /// assert_eq!(queues.map(|queue| queue.len()), [0, 1]);
    /// ```
    #[must_use]
    pub const fn new() -> Self {
        SplayQueue { tree: SplayTree::new() }
    }

    /// The number of elements. O(1).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // Timers that share a deadline each count against a quota.
    /// let quota = 4;
    /// assert_eq!(quota - timers.len(), 1);
    /// ```
    #[must_use]
    pub const fn len(&self) -> usize {
        self.tree.len()
    }

    /// Whether the queue has no elements. O(1).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// assert!(!timers.is_empty());
    /// timers.pop_first();
    /// assert!(timers.is_empty()); // The processor may sleep with no alarm.
    /// ```
    #[must_use]
    pub const fn is_empty(&self) -> bool {
        self.tree.is_empty()
    }

    /// The tree inside, for its `&self` methods, such as `peek`, `iter` and `summary`. O(1).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // If a wake-up is already planned for some time, other work can share it.
    /// assert!(timers.as_tree().peek(&20).is_some());
    /// assert!(timers.as_tree().peek(&25).is_none());
    /// ```
    #[must_use]
    pub const fn as_tree(&self) -> &SplayTree<A, P, Queued> {
        &self.tree
    }

    /// The element that `pop_first` would give. O(1).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// let now = 4;
    /// let sleep = timers.first().map(|timer| timer.due - now);
    /// assert_eq!(sleep, Some(6));
    /// ```
    #[inline]
    pub fn first(&self) -> Option<&A::Element> {
        self.tree.peek_first()
    }

    /// [`first`](Self::first), under the name that a tree gives it. O(1).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // A watchdog needs only `&` to see that the queue is not being served.
    /// let is_stuck = |now| timers.peek_first().is_some_and(|timer| timer.due + 100 < now);
    /// assert!(is_stuck(500) && !is_stuck(50));
    /// ```
    #[must_use]
    pub fn peek_first(&self) -> Option<&A::Element> {
        self.tree.peek_first()
    }

    /// The element that `pop_last` would give. O(1).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut sends: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// sends.try_extend(&all).unwrap();
    ///
    /// // Pace packets: the next may leave 5 ticks after the last that is planned.
    /// assert_eq!(sends.last().map_or(0, |send| send.due + 5), 35);
    /// ```
    #[inline]
    pub fn last(&self) -> Option<&A::Element> {
        self.tree.peek_last()
    }

    /// [`last`](Self::last), under the name that a tree gives it. O(1).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// let is_done_by = |shutdown| timers.peek_last().is_none_or(|timer| timer.due <= shutdown);
    /// assert!(is_done_by(30) && !is_done_by(25));
    /// ```
    #[inline]
    #[must_use]
    pub fn peek_last(&self) -> Option<&A::Element> {
        self.tree.peek_last()
    }

    /// Iterates in order, from either end, as [`SplayTree::walk`] does. O(n) in all.
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // List the next two deadlines, and leave them armed.
    /// assert!(timers.walk().take(2).map(|timer| timer.due).eq([10, 20]));
    /// assert_eq!(timers.len(), 3);
    /// ```
    pub fn walk(&mut self) -> Walk<'_, A> {
        self.tree.walk()
    }

    /// Iterates in order through `&self`, as [`SplayTree::iter`] does. It needs a link with a
    /// parent. O(n) in all.
    ///
    /// ```
    /// # use splaylink::{ParentLink, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: ParentLink }
    /// # adapter! { struct ByDue for Timer { link: ParentLink } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: ParentLink::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// assert_eq!(timers.iter().take_while(|timer| timer.due < 25).count(), 2);
    /// ```
    pub fn iter(&self) -> Iter<'_, A>
    where
        A::Link: HasParent,
    {
        self.tree.iter()
    }

    /// Empties the queue at once, and gives its elements in order. O(n) for all of them. It splays,
    /// so one step may be long.
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // The iterator does not borrow the queue, so timers can be armed again on the way.
    /// for timer in timers.drain().filter(|timer| timer.due > 15) {
    ///     timers.push(timer).unwrap();
    /// }
    /// assert!(timers.walk().map(|timer| timer.due).eq([20, 30]));
    /// ```
    pub fn drain(&mut self) -> IntoIter<A, P> {
        mem::take(self).into_iter()
    }

    /// Unlinks and drops every element, in order. O(n).
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // A device is reset: disarm all of its timers.
    /// timers.clear();
    /// assert!(all.iter().all(|timer| !timer.link.is_linked()));
    /// ```
    pub fn clear(&mut self) {
        drop(mem::take(self));
    }

    /// As [`SplayTree::check`]. O(n).
    ///
    /// # Errors
    ///
    /// The first broken invariant that it meets.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{CheckError, Link, SplayQueue, adapter};
    /// # struct Timer { due: Cell<u64>, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due.get(); }
    /// let all = [10, 20].map(|due| Timer { due: Cell::new(due), link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    /// assert_eq!(timers.check(), Ok(()));
    ///
    /// all[0].due.set(99); // A bug: this needed `rekey_element`.
    /// assert_eq!(timers.check(), Err(CheckError::Order));
    /// ```
    pub fn check(&mut self) -> Result<(), CheckError> {
        self.tree.check()
    }
}

// Declared here, and in this order, because the documentation lists methods as they come.
mod insert;

mod remove;

impl<A: Adapter, P: Pointer<Target = A::Element>> Default for SplayQueue<A, P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Debug for SplayQueue<A, P>
where
    SplayTree<A, P, Queued>: Debug,
{
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SplayQueue").field(self.as_tree()).finish()
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> IntoIterator for SplayQueue<A, P> {
    type Item = P;
    type IntoIter = IntoIter<A, P>;

    fn into_iter(mut self) -> IntoIter<A, P> {
        let mut tree = SplayTree::<A, P>::new();
        // INVARIANT: the new tree takes over the Claims on nodes of the same kind.
        tree.core = self.tree.core.take_as_always();
        tree.into_iter()
    }
}

impl<'a, A: Adapter<Link: HasParent>, P: Pointer<Target = A::Element>> IntoIterator
    for &'a SplayQueue<A, P>
{
    type Item = &'a A::Element;
    type IntoIter = Iter<'a, A>;

    fn into_iter(self) -> Iter<'a, A> {
        self.iter()
    }
}

impl<'a, A: Adapter, P: Pointer<Target = A::Element>> IntoIterator for &'a mut SplayQueue<A, P> {
    type Item = &'a A::Element;
    type IntoIter = Walk<'a, A>;

    fn into_iter(self) -> Walk<'a, A> {
        self.walk()
    }
}
