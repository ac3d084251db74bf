//! Walks that only read.

use core::cmp::Ordering;
use core::ptr::NonNull;

use super::node::{LinkKind, Node, NodePtr, Side, Tree};

/// A node, its parent, and how it compares with a search's target. It holds until the tree next changes.
pub(crate) struct Position<L> {
    pub(crate) node: Node<L>,
    /// `None` if `node` is the root.
    pub(crate) parent: Tree<L>,
    /// How `node` compares with the target.
    pub(crate) order: Ordering,
}

impl<L> Position<L> {
    /// The node, if it is the target.
    #[inline]
    pub(crate) fn found(self) -> Tree<L> {
        self.order.is_eq().then_some(self.node)
    }
}

impl<L> Clone for Position<L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L> Copy for Position<L> {}

/// What a search learns from one node.
pub(super) struct Comparison<L> {
    pub(super) order: Ordering,
    /// The side on which the target lies, unless this is it.
    pub(super) side: Side,
    child: Tree<L>,
}

impl<L> Comparison<L> {
    /// The child to go on to, or `None` if the search ends here.
    #[inline]
    pub(super) fn next(&self) -> Tree<L> {
        if self.order.is_eq() { None } else { self.child }
    }
}

/// Compares one node.
///
/// Both children are loaded, and one is picked by a conditional move. A branch there would be
/// mispredicted at every other level. The comparison comes first, since the next step waits on its load.
///
/// # Safety
///
/// `node` is live, and nothing writes its link meanwhile (**Access**).
#[inline(always)]
pub(super) unsafe fn compare<L: LinkKind>(
    node: Node<L>,
    cmp: &mut impl FnMut(Node<L>) -> Ordering,
) -> Comparison<L> {
    let order = cmp(node);
    // SAFETY: the caller has Access.
    let children = unsafe { node.children() };
    let side = Side::of(order);
    Comparison { order, side, child: side.pick(children) }
}

/// Where a read-only search stopped, and how it got there.
pub(crate) struct Path<L> {
    /// The last node compared.
    pub(crate) position: Position<L>,
    /// How many nodes are above it. If that is the search's limit, the search may not have ended.
    pub(crate) depth: usize,
    /// The last 64 steps, a bit for each and the latest lowest. A one is a step to the right.
    turns: u64,
}

impl<L> Path<L> {
    /// The greatest limit under which a path can be replayed.
    pub(crate) const REPLAYABLE: usize = u64::BITS as usize;

    /// A comparator for a second search along the same path. It repeats the recorded answers and
    /// then goes on with `cmp`, so that no node is compared twice.
    pub(crate) fn replay(
        self,
        mut cmp: impl FnMut(Node<L>) -> Ordering,
    ) -> impl FnMut(Node<L>) -> Ordering {
        let mut left = self.depth + 1;
        move |node| {
            let Some(remaining) = left.checked_sub(1) else { return cmp(node) };
            left = remaining;
            match remaining.checked_sub(1) {
                None => self.position.order,
                Some(bit) if (self.turns >> bit) & 1 == 1 => Ordering::Less,
                Some(_) => Ordering::Greater,
            }
        }
    }
}

/// Searches down from `root`, at most `limit` steps.
///
/// # Safety
///
/// The tree has **Shape**, and nothing writes its links meanwhile (**Access**).
#[inline(always)]
pub(crate) unsafe fn descend<L: LinkKind>(
    root: Node<L>,
    limit: usize,
    mut cmp: impl FnMut(Node<L>) -> Ordering,
) -> Path<L> {
    let (mut node, mut parent) = (root, None);
    let (mut depth, mut turns) = (0, 0);
    loop {
        // SAFETY: by Shape, a node reached from the root is live, and the caller has Access.
        let here = unsafe { compare(node, &mut cmp) };
        let Some(next) = here.next().filter(|_| depth != limit) else {
            return Path { position: Position { node, parent, order: here.order }, depth, turns };
        };
        (node, parent) = (next, Some(node));
        // This compiles to fewer instructions than `here.side as u64` does.
        (depth, turns) = (depth + 1, (turns << 1) | u64::from(here.order == Ordering::Less));
    }
}

