//! The tree that the typed containers share. It counts nodes and applies the policy, and knows no
//! element.

mod edit;
mod lookup;
mod order;
mod place;
mod search;
mod summary;
mod walk;
mod whole;

use core::cell::Cell;

pub(crate) use lookup::Seek;
pub(crate) use order::{is_within, not_before, order_by, past_equal, place_in, with_known_order};
pub(crate) use place::Place;
pub(crate) use summary::Walked;
pub(crate) use walk::{Span, Steps};

use super::policy::Policy;
use crate::raw::{self, HasParent, LinkKind, Node, NodePtr, Side, Tree};

/// Drops `rest`, and then returns `result`. Rust leaks a value that has already been returned if a
/// local's destructor panics, so a function that owns both ends with this.
#[inline]
pub(crate) fn return_after_dropping<T>(result: T, rest: impl Sized) -> T {
    drop(rest);
    result
}

/// A counted tree of claimed links.
///
/// Invariant: the tree has Shape and `len` nodes, and the core holds the Claim on each. `&mut self`
/// gives Access to write, and `&self` to read. Closures are only ever given nodes of the tree. If
/// links keep summaries, each is Summarised.
///
/// Dropping a core leaks its nodes: only the container around it knows how to free them.
pub(crate) struct Core<L, S: Policy> {
    root: Cell<Tree<L>>,
    len: usize,
    state: S::State,
}

impl<L: LinkKind, S: Policy> Core<L, S> {
    pub(crate) const fn new() -> Self {
        Core { root: Cell::new(None), len: 0, state: S::INITIAL }
    }

    #[inline]
    pub(crate) const fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn root(&self) -> Tree<L> {
        self.root.get()
    }

    #[inline]
    pub(crate) fn is_adaptive(&self) -> bool {
        S::ADAPTS
    }

    /// Splays the outermost node on `side` to the root.
    #[inline]
    pub(crate) fn splay_end(&mut self, side: Side) -> Tree<L> {
        // SAFETY: `&mut self` gives Shape and Access.
        unsafe { raw::splay_end(side, self.root.get_mut()) }
    }
}

impl<L: HasParent, S: Policy> Core<L, S> {
    /// The pointer that the tree stores for a node, whatever the provenance of `node`.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, and is valid for reading the link.
    #[inline]
    pub(crate) unsafe fn stored(&self, node: Node<L>) -> Node<L> {
        // SAFETY: `&self` gives Access. By Shape, the node is its parent's child, or else the root.
        unsafe {
            debug_assert!(node.as_ref().is_linked(), "the element is in no tree");
            let stored =
                node.parent().map_or(self.root(), |parent| parent.child(parent.side_of(node)));
            debug_assert!(stored == Some(node), "the element is not in this tree");
            stored.unwrap_unchecked()
        }
    }

    /// # Safety
    ///
    /// As for [`stored`](Self::stored), and the caller has **Access** to write this tree.
    #[inline]
    pub(crate) unsafe fn splay_up(&self, node: Node<L>) {
        let mut root = self.root();
        // SAFETY: the tree has Shape, and the caller vouches for Access and the node.
        unsafe { raw::splay_up(&mut root, self.stored(node)) };
        self.root.set(root);
    }
}
