//! What the routines know about a node: its two children and, for some kinds, its parent.

use core::cmp::Ordering;
use core::ops::Not;
use core::ptr::{self, NonNull};

use super::summary::Summary;
use crate::hint::{prefetch, select};

/// A link in a tree.
pub(crate) type Node<L> = NonNull<L>;

/// A tree or subtree, named by its root.
pub(crate) type Tree<L> = Option<Node<L>>;

/// One of a node's two children. `!side` is the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Towards smaller keys.
    Left,
    /// Towards larger keys.
    Right,
}

impl Side {
    /// What a comparator answers to send a search to this side.
    #[inline]
    pub(crate) const fn ordering(self) -> Ordering {
        match self {
            Side::Left => Ordering::Greater,
            Side::Right => Ordering::Less,
        }
    }

    /// Where a search goes on an answer other than `Equal`.
    #[inline]
    pub(crate) const fn of(order: Ordering) -> Side {
        if order.is_lt() { Side::Right } else { Side::Left }
    }

    /// The one of two values that is on this side, with no branch.
    #[inline]
    pub(crate) fn pick<T>(self, [left, right]: [T; 2]) -> T {
        select(self == Side::Right, right, left)
    }
}

impl Not for Side {
    type Output = Side;

    #[inline]
    fn not(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }
}

/// The words of a link. Other crates cannot name this trait, which seals [`LinkKind`], but a bound
/// lets them call its methods, so all of those are `unsafe`.
pub trait Words {
    /// Whether the link stores its parent. If not, the parent reads as null and ignores writes.
    const HAS_PARENT: bool;

    /// Room for one `T` if the link has no parent, and for none if it has.
    type UnlessParent<T>: AsRef<[T]> + AsMut<[T]>;

    /// Fills that room.
    fn unless_parent<T>(value: T) -> Self::UnlessParent<T>;

    /// The child, without the tag that shares its word.
    ///
    /// # Safety
    /// The caller has **Access** to the link's tree.
    unsafe fn load_child(&self, side: Side) -> *mut Self;

    /// The two low bits of a child's word, which hold half of a lean.
    ///
    /// # Safety
    /// As for `load_child`.
    unsafe fn load_tag(&self, side: Side) -> usize;

    /// Writes the whole word, tag included.
    ///
    /// # Safety
    /// The caller has **Access** to the link's tree, and restores its **Shape**.
    unsafe fn store_child(&self, side: Side, child: *mut Self);

    /// # Safety
    /// As for `load_child`.
    unsafe fn load_parent(&self) -> *mut Self;

    /// # Safety
    /// As for `store_child`.
    unsafe fn store_parent(&self, parent: *mut Self);

    /// Takes the **Claim** on an unlinked link, which then has no left child.
    ///
    /// # Safety
    /// If this returns `true`, the caller is the only one who may release the link.
    unsafe fn claim(&self) -> bool;

    /// Marks the link as unlinked.
    ///
    /// # Safety
    /// The caller holds the **Claim**, and no tree that is still in use reaches the link.
    unsafe fn release(&self);

    /// What it keeps for its subtree: `M` for a `SummaryLink<M>`, and otherwise `()`.
    type Summary: Summary;

    /// The one value of its summary, if it keeps none.
    const NO_SUMMARY: Option<Self::Summary>;

    /// Whether it keeps a summary. If not, it is never marked, and ignores the writes below.
    const HAS_SUMMARY: bool = Self::NO_SUMMARY.is_none();

    /// # Safety
    /// As for `load_child`.
    unsafe fn load_mark(&self) -> bool;

    /// # Safety
    /// The caller has **Access** to the link's tree, and restores **Marked**.
    unsafe fn store_mark(&self, is_marked: bool);

    /// # Safety
    /// As for `load_child`, and the link is **Summarised**.
    unsafe fn load_summary(&self, of: Scope) -> Self::Summary;

    /// # Safety
    /// As for `store_mark`. The value keeps **Counted**.
    unsafe fn store_summary(&self, of: Scope, summary: Self::Summary);
}

/// What one of a link's two summaries is of.
#[derive(Clone, Copy, Debug)]
pub enum Scope {
    Subtree,
    Element,
}

/// A kind of link: [`Link`](crate::Link), [`ParentLink`](crate::ParentLink),
/// [`SummaryLink`](crate::SummaryLink) or an atomic form of one. Sealed. More kinds may come, and
/// the costs that [`raw`](crate::raw) states are for those of today.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a link",
    note = "write `Link`, `ParentLink` or `SummaryLink<M>`, or one of those with `Atomic` before it"
)]
pub trait LinkKind: Words + Default + 'static {
    /// Whether the link is in a tree, or on its way into one. O(1).
    fn is_linked(&self) -> bool;
}

/// A link that stores its parent: [`ParentLink`](crate::ParentLink),
/// [`SummaryLink`](crate::SummaryLink) or an atomic form of one. Sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no parent pointer",
    note = "embed a `ParentLink`, or use the methods that work on any link: `walk` in place of \
            `iter`, and `remove_element` in place of `remove_at`"
)]
pub trait HasParent: LinkKind {}

/// A link that keeps a summary: [`SummaryLink`](crate::SummaryLink) or its atomic form. Sealed.
///
/// Generic code names the summary's type by the bound `HasSummary<Summary = M>`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` keeps no summary",
    note = "to keep a summary of type `M`, write `SummaryLink<M>` as the link, both in the element and in \
            the adapter, and `summary = |element| ...;` after the adapter's key"
)]
pub trait HasSummary: HasParent {}

