//! A node that safe code can follow and relink.

use core::marker::PhantomData;
use core::ptr;

use super::lean::{self, Height};
use super::node::word;
use super::{LinkKind, Node, NodePtr, Scope, Side, Tree};

/// Marks a [`Handle`] that may only read.
pub(crate) enum Read {}

/// Marks a [`Handle`] that may also write.
pub(crate) enum Write {}

/// A node, with the right to read or to write its tree during `'a`.
///
/// Invariant (Handle): the node and every node that its links lead to are live and Summarised, and
/// the holder has Access to them. The safe methods keep that, since they store only pointers that
/// came from other handles. They do not keep Shape. That is the job of the code that calls them.
#[repr(transparent)]
pub(crate) struct Handle<'a, L, A = Write> {
    node: Node<L>,
    access: PhantomData<(&'a (), A)>,
}

/// A handle that may only read.
pub(crate) type View<'a, L> = Handle<'a, L, Read>;

/// A tree or subtree that may be written, named by its root.
pub(crate) type Subtree<'a, L> = Option<Handle<'a, L>>;

impl<L, A> Clone for Handle<'_, L, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L, A> Copy for Handle<'_, L, A> {}

impl<L, A> PartialEq for Handle<'_, L, A> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node
    }
}

impl<'a, L: LinkKind, A> Handle<'a, L, A> {
    /// # Safety
    ///
    /// **Handle** holds whenever the result, or a handle that it leads to, is used.
    #[inline(always)]
    pub(crate) unsafe fn new(node: Node<L>) -> Self {
        Handle { node, access: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn raw(self) -> Node<L> {
        self.node
    }

    #[inline(always)]
    pub(crate) fn view(self) -> View<'a, L> {
        Handle { node: self.node, access: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn child(self, side: Side) -> Option<Self> {
        // SAFETY: by Handle, we may read this node, and a child has the same guarantees.
        unsafe { Some(Self::new(self.node.child(side)?)) }
    }

    /// The parent. A link that stores none gives `None`.
    #[inline(always)]
    pub(crate) fn parent(self) -> Option<Self> {
        // SAFETY: by Handle, we may read this node, and its parent has the same guarantees.
        unsafe { Some(Self::new(self.node.parent()?)) }
    }

    /// Both children, which it also prefetches.
    #[inline(always)]
    pub(crate) fn children(self) -> [Option<Self>; 2] {
        // SAFETY: by Handle, we may read this node.
        let [left, right] = unsafe { self.node.children() };
        let handle = |node| Handle { node, access: PhantomData };
        [left.map(handle), right.map(handle)]
    }

    /// The side of this node on which `child` hangs.
    #[inline(always)]
    pub(crate) fn side_of(self, child: Self) -> Side {
        if self.child(Side::Right) == Some(child) { Side::Right } else { Side::Left }
    }

    /// The height of the subtree on `side` less that of the other, or `None` if the node is exempt.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn lean(self, side: Side) -> Option<Height> {
        lean::unpack([self.tag(side), self.tag(!side)])
    }

    #[inline(always)]
    fn tag(self, side: Side) -> usize {
        // SAFETY: by Handle, we may read this node.
        unsafe { self.node.as_ref().load_child(side) }.addr() & lean::TAG
    }

    /// Whether the summary of its subtree is waiting for repair.
    #[inline(always)]
    pub(crate) fn is_marked(self) -> bool {
        // SAFETY: by Handle, we may read this node.
        unsafe { self.node.as_ref().load_mark() }
    }

    /// The stored summary of the element or of the subtree. The latter is stale if it is marked.
    #[inline(always)]
    pub(crate) fn summary(self, of: Scope) -> L::Summary {
        // SAFETY: by Handle, we may read this node, which is Summarised.
        unsafe { self.node.as_ref().load_summary(of) }
    }
}

impl<'a, L: LinkKind> Handle<'a, L> {
    /// Reinterprets a stored root pointer as a handle.
    ///
    /// # Safety
    ///
    /// As for [`new`](Self::new).
    #[inline(always)]
    pub(crate) unsafe fn from_root(root: &mut Tree<L>) -> &mut Subtree<'a, L> {
        // SAFETY: a handle is a transparent node, so the options have one layout. Handle is the
        // caller's promise.
        unsafe { &mut *ptr::from_mut(root).cast() }
    }

    #[inline(always)]
    fn store(self, side: Side, child: Subtree<'a, L>, tag: usize) {
        let child = word(child.map(Self::raw)).map_addr(|address| address | tag);
        // SAFETY: by Handle, we may write this node, and the child keeps that invariant.
        unsafe { self.node.as_ref().store_child(side, child) }
    }

    /// Sets one child pointer, but no parent and no mark, for a walk that will restore it.
    #[inline(always)]
    pub(crate) fn set_thread(self, side: Side, target: Subtree<'a, L>) {
        self.store(side, target, self.tag(side));
    }

    /// Hangs `child` on `side`, and marks this node for repair. The lean stays as it is.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn set_child(self, side: Side, child: Subtree<'a, L>) {
        self.set_thread(side, child);
        // SAFETY: by Handle, we may write both nodes.
        unsafe { self.node.adopt(child.map(Self::raw)) }
    }

