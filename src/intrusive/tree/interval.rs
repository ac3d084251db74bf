//! Interval queries, on a tree that is keyed by start and summarised by greatest end.

use core::iter::FusedIterator;
use core::ops::Range;

use super::{SplayTree, against};
use crate::intrusive::{Adapter, Pointer, Policy};
use crate::link::HasSummary;
use crate::summary::{Has, Max, Summary};

/// Intervals. These need the start as the key, and [`Max`] of the end as the summary or a part of
/// it.
///
/// An interval has its start and not its end, as a `Range` does. So two that touch do not overlap,
/// and an empty one overlaps nothing. Add intervals with [`insert_multi`](Self::insert_multi),
/// since starts may be equal. The compiler cannot tell an end from a length, so `Max` of a length
/// gives wrong answers.
///
/// If a tuple has two such maxima, choose one by its index: `overlapping::<1>(range)`. For closed
/// ends or another key, use [`iter_where`](Self::iter_where). With `(start, id)` as the key, that
/// is `iter_where(..(query.end, 0), |Max(end)| end > query.start)`.
impl<A, P, S, M, K> SplayTree<A, P, S>
where
    A: Adapter<Link: HasSummary<Summary = M>, Key = K>,
    P: Pointer<Target = A::Element>,
    S: Policy,
    M: Summary,
    K: Ord + Copy,
{
    /// Iterates, from either end and in order of start, over the intervals that overlap `range`.
    /// O(depth) to start, and for each result or empty interval in `range`; does not splay.
    ///
    /// ```
    /// # use core::ops::Range;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// struct Lock { bytes: Range<u64>, link: SummaryLink<Max<u64>> }
    /// adapter! {
    ///     struct ByStart for Lock { link: SummaryLink<Max<u64>> }
    ///     key: u64 = |lock| lock.bytes.start;
    ///     summary = |lock| Max(lock.bytes.end);
    /// }
    /// let all = [0..100, 10..20, 20..30].map(|bytes| Lock { bytes, link: SummaryLink::new() });
    /// let mut locks: SplayTree<ByStart, &Lock, Balanced> = SplayTree::new();
    /// locks.try_extend_sorted(&all).unwrap();
    ///
    /// assert!(locks.overlapping(20..25).map(|lock| lock.bytes.start).eq([0, 20]));
    /// assert_eq!(locks.overlapping(15..15).count(), 0);
    /// ```
    #[inline]
    pub fn overlapping<const I: usize>(
        &self,
        range: Range<K>,
    ) -> impl DoubleEndedIterator<Item = &A::Element> + FusedIterator
    where
        M: Has<Max<K>, I>,
    {
        let Range { start, end } = range;
        self.iter_where::<K>(..end, move |run| start < end && run.part().0 > start)
            .filter(|element| against::<A, K>(&A::summary(element).part().0)(element).is_lt())
    }

    /// Iterates, from either end and in order of start, over the intervals that contain `point`.
    /// O(depth) to start, and for each result; does not splay.
    ///
    /// ```
    /// # use core::ops::Range;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// struct Lock { bytes: Range<u64>, link: SummaryLink<Max<u64>> }
    /// adapter! {
    ///     struct ByStart for Lock { link: SummaryLink<Max<u64>> }
    ///     key: u64 = |lock| lock.bytes.start;
    ///     summary = |lock| Max(lock.bytes.end);
    /// }
    /// let all = [0..100, 10..20, 20..30].map(|bytes| Lock { bytes, link: SummaryLink::new() });
    /// let mut locks: SplayTree<ByStart, &Lock, Balanced> = SplayTree::new();
    /// locks.try_extend_sorted(&all).unwrap();
    ///
    /// assert!(locks.containing(10).map(|lock| lock.bytes.end).eq([100, 20]));
    /// ```
    #[doc(alias = "stab")]
    #[inline]
    pub fn containing<const I: usize>(
        &self,
        point: K,
    ) -> impl DoubleEndedIterator<Item = &A::Element> + FusedIterator
    where
        M: Has<Max<K>, I>,
    {
        self.iter_where::<K>(..=point, move |run| run.part().0 > point)
    }
}
