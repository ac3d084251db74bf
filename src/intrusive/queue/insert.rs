//! Adding to a queue.

use core::cmp::Ordering;
use core::mem;

use super::SplayQueue;
use crate::intrusive::base::{past_equal, with_known_order};
use crate::intrusive::claim::{Claim, on_nodes};
use crate::intrusive::tree::{against, with_key};
use crate::intrusive::{Adapter, ExtendError, InsertError, Pointer};
use crate::raw::Side;

/// The steps by which a push may be deeper than an insertion in a tree before it is mended. Pops
/// empty one side, so most paths are a little long, and none is searched twice.
const SLACK: usize = 2;

/// Adding.
impl<A: Adapter, P: Pointer<Target = A::Element>> SplayQueue<A, P> {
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
            // INVARIANT: the search is not free to pass `last`, whatever `cmp` says, which keeps
            // Last.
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
                        // Timers mostly go last. Mending a few at once saves a walk to the end for
                        // each.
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

    /// Moves in all m elements of `other`, behind any with equal keys. Amortised O(m log n), and
    /// O(1) into an empty queue; splays only a long path.
    ///
    /// If a comparison or a summary's `join` panics, the one element that was on its way is
    /// dropped.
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
}
