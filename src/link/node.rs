//! What the routines know about a node: its two children and, for some kinds, its parent.

use core::cmp::Ordering;
use core::mem::transmute;
use core::ops::Not;
use core::ptr::NonNull;

use super::summary::Summary;
use super::tags;
use crate::hint::{prefetch, select};

/// A link in a tree.
pub(crate) type Node<L> = NonNull<L>;

/// A tree or subtree, named by its root.
pub(crate) type Tree<L> = Option<Node<L>>;

/// One of a node's two children. `!side` is the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
// A whole word, since it is mostly an index.
#[repr(usize)]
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

    /// The side that the low bit of `word` stands for.
    #[inline]
    pub(crate) const fn from_bit(word: usize) -> Side {
        // SAFETY: the mask leaves 0 or 1, and each is a `Side`, so this does not rely on Handle. A
        // `match` would do, but the optimiser then keeps a side as a flag, and widens it at every
        // use.
        unsafe { transmute::<usize, Side>(word & 1) }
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
        Side::from_bit(self as usize ^ 1)
    }
}

/// The words of a link. Other crates cannot name this trait, which seals [`LinkKind`], but a bound
/// lets them call its methods, so all of those are `unsafe`.
pub trait Words {
    /// Whether the link stores its parent. If not, the parent reads as null and ignores writes.
    const HAS_PARENT: bool;

    /// `[T; 1]` if the link has no parent pointer, and `[T; 0]` if it has one.
    type UnlessParent<T>: AsRef<[T]> + AsMut<[T]>;

    /// A child's whole word, with its shortfall in the low bits.
    ///
    /// # Safety
    /// The caller has **Access** to the link's tree.
    unsafe fn load_child(&self, side: Side) -> *mut Self;

    /// Writes the whole word, which is never 0.
    ///
    /// # Safety
    /// The caller has **Access** to the link's tree, and restores its **Shape**.
    unsafe fn store_child(&self, side: Side, child: *mut Self);

    /// The parent's address, with the side that this node hangs on in its low bit. Null at the
    /// root.
    ///
    /// # Safety
    /// As for `load_child`.
    unsafe fn load_place(&self) -> *mut Self;

    /// # Safety
    /// As for `store_child`.
    unsafe fn store_place(&self, place: *mut Self);

    /// Takes the **Claim** on an unlinked link, which then has no children and no parent.
    ///
    /// # Safety
    /// If this returns `true`, the caller is the only one who may unclaim the link.
    unsafe fn claim(&self) -> bool;

    /// Unlinks the link, by zeroing its words.
    ///
    /// # Safety
    /// The caller holds the **Claim**, and no tree that is still in use reaches the link.
    unsafe fn unclaim(&self);

    /// What it keeps for its subtree: `M` for a `SummaryLink<M>`, and otherwise `()`.
    type Summary: Summary;

    /// `Some(())` if it keeps no summary, so that generic code can make one, and otherwise `None`.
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

/// Selects one of a link's two summaries: that of its subtree, or that of its element alone.
#[derive(Clone, Copy, Debug)]
pub enum Scope {
    Subtree,
    Element,
}

/// A kind of link: [`Link`](crate::Link), [`ParentLink`](crate::ParentLink),
/// [`SummaryLink`](crate::SummaryLink) or an atomic form of one. Sealed. More kinds may come, and
/// the costs that [`raw`](crate::raw) states are for these.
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
    note = "embed a `ParentLink`, or use the methods that work on any link: `walk` for `iter`, \
            `remove_element` for `remove_at`, `check` for `peek_check`, and a cursor for `values_mut`"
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

/// A link that keeps no summary, so that a value can change with nothing to repair. Sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` keeps a summary, which a change to the value could make stale",
    note = "write `tree.cursor_find(&key).update_value(|value| ...)`, which repairs the summaries"
)]
pub trait NoSummary: LinkKind {}

/// The link operations as methods, so that the routines read like the pointer diagrams.
///
/// They write each child with no shortfall, which erases the lean. Trees that keep leans are
/// changed through a [`Handle`](super::Handle).
pub(crate) trait NodePtr<L: LinkKind>: Copy + Into<Node<L>> {
    /// # Safety
    /// The node is live and the caller has **Access** to it.
    #[inline]
    unsafe fn child(self, side: Side) -> Tree<L> {
        // SAFETY: the node is live, and Access lets us read it.
        unsafe {
            debug_assert!(self.into().as_ref().is_linked(), "the node is in no tree");
            tags::child_in(self.into().as_ref().load_child(side))
        }
    }

