//! What an adaptive tree remembers of its lookups: enough to tell which keys are hot.

use core::cell::Cell;
use core::ptr::NonNull;

/// What [`Adaptive`](super::Adaptive) has seen of a tree's lookups, in two words. It affects only
/// speed: the bound on height holds whatever it decides.
///
/// The *finger* is a sampled node. Of each cycle of about 1,024 lookups, only the last few use it:
///
/// - From `WATCH` on, they count hits on the finger, which was sampled in the previous cycle. If it
///   is hit much more often than its depth predicts, it is hot, and is lifted.
/// - The lookup at `PICK` samples: its node becomes the finger.
/// - If the next finds that node again, a streak begins. The clock stops, and `find` tries the
///   finger before it searches, until it has guessed wrong three times running.
pub(crate) struct History {
    /// Invariant (Finger): it is in the tree.
    finger: Cell<Option<NonNull<()>>>,
    /// Bits 0–1 are the `STREAK`, bits 2–5 count `CYCLES`, and the rest count this cycle's lookups.
    clock: Cell<u16>,
    /// How many more cycles are short. One hot key that lies very deep suggests that there are more.
    short_cycles: Cell<u8>,
    /// Hits on the finger since `WATCH`.
    sightings: Cell<u8>,
}

/// The clock's bits for how many more wrong guesses end the streak. Zero means no streak.
const STREAK: u16 = 0b11;
const CYCLE: u16 = STREAK + 1;
const CYCLES: u16 = 0b1111 * CYCLE;
/// One lookup, in the clock's top ten bits. The clock overflows after 1,024.
const TICK: u16 = CYCLES + CYCLE;
/// Where a short cycle starts.
const SHORT_CUT: u16 = 896 * TICK;
const WATCH: u16 = 960 * TICK;
const PICK: u16 = 1022 * TICK;

impl History {
    pub(super) const fn new() -> Self {
        History {
            finger: Cell::new(None),
            clock: Cell::new(PICK),
            short_cycles: Cell::new(0),
            sightings: Cell::new(0),
        }
    }

    /// The finger, during a streak.
    #[inline]
    pub(super) fn likely<L>(&self) -> Option<NonNull<L>> {
        self.finger.get().filter(|_| self.clock.get() & STREAK != 0).map(NonNull::cast)
    }

    /// Records a hit on the finger, which starts or renews a streak.
    #[inline]
    pub(super) fn guessed(&self) {
        self.clock.set(self.clock.get() | STREAK);
    }

    /// Notes that a node has left the tree.
    #[inline]
    pub(super) fn forget<L>(&self, node: NonNull<L>) {
        self.finger.set(self.finger.get().filter(|&finger| finger != node.cast()));
    }

    /// Before `WATCH`, advances the clock and returns `true`. Otherwise the caller must `watch`.
    #[inline]
    pub(super) fn tick(&self) -> bool {
        let is_quiet = self.clock.get() < WATCH;
        if is_quiet {
            self.clock.set(self.clock.get() + TICK);
        }
        is_quiet
    }

    /// Records the node at which a search ended. If it is hot, returns the least depth to lift it
    /// to, since the nodes above that may well be hotter.
    #[inline]
    pub(super) fn watch<L>(&self, node: NonNull<L>, depth: usize) -> Option<usize> {
        let (clock, node) = (self.clock.get(), Some(node.cast()));
        let again = self.finger.get() == node;
        if clock < PICK && again {
            if let highest @ Some(_) = self.sighted(depth) {
                self.clock.set(PICK | clock & CYCLES);
                return highest;
            }
        }
        if clock & !CYCLES == PICK || clock & STREAK != 0 {
            self.finger.set(node);
        }
        match (clock.checked_add(TICK), clock & STREAK) {
            (Some(later), _) => self.clock.set(later),
            _ if again => self.guessed(),
            (None, 0 | 1) => self.end_cycle(),
            (None, _) => self.clock.set(clock - 1),
        }
        None
    }

    /// Counts a hit on the finger, which is `depth` deep. Returns what `watch` does.
    #[inline]
    fn sighted(&self, depth: usize) -> Option<usize> {
        let sightings = self.sightings.get().wrapping_add(1);
        self.sightings.set(sightings);
        // A key that comes once in 2^d lookups deserves to be about d deep.
        let lookups = self.clock.get().saturating_sub(WATCH) / TICK + 1;
        let deserved = (1..6).filter(|&depth| lookups >> depth >= sightings.into()).count();
        // By chance, a cold key is hit this soon about once in 2^excess times. Hits are
        // independent, so the threshold below is odds of about 1 in 2^9.
        let excess = depth.saturating_sub(deserved);
        if excess >= 8 {
            self.short_cycles.set(8);
        }
        (excess >= 3 && excess * usize::from(sightings) >= 9).then_some(deserved.saturating_sub(1))
    }

    #[inline]
    fn end_cycle(&self) {
        let cycles = ((self.clock.get() & CYCLES) + CYCLE) & CYCLES;
        // Cycles differ in length, so that they cannot fall in step with a periodic workload.
        let start = cycles / CYCLE * TICK;
        self.sightings.set(0);
        let short_cycles = self.short_cycles.get();
        self.clock.set(cycles + start + if short_cycles > 0 { SHORT_CUT } else { 0 });
        self.short_cycles.set(short_cycles.saturating_sub(1));
    }
}
