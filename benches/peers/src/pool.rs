//! Where every intrusive contender written in Rust keeps its nodes.

use std::rc::Rc;

/// A structure and the nodes that it links: one array, in the order of insertion.
pub struct Pooled<S, N> {
    // Declared first, so that it is dropped while the nodes are still there.
    pub structure: S,
    // Unlike a `Box`, an `Rc` can be moved without invalidating references into it.
    nodes: Rc<[N]>,
}

impl<S, N: 'static> Pooled<S, N> {
    pub fn new(structure: S, nodes: impl Iterator<Item = N>) -> Self {
        Self { structure, nodes: nodes.collect() }
    }

    /// The nodes, with a lifetime that the structure's type can name.
    ///
    /// # Safety
    ///
    /// Only `self.structure` and the nodes may keep the references, and it must stay in `self`.
    pub unsafe fn nodes(&self) -> &'static [N] {
        // SAFETY: the array never moves, and outlives the only holders of the references.
        unsafe { &*Rc::as_ptr(&self.nodes) }
    }
}

/// An element of an intrusive structure.
#[repr(C)]
pub struct Element<K, L> {
    pub key: K,
    pub link: L,
}

impl<K, L: Default> Element<K, L> {
    pub fn new(key: K) -> Self {
        Self { key, link: L::default() }
    }
}
