//! Removing one element, for good or to give it a new key.

use core::borrow::Borrow;
use core::cmp::Ordering;
use core::iter::{self, FusedIterator};
use core::ops::RangeBounds;

use super::search::admits;
use super::{SplayTree, against};
use crate::intrusive::claim::link_address;
use crate::intrusive::{Adapter, InsertError, Pointer, Policy};
use crate::link::Side;

/// Removing, and changing keys.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// Unlinks an element with this key: of several, the first that the search meets. O(log n);
    /// `Always` splays, on a miss too.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let pages = [1, 2, 3, 4].map(|number| Page { number, link: Link::new() });
    /// let mut tree: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// tree.try_extend(&pages).unwrap();
    ///
    /// assert_eq!(tree.remove(&2).map(|page| page.number), Some(2));
    /// assert!(tree.remove(&2).is_none());
    /// assert_eq!(tree.pop_first().map(|page| page.number), Some(1));
    /// assert_eq!(tree.pop_last().map(|page| page.number), Some(4));
    /// ```
    #[inline]
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<P>
    where
        A::Key: Borrow<Q>,
    {
        self.remove_by(Self::towards(key))
    }

    /// [`remove`](Self::remove), with a closure for the key. O(log n); `Always` splays.
    #[inline]
    pub fn remove_by(&mut self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<P> {
        self.take_equal(cmp)
    }

    /// Unlinks the oldest element with this key. O(log n); `Always` splays.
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
    /// // Each release of lock 7 wakes one waiter, in order of arrival.
    /// assert_eq!(waiters.remove_oldest(&7).map(|waiter| waiter.name), Some('a'));
    /// assert_eq!(waiters.remove_oldest(&7).map(|waiter| waiter.name), Some('c'));
    /// assert!(waiters.remove_oldest(&7).is_none());
    /// ```
    pub fn remove_oldest<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<P>
    where
        A::Key: Borrow<Q>,
    {
        self.remove_oldest_by(against::<A, Q>(key))
    }

    /// [`remove_oldest`](Self::remove_oldest), with a closure for the key. O(log n); `Always`
    /// splays.
    pub fn remove_oldest_by(&mut self, cmp: impl FnMut(&A::Element) -> Ordering) -> Option<P> {
        self.cursor_find_by(cmp).remove()
    }

    /// Unlinks this very element, given its key and its address. O(log n + k); `Always` splays.
    ///
    /// It looks through equal keys from both ends, so k is the number of older ones or of newer
    /// ones, whichever is less. To make k zero, put a ticket that only rises in the key:
    /// `key: (u64, u64) = |timer| (timer.due, timer.ticket);`. No two keys are then equal, and
    /// timers that share a deadline still leave first in, first out.
    ///
    /// The address is only compared: pass `&*pointer`, or what `Rc::as_ptr` gives. If the element
    /// is not in this tree, or `key` is not its present key, the answer is `None`. It may be `None`
    /// too if the key was changed while the element was linked.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, name: char, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let mut timers: SplayTree<ByDue, Box<Timer>, Balanced> = SplayTree::new();
    /// let [a, b] = ['a', 'b'].map(|name| Box::new(Timer { due: 5, name, link: Link::new() }));
    /// let address: *const Timer = &*b;
    /// timers.insert_multi(a).unwrap();
    /// timers.insert_multi(b).unwrap();
    ///
    /// assert_eq!(timers.remove_element(&5, address).map(|timer| timer.name), Some('b'));
    /// ```
    #[doc(alias = "cancel")]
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

    /// [`remove_element`](Self::remove_element), with a closure for the key. O(log n + k), with k
    /// as for `remove_element`; `Always` splays.
    pub fn remove_element_by(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
        element: *const A::Element,
    ) -> Option<P> {
        self.take_among(cmp, link_address::<A>(element))
    }

    /// Unlinks the oldest of the smallest elements. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [8, 3, 5].map(|number| Page { number, link: Link::new() });
    /// let mut free: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// free.try_extend(&all).unwrap();
    ///
    /// // Hand out the lowest free page, to keep the used ones together.
    /// assert_eq!(free.pop_first().map(|page| page.number), Some(3));
    /// assert_eq!(free.len(), 2);
    /// ```
    #[inline]
    pub fn pop_first(&mut self) -> Option<P> {
        self.pop_end(Side::Left)
    }

    /// Unlinks the newest of the largest elements. O(log n); `Always` splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Page { number: u32, link: Link }
    /// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
    /// let all = [8, 3, 5].map(|number| Page { number, link: Link::new() });
    /// let mut free: SplayTree<ByNumber, &Page, Balanced> = SplayTree::new();
    /// free.try_extend(&all).unwrap();
    ///
    /// // Give the highest free page back to the system.
    /// assert_eq!(free.pop_last().map(|page| page.number), Some(8));
    /// assert_eq!(free.len(), 2);
    /// ```
    #[inline]
    pub fn pop_last(&mut self) -> Option<P> {
        self.pop_end(Side::Right)
    }

    /// Unlinks what [`pop_first`](Self::pop_first) would, if `test` says so. O(log n); `Always`
    /// splays. In a queue it is O(1) if `test` refuses.
    ///
    /// To run timers that may set themselves again, use
    /// [`take_through`](crate::SplayQueue::take_through), since a loop over this might never end.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// let expired = core::iter::from_fn(|| timers.pop_first_if(|timer| timer.due <= 25));
    /// assert!(expired.map(|timer| timer.due).eq([10, 20]));
    /// ```
    #[inline]
    pub fn pop_first_if(&mut self, test: impl FnOnce(&A::Element) -> bool) -> Option<P> {
        if test(self.first()?) { self.pop_first() } else { None }
    }

    /// Unlinks what [`pop_last`](Self::pop_last) would, if `test` says so. O(log n); `Always`
    /// splays.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// assert!(timers.pop_last_if(|timer| timer.due > 35).is_some());
    /// assert!(timers.pop_last_if(|timer| timer.due > 35).is_none());
    /// ```
    pub fn pop_last_if(&mut self, test: impl FnOnce(&A::Element) -> bool) -> Option<P> {
        if test(self.last()?) { self.pop_last() } else { None }
    }

    /// Unlinks each element in a range of keys for which `test` says so, and gives its pointer, in
    /// order. O(log n) to start and for each that it takes, and O(1) for each other in the range;
    /// `Always` splays.
    ///
    /// It is lazy: elements that it has not reached stay in the tree.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let all = [10, 20, 30, 40].map(|due| Timer { due, link: Link::new() });
    /// let mut timers: SplayTree<ByDue, &Timer, Balanced> = SplayTree::new();
    /// timers.try_extend(&all).unwrap();
    ///
    /// let cancelled: Vec<&Timer> = timers.extract_if(15.., |timer| timer.due != 30).collect();
    /// assert_eq!((cancelled[0].due, cancelled[1].due, timers.len()), (20, 40, 2));
    /// ```
    #[must_use = "iterators do nothing unless consumed; use `retain` to drop elements"]
    pub fn extract_if<Q: Ord + ?Sized>(
        &mut self,
        range: impl RangeBounds<Q>,
        mut test: impl FnMut(&A::Element) -> bool,
    ) -> impl FusedIterator<Item = P>
    where
        A::Key: Borrow<Q>,
    {
        let mut cursor = self.cursor_lower_bound(range.start_bound());
        let next = move || loop {
            let is_within = admits::<A, Q>(Side::Left, range.end_bound());
            if test(cursor.get().filter(|element| is_within(element))?) {
                return cursor.remove();
            }
            cursor.move_next();
        };
        iter::from_fn(next).fuse()
    }

    /// Changes a key: [removes](Self::remove) an element, lends its pointer to `change`, and
    /// [inserts](Self::insert) it again. Says whether the key was there. O(log n); `Always` splays.
    ///
    /// # Errors
    ///
    /// As for `insert`. The element is then out of this tree, and the error holds its pointer. In a
    /// tree that has equal keys, use [`rekey_element`](Self::rekey_element).
    ///
    /// # Panics
    ///
    /// If `change` or a later comparison panics, the element is already out of the tree, and its
    /// pointer is dropped. That frees a `Box`. All other elements stay.
    ///
    /// ```
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// # struct Timer { due: u64, link: Link }
    /// # adapter! { struct ByDue for Timer { link: Link } key: u64 = |timer| timer.due; }
    /// let mut timers: SplayTree<ByDue, Box<Timer>, Balanced> = SplayTree::new();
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

    /// [`rekey`](Self::rekey), with a closure for the old key. O(log n); `Always` splays.
    ///
    /// # Errors
    ///
    /// As for `rekey`.
    ///
    /// # Panics
    ///
    /// As for [`rekey`](Self::rekey): the element is then out of the tree, and its pointer is
    /// dropped.
    pub fn rekey_by(
        &mut self,
        cmp: impl FnMut(&A::Element) -> Ordering,
        change: impl FnOnce(&mut P),
    ) -> Result<bool, InsertError<P>> {
        let Some(mut pointer) = self.remove_by(cmp) else { return Ok(false) };
        change(&mut pointer);
        self.insert(pointer).map(|()| true)
    }

    /// Changes the key of this very element: [removes](Self::remove_element) it, lends its pointer
    /// to `change`, and [inserts](Self::insert_multi) it after any equal keys. Says whether it was
    /// in the tree. O(log n + k), with k as for `remove_element`; `Always` splays.
    ///
    /// # Errors
    ///
    /// `AlreadyLinked`, with the pointer, if `change` put the element in another tree.
    ///
    /// # Panics
    ///
    /// As for [`rekey`](Self::rekey): the element is then out of the tree, and its pointer is
    /// dropped.
    ///
    /// ```
    /// # use core::cell::Cell;
    /// # use splaylink::{Balanced, Link, SplayTree, adapter};
    /// struct Waiter { lock: Cell<u32>, name: char, link: Link }
    /// # adapter! { struct ByLock for Waiter { link: Link } key: u32 = |waiter| waiter.lock.get(); }
    /// let [a, b] = ['a', 'b'].map(|name| Waiter { lock: Cell::new(7), name, link: Link::new() });
    /// let mut waiters: SplayTree<ByLock, &Waiter, Balanced> = SplayTree::new();
    /// waiters.try_extend_sorted([&a, &b]).unwrap();
    ///
    /// // Of the two that wait for lock 7, move only `b` to lock 2.
    /// assert!(waiters.rekey_element(&7, &b, |waiter| waiter.lock.set(2)).unwrap());
    /// assert_eq!(waiters.find(&2).map(|waiter| waiter.name), Some('b'));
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
        self.rekey_element_by(against::<A, Q>(key), element, change)
    }

    /// [`rekey_element`](Self::rekey_element), with a closure for the old key. O(log n + k), with k
    /// as for `remove_element`; `Always` splays.
    ///
    /// # Errors
    ///
    /// As for `rekey_element`.
    ///
    /// # Panics
    ///
    /// As for [`rekey`](Self::rekey): the element is then out of the tree, and its pointer is
    /// dropped.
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
}
