//! The policy that balances, and lifts hot keys.

use core::cell::Cell;
use core::cmp::Ordering;
use core::ptr::NonNull;

use super::balanced::Balancer;
use super::history::History;
use super::policy::{Editor, Policy, Shallow, Strategy};
use crate::balance;
use crate::link::{Handle, LinkKind, MAX_LEAN, Side, Subtree, Tree};
use crate::walk::{self, Compare, Path, Test};

/// Keep the tree shallow, and let hot keys rise. Most lookups write no node.
///
/// With h = ⌈log₂(n + 1)⌉, the height is at most 3h after any sequence of calls. So each keyed
/// call is O(log n) in the worst case.
///
/// - Insertions and removals keep it balanced, as under [`Balanced`](crate::Balanced).
/// - A lookup is sampled once in two or three thousand, and more often while deep keys prove hot.
///   If its key keeps coming back much more often than its depth suggests, it is lifted half way to
///   the root, or as far as the bound allows. With no hot key, next to nothing moves.
/// - While lookups keep repeating, `find` tries the last element found before it searches. That can
///   cost one more comparison.
///
/// The choices are deterministic. They are tuned for speed, so do not rely on the shapes that
/// result.
///
/// ```
/// # use splaylink::{Adaptive, Link, SplayTree, adapter};
/// # struct Page { number: u32, link: Link }
/// # adapter! { struct ByNumber for Page { link: Link } key: u32 = |page| page.number; }
/// let pages = [1, 2, 3].map(|number| Page { number, link: Link::new() });
/// let mut tree: SplayTree<ByNumber, &Page, Adaptive> = SplayTree::new();
/// tree.try_extend(&pages).unwrap();
/// assert!(tree.find(&2).is_some());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Adaptive;

impl Policy for Adaptive {}
impl Shallow for Adaptive {}

impl Strategy for Adaptive {
    type Engine = Balancer<MAX_LEAN, 1>;
    type State = History;
    const INITIAL: History = History::new();

    #[inline]
    fn find<L: LinkKind>(
        root: &mut Subtree<'_, L>,
        history: &History,
        cmp: impl Compare<L>,
    ) -> Tree<L> {
        Lookup { root: Cell::from_mut(root), history, gate: Exclusive }.find(cmp)
    }

    #[inline]
    fn find_bound<L: LinkKind>(
        root: &mut Subtree<'_, L>,
        history: &History,
        side: Side,
        within: impl Test<L>,
    ) -> Tree<L> {
        Lookup { root: Cell::from_mut(root), history, gate: Exclusive }.find_bound(side, within)
    }

    #[inline(always)]
    fn found<L: LinkKind>(tree: Editor<'_, '_, L>, history: &History) {
        if !history.tick() {
            watch(Cell::from_mut(tree.root), history, tree.path);
        }
    }

    #[inline]
    fn removing<L>(history: &mut History, old: NonNull<L>, _: impl FnMut(Side) -> Tree<L>) {
        history.forget(old);
    }
}

/// Shows the history the node at which a search ended, and lifts that if it has proved hot.
#[inline(always)]
fn watch<'a, L: LinkKind>(root: &Cell<Subtree<'a, L>>, history: &History, path: &mut Path<'a, L>) {
    if let Some(highest) = path.node().and_then(|node| history.watch(node.raw(), path.depth())) {
        let mut top = root.get();
        balance::lift(&mut top, path, highest, MAX_LEAN);
        root.set(top);
    }
}

/// Says when a [`Lookup`] may write its tree and its history.
pub(super) trait Gate: Copy {
    fn is_open(self) -> bool;

    /// Runs a search. Its comparator is caller code, which may start another lookup in this tree.
    fn while_searching<R>(self, search: impl FnOnce() -> R) -> R;
}

/// The gate of a tree that is borrowed mutably, which caller code therefore cannot reach.
#[derive(Clone, Copy)]
struct Exclusive;

impl Gate for Exclusive {
    #[inline]
    fn is_open(self) -> bool {
        true
    }

    #[inline]
    fn while_searching<R>(self, search: impl FnOnce() -> R) -> R {
        search()
    }
}

/// One lookup in an adaptive tree.
///
/// Invariant (Busy): it writes only while the gate is open, and holds a path across caller code
/// only inside `while_searching`.
pub(super) struct Lookup<'r, 'a, L, G> {
    pub(super) root: &'r Cell<Subtree<'a, L>>,
    pub(super) history: &'r History,
    pub(super) gate: G,
}

impl<L: LinkKind, G: Gate> Lookup<'_, '_, L, G> {
    /// Whether this lookup is a plain search, with no sampling. If the gate is open, it advances
    /// the clock either way.
    #[inline]
    fn is_quiet(&self) -> bool {
        !self.gate.is_open() || self.history.tick()
    }

    #[inline]
    pub(super) fn find(self, cmp: impl Compare<L>) -> Tree<L> {
        if self.is_quiet() {
            self.gate.while_searching(|| walk::find(self.root.get(), cmp))
        } else {
            self.guess_and_find(cmp)
        }
    }

    #[inline]
    pub(super) fn find_bound(self, side: Side, within: impl Test<L>) -> Tree<L> {
        if self.is_quiet() {
            self.gate.while_searching(|| walk::bound(self.root.get(), side, within))
        } else {
            self.find_bound_and_adapt(side, within)
        }
    }

    #[inline(never)]
    fn find_bound_and_adapt(self, side: Side, within: impl Test<L>) -> Tree<L> {
        let mut bound = None;
        self.find_and_adapt(walk::towards_bound(side, within, &mut bound));
        bound
    }

    /// Tries the finger first, during a streak. It is out of line, so that `find` is small.
    #[inline(never)]
    fn guess_and_find(self, mut cmp: impl Compare<L>) -> Tree<L> {
        // No path is held yet, so `cmp` may safely re-enter this tree and lift a node.
        let finger = self.history.likely();
        let order = finger.map_or(Ordering::Less, &mut cmp);
        if order.is_eq() {
            // Check the gate again: `cmp` may have left a coroutine suspended inside a search.
            if self.gate.is_open() {
                self.history.guessed();
            }
            return finger;
        }
        self.find_and_adapt(|node| if Some(node) == finger { order } else { cmp(node) })
    }

    #[inline]
    fn find_and_adapt(self, cmp: impl Compare<L>) -> Tree<L> {
        let mut path = Path::new(self.root.get());
        let gap = self.gate.while_searching(|| path.search(cmp));
        let found = path.node().filter(|_| gap.is_none()).map(Handle::raw);
        if self.gate.is_open() {
            watch(self.root, self.history, &mut path);
        }
        found
    }
}
