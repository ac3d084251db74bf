//! Reaching one element by its address.

use core::ptr::NonNull;

use super::SplayTree;
use crate::intrusive::claim::{node_of, reclaim};
use crate::intrusive::{Adapter, Always, Cursor, NodeRef, Pointer, Policy};
use crate::link::HasParent;

/// By address, with no comparison. These need a link with a parent.
impl<A: Adapter, P: Pointer<Target = A::Element>, S: Policy> SplayTree<A, P, S> {
    /// A cursor at an element, found with no comparison. O(log n); `Always` splays.
    ///
    /// # Safety
    ///
    /// The element is in this tree, and `element` is valid for reading it. For a `Box` or a `&mut`,
    /// take the pointer after the insertion, from
    /// [`NodeRef::as_non_null`](crate::NodeRef::as_non_null) or a lookup's reference: moving one of
    /// those ends the validity of earlier pointers. Lending the element's value ends that of a
    /// pointer made from a reference, but not of one from `as_non_null`.
    ///
    /// ```
    /// # use core::ptr::NonNull;
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Waiter { lock: u32, name: char, link: ParentLink }
    /// # adapter! { struct ByLock for Waiter { link: ParentLink } key: u32 = |waiter| waiter.lock; }
    /// let arrivals = [(7, 'a'), (3, 'b'), (7, 'c')];
    /// let all = arrivals.map(|(lock, name)| Waiter { lock, name, link: ParentLink::new() });
    /// let mut waiters: SplayTree<ByLock, &Waiter, Balanced> = SplayTree::new();
    /// all.iter().for_each(|waiter| waiters.insert_multi(waiter).unwrap());
    ///
    /// // Who is just ahead of `c`? A search for its key would not single it out.
    /// let [_, _, c] = &all;
    /// // SAFETY: `c` is in `waiters`.
    /// let mut cursor = unsafe { waiters.cursor_at(NonNull::from(c)) };
    /// assert_eq!(cursor.peek_prev().map(|waiter| waiter.name), Some('a'));
    /// ```
    pub unsafe fn cursor_at(&mut self, element: NonNull<A::Element>) -> Cursor<'_, A, P, S>
    where
        A::Link: HasParent,
    {
        let mut cursor = Cursor::new(self);
        // SAFETY: the tree holds the element's Claim, as the caller promises.
        unsafe { cursor.inner.seek_node(node_of::<A>(element)) };
        cursor
    }

    /// The node of an element, from which a reader can step to its neighbours. O(1); does not
    /// splay.
    ///
    /// # Safety
    ///
    /// As for [`cursor_at`](Self::cursor_at).
    ///
    /// ```
    /// # use core::ptr::NonNull;
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Area { start: u32, link: ParentLink }
    /// # adapter! { struct ByStart for Area { link: ParentLink } key: u32 = |area| area.start; }
    /// # let all = [0x1000, 0x8000].map(|start| Area { start, link: ParentLink::new() });
    /// # let mut areas: SplayTree<ByStart, &Area, Balanced> = SplayTree::new();
    /// # areas.try_extend(&all).unwrap();
    /// let stack = areas.peek(&0x8000).unwrap();
    /// // SAFETY: it has just been found in this tree.
    /// let below = unsafe { areas.node_at(NonNull::from(stack)) }.prev();
    /// assert_eq!(below.unwrap().get().start, 0x1000);
    /// ```
    #[must_use]
    pub unsafe fn node_at(&self, element: NonNull<A::Element>) -> NodeRef<'_, A, P>
    where
        A::Link: HasParent,
    {
        // SAFETY: the tree holds the element's Claim, as the caller promises, and `&self` keeps
        // Access to read it.
        unsafe { NodeRef::new(self.core.stored(node_of::<A>(element))) }
    }

    /// Unlinks an element. O(log n); `Always` splays it first.
    ///
    /// [`remove_element`](Self::remove_element) is the safe form.
    ///
    /// # Safety
    ///
    /// As for [`cursor_at`](Self::cursor_at).
    ///
    /// ```
    /// # use core::ptr::NonNull;
    /// # use splaylink::{Balanced, ParentLink, SplayTree, adapter};
    /// # struct Task { id: u32, link: ParentLink }
    /// # adapter! { struct ById for Task { link: ParentLink } key: u32 = |task| task.id; }
    /// let tasks = [1, 2, 3].map(|id| Task { id, link: ParentLink::new() });
    /// let mut ready: SplayTree<ById, &Task, Balanced> = SplayTree::new();
    /// ready.try_extend(&tasks).unwrap();
    ///
    /// // SAFETY: the task has just been put in `ready`.
    /// assert_eq!(unsafe { ready.remove_at(NonNull::from(&tasks[1])) }.id, 2);
    /// ```
    pub unsafe fn remove_at(&mut self, element: NonNull<A::Element>) -> P
    where
        A::Link: HasParent,
    {
        // SAFETY: the tree holds the element's Claim, as the caller promises, and hands it over.
        unsafe { self.core.remove_at(node_of::<A>(element), reclaim::<A, P>()) }.into_pointer()
    }
}

/// The textbook's splay from below, under [`Always`] only.
impl<A: Adapter, P: Pointer<Target = A::Element>> SplayTree<A, P, Always> {
    /// Makes an element the root, by splaying it from below. Amortised O(log n).
    ///
    /// # Safety
    ///
    /// As for [`cursor_at`](Self::cursor_at).
    ///
    /// ```
    /// # use core::ptr::NonNull;
    /// # use splaylink::{Always, ParentLink, SplayTree, adapter};
    /// # struct Page { number: u32, link: ParentLink }
    /// # adapter! { struct ByNumber for Page { link: ParentLink } key: u32 = |page| page.number; }
    /// let all = [1, 2, 3].map(|number| Page { number, link: ParentLink::new() });
    /// let mut cache: SplayTree<ByNumber, &Page, Always> = SplayTree::new();
    /// cache.try_extend(&all).unwrap();
    ///
    /// // A page was used through a direct reference. Make the next search for it short.
    /// // SAFETY: every page of `all` is in `cache`.
    /// unsafe { cache.splay_at(NonNull::from(&all[0])) };
    /// assert_eq!(cache.root().unwrap().get().number, 1);
    /// ```
    pub unsafe fn splay_at(&mut self, element: NonNull<A::Element>)
    where
        A::Link: HasParent,
    {
        // SAFETY: the tree holds the element's Claim, as the caller promises.
        _ = unsafe { self.cursor_at(element) };
    }
}