/// The link operations as methods, so that the routines read like the pointer diagrams.
///
/// They write children with no tag, which means that the node is level. Trees that keep leans are
/// changed through a [`Handle`](super::Handle).
pub(crate) trait NodePtr: Copy {
    /// # Safety
    /// The node is live and the caller has **Access** to it.
    unsafe fn child(self, side: Side) -> Option<Self>;

    /// # Safety
    /// As for `child`, and there is a child on `side`.
    #[inline]
    unsafe fn known_child(self, side: Side) -> Self {
        // SAFETY: the caller has Access, and promises the child.
        unsafe {
            debug_assert!(self.child(side).is_some(), "the node has no child on that side");
            self.child(side).unwrap_unchecked()
        }
    }

    /// # Safety
    /// As for `child`.
    unsafe fn parent(self) -> Option<Self>;

    /// Writes one word and leaves the child's parent alone: for headers.
    ///
    /// # Safety
    /// As for `child`.
    unsafe fn store_child(self, side: Side, child: Option<Self>);

    /// # Safety
    /// As for `child`.
    unsafe fn store_parent(self, parent: Option<Self>);

    /// Marks the node as unlinked.
    ///
    /// # Safety
    /// The node is live, no tree reaches it, and the caller holds its **Claim**.
    unsafe fn release(self);

    /// # Safety
    /// As for `child`, for both nodes.
    unsafe fn set_child(self, side: Side, child: Option<Self>);

    /// The rest of `set_child`, after the child's word: marks this node, and makes it the parent.
    ///
    /// # Safety
    /// As for `set_child`.
    unsafe fn adopt(self, child: Option<Self>);

    /// The side of this node on which `child` hangs.
    ///
    /// # Safety
    /// As for `child`, and `child` is a child of this node.
    unsafe fn side_of(self, child: Self) -> Side;

    /// Both children. It also asks for them to be brought into the cache, ahead of the choice
    /// between them.
    ///
    /// # Safety
    /// As for `child`.
    unsafe fn children(self) -> [Option<Self>; 2];

    /// The child on `side`, for a walk to one end. The other is asked for too, since a pass in
    /// order comes back for it.
    ///
    /// # Safety
    /// As for `child`.
    #[inline]
    unsafe fn step(self, side: Side) -> Option<Self> {
        // SAFETY: the caller has Access to this live node.
        side.pick(unsafe { self.children() })
    }
}

impl<L: LinkKind> NodePtr for Node<L> {
    #[inline]
    unsafe fn child(self, side: Side) -> Tree<L> {
        // SAFETY: the caller has Access to this live node.
        let link = unsafe { self.as_ref() };
        debug_assert!(link.is_linked(), "the node is in no tree");
        // SAFETY: the caller has Access.
        NonNull::new(unsafe { link.load_child(side) })
    }

    #[inline]
    unsafe fn parent(self) -> Tree<L> {
        // SAFETY: the caller has Access to this live node.
        NonNull::new(unsafe { self.as_ref().load_parent() })
    }

    #[inline]
    unsafe fn store_child(self, side: Side, child: Tree<L>) {
        // SAFETY: the caller has Access to this live node.
        unsafe { self.as_ref().store_child(side, word(child)) }
    }

    #[inline]
    unsafe fn store_parent(self, parent: Tree<L>) {
        // SAFETY: the caller has Access to this live node.
        unsafe { self.as_ref().store_parent(word(parent)) }
    }

    #[inline]
    unsafe fn release(self) {
        // SAFETY: the caller holds the Claim on this live node.
        unsafe {
            debug_assert!(self.as_ref().is_linked(), "the link is released twice");
            self.as_ref().release();
        }
    }

    #[inline]
    unsafe fn set_child(self, side: Side, child: Tree<L>) {
        // SAFETY: the caller has Access to both live nodes.
        unsafe {
            self.store_child(side, child);
            self.adopt(child);
        }
    }

    #[inline]
    unsafe fn adopt(self, child: Tree<L>) {
        // SAFETY: the caller has Access to both live nodes.
        unsafe {
            self.as_ref().store_mark(true);
            if cfg!(target_pointer_width = "64") {
                // With no child, this node is given the parent that it has, which saves a branch.
                let present = child.is_some();
                let below = select(present, child, Some(self)).unwrap_unchecked();
                below.store_parent(select(present, Some(self), self.parent()));
            } else if let Some(child) = child {
                // Small processors do not guess branches, and this is less code.
                child.store_parent(Some(self));
            }
        }
    }

    #[inline]
    unsafe fn side_of(self, child: Self) -> Side {
        // SAFETY: the caller has Access to this live node.
        unsafe {
            let side = if self.child(Side::Left) == Some(child) { Side::Left } else { Side::Right };
            debug_assert!(self.child(side) == Some(child), "the node is not below its parent");
            side
        }
    }

    #[inline]
    unsafe fn children(self) -> [Tree<L>; 2] {
        // SAFETY: the caller has Access to this live node.
        let [left, right] = unsafe { [self.child(Side::Left), self.child(Side::Right)] };
        prefetch(word(left));
        prefetch(word(right));
        [left, right]
    }
}

#[inline]
pub(super) fn word<L>(tree: Tree<L>) -> *mut L {
    tree.map_or(ptr::null_mut(), NonNull::as_ptr)
}
