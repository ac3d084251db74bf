//! Positions in the order, from a count.

use core::borrow::Borrow;
use core::ops::{Bound, RangeBounds};

use super::SplayTree;
use crate::intrusive::{Adapter, Cursor, Pointer, Policy};
use crate::link::HasSummary;
use crate::summary::{Count, Has, Summary, count_in, reaches};

/// Ranks, which count from 0. These need a [`Count`] as the summary, or as a part of it:
/// `summary = |_| Count::ONE;`.
impl<A, P, S, M> SplayTree<A, P, S>
where
    A: Adapter<Link: HasSummary<Summary = M>>,
    P: Pointer<Target = A::Element>,
    S: Policy,
    M: Summary,
{
    /// The element that has `rank` others before it. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Count};
    /// # struct Score { points: u32, link: SummaryLink<Count> }
    /// # adapter! { struct ByPoints for Score { link: SummaryLink<Count> } key: u32 = |score| score.points; summary = |_| Count::ONE; }
    /// # let all = [10, 20, 20, 50, 90].map(|points| Score { points, link: SummaryLink::new() });
    /// # let mut scores: SplayTree<ByPoints, &Score, Balanced> = SplayTree::new();
    /// # scores.try_extend_sorted(&all).unwrap();
    /// // Scores of 10, 20, 20, 50 and 90 points.
    /// let median = scores.nth(scores.len() / 2);
    /// assert_eq!(median.unwrap().points, 20);
    /// ```
    #[doc(alias = "select")]
    #[inline]
    pub fn nth<const I: usize>(&mut self, rank: usize) -> Option<&A::Element>
    where
        M: Has<Count, I>,
    {
        self.first_where::<A::Key>(.., reaches(rank))
    }

    /// A cursor at the [`nth`](Self::nth) element, or else at no element. O(log n); `Always`
    /// splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Count};
    /// # struct Score { points: u32, link: SummaryLink<Count> }
    /// # adapter! { struct ByPoints for Score { link: SummaryLink<Count> } key: u32 = |score| score.points; summary = |_| Count::ONE; }
    /// # let all = [10, 20, 20, 50, 90].map(|points| Score { points, link: SummaryLink::new() });
    /// # let mut scores: SplayTree<ByPoints, &Score, Balanced> = SplayTree::new();
    /// # scores.try_extend_sorted(&all).unwrap();
    /// // Scores of 10, 20, 20, 50 and 90 points.
    /// assert_eq!(scores.cursor_nth(3).remove().unwrap().points, 50);
    /// ```
    #[inline]
    pub fn cursor_nth<const I: usize>(&mut self, rank: usize) -> Cursor<'_, A, P, S>
    where
        M: Has<Count, I>,
    {
        self.cursor_first_where::<A::Key>(.., reaches(rank))
    }

    /// The number of elements with a smaller key. The key need not be in the tree. O(log n);
    /// `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Count};
    /// # struct Score { points: u32, link: SummaryLink<Count> }
    /// # adapter! { struct ByPoints for Score { link: SummaryLink<Count> } key: u32 = |score| score.points; summary = |_| Count::ONE; }
    /// # let all = [10, 20, 20, 50, 90].map(|points| Score { points, link: SummaryLink::new() });
    /// # let mut scores: SplayTree<ByPoints, &Score, Balanced> = SplayTree::new();
    /// # scores.try_extend_sorted(&all).unwrap();
    /// // Scores of 10, 20, 20, 50 and 90 points.
    /// assert_eq!([20, 21, 100].map(|points| scores.rank(&points)), [1, 3, 5]);
    /// ```
    pub fn rank<Q: Ord + ?Sized, const I: usize>(&mut self, key: &Q) -> usize
    where
        A::Key: Borrow<Q>,
        M: Has<Count, I>,
    {
        self.count_of::<Q, I>((Bound::Unbounded, Bound::Excluded(key)))
    }

    /// The number of elements in a range of keys. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Count};
    /// # struct Score { points: u32, link: SummaryLink<Count> }
    /// # adapter! { struct ByPoints for Score { link: SummaryLink<Count> } key: u32 = |score| score.points; summary = |_| Count::ONE; }
    /// # let all = [10, 20, 20, 50, 90].map(|points| Score { points, link: SummaryLink::new() });
    /// # let mut scores: SplayTree<ByPoints, &Score, Balanced> = SplayTree::new();
    /// # scores.try_extend_sorted(&all).unwrap();
    /// // Scores of 10, 20, 20, 50 and 90 points.
    /// assert_eq!(scores.count_of(20..=50), 3);
    /// ```
    pub fn count_of<Q: Ord + ?Sized, const I: usize>(&mut self, range: impl RangeBounds<Q>) -> usize
    where
        A::Key: Borrow<Q>,
        M: Has<Count, I>,
    {
        count_in(self.summary_of(range))
    }

    /// Keeps the first `rank` elements, and moves any others into a new tree. O(log n); `Always`
    /// splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Count};
    /// # struct Score { points: u32, link: SummaryLink<Count> }
    /// # adapter! { struct ByPoints for Score { link: SummaryLink<Count> } key: u32 = |score| score.points; summary = |_| Count::ONE; }
    /// # let all = [10, 20, 20, 50, 90].map(|points| Score { points, link: SummaryLink::new() });
    /// # let mut scores: SplayTree<ByPoints, &Score, Balanced> = SplayTree::new();
    /// # scores.try_extend_sorted(&all).unwrap();
    /// // Scores of 10, 20, 20, 50 and 90 points.
    /// let best = scores.split_off_nth(2);
    /// assert!(best.iter().map(|score| score.points).eq([20, 50, 90]));
    /// ```
    #[must_use = "the elements that are split off are dropped with the result"]
    pub fn split_off_nth<const I: usize>(&mut self, rank: usize) -> Self
    where
        M: Has<Count, I>,
    {
        self.cursor_nth(rank).split_off()
    }
}
