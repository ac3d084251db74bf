//! Iterating from both ends with no parents and no stack.

use core::cmp::Ordering;

use super::node::{LinkKind, Node, NodePtr, Side, Tree};
use super::route::Route;
use super::search::Position;
use super::splay::search_and_splay;
use super::trail::{Step, Trail};
use super::window::Window;

/// Some nodes that are next to each other in order, to be taken from either end.
///
/// It only reads, until it meets a node that is too deep for a route. From then on it splays.
pub(crate) enum Run<L> {
    /// The first and the last. Invariant (Span): the first is not after the last.
    Between([Trail<L>; 2]),
    Fenced(Window),
    Empty,
}

impl<L: LinkKind> Run<L> {
    /// The run around `inside`, out to the first node on each side that `is_beyond` it there. That
    /// may be asked of any node of the tree, and is false of one that is beyond the other end.
    ///
    /// # Safety
    ///
    /// The tree has **Shape**, the caller has **Access**, and `inside` is **Fresh**.
    #[inline]
    pub(crate) unsafe fn around(
        root: &mut Tree<L>,
        inside: Position<L>,
        mut is_beyond: impl FnMut(Node<L>, Side) -> bool,
    ) -> Self {
        let Some(top) = *root else { return Run::Empty };
        // SAFETY: the caller vouches for Shape, Access and the position.
        unsafe {
            match Run::around_shallow(top, inside, &mut is_beyond) {
                Some(run) => run,
                None => Run::Fenced(Window::open(root, is_beyond)),
            }
        }
    }

    /// As [`around`](Self::around), but it only reads, and gives `None` if an end is too deep for a
    /// route.
    ///
    /// # Safety
    ///
    /// As for `around`, but **Access** to read is enough.
    #[inline]
    pub(crate) unsafe fn around_shallow(
        top: Node<L>,
        inside: Position<L>,
        mut is_beyond: impl FnMut(Node<L>, Side) -> bool,
    ) -> Option<Self> {
        let mut ends = [(); 2].map(|()| Trail::new(top, inside.node, inside.route));
        // SAFETY: the caller vouches for Shape, Access and the position, which gives each Trail.
        // INVARIANT: each stays on its own side of `inside`, whatever `is_beyond` says, which keeps
        // Span.
        unsafe {
            for side in [Side::Left, Side::Right] {
                let (end, mut turn) = (&mut ends[side as usize], side);
                while end.down(turn) {
                    turn = if is_beyond(end.node(), side) { !side } else { side };
                }
                if end.node().child(turn).is_some() {
                    return None;
                }
                if turn != side {
                    end.step(turn);
                }
            }
        }
        Some(Run::Between(ends))
    }

    /// Takes the node at the `side` end out of the run, and gives the route to it too. With no
    /// `root` to splay, it ends at a node that is too deep.
    ///
    /// # Safety
    ///
    /// The tree has **Shape**, and only this run has changed it since the run was made. The caller
    /// has **Access**: to write, if it gives the root.
    #[inline]
    pub(crate) unsafe fn next(
        &mut self,
        side: Side,
        mut root: Option<&mut Tree<L>>,
    ) -> Option<(Node<L>, Route)> {
        // SAFETY: the caller vouches for Shape and Access, and so each Trail holds.
        unsafe {
            if let Run::Between(ends) = self {
                let taken = (ends[side as usize].node(), ends[side as usize].route());
                if taken.0 == ends[!side as usize].node() {
                    *self = Run::Empty;
                    return Some(taken);
                }
                if ends[side as usize].step(!side) == Step::Moved {
                    return Some(taken);
                }
                *self = Run::Fenced(fence(root.as_deref_mut()?, ends));
            }
            let Run::Fenced(window) = self else { return None };
            window.next(side, root?)
        }
    }
}

/// Opens a window on the nodes from one trail to the other, with no comparison.
///
/// # Safety
///
/// **Trail** and **Span** hold in the tree of `root`, and the caller has **Access**.
#[cold]
unsafe fn fence<L: LinkKind>(root: &mut Tree<L>, ends: &[Trail<L>; 2]) -> Window {
    let shared = ends[0].route().shared_with(ends[1].route());
    // SAFETY: the caller vouches for the Trails and for Access. Each subtree is hung back.
    unsafe {
        let fork = shared.turns().fold(ends[0].root(), |node, turn| node.known_child(turn));
        // Each end becomes a child of the fork, unless it is the fork.
        for side in [Side::Left, Side::Right] {
            let mut turns = ends[side as usize].route().turns().skip(shared.depth());
            if turns.next().is_some() {
                let mut subtree = fork.child(side);
                let replay = |_| turns.next().map_or(Ordering::Equal, Side::ordering);
                search_and_splay(&mut subtree, replay);
                fork.set_child(side, subtree);
            }
        }
        // The rest of the run lies between those three, where neither search for a fence goes. The
        // first search passes the fork's ancestors, which are before the run where it turns right.
        let inside = [ends[0].node(), fork, ends[1].node()];
        let mut turns = shared.turns();
        Window::open(root, |node, _| {
            turns.next().map_or(!inside.contains(&node), |turn| turn == Side::Right)
        })
    }
}
