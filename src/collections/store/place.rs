//! A place in a store that is borrowed mutably: at an entry, or between two.

use alloc::alloc::{Layout, alloc};
use alloc::boxed::Box;
use core::cmp::Ordering;

use super::{Entry, Node, Store};
use crate::ParentLink;
use crate::collections::OutOfMemory;
use crate::intrusive::base::{Seek, not_before, past_equal};
use crate::raw::{self, Position, Side};

/// Invariant (Entry): `node` is in `store`.
pub(in crate::collections) struct Occupied<'a, K, V> {
    store: &'a mut Store<K, V>,
    node: Node,
}

/// Invariant (Fresh): `position` is from the last search of `store`, which missed.
pub(in crate::collections) struct Vacant<'a, K, V> {
    store: &'a mut Store<K, V>,
    position: Option<Position<ParentLink>>,
}

// SAFETY: it is a `&mut Store`, and a pointer to one Entry of that store.
unsafe impl<K: Send, V: Send> Send for Occupied<'_, K, V> {}

// SAFETY: `&self` reads only one Entry, and never splays.
unsafe impl<K: Sync, V: Sync> Sync for Occupied<'_, K, V> {}

// SAFETY: it is a `&mut Store`, and a pointer to one Entry of that store.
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
        // SAFETY: the core deals only in our nodes, each an Entry.
        let position = self.core().seek(unsafe { Entry::<K, V>::on_nodes(cmp) });
        match position {
            Some(position) if position.order.is_eq() => {
                // SAFETY: the position is Fresh.
                unsafe { self.core().count_lookup(position) };
                Ok(Occupied { store: self, node: position.node })
            }
            _ => Err(Vacant { store: self, position }),
        }
    }

    /// As `search`, for a key that is probably there.
    #[inline]
    pub(in crate::collections) fn entry(
        &mut self,
        cmp: impl FnMut(&K) -> Ordering,
    ) -> Result<Occupied<'_, K, V>, Vacant<'_, K, V>> {
        // SAFETY: the core deals only in our nodes, each an Entry.
        match self.core().find_or_seek(unsafe { Entry::<K, V>::on_nodes(cmp) }) {
            Ok(node) => Ok(Occupied { store: self, node }),
            Err(position) => Err(Vacant { store: self, position }),
        }
    }

    /// Takes out an entry for which `cmp` says `Equal`.
    #[inline]
    pub(in crate::collections) fn remove(
        &mut self,
        cmp: impl FnMut(&K) -> Ordering,
    ) -> Option<(K, V)> {
        // SAFETY: the core deals only in our nodes, each an Entry. The position is Fresh.
        unsafe {
            let position = self.core().seek(Entry::<K, V>::on_nodes(cmp))?;
            position.found()?;
            Some(Entry::into_pair(self.core().take(position)))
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

    /// Adds an entry as a leaf, without splaying, unless `cmp` finds an equal one.
    #[cfg(feature = "arbitrary")]
    pub(in crate::collections) fn insert_fixed(
        &mut self,
        key: K,
        value: V,
        cmp: impl Fn(&K, &K) -> Ordering,
    ) {
        // SAFETY: the core deals only in our nodes, each an Entry.
        let cmp = unsafe { Entry::<K, V>::on_nodes(|other| cmp(other, &key)) };
        let end = self.core().peek(cmp);
        if end.is_none_or(|(_, order)| order.is_ne()) {
            let node = Entry::into_node(Box::new(Entry::new(key, value)));
            self.has_held_entry = true;
            // SAFETY: the search is Fresh and missed, and a new Entry is ours to Claim.
            unsafe { self.core().attach_fixed(end, node) };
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
        Some(Occupied { store: self, node })
    }

    /// The first entry for which `cmp` says `Equal`.
    pub(in crate::collections) fn oldest_mut(
        &mut self,
        cmp: impl FnMut(&K) -> Ordering,
    ) -> Option<Occupied<'_, K, V>> {
        let mut met = false;
        // SAFETY: the core deals only in our nodes, each an Entry.
        let within = unsafe { Entry::<K, V>::on_nodes(not_before(cmp, &mut met)) };
        let node = self.core().boundary(Side::Right, within).filter(|_| met)?;
        Some(Occupied { store: self, node })
    }

    /// The innermost entry of a run that reaches the end on `side`. It does not count as a lookup.
    #[inline]
    pub(in crate::collections) fn boundary_mut(
        &mut self,
        side: Side,
        within: impl FnMut(&K) -> bool,
    ) -> Option<Occupied<'_, K, V>> {
        // SAFETY: the core deals only in our nodes, each an Entry.
        let node = self.core().locate_boundary(side, unsafe { Entry::<K, V>::on_nodes(within) })?;
        Some(Occupied { store: self, node })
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
    fn attach(self, entry: Box<Entry<K, V>>) -> Occupied<'a, K, V> {
        let node = Entry::into_node(entry);
        self.store.has_held_entry = true;
        // SAFETY: the borrow has kept the position Fresh, and a new Entry is ours to Claim.
        unsafe { self.store.core().attach(self.position, node) };
        Occupied { store: self.store, node }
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
    pub(in crate::collections) fn into_next(mut self) -> Option<Self> {
        Some(Occupied { node: self.next()?, store: self.store })
    }

    /// Removes the entry, and moves on to the next.
    #[inline]
    pub(in crate::collections) fn remove_and_next(mut self) -> ((K, V), Option<Self>) {
        let next = self.next();
        // SAFETY: the pointer to the Entry is not used again.
        let pair = unsafe { self.take() };
        (pair, next.map(|node| Occupied { store: self.store, node }))
    }

    #[inline]
    fn next(&mut self) -> Option<Node> {
        let walked = |bottom: Node, steps: usize| {
            // SAFETY: by Shape, a walk from one of our nodes stays in the tree.
            unsafe { self.store.untyped.tree.walked(bottom, steps) }
        };
        // SAFETY: the node is an Entry of the store, to which the borrow gives Access.
        unsafe { raw::neighbour(Side::Right, self.node, walked) }
    }

    /// # Safety
    ///
    /// `self.node` is not used again.
    #[inline]
    unsafe fn take(&mut self) -> (K, V) {
        // SAFETY: the node is an Entry of the store, and the core hands over its Claim.
        unsafe { Entry::into_pair(self.store.core().splice_at(self.node)) }
    }
}
