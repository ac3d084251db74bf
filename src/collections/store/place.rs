//! A place in a store that is borrowed mutably: at an entry, or between two.

use alloc::alloc::{Layout, alloc};
use alloc::boxed::Box;
use core::cmp::Ordering;
use core::marker::PhantomData;

use super::{Entry, Node, Store};
use crate::collections::OutOfMemory;
use crate::engine::{Core, CoreCursor, Goal, not_before, past_equal};
use crate::link::{Side, View};
use crate::{Adaptive, ParentLink, walk};

/// Invariant (Entry): `core` is that of the store, and `node` is in it.
pub(in crate::collections) struct Occupied<'a, K, V> {
    core: &'a mut Core<ParentLink, Adaptive>,
    node: Node,
    store: PhantomData<&'a mut Store<K, V>>,
}

/// Invariant (Entry): the cursor is in the store's core, and its last search missed.
pub(in crate::collections) struct Vacant<'a, K, V> {
    cursor: CoreCursor<'a, ParentLink, Adaptive>,
    /// The side of the cursor on which the new entry goes.
    side: Side,
    has_held_entry: &'a mut bool,
    store: PhantomData<&'a mut Store<K, V>>,
}

// SAFETY: it is a `&mut Store`, and a pointer to one Entry of that store.
unsafe impl<K: Send, V: Send> Send for Occupied<'_, K, V> {}

// SAFETY: `&self` reads only one Entry, and never adapts.
unsafe impl<K: Sync, V: Sync> Sync for Occupied<'_, K, V> {}

// SAFETY: it is a `&mut Store`, and by Path some pointers into that store's tree.
unsafe impl<K: Send, V: Send> Send for Vacant<'_, K, V> {}

// SAFETY: `&self` gives no Access at all.
unsafe impl<K: Sync, V: Sync> Sync for Vacant<'_, K, V> {}

impl<K, V> Store<K, V> {
    /// An entry for which `cmp` says `Equal`, or else the place for one.
    #[inline]
    pub(in crate::collections) fn search(
        &mut self,
        cmp: impl FnMut(&K) -> Ordering,
    ) -> Result<Occupied<'_, K, V>, Vacant<'_, K, V>> {
        self.retype();
        let (mut cursor, store) = (self.untyped.tree.core().cursor(), PhantomData);
        // SAFETY: the core deals only in our nodes, each an Entry.
        let gap = cursor.seek(unsafe { Entry::<K, V>::on_nodes(cmp) });
        let Some(node) = cursor.node().filter(|_| gap.is_none()).map(View::raw) else {
            let side = gap.unwrap_or(Side::Right);
            return Err(Vacant { cursor, side, has_held_entry: &mut self.has_held_entry, store });
        };
        cursor.count_lookup();
        Ok(Occupied { core: cursor.into_core(), node, store })
    }

    /// Takes out an entry for which `cmp` says `Equal`.
    #[inline]
    pub(in crate::collections) fn remove(
        &mut self,
        cmp: impl FnMut(&K) -> Ordering,
    ) -> Option<(K, V)> {
        // SAFETY: the core deals only in our nodes, each an Entry, and hands over the Claim on the
        // one that it takes out.
        unsafe {
            Some(Entry::into_pair(self.core().remove(Entry::<K, V>::on_nodes(cmp), |node| node)?))
        }
    }

    /// Takes out the first entry for which `cmp` says `Equal`.
    pub(in crate::collections) fn remove_oldest(
        &mut self,
        cmp: impl FnMut(&K) -> Ordering,
    ) -> Option<(K, V)> {
        let mut met = false;
        self.boundary_mut(Side::Right, not_before(cmp, &mut met))
            .filter(|_| met)
            .map(Occupied::remove)
    }