    /// Makes it a marked leaf with a lean of 0. It does not read the old children.
    #[inline(always)]
    pub(crate) fn make_leaf(self) {
        self.store(Side::Left, None, 0);
        self.store(Side::Right, None, 0);
        self.set_mark(true);
    }

    /// Copies the children and the lean of `other`, and marks it. It does not read its old ones.
    #[inline(always)]
    pub(crate) fn take_children_of(self, other: Self) {
        for side in [Side::Left, Side::Right] {
            let child = other.child(side);
            self.store(side, child, other.tag(side));
            // SAFETY: by Handle, we may write both nodes.
            unsafe { self.node.adopt(child.map(Self::raw)) }
        }
    }

    /// Clears its parent pointer.
    #[inline(always)]
    pub(crate) fn make_root(self) -> Self {
        // SAFETY: by Handle, we may write this node.
        unsafe { self.node.store_parent(None) };
        self
    }

    /// Stores its lean towards `side`. `None` makes it exempt.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn set_lean(self, side: Side, lean: Option<Height>) {
        let ([near, far], children) = (lean::pack(lean), [self.child(side), self.child(!side)]);
        self.store(side, children[0], near);
        self.store(!side, children[1], far);
    }

    /// [`set_child`](Self::set_child), and [`set_lean`](Self::set_lean) towards the same side.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn set_child_and_lean(self, side: Side, child: Subtree<'a, L>, lean: Height) {
        let [near, far] = lean::pack(Some(lean));
        self.store(!side, self.child(!side), far);
        self.store(side, child, near);
        // SAFETY: by Handle, we may write both nodes.
        unsafe { self.node.adopt(child.map(Self::raw)) }
    }

    /// Rotates `child`, which hangs on `side`, above this node, and changes no lean. The caller
    /// hangs it where this node was.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(crate) fn rotate(self, side: Side, child: Self) -> Self {
        self.set_child(side, child.child(!side));
        child.set_child(!side, Some(self));
        child
    }

    #[inline(always)]
    pub(crate) fn set_mark(self, is_marked: bool) {
        // SAFETY: by Handle, we may write this node.
        unsafe { self.node.as_ref().store_mark(is_marked) }
    }

    #[inline(always)]
    pub(crate) fn set_summary(self, of: Scope, summary: L::Summary) {
        // SAFETY: by Handle, we may write this node. A whole value keeps it Summarised.
        unsafe { self.node.as_ref().store_summary(of, summary) }
    }
}

/// Hangs `subtree` on `side` of `parent`, or with no parent makes it the whole tree.
#[cfg_attr(target_pointer_width = "64", inline(always))]
pub(crate) fn hang<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    parent: Subtree<'a, L>,
    side: Side,
    subtree: Subtree<'a, L>,
) {
    match parent {
        Some(parent) => parent.set_child(side, subtree),
        None => *root = subtree.map(Handle::make_root),
    }
}