/// SearchP: searches without splaying, and writes nothing. O(depth).
///
/// Returns the last node on the path and what `cmp` said of it, or `None` if the tree is empty.
/// `Equal` means that the target was found. Otherwise it would be a child of that node.
///
/// ```text
///      d
///     / \      search b  =>  (b, Equal)
///    b   e     search c  =>  (b, Less)
/// ```
///
/// # Safety
///
/// The tree has [**Shape**](super#the-contract), and nothing writes its links meanwhile.
#[inline]
pub unsafe fn search<L: LinkKind>(
    root: Option<NonNull<L>>,
    cmp: impl FnMut(NonNull<L>) -> Ordering,
) -> Option<(NonNull<L>, Ordering)> {
    // SAFETY: the caller vouches for Shape and Access.
    let position = unsafe { descend(root?, usize::MAX, cmp) }.position;
    Some((position.node, position.order))
}

/// The outermost node on `side` of the subtree below `node`, and the number of steps to it.
///
/// # Safety
///
/// As for [`descend`].
#[inline]
pub(crate) unsafe fn end<L: LinkKind>(side: Side, mut node: Node<L>) -> (Node<L>, usize) {
    let mut steps = 0;
    // SAFETY: by Shape, a child of a live node is live, and the caller has Access.
    while let Some(child) = unsafe { node.step(side) } {
        (node, steps) = (child, steps + 1);
    }
    (node, steps)
}

/// The first ancestor of `node` that lies on its `side`, and the number of steps climbed.
///
/// # Safety
///
/// As for [`descend`].
#[inline]
pub(super) unsafe fn climb<L: LinkKind>(side: Side, mut node: Node<L>) -> (Tree<L>, usize) {
    let mut steps = 0;
    // SAFETY: by Shape, the parent of a live node is live, and the caller has Access.
    unsafe {
        while let Some(parent) = node.parent() {
            if parent.child(side) != Some(node) {
                return (Some(parent), steps);
            }
            (node, steps) = (parent, steps + 1);
        }
    }
    (None, steps)
}

/// The node next to `node` in order, on `side`. Tells `walked` the lower of the two, and about how
/// many steps apart they are.
///
/// # Safety
///
/// As for [`descend`].
#[inline]
pub(crate) unsafe fn neighbour<L: LinkKind>(
    side: Side,
    node: Node<L>,
    walked: impl FnOnce(Node<L>, usize),
) -> Tree<L> {
    // SAFETY: the caller vouches for Shape and Access.
    let (next, lower, steps) = unsafe {
        if let Some(child) = node.child(side) {
            let (next, steps) = end(!side, child);
            (Some(next), next, steps)
        } else {
            let (next, steps) = climb(side, node);
            (next, node, steps)
        }
    };
    walked(lower, steps);
    next
}

/// The first and last nodes for which `cmp` says `Equal`. Reports the bottom and the depth of each
/// path that it walks to `walked`.
///
/// Both searches start from one node of the run, on either side of it. So the first result is never
/// after the last, whatever `cmp` says, and an iterator between them meets no node twice.
///
/// # Safety
///
/// As for [`descend`].
#[inline]
pub(crate) unsafe fn span<L: LinkKind>(
    root: Node<L>,
    mut cmp: impl FnMut(Node<L>) -> Ordering,
    mut walked: impl FnMut(Side, Node<L>, usize),
) -> Option<[Node<L>; 2]> {
    // SAFETY: the caller vouches for Shape and Access.
    let top = unsafe { descend(root, usize::MAX, &mut cmp) };
    if top.position.order != Ordering::Equal {
        walked(Side::Left, top.position.node, top.depth);
        return None;
    }
    Some([Side::Left, Side::Right].map(|side| {
        let mut outermost = top.position.node;
        let (mut bottom, mut depth) = (outermost, top.depth);
        let mut towards = side;
        // SAFETY: by Shape, a child of a live node is live, and the caller has Access.
        while let Some(node) = unsafe { bottom.child(towards) } {
            (bottom, depth) = (node, depth + 1);
            let within = cmp(node) == Ordering::Equal;
            (outermost, towards) = if within { (node, side) } else { (outermost, !side) };
        }
        walked(side, bottom, depth);
        outermost
    }))
}
