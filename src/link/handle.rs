//! A node that safe code can follow and relink.

use core::marker::PhantomData;
use core::ptr::{self, NonNull};

use super::tags::{self, Height, MAX_LEAN};
use super::{LinkKind, Node, NodePtr, Scope, Side, Tree};
use crate::hint::prefetch;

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

/// A child as its parent stores it: a subtree and a shortfall, in one word. The word is never 0.
pub(crate) struct Branch<'a, L> {
    word: *mut L,
    access: PhantomData<Handle<'a, L>>,
}

/// Where a subtree hangs: a node's handle and one of its sides, in one word, as a parent word has
/// them. An `Option<Place>` is `None` for the root.
pub(crate) struct Place<'a, L, A = Write> {
    word: NonNull<L>,
    access: PhantomData<(&'a (), A)>,
}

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

impl<L, A> Clone for Place<'_, L, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L, A> Copy for Place<'_, L, A> {}

impl<L, A> PartialEq for Place<'_, L, A> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.word == other.word
    }
}

impl<'a, L: LinkKind> Branch<'a, L> {
    #[inline]
    pub(crate) fn new(subtree: Subtree<'a, L>, shortfall: Height) -> Self {
        Branch { word: tags::child_word(subtree.map(Handle::raw), shortfall), access: PhantomData }
    }

    #[inline]
    pub(crate) fn subtree(&self) -> Subtree<'a, L> {
        // SAFETY: the word was made from a handle, or read through one, so Handle holds.
        Some(unsafe { Handle::new(tags::child_in(self.word)?) })
    }

    #[inline]
    pub(crate) fn shortfall(&self) -> Height {
        tags::shortfall_in(self.word)
    }

    /// The same subtree with a shortfall that is 1 less, if it has one.
    #[inline]
    pub(crate) fn raised(&self) -> Option<Self> {
        (self.shortfall() > 0).then(|| Branch { word: self.word.wrapping_byte_sub(1), ..*self })
    }
}

impl<'a, L: LinkKind, A> Place<'a, L, A> {
    /// # Safety
    ///
    /// `word` came from [`raw`](Self::raw), and **Handle** still holds for its node.
    #[inline]
    pub(crate) unsafe fn new(word: NonNull<L>) -> Self {
        Place { word, access: PhantomData }
    }

    #[inline]
    pub(crate) fn raw(self) -> NonNull<L> {
        self.word
    }

    #[inline]
    pub(crate) fn node(self) -> Handle<'a, L, A> {
        // SAFETY: the word is the pointer of a node that keeps Handle, with a side in its low bit.
        unsafe { Handle::new(tags::untagged(self.word.as_ptr()).unwrap_unchecked()) }
    }

    #[inline]
    pub(crate) fn side(self) -> Side {
        Side::from_bit(self.word.addr().get())
    }
}

impl<'a, L: LinkKind, A> Handle<'a, L, A> {
    /// # Safety
    ///
    /// **Handle** holds whenever the result, or a handle that it leads to, is used.
    #[inline]
    pub(crate) unsafe fn new(node: Node<L>) -> Self {
        Handle { node, access: PhantomData }
    }

    #[inline]
    pub(crate) fn raw(self) -> Node<L> {
        self.node
    }

