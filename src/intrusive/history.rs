//! What an adaptive tree remembers of its lookups: enough to tell which keys are hot.

use core::cell::Cell;
use core::ptr::NonNull;

use super::limits::{Peak, levels};
use crate::raw::Route;

/// What [`Adaptive`](super::Adaptive) has seen of a tree, in two words.
///
/// Lookups go in cycles of about a thousand, and most only move the clock. The last few do this:
///
/// - From `WATCH` on, they look out for the finger, which was picked a cycle ago. A node that comes
///   much sooner than its depth suggests is hot, and has been for some time.
/// - The one at `PICK` puts the finger on its own node.
/// - If the next finds that node again, a streak begins. The clock stops, and `find` tries the
///   finger before it searches, until it has guessed wrong three times running.
#[derive(Debug)]
pub struct LookupHistory {
    /// Invariant (Finger): it is in the tree.
    finger: Cell<Option<NonNull<()>>>,
    /// From the lowest bit up: the `STREAK`, the count of `CYCLES`, and the lookups in this cycle.
    clock: Cell<u16>,
    /// Promotions that time has not yet paid for.
    debt: Cell<u8>,
    pub(super) peak: Peak,
}

/// How many more wrong guesses end the streak.
const STREAK: u16 = 0b11;
const CYCLE: u16 = STREAK + 1;
const CYCLES: u16 = 0b1111 * CYCLE;
/// What each lookup adds to the clock, which has room for 1,024.
const TICK: u16 = CYCLES + CYCLE;
const SHORT_CUT: u16 = 896 * TICK;
const WATCH: u16 = 992 * TICK;
const PICK: u16 = 1022 * TICK;

impl LookupHistory {
    pub(super) const fn new() -> Self {
        LookupHistory {
            finger: Cell::new(None),
            clock: Cell::new(PICK),
            debt: Cell::new(0),
            peak: Peak::new(),
        }
    }

    /// The finger, if lookups have been repeating.
    #[inline]
    pub(super) fn likely<L>(&self) -> Option<NonNull<L>> {
        self.finger.get().filter(|_| self.clock.get() & STREAK != 0).map(NonNull::cast)
    }

    /// Notes that the likely node was the one.
    #[inline]
    pub(super) fn guessed(&self) {
        self.clock.set(self.clock.get() | STREAK);
    }

    /// Called whenever nodes leave the tree: with the node, if it is only one.
    #[inline]
    pub(super) fn forget<L>(&self, only: Option<NonNull<L>>) {
        let stays = |&finger: &_| only.is_some_and(|node| node.cast() != finger);
        self.finger.set(self.finger.get().filter(stays));
    }

    /// Whether the next lookup only moves the clock.
    #[inline]
    pub(super) fn is_quiet(&self) -> bool {
        self.clock.get() < WATCH
    }

    /// Counts a lookup if it is quiet, and says whether it is. Any other is for `watch`.
    #[inline]
    pub(crate) fn tick(&self) -> bool {
        let is_quiet = self.is_quiet();
        if is_quiet {
            self.clock.set(self.clock.get() + TICK);
        }
        is_quiet
    }

    /// Ends the quiet part of this cycle, since a path may be long. The lookups after that part
    /// record their routes, and so can splay one from the root.
    #[inline]
    pub(super) fn wake(&self) {
        let clock = self.clock.get();
        self.clock.set(clock.max(WATCH | clock & CYCLES));
    }

    /// Notes where a search ended in a tree of `len` nodes. If that node should rise, gives the
    /// highest level that it deserves. The nodes above that may well be hotter.
    #[cold]
    pub(super) fn watch<L>(&self, node: NonNull<L>, route: Route, len: usize) -> Option<usize> {
        let (clock, node) = (self.clock.get(), Some(node.cast()));
        let again = self.finger.get() == node;
        if clock < PICK && again {
            self.clock.set(PICK | clock & CYCLES);
            // With no hot keys, a node that is d deep comes once in 2^d lookups or more.
            let wait = u64::from(clock.saturating_sub(WATCH) / TICK) + 1;
            let is_hot =
                8 * wait <= route.index() && usize::from(self.debt.get()) < 4 * levels(len);
            return is_hot.then_some(wait.ilog2().saturating_sub(1) as usize);
        }
        if clock & !CYCLES == PICK || clock & STREAK != 0 {
            self.finger.set(node);
        }
        match (clock.checked_add(TICK), clock & STREAK) {
            (Some(later), _) => self.clock.set(later),
            _ if again => self.guessed(),
            (None, 0 | 1) => self.end_cycle(len),
            (None, _) => self.clock.set(clock - 1),
        }
        None
    }

    /// Notes that a node has risen.
    ///
    /// A hot set that drifts along the keys would have one promotion after another, and each can
    /// push the keys that it has left a level down. So after the first few, they are rationed.
    pub(super) fn promoted(&self) {
        self.debt.set(self.debt.get().saturating_add(1));
    }

    fn end_cycle(&self, len: usize) {
        let cycles = ((self.clock.get() & CYCLES) + CYCLE) & CYCLES;
        // Cycles differ in length, so that they cannot fall in step with a periodic workload.
        let start = cycles / CYCLE * TICK;
        // They are short while keys have only just begun to rise.
        let is_learning = (1..2 * levels(len)).contains(&self.debt.get().into());
        self.clock.set(cycles + if is_learning { start + SHORT_CUT } else { start });
        let cycles_to_pay = 1 << levels(len).saturating_sub(13).clamp(2, 4);
        if (cycles / CYCLE) % cycles_to_pay == 0 {
            self.debt.set(self.debt.get().saturating_sub(1));
        }
    }
}
