//! The policy that balances, and lifts hot keys.

use core::cmp::Ordering;

use super::core::{Core, Editor};
use super::history::History;
use super::policy::{Policy, Strategy};
use crate::balance;
use crate::link::{Handle, Height, LinkKind, Side, Subtree, Tree};
use crate::walk::{self, Compare, Path, Test};

/// Keep the tree shallow, and let hot keys rise. Most lookups write no node.
///
/// With h = ⌈log₂(n + 1)⌉, the height is at most 3h + 1 after any sequence of calls. So each keyed
/// call is O(log n) in the worst case.
///
/// - Insertions and removals keep it balanced, as under [`Balanced`](crate::Balanced).
/// - About one lookup in a thousand is sampled. If its key keeps coming back much more often than
///   its depth suggests, it is lifted half way to the root, or as far as the bound allows. With no
///   hot key, next to nothing moves.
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

#[expect(private_interfaces, reason = "only the engine can make an `Editor`")]
impl Strategy for Adaptive {
    type State = History;
    const INITIAL: History = History::new();
    type CursorState = ();
    const MAX_LEAN: Option<Height> = Some(balance::LIMIT);

    #[inline(always)]
    fn forget<'a, L: LinkKind>(tree: &mut Editor<'a, L, Self>, node: Handle<'a, L>) {
        tree.state().forget(node.raw());
    }

    #[inline(always)]
    fn find<L: LinkKind>(tree: &mut Editor<'_, L, Self>, cmp: impl Compare<L>) -> Tree<L> {
        Lookup { core: tree.core(), gate: Exclusive }.find(cmp)
    }

    #[inline(always)]
    fn find_bound<L: LinkKind>(
        tree: &mut Editor<'_, L, Self>,
        side: Side,
        within: impl Test<L>,
    ) -> Tree<L> {
        Lookup { core: tree.core(), gate: Exclusive }.find_bound(side, within)
    }

    #[inline(always)]
    fn count_lookup<L: LinkKind>(tree: &mut Editor<'_, L, Self>) {
        if !tree.state().tick() {
            let (node, depth) = (tree.path.node(), tree.path.depth());
            if let Some(highest) = node.and_then(|node| tree.state().watch(node.raw(), depth)) {
                let (root, path) = tree.parts();
                balance::lift(root, path, highest);
            }
        }
    }

    fn freeze<L: LinkKind>(root: &mut Subtree<'_, L>, levels: usize) {
        // `rejoin` gives at most one level more than the taller subtree, so no node gets taller.
        balance::rebuild_below(root, levels, balance::rejoin);
    }
}

/// Says when a lookup may write its tree.
///
/// # Safety
///
/// Whenever it is open, its holder has **Access** to write that tree. It is not open inside
/// [`while_searching`](Self::while_searching), unless caller code cannot reach the tree.
pub(super) unsafe trait Gate: Copy {
    fn is_open(self) -> bool;

    /// Runs a search. Its comparator is caller code, which may start another lookup in this tree.
    fn while_searching<R>(self, search: impl FnOnce() -> R) -> R;
}

/// The gate of a tree that is being edited.
#[derive(Clone, Copy)]
struct Exclusive;

// SAFETY: only the holder of an `Editor` makes one. Its `&mut Core` gives Access, and keeps caller
// code from reaching the tree.
unsafe impl Gate for Exclusive {
    #[inline(always)]
    fn is_open(self) -> bool {
        true
    }

    #[inline(always)]
    fn while_searching<R>(self, search: impl FnOnce() -> R) -> R {
        search()
    }
}

/// One lookup in an adaptive tree, with that tree's gate.
pub(super) struct Lookup<'a, L, G> {
    pub(super) core: &'a Core<L, Adaptive>,
    pub(super) gate: G,
}

impl<'a, L: LinkKind, G: Gate> Lookup<'a, L, G> {
    /// The history, if this lookup may change it.
    #[inline(always)]
    fn history(&self) -> Option<&'a History> {
        self.gate.is_open().then_some(self.core.state())
    }

    /// Whether this lookup is a plain search, with no sampling. If so, it advances the clock.
    #[inline(always)]
    fn is_quiet(&self) -> bool {
        self.history().is_none_or(History::tick)
    }

    #[inline(always)]
    pub(super) fn find(self, cmp: impl Compare<L>) -> Tree<L> {
        if self.is_quiet() {
            self.gate.while_searching(|| self.core.peek(cmp))
        } else {
            self.guess_and_find(cmp)
        }
    }

    #[inline(always)]
    pub(super) fn find_bound(self, side: Side, within: impl Test<L>) -> Tree<L> {
        if self.is_quiet() {
            return self.gate.while_searching(|| self.core.peek_bound(side, within));
        }
        let mut bound = None;
        self.find_and_adapt(walk::towards_bound(side, within, &mut bound));
        bound
    }

    /// Tries the finger first, during a streak. It is out of line, so that `find` is small.
    #[inline(never)]
    fn guess_and_find(self, mut cmp: impl Compare<L>) -> Tree<L> {
        // No path is held yet, so `cmp` may safely re-enter this tree and lift a node.
        let guess = self.core.state().likely().map(|finger| (finger, cmp(finger)));
        if let Some((finger, Ordering::Equal)) = guess {
            // Check the gate again: `cmp` may have left a coroutine suspended inside a search.
            self.history().inspect(|history| history.guessed());
            return Some(finger);
        }
        self.find_and_adapt(|node| match guess {
            Some((finger, order)) if finger == node => order,
            _ => cmp(node),
        })
    }

    #[inline(never)]
    fn find_and_adapt(self, cmp: impl Compare<L>) -> Tree<L> {
        // SAFETY: the core's nodes keep Handle. The path writes them only in the lift below, when
        // the open gate gives Access. During the search, the gate stops other lookups writing.
        let mut path = Path::new(self.core.root().map(|root| unsafe { Handle::new(root.raw()) }));
        self.gate.while_searching(|| path.search(cmp));
        let found = path.node().map(Handle::raw);
        if found.is_none() {
            path.up();
        }
        let watch =
            |(history, node): (&History, Handle<'_, L>)| history.watch(node.raw(), path.depth());
        if let Some(highest) = self.history().zip(path.node()).and_then(watch) {
            // SAFETY: the gate is open, which gives Access, and a lift runs no caller code.
            balance::lift(unsafe { self.core.root_mut() }, &mut path, highest);
        }
        found
    }
}
