//! The priority queue.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::fmt::{self, Debug, Formatter};
use core::mem;
use core::ptr::NonNull;

use super::base::{past_equal, with_known_order};
use super::claim::{Claim, link_address, node_of, on_nodes};
use super::limits::Peak;
use super::tree::{against, with_key};
use super::{
    Adapter, CheckError, ExtendError, InsertError, IntoIter, Iter, NodeRef, Pointer, SplayTree,
    Walk,
};
use crate::raw::{HasParent, Node, NodePtr, Side, Tree};

/// The steps by which a push may be deeper than an insertion in a tree before it is mended. Pops empty
/// one side, so most paths are a little long, and none is searched twice.
const SLACK: usize = 2;

/// An intrusive priority queue, open at both ends, from which any element can be cancelled.
///
/// It keeps itself shallow as an [`Adaptive`](crate::Adaptive) tree does, and splays only a long
/// path. Equal keys leave the front first in, first out.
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
    tree: SplayTree<A, P>,
    /// Invariant (Last): the tree's last node, which therefore has no right child.
    last: Tree<A::Link>,
    /// How many pushes have gone last since the end was mended.
    appended: u8,
    peak: Peak,
}

// SAFETY: by Last, the extra pointer is into the tree, and goes where the tree goes.
unsafe impl<A: Adapter, P: Pointer<Target = A::Element>> Send for SplayQueue<A, P> where
    SplayTree<A, P>: Send
{
}

