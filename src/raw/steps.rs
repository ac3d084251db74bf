//! The steps of a top-down splay: link, rotate and assemble.
//!
//! Each is the textbook's few assignments, written once for both sides. The splays call [`link`],
//! [`rotate`] and [`assemble`], and the public `_left` and `_right` names fix the side.
//!
//! In the diagrams, capitals other than the headers `L` and `R` are subtrees, possibly empty.

use core::ptr::NonNull;

use crate::link::{LinkKind, Node, NodePtr, Side};

/// Makes `l` and `r` the headers of an empty left tree and an empty right tree. O(1).
///
/// The left tree hangs from `l.right`, and `l.left` points at its largest node. The right tree
/// hangs from `r.left`, and `r.right` points at its smallest. While a tree is empty, its header
/// stands in for that node:
///
/// ```text
///    +--> L          R <--+
///    |   / \        / \   |
///    +--+   .      .   +--+
/// ```
///
/// # Safety
///
/// `l` and `r` are two live links that are in no tree and that nothing else uses. They stay where
/// they are until [`assemble`].
#[inline]
pub unsafe fn init_headers<L: LinkKind>(l: NonNull<L>, r: NonNull<L>) {
    debug_assert!(l != r, "the two headers are one link");
    // SAFETY: the caller has Access to the headers. This establishes Header.
    let init = |header: Node<L>, side: Side| unsafe {
        header.store_child(side, Some(header));
        header.store_child(!side, None);
    };
    // INVARIANT: each header now points at itself, which sets up Header.
    init(l, Side::Left);
    init(r, Side::Right);
}

/// LinkLeft: moves `p` and its left subtree to the left tree, as its largest node. Returns `p`'s
/// right child, the new root of the middle tree. O(1).
///
/// ```text
///    L          p              L          c
///     \        / \              \
///     max     A   c     =>      max
///                                 \
///                                  p  <- L.left
///                                 /
///                                A
/// ```
///
/// # Safety
///
/// `p` is the root of the middle tree and has a right child. `l` is the left header, from
/// [`init_headers`]. The caller has [**Access**](super#the-contract) to all three trees.
#[inline]
pub unsafe fn link_left<L: LinkKind>(p: NonNull<L>, l: NonNull<L>) -> NonNull<L> {
    // SAFETY: this only names the side. Access, Header and the child are in both contracts.
    unsafe { link(Side::Left, p, l) }
}

/// LinkRight: moves `p` and its right subtree to the right tree, as its smallest node. Returns
/// `p`'s left child, the new root of the middle tree. O(1).
///
/// ```text
///      p          R            c          R
///     / \        /                       /
///    c   B     min      =>             min
///                                      /
///                         R.right ->  p
///                                      \
///                                       B
/// ```
///
/// # Safety
///
/// As for [`link_left`], with a left child and the right header.
#[inline]
pub unsafe fn link_right<L: LinkKind>(p: NonNull<L>, r: NonNull<L>) -> NonNull<L> {
    // SAFETY: this only names the side. Access, Header and the child are in both contracts.
    unsafe { link(Side::Right, p, r) }
}

/// LinkLeft or LinkRight: links `p` into the tree on `side`, and returns the new middle root.
///
/// # Safety
///
/// As for [`link_left`], mirrored if `side` is `Right`.
#[inline]
pub(super) unsafe fn link<L: LinkKind>(side: Side, p: Node<L>, header: Node<L>) -> Node<L> {
    // SAFETY: the caller has Access and promises the child. By Header, a header points at a live
    // node on `side`: the innermost of its tree, or itself.
    unsafe {
        let new_p = p.known_child(!side);
        p.set_child(!side, None);
        header.innermost(side).set_child(!side, Some(p));
        // INVARIANT: `p` is now the innermost node on this side, which keeps Header.
        header.store_child(side, Some(p));
        new_p
    }
}

/// RotateLeft: lifts `p`'s right child above it, and returns that child. O(1).
///
/// ```text
///      p                  t
///     / \                / \
///    A   t      =>      p   C
///       / \            / \
///      B   C          A   B
/// ```
///
/// If links have parents, `t` takes over `p`'s. The caller stores `t` wherever `p` was stored.
///
/// # Safety
///
/// `p` has a right child, and the subtree below `p` has
/// [**Shape** and **Access**](super#the-contract).
#[inline]
pub unsafe fn rotate_left<L: LinkKind>(p: NonNull<L>) -> NonNull<L> {
    // SAFETY: this only names the side. Shape, Access and the child are in both contracts.
    unsafe { rotate(Side::Left, p) }
}

/// RotateRight: lifts `p`'s left child above it, and returns that child. O(1).
///
/// ```text
///        p              t
///       / \            / \
///      t   C    =>    A   p
///     / \                / \
///    A   B              B   C
/// ```
///
/// If links have parents, `t` takes over `p`'s. The caller stores `t` wherever `p` was stored.
///
/// # Safety
///
/// As for [`rotate_left`], with a left child.
#[inline]
pub unsafe fn rotate_right<L: LinkKind>(p: NonNull<L>) -> NonNull<L> {
    // SAFETY: this only names the side. Shape, Access and the child are in both contracts.
    unsafe { rotate(Side::Right, p) }
}

/// RotateLeft or RotateRight: rotates `p` down to `side`, and returns the node in its place.
///
/// # Safety
///
/// As for [`rotate_left`], mirrored if `side` is `Right`.
#[inline]
pub(super) unsafe fn rotate<L: LinkKind>(side: Side, p: Node<L>) -> Node<L> {
    // SAFETY: the caller has Access and promises the child. By Shape its children are live.
    unsafe {
        let t = p.known_child(!side);
        t.as_ref().store_place(p.as_ref().load_place());
        p.set_child(!side, t.child(side));
        t.set_child(side, Some(p));
        t
    }
}

/// Assemble: joins the left, middle and right trees into one, with `p` as its root. O(1).
///
/// ```text
///    L        p        R                p
///     \      / \      /               /   \
///      X    A   B    Y       =>      X     Y
///                                     \   /
///                                      A B
/// ```
///
/// No node points at a header afterwards.
///
/// # Safety
///
/// `p` is the root of the middle tree. `l` and `r` are the headers, from [`init_headers`]. The
/// caller has [**Access**](super#the-contract) to all three trees.
#[inline]
pub unsafe fn assemble<L: LinkKind>(p: NonNull<L>, l: NonNull<L>, r: NonNull<L>) {
    // SAFETY: the caller has Access. By Header, each header points at its tree's innermost node.
    // INVARIANT: only the root of a side tree has a header as its parent, and it gets `p` instead,
    // which restores Shape.
    unsafe {
        for (header, side) in [(l, Side::Left), (r, Side::Right)] {
            let tree = header.child(!side);
            header.innermost(side).set_child(!side, p.child(side));
            p.set_child(side, header.child(!side));
            // An empty tree's header stood in for its innermost node above. Undo that write.
            header.store_child(!side, tree);
        }
        p.make_root();
    }
}
