//! The priority queue.

use core::fmt::{self, Debug, Formatter};
use core::mem;
use core::ops::{Deref, DerefMut};

use super::{Adapter, IntoIter, Iter, Pointer, SplayTree, Walk};
use crate::engine::Queued;
use crate::link::HasParent;

/// An intrusive priority queue, open at both ends, from which any element can be cancelled.
///
/// It is a balanced tree that remembers both of its ends. Its height is at most 3⌈log₂(n + 1)⌉, so
/// each cost here is the worst case. Equal keys leave the front first in, first out.
///
/// It dereferences to that [`SplayTree`], so it has every method that borrows one. The commonest
/// are [`pop_first`](SplayTree::pop_first), [`remove_element`](SplayTree::remove_element) to
/// cancel, and [`rekey_element`](SplayTree::rekey_element) to reschedule.
/// [`take_through`](Self::take_through) runs a tick.
///
/// They act as on any tree. So `insert` and `rekey` refuse an equal key, where [`push`](Self::push)
/// and `rekey_element` take it. And `split_off` gives a tree: `*queue = tree` makes it a queue's.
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

    /// The tree inside, in a constant too. O(1).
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
}

// Declared here, and in this order, because the documentation lists methods as they come.
mod insert;

mod remove;

impl<A: Adapter, P: Pointer<Target = A::Element>> Deref for SplayQueue<A, P> {
    type Target = SplayTree<A, P, Queued>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.tree
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> DerefMut for SplayQueue<A, P> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.tree
    }
}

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
