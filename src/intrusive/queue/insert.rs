//! Adding to a queue.

use super::SplayQueue;
use crate::engine::Goal;
use crate::intrusive::claim::Claim;
use crate::intrusive::tree::{against, with_key};
use crate::intrusive::{Adapter, Cursor, ExtendError, InsertError, Pointer};
use crate::link::Side;

/// Adding.
impl<A: Adapter, P: Pointer<Target = A::Element>> SplayQueue<A, P> {
    /// Adds an element, behind any with an equal key. O(log n), and one comparison if it goes last.
    ///
    /// It becomes the first only if the queue is empty, or its key is less than that of
    /// [`first`](Self::first). That is when a driver of timers sets its alarm again. The
    /// manual's page on embedding has such a driver, and a key for ticks that wrap.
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
        let (claim, mut cursor) = (Claim::<A, P>::new(pointer)?, Cursor::new(&mut self.tree));
        let side = with_key::<A, A::Key, Side>(claim.element(), |key| {
            cursor.seek_for_push(against::<A, _>(key))
        });
        cursor.inner.attach(side, claim.into_claimed(), Goal::Anywhere);
        Ok(())
    }

    /// [Pushes](Self::push) each element. O(log n) for each.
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
}