// SAFETY: by Last, the extra pointer is into the tree. `&self` only reads, and not the peak.
unsafe impl<A: Adapter, P: Pointer<Target = A::Element>> Sync for SplayQueue<A, P> where
    SplayTree<A, P>: Sync
{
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
        SplayQueue { tree: SplayTree::new(), last: None, appended: 0, peak: Peak::new() }
    }

    /// The number of elements. O(1); does not splay.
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

    /// Whether the queue has no elements. O(1); does not splay.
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

    /// The tree inside, for its `&self` methods, such as `peek`, `iter` and `summary`. It is shallow, whatever
    /// its type's policy says. O(1); does not splay.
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
    pub const fn as_tree(&self) -> &SplayTree<A, P> {
        &self.tree
    }

    /// Adds an element, behind any with an equal key. Amortised O(log n), and one comparison if it
    /// goes last; splays only a long path.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer.
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Job { rank: u8, name: char, link: Link }
    /// # adapter! { struct ByRank for Job { link: Link } key: u8 = |job| job.rank; }
    /// let mut jobs: SplayQueue<ByRank, Box<Job>> = SplayQueue::new();
    /// for (rank, name) in [(2, 'a'), (2, 'b'), (1, 'c')] {
    ///     jobs.push(Box::new(Job { rank, name, link: Link::new() })).unwrap();
    /// }
    /// // The urgent job jumps the queue, and the others keep their turns.
    /// assert!(jobs.drain().map(|job| job.name).eq(['c', 'a', 'b']));
    /// ```
    #[inline]
    pub fn push(&mut self, pointer: P) -> Result<(), InsertError<P>> {
        self.push_claimed(Claim::new(pointer)?);
        Ok(())
    }

    #[inline]
    fn push_claimed(&mut self, claim: Claim<A, P>) {
        let core = &mut self.tree.core;
        // No position means the very end.
        let position = with_key::<A, A::Key, _>(claim.element(), |key| {
            // SAFETY: the core deals only in the tree's nodes, which keep Owner and Offset. By
            // Last, `last` is one of them.
            let mut cmp = unsafe { on_nodes::<A, Ordering>(against::<A, A::Key>(key)) };
            let last = self.last.filter(|last| cmp(*last).is_gt())?;
            // INVARIANT: the search is not free to pass `last`, whatever `cmp` says, which keeps Last.
            core.locate(with_known_order(last, Ordering::Greater, |node| past_equal(cmp(node))))
        });
        let node = claim.into_node();
        // SAFETY: the position is Fresh and is a miss, Last holds, and the Claim is handed over.
        unsafe {
            match position {
                Some(position) => _ = core.attach_and_mend(position, node, SLACK),
                None => match self.last.replace(node) {
                    None => core.attach_root(Side::Right, node),
                    Some(last) => {
                        core.attach_leaf(Side::Right, last, node);
                        // Timers mostly go last. Mending a few at once saves a walk to the end for each.
                        self.appended += 1;
                        if core.len() >> self.appended < 8 {
                            self.appended = 0;
                            core.mend_end();
                        }
                    }
                },
            }
            core.repair_near(Some(node));
        }
    }

    /// [Pushes](Self::push) each element. Amortised O(log n) for each; splays only a long path.
    ///
    /// # Errors
    ///
    /// Stops at the first refusal, and returns it with the rest of the iterator.
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let [blink, poll] = [10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    ///
    /// // A timer that is armed twice is refused. Skip it, and go on.
    /// let error = timers.try_extend([&blink, &blink, &poll]).unwrap_err();
    /// timers.try_extend(error.rest).unwrap();
    /// assert_eq!(timers.len(), 2);
    /// ```
    pub fn try_extend<I: IntoIterator<Item = P>>(
        &mut self,
        pointers: I,
    ) -> Result<(), ExtendError<P, I::IntoIter>> {
        ExtendError::feed(pointers.into_iter(), |pointer| self.push(pointer))
    }

    /// The element that `pop_first` would give. Amortised O(log n); splays only a long path.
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
    pub fn first(&mut self) -> Option<&A::Element> {
        let (first, _) = self.tree.core.locate_end(Side::Left)?;
        self.tree.core.repair();
        // SAFETY: the core deals only in the tree's nodes.
        unsafe { self.tree.view(Some(first)) }.map(NodeRef::get)
    }

    /// The element that `pop_first` would give. O(depth); does not splay.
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

    /// [`peek_last`](Self::peek_last), under the name that a tree gives it. O(1); does not splay.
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
    pub fn last(&mut self) -> Option<&A::Element> {
        self.peek_last()
    }

    /// The element that `pop_last` would give. O(1); does not splay.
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
        // SAFETY: by Last, the node is in the tree.
        unsafe { self.tree.view(self.last) }.map(NodeRef::get)
    }

    /// Unlinks the oldest of the smallest elements. Amortised O(log n); splays only a long path.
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
        self.pop_end(Side::Left).map(Claim::into_pointer)
    }

    /// Unlinks the newest of the largest elements. Amortised O(log n); splays only a long path.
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
        self.pop_end(Side::Right).map(Claim::into_pointer)
    }

    /// Unlinks what [`pop_first`](Self::pop_first) would, if `test` says so. Amortised O(log n); splays only
    /// a long path.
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

    /// Unlinks what [`pop_last`](Self::pop_last) would, if `test` says so. Amortised O(log n); splays only
    /// a long path.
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
        if test(self.peek_last()?) { self.pop_last() } else { None }
    }

    /// Unlinks and drops each element for which `keep` says `false`, as [`SplayTree::retain`] does. O(n).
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
        /// Finds the last node again, on unwinding too.
        struct FindsLast<'a, A: Adapter, P: Pointer<Target = A::Element>>(&'a mut SplayQueue<A, P>);

        impl<A: Adapter, P: Pointer<Target = A::Element>> Drop for FindsLast<'_, A, P> {
            fn drop(&mut self) {
                // INVARIANT: this restores Last, and writes no link.
                self.0.last = self.0.tree.core.peek_boundary(Side::Left, |_| true);
            }
        }

        FindsLast(self).0.tree.retain(keep);
    }

    /// Moves in all m elements of `other`, behind any with equal keys. Amortised O(m log n), and O(1) into
    /// an empty queue; splays only a long path.
    ///
    /// If a comparison or a summary's `join` panics, the one element that was on its way is dropped.
    ///
    /// ```
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: Link::new() });
    /// let stranded = Timer { due: 5, link: Link::new() };
    /// let mut timers: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // A processor goes offline, and its timers move to this one.
    /// let mut theirs = SplayQueue::new();
    /// theirs.push(&stranded).unwrap();
    /// timers.append(&mut theirs);
    /// assert_eq!((timers.first().unwrap().due, theirs.len()), (5, 0));
    /// ```
    pub fn append(&mut self, other: &mut Self) {
        if self.is_empty() {
            return mem::swap(self, other);
        }
        while let Some(claim) = other.pop_end(Side::Left) {
            self.push_claimed(claim);
        }
    }

    #[inline]
    fn pop_end(&mut self, side: Side) -> Option<Claim<A, P>> {
        let (end, parent) = self.tree.core.locate_end(side)?;
        // SAFETY: the position is Fresh.
        Some(unsafe { self.remove(end, parent) })
    }

    /// Cancels this very element, given its present key and its address, as
    /// [`SplayTree::remove_element`] does. Amortised O(log n + k); splays only a long path.
    ///
    /// It looks through equal keys from both ends, so k is the number of older ones or of newer ones,
    /// whichever is less. If many timers share a deadline and are cancelled in any order, put a
    /// ticket in the key. No two keys are then equal, and they still leave first in, first out:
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
        let core = &mut self.tree.core;
        // SAFETY: the core deals only in the tree's nodes, which keep Owner and Offset. Each
        // position is Fresh.
        unsafe {
            let mut cmp = on_nodes::<A, Ordering>(against::<A, Q>(key));
            let equal = core.locate(&mut cmp)?;
            let found = core.single_out(equal, cmp, link_address::<A>(element));
            if found.is_none() {
                core.repair();
            }
            found.map(|found| self.remove(found.node, found.parent).into_pointer())
        }
    }

    /// Reschedules an element: [removes](Self::remove_element) it, lends its pointer to `change`,
    /// and [pushes](Self::push) it again. Says whether it was in the queue. It costs what those two do.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer, if `change` put the element in another tree.
    ///
    /// # Panics
    ///
    /// As for [`rekey`](SplayTree::rekey): the element is then out of the queue, and its pointer is dropped.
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

    /// Iterates in order through `&self`, as [`SplayTree::iter`] does. It needs a link with a parent. O(n)
    /// in all.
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

    /// Empties the queue at once, and gives its elements in order. O(n) for all of them; splays.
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

    /// Unlinks and drops every element, in order. O(n); splays each to the root on its way out.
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

    /// As [`SplayTree::check`]. O(n); does not splay, and keeps the shape.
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
        self.tree.check()?;
        let last = self.tree.core.peek_boundary(Side::Left, |_| true);
        if self.last == last { Ok(()) } else { Err(CheckError::Order) }
    }

    /// # Safety
    ///
    /// `node` is in the tree, below `parent`, as they are in a **Fresh** position.
    #[inline]
    unsafe fn remove(&mut self, node: Node<A::Link>, parent: Tree<A::Link>) -> Claim<A, P> {
        let core = &mut self.tree.core;
        // SAFETY: the caller vouches for the node, whose Claim passes to us.
        unsafe { core.splice(node, parent) };
        if self.peak.is_outgrown(core.len() + 1, core.len()) {
            core.rebalance();
        }
        if self.last == Some(node) {
            // INVARIANT: every removal but those of `retain` comes through here, which keeps Last.
            self.last = core.locate_end(Side::Right).map(|(last, _)| last);
        }
        // SAFETY: we hold the Claim, and the tree no longer reaches the node.
        unsafe { self.tree.reclaim(node) }
    }

    /// Unlinks an element by its address, with no comparison. Amortised O(log n), however many
    /// keys are equal; splays only a long path.
    ///
    /// # Safety
    ///
    /// As for [`SplayTree::splay_at`]: above all, the element is in this queue.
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
        // SAFETY: the caller vouches that the tree holds the element's Claim, and by Shape its
        // parent is true.
        unsafe {
            let node = self.tree.core.stored(node_of::<A>(element));
            self.remove(node, node.parent()).into_pointer()
        }
    }

    /// Reschedules an element by its address: [removes](Self::remove_at) it, lends its pointer to `change`,
    /// and [pushes](Self::push) it again. It costs what those two do.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer, if `change` put the element in another tree.
    ///
    /// # Panics
    ///
    /// As for [`rekey`](SplayTree::rekey): the element is then out of the queue, and its pointer is dropped.
    ///
    /// # Safety
    ///
    /// As for [`SplayTree::splay_at`]: above all, the element is in this queue.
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
        // SAFETY: the caller vouches that the queue holds the element's Claim.
        let mut pointer = unsafe { self.remove_at(element) };
        change(&mut pointer);
        self.push(pointer)
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Default for SplayQueue<A, P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Debug for SplayQueue<A, P>
where
    SplayTree<A, P>: Debug,
{
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SplayQueue").field(&self.tree).finish()
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> IntoIterator for SplayQueue<A, P> {
    type Item = P;
    type IntoIter = IntoIter<A, P>;

    fn into_iter(self) -> IntoIter<A, P> {
        self.tree.into_iter()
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
