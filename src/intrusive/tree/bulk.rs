//! Operations on many elements at once.

#[cfg(feature = "alloc")]
use alloc::boxed::Box;
use core::borrow::Borrow;
use core::cmp::Ordering;

use super::{SplayTree, against, compare};
use crate::intrusive::base::{Core, past_equal, return_after_dropping};
use crate::intrusive::claim::{Claim, element_of, on_nodes, summarise};
use crate::intrusive::{
    Adapter, CheckError, ExtendError, FrozenTree, InsertError, Pointer, Policy,
};
use crate::raw::{LinkKind, Node, Side, Words};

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

/// Whole trees.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// [Inserts](Self::insert) each element. Amortised O(log n) for each; splays.
    ///
    /// # Errors
    ///
    /// Stops at the first refusal, and returns it with the rest of the iterator.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [1, 2, 1, 3].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page> = SplayTree::new();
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
    /// O(n), with one comparison for each new element; splays.
    ///
    /// # Errors
    ///
    /// Stops at the first element that is `OutOfOrder` or `AlreadyLinked`, and returns it with the
    /// rest of the iterator.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// // An index that was saved in order comes back balanced.
    /// let saved = [1, 2, 3, 4, 5, 6, 7].map(|number| Page { number, link: Link::new() });
    /// let mut index: SplayTree<ByNumber, &Page> = SplayTree::new();
    /// index.try_extend_sorted(&saved).unwrap();
    /// assert_eq!(index.root().unwrap().get().number, 4);
    /// ```
    pub fn try_extend_sorted<I: IntoIterator<Item = P>>(
        &mut self,
        pointers: I,
    ) -> Result<(), ExtendError<P, I::IntoIter>> {
        /// Balances the chain that the elements make, on unwinding too.
        struct Balances<'a, L: LinkKind, S: Policy>(&'a mut Core<L, S>);

        impl<L: LinkKind, S: Policy> Drop for Balances<'_, L, S> {
            fn drop(&mut self) {
                self.0.rebalance();
            }
        }

        let guard = Balances(&mut self.core);
        let fed = ExtendError::feed(pointers.into_iter(), |pointer| {
            let claim = Claim::<A, P>::new(pointer)?;
            let last = guard.0.splay_end(Side::Right);
            // SAFETY: the core deals only in our nodes, and the Claim is handed over.
            unsafe {
                if last.is_some_and(|last| {
                    compare::<A>(element_of::<A>(last), claim.element()).is_gt()
                }) {
                    return Err(InsertError::OutOfOrder(claim.into_pointer()));
                }
                guard.0.attach_root(Side::Right, claim.into_node());
            }
            Ok(())
        });
        drop(guard);
        self.core.repair();
        fed
    }

    /// Unlinks and drops each element for which `keep` says `false`, in order. O(n); splays, and
    /// then leaves the tree balanced.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Waiter { lock: u32, name: char, link: Link }
    /// # adapter! { struct ByLock for Waiter { link: Link } key: u32 = |waiter| waiter.lock; }
    /// let arrivals = [(7, 'a'), (3, 'b'), (7, 'c')];
    /// let all = arrivals.map(|(lock, name)| Waiter { lock, name, link: Link::new() });
    /// let mut waiters: SplayTree<ByLock, &Waiter> = SplayTree::new();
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

    /// Moves the elements from this key on, equal ones included, into a new tree. The cut is
    /// amortised O(log n), and counting walks the smaller part; splays.
    ///
    /// Under [`Adaptive`](crate::Adaptive) it balances the smaller part, and the other too if that
    /// is at most eight times as large. With a [`Count`](crate::summary::Count) in the summary, it
    /// counts nothing, mends only the cut, and is amortised O(log n) in all.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [1, 2, 3, 4, 5].map(|number| Page { number, link: Link::new() });
    /// let mut low: SplayTree<ByNumber, &Page> = SplayTree::new();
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

    /// [`split_off`](Self::split_off), with a closure for the key. The cut is amortised O(log n),
    /// and counting walks the smaller part; splays.
    #[must_use = "the elements that are split off are dropped with the result"]
    pub fn split_off_by(&mut self, mut cmp: impl FnMut(&A::Element) -> Ordering) -> Self {
        let mut after = Self::new();
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        after.core =
            self.core.split_off(unsafe { on_nodes::<A, bool>(|element| cmp(element).is_ge()) });
        return_after_dropping(after, cmp)
    }

    /// Moves in all m elements of `other`. Equal keys are kept, with this tree's first. Amortised
    /// O(log n) if the trees do not interleave, and otherwise O(m log n); splays.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [2, 9].map(|number| Page { number, link: Link::new() });
    /// let failed = Page { number: 5, link: Link::new() };
    /// let mut dirty: SplayTree<ByNumber, &Page> = SplayTree::new();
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
        // SAFETY: the cores deal only in their nodes, which keep Owner and Offset.
        let cmp = |ours: Node<A::Link>, theirs: Node<A::Link>| unsafe {
            compare_nodes::<A>(ours, theirs)
        };
        self.core.append(
            &mut other.core,
            |ours, theirs| past_equal(cmp(ours, theirs)),
            |_, _| unreachable!("the comparator never says `Equal`"),
        );
        self.core.repair();
    }

    /// Gives the tree the least possible height. O(n), with no comparison; does not splay.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [1, 2, 3, 4, 5, 6, 7].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page> = SplayTree::new();
    /// for page in &pages {
    ///     tree.insert_fixed(page).unwrap(); // A chain, from 1 down.
    /// }
    /// tree.rebalance();
    /// assert_eq!(tree.root().unwrap().get().number, 4);
    /// ```
    pub fn rebalance(&mut self) {
        self.core.rebalance();
        self.core.repair();
    }

    /// Fixes the tree as its lookups have trained it, without its worst case. O(n); does not splay.
    ///
    /// With h = ⌈log₂(n + 1)⌉, the top h levels keep their places and each subtree below them is
    /// balanced, so no search takes more than 2h comparisons.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Symbol { start: u32, name: &'static str, link: Link }
    /// # adapter! { struct ByStart for Symbol { link: Link } key: u32 = |symbol| symbol.start; }
    /// let table = [(0x100, "reset"), (0x180, "main"), (0x300, "idle")];
    /// let all = table.map(|(start, name)| Symbol { start, name, link: Link::new() });
    /// let mut symbols: SplayTree<ByStart, &Symbol> = SplayTree::new();
    /// symbols.try_extend(&all).unwrap();
    ///
    /// // Loading is over. From here on, lookups need only `&`, and none can be slow.
    /// let symbols = symbols.freeze();
    /// let (caller, callee) = (symbols.find(&0x100).unwrap(), symbols.find(&0x180).unwrap());
    /// assert_eq!((caller.name, callee.name), ("reset", "main"));
    /// ```
    #[must_use = "the elements are dropped with the result"]
    pub fn freeze(mut self) -> FrozenTree<A, P, S> {
        self.core.limit_height();
        self.core.repair();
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
    /// # use splaylink::{Link, SplayTree, adapter};
    /// #[derive(Clone)]
    /// struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let mut pages: SplayTree<ByNumber, Box<Page>> = SplayTree::new();
    /// pages.insert(Box::new(Page { number: 7, link: Link::new() })).unwrap();
    ///
    /// let copy = pages.clone_with(|page| Box::new(page.clone())).unwrap();
    /// assert!(copy.peek(&7).is_some());
    /// ```
    pub fn clone_with(
        &mut self,
        copy: impl FnMut(&A::Element) -> P,
    ) -> Result<Self, InsertError<P>> {
        // SAFETY: `&mut self` gives Access to write.
        unsafe { self.copy(copy) }
    }

    /// # Safety
    ///
    /// Unless links have parents, the caller has **Access** to write this tree.
    unsafe fn copy(&self, mut copy: impl FnMut(&A::Element) -> P) -> Result<Self, InsertError<P>> {
        let mut tree = Self::new();
        let twin = |element: &A::Element| Claim::<A, P>::new(copy(element)).map(Claim::into_node);
        // SAFETY: the caller has Access, each twin comes with a fresh Claim, and our nodes keep
        // Owner.
        let copied = unsafe { self.core.copy_into(&mut tree.core, on_nodes::<A, _>(twin)) };
        match copied {
            Ok(()) => {
                tree.core.repair();
                return_after_dropping(Ok(tree), copy)
            }
            Err(refusal) => return_after_dropping(Err(refusal), (tree, copy)),
        }
    }

    /// Checks the order of the keys, the parents, the length and every summary. O(n); does not
    /// splay, and keeps the shape.
    ///
    /// # Errors
    ///
    /// The first broken invariant that it meets.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{CheckError, Link, SplayTree, adapter};
    /// # struct Timer { due: Cell<u64>, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due.get(); }
    /// let all = [10, 20].map(|due| Timer { due: Cell::new(due), link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    /// assert_eq!(timers.check(), Ok(()));
    ///
    /// all[0].due.set(99); // A bug: this needed `rekey`.
    /// assert_eq!(timers.check(), Err(CheckError::Order));
    /// ```
    pub fn check(&mut self) -> Result<(), CheckError> {
        // SAFETY: `&mut self` gives Access, and our nodes keep Owner and Offset.
        unsafe {
            self.core.check(|a, b| compare_nodes::<A>(a, b).is_le())?;
            if A::Link::HAS_SUMMARY {
                // Such links have parents, and `&mut self` keeps the Span.
                let mut span = self.core.whole_span();
                while let Some(node) = span.next(Side::Left, |_, _| ()) {
                    if !self.core.is_summarised(node, summarise::<A>(element_of::<A>(node))) {
                        return Err(CheckError::Summary);
                    }
                }
            }
        }
        Ok(())
    }
}

#[cfg(feature = "alloc")]
impl<A: Adapter<Element: Clone, Link: crate::HasParent>, S: Policy> Clone
    for SplayTree<A, Box<A::Element>, S>
{
    /// A copy with the same shape. O(n); does not splay.
    ///
    /// # Panics
    ///
    /// If the element's `Clone` gives an element whose link is in a tree. A derived one never does.
    fn clone(&self) -> Self {
        // SAFETY: links have parents, so Access to read is enough.
        unsafe { self.copy(|element| Box::new(element.clone())) }
            .expect("the clone of an element should be unlinked")
    }
}
