//! The ways to start a cursor or an iterator.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::mem;
use core::ops::{Bound, RangeBounds};

use super::search::admits;
use super::{SplayTree, against, with_key};
use crate::engine::{not_before, place_in};
use crate::intrusive::{Adapter, Cursor, IntoIter, Iter, Pointer, Policy, Range, Walk, WalkRange};
use crate::link::{HasParent, Side};

/// Orders an element against a range of keys.
pub(in crate::intrusive) fn against_range<A: Adapter<Key: Borrow<Q>>, Q: Ord + ?Sized>(
    range: impl RangeBounds<Q>,
) -> impl Fn(&A::Element, Option<Side>) -> Ordering {
    move |element, only| with_key::<A, Q, Ordering>(element, |key| place_in(&range, key, only))
}

/// Cursors, and iteration on any kind of link.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// A cursor at the first element. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [0, 1, 2, 5].map(|number| Page { number, link: Link::new() });
    /// let mut used: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// used.try_extend(&all).unwrap();
    ///
    /// // Find the lowest page number that is not in use.
    /// let (mut cursor, mut unused) = (used.cursor_first(), 0);
    /// while cursor.get().is_some_and(|page| page.number == unused) {
    ///     cursor.move_next();
    ///     unused += 1;
    /// }
    /// assert_eq!(unused, 3);
    /// ```
    #[inline]
    pub fn cursor_first(&mut self) -> Cursor<'_, A, P, S> {
        self.cursor_end(Side::Left)
    }

    /// A cursor at the last element. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [1, 2].map(|number| Page { number, link: Link::new() });
    /// let next = Page { number: 3, link: Link::new() };
    /// let mut log: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// log.try_extend(&all).unwrap();
    ///
    /// // A log grows at its end, so the place of a new page needs no search by key.
    /// log.cursor_last().insert_after(&next).unwrap();
    /// assert!(log.walk().map(|page| page.number).eq([1, 2, 3]));
    /// ```
    #[inline]
    pub fn cursor_last(&mut self) -> Cursor<'_, A, P, S> {
        self.cursor_end(Side::Right)
    }

    /// A cursor at the oldest element with this key, or else at no element. O(log n); `Always`
    /// splays.
    ///
    /// ```
    /// # use splaylink::{Adaptive, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [4, 5, 9].map(|number| Page { number, link: Link::new() });
    /// let mut cache: SplayTree<ByNumber, &Page, Adaptive> = SplayTree::new();
    /// cache.try_extend(&all).unwrap();
    ///
    /// // While reading page 4, see whether the one after it is cached too.
    /// let mut cursor = cache.cursor_find(&4);
    /// assert_eq!(cursor.peek_next().map(|page| page.number), Some(5));
    /// assert!(cache.cursor_find(&6).get().is_none());
    /// ```
    #[inline]
    pub fn cursor_find<Q: Ord + ?Sized>(&mut self, key: &Q) -> Cursor<'_, A, P, S>
    where
        A::Key: Borrow<Q>,
    {
        self.cursor_find_by(against::<A, Q>(key))
    }

    /// [`cursor_find`](Self::cursor_find), with a closure for the key. O(log n); `Always` splays.
    #[inline]
    pub fn cursor_find_by(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Cursor<'_, A, P, S> {
        let mut met = false;
        let mut cursor = self.cursor_boundary(Side::Right, not_before(cmp, &mut met));
        if !met {
            cursor.inner.leave();
        }
        cursor
    }

    /// A cursor at the first element at or after a bound, or else at no element. O(log n); `Always`
    /// splays.
    ///
    /// ```
    /// # use core::ops::Bound::Excluded;
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [2, 6, 9].map(|number| Page { number, link: Link::new() });
    /// let mut dirty: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// dirty.try_extend(&all).unwrap();
    ///
    /// // The disk's head is over page 6. Take the next write in its direction of travel.
    /// let next = dirty.cursor_lower_bound(Excluded(&6)).remove();
    /// assert_eq!(next.map(|page| page.number), Some(9));
    /// ```
    #[inline]
    pub fn cursor_lower_bound<Q: Ord + ?Sized>(&mut self, bound: Bound<&Q>) -> Cursor<'_, A, P, S>
    where
        A::Key: Borrow<Q>,
    {
        self.cursor_boundary(Side::Right, admits::<A, Q>(Side::Right, bound))
    }

    /// A cursor at the first element for which `cmp` does not say `Less`. O(log n); `Always`
    /// splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Block { size: usize, start: usize, link: Link }
    /// # adapter! {
    /// #     struct BySize for Block { link: Link }
    /// #     key: (usize, usize) = |block| (block.size, block.start);
    /// # }
    /// let keys = [(16, 0), (64, 100), (64, 900), (256, 400)];
    /// let all = keys.map(|(size, start)| Block { size, start, link: Link::new() });
    /// let mut free: SplayTree<BySize, &Block, Balanced> = SplayTree::new();
    /// free.try_extend(&all).unwrap();
    ///
    /// // Find the best fit for 20 bytes and unlink it, in one search.
    /// let taken = free.cursor_lower_bound_by(|block| block.size.cmp(&20)).remove();
    /// assert_eq!(taken.map(|block| (block.size, block.start)), Some((64, 100)));
    /// ```
    #[inline]
    pub fn cursor_lower_bound_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Cursor<'_, A, P, S> {
        self.cursor_boundary(Side::Right, move |element| cmp(element).is_ge())
    }

    /// A cursor at the last element at or before a bound, or else at no element. O(log n); `Always`
    /// splays.
    ///
    /// ```
    /// # use core::ops::Bound::Included;
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Symbol { start: u32, name: &'static str, link: Link }
    /// # adapter! { struct ByStart for Symbol { link: Link } key: u32 = |symbol| symbol.start; }
    /// let table = [(0x100, "reset"), (0x180, "main"), (0x300, "idle")];
    /// let all = table.map(|(start, name)| Symbol { start, name, link: Link::new() });
    /// let mut symbols: SplayTree<ByStart, &Symbol, Balanced> = SplayTree::new();
    /// symbols.try_extend(&all).unwrap();
    ///
    /// // The function around an address ends where the next one starts.
    /// let mut cursor = symbols.cursor_upper_bound(Included(&0x1a4));
    /// let start = cursor.get().unwrap().start;
    /// assert_eq!(start..cursor.peek_next().unwrap().start, 0x180..0x300);
    /// ```
    #[inline]
    pub fn cursor_upper_bound<Q: Ord + ?Sized>(&mut self, bound: Bound<&Q>) -> Cursor<'_, A, P, S>
    where
        A::Key: Borrow<Q>,
    {
        self.cursor_boundary(Side::Left, admits::<A, Q>(Side::Left, bound))
    }

    /// A cursor at the last element for which `cmp` does not say `Greater`. O(log n); `Always`
    /// splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Block { size: usize, start: usize, link: Link }
    /// # adapter! {
    /// #     struct BySize for Block { link: Link }
    /// #     key: (usize, usize) = |block| (block.size, block.start);
    /// # }
    /// let keys = [(16, 0), (64, 100), (64, 900), (256, 400)];
    /// let all = keys.map(|(size, start)| Block { size, start, link: Link::new() });
    /// let mut free: SplayTree<BySize, &Block, Balanced> = SplayTree::new();
    /// free.try_extend(&all).unwrap();
    ///
    /// // Take the largest block of at most 32 bytes, for a pool of small objects.
    /// let taken = free.cursor_upper_bound_by(|block| block.size.cmp(&32)).remove();
    /// assert_eq!(taken.map(|block| block.size), Some(16));
    /// ```
    #[inline]
    pub fn cursor_upper_bound_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Cursor<'_, A, P, S> {
        self.cursor_boundary(Side::Left, |element| cmp(element).is_le())
    }

    #[inline(always)]
    fn cursor_boundary(
        &mut self,
        side: Side,
        within: impl FnMut(&A::Element) -> bool,
    ) -> Cursor<'_, A, P, S> {
        let mut cursor = Cursor::new(self);
        cursor.seek_bound(side, within);
        cursor
    }

    #[inline]
    pub(super) fn cursor_end(&mut self, side: Side) -> Cursor<'_, A, P, S> {
        let mut cursor = Cursor::new(self);
        cursor.inner.seek_end(side);
        cursor
    }

    /// Iterates in order, from either end. O(n) for a pass; `Always` splays only a long path.
    ///
    /// Under any policy it leaves a shallow tree exactly as it was.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [4, 1, 3, 2].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// tree.try_extend(&pages).unwrap();
    ///
    /// assert!(tree.walk().map(|page| page.number).eq([1, 2, 3, 4]));
    /// assert!(tree.walk_range(2..4).rev().map(|page| page.number).eq([3, 2]));
    /// ```
    pub fn walk(&mut self) -> Walk<'_, A> {
        let len = self.len();
        Walk::new(self.walk_range_by(|_| Ordering::Equal), len)
    }

    /// Iterates over the k elements in a range of keys. O(log n + k); `Always` splays only a long
    /// path.
    ///
    /// A reversed range is empty.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [2, 8, 11, 16].map(|number| Page { number, link: Link::new() });
    /// let mut dirty: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// dirty.try_extend(&all).unwrap();
    ///
    /// // Flush only pages 8 to 15.
    /// assert!(dirty.walk_range(8..16).map(|page| page.number).eq([8, 11]));
    /// ```
    pub fn walk_range<Q: Ord + ?Sized>(&mut self, range: impl RangeBounds<Q>) -> WalkRange<'_, A>
    where
        A::Key: Borrow<Q>,
    {
        self.walk_within(against_range::<A, Q>(range))
    }

    /// Iterates over the k elements with this key, oldest first. O(log n + k); `Always` splays only
    /// a long path.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Waiter { lock: u32, name: char, link: Link }
    /// # adapter! { struct ByLock for Waiter { link: Link } key: u32 = |waiter| waiter.lock; }
    /// let arrivals = [(7, 'a'), (3, 'b'), (7, 'c')];
    /// let all = arrivals.map(|(lock, name)| Waiter { lock, name, link: Link::new() });
    /// let mut waiters: SplayTree<ByLock, &Waiter, Balanced> = SplayTree::new();
    /// all.iter().for_each(|waiter| waiters.insert_multi(waiter).unwrap());
    ///
    /// let in_line: String = waiters.walk_equal_range(&7).map(|waiter| waiter.name).collect();
    /// assert_eq!(in_line, "ac");
    /// ```
    pub fn walk_equal_range<Q: Ord + ?Sized>(&mut self, key: &Q) -> WalkRange<'_, A>
    where
        A::Key: Borrow<Q>,
    {
        self.walk_range_by(against::<A, Q>(key))
    }

    /// Iterates over the k elements for which `cmp` says `Equal`. O(log n + k); `Always` splays
    /// only a long path.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Block { size: usize, start: usize, link: Link }
    /// # adapter! {
    /// #     struct BySize for Block { link: Link }
    /// #     key: (usize, usize) = |block| (block.size, block.start);
    /// # }
    /// let keys = [(16, 0), (64, 100), (64, 900), (256, 400)];
    /// let all = keys.map(|(size, start)| Block { size, start, link: Link::new() });
    /// let mut free: SplayTree<BySize, &Block, Balanced> = SplayTree::new();
    /// free.try_extend(&all).unwrap();
    ///
    /// // Every block of 64 bytes, by the first half of the key alone.
    /// let starts = free.walk_range_by(|block| block.size.cmp(&64)).map(|block| block.start);
    /// assert!(starts.eq([100, 900]));
    /// ```
    #[doc(alias = "walk_equal_range_by")]
    pub fn walk_range_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> WalkRange<'_, A> {
        self.walk_within(move |element, _| cmp(element))
    }

    /// Empties the tree at once, and gives its elements in order. O(n) for a pass from one end. It
    /// splays under any policy, so one step may be long.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [4, 1, 3, 2].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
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
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Page { number: u32, link: ParentLink }
    /// # adapter! { struct ByNumber for Page { link: ParentLink } key: u32 = |page| page.number; }
    /// let pages = [4, 1, 3, 2].map(|number| Page { number, link: ParentLink::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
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
    ///
    /// ```
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Timer { due: u64, link: ParentLink }
    /// # adapter! { struct ByDue for Timer { link: ParentLink } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: ParentLink::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // Two windows of time can be open at once.
    /// let (soon, later) = (timers.range(..15), timers.range(15..=30));
    /// assert_eq!((soon.count(), later.count()), (1, 2));
    /// ```
    pub fn range<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> Range<'_, A>
    where
        A::Key: Borrow<Q>,
        A::Link: HasParent,
    {
        self.range_within(against_range::<A, Q>(range))
    }

    /// Iterates over the k elements with this key, oldest first. O(depth + k); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Waiter { lock: u32, name: char, link: ParentLink }
    /// # adapter! { struct ByLock for Waiter { link: ParentLink } key: u32 = |waiter| waiter.lock; }
    /// let arrivals = [(7, 'a'), (3, 'b'), (7, 'c')];
    /// let all = arrivals.map(|(lock, name)| Waiter { lock, name, link: ParentLink::new() });
    /// let mut waiters: SplayTree<ByLock, &Waiter, Balanced> = SplayTree::new();
    /// all.iter().for_each(|waiter| waiters.insert_multi(waiter).unwrap());
    ///
    /// let most_wanted = [3, 7].into_iter().max_by_key(|lock| waiters.equal_range(lock).count());
    /// assert_eq!(most_wanted, Some(7));
    /// ```
    pub fn equal_range<Q: Ord + ?Sized>(&self, key: &Q) -> Range<'_, A>
    where
        A::Key: Borrow<Q>,
        A::Link: HasParent,
    {
        self.range_by(against::<A, Q>(key))
    }

    /// Iterates over the k elements for which `cmp` says `Equal`. O(depth + k); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Page { number: u32, link: ParentLink }
    /// # adapter! { struct ByNumber for Page { link: ParentLink } key: u32 = |page| page.number; }
    /// let all = [3, 512, 700, 1024].map(|number| Page { number, link: ParentLink::new() });
    /// let mut mapped: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// mapped.try_extend(&all).unwrap();
    ///
    /// // The pages that page table 1 maps, at 512 to a table.
    /// let in_table = mapped.range_by(|page| (page.number / 512).cmp(&1));
    /// assert!(in_table.map(|page| page.number).eq([512, 700]));
    /// ```
    #[doc(alias = "equal_range_by")]
    pub fn range_by(&self, mut cmp: impl FnMut(&A::Element) -> Ordering) -> Range<'_, A>
    where
        A::Link: HasParent,
    {
        self.range_within(move |element, _| cmp(element))
    }
}
