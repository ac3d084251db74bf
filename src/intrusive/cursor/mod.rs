//! A position in a tree, from which to step, insert and remove.

mod nodes;
mod summary;
mod value;

use core::cmp::Ordering;
use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;
use core::panic::RefUnwindSafe;

use super::claim::{Claim, reclaim};
use super::tree::{compare, with_key};
use super::{Adapter, Always, InsertError, NodeRef, Pointer, Policy, SplayTree};
use crate::engine::{self, Goal};
use crate::link::Side;

/// A position in a tree: at an element, or at no element, which lies after the last and before the
/// first. From [`SplayTree::cursor_first`] and its siblings.
///
/// Cursors work on any kind of link. A step is O(log n), and a pass over the whole tree is O(n).
/// Under [`Always`] a step splays the cursor's element to the root, and keeps the elements that it
/// has passed balanced. Under any other policy it only reads.
///
/// ```
/// # use core::ops::Bound::Included;
/// # use splaylink::{Balanced, Link, SplayTree, adapter};
/// # struct Page { number: u32, link: Link }
/// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
/// let pages = [1, 3, 5, 7].map(|number| Page { number, link: Link::new() });
/// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
/// tree.try_extend(&pages).unwrap();
///
/// // Remove the pages from 2 to 6.
/// let mut cursor = tree.cursor_lower_bound(Included(&2));
/// while cursor.get().is_some_and(|page| page.number <= 6) {
///     cursor.remove();
/// }
/// assert_eq!(cursor.peek_prev().map(|page| page.number), Some(1));
/// ```
///
/// # An element and its neighbours together
///
/// [`peek_next`](Self::peek_next) and [`peek_prev`](Self::peek_prev) take `&mut self`, since under
/// `Always` they may splay. Where links have parents, go through [`node`](Self::node), which only
/// reads. On a `Link`, copy what you need from one element before you ask for the next.
///
/// ```
/// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
/// # struct Page { number: u32, link: ParentLink }
/// # adapter! { struct ByNumber for Page { link: ParentLink } key: u32 = |page| page.number; }
/// # let pages = [3, 4, 9].map(|number| Page { number, link: ParentLink::new() });
/// # let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
/// # tree.try_extend(&pages).unwrap();
/// let cursor = tree.cursor_find(&4);
/// let node = cursor.node().unwrap();
/// let [below, page, above] = [node.prev(), Some(node), node.next()].map(|it| it.unwrap().get());
/// assert_eq!([below.number, page.number, above.number], [3, 4, 9]);
/// ```
#[must_use = "a cursor does nothing unless it is used"]
pub struct Cursor<'a, A: Adapter, P: Pointer<Target = A::Element>, S: Policy = Always> {
    /// Invariant (Owner, Offset): it is over the core of the `SplayTree` that `tree` borrows.
    pub(super) inner: engine::CoreCursor<'a, A::Link, S>,
    tree: PhantomData<&'a mut SplayTree<A, P, S>>,
}

// SAFETY: it is a `&mut SplayTree`, and by Path some pointers into that tree.
unsafe impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Send for Cursor<'_, A, P, S> where
    SplayTree<A, P, S>: Send
{
}

// SAFETY: `&self` gives what `&SplayTree` gives, which is Access to read.
unsafe impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Sync for Cursor<'_, A, P, S> where
    SplayTree<A, P, S>: Sync
{
}

impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> RefUnwindSafe for Cursor<'_, A, P, S> where
    SplayTree<A, P, S>: RefUnwindSafe
{
}

impl<'a, A: Adapter, P: Pointer<Target = A::Element>, S: Policy> Cursor<'a, A, P, S> {
    /// A cursor at no element.
    #[inline]
    pub(super) fn new(tree: &'a mut SplayTree<A, P, S>) -> Self {
        Cursor { inner: tree.core.cursor(), tree: PhantomData }
    }

