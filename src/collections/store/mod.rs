//! The one container behind all four. This module holds all the unsafe code of `collections`.

mod iter;
mod place;

use alloc::boxed::Box;
use core::cmp::Ordering;
use core::marker::PhantomData;
use core::mem;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr::NonNull;

pub(super) use iter::{Muts, Owned, Refs};
pub(super) use place::{Occupied, Vacant};

use super::{Frozen, Mode, Splaying};
use crate::engine::{Claimed, Core, Shared, not_before};
use crate::link::{self, Side, Words};
use crate::{Adaptive, CheckError, ParentLink};

type Node = link::Node<ParentLink>;

/// One allocation. References are only ever made to one field, so none covers the link.
#[repr(C)]
struct Entry<K, V> {
    link: ParentLink,
    key: K,
    value: V,
}

impl<K, V> Entry<K, V> {
    #[inline]
    fn new(key: K, value: V) -> Self {
        Entry { link: ParentLink::new(), key, value }
    }

    #[inline]
    fn into_claimed(entry: Box<Self>) -> Claimed<ParentLink> {
        // SAFETY: nothing else can reach a boxed Entry, so we win its Claim. It has no summary.
        unsafe {
            // INVARIANT: the box is leaked to the tree, which sets up Entry.
            entry.link.claim();
            Claimed::new(NonNull::from(Box::leak(entry)).cast())
        }
    }

    /// # Safety
    ///
    /// `node` is an `Entry<K, V>` (**Entry**), whose key is not borrowed mutably during `'a`.
    #[inline]
    unsafe fn key<'a>(node: Node) -> &'a K {
        // SAFETY: an Entry starts at its node, and the contract rules out a conflicting borrow.
        unsafe { &(*node.cast::<Self>().as_ptr()).key }
    }

    /// # Safety
    ///
    /// As for `key`, and for the value too.
    #[inline]
    unsafe fn pair<'a>(node: Node) -> (&'a K, &'a V) {
        // SAFETY: an Entry starts at its node, and the contract rules out a conflicting borrow.
        unsafe { (Self::key(node), &(*node.cast::<Self>().as_ptr()).value) }
    }

    /// # Safety
    ///
    /// `node` is an `Entry<K, V>` (**Entry**), whose key and value nothing else uses during `'a`.
    #[inline]
    unsafe fn pair_mut<'a>(node: Node) -> (&'a mut K, &'a mut V) {
        let entry = node.cast::<Self>().as_ptr();
        // SAFETY: an Entry starts at its node, and the contract rules out a conflicting borrow.
        unsafe { (&mut (*entry).key, &mut (*entry).value) }
    }

    /// # Safety
    ///
    /// `node` is an `Entry<K, V>` (**Entry**) that has left its tree, and the caller has its
    /// **Claim**.
    #[inline]
    unsafe fn boxed(node: Node) -> Box<Self> {
        // SAFETY: an Entry is allocated as a `Box` is, and the Claim makes this its one owner.
        unsafe { Box::from_raw(node.cast::<Self>().as_ptr()) }
    }

    /// # Safety
    ///
    /// As for `boxed`.
    #[inline]
    unsafe fn into_pair(node: Node) -> (K, V) {
        // SAFETY: the caller hands over the Entry.
        let Entry { key, value, .. } = *unsafe { Self::boxed(node) };
        (key, value)
    }

    /// # Safety
    ///
    /// Every node of `tree` is an `Entry<K, V>` (**Entry**).
    unsafe fn free_all(tree: &mut Shared) {
        // SAFETY: the core hands over each Entry, with its Claim.
        tree.core().dismantle(|node| drop(unsafe { Self::boxed(node) }));
    }

    /// Turns a function of keys into one of nodes.
    ///
    /// # Safety
    ///
    /// The result is given only nodes that `key` accepts.
    #[inline]
    unsafe fn on_nodes<R>(mut f: impl FnMut(&K) -> R) -> impl FnMut(Node) -> R {
        // SAFETY: `key` accepts the node as an Entry, and the reference ends with the call.
        move |node| f(unsafe { Self::key(node) })
    }
}

