//! A tree's searches by summary, under the same names once it is frozen.

use core::borrow::Borrow;
use core::ops::{Bound, RangeBounds};

use super::FrozenTree;
#[cfg(doc)]
use crate::SplayTree;
use crate::intrusive::{Adapter, Pointer, Policy};
use crate::link::HasSummary;
use crate::summary::{Count, Has, Summary, count_in, reaches};

/// Summaries and ranks. None splays.
impl<A, P, S, M> FrozenTree<A, P, S>
where
    A: Adapter<Link: HasSummary<Summary = M>>,
    P: Pointer<Target = A::Element>,
    S: Policy,
    M: Summary,
{
    /// As [`SplayTree::summary_of`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::{Count, Max}};
    /// # struct Hole { start: u32, len: u32, link: SummaryLink<(Count, Max<u32>)> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<(Count, Max<u32>)> } key: u32 = |hole| hole.start; summary = |hole| (Count::ONE, Max(hole.len)); }
    /// # let all = [(0, 8), (100, 64), (200, 16)].map(|(start, len)| Hole { start, len, link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// let holes = holes.freeze(); // Of 8, 64 and 16 bytes, at 0, 100 and 200.
    /// assert_eq!(holes.summary_of(150..).unwrap().1, Max(16));
    /// ```
    #[must_use]
    pub fn summary_of<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> Option<M>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_summary_of(range)
    }

    /// As [`SplayTree::first_where`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::{Count, Max}};
    /// # struct Hole { start: u32, len: u32, link: SummaryLink<(Count, Max<u32>)> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<(Count, Max<u32>)> } key: u32 = |hole| hole.start; summary = |hole| (Count::ONE, Max(hole.len)); }
    /// # let all = [(0, 8), (100, 64), (200, 16)].map(|(start, len)| Hole { start, len, link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// let holes = holes.freeze(); // Of 8, 64 and 16 bytes, at 0, 100 and 200.
    /// assert_eq!(holes.first_where(.., |(_, Max(len))| len >= 10).unwrap().start, 100);
    /// ```
    pub fn first_where<Q: Ord + ?Sized>(
        &self,
        range: impl RangeBounds<Q>,
        test: impl FnMut(M) -> bool,
    ) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_first_where(range, test)
    }

    /// As [`SplayTree::last_where`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::{Count, Max}};
    /// # struct Hole { start: u32, len: u32, link: SummaryLink<(Count, Max<u32>)> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<(Count, Max<u32>)> } key: u32 = |hole| hole.start; summary = |hole| (Count::ONE, Max(hole.len)); }
    /// # let all = [(0, 8), (100, 64), (200, 16)].map(|(start, len)| Hole { start, len, link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// let holes = holes.freeze(); // Of 8, 64 and 16 bytes, at 0, 100 and 200.
    /// assert_eq!(holes.last_where(.., |(_, Max(len))| len >= 10).unwrap().start, 200);
    /// ```
    pub fn last_where<Q: Ord + ?Sized>(
        &self,
        range: impl RangeBounds<Q>,
        test: impl FnMut(M) -> bool,
    ) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_last_where(range, test)
    }

    /// As [`SplayTree::nth`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::{Count, Max}};
    /// # struct Hole { start: u32, len: u32, link: SummaryLink<(Count, Max<u32>)> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<(Count, Max<u32>)> } key: u32 = |hole| hole.start; summary = |hole| (Count::ONE, Max(hole.len)); }
    /// # let all = [(0, 8), (100, 64), (200, 16)].map(|(start, len)| Hole { start, len, link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// let holes = holes.freeze(); // Of 8, 64 and 16 bytes, at 0, 100 and 200.
    /// assert_eq!(holes.nth(1).unwrap().start, 100);
    /// ```
    #[must_use]
    pub fn nth<const I: usize>(&self, rank: usize) -> Option<&A::Element>
    where
        M: Has<Count, I>,
    {
        self.first_where::<A::Key>(.., reaches(rank))
    }

    /// As [`SplayTree::rank`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::{Count, Max}};
    /// # struct Hole { start: u32, len: u32, link: SummaryLink<(Count, Max<u32>)> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<(Count, Max<u32>)> } key: u32 = |hole| hole.start; summary = |hole| (Count::ONE, Max(hole.len)); }
    /// # let all = [(0, 8), (100, 64), (200, 16)].map(|(start, len)| Hole { start, len, link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// let holes = holes.freeze(); // Of 8, 64 and 16 bytes, at 0, 100 and 200.
    /// assert_eq!(holes.rank(&150), 2);
    /// ```
    #[must_use]
    pub fn rank<Q: Ord + ?Sized, const I: usize>(&self, key: &Q) -> usize
    where
        A::Key: Borrow<Q>,
        M: Has<Count, I>,
    {
        self.count_of::<Q, I>((Bound::Unbounded, Bound::Excluded(key)))
    }

    /// As [`SplayTree::count_of`]. O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::{Count, Max}};
    /// # struct Hole { start: u32, len: u32, link: SummaryLink<(Count, Max<u32>)> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<(Count, Max<u32>)> } key: u32 = |hole| hole.start; summary = |hole| (Count::ONE, Max(hole.len)); }
    /// # let all = [(0, 8), (100, 64), (200, 16)].map(|(start, len)| Hole { start, len, link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// let holes = holes.freeze(); // Of 8, 64 and 16 bytes, at 0, 100 and 200.
    /// assert_eq!(holes.count_of(50..=200), 2);
    /// ```
    #[must_use]
    pub fn count_of<Q: Ord + ?Sized, const I: usize>(&self, range: impl RangeBounds<Q>) -> usize
    where
        A::Key: Borrow<Q>,
        M: Has<Count, I>,
    {
        count_in(self.summary_of(range))
    }
}
