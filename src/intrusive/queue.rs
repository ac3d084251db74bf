//! The priority queue.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::fmt::{self, Debug, Formatter};
use core::mem;
use core::ptr::{self, NonNull};

use super::base::with_known_order;
use super::claim::{Claim, on_nodes};
use super::policy::PUSH_SLACK;
use super::tree::{against, with_key};
use super::{
    Adapter, CheckError, ExtendError, InsertError, IntoIter, NodeRef, Pointer, SplayTree, Walk,
};
use crate::raw::{HasParent, Side, Tree};

/// An intrusive priority queue, open at both ends, from which any element can be cancelled.
///
/// Popping splays. Pushing does not, unless its path is longer than 3 log₂ n or 63 steps, so no
/// order of pushes is quadratic. Equal keys leave the front first in, first out.
///
/// ```
/// use splaylink::{Link, SplayQueue, adapter};
///
/// struct Timer { due: u64, name: char, link: Link }
/// adapter! {
///     struct ByDue for Timer { link: Link }
///     key: u64 = |timer| timer.due;
/// }
///
/// let [a, b, c] = [(9, 'a'), (5, 'b'), (9, 'c')].map(|(due, name)| Timer { due, name, link: Link::new() });
/// let mut queue: SplayQueue<ByDue, &Timer> = SplayQueue::new();
/// queue.try_extend([&a, &b, &c]).unwrap();
///
/// assert!(queue.remove_element(&b.due, &b).is_some());
/// assert_eq!(queue.pop_first().map(|timer| timer.name), Some('a'));
/// ```
pub struct SplayQueue<A: Adapter, P: Pointer<Target = A::Element>> {
    tree: SplayTree<A, P>,
    /// Invariant (Last): the tree's last node, which therefore has no right child.
    last: Tree<A::Link>,
    /// Invariant (Last): the node before `last`, or else `None`.
    next_to_last: Tree<A::Link>,
}

// SAFETY: by Last, the extra pointers are into the tree, and go where the tree goes.
unsafe impl<A: Adapter, P: Pointer<Target = A::Element>> Send for SplayQueue<A, P> where
    SplayTree<A, P>: Send
{
}

// SAFETY: by Last, the extra pointers are into the tree, and `&self` only reads through them.
unsafe impl<A: Adapter, P: Pointer<Target = A::Element>> Sync for SplayQueue<A, P> where
    SplayTree<A, P>: Sync
{
}

impl<A: Adapter, P: Pointer<Target = A::Element>> SplayQueue<A, P> {
    /// An empty queue. O(1).
    #[must_use]
    pub const fn new() -> Self {
        SplayQueue { tree: SplayTree::new(), last: None, next_to_last: None }
    }

    /// The number of elements. O(1); does not splay.
    #[must_use]
    pub const fn len(&self) -> usize {
        self.tree.len()
    }

    /// Whether the queue has no elements. O(1); does not splay.
    #[must_use]
    pub const fn is_empty(&self) -> bool {
        self.tree.is_empty()
    }

    /// The tree inside, for its `&self` methods, such as `peek` and `iter`. O(1); does not splay.
    #[must_use]
    pub const fn as_tree(&self) -> &SplayTree<A, P> {
        &self.tree
    }

    /// Adds an element, behind any with an equal key. Amortised O(log n), and one comparison if it
    /// goes last; splays only a long path.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer.
    #[inline]
    pub fn push(&mut self, pointer: P) -> Result<(), InsertError<P>> {
        let claim = Claim::<A, P>::new(pointer)?;
        let core = &mut self.tree.core;
        // No position means the very end.
        let position = with_key::<A, A::Key, _>(claim.element(), |key| {
            // SAFETY: the core deals only in the tree's nodes, which keep Owner and Offset. By
            // Last, `last` is one of them.
            let mut cmp = unsafe { on_nodes::<A, Ordering>(against::<A, A::Key>(key)) };
            let last = self.last.filter(|last| cmp(*last).is_gt())?;
            // INVARIANT: the search is not free to pass `last`, whatever `cmp` says, which keeps Last.
            core.seek_within(
                PUSH_SLACK,
                with_known_order(last, Ordering::Greater, |node| cmp(node).then(Ordering::Less)),
            )
        });
        let node = claim.into_node();
        let next_to_last = self.next_to_last.take();
        let old_last = if position.is_none() { self.last.replace(node) } else { None };
        // SAFETY: the position is Fresh and the Claim is handed over, once. By Last, a new leaf at the
        // end displaces nothing, and `next_to_last` is the node before the old last.
        unsafe {
            match (old_last, next_to_last) {
                (None, _) => core.attach(position, node),
                // Rising keys go in as pairs. A pop then loads two nodes at once, where on a plain
                // chain it would wait for one cache miss after another.
                (_, Some(parent)) if core.attach_above_last(parent, node) => {}
                (Some(last), _) => {
                    core.attach_leaf(Side::Right, last, node);
                    self.next_to_last = Some(last);
                }
            }
        }
        Ok(())
    }