/// The part of a store that has a destructor. It has no type parameter, so the drop check asks
/// only what dropping the keys and values asks, as it does for `BTreeMap`.
struct Untyped {
    tree: Shared,
    free_all: unsafe fn(&mut Shared),
}

impl Drop for Untyped {
    fn drop(&mut self) {
        // SAFETY: `Store::retype` chose the function for the type of each Entry.
        unsafe { (self.free_all)(&mut self.tree) }
    }
}

/// Entries in order.
///
/// Invariant (Entry): each node is the start of an `Entry<K, V>` that the store owns, allocated as
/// by a `Box`. The tree is frozen exactly if `M` says so.
pub(super) struct Store<K, V, M = Splaying> {
    untyped: Untyped,
    /// Whether a `BTreeMap` with this history would have a root node, as it does once it has held
    /// an entry. Only then does a bad range panic.
    pub(super) has_held_entry: bool,
    entries: PhantomData<(Box<Entry<K, V>>, M)>,
}

// SAFETY: the store owns each Entry, and nothing outside it points at them.
unsafe impl<K: Send, V: Send, M> Send for Store<K, V, M> {}

// SAFETY: by Busy, `&self` never writes a frozen tree, and it gives only `&K` and `&V`.
unsafe impl<K: Sync, V: Sync> Sync for Store<K, V, Frozen> {}

impl<K: RefUnwindSafe, V: RefUnwindSafe, M> UnwindSafe for Store<K, V, M> {}

impl<K, V, M: Mode> Store<K, V, M> {
    pub(super) const fn new() -> Self {
        let mut tree = Shared::new();
        tree.set_frozen(M::FROZEN);
        Store {
            untyped: Untyped { tree, free_all: Entry::<K, V>::free_all },
            has_held_entry: false,
            entries: PhantomData,
        }
    }

    pub(super) fn into_mode<N: Mode>(mut self) -> Store<K, V, N> {
        self.untyped.tree.set_frozen(N::FROZEN);
        Store { untyped: self.untyped, has_held_entry: self.has_held_entry, entries: PhantomData }
    }

    #[inline]
    pub(super) const fn len(&self) -> usize {
        self.untyped.tree.len()
    }

    /// Points `free_all` at the present `K` and `V`. Call it before storing either: the store is
    /// covariant, so they may now be supertypes, which can have different destructors.
    #[inline]
    fn retype(&mut self) {
        // INVARIANT: every Entry is a value of the type that will free it.
        self.untyped.free_all = Entry::<K, V>::free_all;
    }

    #[inline]
    fn core(&mut self) -> &mut Core<ParentLink, Adaptive> {
        self.retype();
        self.untyped.tree.core()
    }

    /// An entry for which `cmp` says `Equal`.
    #[inline]
    pub(super) fn find(&self, cmp: impl FnMut(&K) -> Ordering) -> Option<(&K, &V)> {
        // SAFETY: the tree deals only in our nodes, each an Entry that `&self` lends.
        unsafe { Some(Entry::pair(self.untyped.tree.find(Entry::<K, V>::on_nodes(cmp))?)) }
    }

    /// The lower bound if `side` is `Right`, and the upper bound if it is `Left`.
    #[inline]
    pub(super) fn boundary(&self, side: Side, within: impl FnMut(&K) -> bool) -> Option<(&K, &V)> {
        // SAFETY: the tree deals only in our nodes, each an Entry that `&self` lends.
        unsafe {
            Some(Entry::pair(self.untyped.tree.find_bound(side, Entry::<K, V>::on_nodes(within))?))
        }
    }

