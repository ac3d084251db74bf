//! The routines of `raw` on handles, and the splays that are made of them.
//!
//! Each takes a tree or a subtree that has Shape. The caller hangs a subtree back.

use core::cmp::Ordering;
use core::ptr;

use super::{Compare, Test};
use crate::hint::select;
use crate::link::{Handle, LinkKind, Side, Subtree, Tree};
use crate::raw;

/// Casts the root for `raw`, which stores only nodes of the same tree there, and so keeps Handle.
#[inline]
fn stored<L>(root: &mut Subtree<'_, L>) -> *mut Tree<L> {
    ptr::from_mut(root).cast()
}

/// [`raw::search`]: gives the last node compared, and its order.
#[inline]
pub(crate) fn search<'a, L: LinkKind, A>(
    root: Option<Handle<'a, L, A>>,
    cmp: impl Compare<L>,
) -> Option<(Handle<'a, L, A>, Ordering)> {
    // SAFETY: by Handle, the search may read each node below the root, and it returns one of them.
    unsafe {
        raw::search(root.map(Handle::raw), cmp).map(|(node, order)| (Handle::new(node), order))
    }
}

/// [`raw::search_and_splay`].
#[cfg_attr(target_pointer_width = "64", inline)]
pub(crate) fn splay_to_key<L: LinkKind>(
    root: &mut Subtree<'_, L>,
    cmp: impl Compare<L>,
) -> Option<Ordering> {
    // SAFETY: a handle gives Access to its tree, and every caller passes one that has Shape.
    unsafe { raw::search_and_splay(&mut *stored(root), cmp) }
}

/// Splays the outermost node on `side` to the root, and gives it.
#[inline]
pub(crate) fn splay_to_end<'a, L: LinkKind>(
    side: Side,
    root: &mut Subtree<'a, L>,
) -> Subtree<'a, L> {
    // SAFETY: a handle gives Access to its tree, and every caller passes one that has Shape.
    unsafe { raw::splay_end(side, &mut *stored(root)) };
    *root
}

/// [`raw::splay_up`]. Links have parents, and `node` is in the tree.
#[inline]
pub(crate) fn splay_from_below<'a, L: LinkKind>(root: &mut Subtree<'a, L>, node: Handle<'a, L>) {
    // SAFETY: a handle gives Access to its tree, and every caller passes one that has Shape.
    unsafe { raw::splay_from_below(&mut *stored(root), node.raw()) }
}

/// Makes `node` the root, next in order to the old root and on `side` of it.
#[inline]
pub(crate) fn add_root<'a, L: LinkKind>(
    side: Side,
    root: &mut Subtree<'a, L>,
    node: Handle<'a, L>,
) {
    // SAFETY: the handles give Access, and every caller passes a tree that has Shape.
    unsafe { raw::add_root(side, &mut *stored(root), node.raw()) }
}

/// Takes out the root. Its neighbour on `side` replaces it, or else its child on the other side.
#[inline(always)]
pub(crate) fn take_root<L: LinkKind>(side: Side, root: &mut Subtree<'_, L>) {
    // SAFETY: a handle gives Access to its tree, and every caller passes one that has Shape.
    unsafe { raw::take_root(side, &mut *stored(root)) };
}

/// Joins two trees, with `outer` on `side` of `inner`.
#[inline]
pub(crate) fn join<'a, L: LinkKind>(
    side: Side,
    inner: Subtree<'a, L>,
    outer: Subtree<'a, L>,
) -> Subtree<'a, L> {
    // SAFETY: both Handles give Access, callers pass disjoint trees that have Shape, and the result
    // is a node of one of them.
    unsafe { Some(Handle::new(raw::join(side, inner.map(Handle::raw), outer.map(Handle::raw))?)) }
}

/// Splays the neighbour of `top` on `side` up to be its child. `None` if it has no child there.
#[inline]
pub(crate) fn neighbour_to_child<L: LinkKind>(side: Side, top: Handle<'_, L>) -> Subtree<'_, L> {
    let neighbour = splay_to_end(!side, &mut top.child(side))?;
    top.set_child(side, Some(neighbour));
    Some(neighbour)
}

/// Makes the root's neighbour on `side` the root, if it has one, and gives it.
#[inline]
pub(crate) fn splay_to_neighbour<'a, L: LinkKind>(
    side: Side,
    root: &mut Subtree<'a, L>,
) -> Subtree<'a, L> {
    let top = (*root)?;
    *root = Some(top.rotate_up(side, neighbour_to_child(side, top)?).make_root());
    *root
}

/// Makes a bound the root, if there is one, and gives it: the lower if `side` is `Right`, and the
/// upper if it is `Left`.
#[inline]
pub(crate) fn splay_to_bound<'a, L: LinkKind>(
    side: Side,
    root: &mut Subtree<'a, L>,
    mut within: impl Test<L>,
) -> Subtree<'a, L> {
    let order = splay_to_key(root, |node| select(within(node), !side, side).ordering())?;
    if order == side.ordering() { splay_to_neighbour(side, root) } else { *root }
}
