//! When a lookup splays.

use core::cell::Cell;
use core::hint::select_unpredictable;
use core::ptr::NonNull;

/// When a tree's keyed operations splay: [`Always`] or [`Adaptive`]. Sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a policy",
    note = "write `Always` or `Adaptive`"
)]
pub trait Policy: PolicyState + 'static {}

/// Splay on every keyed operation, exactly as the textbook does. The default.
///
/// The element last used is the root, and the cost of a small working set does not depend on the
/// size of the tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Always;

/// Splay only when it pays. Most lookups write no node, and the amortised O(log n) bound holds.
///
/// An operation splays:
///
/// - when its path is longer than 2 log₂ n;
/// - when one key is found many times running;
/// - on a sample of searches, so that hot keys rise. That is about one in 130, and falls to one in
///   4,400 while the samples find no key near the root.
///
/// While lookups keep repeating, `find` tries the last element found before it searches. The
/// choices are deterministic. They are tuned for speed, so do not rely on the shapes that result.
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

impl Policy for Always {}
impl Policy for Adaptive {}

/// What a policy keeps in each tree. Other crates cannot name this trait, which seals [`Policy`].
pub trait PolicyState {
    type State;
    const INITIAL: Self::State;

    fn history(state: &Self::State) -> Option<&LookupHistory>;
}

impl PolicyState for Always {
    type State = ();
    const INITIAL: () = ();

    #[inline]
    fn history((): &()) -> Option<&LookupHistory> {
        None
    }
}

impl PolicyState for Adaptive {
    type State = LookupHistory;
    const INITIAL: LookupHistory = LookupHistory {
        finger: Cell::new(None),
        streak: Cell::new(0),
        countdown: Cell::new(0),
        pause: Cell::new(0),
    };

    #[inline]
    fn history(state: &LookupHistory) -> Option<&LookupHistory> {
        Some(state)
    }
}

/// What [`Adaptive`] has seen of recent lookups, in two words.
#[derive(Debug)]
pub struct LookupHistory {
    /// The node last found. Invariant (Finger): it is in the tree.
    finger: Cell<Option<NonNull<()>>>,
    /// Rises when a lookup finds the finger again, and falls when one does not. It may wrap, which
    /// costs only a few ordinary searches.
    streak: Cell<u8>,
    /// How many searches are left before the next sample.
    countdown: Cell<u16>,
    /// Sets the length of the countdown.
    pause: Cell<u8>,
}

impl LookupHistory {
    /// The finger is tried from this streak up.
    const STREAKY: u8 = 2;
    /// At this streak the finger is splayed, or else its key would never rise.
    const HOT: u8 = 32;

    /// The finger, if lookups have been repeating.
    #[inline]
    pub(super) fn likely<L>(&self) -> Option<NonNull<L>> {
        if self.streak.get() < Self::STREAKY {
            return None;
        }
        if self.streak.get() == Self::HOT {
            self.countdown.set(0);
            return None;
        }
        self.finger.get().map(NonNull::cast)
    }

    /// A streak survives one other key, so that the next burst is caught from its start.
    #[inline]
    pub(super) fn found<L>(&self, node: NonNull<L>) {
        let again = self.finger.replace(Some(node.cast())) == Some(node.cast());
        let streak = self.streak.get();
        let broken = if streak > Self::STREAKY { Self::STREAKY } else { 0 };
        self.streak.set(select_unpredictable(again, streak.wrapping_add(1), broken));
    }

    /// Called whenever a node leaves the tree.
    #[inline]
    pub(super) fn forget(&self) {
        self.finger.set(None);
    }

    /// Counts a search, and says whether it is a sample: one that splays however short its path is.
    #[inline]
    pub(super) fn samples(&self, depth: usize, len: usize) -> bool {
        let is_due = self.countdown.replace(self.countdown.get().wrapping_sub(1)) == 0;
        if is_due {
            self.schedule(depth, len);
        }
        is_due
    }

    /// Sets the time of the next sample, given how deep this one went in a tree of `len` nodes.
    ///
    /// A shallow one suggests that some keys are hot. While none is, a splay only puts a cold node,
    /// and its page of memory, on every path, so the samples move further apart.
    #[cold]
    fn schedule(&self, depth: usize, len: usize) {
        let pause = self.pause.get();
        // The short pauses take turns, so that they cannot fall in step with a periodic workload.
        let is_shallow = 4 * depth < 3 * levels(len);
        self.pause.set(if is_shallow {
            pause.wrapping_add(3) % 8
        } else {
            pause.saturating_add(2)
        });
        self.countdown.set(64 + 17 * u16::from(self.pause.get()));
    }
}

/// A walk splays if it is longer than this many times the height of a balanced tree.
pub(crate) const WALK_SLACK: usize = 2;

/// The same for a push. A queue's keys drift upwards, so its usual paths are longer than a tree's,
/// and splaying one does not shorten the next.
pub(super) const PUSH_SLACK: usize = 3;

/// Whether `steps > slack * levels(len)`, in a tree that is not empty.
///
/// Every lookup asks this, and a shift is much cheaper than a logarithm on some processors.
#[inline]
pub(crate) fn is_long(steps: usize, slack: usize, len: usize) -> bool {
    let height = steps.div_ceil(slack);
    height >= usize::BITS as usize || (2 * len) >> height == 0
}

/// The height of a balanced tree of `len` nodes: ⌈log₂(len + 1)⌉.
#[inline]
pub(super) fn levels(len: usize) -> usize {
    (usize::BITS - len.leading_zeros()) as usize
}
