//! Adding and detaching nodes, and cutting and joining trees.

use core::cmp::Ordering;
use core::ptr::NonNull;

use super::search::search;
use super::splay::{search_and_splay, splay_end};
use crate::link::{LinkKind, Node, NodePtr, Side, Tree};

/// Add: splays, and then makes `node` the root. Amortised O(log n).
///
/// ```text
///      r                        n
///     / \     add n < r        / \
///    A   B       =>           A   r
///                                  \
///                                   B
/// ```
///
/// # Errors
///
/// The equal node, if `cmp` finds one. It is left at the root, and `node` is not touched.
///
/// # Safety
///
/// The tree has [**Shape**, and the caller has **Access**](super#the-contract) to it and to `node`.
/// `node` is live, is in no tree, and stays where it is until it is detached.
#[inline]
pub unsafe fn add<L: LinkKind>(
    root: &mut Option<NonNull<L>>,
    node: NonNull<L>,
    cmp: impl FnMut(NonNull<L>) -> Ordering,
) -> Result<(), NonNull<L>> {
    // SAFETY: the caller promises Shape and Access, and the search keeps both.
    unsafe {
        match (search_and_splay(root, cmp), *root) {
            (Some(Ordering::Equal), Some(equal)) => return Err(equal),
            (order, _) => add_root(order.map_or(Side::Right, Side::of), root, node),
        }
    }
    Ok(())
}

/// Makes `node` the root, next in order to the old root and on `side` of it.
///
/// # Safety
///
/// As for [`add`].
#[inline]
pub(crate) unsafe fn add_root<L: LinkKind>(side: Side, root: &mut Tree<L>, node: Node<L>) {
    debug_assert!(*root != Some(node), "the node is already in the tree");
    // SAFETY: Shape and Access hold on entry. Every word of the node is written.
    unsafe {
        let beyond = root.and_then(|old| Some((old, old.child(side)?)));
        beyond.inspect(|(old, _)| old.set_child(side, None));
        node.set_child(side, beyond.map(|(_, subtree)| subtree));
        node.set_child(!side, *root);
        node.make_root();
    }
    *root = Some(node);
}

/// AddFixed: adds `node` as a leaf, without splaying. O(depth).
///
/// ```text
///      d                  d
///     / \     add c      / \
///    b   e      =>      b   e
///                        \
///                         c
/// ```
///
/// # Errors
///
/// The equal node, if `cmp` finds one. Nothing is written.
///
/// # Safety
///
/// As for [`add`].
#[inline]
pub unsafe fn add_fixed<L: LinkKind>(
    root: &mut Option<NonNull<L>>,
    node: NonNull<L>,
    cmp: impl FnMut(NonNull<L>) -> Ordering,
) -> Result<(), NonNull<L>> {
    // SAFETY: Shape and Access hold on entry. A search that misses ends at an empty child.
    unsafe {
        match search(*root, cmp) {
            Some((equal, Ordering::Equal)) => return Err(equal),
            Some((parent, order)) => add_leaf(Side::of(order), parent, node),
            None => add_root(Side::Right, root, node),
        }
    }
    Ok(())
}

/// Hangs `node` as a leaf on `side` of `parent`.
///
/// # Safety
///
/// As for [`add`]. `parent` is in the tree and has no child on `side`.
#[inline]
unsafe fn add_leaf<L: LinkKind>(side: Side, parent: Node<L>, node: Node<L>) {
    // SAFETY: the caller has Access to both, and no subtree is displaced, so Shape is kept.
    unsafe {
        debug_assert!(parent.child(side).is_none(), "a leaf would displace a subtree");
        node.set_child(Side::Left, None);
        node.set_child(Side::Right, None);
        parent.set_child(side, Some(node));
    }
}

/// Detach: splays, and takes the root out if it is the target. Its successor takes its place, or
/// else its left child. The node leaves marked as unlinked. Amortised O(log n).
///
/// ```text
///      x                       s
///     / \      detach x       / \       s: the smallest of B
///    A   B        =>         A   B'     B': the rest of B, splayed
/// ```
///
/// # Safety
///
/// The tree has [**Shape**, and the caller has **Access**](super#the-contract).
#[inline]
pub unsafe fn detach<L: LinkKind>(
    root: &mut Option<NonNull<L>>,
    cmp: impl FnMut(NonNull<L>) -> Ordering,
) -> Option<NonNull<L>> {
    // SAFETY: Shape and Access hold on entry. The node is out of the tree before `unclaim` gives up
    // the Claim that the tree held.
    unsafe {
        search_and_splay(root, cmp).filter(|order| order.is_eq())?;
        take_root(Side::Right, root).inspect(|node| node.unclaim())
    }
}

/// DetachMin: takes the smallest node out, and splays its successor to the root. The node leaves
/// marked as unlinked. Amortised O(log n).
///
/// ```text
///      b             b
///     / \     =>      \      and a is returned
///    a   c             c
/// ```
///
/// # Safety
///
/// As for [`detach`].
#[inline]
pub unsafe fn detach_min<L: LinkKind>(root: &mut Option<NonNull<L>>) -> Option<NonNull<L>> {
    // SAFETY: `take_end` has the same contract. The tree held the node's Claim until then.
    unsafe { take_end(Side::Left, root).inspect(|node| node.unclaim()) }
}

/// DetachMax: takes the largest node out, and splays its predecessor to the root. The node leaves
/// marked as unlinked. Amortised O(log n).
///
/// ```text
///      b               b
///     / \     =>      /      and c is returned
///    a   c           a
/// ```
///
/// # Safety
///
/// As for [`detach`].
#[inline]
pub unsafe fn detach_max<L: LinkKind>(root: &mut Option<NonNull<L>>) -> Option<NonNull<L>> {
    // SAFETY: `take_end` has the same contract. The tree held the node's Claim until then.
    unsafe { take_end(Side::Right, root).inspect(|node| node.unclaim()) }
}

/// Takes out the outermost node on `side`. Its Claim passes to the caller.
///
/// # Safety
///
/// As for [`detach`].
#[inline]
unsafe fn take_end<L: LinkKind>(side: Side, root: &mut Tree<L>) -> Tree<L> {
    // SAFETY: the caller promises Shape and Access, and the splay keeps both.
    unsafe {
        splay_end(side, root);
        take_root(!side, root)
    }
}

/// Takes out the root. Its neighbour on `side` replaces it, or else its child on the other side.
///
/// # Safety
///
/// As for [`detach`].
#[inline]
pub(crate) unsafe fn take_root<L: LinkKind>(side: Side, root: &mut Tree<L>) -> Tree<L> {
    let old = (*root)?;
    // SAFETY: Shape and Access of the whole tree cover both subtrees, which share no node.
    *root = unsafe { join(side, old.child(!side), old.child(side)) };
    Some(old)
}

/// Joins two trees or subtrees, with `outer` wholly on `side` of `inner`. The root is the node of
/// `outer` that is nearest to `inner`.
///
/// # Safety
///
/// As for [`detach`], for both. They share no node.
#[inline]
pub(crate) unsafe fn join<L: LinkKind>(side: Side, inner: Tree<L>, mut outer: Tree<L>) -> Tree<L> {
    debug_assert!(inner.is_none() || inner != outer, "a tree is joined to itself");
    // SAFETY: Shape and Access hold on entry. A splayed end has no child towards that end.
    unsafe {
        match splay_end(!side, &mut outer) {
            Some(root) => root.set_child(!side, inner),
            None => inner?.make_root(),
        }
    }
    outer.or(inner)
}
