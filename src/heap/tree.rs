//! The tree that holds regions, and large free blocks.
//!
//! It stays shallow as an [`Adaptive`](crate::Adaptive) tree does: a node goes in as a leaf, a long
//! path to it is mended, and a removal moves no node down. But it is never balanced as a whole, so
//! no call pays for the others. A path that outgrows a `Route` is splayed, which keeps the
//! amortised bound.

use core::cmp::Ordering;

use crate::ParentLink;
use crate::raw::{self, NodePtr, Route, Side, Stop, Tour, Trail};

pub(super) type Node = raw::Node<ParentLink>;

/// Invariant (Shape): the root has it, and a borrow of this value gives Access. No comparator that
/// is given to a method touches a link.
pub(super) struct Tree {
    pub(super) root: Option<Node>,
}

impl Tree {
    pub(super) const EMPTY: Tree = Tree { root: None };

    /// The last node on the path that `cmp` chooses, what `cmp` said of it, and the path's length.
    #[inline]
    pub(super) fn search(
        &self,
        mut cmp: impl FnMut(Node) -> Ordering,
    ) -> Option<(Node, Ordering, usize)> {
        let mut len = 0;
        // SAFETY: the tree has Shape, and `&self` gives Access to read it.
        let (node, order) = unsafe {
            raw::search(self.root, |node| {
                len += 1;
                cmp(node)
            })
        }?;
        Some((node, order, len))
    }

    /// The first node that is not `before` the target.
    #[inline]
    pub(super) fn first_not(&mut self, before: impl Fn(Node) -> bool) -> Option<Node> {
        let mut first = None;
        let (bottom, _, len) = self.search(|node| {
            let is_before = before(node);
            first = crate::hint::select(is_before, first, Some(node));
            order(is_before)
        })?;
        if len > Route::CAPACITY {
            // SAFETY: the search came to that node, and has kept Shape.
            unsafe { self.splay(bottom) };
        }
        first
    }

    /// Adds `node` after those that are `before` it. `count` is at least the number of nodes.
    ///
    /// # Safety
    ///
    /// `node` is room for a link, and the caller gives up **Access** to it until it is removed.
    #[inline]
    pub(super) unsafe fn insert(
        &mut self,
        node: Node,
        count: usize,
        before: impl Fn(Node) -> bool,
    ) {
        let end = self.search(|other| order(before(other)));
        // SAFETY: the caller hands over the node. The search ended at an empty child, so a leaf
        // there keeps Shape.
        unsafe {
            node.write(ParentLink::new());
            let Some((parent, order, depth)) = end else {
                return raw::add_root(Side::Right, &mut self.root, node);
            };
            raw::add_leaf(Side::of(order), parent, node);
            if count.checked_shr(depth as u32 - 1).unwrap_or(0) == 0 {
                self.mend(node);
            }
        }
    }

    /// # Safety
    ///
    /// `node` is in the tree, so by **Shape** its parent is too.
    #[inline]
    pub(super) unsafe fn remove(&mut self, node: Node) {
        // SAFETY: the tree has Shape, `&mut self` gives Access, and the caller vouches for the
        // node.
        unsafe { raw::splice_upwards(&mut self.root, node) }
    }

    /// # Safety
    ///
    /// As for [`remove`](Self::remove).
    #[inline(never)]
    unsafe fn mend(&mut self, leaf: Node) {
        // SAFETY: the tree has Shape, `&mut self` gives Access, and the Trail is new.
        unsafe {
            match Trail::climbing_from(leaf) {
                Some(mut trail) => _ = raw::mend(&mut self.root, &mut trail),
                None => self.splay(leaf),
            }
        }
    }

    /// # Safety
    ///
    /// As for [`remove`](Self::remove).
    #[cold]
    unsafe fn splay(&mut self, node: Node) {
        // SAFETY: the tree has Shape, `&mut self` gives Access, and the caller vouches for the
        // node.
        unsafe { raw::splay_up(&mut self.root, node) }
    }

    /// Whether every parent link is true, and `is_right` says so of each node in turn. It should
    /// refuse a node that comes twice.
    pub(super) fn all(&self, mut is_right: impl FnMut(Node) -> bool) -> bool {
        // SAFETY: the tree has Shape unless a caller of the heap has broken its contract. `&self`
        // gives Access to read, which is all that a tour does where links have parents.
        unsafe {
            let is_below =
                |above, child: Option<Node>| child.is_none_or(|child| child.parent() == above);
            is_below(None, self.root)
                && Tour::new(self.root).all(|stop| match stop {
                    Stop::Enter(node) => node.children().iter().all(|&it| is_below(Some(node), it)),
                    Stop::Visit(node) => is_right(node),
                })
        }
    }
}

#[inline]
fn order(is_before: bool) -> Ordering {
    if is_before { Ordering::Less } else { Ordering::Greater }
}
