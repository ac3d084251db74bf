//! Inserting and removing one element.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::ptr::{self, NonNull};

use super::{SplayTree, against, with_key};
use crate::intrusive::base::{Core, Seek};
use crate::intrusive::claim::{Claim, element_of, node_of, on_nodes, release};
use crate::intrusive::{Adapter, InsertError, NodeRef, Pointer, Policy};
use crate::raw::{HasParent, Node, Side, Spot};

/// The three ways to insert.
#[derive(Clone, Copy)]
enum Insertion {
    Unique,
    Multi,
    Fixed,
}

/// Inserting and removing.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// Inserts an element whose key is new. Amortised O(log n); splays.
    ///
    /// # Errors
    ///
    /// `EqualKey` or `AlreadyLinked`, with the pointer.
    ///
    /// ```
    /// # use splaylink::{InsertError, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let [page, twin] = [7, 7].map(|number| Page { number, link: Link::new() });
    /// let mut pages: SplayTree<ByNumber, &Page> = SplayTree::new();
    ///
    /// assert!(pages.insert(&page).is_ok());
    /// assert!(matches!(pages.insert(&page), Err(InsertError::AlreadyLinked(_))));
    /// assert!(matches!(pages.insert(&twin), Err(InsertError::EqualKey(_))));
    /// assert!(pages.insert_multi(&twin).is_ok());
    /// ```
    #[inline]
    pub fn insert(&mut self, pointer: P) -> Result<(), InsertError<P>> {
        self.add(Insertion::Unique, pointer)
    }

    /// Inserts an element after any with an equal key. Amortised O(log n); splays.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer.
    #[inline]
    pub fn insert_multi(&mut self, pointer: P) -> Result<(), InsertError<P>> {
        self.add(Insertion::Multi, pointer)
    }

    /// Inserts an element whose key is new, as a leaf. O(depth); never splays, so sorted input
    /// takes quadratic time.
    ///
    /// # Errors
    ///
    /// `EqualKey` or `AlreadyLinked`, with the pointer.
    #[inline]
    pub fn insert_fixed(&mut self, pointer: P) -> Result<(), InsertError<P>> {
        self.add(Insertion::Fixed, pointer)
    }

    #[inline(always)]
    fn add(&mut self, how: Insertion, pointer: P) -> Result<(), InsertError<P>> {
        let claim: Claim<A, P> = Claim::new(pointer)?;
        let core: &mut Core<A::Link, S> = &mut self.core;
        let spot: Option<Spot<A::Link>> = with_key::<A, A::Key, _>(
            claim.element(),
            #[inline(always)]
            |key: &A::Key| {
                // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
                let mut cmp = unsafe { on_nodes::<A, Ordering>(against::<A, A::Key>(key)) };
                match how {
                    Insertion::Unique => core.seek(cmp),
                    Insertion::Multi => {
                        core.seek(|node: Node<A::Link>| cmp(node).then(Ordering::Less))
                    }
                    Insertion::Fixed => Some(core.peek(cmp)?.spot),
                }
            },
        );
        if spot.and_then(Spot::found).is_some() {
            return Err(InsertError::EqualKey(claim.into_pointer()));
        }
        // SAFETY: the spot is Fresh and the Claim is handed over. A search that misses without
        // splaying ends at an empty child.
        unsafe {
            match (how, spot) {
                (Insertion::Fixed, Some(spot)) => {
                    core.attach_leaf(Side::of(spot.order), spot.node, claim.into_node())
                }
                _ => core.attach(spot, claim.into_node()),
            }
        }
        Ok(())
    }

    /// Finds an element with this key, or inserts the one that `make` gives, in one search.
    /// Amortised O(log n); splays.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, or `OutOfOrder` if the new element has another key.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Link, SplayTree, adapter};
    /// struct Word { text: String, count: Cell<u32>, link: Link }
    /// adapter! {
    ///     struct ByText for Word { link: Link }
    ///     key: str = |word| word.text.as_str();
    /// }
    /// let mut words: SplayTree<ByText, Box<Word>> = SplayTree::new();
    /// for text in ["to", "be", "or", "not", "to", "be"] {
    ///     let new = || Box::new(Word { text: text.into(), count: Cell::new(0), link: Link::new() });
    ///     words.find_or_insert_with(text, new).unwrap().count.update(|count| count + 1);
    /// }
    /// assert_eq!(words.find("be").map(|word| word.count.get()), Some(2));
    /// ```
    pub fn find_or_insert_with<Q: Ord + ?Sized>(
        &mut self,
        key: &Q,
        make: impl FnOnce() -> P,
    ) -> Result<&A::Element, InsertError<P>>
    where
        A::Key: Borrow<Q>,
    {
        self.find_or_insert_with_by(against::<A, Q>(key), make)
    }

    /// [`find_or_insert_with`](Self::find_or_insert_with), with a closure for the key.
    pub fn find_or_insert_with_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
        make: impl FnOnce() -> P,
    ) -> Result<&A::Element, InsertError<P>> {
        let spot: Option<Spot<A::Link>> = self.seek(&mut cmp);
        let node: Node<A::Link> = match spot.and_then(Spot::found) {
            Some(node) => node,
            None => {
                let claim: Claim<A, P> = Claim::new(make())?;
                if cmp(claim.element()).is_ne() {
                    return Err(InsertError::OutOfOrder(claim.into_pointer()));
                }
                let node: Node<A::Link> = claim.into_node();
                // SAFETY: `&mut self` has kept the spot Fresh, and the Claim is handed over.
                unsafe { self.core.attach(spot, node) };
                node
            }
        };
        // SAFETY: the tree holds the Claim for as long as it is borrowed.
        Ok(unsafe { element_of::<A>(node) })
    }

    /// Unlinks an element with this key: of several, the first that the search meets. Amortised
    /// O(log n); splays, on a miss too.
    #[inline]
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<P>
    where
        A::Key: Borrow<Q>,
    {
        self.remove_by(against::<A, Q>(key))
    }

    /// [`remove`](Self::remove), with a closure for the key.
    #[inline]
    pub fn remove_by(&mut self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<P> {
        let spot: Spot<A::Link> = self.seek(cmp)?;
        spot.found()?;
        // SAFETY: the spot is Fresh, and the core hands over the Claim.
        Some(unsafe { release::<A, P>(self.core.take(spot)) })
    }

    /// Unlinks the oldest element with this key. Amortised O(log n); splays under either policy.
    pub fn remove_oldest<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<P>
    where
        A::Key: Borrow<Q>,
    {
        self.remove_oldest_by(against::<A, Q>(key))
    }

    /// [`remove_oldest`](Self::remove_oldest), with a closure for the key.
    pub fn remove_oldest_by(&mut self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<P> {
        self.find_oldest_by(cmp)?;
        self.pop_root()
    }

    /// Unlinks this very element, given its key and its address. Amortised O(log n + k) among k
    /// equal keys; splays under either policy.
    ///
    /// The address is only compared. If the element is not in this tree, the answer is `None`.
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Timer { due: u64, name: char, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let mut timers: SplayTree<ByDue, Box<Timer>> = SplayTree::new();
    /// let [a, b] = ['a', 'b'].map(|name| Box::new(Timer { due: 5, name, link: Link::new() }));
    /// let address: *const Timer = &*b;
    /// timers.insert_multi(a).unwrap();
    /// timers.insert_multi(b).unwrap();
    ///
    /// assert_eq!(timers.remove_element(&5, address).map(|timer| timer.name), Some('b'));
    /// ```
    pub fn remove_element<Q: Ord + ?Sized>(
        &mut self,
        key: &Q,
        element: *const A::Element,
    ) -> Option<P>
    where
        A::Key: Borrow<Q>,
    {
        self.remove_element_by(against::<A, Q>(key), element)
    }

    /// [`remove_element`](Self::remove_element), with a closure for the key.
    pub fn remove_element_by(
        &mut self,
        mut cmp: impl FnMut(&A::Element) -> Ordering,
        element: *const A::Element,
    ) -> Option<P> {
        self.find_oldest_by(&mut cmp)?;
        while !ptr::eq(self.root()?.get(), element) {
            self.core.splay_neighbour(Side::Right)?;
            self.root().map(NodeRef::get).filter(|next: &&A::Element| cmp(next).is_eq())?;
        }
        self.pop_root()
    }

    /// Unlinks the oldest of the smallest elements. Amortised O(log n); splays under either policy.
    #[inline]
    pub fn pop_first(&mut self) -> Option<P> {
        self.pop(Side::Left)
    }

    /// Unlinks the newest of the largest elements. Amortised O(log n); splays under either policy.
    #[inline]
    pub fn pop_last(&mut self) -> Option<P> {
        self.pop(Side::Right)
    }

    /// Changes a key: [removes](Self::remove) an element, lends its pointer to `change`, and
    /// [inserts](Self::insert) it again. Says whether the key was there. Amortised O(log n); splays.
    ///
    /// # Errors
    ///
    /// As for `insert`. The element is then out of this tree, and the error holds its pointer. In a
    /// tree that has equal keys, use [`rekey_element`](Self::rekey_element).
    ///
    /// ```
    /// # use splaylink::{Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let mut timers: SplayTree<ByDue, Box<Timer>> = SplayTree::new();
    /// timers.insert(Box::new(Timer { due: 5, link: Link::new() })).unwrap();
    ///
    /// assert!(timers.rekey(&5, |timer| timer.due = 8).unwrap());
    /// assert!(timers.find(&8).is_some());
    /// ```
    pub fn rekey<Q: Ord + ?Sized>(
        &mut self,
        key: &Q,
        change: impl FnOnce(&mut P),
    ) -> Result<bool, InsertError<P>>
    where
        A::Key: Borrow<Q>,
    {
        self.rekey_by(against::<A, Q>(key), change)
    }

    /// [`rekey`](Self::rekey), with a closure for the old key.
    pub fn rekey_by(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
        change: impl FnOnce(&mut P),
    ) -> Result<bool, InsertError<P>> {
        let Some(mut pointer) = self.remove_by(cmp) else { return Ok(false) };
        change(&mut pointer);
        self.insert(pointer).map(|()| true)
    }

    /// Changes the key of this very element: [removes](Self::remove_element) it, lends its pointer to
    /// `change`, and [inserts](Self::insert_multi) it after any equal keys. Says whether it was in
    /// the tree. Amortised O(log n + k) among k equal keys; splays.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer, if `change` put the element in another tree.
    pub fn rekey_element<Q: Ord + ?Sized>(
        &mut self,
        key: &Q,
        element: *const A::Element,
        change: impl FnOnce(&mut P),
    ) -> Result<bool, InsertError<P>>
    where
        A::Key: Borrow<Q>,
    {
        self.rekey_element_by(against::<A, Q>(key), element, change)
    }

    /// [`rekey_element`](Self::rekey_element), with a closure for the old key.
    pub fn rekey_element_by(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
        element: *const A::Element,
        change: impl FnOnce(&mut P),
    ) -> Result<bool, InsertError<P>> {
        let Some(mut pointer) = self.remove_element_by(cmp, element) else { return Ok(false) };
        change(&mut pointer);
        self.insert_multi(pointer).map(|()| true)
    }

    #[inline(always)]
    fn seek(&mut self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<Spot<A::Link>> {
        // SAFETY: the core deals only in our nodes, which keep Owner and Offset.
        self.core.seek(unsafe { on_nodes::<A, Ordering>(cmp) })
    }
}

/// By address, with no comparison. These need a link with a parent.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// Splays an element to the root, from below. Amortised O(log n).
    ///
    /// # Safety
    ///
    /// The element is in this tree, and `element` is valid for reading it. For a `Box` or a `&mut`,
    /// take the pointer after the insertion, from [`NodeRef::as_ptr`] or a lookup's reference:
    /// moving one of those ends the validity of earlier pointers.
    pub unsafe fn splay_at(&mut self, element: NonNull<A::Element>)
    where
        A::Link: HasParent,
    {
        // SAFETY: the caller vouches that the tree holds the element's Claim.
        unsafe { self.core.splay_up(node_of::<A>(element)) }
    }

    /// Unlinks an element. Amortised O(log n); splays it first under `Always`.
    ///
    /// [`remove_element`](Self::remove_element) is the safe form.
    ///
    /// # Safety
    ///
    /// As for [`splay_at`](Self::splay_at).
    ///
    /// ```
    /// # use core::ptr::NonNull;
    /// # use splaylink::{ParentLink, SplayTree, adapter};
    /// # struct Task { id: u32, link: ParentLink }
    /// # adapter! { struct ById for Task { link: ParentLink } key: u32 = |task| task.id; }
    /// let tasks = [1, 2, 3].map(|id| Task { id, link: ParentLink::new() });
    /// let mut ready: SplayTree<ById, &Task> = SplayTree::new();
    /// ready.try_extend(&tasks).unwrap();
    ///
    /// // SAFETY: the task has just been put in `ready`.
    /// assert_eq!(unsafe { ready.remove_at(NonNull::from(&tasks[1])) }.id, 2);
    /// ```
    pub unsafe fn remove_at(&mut self, element: NonNull<A::Element>) -> P
    where
        A::Link: HasParent,
    {
        // SAFETY: the caller vouches that the tree holds the element's Claim.
        unsafe {
            if !self.core.is_adaptive() {
                self.splay_at(element);
            }
            self.remove_in_place(element)
        }
    }

    /// # Safety
    ///
    /// As for [`splay_at`](Self::splay_at).
    #[inline]
    pub(in crate::intrusive) unsafe fn remove_in_place(&mut self, element: NonNull<A::Element>) -> P
    where
        A::Link: HasParent,
    {
        // SAFETY: the caller vouches that the tree holds the element's Claim, which passes to us.
        unsafe {
            let spot: Spot<A::Link> = self.core.spot_of(node_of::<A>(element));
            release::<A, P>(self.core.take(spot))
        }
    }
}
