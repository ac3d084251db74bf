//! When a lookup splays.

use core::cell::Cell;
use core::ptr::NonNull;

/// When a tree's keyed operations splay: [`Always`] or [`Adaptive`]. Sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a policy",
    note = "write `Always` or `Adaptive`"
)]
pub trait Policy: Remembers + 'static {}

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
/// - now and then, so that hot keys rise;
/// - for as long as each key is the neighbour of the one before.
///
/// While lookups keep repeating, `find` tries the last element found before it searches. The
/// choices are deterministic. They are tuned for speed, so do not rely on the shapes that result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Adaptive;

impl Policy for Always {}
impl Policy for Adaptive {}

/// What a policy keeps in each tree. Other crates cannot name this trait, which seals [`Policy`].
pub trait Remembers {
    type Memory;
    const FRESH: Self::Memory;

    fn habits(memory: &Self::Memory) -> Option<&Habits>;
}

impl Remembers for Always {
    type Memory = ();
    const FRESH: () = ();

    #[inline(always)]
    fn habits((): &()) -> Option<&Habits> {
        None
    }
}

impl Remembers for Adaptive {
    type Memory = Habits;
    const FRESH: Habits = Habits {
        finger: Cell::new(None),
        streak: Cell::new(0),
        countdown: Cell::new(0),
        probing: Cell::new(false),
        dice: Cell::new(0),
    };

    #[inline(always)]
    fn habits(memory: &Habits) -> Option<&Habits> {
        Some(memory)
    }
}

/// What [`Adaptive`] has seen of recent lookups, in two words.
#[derive(Debug)]
pub struct Habits {
    /// The node last found. Invariant (Finger): it is in the tree.
    finger: Cell<Option<NonNull<()>>>,
    /// Rises when a lookup finds the finger again, and falls when one does not.
    streak: Cell<u8>,
    /// How many searches are left before the next one that splays.
    countdown: Cell<u8>,
    /// Whether the last search splayed, so that the next can tell if keys come in order.
    probing: Cell<bool>,
    /// Spaces the splays irregularly, so that they cannot fall in step with a periodic workload.
    dice: Cell<u8>,
}

impl Habits {
    /// The finger is tried from this streak up.
    const STREAKY: u8 = 2;
    const LONGEST_STREAK: u8 = 3;

    /// The finger, if lookups have been repeating.
    #[inline(always)]
    pub(super) fn likely<L>(&self) -> Option<NonNull<L>> {
        self.finger.get().filter(|_| self.streak.get() >= Self::STREAKY).map(NonNull::cast)
    }

    #[inline(always)]
    pub(super) fn found<L>(&self, node: NonNull<L>) {
        let again: bool = self.finger.replace(Some(node.cast())) == Some(node.cast());
        let streak: u8 = self.streak.get() + 2 * u8::from(again);
        self.streak.set(streak.saturating_sub(1).min(Self::LONGEST_STREAK));
    }

    /// Called whenever a node leaves the tree.
    #[inline(always)]
    pub(super) fn forget(&self) {
        self.finger.set(None);
    }

    /// Counts a search, and says whether it should splay however short its path is.
    #[inline(always)]
    pub(super) fn is_due(&self) -> bool {
        let countdown: u8 = self.countdown.get();
        self.countdown.set(countdown.saturating_sub(1));
        countdown == 0
    }

    /// Splays come in pairs, and go on for as long as each ends at or `beside` the one before.
    #[inline]
    pub(super) fn splayed(&self, beside: bool) {
        let go_on: bool = beside || !self.probing.get();
        self.probing.set(go_on);
        if go_on {
            self.countdown.set(0);
        } else {
            // A full-period congruential generator.
            self.dice.set(self.dice.get().wrapping_mul(141).wrapping_add(3));
            self.countdown.set(self.dice.get() | 0x40);
        }
    }
}

/// The most steps that a walk in a tree of `len` nodes may take without splaying: 2⌈log₂(len + 1)⌉.
#[inline(always)]
pub(crate) fn long_walk(len: usize) -> usize {
    2 * levels(len)
}

/// The height of a balanced tree of `len` nodes: ⌈log₂(len + 1)⌉.
#[inline(always)]
pub(super) fn levels(len: usize) -> usize {
    (usize::BITS - len.leading_zeros()) as usize
}
