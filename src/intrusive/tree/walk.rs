//! The ways to start a cursor or an iterator.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::mem;
use core::ops::{Bound, RangeBounds};

use super::search::admits;
use super::{SplayTree, against, with_key};
use crate::intrusive::base::{Place, not_before, place_in};
use crate::intrusive::claim::{element_of, on_nodes};
use crate::intrusive::{Adapter, Cursor, IntoIter, Iter, Pointer, Policy, Range, Walk, WalkRange};
use crate::raw::{HasParent, Side};

/// Orders an element against a range of keys.
pub(in crate::intrusive) fn against_range<A: Adapter<Key: Borrow<Q>>, Q: Ord + ?Sized>(
    range: impl RangeBounds<Q>,
) -> impl Fn(&A::Element, Option<Side>) -> Ordering {
    move |element, only| with_key::<A, Q, Ordering>(element, |key| place_in(&range, key, only))
}

/// Cursors, and iteration on any kind of link.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// A cursor at the first element. Amortised O(log n); splays.
    pub fn cursor_first(&mut self) -> Cursor<'_, A, P, S> {
        self.cursor_end(Side::Left)
    }

    /// A cursor at the last element. Amortised O(log n); splays.
    pub fn cursor_last(&mut self) -> Cursor<'_, A, P, S> {
        self.cursor_end(Side::Right)
    }

    /// A cursor at the oldest element with this key, or else at no element. Amortised O(log n);
    /// splays.
    pub fn cursor_find<Q: Ord + ?Sized>(&mut self, key: &Q) -> Cursor<'_, A, P, S>
    where
        A::Key: Borrow<Q>,
    {
        self.cursor_find_by(against::<A, Q>(key))
    }

    /// [`cursor_find`](Self::cursor_find), with a closure for the key. Amortised O(log n); splays.
    pub fn cursor_find_by(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Cursor<'_, A, P, S> {
        let mut met = false;
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset. Trail holds.
        unsafe {
            let within = on_nodes::<A, bool>(not_before(cmp, &mut met));
            let place = self.core.place_at_boundary(Side::Right, within);
            Cursor::new(self, if met { place } else { Place::Nowhere })
        }
    }

    /// A cursor at the first element at or after a bound, or else at no element. Amortised
    /// O(log n); splays.
    pub fn cursor_lower_bound<Q: Ord + ?Sized>(&mut self, bound: Bound<&Q>) -> Cursor<'_, A, P, S>
    where
        A::Key: Borrow<Q>,
    {
        self.cursor_boundary(Side::Right, admits::<A, Q>(Side::Right, bound))
    }

    /// A cursor at the first element for which `cmp` does not say `Less`.
    /// Amortised O(log n); splays.
    pub fn cursor_lower_bound_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Cursor<'_, A, P, S> {
        self.cursor_boundary(Side::Right, |element| cmp(element).is_ge())
    }

    /// A cursor at the last element at or before a bound, or else at no element. Amortised
    /// O(log n); splays.
    pub fn cursor_upper_bound<Q: Ord + ?Sized>(&mut self, bound: Bound<&Q>) -> Cursor<'_, A, P, S>
    where
        A::Key: Borrow<Q>,
    {
        self.cursor_boundary(Side::Left, admits::<A, Q>(Side::Left, bound))
    }

    /// A cursor at the last element for which `cmp` does not say `Greater`.
    /// Amortised O(log n); splays.
    pub fn cursor_upper_bound_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Cursor<'_, A, P, S> {
        self.cursor_boundary(Side::Left, |element| cmp(element).is_le())
    }

    #[inline]
    fn cursor_boundary(
        &mut self,
        side: Side,
        within: impl FnMut(&A::Element) -> bool,
    ) -> Cursor<'_, A, P, S> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset. Trail holds.
        unsafe {
            let place = self.core.place_at_boundary(side, on_nodes::<A, bool>(within));
            Cursor::new(self, place)
        }
    }

    #[inline]
    fn cursor_end(&mut self, side: Side) -> Cursor<'_, A, P, S> {
        let place = self.core.place_at_end(side);
        // SAFETY: the place is new, so Trail holds.
        unsafe { Cursor::new(self, place) }
    }

    /// Iterates in order, from either end. O(n) for a pass; splays only a long path.
    ///
    /// Under either policy it leaves a shallow tree exactly as it was.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [4, 1, 3, 2].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page> = SplayTree::new();
    /// tree.try_extend(&pages).unwrap();
    ///
    /// assert!(tree.walk().map(|page| page.number).eq([1, 2, 3, 4]));
    /// assert!(tree.walk_range(2..4).rev().map(|page| page.number).eq([3, 2]));
    /// ```
    pub fn walk(&mut self) -> Walk<'_, A> {
        let len = self.len();
        Walk::new(self.walk_range_by(|_| Ordering::Equal), len)
    }

    /// Iterates over the k elements in a range of keys. Amortised O(log n + k);
    /// splays only a long path.
    ///
    /// A reversed range is empty.
    pub fn walk_range<Q: Ord + ?Sized>(&mut self, range: impl RangeBounds<Q>) -> WalkRange<'_, A>
    where
        A::Key: Borrow<Q>,
    {
        self.walk_within(against_range::<A, Q>(range))
    }

    /// Iterates over the k elements with this key, oldest first. Amortised O(log n + k);
    /// splays only a long path.
    pub fn walk_equal_range<Q: Ord + ?Sized>(&mut self, key: &Q) -> WalkRange<'_, A>
    where
        A::Key: Borrow<Q>,
    {
        self.walk_range_by(against::<A, Q>(key))
    }

    /// Iterates over the k elements for which `cmp` says `Equal`. Amortised O(log n + k);
    /// splays only a long path.
    #[doc(alias = "walk_equal_range_by")]
    pub fn walk_range_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> WalkRange<'_, A> {
        self.walk_within(move |element, _| cmp(element))
    }

    #[inline]
    fn walk_within(
        &mut self,
        mut cmp: impl FnMut(&A::Element, Option<Side>) -> Ordering,
    ) -> WalkRange<'_, A> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        unsafe { WalkRange::new(self.core.steps(|node, only| cmp(element_of::<A>(node), only))) }
    }

    /// Empties the tree at once, and gives its elements in order. O(n) for a pass from one end;
    /// splays.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [4, 1, 3, 2].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page> = SplayTree::new();
    /// tree.try_extend(&pages).unwrap();
    ///
    /// tree.retain(|page| page.number % 2 == 0);
    /// assert!(tree.drain().map(|page| page.number).eq([2, 4]));
    /// assert!(tree.is_empty());
    /// ```
    pub fn drain(&mut self) -> IntoIter<A, P, S> {
        mem::take(self).into_iter()
    }
}