    /// [Pushes](Self::push) each element. Amortised O(log n) for each; splays only a long path.
    ///
    /// # Errors
    ///
    /// Stops at the first refusal, and returns it with the rest of the iterator.
    pub fn try_extend<I: IntoIterator<Item = P>>(
        &mut self,
        pointers: I,
    ) -> Result<(), ExtendError<P, I::IntoIter>> {
        ExtendError::feed(pointers.into_iter(), |pointer| self.push(pointer))
    }

    /// The element that `pop_first` would give. Amortised O(log n); splays.
    #[inline]
    pub fn first(&mut self) -> Option<&A::Element> {
        self.tree.first()
    }

    /// The element that `pop_first` would give. O(depth), every time; does not splay.
    #[must_use]
    pub fn peek_first(&self) -> Option<&A::Element> {
        self.tree.peek_first()
    }

    /// [`peek_last`](Self::peek_last), under the name that a tree gives it. O(1); does not splay.
    #[inline]
    pub fn last(&mut self) -> Option<&A::Element> {
        self.peek_last()
    }

    /// The element that `pop_last` would give. O(1); does not splay.
    #[inline]
    #[must_use]
    pub fn peek_last(&self) -> Option<&A::Element> {
        // SAFETY: by Last, the node is in the tree.
        unsafe { self.tree.view(self.last) }.map(NodeRef::get)
    }

    /// Unlinks the oldest of the smallest elements. Amortised O(log n); splays.
    #[inline]
    pub fn pop_first(&mut self) -> Option<P> {
        match self.len() {
            1 => self.last = None,
            2 => self.next_to_last = None,
            _ => {}
        }
        self.tree.pop_first()
    }

    /// Unlinks the newest of the largest elements. Amortised O(log n); splays.
    pub fn pop_last(&mut self) -> Option<P> {
        let last = ptr::from_ref(self.peek_last()?).addr();
        // SAFETY: by Last, the tree pops this very element. A pop runs no caller code.
        unsafe { self.remove(last, SplayTree::pop_last) }
    }

    /// Cancels this very element, given its present key and its address, as
    /// [`SplayTree::remove_element`] does. Amortised O(log n + k) among k equal keys; splays.
    #[doc(alias = "cancel")]
    pub fn remove_element<Q: Ord + ?Sized>(
        &mut self,
        key: &Q,
        element: *const A::Element,
    ) -> Option<P>
    where
        A::Key: Borrow<Q>,
    {
        let take = |tree: &mut SplayTree<A, P>| tree.remove_element(key, element);
        // SAFETY: the tree removes this element or none, after its last comparison, as Last needs.
        unsafe { self.remove(element.addr(), take) }
    }

