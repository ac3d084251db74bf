//! The three iterators behind all the public ones: shared, mutable and owning.
//!
//! Each has `step`, which takes from one end, `len`, which is exact unless it covers a range, and
//! `rest`, which looks at what is left and writes nothing.

use core::cmp::Ordering;
use core::marker::PhantomData;

use super::{Entry, Node, Shared, Store};
use crate::ParentLink;
use crate::collections::{Frozen, Mode, Splaying};
use crate::link::Side;
use crate::walk::Span;

#[derive(Clone, Copy, Default)]
struct Nodes<'a> {
    span: Span<'a, ParentLink>,
    len: usize,
}

impl<'a> Nodes<'a> {
    #[inline]
    fn new(tree: &'a Shared, cmp: impl FnMut(Node, Option<Side>) -> Ordering) -> Self {
        Nodes { span: tree.span(cmp), len: tree.len() }
    }

    /// It runs no caller code, so no lift can come between its reads.
    #[inline]
    fn step(&mut self, side: Side) -> Option<Node> {
        let node = self.span.next(side)?;
        self.len -= 1;
        Some(node.raw())
    }

    /// # Safety
    ///
    /// Each node is an `Entry<K, V>` (**Entry**) that is not lent mutably.
    unsafe fn rest<K, V>(&self) -> Refs<'_, K, V, Splaying> {
        Refs { nodes: *self, entries: PhantomData }
    }
}

/// Invariant (Entry): the nodes are those of a `Store<K, V, _>`, which is frozen if `M` is.
pub(in crate::collections) struct Refs<'a, K, V, M> {
    nodes: Nodes<'a>,
    entries: PhantomData<(&'a K, &'a V, M)>,
}

// SAFETY: by Busy, nothing writes a frozen tree through `&self`. This gives only `&K` and `&V`.
unsafe impl<K: Sync, V: Sync> Send for Refs<'_, K, V, Frozen> {}

// SAFETY: by Busy, nothing writes a frozen tree through `&self`. This gives only `&K` and `&V`.
unsafe impl<K: Sync, V: Sync> Sync for Refs<'_, K, V, Frozen> {}

impl<'a, K, V, M> Refs<'a, K, V, M> {
    #[inline]
    pub(in crate::collections) fn step(&mut self, side: Side) -> Option<(&'a K, &'a V)> {
        // SAFETY: the node is an Entry that is lent for `'a`.
        Some(unsafe { Entry::pair(self.nodes.step(side)?) })
    }

    pub(in crate::collections) fn len(&self) -> usize {
        self.nodes.len
    }

    pub(in crate::collections) fn rest(&self) -> Refs<'_, K, V, Splaying> {
        // SAFETY: by Span, each Entry that is left has not been given out mutably.
        unsafe { self.nodes.rest() }
    }
}

impl<'a, K, V, M> Iterator for Refs<'a, K, V, M> {
    type Item = (&'a K, &'a V);

    #[inline]
    fn next(&mut self) -> Option<(&'a K, &'a V)> {
        self.step(Side::Left)
    }
}

impl<K, V, M> Clone for Refs<'_, K, V, M> {
    fn clone(&self) -> Self {
        Refs { ..*self }
    }
}

impl<K, V, M> Default for Refs<'_, K, V, M> {
    fn default() -> Self {
        Refs { nodes: Nodes::default(), entries: PhantomData }
    }
}

/// Invariant (Entry): the nodes are those of a `Store<K, V>` that is borrowed mutably.
pub(in crate::collections) struct Muts<'a, K, V> {
    nodes: Nodes<'a>,
    entries: PhantomData<&'a mut (K, V)>,
}

// SAFETY: it has sole Access to the links, and by Span to each Entry that it has not yet given.
unsafe impl<K: Send, V: Send> Send for Muts<'_, K, V> {}

// SAFETY: `&self` gives only `rest`, which has Access to read.
unsafe impl<K: Sync, V: Sync> Sync for Muts<'_, K, V> {}

impl<'a, K, V> Muts<'a, K, V> {
    #[inline]
    pub(in crate::collections) fn step(&mut self, side: Side) -> Option<(&'a K, &'a mut V)> {
        // SAFETY: the node is an Entry, lent mutably for `'a`, and by Span it comes only once.
        let (key, value) = unsafe { Entry::pair_mut(self.nodes.step(side)?) };
        Some((key, value))
    }

    pub(in crate::collections) fn len(&self) -> usize {
        self.nodes.len
    }

    pub(in crate::collections) fn rest(&self) -> Refs<'_, K, V, Splaying> {
        // SAFETY: by Span, each Entry that is left has not been given out mutably.
        unsafe { self.nodes.rest() }
    }
}

impl<K, V> Default for Muts<'_, K, V> {
    fn default() -> Self {
        Muts { nodes: Nodes::default(), entries: PhantomData }
    }
}

/// The store is marked frozen, so that threads can share the iterator.
pub(in crate::collections) struct Owned<K, V>(Store<K, V, Frozen>);

impl<K, V> Owned<K, V> {
    #[inline]
    pub(in crate::collections) fn step(&mut self, side: Side) -> Option<(K, V)> {
        // SAFETY: the core hands over one Entry, with its Claim.
        Some(unsafe { Entry::into_pair(self.0.core().drain_end(side)?) })
    }

    pub(in crate::collections) fn len(&self) -> usize {
        self.0.len()
    }

    pub(in crate::collections) fn rest(&self) -> Refs<'_, K, V, Frozen> {
        self.0.iter()
    }
}

impl<K, V> Default for Owned<K, V> {
    fn default() -> Self {
        Owned(Store::new())
    }
}

impl<K, V, M: Mode> Store<K, V, M> {
    #[inline]
    pub(in crate::collections) fn iter(&self) -> Refs<'_, K, V, M> {
        self.within(|_, _| Ordering::Equal)
    }

    /// The entries for which `cmp` says `Equal`. Its second argument is as for
    /// `walk::RangeCompare`.
    #[inline]
    pub(in crate::collections) fn within(
        &self,
        mut cmp: impl FnMut(&K, Option<Side>) -> Ordering,
    ) -> Refs<'_, K, V, M> {
        // SAFETY: the tree deals only in our nodes, each an Entry that `&self` lends.
        let cmp = move |node, only| cmp(unsafe { Entry::<K, V>::key(node) }, only);
        let nodes = Nodes::new(&self.untyped.tree, cmp);
        Refs { nodes, entries: PhantomData }
    }

    pub(in crate::collections) fn into_owned(self) -> Owned<K, V> {
        Owned(self.into_mode())
    }
}

impl<K, V> Store<K, V> {
    /// The entries for which `cmp` says `Equal`.
    #[inline]
    pub(in crate::collections) fn within_mut(
        &mut self,
        cmp: impl FnMut(&K, Option<Side>) -> Ordering,
    ) -> Muts<'_, K, V> {
        self.retype();
        Muts { nodes: self.within(cmp).nodes, entries: PhantomData }
    }
}
