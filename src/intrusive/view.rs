//! A read-only view of one node.

use core::fmt::{self, Debug, Formatter};
use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ptr::NonNull;

use super::claim::{address_of, element_of};
use super::{Adapter, Pointer, SharedPointer};
use crate::link::{HasParent, HasSummary, Node, Side, View};
use crate::summary::{Summary, search};
use crate::walk;

/// An element in its place in a tree: a way to its children, and to the pointer that the tree
/// holds.
///
/// It comes from [`root`](crate::SplayTree::root), [`find_node`](crate::SplayTree::find_node),
/// [`peek_node`](crate::SplayTree::peek_node), [`node_at`](crate::SplayTree::node_at), a
/// [bound](crate::SplayTree::peek_lower_bound_node) or a [cursor](crate::Cursor::node).
///
/// ```
/// # use std::rc::Rc;
/// # use splaylink::{Always, Link, SplayTree, adapter};
/// # struct Page { number: u32, link: Link }
/// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
/// let mut pages: SplayTree<ByNumber, Rc<Page>, Always> = SplayTree::new();
/// pages.try_extend([1, 2].map(|number| Rc::new(Page { number, link: Link::new() }))).unwrap();
///
/// let root = pages.root().unwrap();
/// assert_eq!((root.get().number, root.left().unwrap().get().number), (2, 1));
/// let shared: Rc<Page> = root.clone_pointer();
/// assert_eq!(Rc::strong_count(&shared), 2);
/// ```
pub struct NodeRef<'a, A: Adapter, P> {
    /// Invariant: it is in a tree of `P` under `A`, which is borrowed for `'a`.
    node: View<'a, A::Link>,
    tree: PhantomData<(&'a A::Element, *mut P)>,
}

// SAFETY: it gives what `&SplayTree` gives, which is Access to read.
unsafe impl<A: Adapter<Element: Sync>, P: Sync> Send for NodeRef<'_, A, P> {}

// SAFETY: it gives what `&SplayTree` gives, which is Access to read.
unsafe impl<A: Adapter<Element: Sync>, P: Sync> Sync for NodeRef<'_, A, P> {}

impl<'a, A: Adapter, P: Pointer<Target = A::Element>> NodeRef<'a, A, P> {
    /// # Safety
    ///
    /// `node` is in a tree of `P` under `A`, and nothing writes that tree's links during `'a`.
    #[inline]
    pub(super) unsafe fn new(node: Node<A::Link>) -> Self {
        // SAFETY: the caller promises a linked node and no writes during `'a`, so Handle holds.
        NodeRef { node: unsafe { View::new(node) }, tree: PhantomData }
    }

    /// The element. O(1); does not splay.
    #[inline]
    #[must_use]
    pub fn get(self) -> &'a A::Element {
        // SAFETY: the tree keeps Owner and Offset for all of `'a`.
        unsafe { element_of::<A>(self.node.raw()) }
    }

    /// The pointer that the tree holds, with the provenance that it went in with. O(1); does not
    /// splay.
    ///
    /// While the element is in the tree, do not use it to write the element or to borrow it
    /// mutably. While its [value](crate::HasValue) is lent, do not read that or make a reference to
    /// the whole element.
    #[inline]
    #[must_use]
    pub fn as_non_null(self) -> NonNull<A::Element> {
        // SAFETY: the tree keeps Owner and Offset.
        unsafe { address_of::<A>(self.node.raw()) }
    }

    /// A clone of the pointer that the tree holds. O(1); does not splay.
    #[must_use]
    pub fn clone_pointer(self) -> P
    where
        P: SharedPointer,
    {
        // SAFETY: by Owner it came from `P::into_raw`, and the copy is only cloned and forgotten.
        P::clone(&ManuallyDrop::new(unsafe { P::from_raw(self.as_non_null()) }))
    }

    /// The left child. O(1); does not splay.
    #[must_use]
    pub fn left(self) -> Option<Self> {
        self.child(Side::Left)
    }

    /// The right child. O(1); does not splay.
    #[must_use]
    pub fn right(self) -> Option<Self> {
        self.child(Side::Right)
    }

    #[inline]
    pub(super) fn child(self, side: Side) -> Option<Self> {
        Some(NodeRef { node: self.node.child(side)?, ..self })
    }
}

impl<A: Adapter<Link: HasParent>, P: Pointer<Target = A::Element>> NodeRef<'_, A, P> {
    /// The parent, or `None` at the root. O(1); does not splay.
    #[must_use]
    pub fn parent(self) -> Option<Self> {
        Some(NodeRef { node: self.node.parent()?, ..self })
    }

    /// The next element in order. O(depth); does not splay.
    #[must_use]
    pub fn next(self) -> Option<Self> {
        self.neighbour(Side::Right)
    }

    /// The previous element in order. O(depth); does not splay.
    #[must_use]
    pub fn prev(self) -> Option<Self> {
        self.neighbour(Side::Left)
    }

    fn neighbour(self, side: Side) -> Option<Self> {
        Some(NodeRef { node: walk::neighbour(side, self.node)?, ..self })
    }
}

impl<A, P, M> NodeRef<'_, A, P>
where
    A: Adapter<Link: HasSummary<Summary = M>>,
    P: Pointer<Target = A::Element>,
    M: Summary,
{
    /// The summary of this element and all below it, for a walk of your own. O(1); does not splay.
    ///
    /// ```
    /// # use splaylink::{Balanced, NodeRef, SplayTree, SummaryLink, adapter, summary::Max};
    /// # struct Hole { start: u32, len: u32, link: SummaryLink<Max<u32>> }
    /// # adapter! { struct ByStart for Hole { link: SummaryLink<Max<u32>> } key: u32 = |hole| hole.start; summary = |hole| Max(hole.len); }
    /// # let all = [(0, 8), (100, 64), (200, 16)].map(|(start, len)| Hole { start, len, link: SummaryLink::new() });
    /// # let mut holes: SplayTree<ByStart, &Hole, Balanced> = SplayTree::new();
    /// # holes.try_extend(&all).unwrap();
    /// // Holes of 8, 64 and 16 bytes. Count those of 10 or more, and skip each subtree with none.
    /// fn count(node: Option<NodeRef<'_, ByStart, &Hole>>) -> usize {
    ///     let Some(node) = node.filter(|node| node.summary().0 >= 10) else { return 0 };
    ///     count(node.left()) + usize::from(node.get().len >= 10) + count(node.right())
    /// }
    /// assert_eq!(count(holes.root()), 2);
    /// ```
    #[must_use]
    pub fn summary(self) -> M {
        search::total(self.node)
    }
}

impl<A: Adapter, P> Clone for NodeRef<'_, A, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Adapter, P> Copy for NodeRef<'_, A, P> {}

impl<A: Adapter<Element: Debug>, P: Pointer<Target = A::Element>> Debug for NodeRef<'_, A, P> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple("NodeRef").field(&self.get()).finish()
    }
}