/// Iteration through `&self`. It needs a link with a parent.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// Iterates in order, from either end. O(depth) to start and O(n) in all; does not splay.
    ///
    /// ```
    /// # use splaylink::{ParentLink, SplayTree, adapter};
    /// # struct Page { number: u32, link: ParentLink }
    /// # adapter! { struct ByNumber for Page { link: ParentLink } key: u32 = |page| page.number; }
    /// let pages = [4, 1, 3, 2].map(|number| Page { number, link: ParentLink::new() });
    /// let mut tree: SplayTree<ByNumber, &Page> = SplayTree::new();
    /// tree.try_extend(&pages).unwrap();
    ///
    /// assert!(tree.iter().map(|page| page.number).eq([1, 2, 3, 4]));
    /// assert!(tree.range(..=2).rev().map(|page| page.number).eq([2, 1]));
    /// ```
    pub fn iter(&self) -> Iter<'_, A>
    where
        A::Link: HasParent,
    {
        Iter::new(self.range_by(|_| Ordering::Equal), self.len())
    }

    /// Iterates over the k elements in a range of keys. O(depth + k); does not splay.
    ///
    /// A reversed range is empty.
    pub fn range<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> Range<'_, A>
    where
        A::Key: Borrow<Q>,
        A::Link: HasParent,
    {
        self.range_within(against_range::<A, Q>(range))
    }

    /// Iterates over the k elements with this key, oldest first. O(depth + k); does not splay.
    pub fn equal_range<Q: Ord + ?Sized>(&self, key: &Q) -> Range<'_, A>
    where
        A::Key: Borrow<Q>,
        A::Link: HasParent,
    {
        self.range_by(against::<A, Q>(key))
    }

    /// Iterates over the k elements for which `cmp` says `Equal`. O(depth + k); does not splay.
    #[doc(alias = "equal_range_by")]
    pub fn range_by(&self, mut cmp: impl FnMut(&A::Element) -> Ordering) -> Range<'_, A>
    where
        A::Link: HasParent,
    {
        self.range_within(move |element, _| cmp(element))
    }

    #[inline]
    fn range_within(
        &self,
        mut cmp: impl FnMut(&A::Element, Option<Side>) -> Ordering,
    ) -> Range<'_, A>
    where
        A::Link: HasParent,
    {
        // SAFETY: the core deals only in our nodes, and `&self` keeps Access to read them.
        unsafe {
            Range::new(self.core.span(|node, only| cmp(element_of::<A>(node), only), |_, _, _| ()))
        }
    }
}
