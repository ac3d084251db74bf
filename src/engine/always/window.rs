//! Iterating from both ends by splaying, where a tree is too deep for paths.

use core::cmp::Ordering;

use super::sweep::Sweep;
use crate::link::{Handle, LinkKind, Node, Side, Subtree, hang};
use crate::summary::repair::mark_to_root;
use crate::walk::{Ends, routines};

/// The greatest depth that a walk reaches without splaying. A splay amortises any longer descent.
pub(crate) const DEEPEST: usize = 63;

/// A range of nodes that is kept as one subtree, below its *fences*: the nodes just outside it.
///
/// ```text
///      low
///      / \
///     A   high          Either fence is absent when the range
///         /  \          reaches that end of the tree.
///      range  B
/// ```
///
/// A node taken from either end of the range becomes the fence at that end, and the old fences are
/// balanced behind it. The tree is whole and in order between steps, so a window may be forgotten.
///
/// A walk starts with its window closed, and opens it when its [`Ends`] would go too deep.
#[derive(Default)]
pub(crate) struct Window {
    is_open: bool,
    has_fence: [bool; 2],
    passed: [Sweep; 2],
}

/// The subtree after the low fence. Dropping it hangs it back, even if a comparator panics.
struct Rest<'r, 'a, L: LinkKind> {
    root: &'r mut Subtree<'a, L>,
    low: Subtree<'a, L>,
    tree: Subtree<'a, L>,
}

impl<'r, 'a, L: LinkKind> Rest<'r, 'a, L> {
    /// `low` is the root, or `None` if there is no low fence.
    fn new(root: &'r mut Subtree<'a, L>, low: Subtree<'a, L>) -> Self {
        Rest { tree: low.map_or(*root, |low| low.child(Side::Right)), root, low }
    }
}

impl<L: LinkKind> Drop for Rest<'_, '_, L> {
    fn drop(&mut self) {
        match self.low {
            Some(low) => low.set_child(Side::Right, self.tree),
            None => hang(self.root, None, self.tree),
        }
    }
}

impl Window {
    /// Splays the two fences into place. On each side, that is the nearest node that `is_beyond`.
    #[cold]
    pub(crate) fn open<L: LinkKind>(
        root: &mut Subtree<'_, L>,
        mut is_beyond: impl FnMut(Node<L>, Side) -> bool,
    ) -> Window {
        let mut fence =
            |side, tree: &mut _| routines::splay_to_bound(side, tree, |node| is_beyond(node, side));
        let low = fence(Side::Left, root);
        let high = fence(Side::Right, &mut Rest::new(root, low).tree);
        Window { is_open: true, has_fence: [low.is_some(), high.is_some()], ..Window::default() }
    }

    /// Opens a window on the nodes from one of `ends` to the other, with no comparison.
    #[cold]
    fn take_over<L: LinkKind, A>(
        root: &mut Subtree<'_, L>,
        ends: &mut Ends<'_, L, A>,
    ) -> Option<Window> {
        let [first, last] = [ends.0[0].node()?.raw(), ends.0[1].node()?.raw()];
        let turns = ends.0.each_mut().map(|end| end.climb_to_root());
        ends.clear();
        let shared = turns[0].clone().zip(turns[1].clone()).take_while(|(a, b)| a == b).count();
        let mut to_fork = turns[0].clone().take(shared);
        let fork = to_fork.clone().try_fold((*root)?, Handle::child)?;
        // Splay each end up to be a child of `fork`, their lowest common ancestor, if below it.
        for mut turns in turns.map(|turns| turns.skip(shared)) {
            if let Some(side) = turns.next() {
                let mut subtree = fork.child(side);
                routines::splay_to_key(&mut subtree, |_| {
                    turns.next().map_or(Ordering::Equal, Side::ordering)
                });
                fork.set_child(side, subtree);
                mark_to_root(Some(fork));
            }
        }
        // The rest of the range is now between those three nodes, so neither search for a fence
        // meets it. The first search passes the fork's ancestors: those where it turns right are
        // before the range.
        let inside = [first, fork.raw(), last];
        Some(Window::open(root, |node, _| {
            to_fork.next().map_or(!inside.contains(&node), |turn| turn == Side::Right)
        }))
    }

    /// Takes the node at the `side` end, once `ends.next` has returned `None`. Nothing else may
    /// have changed the tree since the window was opened.
    pub(crate) fn next<'a, L: LinkKind, A>(
        &mut self,
        root: &mut Subtree<'a, L>,
        ends: &mut Ends<'_, L, A>,
        side: Side,
    ) -> Subtree<'a, L> {
        if !self.is_open {
            *self = Window::take_over(root, ends)?;
        }
        let low = root.filter(|_| self.has_fence[0]);
        let mut rest = Rest::new(root, low);
        let node = match rest.tree.filter(|_| self.has_fence[1]) {
            None => routines::splay_to_end(side, &mut rest.tree)?,
            Some(high) => {
                let node = routines::splay_to_end(side, &mut high.child(Side::Left))?;
                high.set_child(Side::Left, Some(node));
                *rest.tree.insert(high.rotate_up(Side::Left, node))
            }
        };
        drop(rest);
        if let (Side::Left, Some(low)) = (side, low) {
            *root = Some(low.rotate_up(Side::Right, node).make_root());
        }
        if core::mem::replace(&mut self.has_fence[side as usize], true) {
            self.passed[side as usize].push(side, Some(node));
        }
        Some(node)
    }
}