    /// The place after every entry for which `cmp` says `Less` or `Equal`.
    #[inline]
    pub(in crate::collections) fn after(
        &mut self,
        mut cmp: impl FnMut(&K) -> Ordering,
    ) -> Vacant<'_, K, V> {
        match self.search(|key| past_equal(cmp(key))) {
            Ok(_) => unreachable!("the comparator never says `Equal`"),
            Err(vacant) => vacant,
        }
    }

    /// An entry for which `cmp` says `Equal`.
    #[inline]
    pub(in crate::collections) fn find_mut(
        &mut self,
        cmp: impl FnMut(&K) -> Ordering,
    ) -> Option<Occupied<'_, K, V>> {
        // SAFETY: the core deals only in our nodes, each an Entry.
        let node = self.core().find(unsafe { Entry::<K, V>::on_nodes(cmp) })?;
        Some(Occupied { core: self.core(), node, store: PhantomData })
    }

    /// The first entry for which `cmp` says `Equal`.
    pub(in crate::collections) fn oldest_mut(
        &mut self,
        cmp: impl FnMut(&K) -> Ordering,
    ) -> Option<Occupied<'_, K, V>> {
        let mut met = false;
        // SAFETY: the core deals only in our nodes, each an Entry.
        let within = unsafe { Entry::<K, V>::on_nodes(not_before(cmp, &mut met)) };
        let node = self.core().find_bound(Side::Right, within).filter(|_| met)?;
        Some(Occupied { core: self.core(), node, store: PhantomData })
    }

    /// The lower bound if `side` is `Right`, and the upper bound if it is `Left`. It never adapts.
    #[inline]
    pub(in crate::collections) fn boundary_mut(
        &mut self,
        side: Side,
        within: impl FnMut(&K) -> bool,
    ) -> Option<Occupied<'_, K, V>> {
        // SAFETY: the core deals only in our nodes, each an Entry.
        let node =
            walk::bound(self.core().root(), side, unsafe { Entry::<K, V>::on_nodes(within) })?;
        Some(Occupied { core: self.core(), node, store: PhantomData })
    }
}

impl<'a, K, V> Vacant<'a, K, V> {
    #[inline]
    pub(in crate::collections) fn insert(self, key: K, value: V) -> Occupied<'a, K, V> {
        self.attach(Box::new(Entry::new(key, value)))
    }

    pub(in crate::collections) fn insert_fallible(
        self,
        key: K,
        value: V,
    ) -> Result<(), OutOfMemory<(K, V)>> {
        // SAFETY: an Entry holds a link, so its size is not zero.
        let memory = unsafe { alloc(Layout::new::<Entry<K, V>>()) }.cast::<Entry<K, V>>();
        if memory.is_null() {
            return Err(OutOfMemory((key, value)));
        }
        // SAFETY: the memory is fresh from the global allocator, with the layout of an Entry.
        self.attach(unsafe {
            memory.write(Entry::new(key, value));
            Box::from_raw(memory)
        });
        Ok(())
    }

    #[inline]
    fn attach(mut self, entry: Box<Entry<K, V>>) -> Occupied<'a, K, V> {
        let new = Entry::into_claimed(entry);
        let node = new.raw();
        *self.has_held_entry = true;
        self.cursor.attach(self.side, new, Goal::Anywhere);
        Occupied { core: self.cursor.into_core(), node, store: PhantomData }
    }
}

impl<'a, K, V> Occupied<'a, K, V> {
    #[inline]
    pub(in crate::collections) fn pair(&self) -> (&K, &V) {
        // SAFETY: the node is an Entry of the store that we have borrowed.
        unsafe { Entry::pair(self.node) }
    }

    #[inline]
    pub(in crate::collections) fn pair_mut(&mut self) -> (&mut K, &mut V) {
        // SAFETY: the node is an Entry of the store that we have borrowed.
        unsafe { Entry::pair_mut(self.node) }
    }

    #[inline]
    pub(in crate::collections) fn into_value(self) -> &'a mut V {
        // SAFETY: the node is an Entry of the store, whose borrow passes to the result.
        unsafe { Entry::<K, V>::pair_mut(self.node) }.1
    }

    #[inline]
    pub(in crate::collections) fn remove(mut self) -> (K, V) {
        // SAFETY: `self` ends here, and with it the last pointer to the Entry.
        unsafe { self.take() }
    }

    #[inline]
    pub(in crate::collections) fn into_next(self) -> Option<Self> {
        Some(Occupied { node: self.next()?, ..self })
    }

    /// Removes the entry, and moves on to the next.
    #[inline]
    pub(in crate::collections) fn remove_and_next(mut self) -> ((K, V), Option<Self>) {
        let next = self.next();
        // SAFETY: the pointer to the Entry is not used again.
        let pair = unsafe { self.take() };
        (pair, next.map(|node| Occupied { node, ..self }))
    }

    #[inline]
    fn next(&self) -> Option<Node> {
        // SAFETY: the node is an Entry of the store, whose borrow gives its Handle.
        walk::neighbour(Side::Right, unsafe { View::new(self.node) }).map(View::raw)
    }

    /// # Safety
    ///
    /// `self.node` is not used again.
    #[inline]
    unsafe fn take(&mut self) -> (K, V) {
        // SAFETY: the node is an Entry of the store, and the core hands over its Claim.
        unsafe { Entry::into_pair(self.core.remove_at(self.node, |node| node)) }
    }
}