    /// Inserts an element where its key belongs. `on_equal` maps each comparison: `identity`
    /// refuses an equal key, and `past_equal` goes after it.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        on_equal: impl Fn(Ordering) -> Ordering,
        pointer: P,
        goal: Goal,
    ) -> Result<(), InsertError<P>> {
        let claim = Claim::<A, P>::new(pointer)?;
        let gap = with_key::<A, A::Key, Option<Side>>(claim.element(), |key| {
            self.seek(|element| on_equal(SplayTree::<A, P, S>::towards::<A::Key>(key)(element)))
        });
        let Some(side) = gap else { return Err(InsertError::EqualKey(claim.into_pointer())) };
        self.inner.attach(side, claim.into_claimed(), goal);
        Ok(())
    }

    /// The current element. O(1); does not splay.
    ///
    /// ```
    /// # use splaylink::{Adaptive, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [4, 9].map(|number| Page { number, link: Link::new() });
    /// let mut cache: SplayTree<ByNumber, &Page, Adaptive> = SplayTree::new();
    /// cache.try_extend(&all).unwrap();
    ///
    /// // A cursor from a search tells a hit from a miss.
    /// assert_eq!(cache.cursor_find(&4).get().map(|page| page.number), Some(4));
    /// assert!(cache.cursor_find(&5).get().is_none());
    /// ```
    #[inline]
    #[must_use]
    pub fn get(&self) -> Option<&A::Element> {
        self.node().map(NodeRef::get)
    }

    /// A view of the current element, which also reaches the stored pointer. O(1); does not splay.
    ///
    /// ```
    /// # use std::rc::Rc;
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let mut dirty: SplayTree<ByNumber, Rc<Page>, Balanced> = SplayTree::new();
    /// dirty.insert(Rc::new(Page { number: 7, link: Link::new() })).unwrap();
    ///
    /// // Give the disk driver a share in the page, which stays in the tree.
    /// let cursor = dirty.cursor_first();
    /// let in_flight = cursor.node().unwrap().clone_pointer();
    /// assert_eq!(Rc::strong_count(&in_flight), 2);
    /// ```
    #[inline]
    #[must_use]
    pub fn node(&self) -> Option<NodeRef<'_, A, P>> {
        // SAFETY: by Path the node is in the tree, which nothing writes while `self` is borrowed.
        Some(unsafe { NodeRef::new(self.inner.node()?.raw()) })
    }

    /// Ends the cursor, for a view that lasts as long as the tree's borrow. O(1); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // The result outlives the cursor, so a function can return it.
    /// fn runner_up<'t>(timers: &'t mut SplayTree<ByDue, &Timer, Balanced>) -> Option<&'t Timer> {
    ///     let mut cursor = timers.cursor_first();
    ///     cursor.move_next();
    ///     cursor.into_node().map(|node| node.get())
    /// }
    /// assert_eq!(runner_up(&mut timers).map(|timer| timer.due), Some(20));
    /// ```
    #[inline]
    #[must_use]
    pub fn into_node(self) -> Option<NodeRef<'a, A, P>> {
        // SAFETY: by Path the node is in the tree, whose borrow passes to the result.
        Some(unsafe { NodeRef::new(self.inner.node()?.raw()) })
    }

    /// Moves to the next element: from the last to none, and from none to the first. O(log n);
    /// `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [4, 9].map(|number| Page { number, link: Link::new() });
    /// let mut resident: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// resident.try_extend(&all).unwrap();
    ///
    /// // The hand of a page clock passes the end, and comes round again.
    /// let mut hand = resident.cursor_last();
    /// hand.move_next();
    /// assert!(hand.get().is_none());
    /// hand.move_next();
    /// assert_eq!(hand.get().map(|page| page.number), Some(4));
    /// ```
    #[inline]
    pub fn move_next(&mut self) {
        self.inner.step(Side::Right);
    }

    /// Moves to the previous element: from the first to none, and from none to the last. O(log n);
    /// `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [2, 7, 8, 9].map(|number| Page { number, link: Link::new() });
    /// let mut dirty: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// dirty.try_extend(&all).unwrap();
    ///
    /// // Back up to the start of the run of pages that ends at 9.
    /// let (mut cursor, mut start) = (dirty.cursor_find(&9), 9);
    /// while cursor.peek_prev().is_some_and(|page| page.number + 1 == start) {
    ///     cursor.move_prev();
    ///     start -= 1;
    /// }
    /// assert_eq!(cursor.get().map(|page| page.number), Some(7));
    /// ```
    #[inline]
    pub fn move_prev(&mut self) {
        self.inner.step(Side::Left);
    }

    /// The element that `move_next` would reach. O(log n); `Always` splays only a long path.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 12, 50].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// // Can the first timer share a wake-up with the second?
    /// let mut cursor = timers.cursor_first();
    /// let due = cursor.get().unwrap().due;
    /// assert!(cursor.peek_next().is_some_and(|next| next.due - due < 5));
    /// ```
    #[inline]
    pub fn peek_next(&mut self) -> Option<&A::Element> {
        self.neighbour(Side::Right)
    }

    /// The element that `move_prev` would reach. O(log n); `Always` splays only a long path.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [4, 9].map(|number| Page { number, link: Link::new() });
    /// let freed = Page { number: 5, link: Link::new() };
    /// let mut free: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// free.try_extend(&all).unwrap();
    ///
    /// // A page that is freed can merge with a free one just below it.
    /// let mut cursor = free.cursor_insert(&freed).unwrap();
    /// assert!(cursor.peek_prev().is_some_and(|below| below.number + 1 == freed.number));
    /// ```
    #[inline]
    pub fn peek_prev(&mut self) -> Option<&A::Element> {
        self.neighbour(Side::Left)
    }

    /// Unlinks the current element, and moves to the next. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [2, 7, 8, 9].map(|number| Page { number, link: Link::new() });
    /// let mut free: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// free.try_extend(&all).unwrap();
    ///
    /// // Take two pages in a row, with one search.
    /// let mut cursor = free.cursor_find(&7);
    /// let taken = [cursor.remove().unwrap().number, cursor.remove().unwrap().number];
    /// assert_eq!((taken, cursor.get().unwrap().number), ([7, 8], 9));
    /// ```
    #[inline]
    pub fn remove(&mut self) -> Option<P> {
        // SAFETY: the core hands over the Claim on one of the tree's nodes.
        self.inner.take(unsafe { reclaim::<A, P>() }).map(Claim::into_pointer)
    }

    /// Moves the current element and all after it into a new tree, which is empty if the cursor is
    /// at no element. It costs what [`SplayTree::split_off`] does.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [7, 7, 7].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// tree.try_extend_sorted(&pages).unwrap();
    ///
    /// // No key could name the place between two equal ones.
    /// let newest = tree.cursor_last().split_off();
    /// assert_eq!((tree.len(), newest.len()), (2, 1));
    /// ```
    #[must_use = "the elements that are split off are dropped with the result"]
    pub fn split_off(mut self) -> SplayTree<A, P, S> {
        let mut after = SplayTree::new();
        // INVARIANT: the new tree takes over the Claims on nodes of the same kind.
        after.core = self.inner.split_off();
        after
    }

    /// Inserts an element just after the cursor, which stays where it is. At no element, that is at
    /// the front of the tree. Equal keys are accepted. O(log n), with at most two comparisons;
    /// `Always` splays.
    ///
    /// # Errors
    ///
    /// `OutOfOrder` or `AlreadyLinked`, with the pointer.
    ///
    /// ```
    /// # use splaylink::{Balanced, InsertError, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let [one, two, five, nine] = [1, 2, 5, 9].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// tree.try_extend([&one, &five]).unwrap();
    ///
    /// let mut cursor = tree.cursor_first();
    /// assert!(matches!(cursor.insert_after(&nine), Err(InsertError::OutOfOrder(_))));
    /// assert!(cursor.insert_after(&two).is_ok());
    /// cursor.move_next();
    /// assert_eq!(cursor.into_node().map(|node| node.get().number), Some(2));
    /// ```
    #[inline]
    pub fn insert_after(&mut self, pointer: P) -> Result<(), InsertError<P>> {
        self.insert(Side::Right, pointer)
    }

    /// Inserts an element just before the cursor, which stays where it is. At no element, that is
    /// at the back of the tree. Equal keys are accepted. O(log n), with at most two comparisons;
    /// `Always` splays.
    ///
    /// # Errors
    ///
    /// `OutOfOrder` or `AlreadyLinked`, with the pointer.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Waiter { lock: u32, name: char, link: Link }
    /// # adapter! { struct ByLock for Waiter { link: Link } key: u32 = |waiter| waiter.lock; }
    /// let arrivals = [(7, 'a'), (3, 'b'), (7, 'c')];
    /// let all = arrivals.map(|(lock, name)| Waiter { lock, name, link: Link::new() });
    /// let urgent = Waiter { lock: 7, name: 'u', link: Link::new() };
    /// let mut waiters: SplayTree<ByLock, &Waiter, Balanced> = SplayTree::new();
    /// all.iter().for_each(|waiter| waiters.insert_multi(waiter).unwrap());
    ///
    /// // An urgent waiter goes ahead of the others for lock 7, which `insert_multi` would not do.
    /// waiters.cursor_find(&7).insert_before(&urgent).unwrap();
    /// assert!(waiters.walk_equal_range(&7).map(|waiter| waiter.name).eq(['u', 'a', 'c']));
    /// ```
    #[inline]
    pub fn insert_before(&mut self, pointer: P) -> Result<(), InsertError<P>> {
        self.insert(Side::Left, pointer)
    }

    /// Puts an element in the place of the current one, and gives that back. The cursor is then at
    /// the new element. O(log n), with at most two comparisons; `Always` splays only a long path.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, or `OutOfOrder` if the key is not between those of the neighbours or the
    /// cursor is at no element. Either holds the pointer.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: Link::new() });
    /// let later = Timer { due: 25, link: Link::new() };
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// let mut cursor = timers.cursor_find(&20);
    /// assert_eq!(cursor.replace_with(&later).unwrap().due, 20);
    /// assert_eq!(cursor.get().map(|timer| timer.due), Some(25));
    /// ```
    #[inline]
    pub fn replace_with(&mut self, pointer: P) -> Result<P, InsertError<P>> {
        let claim = Claim::<A, P>::new(pointer)?;
        let fits = is_on::<A>(Side::Left, self.neighbour(Side::Left), claim.element())
            && is_on::<A>(Side::Right, self.neighbour(Side::Right), claim.element());
        if !fits || self.inner.node().is_none() {
            return Err(InsertError::OutOfOrder(claim.into_pointer()));
        }
        let new = claim.into_claimed();
        // SAFETY: the cursor is at a node, so the core hands over its Claim.
        Ok(unsafe { self.inner.replace(new, reclaim::<A, P>()).unwrap_unchecked() }.into_pointer())
    }

    #[inline]
    fn insert(&mut self, side: Side, pointer: P) -> Result<(), InsertError<P>> {
        let claim = Claim::<A, P>::new(pointer)?;
        let new = claim.element();
        if !is_on::<A>(!side, self.get(), new) || !is_on::<A>(side, self.neighbour(side), new) {
            return Err(InsertError::OutOfOrder(claim.into_pointer()));
        }
        self.inner.attach_beside(side, claim.into_claimed());
        Ok(())
    }
}

/// Whether `other`, if there is one, may be on `side` of `element`.
#[inline]
fn is_on<A: Adapter>(side: Side, other: Option<&A::Element>, element: &A::Element) -> bool {
    other.is_none_or(|other| compare::<A>(other, element) != side.ordering())
}

impl<A: Adapter<Element: Debug>, P: Pointer<Target = A::Element>, S: Policy> Debug
    for Cursor<'_, A, P, S>
{
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cursor").field(&self.get()).finish()
    }
}