    /// Both children, which it prefetches before the caller chooses between them.
    ///
    /// # Safety
    /// As for `child`.
    #[inline]
    unsafe fn children(self) -> [Tree<L>; 2] {
        // SAFETY: the node is live, and Access lets us read it.
        let [left, right] = unsafe { [self.child(Side::Left), self.child(Side::Right)] };
        prefetch(tags::address(left));
        prefetch(tags::address(right));
        [left, right]
    }

    /// A child that is known to be there. If it is not, this gives the node itself, so that even in
    /// a tree with no Shape a routine follows only live nodes.
    ///
    /// # Safety
    /// As for `child`.
    #[inline]
    unsafe fn known_child(self, side: Side) -> Node<L> {
        // SAFETY: the node is live, and Access lets us read it.
        let child = unsafe { self.child(side) };
        debug_assert!(child.is_some(), "the node has no child on that side");
        child.unwrap_or(self.into())
    }

    /// # Safety
    /// As for `child`.
    #[inline]
    unsafe fn parent(self) -> Tree<L> {
        // SAFETY: the node is live, and Access lets us read it.
        tags::untagged(unsafe { self.into().as_ref().load_place() })
    }

    /// Sets the child pointer but not the child's parent.
    ///
    /// # Safety
    /// As for `child`.
    #[inline]
    unsafe fn store_child(self, side: Side, child: Tree<L>) {
        // SAFETY: the node is live, and Access lets us write it.
        unsafe { self.into().as_ref().store_child(side, tags::child_word(child, 0)) }
    }

    /// The innermost node of a top-down splay's tree on `side`, or this header if that is empty.
    ///
    /// # Safety
    /// As for `child`, and **Header** holds.
    #[inline]
    unsafe fn innermost(self, side: Side) -> Node<L> {
        // SAFETY: by Header, this word leads to a live node. It was written with no shortfall, so
        // it is that node's address plus 1.
        unsafe { NonNull::new_unchecked(self.into().as_ref().load_child(side).byte_sub(1)) }
    }

    /// Clears its parent pointer.
    ///
    /// # Safety
    /// As for `child`.
    #[inline]
    unsafe fn make_root(self) {
        // SAFETY: the node is live, and Access lets us write it.
        unsafe { self.into().as_ref().store_place(tags::address(None)) }
    }

    /// Gives up the Claim, which leaves the link unlinked.
    ///
    /// # Safety
    /// The node is live, no tree reaches it, and the caller holds its **Claim**.
    #[inline]
    unsafe fn unclaim(self) {
        // SAFETY: the node is live, and its Claim is ours to give up.
        unsafe {
            debug_assert!(self.into().as_ref().is_linked(), "the link is unclaimed twice");
            self.into().as_ref().unclaim();
        }
    }

    /// Hangs `child` on `side`, and marks this node's summary for repair.
    ///
    /// # Safety
    /// As for `child`, for both nodes.
    #[inline]
    unsafe fn set_child(self, side: Side, child: Tree<L>) {
        let (node, present) = (self.into(), child.is_some());
        let place = node.as_ptr().wrapping_byte_add(side as usize);
        // SAFETY: both nodes are live, and Access lets us write them. `select` picks a `Some`.
        unsafe {
            self.store_child(side, child);
            node.as_ref().store_mark(true);
            if usize::BITS == 64 {
                // With no child, it rewrites this node's own parent unchanged, to avoid a branch.
                let below = select(present, child, Some(node)).unwrap_unchecked();
                below.as_ref().store_place(select(present, place, node.as_ref().load_place()));
            } else if let Some(child) = child {
                // Small processors do not predict branches, and this is less code.
                child.as_ref().store_place(place);
            }
        }
    }

    /// The side of its parent on which it hangs.
    ///
    /// # Safety
    /// As for `child`.
    #[inline]
    unsafe fn side(self) -> Side {
        // SAFETY: the node is live, and Access lets us read it.
        Side::from_bit(unsafe { self.into().as_ref().load_place() }.addr())
    }
}

impl<L: LinkKind> NodePtr<L> for Node<L> {}