    /// The first entry for which `cmp` says `Equal`.
    pub(super) fn oldest(&self, cmp: impl FnMut(&K) -> Ordering) -> Option<(&K, &V)> {
        let mut met = false;
        self.boundary(Side::Right, not_before(cmp, &mut met)).filter(|_| met)
    }

    /// Takes out the outermost entry on `side`.
    #[inline]
    pub(super) fn pop(&mut self, side: Side) -> Option<(K, V)> {
        // SAFETY: the core hands over one Entry, with its Claim.
        Some(unsafe { Entry::into_pair(self.core().pop(side, |node| node)?) })
    }

    pub(super) fn check(&self, mut in_order: impl FnMut(&K, &K) -> bool) -> Result<(), CheckError> {
        // SAFETY: the tree deals only in our nodes, each an Entry that `&self` lends.
        self.untyped
            .tree
            .check(|a, b| unsafe { in_order(Entry::<K, V>::key(a), Entry::<K, V>::key(b)) })
    }
}

impl<K, V> Store<K, V> {
    pub(super) fn freeze(mut self) -> Store<K, V, Frozen> {
        self.core().freeze();
        self.into_mode()
    }

    pub(super) fn rebalance(&mut self) {
        self.core().rebalance();
    }

    /// A balanced store of entries that are in order.
    pub(super) fn from_sorted(entries: impl Iterator<Item = (K, V)>) -> Self {
        let mut store = Store::new();
        store.core().extend_sorted(|end| {
            for (key, value) in entries {
                end.push(Entry::into_claimed(Box::new(Entry::new(key, value))));
            }
        });
        store.has_held_entry = store.len() > 0;
        store
    }

    /// A balanced store of entries in any order. Of two that `order` calls `Equal`, the later
    /// stays, key and all.
    pub(super) fn collect(
        entries: impl Iterator<Item = (K, V)>,
        order: impl Fn(&K, &K) -> Ordering,
    ) -> Self {
        let mut store = Store::new();
        for (key, value) in entries {
            match store.search(|older| order(older, &key)) {
                Ok(mut old) => {
                    let (old_key, old_value) = old.pair_mut();
                    (*old_key, *old_value) = (key, value);
                }
                Err(place) => drop(place.insert(key, value)),
            }
        }
        store.rebalance();
        store
    }

    /// Moves out the entries from the lower bound that `within` tests for.
    pub(super) fn split_off(&mut self, within: impl FnMut(&K) -> bool) -> Self {
        let mut after = Store::new();
        after.has_held_entry = self.len() > 0;
        let mut cursor = self.core().cursor();
        // SAFETY: the core deals only in our nodes, each an Entry.
        cursor.seek_bound(Side::Right, unsafe { Entry::<K, V>::on_nodes(within) });
        *after.core() = cursor.split_off();
        after
    }

    /// Moves in every entry of `other`. Where `cmp` says that one of ours is `Equal` to one of
    /// theirs, our key stays and takes their value.
    pub(super) fn append(&mut self, other: &mut Self, mut cmp: impl FnMut(&K, &K) -> Ordering) {
        if other.len() == 0 {
            return;
        }
        if self.len() == 0 {
            return mem::swap(self, other);
        }
        // SAFETY: the cores deal only in their nodes, each an Entry. The second closure is handed
        // the Claim on theirs, and has ours to itself.
        unsafe {
            self.core().append(
                other.core(),
                |ours, theirs| cmp(Entry::<K, V>::key(ours), Entry::<K, V>::key(theirs)),
                |ours, theirs| {
                    mem::swap(
                        Entry::<K, V>::pair_mut(ours).1,
                        &mut Entry::<K, V>::boxed(theirs).value,
                    );
                },
            );
        }
        other.has_held_entry = false;
    }
}

impl<K: Clone, V: Clone, M: Mode> Clone for Store<K, V, M> {
    fn clone(&self) -> Self {
        Store::from_sorted(self.iter().map(|(key, value)| (key.clone(), value.clone()))).into_mode()
    }
}
