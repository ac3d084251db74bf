//! Lookups: by key, by bound, and at either end.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::ops::Bound;

use super::{SplayTree, against};
use crate::engine::{is_within, not_before};
use crate::intrusive::{Adapter, NodeRef, Pointer, Policy};
use crate::link::{Side, Words};

/// Tests an element against a lower bound if `side` is `Right`, or an upper bound if it is `Left`.
#[inline]
pub(super) fn admits<A: Adapter<Key: Borrow<Q>>, Q: Ord + ?Sized>(
    side: Side,
    bound: Bound<&Q>,
) -> impl Fn(&A::Element) -> bool {
    move |element| is_within(side, bound.map(|key| against::<A, Q>(key)(element)))
}

/// Lookups that may reshape the tree, as the [`Policy`] says.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// An element with this key: of several, any one. O(log n); `Always` splays, on a miss too.
    ///
    /// ```
    /// # use splaylink::{Always, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [1, 2, 3].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Always> = SplayTree::new();
    /// tree.try_extend(&pages).unwrap();
    ///
    /// assert!(tree.peek(&1).is_some());
    /// assert_eq!(tree.root().unwrap().get().number, 3); // A peek moves nothing.
    /// assert!(tree.find(&1).is_some());
    /// assert_eq!(tree.root().unwrap().get().number, 1); // A find does.
    /// ```
    #[inline]
    pub fn find<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.find_by(Self::towards(key))
    }

    /// [`find`](Self::find), with a closure for the key. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [4, 17, 30].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// tree.try_extend(&pages).unwrap();
    ///
    /// let in_the_teens = tree.find_by(|page| (page.number / 10).cmp(&1));
    /// assert_eq!(in_the_teens.map(|page| page.number), Some(17));
    /// ```
    #[inline]
    pub fn find_by(&mut self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<&A::Element> {
        self.find_node_by(cmp).map(NodeRef::get)
    }

    /// [`find`](Self::find), giving a view that also reaches the stored pointer. O(log n); `Always`
    /// splays.
    ///
    /// ```
    /// # use std::rc::Rc;
    /// # use splaylink::{Adaptive, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let mut cache: SplayTree<ByNumber, Rc<Page>, Adaptive> = SplayTree::new();
    /// cache.insert(Rc::new(Page { number: 7, link: Link::new() })).unwrap();
    ///
    /// // A reader takes its own `Rc`, which outlasts the page's eviction.
    /// let held = cache.find_node(&7).unwrap().clone_pointer();
    /// cache.remove(&7);
    /// assert_eq!(held.number, 7);
    /// ```
    #[inline]
    pub fn find_node<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<NodeRef<'_, A, P>>
    where
        A::Key: Borrow<Q>,
    {
        self.find_node_by(Self::towards(key))
    }

    /// [`find_node`](Self::find_node), with a closure for the key. O(log n); `Always` splays.
    #[inline]
    pub fn find_node_by(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<NodeRef<'_, A, P>> {
        self.find_equal(cmp)
    }

    /// The oldest element with this key. O(log n); `Always` splays.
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
    /// // Lock 7 is released. Who has waited longest for it?
    /// assert_eq!(waiters.find_oldest(&7).map(|waiter| waiter.name), Some('a'));
    /// ```
    pub fn find_oldest<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.find_oldest_by(against::<A, Q>(key))
    }

    /// [`find_oldest`](Self::find_oldest), with a closure for the key. O(log n); `Always` splays.
    pub fn find_oldest_by(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<&A::Element> {
        let mut met = false;
        self.boundary(Side::Right, not_before(cmp, &mut met)).filter(|_| met)
    }

    /// The first element at or after a bound. O(log n); `Always` splays.
    ///
    /// ```
    /// # use core::ops::Bound::Excluded;
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// struct Block { size: usize, start: usize, link: Link }
    /// adapter! {
    ///     struct BySize for Block { link: Link }
    ///     key: (usize, usize) = |block| (block.size, block.start);
    /// }
    /// let blocks = [(16, 0), (64, 900), (64, 100)].map(|(size, start)| Block { size, start, link: Link::new() });
    /// let mut free: SplayTree<BySize, &Block, Balanced> = SplayTree::new();
    /// free.try_extend(&blocks).unwrap();
    ///
    /// assert_eq!(free.lower_bound(Excluded(&(64, 100))).map(|block| block.start), Some(900));
    /// // By size alone: the first of the blocks that fit.
    /// let fit = free.lower_bound_by(|block| block.size.cmp(&20));
    /// assert_eq!(fit.map(|block| block.start), Some(100));
    /// ```
    pub fn lower_bound<Q: Ord + ?Sized>(&mut self, bound: Bound<&Q>) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.boundary(Side::Right, admits::<A, Q>(Side::Right, bound))
    }

    /// The first element for which `cmp` does not say `Less`. O(log n); `Always` splays.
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
    /// // The best fit for 20 bytes, wherever it starts.
    /// let fit = free.lower_bound_by(|block| block.size.cmp(&20));
    /// assert_eq!(fit.map(|block| (block.size, block.start)), Some((64, 100)));
    /// ```
    pub fn lower_bound_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<&A::Element> {
        self.boundary(Side::Right, |element| cmp(element).is_ge())
    }

    /// The last element at or before a bound. O(log n); `Always` splays.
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
    /// // Which function was running at address 0x1a4?
    /// assert_eq!(symbols.upper_bound(Included(&0x1a4)).map(|symbol| symbol.name), Some("main"));
    /// ```
    pub fn upper_bound<Q: Ord + ?Sized>(&mut self, bound: Bound<&Q>) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.boundary(Side::Left, admits::<A, Q>(Side::Left, bound))
    }

    /// The last element for which `cmp` does not say `Greater`. O(log n); `Always` splays.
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
    /// // The largest block that a budget of 100 bytes of copying can move.
    /// let movable = free.upper_bound_by(|block| block.size.cmp(&100));
    /// assert_eq!(movable.map(|block| (block.size, block.start)), Some((64, 900)));
    /// ```
    pub fn upper_bound_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<&A::Element> {
        self.boundary(Side::Left, |element| cmp(element).is_le())
    }

    /// The oldest of the smallest elements. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// let now = 4;
    /// let sleep = timers.first().map(|timer| timer.due - now);
    /// assert_eq!(sleep, Some(6));
    /// ```
    pub fn first(&mut self) -> Option<&A::Element> {
        self.end(Side::Left)
    }

    /// The newest of the largest elements. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [0, 9, 4].map(|number| Page { number, link: Link::new() });
    /// let mut file: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// file.try_extend(&all).unwrap();
    ///
    /// // A sparse file ends where its highest page does.
    /// assert_eq!(file.last().map(|page| (page.number + 1) * 4096), Some(40_960));
    /// ```
    pub fn last(&mut self) -> Option<&A::Element> {
        self.end(Side::Right)
    }

    #[inline]
    fn end(&mut self, side: Side) -> Option<&A::Element> {
        // A lookup through `&mut self` also finishes any repair of summaries.
        if S::SPLAYS || A::Link::HAS_SUMMARY {
            self.cursor_end(side).into_node().map(NodeRef::get)
        } else {
            self.peek_end(side)
        }
    }
}

