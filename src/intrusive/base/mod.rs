//! The tree that the typed containers share. It counts nodes and applies the policy, and knows no
//! element.

mod order;
mod search;
mod walk;
mod whole;

use core::cell::Cell;
use core::cmp::Ordering;

pub(crate) use order::{is_within, not_before, place_in, with_known_order};
pub(crate) use search::Seek;
pub(crate) use walk::{Span, Steps};

use super::policy::Policy;
use crate::raw::{self, HasParent, LinkKind, Node, NodePtr, Position, Side, Tree};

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
/// gives Access to write, and `&self` to read. Closures are only ever given nodes of the tree.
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
        self.history().is_some()
    }

    /// Notes that `count` nodes have left.
    #[inline]
    fn shrink(&mut self, count: usize) {
        self.len -= count;
        // INVARIANT: every removal comes through here, which keeps Finger.
        if let Some(history) = self.history() {
            history.forget();
        }
    }

    /// Adds `node` where a search ended: as a leaf, or as the root if the search ended at the root.
    ///
    /// # Safety
    ///
    /// `position` is **Fresh**, from a search that missed. The caller hands over the **Claim** on `node`,
    /// which stays live and in place until it is taken out.
    #[inline]
    pub(crate) unsafe fn attach(&mut self, position: Option<Position<L>>, node: Node<L>) {
        // SAFETY: the caller hands over the Claim. A search that ended below the root, and did not
        // find its target, ended at an empty child.
        unsafe {
            match position {
                Some(Position { node: parent, parent: Some(_), order }) => {
                    debug_assert!(order.is_ne());
                    self.attach_leaf(Side::of(order), parent, node);
                }
                Some(Position { order, .. }) => self.attach_root(Side::of(order), node),
                None => self.attach_root(Side::Right, node),
            }
        }
    }

    /// Makes `node` the root, on `side` of the old root.
    ///
    /// # Safety
    ///
    /// As for `node` in [`attach`](Self::attach).
    #[inline]
    pub(crate) unsafe fn attach_root(&mut self, side: Side, node: Node<L>) {
        // SAFETY: `&mut self` gives Shape and Access, and the caller hands over the Claim.
        unsafe { raw::add_root(side, self.root.get_mut(), node) };
        self.len += 1;
    }

    /// # Safety
    ///
    /// As for `node` in [`attach`](Self::attach). `parent` is in the tree, with no child on `side`.
    #[inline]
    pub(crate) unsafe fn attach_leaf(&mut self, side: Side, parent: Node<L>, node: Node<L>) {
        // SAFETY: `&mut self` gives Shape and Access, and the caller hands over the Claim.
        unsafe { raw::add_leaf(side, parent, node) };
        self.len += 1;
    }

    /// Adds `node` at the very end, in the place of the last node, if that is a leaf below
    /// `next_to_last`. Says whether it did.
    ///
    /// # Safety
    ///
    /// As for `node` in [`attach`](Self::attach). `next_to_last` is the node before the **Last**.
    #[inline]
    pub(crate) unsafe fn attach_above_last(
        &mut self,
        next_to_last: Node<L>,
        node: Node<L>,
    ) -> bool {
        // SAFETY: `&mut self` gives Shape and Access, and the caller hands over the Claim.
        unsafe {
            if next_to_last.child(Side::Right).is_none() {
                return false;
            }
            raw::add_above_leaf(Side::Right, next_to_last, node);
        }
        self.len += 1;
        true
    }

    /// Takes out the node at `position`. Its Claim passes to the caller.
    ///
    /// # Safety
    ///
    /// `position` is **Fresh**.
    #[inline]
    pub(crate) unsafe fn take(&mut self, position: Position<L>) -> Node<L> {
        // SAFETY: `&mut self` gives Shape and Access, and the caller vouches for the position.
        unsafe { raw::take(self.root.get_mut(), position) };
        self.shrink(1);
        position.node
    }

    /// Takes out the outermost node on `side`. Its Claim passes to the caller.
    #[inline]
    pub(crate) fn take_end(&mut self, side: Side) -> Tree<L> {
        // SAFETY: `&mut self` gives Shape and Access.
        let node = unsafe { raw::take_end(side, self.root.get_mut()) }?;
        self.shrink(1);
        Some(node)
    }

    /// Splays the outermost node on `side` to the root.
    #[inline]
    pub(crate) fn splay_end(&mut self, side: Side) -> Tree<L> {
        // SAFETY: `&mut self` gives Shape and Access.
        unsafe { raw::splay_end(side, self.root.get_mut()) }
    }

    /// Splays the root's neighbour on `side` to the root, if there is one.
    #[inline]
    pub(crate) fn splay_neighbour(&mut self, side: Side) -> Tree<L> {
        // SAFETY: `&mut self` gives Shape and Access.
        unsafe { raw::splay_neighbour(side, self.root.get_mut()) }
    }

    /// Splays the root's neighbour on `side` up to be its child, if there is one.
    #[inline]
    pub(crate) fn raise_neighbour(&mut self, side: Side) -> Tree<L> {
        // SAFETY: `&mut self` gives Shape and Access.
        unsafe { raw::raise_neighbour(side, self.root()?) }
    }

    /// Takes out the root, in favour of its successor if it has one. Its Claim passes to the caller.
    #[inline]
    pub(crate) fn take_root(&mut self) -> Tree<L> {
        let position = Position { node: self.root()?, parent: None, order: Ordering::Equal };
        // SAFETY: by Shape, the root has no parent.
        Some(unsafe { self.take(position) })
    }
}

impl<L: HasParent, S: Policy> Core<L, S> {
    /// The position of a node, with the pointer that the tree stores for it, whatever the provenance
    /// of `node`.
    ///
    /// # Safety
    ///
    /// `node` is in this tree, and is valid for reading the link.
    #[inline]
    pub(crate) unsafe fn position_of(&self, node: Node<L>) -> Position<L> {
        // SAFETY: `&self` gives Access. By Shape, the node is its parent's child, or else the root.
        unsafe {
            debug_assert!(node.as_ref().is_linked(), "the element is in no tree");
            let parent = node.parent();
            let stored = parent.map_or(self.root(), |parent| parent.child(parent.side_of(node)));
            debug_assert!(stored == Some(node), "the element is not in this tree");
            Position { node: stored.unwrap_unchecked(), parent, order: Ordering::Equal }
        }
    }

    /// # Safety
    ///
    /// As for [`position_of`](Self::position_of), and the caller has **Access** to write this tree.
    #[inline]
    pub(crate) unsafe fn splay_up(&self, node: Node<L>) {
        let mut root = self.root();
        // SAFETY: the tree has Shape, and the caller vouches for Access and the node.
        unsafe { raw::splay_up(&mut root, self.position_of(node).node) };
        self.root.set(root);
    }
}