    #[inline]
    pub(crate) fn view(self) -> View<'a, L> {
        Handle { node: self.node, access: PhantomData }
    }

    #[inline]
    fn word(self, side: Side) -> *mut L {
        // SAFETY: by Handle, we may read this node.
        unsafe { self.node.as_ref().load_child(side) }
    }

    #[inline]
    pub(crate) fn child(self, side: Side) -> Option<Self> {
        // SAFETY: by Handle, we may read this node, and a child has the same guarantees.
        unsafe { Some(Self::new(self.node.child(side)?)) }
    }

    /// The child on a side that is hard to predict. It prefetches both children.
    #[inline]
    pub(crate) fn pick_child(self, side: Side) -> Option<Self> {
        if usize::BITS < 64 {
            // A small processor has nothing to gain from loading both.
            return self.child(side);
        }
        let words = [self.word(Side::Left), self.word(Side::Right)];
        prefetch(words[0]);
        prefetch(words[1]);
        // SAFETY: by Handle, a child has the same guarantees as this node.
        Some(unsafe { Self::new(tags::child_in(side.pick(words))?) })
    }

    /// The place of its child on `side`.
    #[inline]
    pub(crate) fn below(self, side: Side) -> Place<'a, L, A> {
        // SAFETY: by Handle the link is live, so the byte after its first is inside it.
        unsafe { Place::new(self.node.byte_add(side as usize)) }
    }

    /// Where it hangs. A link that stores no parent gives `None`.
    #[inline]
    pub(crate) fn place(self) -> Option<Place<'a, L, A>> {
        // SAFETY: by Handle, we may read this node, and its parent has the same guarantees.
        unsafe { Some(Place::new(NonNull::new(self.node.as_ref().load_place())?)) }
    }

    /// The parent. A link that stores none gives `None`.
    #[inline]
    pub(crate) fn parent(self) -> Option<Self> {
        self.place().map(Place::node)
    }

    /// How much shorter the child on `side` is than the other, or 0 if it is not shorter.
    #[inline]
    pub(crate) fn shortfall(self, side: Side) -> Height {
        tags::shortfall_in(self.word(side))
    }

    /// The height of the subtree on `side` less that of the other.
    #[inline]
    pub(crate) fn lean(self, side: Side) -> Height {
        self.shortfall(!side) - self.shortfall(side)
    }

    pub(crate) fn is_linked(self) -> bool {
        !self.word(Side::Left).is_null()
    }

    /// Whether the summary of its subtree is waiting for repair.
    #[inline]
    pub(crate) fn is_marked(self) -> bool {
        // SAFETY: by Handle, we may read this node.
        unsafe { self.node.as_ref().load_mark() }
    }

    /// The stored summary of the element or of the subtree. The latter is stale if it is marked.
    #[inline]
    pub(crate) fn summary(self, of: Scope) -> L::Summary {
        // SAFETY: by Handle, we may read this node, which is Summarised.
        unsafe { self.node.as_ref().load_summary(of) }
    }
}

/// Single words. None of these marks a node.
impl<'a, L: LinkKind> Handle<'a, L> {
    /// Reinterprets a stored root pointer as a handle.
    ///
    /// # Safety
    ///
    /// As for [`new`](Self::new).
    #[inline]
    pub(crate) unsafe fn from_root(root: &mut Tree<L>) -> &mut Subtree<'a, L> {
        // SAFETY: a handle is a transparent node, so the options have one layout. Handle is the
        // caller's promise.
        unsafe { &mut *ptr::from_mut(root).cast() }
    }

    /// Each caller passes a word that is not 0, and that leads to a handle's node or to none.
    #[inline]
    fn set_word(self, side: Side, word: *mut L) {
        // SAFETY: by Handle, we may write this node, and the word keeps that invariant.
        unsafe { self.node.as_ref().store_child(side, word) }
    }

    /// Sets one child pointer, but not the child's parent. The lean stays as it is.
    #[inline]
    pub(crate) fn point_to(self, side: Side, child: Subtree<'a, L>) {
        self.set_word(side, tags::with_child(self.word(side), child.map(Self::raw)));
    }

    #[inline]
    pub(crate) fn branch(self, side: Side) -> Branch<'a, L> {
        Branch { word: self.word(side), access: PhantomData }
    }

    /// Sets one child word, but not the child's parent.
    #[inline]
    pub(crate) fn set_branch(self, side: Side, branch: Branch<'a, L>) {
        self.set_word(side, branch.word);
    }

    /// Sets both child words, `near` on `side`, but neither child's parent. It takes the smaller
    /// shortfall off both, and returns this node as a branch that is short by that much.
    #[inline(always)]
    pub(crate) fn set_branches(
        self,
        side: Side,
        near: Branch<'a, L>,
        far: Branch<'a, L>,
    ) -> Branch<'a, L> {
        let common = near.shortfall().min(far.shortfall());
        self.set_word(side, near.word.wrapping_byte_offset(-common));
        self.set_word(!side, far.word.wrapping_byte_offset(-common));
        let word = self.node.as_ptr().wrapping_byte_offset(common + 1);
        Branch { word, access: PhantomData }
    }

    #[inline]
    pub(crate) fn set_place(self, place: Option<Place<'a, L>>) {
        // SAFETY: by Handle, we may write this node, and the place's node keeps that invariant.
        unsafe { self.node.as_ref().store_place(tags::address(place.map(Place::raw))) }
    }

    /// Adds 1 to the shortfall on `side`, if it is under `limit`. Says whether it did.
    #[inline]
    pub(crate) fn increase_shortfall(self, side: Side, limit: Height) -> bool {
        let has_room = self.shortfall(side) < limit.min(MAX_LEAN);
        if has_room {
            self.set_word(side, self.word(side).wrapping_byte_add(1));
        }
        has_room
    }

    #[inline]
    pub(crate) fn set_mark(self, is_marked: bool) {
        // SAFETY: by Handle, we may write this node.
        unsafe { self.node.as_ref().store_mark(is_marked) }
    }

    #[inline]
    pub(crate) fn set_summary(self, of: Scope, summary: L::Summary) {
        // SAFETY: by Handle, we may write this node. A whole value keeps it Summarised.
        unsafe { self.node.as_ref().store_summary(of, summary) }
    }
}

