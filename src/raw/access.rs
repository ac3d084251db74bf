//! Reading and writing one pointer of a node.

use core::ptr::NonNull;

use crate::link::{HasParent, LinkKind, NodePtr, Side};

/// The child of `node` on `side`. O(1).
///
/// # Safety
///
/// `node` is in a tree, or is a header, and the caller has [**Access**](super#the-contract) to it.
#[inline]
pub unsafe fn child<L: LinkKind>(node: NonNull<L>, side: Side) -> Option<NonNull<L>> {
    // SAFETY: the caller has Access.
    unsafe { node.child(side) }
}

/// The parent of `node`, or `None` for the root. O(1).
///
/// # Safety
///
/// As for [`child`].
#[inline]
pub unsafe fn parent<L: HasParent>(node: NonNull<L>) -> Option<NonNull<L>> {
    // SAFETY: the caller has Access.
    unsafe { node.parent() }
}

/// Hangs `child` on `side` of `node`, and makes `node` its parent if links have one. O(1).
///
/// A link counts as linked once its left child has been set, even to `None`.
///
/// # Safety
///
/// Both links are live, and the caller has [**Access**](super#the-contract) to them.
#[inline]
pub unsafe fn set_child<L: LinkKind>(node: NonNull<L>, side: Side, child: Option<NonNull<L>>) {
    // SAFETY: the caller has Access.
    unsafe {
        if node.as_ref().load_child(Side::Right).is_null() {
            // A fresh link's zero is not yet an empty child.
            node.store_child(Side::Right, None);
        }
        node.set_child(side, child);
    }
}