    /// Reschedules an element: [removes](Self::remove_element) it, lends its pointer to `change`,
    /// and [pushes](Self::push) it again. Says whether it was in the queue. Amortised O(log n + k)
    /// among k equal keys; splays.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer, if `change` put the element in another tree.
    ///
    /// # Panics
    ///
    /// As for [`rekey`](SplayTree::rekey): the element is then out of the queue, and its pointer is dropped.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Link, SplayQueue, adapter};
    /// struct Timer { due: Cell<u64>, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due.get(); }
    /// let timer = Timer { due: Cell::new(5), link: Link::new() };
    /// let mut queue: SplayQueue<ByDue, &Timer> = SplayQueue::new();
    /// queue.push(&timer).unwrap();
    ///
    /// assert!(queue.rekey_element(&5, &timer, |timer| timer.due.set(8)).unwrap());
    /// ```
    #[doc(alias = "reschedule")]
    pub fn rekey_element<Q: Ord + ?Sized>(
        &mut self,
        key: &Q,
        element: *const A::Element,
        change: impl FnOnce(&mut P),
    ) -> Result<bool, InsertError<P>>
    where
        A::Key: Borrow<Q>,
    {
        let Some(mut pointer) = self.remove_element(key, element) else { return Ok(false) };
        change(&mut pointer);
        self.push(pointer).map(|()| true)
    }

    /// Iterates in order, from either end, as [`SplayTree::walk`] does. O(n) in all; splays.
    pub fn walk(&mut self) -> Walk<'_, A> {
        self.tree.walk()
    }

    /// Empties the queue at once, and gives its elements in order. O(n) for all of them; splays.
    pub fn drain(&mut self) -> IntoIter<A, P> {
        mem::take(self).into_iter()
    }

    /// Unlinks and drops every element, in order. O(n); splays each to the root on its way out.
    pub fn clear(&mut self) {
        drop(mem::take(self));
    }

    /// As [`SplayTree::check`]. O(n); does not splay, and keeps the shape.
    ///
    /// # Errors
    ///
    /// The first broken invariant that it meets.
    pub fn check(&mut self) -> Result<(), CheckError> {
        self.tree.check()?;
        let core = &self.tree.core;
        let last = core.peek_boundary(Side::Left, |_| true);
        let next_to_last = core.peek_boundary(Side::Left, |node| Some(node) != last);
        let remembers_truly =
            self.last == last && [None, next_to_last].contains(&self.next_to_last);
        if remembers_truly { Ok(()) } else { Err(CheckError::Order) }
    }

    /// Runs `take`, and then restores **Last**.
    ///
    /// # Safety
    ///
    /// `take` adds nothing, removes the element at `address` or nothing, and runs no caller code after a removal.
    #[inline]
    unsafe fn remove<R>(
        &mut self,
        address: usize,
        take: impl FnOnce(&mut SplayTree<A, P>) -> R,
    ) -> R {
        let is_last = self.peek_last().is_some_and(|last| ptr::from_ref(last).addr() == address);
        self.next_to_last = None;
        let taken = take(&mut self.tree);
        if is_last {
            // INVARIANT: this restores Last.
            self.last = self.tree.core.splay_end(Side::Right);
        }
        taken
    }

    /// Unlinks an element by its address, with no comparison. Amortised O(log n), however many
    /// keys are equal; splays below the element, and from the root too if it was the last.
    ///
    /// # Safety
    ///
    /// As for [`SplayTree::splay_at`]: above all, the element is in this queue.
    #[doc(alias = "cancel")]
    pub unsafe fn remove_at(&mut self, element: NonNull<A::Element>) -> P
    where
        A::Link: HasParent,
    {
        // SAFETY: the caller vouches that the tree holds the element's Claim. Only that element
        // leaves, and no caller code runs, as Last needs.
        unsafe { self.remove(element.addr().get(), |tree| tree.remove_in_place(element)) }
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Default for SplayQueue<A, P> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> Debug for SplayQueue<A, P>
where
    SplayTree<A, P>: Debug,
{
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SplayQueue").field(&self.tree).finish()
    }
}

impl<A: Adapter, P: Pointer<Target = A::Element>> IntoIterator for SplayQueue<A, P> {
    type Item = P;
    type IntoIter = IntoIter<A, P>;

    fn into_iter(self) -> IntoIter<A, P> {
        self.tree.into_iter()
    }
}

impl<'a, A: Adapter, P: Pointer<Target = A::Element>> IntoIterator for &'a mut SplayQueue<A, P> {
    type Item = &'a A::Element;
    type IntoIter = Walk<'a, A>;

    fn into_iter(self) -> Walk<'a, A> {
        self.walk()
    }
}
