//! Searching by summary, and changing one.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::iter::FusedIterator;
use core::ops::RangeBounds;

use super::walk::against_range;
use super::{SplayTree, against};
use crate::engine::not_before;
use crate::intrusive::iter::Passing;
use crate::intrusive::{Adapter, Cursor, NodeRef, Pointer, Policy};
use crate::link::{HasSummary, Side};
use crate::summary::Summary;
use crate::summary::search::{self};

/// Summaries. These need a [`SummaryLink`](crate::SummaryLink).
///
/// Each change to such a tree also repairs the summaries on its path, within the same bound.
///
/// # Panics in `join`
///
/// The tree keeps its elements, and its answers stay right. An element on its way out is dropped.
/// One on its way in may be in the tree or dropped, as `is_linked` tells. A walk may skip an
/// element, and `freeze` drops the tree that it was given.
///
/// After a panic in any caller code, the next `find` or change finishes the repair, and until then
/// the `&self` methods are slow. If one element makes `join` panic every time, `remove`,
/// `remove_element` and `update` still reach it.
impl<A, P, S, M> SplayTree<A, P, S>
where
    A: Adapter<Link: HasSummary<Summary = M>>,
    P: Pointer<Target = A::Element>,
    S: Policy,
    M: Summary,
{
    /// The summary of every element, or `None` if there are none. O(1); does not splay.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// assert_eq!(holes.summary(), Some(Max(64)));
    /// ```
    #[inline]
    #[must_use]
    pub fn summary(&self) -> Option<M> {
        self.core.root().map(search::total)
    }

    /// The summary of the elements in a range of keys, or `None` if there are none. O(log n);
    /// `Always` splays.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// assert_eq!(holes.summary_of(150..), Some(Max(32)));
    /// assert_eq!(holes.summary_of(150..200), None);
    /// ```
    pub fn summary_of<Q: Ord + ?Sized>(&mut self, range: impl RangeBounds<Q>) -> Option<M>
    where
        A::Key: Borrow<Q>,
    {
        self.total(range)
    }

    /// The first element in a range of keys at which `test` is true of the *running* summary: that
    /// of everything in the range up to and including it. O(log n); `Always` splays.
    ///
    /// `test` must stay true once it is, as the run grows. It may be shown runs that go past the
    /// end of the range. A maximum then gives the first fit, a count the k-th element, and a sum a
    /// position.
    ///
    /// If `..` leaves the compiler unsure of the key's type, name it:
    /// `first_where::<str>(.., test)`.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// assert_eq!(holes.first_where(.., |Max(len)| len >= 20).unwrap().start, 100);
    /// assert_eq!(holes.first_where(150.., |Max(len)| len >= 20).unwrap().start, 300);
    /// assert!(holes.first_where(150..300, |Max(len)| len >= 20).is_none());
    /// ```
    #[inline]
    pub fn first_where<Q: Ord + ?Sized>(
        &mut self,
        range: impl RangeBounds<Q>,
        test: impl FnMut(M) -> bool,
    ) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.cursor_where(Side::Right, range, test).into_node().map(NodeRef::get)
    }

    /// As [`first_where`](Self::first_where), from the other end: the run is everything in the
    /// range from the element on. O(log n); `Always` splays.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// assert_eq!(holes.last_where(..300, |Max(len)| len >= 10).unwrap().start, 200);
    /// ```
    #[inline]
    pub fn last_where<Q: Ord + ?Sized>(
        &mut self,
        range: impl RangeBounds<Q>,
        test: impl FnMut(M) -> bool,
    ) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.cursor_where(Side::Left, range, test).into_node().map(NodeRef::get)
    }

    /// A cursor at what [`first_where`](Self::first_where) gives, or else at no element. O(log n);
    /// `Always` splays.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// let taken = holes.cursor_first_where(.., |Max(len)| len >= 20).remove();
    /// assert_eq!((taken.unwrap().start, holes.summary()), (100, Some(Max(32))));
    /// ```
    #[inline]
    pub fn cursor_first_where<Q: Ord + ?Sized>(
        &mut self,
        range: impl RangeBounds<Q>,
        test: impl FnMut(M) -> bool,
    ) -> Cursor<'_, A, P, S>
    where
        A::Key: Borrow<Q>,
    {
        self.cursor_where(Side::Right, range, test)
    }

    /// A cursor at what [`last_where`](Self::last_where) gives, or else at no element. O(log n);
    /// `Always` splays.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// let mut cursor = holes.cursor_last_where(.., |Max(len)| len >= 20);
    /// cursor.update(|hole| hole.len.update(|len| len - 20));
    /// assert_eq!(holes.summary_of(300..), Some(Max(12)));
    /// ```
    #[inline]
    pub fn cursor_last_where<Q: Ord + ?Sized>(
        &mut self,
        range: impl RangeBounds<Q>,
        test: impl FnMut(M) -> bool,
    ) -> Cursor<'_, A, P, S>
    where
        A::Key: Borrow<Q>,
    {
        self.cursor_where(Side::Left, range, test)
    }

    /// Iterates, from either end, over the elements in a range of keys whose own summary passes
    /// `test`, and skips every subtree whose summary fails it. O(depth) to start, and for each
    /// result; does not splay.
    ///
    /// So `test` must pass any run that has a passing element, as `>=` on a `Max` and `<=` on a
    /// `Min` do. Another test, such as `==`, misses elements: filter a [`range`](Self::range)
    /// instead.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// let wide = holes.iter_where(.., |Max(len)| len >= 20);
    /// assert!(wide.map(|hole| hole.start).eq([100, 300]));
    /// ```
    #[inline]
    pub fn iter_where<Q: Ord + ?Sized>(
        &self,
        range: impl RangeBounds<Q>,
        test: impl FnMut(M) -> bool,
    ) -> impl DoubleEndedIterator<Item = &A::Element> + FusedIterator
    where
        A::Key: Borrow<Q>,
    {
        let place = against_range::<A, Q>(range);
        Passing::new(self, move |element, side| place(element, Some(side)).is_ne(), test)
    }

    /// Lends the oldest element with this key to `change`, and then reads its summary again. Gives
    /// the closure's result, or `None` if there is no such element. O(log n); `Always` splays.
    ///
    /// This is the way to change a `Cell` that a summary is made from. It also mends a summary
    /// whose cell was changed elsewhere, or by a closure that panicked. For another of equal keys,
    /// use a [cursor](Cursor::update). To change the adapter's value with no `Cell`, use
    /// [`cursor_find(&key).update_value(..)`](Cursor::update_value).
    ///
    /// It does not move the element. So the key may change only if it stays between its neighbours,
    /// and otherwise needs [`rekey`](Self::rekey).
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// assert_eq!(holes.update(&100, |hole| hole.len.replace(4)), Some(64));
    /// assert_eq!(holes.summary(), Some(Max(32)));
    /// ```
    #[inline]
    pub fn update<Q: Ord + ?Sized, R>(
        &mut self,
        key: &Q,
        change: impl FnOnce(&A::Element) -> R,
    ) -> Option<R>
    where
        A::Key: Borrow<Q>,
    {
        self.update_by(against::<A, Q>(key), change)
    }

    /// [`update`](Self::update), with a closure for the key. O(log n); `Always` splays.
    #[inline]
    pub fn update_by<R>(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
        change: impl FnOnce(&A::Element) -> R,
    ) -> Option<R> {
        let (mut cursor, mut met) = (Cursor::new(self), false);
        cursor.seek_for_update(not_before(cmp, &mut met));
        if !met {
            cursor.inner.leave();
        }
        cursor.change(change)
    }

    /// [`summary_of`](Self::summary_of), for a tree that is shared. O(depth); does not splay.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// assert_eq!(holes.peek_summary_of(150..), Some(Max(32)));
    /// ```
    #[must_use]
    pub fn peek_summary_of<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> Option<M>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_total(range)
    }

    /// [`first_where`](Self::first_where), for a tree that is shared. O(depth); does not splay.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// assert_eq!(holes.peek_first_where(.., |Max(len)| len >= 20).unwrap().start, 100);
    /// ```
    pub fn peek_first_where<Q: Ord + ?Sized>(
        &self,
        range: impl RangeBounds<Q>,
        test: impl FnMut(M) -> bool,
    ) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_where(Side::Right, range, test)
    }

    /// [`last_where`](Self::last_where), for a tree that is shared. O(depth); does not splay.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: Cell<u32>, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len.get()); }
    /// # let all = [(0, 8), (100, 64), (200, 16), (300, 32)].map(|(start, len)| Hole { start, len: Cell::new(len), link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64, 16 and 32 bytes, at 0, 100, 200 and 300. The summary is the greatest length.
    /// assert_eq!(holes.peek_last_where(.., |Max(len)| len >= 20).unwrap().start, 300);
    /// ```
    pub fn peek_last_where<Q: Ord + ?Sized>(
        &self,
        range: impl RangeBounds<Q>,
        test: impl FnMut(M) -> bool,
    ) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_where(Side::Left, range, test)
    }
}
