//! Operations on many elements at once.

#[cfg(feature = "alloc")]
use alloc::boxed::Box;
use core::borrow::Borrow;
use core::cmp::Ordering;

use super::{SplayTree, against, compare};
use crate::engine::{past_equal, return_after_dropping};
use crate::intrusive::claim::{Claim, element_of, on_nodes, summarise};
use crate::intrusive::{
    Adapter, CheckError, ExtendError, FrozenTree, InsertError, Pointer, Policy,
};
use crate::link::{HasParent, Node, Side, Words};
use crate::summary::repair::is_summarised;
use crate::walk::{Span, Tour};

/// Whole trees.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// [Inserts](Self::insert) each element. O(log n) for each; `Always` splays.
    ///
    /// # Errors
    ///
    /// Stops at the first refusal, and returns it with the rest of the iterator.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [1, 2, 1, 3].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    ///
    /// let error = tree.try_extend(&pages).unwrap_err();
    /// assert_eq!((tree.len(), error.refused.into_inner().number), (2, 1));
    /// tree.try_extend(error.rest).unwrap();
    /// assert_eq!(tree.len(), 3);
    /// ```
    pub fn try_extend<I: IntoIterator<Item = P>>(
        &mut self,
        pointers: I,
    ) -> Result<(), ExtendError<P, I::IntoIter>> {
        ExtendError::feed(pointers.into_iter(), |pointer| self.insert(pointer))
    }

    /// Adds sorted elements after those in the tree, and leaves it balanced. Equal keys are kept.
    /// O(n), with one comparison for each new element; does not splay.
    ///
    /// # Errors
    ///
    /// Stops at the first element that is `OutOfOrder` or `AlreadyLinked`, and returns it with the
    /// rest of the iterator.
    ///
    /// ```
    /// # use splaylink::{Always, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// // An index that was saved in order comes back balanced.
    /// let saved = [1, 2, 3, 4, 5, 6, 7].map(|number| Page { number, link: Link::new() });
    /// let mut index: SplayTree<ByNumber, &Page, Always> = SplayTree::new();
    /// index.try_extend_sorted(&saved).unwrap();
    /// assert_eq!(index.root().unwrap().get().number, 4);
    /// ```
    pub fn try_extend_sorted<I: IntoIterator<Item = P>>(
        &mut self,
        pointers: I,
    ) -> Result<(), ExtendError<P, I::IntoIter>> {
        let pointers = pointers.into_iter();
        self.core.extend_sorted(|end| {
            ExtendError::feed(pointers, |pointer| {
                let claim = Claim::<A, P>::new(pointer)?;
                // SAFETY: the last node is one of ours, which keep Owner and Offset.
                let last = end.last().map(|last| unsafe { element_of::<A>(last) });
                if last.is_some_and(|last| compare::<A>(last, claim.element()).is_gt()) {
                    return Err(InsertError::OutOfOrder(claim.into_pointer()));
                }
                end.push(claim.into_claimed());
                Ok(())
            })
        })
    }

    /// Unlinks and drops each element for which `keep` says `false`, in order. O(n), and O(log n)
    /// for each that goes. It leaves the tree balanced.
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
    /// // Task `a` was killed, and no longer waits for anything.
    /// waiters.retain(|waiter| waiter.name != 'a');
    /// assert!(waiters.walk().map(|waiter| waiter.name).eq(['b', 'c']));
    /// ```
    pub fn retain(&mut self, mut keep: impl FnMut(&A::Element) -> bool) {
        let mut cursor = self.cursor_first();
        while let Some(element) = cursor.get() {
            if keep(element) {
                cursor.move_next();
            } else {
                drop(cursor.remove());
            }
        }
        self.rebalance();
    }

    /// Moves the elements from this key on, equal ones included, into a new tree. O(log n + m),
    /// where m is the length of the smaller part, which it counts; `Always` splays.
    ///
    /// With a [`Count`](crate::summary::Count) in the summary, it counts nothing, and is O(log n).
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [1, 2, 3, 4, 5].map(|number| Page { number, link: Link::new() });
    /// let mut low: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// low.try_extend_sorted(&pages).unwrap();
    ///
    /// let mut high = low.split_off(&3);
    /// assert_eq!((low.len(), high.len()), (2, 3));
    /// low.append(&mut high);
    /// assert_eq!((low.len(), high.len()), (5, 0));
    /// ```
    #[must_use = "the elements that are split off are dropped with the result"]
    pub fn split_off<Q: Ord + ?Sized>(&mut self, key: &Q) -> Self
    where
        A::Key: Borrow<Q>,
    {
        self.split_off_by(against::<A, Q>(key))
    }

    /// [`split_off`](Self::split_off), with a closure for the key, at its cost; `Always` splays.
    #[must_use = "the elements that are split off are dropped with the result"]
    pub fn split_off_by(&mut self, cmp: impl FnMut(&A::Element) -> Ordering) -> Self {
        // The closure is dropped first, so that a panic in its destructor splits nothing.
        self.cursor_lower_bound_by(cmp).split_off()
    }

    /// Moves in all m elements of `other`. Equal keys are kept, with this tree's first. O(log n) if
    /// either tree comes wholly before the other, and otherwise O(m log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [2, 9].map(|number| Page { number, link: Link::new() });
    /// let failed = Page { number: 5, link: Link::new() };
    /// let mut dirty: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// dirty.try_extend(&all).unwrap();
    ///
    /// let mut batch = SplayTree::new();
    /// batch.insert(&failed).unwrap();
    ///
    /// // A write has failed, so its pages are dirty again.
    /// dirty.append(&mut batch);
    /// assert!(dirty.walk().map(|page| page.number).eq([2, 5, 9]) && batch.is_empty());
    /// ```
    pub fn append(&mut self, other: &mut Self) {
        self.core.append(
            &mut other.core,
            // SAFETY: the cores deal only in their nodes, which keep Owner and Offset.
            |ours, theirs| past_equal(unsafe { compare_nodes::<A>(ours, theirs) }),
            |_, _| unreachable!("the comparator never says `Equal`"),
        );
    }

    /// Gives the tree the least possible height. O(n), with no comparison; does not splay.
    ///
    /// ```
    /// # use splaylink::{Always, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [1, 2, 3, 4, 5, 6, 7].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Always> = SplayTree::new();
    /// for page in &pages {
    ///     tree.insert_fixed(page).unwrap(); // A chain, from 1 down.
    /// }
    /// tree.rebalance();
    /// assert_eq!(tree.root().unwrap().get().number, 4);
    /// ```
    pub fn rebalance(&mut self) {
        self.core.rebalance();
    }

    /// Makes the tree read-only, with a bounded height. Hot keys stay high. O(n); does not splay.
    ///
    /// With h = ⌈log₂(n + 1)⌉, no search then takes more than 2h comparisons. Each subtree below
    /// the top h levels is balanced. Under `Always` those levels stay, and under `Adaptive` or
    /// `Queued` they move only where two siblings' heights would differ by more than its limit.
    /// `Balanced` moves nothing.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Symbol { start: u32, name: &'static str, link: Link }
    /// # adapter! { struct ByStart for Symbol { link: Link } key: u32 = |symbol| symbol.start; }
    /// let table = [(0x100, "reset"), (0x180, "main"), (0x300, "idle")];
    /// let all = table.map(|(start, name)| Symbol { start, name, link: Link::new() });
    /// let mut symbols: SplayTree<ByStart, &Symbol, Balanced> = SplayTree::new();
    /// symbols.try_extend(&all).unwrap();
    ///
    /// // Loading is over. From here on, lookups need only `&`, and none can be slow.
    /// let symbols = symbols.freeze();
    /// let (caller, callee) = (symbols.find(&0x100).unwrap(), symbols.find(&0x180).unwrap());
    /// assert_eq!((caller.name, callee.name), ("reset", "main"));
    /// ```
    #[must_use = "the elements are dropped with the result"]
    pub fn freeze(mut self) -> FrozenTree<A, P, S> {
        self.core.freeze();
        FrozenTree { tree: self }
    }

    /// A tree of the same shape, whose elements `copy` makes from these. They should have the same
    /// keys. O(n); does not splay, and keeps this tree's shape too.
    ///
    /// A tree of `Box`es with parent links also implements `Clone`.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer that `copy` gave. The earlier copies are dropped.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// #[derive(Clone)]
    /// struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let mut pages: SplayTree<ByNumber, Box<Page>, Balanced> = SplayTree::new();
    /// pages.insert(Box::new(Page { number: 7, link: Link::new() })).unwrap();
    ///
    /// let copy = pages.clone_with(|page| Box::new(page.clone())).unwrap();
    /// assert!(copy.peek(&7).is_some());
    /// ```
    pub fn clone_with(
        &mut self,
        copy: impl FnMut(&A::Element) -> P,
    ) -> Result<Self, InsertError<P>> {
        // SAFETY: the tour is of our nodes, which keep Owner and Offset.
        unsafe { Self::copy_tour(self.core.tour(), copy) }
    }

    /// # Safety
    ///
    /// The tour is of a tree under `A`.
    unsafe fn copy_tour<Access>(
        tour: Tour<'_, A::Link, Access>,
        mut twin: impl FnMut(&A::Element) -> P,
    ) -> Result<Self, InsertError<P>> {
        let mut tree = Self::new();
        let claim = |element: &A::Element| Ok(Claim::<A, P>::new(twin(element))?.into_claimed());
        // SAFETY: the copy is shown only the tour's nodes, which keep Owner and Offset.
        match tree.core.copy_from(tour, unsafe { on_nodes::<A, _>(claim) }) {
            Ok(()) => return_after_dropping(Ok(tree), twin),
            Err(refusal) => return_after_dropping(Err(refusal), (tree, twin)),
        }
    }
}

