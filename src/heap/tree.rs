//! The tree that holds regions, and large free blocks.
//!
//! It is an AVL tree, as one under [`Balanced`](crate::Balanced) is, so each call is O(log n). It
//! stores only its root, since the heap has one for each class of sizes.

use crate::ParentLink;
use crate::balance;
use crate::link::{self, Handle, Side, View, Words};
use crate::walk::{self, Path, Stop, Tour};

pub(super) type Node = link::Node<ParentLink>;

/// Invariant (Shape, Lean): the tree keeps both, and a borrow of this value gives Access. No
/// comparator that is given to a method touches a link.
pub(super) struct AvlTree {
    pub(super) root: Option<Node>,
}

impl AvlTree {
    pub(super) const EMPTY: AvlTree = AvlTree { root: None };

    #[inline]
    fn view(&self) -> Option<View<'_, ParentLink>> {
        // SAFETY: by Shape the nodes are live, and `&self` gives Access to read them. `first_fault`
        // does not trust Shape, and reads only the nodes that its caller vouches for.
        self.root.map(|root| unsafe { View::new(root) })
    }

    pub(super) fn last(&self) -> Option<Node> {
        Some(walk::end(Side::Right, self.view()?).raw())
    }

    /// The first node that is not `before` the target.
    #[inline]
    pub(super) fn first_not(&self, before: impl Fn(Node) -> bool) -> Option<Node> {
        walk::bound(self.view(), Side::Right, |node| !before(node))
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
        let gap = path
            .descend(|other, _| Some(if before(other.raw()) { Side::Right } else { Side::Left }));
        balance::insert(root, &mut path, gap.unwrap_or(Side::Right), node, None);
    }

    /// # Safety
    ///
    /// `node` is in the tree.
    #[cfg_attr(target_pointer_width = "64", inline)]
    pub(super) unsafe fn remove(&mut self, node: Node) {
        // SAFETY: `node` is in the tree, so by Shape and `&mut self` Handle holds for both.
        let (root, node) = unsafe { (Handle::from_root(&mut self.root), Handle::new(node)) };
        balance::remove(root, &mut Path::new(Some(node)), None, 1);
    }

    /// A node whose links or lean are wrong, or that `is_next` rejects when it is given them in
    /// order. It reads none that `is_node` has not accepted.
    ///
    /// # Safety
    ///
    /// `is_node` accepts only pointers to room for a link, to which the caller has **Access**.
    pub(super) unsafe fn first_fault(
        &self,
        is_node: impl Fn(Node) -> bool,
        is_next: impl FnMut(Node) -> bool,
    ) -> Option<Node> {
        if let Err((_, node)) =
            walk::verify(Tour::reading(self.view()), usize::MAX, is_node, is_next)
        {
            return Some(node);
        }
        // A wrong lean makes those above it look wrong too, so the last to be entered is to blame.
        let entered = Tour::reading(self.view()).filter(|(stop, _)| matches!(stop, Stop::Enter));
        Some(entered.filter(|&(_, node)| !balance::has_true_lean(node, 1)).last()?.1.raw())
    }
}