/// Small changes of shape.
impl<'a, L: LinkKind> Handle<'a, L> {
    /// Makes this node the parent of `child`, which is on its `side`.
    #[inline]
    pub(crate) fn adopt(self, side: Side, child: Subtree<'a, L>) {
        if let Some(child) = child {
            child.set_place(Some(self.below(side)));
        }
    }

    /// Clears its parent pointer.
    #[inline]
    pub(crate) fn make_root(self) -> Self {
        self.set_place(None);
        self
    }

    /// Makes it a leaf, with a true lean and summary. It does not read the old children.
    #[inline]
    pub(crate) fn make_leaf(self) {
        self.set_branches(Side::Left, Branch::new(None, 0), Branch::new(None, 0));
        self.set_summary(Scope::Subtree, self.summary(Scope::Element));
        self.set_mark(false);
    }

    /// Takes over the children, the lean, the subtree's summary and the mark of `other`.
    #[inline]
    pub(crate) fn take_children_of(self, other: Self) {
        let (left, right) = (other.branch(Side::Left), other.branch(Side::Right));
        self.adopt(Side::Left, left.subtree());
        self.adopt(Side::Right, right.subtree());
        self.set_branch(Side::Left, left);
        self.set_branch(Side::Right, right);
        self.set_summary(Scope::Subtree, other.summary(Scope::Subtree));
        self.set_mark(other.is_marked());
    }

    /// Stores its lean towards `side`.
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub(crate) fn set_lean(self, side: Side, lean: Height) {
        self.set_branch(side, Branch::new(self.child(side), (-lean).max(0)));
        self.set_branch(!side, Branch::new(self.child(!side), lean.max(0)));
    }

    /// Hangs `child` on `side`, and marks this node for repair. The lean stays as it is.
    #[inline]
    pub(crate) fn set_child(self, side: Side, child: Subtree<'a, L>) {
        self.point_to(side, child);
        self.adopt(side, child);
        // INVARIANT: its summary is stale now. The caller marks the nodes above, as Marked needs.
        self.set_mark(true);
    }

    /// Rotates `child`, which hangs on `side`, above this node, and gives it. It marks both, and
    /// changes no lean. The caller hangs it where this node was.
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    pub(crate) fn rotate_up(self, side: Side, child: Self) -> Self {
        self.set_child(side, child.child(!side));
        child.set_child(!side, Some(self));
        child
    }
}

/// Hangs `subtree` at `place`, or with no place makes it the whole tree. It marks no node, and
/// changes no lean.
#[inline]
pub(crate) fn hang<'a, L: LinkKind>(
    root: &mut Subtree<'a, L>,
    place: Option<Place<'a, L>>,
    subtree: Subtree<'a, L>,
) {
    match place {
        Some(place) => place.node().point_to(place.side(), subtree),
        None => *root = subtree,
    }
    if let Some(top) = subtree {
        top.set_place(place);
    }
}