/// Checking.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// Checks the order of the keys, the length, and every parent, lean and summary. O(n); does not
    /// splay, and keeps the shape. Through `&self`, use [`peek_check`](Self::peek_check).
    ///
    /// # Errors
    ///
    /// The first broken invariant that it meets.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, CheckError, Link, SplayTree, adapter};
    /// # struct Timer { due: Cell<u64>, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due.get(); }
    /// let all = [10, 20].map(|due| Timer { due: Cell::new(due), link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    /// assert_eq!(timers.check(), Ok(()));
    ///
    /// all[0].due.set(99); // A bug: this needed `rekey`.
    /// assert_eq!(timers.check(), Err(CheckError::Order));
    /// ```
    pub fn check(&mut self) -> Result<(), CheckError> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        self.core.check(|a, b| unsafe { compare_nodes::<A>(a, b) }.is_le())?;
        self.check_summaries()
    }

    /// [`check`](Self::check) through `&self`, where links have parents. O(n); writes nothing.
    ///
    /// # Errors
    ///
    /// The first broken invariant that it meets.
    ///
    /// ```
    /// # use std::sync::RwLock;
    /// # use splaylink::{AtomicParentLink, Balanced, SplayTree, adapter};
    /// # struct Route { prefix: u32, link: AtomicParentLink }
    /// # adapter! { struct ByPrefix for Route { link: AtomicParentLink } key: u32 = |route| route.prefix; }
    /// static ROUTES: RwLock<SplayTree<ByPrefix, &Route, Balanced>> = RwLock::new(SplayTree::new());
    ///
    /// // A watchdog audits the table, and keeps no reader out.
    /// assert_eq!(ROUTES.read().unwrap().peek_check(), Ok(()));
    /// ```
    pub fn peek_check(&self) -> Result<(), CheckError>
    where
        A::Link: HasParent,
    {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        self.core.peek_check(|a, b| unsafe { compare_nodes::<A>(a, b) }.is_le())?;
        self.check_summaries()
    }

    fn check_summaries(&self) -> Result<(), CheckError> {
        if A::Link::HAS_SUMMARY {
            let mut span = Span::new(self.core.root(), |_, _| Ordering::Equal);
            while let Some(node) = span.next(Side::Left) {
                // SAFETY: the span has only our nodes, which keep Owner and Offset.
                if !is_summarised(node, summarise::<A>(unsafe { element_of::<A>(node.raw()) })) {
                    return Err(CheckError::Summary);
                }
            }
        }
        Ok(())
    }
}

#[cfg(feature = "alloc")]
impl<A: Adapter<Element: Clone, Link: HasParent>, S: Policy> Clone
    for SplayTree<A, Box<A::Element>, S>
{
    /// A copy with the same shape. O(n); does not splay.
    ///
    /// # Panics
    ///
    /// If the element's `Clone` gives an element whose link is in a tree. A derived one never does.
    fn clone(&self) -> Self {
        let copy = |element: &A::Element| Box::new(element.clone());
        // SAFETY: the tour is of our nodes, which keep Owner and Offset.
        unsafe { Self::copy_tour(Tour::reading(self.core.root()), copy) }
            .expect("the clone of an element should be unlinked")
    }
}

/// Orders two nodes by their elements' keys.
///
/// # Safety
///
/// Both are in trees under `A`.
#[inline]
unsafe fn compare_nodes<A: Adapter>(a: Node<A::Link>, b: Node<A::Link>) -> Ordering {
    // SAFETY: their trees keep Owner and Offset.
    unsafe { compare::<A>(element_of::<A>(a), element_of::<A>(b)) }
}
