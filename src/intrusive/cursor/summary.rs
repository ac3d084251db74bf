//! A cursor in a tree that keeps summaries.

use super::Cursor;
use crate::intrusive::{Adapter, Pointer, Policy};
use crate::link::{HasSummary, Side};
use crate::summary::{Count, Has, Summary, count_in, search};

/// With a [`SummaryLink`](crate::SummaryLink). With `()` as the key too, these edit a sequence.
///
/// ```
/// use core::cell::Cell;
/// use splaylink::summary::Sum;
/// use splaylink::{Balanced, SplayTree, SummaryLink, adapter};
///
/// struct Line { len: Cell<usize>, link: SummaryLink<Sum<usize>> }
/// adapter! {
///     struct InOrder for Line { link: SummaryLink<Sum<usize>> }
///     key: () = |_| ();
///     summary = |line| Sum(line.len.get());
/// }
/// let lines = [10, 20, 30].map(|len| Line { len: Cell::new(len), link: SummaryLink::new() });
/// let mut text: SplayTree<InOrder, &Line, Balanced> = SplayTree::new();
/// text.try_extend_sorted(&lines).unwrap();
///
/// // Go to the line that has byte 25, and type a letter there.
/// let mut cursor = text.cursor_first();
/// assert_eq!(cursor.move_next_until(|Sum(bytes)| bytes > 25), Some(Sum(10)));
/// cursor.update(|line| line.len.set(21));
/// cursor.move_next();
/// assert_eq!((cursor.summary_before(), cursor.summary_after()), (Some(Sum(31)), None));
/// ```
impl<A, P, S, M> Cursor<'_, A, P, S>
where
    A: Adapter<Link: HasSummary<Summary = M>>,
    P: Pointer<Target = A::Element>,
    S: Policy,
    M: Summary,
{
    /// The summary of the elements before the current one, or `None` if there are none. At no
    /// element, that is all of them. O(depth); does not splay.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Sum};
    /// # struct Line { len: Cell<usize>, link: SummaryLink<Sum<usize>> }
    /// # adapter! {
    /// #     struct InOrder for Line { link: SummaryLink<Sum<usize>> }
    /// #     key: () = |_| ();
    /// #     summary = |line| Sum(line.len.get());
    /// # }
    /// let lines = [10, 20, 30].map(|len| Line { len: Cell::new(len), link: SummaryLink::new() });
    /// let mut text: SplayTree<InOrder, &Line, Balanced> = SplayTree::new();
    /// text.try_extend_sorted(&lines).unwrap();
    ///
    /// let offset_of_last_line = text.cursor_last().summary_before();
    /// assert_eq!(offset_of_last_line, Some(Sum(30)));
    /// ```
    #[must_use]
    pub fn summary_before(&self) -> Option<M> {
        self.summary_beyond(Side::Left)
    }

    /// The summary of the elements after the current one, or `None` if there are none. At no
    /// element, that is all of them. O(depth); does not splay.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Sum};
    /// # struct Line { len: Cell<usize>, link: SummaryLink<Sum<usize>> }
    /// # adapter! {
    /// #     struct InOrder for Line { link: SummaryLink<Sum<usize>> }
    /// #     key: () = |_| ();
    /// #     summary = |line| Sum(line.len.get());
    /// # }
    /// let lines = [10, 20, 30].map(|len| Line { len: Cell::new(len), link: SummaryLink::new() });
    /// let mut text: SplayTree<InOrder, &Line, Balanced> = SplayTree::new();
    /// text.try_extend_sorted(&lines).unwrap();
    ///
    /// let bytes_below_first_line = text.cursor_first().summary_after();
    /// assert_eq!(bytes_below_first_line, Some(Sum(50)));
    /// ```
    #[must_use]
    pub fn summary_after(&self) -> Option<M> {
        self.summary_beyond(Side::Right)
    }

    /// The number of elements before the current one, if the summary has a [`Count`]. At no
    /// element, that is all of them. O(depth); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Count};
    /// # struct Score { points: u32, link: SummaryLink<Count> }
    /// # adapter! { struct ByPoints for Score { link: SummaryLink<Count> } key: u32 = |score| score.points; summary = |_| Count::ONE; }
    /// let all = [10, 50, 20].map(|points| Score { points, link: SummaryLink::new() });
    /// let mut scores: SplayTree<ByPoints, &Score, Balanced> = SplayTree::new();
    ///
    /// // Tell each player how many scores theirs has beaten.
    /// let beaten = all.iter().map(|score| scores.cursor_insert(score).unwrap().rank());
    /// assert!(beaten.eq([0, 1, 1]));
    /// ```
    #[must_use]
    pub fn rank<const I: usize>(&self) -> usize
    where
        M: Has<Count, I>,
    {
        count_in(self.summary_before())
    }

    /// Moves on to the first element at which `test` is true of the running summary, or else to no
    /// element. O(log n); `Always` splays.
    ///
    /// The run starts with the current element, so the cursor may stay where it is. From no
    /// element, it starts with the first. `test` must stay true once it is.
    ///
    /// Gives the summary of the elements that it passed over to reach that one. That is `None` if
    /// there were none, and also if it reached no element, which [`get`](Self::get) tells apart.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Sum};
    /// # struct Line { len: Cell<usize>, link: SummaryLink<Sum<usize>> }
    /// # adapter! {
    /// #     struct InOrder for Line { link: SummaryLink<Sum<usize>> }
    /// #     key: () = |_| ();
    /// #     summary = |line| Sum(line.len.get());
    /// # }
    /// let lines = [10, 20, 30].map(|len| Line { len: Cell::new(len), link: SummaryLink::new() });
    /// let mut text: SplayTree<InOrder, &Line, Balanced> = SplayTree::new();
    /// text.try_extend_sorted(&lines).unwrap();
    ///
    /// // Turn byte 25 into a line and a column.
    /// let mut cursor = text.cursor_first();
    /// let Sum(passed) = cursor.move_next_until(|Sum(bytes)| bytes > 25).unwrap();
    /// assert_eq!((cursor.get().unwrap().len.get(), 25 - passed), (20, 15));
    /// ```
    #[doc(alias = "seek")]
    pub fn move_next_until(&mut self, test: impl FnMut(M) -> bool) -> Option<M> {
        self.inner.step_until(Side::Right, test)
    }

    /// As [`move_next_until`](Self::move_next_until), backwards. `join` still gets the earlier run
    /// on the left.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Sum};
    /// # struct Line { len: Cell<usize>, link: SummaryLink<Sum<usize>> }
    /// # adapter! {
    /// #     struct InOrder for Line { link: SummaryLink<Sum<usize>> }
    /// #     key: () = |_| ();
    /// #     summary = |line| Sum(line.len.get());
    /// # }
    /// let lines = [10, 20, 30].map(|len| Line { len: Cell::new(len), link: SummaryLink::new() });
    /// let mut text: SplayTree<InOrder, &Line, Balanced> = SplayTree::new();
    /// text.try_extend_sorted(&lines).unwrap();
    ///
    /// // Find the line in which the last 40 bytes start.
    /// let mut cursor = text.cursor_last();
    /// assert_eq!(cursor.move_prev_until(|Sum(bytes)| bytes >= 40), Some(Sum(30)));
    /// assert_eq!(cursor.get().map(|line| line.len.get()), Some(20));
    /// ```
    pub fn move_prev_until(&mut self, test: impl FnMut(M) -> bool) -> Option<M> {
        self.inner.step_until(Side::Left, test)
    }

    /// Lends the current element to `change`, and then reads its summary again, as
    /// [`SplayTree::update`](crate::SplayTree::update) does. O(depth); does not splay.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Sum};
    /// # struct Line { len: Cell<usize>, link: SummaryLink<Sum<usize>> }
    /// # adapter! {
    /// #     struct InOrder for Line { link: SummaryLink<Sum<usize>> }
    /// #     key: () = |_| ();
    /// #     summary = |line| Sum(line.len.get());
    /// # }
    /// let lines = [10, 20, 30].map(|len| Line { len: Cell::new(len), link: SummaryLink::new() });
    /// let mut text: SplayTree<InOrder, &Line, Balanced> = SplayTree::new();
    /// text.try_extend_sorted(&lines).unwrap();
    ///
    /// // Type five letters in the first line.
    /// text.cursor_first().update(|line| line.len.set(15));
    /// assert_eq!(text.summary(), Some(Sum(65)));
    /// ```
    pub fn update<R>(&mut self, change: impl FnOnce(&A::Element) -> R) -> Option<R> {
        self.change(change)
    }

    fn summary_beyond(&self, side: Side) -> Option<M> {
        match self.inner.node() {
            Some(node) => search::total_beyond(side, node),
            None => self.inner.core().root().map(search::total),
        }
    }
}