/// Lookups that write nothing. Each costs the depth of its path, which is O(log n) under every
/// policy but [`Always`](crate::Always). There it can be n, as after inserting keys in order.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// An element with this key: of several, the first that the search meets. O(depth); does not
    /// splay.
    ///
    /// ```
    /// # use splaylink::{Always, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [1, 2, 3].map(|number| Page { number, link: Link::new() });
    /// let mut cache: SplayTree<ByNumber, &Page, Always> = SplayTree::new();
    /// cache.try_extend(&all).unwrap();
    ///
    /// // A report should not count as a use, so it leaves the hot page at the root.
    /// cache.find(&3);
    /// assert!(cache.peek(&1).is_some());
    /// assert_eq!(cache.root().unwrap().get().number, 3);
    /// ```
    #[inline]
    #[must_use]
    pub fn peek<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_by(Self::towards(key))
    }

    /// [`peek`](Self::peek), with a closure for the key. O(depth); does not splay.
    #[inline]
    pub fn peek_by(&self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<&A::Element> {
        self.peek_node_by(cmp).map(NodeRef::get)
    }

    /// [`peek`](Self::peek), giving a view that also reaches the stored pointer. O(depth); does not
    /// splay.
    ///
    /// ```
    /// # use std::rc::Rc;
    /// # use splaylink::{Adaptive, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let mut cache: SplayTree<ByNumber, Rc<Page>, Adaptive> = SplayTree::new();
    /// cache.insert(Rc::new(Page { number: 7, link: Link::new() })).unwrap();
    ///
    /// // A reader that has only `&` access can still take a share in the page.
    /// let reader = &cache;
    /// let held = reader.peek_node(&7).unwrap().clone_pointer();
    /// assert_eq!(Rc::strong_count(&held), 2);
    /// ```
    #[inline]
    #[must_use]
    pub fn peek_node<Q: Ord + ?Sized>(&self, key: &Q) -> Option<NodeRef<'_, A, P>>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_node_by(Self::towards(key))
    }

    /// [`peek_node`](Self::peek_node), with a closure for the key. O(depth); does not splay.
    #[inline]
    pub fn peek_node_by(
        &self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<NodeRef<'_, A, P>> {
        self.peek_equal(cmp)
    }

    /// The first element at or after a bound. O(depth); does not splay.
    ///
    /// ```
    /// # use core::ops::Bound::Included;
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [0, 1, 8].map(|number| Page { number, link: Link::new() });
    /// let mut file: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// file.try_extend(&all).unwrap();
    ///
    /// // Page 2 of a sparse file is in a hole. Where does the data resume?
    /// assert_eq!(file.peek_lower_bound(Included(&2)).map(|page| page.number), Some(8));
    /// ```
    #[must_use]
    pub fn peek_lower_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_lower_bound_node(bound).map(NodeRef::get)
    }

    /// The first element for which `cmp` does not say `Less`. O(depth); does not splay.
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
    /// // Ask whether a request would succeed, without disturbing the tree.
    /// let has_room = |size| free.peek_lower_bound_by(|block| block.size.cmp(&size)).is_some();
    /// assert!(has_room(200) && !has_room(300));
    /// ```
    pub fn peek_lower_bound_by(
        &self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<&A::Element> {
        self.peek_lower_bound_node_by(cmp).map(NodeRef::get)
    }

    /// The last element at or before a bound. O(depth); does not splay.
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
    /// // A fault handler names an address, and writes nothing while it does.
    /// let name_of = |address| symbols.peek_upper_bound(Included(&address)).map(|symbol| symbol.name);
    /// assert_eq!((name_of(0x310), name_of(0x40)), (Some("idle"), None));
    /// ```
    #[must_use]
    pub fn peek_upper_bound<Q: Ord + ?Sized>(&self, bound: Bound<&Q>) -> Option<&A::Element>
    where
        A::Key: Borrow<Q>,
    {
        self.peek_upper_bound_node(bound).map(NodeRef::get)
    }

    /// The last element for which `cmp` does not say `Greater`. O(depth); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [400, 1200, 1900, 2500].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // The last timer that fires by the end of second 1.
    /// let timer = timers.peek_upper_bound_by(|timer| (timer.due / 1000).cmp(&1));
    /// assert_eq!(timer.map(|timer| timer.due), Some(1900));
    /// ```
    pub fn peek_upper_bound_by(
        &self,
        cmp: impl FnMut(&A::Element) -> Ordering,
    ) -> Option<&A::Element> {
        self.peek_upper_bound_node_by(cmp).map(NodeRef::get)
    }

    /// The oldest of the smallest elements. O(depth), or O(1) in a queue's tree; does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [30, 10, 20].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// let is_overdue = |now| timers.peek_first().is_some_and(|timer| timer.due < now);
    /// assert!(is_overdue(11) && !is_overdue(10));
    /// ```
    #[must_use]
    pub fn peek_first(&self) -> Option<&A::Element> {
        self.peek_end(Side::Left)
    }

    /// The newest of the largest elements. O(depth), or O(1) in a queue's tree; does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [12, 5, 9].map(|number| Page { number, link: Link::new() });
    /// let mut dirty: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// dirty.try_extend(&all).unwrap();
    ///
    /// // Both ends can be held at once, to size one write that covers every dirty page.
    /// let (low, high) = (dirty.peek_first().unwrap(), dirty.peek_last().unwrap());
    /// assert_eq!(low.number..=high.number, 5..=12);
    /// ```
    #[must_use]
    pub fn peek_last(&self) -> Option<&A::Element> {
        self.peek_end(Side::Right)
    }
}
