//! The tree that holds regions, and large free blocks.
//!
//! It is an AVL tree, as one under [`Balanced`](crate::Balanced) is, so each call is O(log n). Its
//! header is the root alone, since the heap has one for each class of sizes.

use core::cmp::Ordering;

use crate::ParentLink;
use crate::balance::{self, Slack};
use crate::engine::{self, Expected};
use crate::link::{self, Handle, Side, View, Words};
use crate::walk::{self, Path, Tour};

pub(super) type Node = link::Node<ParentLink>;

/// Invariant (Shape, Lean): the tree keeps both, and a borrow of this value gives Access. No
/// comparator that is given to a method touches a link.
pub(super) struct Tree {
    pub(super) root: Option<Node>,
}

impl Tree {
    pub(super) const EMPTY: Tree = Tree { root: None };

    #[inline(always)]
    fn view(&self) -> Option<View<'_, ParentLink>> {
        // SAFETY: by Shape the nodes are live, and `&self` gives Access to read them.
        self.root.map(|root| unsafe { View::new(root) })
    }

    /// The last node on the path that `cmp` chooses.
    #[inline]
    pub(super) fn search(&self, cmp: impl FnMut(Node) -> Ordering) -> Option<Node> {
        Some(walk::search(self.view(), cmp)?.0.raw())
    }

    /// The first node that is not `before` the target.
    #[inline]
    pub(super) fn first_not(&self, before: impl Fn(Node) -> bool) -> Option<Node> {
        let mut first = None;
        self.search(walk::towards_bound(Side::Right, |node| !before(node), &mut first));
        first
    }

    /// Adds `node` after those that are `before` it.
    ///
    /// # Safety
    ///
    /// `node` is room for a link, and the caller gives up **Access** to it until it is removed.
    #[inline]
    pub(super) unsafe fn insert(&mut self, node: Node, before: impl Fn(Node) -> bool) {
        // SAFETY: by Shape and `&mut self`, Handle holds for the tree. The caller gives up Access
        // to `node`, whose new link leads nowhere once it is claimed.
        let (root, node) = unsafe {
            node.write(ParentLink::new());
            node.as_ref().claim();
            (Handle::from_root(&mut self.root), Handle::new(node))
        };
        let mut path = Path::new(*root);
        path.descend(|other, _| Some(if before(other.raw()) { Side::Right } else { Side::Left }));
        balance::insert(root, &mut path, node);
    }

    /// # Safety
    ///
    /// `node` is in the tree.
    #[inline]
    pub(super) unsafe fn remove(&mut self, node: Node) {
        // SAFETY: `node` is in the tree, so by Shape and `&mut self` Handle holds for both.
        let (root, node) = unsafe { (Handle::from_root(&mut self.root), Handle::new(node)) };
        let mut path = Path::new(None);
        path.jump_to(Some(node));
        balance::remove(root, &mut path, Slack::Tight);
    }

    /// Whether every parent and lean is true, and `is_valid` accepts each node in order. That
    /// should reject a repeated node, so that a cycle ends the check.
    pub(super) fn all(&self, is_valid: impl FnMut(Node) -> bool) -> bool {
        let expected = Expected { len: None, max_lean: Some(1), waiting: 0 };
        engine::check(Tour::reading(self.view()), expected, is_valid).is_ok()
    }
}
