//! What an adaptive tree remembers of its lookups: enough to tell which keys are hot.

use core::cell::Cell;
use core::ptr::NonNull;

/// What [`Adaptive`](super::Adaptive) has seen of a tree's lookups, in two words. It affects only
/// speed: the bound on height holds whatever it decides.
///
/// The *finger* is a sampled node. Lookups go in cycles, and each counts the clock down by one:
///
/// - Until the clock is below 0 they are *quiet*, and only search. That is nearly all of them.
/// - Then they count hits on the finger, which was sampled in the previous cycle. If it is hit much
///   more often than its depth predicts, it is hot, and is lifted.
/// - The lookup at `PICK` samples: its node becomes the finger.
/// - If the next finds that node again, a streak begins. Then `find` tries the finger before it
///   searches, until it has guessed wrong three times running.
pub(crate) struct History {
    /// Invariant (Remembered): it is in the tree.
    finger: Cell<Option<NonNull<()>>>,
    clock: Cell<i16>,
    /// The length of the next quiet stretch, in `STRIDE`s. It grows with each cycle. One hot key
    /// that lies very deep suggests that there are more, and sets it back to 0.
    patience: Cell<u8>,
    /// Hits on the finger in this cycle.
    sightings: Cell<u8>,
}

const PICK: i16 = -63;
/// The lookup after `PICK`. A hit on the finger in a streak sets the clock back to this.
const REPEAT: i16 = PICK - 1;
const LAST_GUESS: i16 = REPEAT - 3;

/// It is prime, and no two cycles in a row have one length. So they cannot fall in step with a
/// periodic workload.
const STRIDE: i16 = 67;
/// Patience goes round between these two once it has grown.
const PATIENT: u8 = 32;
const MOST_PATIENT: u8 = 47;

impl History {
    pub(super) const fn new() -> Self {
        History {
            finger: Cell::new(None),
            clock: Cell::new(PICK + 1),
            patience: Cell::new(8),
            sightings: Cell::new(0),
        }
    }

    /// Counts a lookup, and says whether it is quiet. If not, the caller must call `watch` or
    /// `guessed`.
    #[inline]
    pub(super) fn tick(&self) -> bool {
        self.clock.set(self.clock.get().wrapping_sub(1));
        self.clock.get() >= 0
    }

    /// The finger, during a streak.
    #[inline]
    pub(super) fn likely<L>(&self) -> Option<NonNull<L>> {
        self.finger.get().filter(|_| self.clock.get() < REPEAT).map(NonNull::cast)
    }

    /// Records a hit on the finger, which starts or renews a streak.
    #[inline]
    pub(super) fn guessed(&self) {
        self.clock.set(REPEAT);
    }

    /// Notes that a node is leaving the tree.
    #[inline]
    pub(super) fn forget<L>(&self, node: NonNull<L>) {
        self.finger.set(self.finger.get().filter(|&finger| finger != node.cast()));
    }

    /// Records the node at which a search ended. If it is hot, returns the least depth to lift it
    /// to, since the nodes above that may well be hotter.
    #[inline]
    pub(super) fn watch<L>(&self, node: NonNull<L>, depth: usize) -> Option<usize> {
        let (clock, node) = (self.clock.get(), Some(node.cast()));
        let again = self.finger.get() == node;
        if clock > PICK {
            return if again { self.sighted(depth) } else { None };
        }
        if clock != REPEAT {
            // INVARIANT: a search has just ended at it, so it is in the tree, as Remembered needs.
            self.finger.set(node);
        }
        if again && clock != PICK {
            self.guessed();
        } else if clock == REPEAT || clock <= LAST_GUESS {
            let patience = self.patience.get();
            self.clock.set(STRIDE * i16::from(patience));
            self.patience.set(if patience < MOST_PATIENT { patience + 1 } else { PATIENT });
            self.sightings.set(0);
        }
        None
    }

    /// Counts a hit on the finger, which is `depth` deep. Returns what `watch` does.
    #[inline]
    fn sighted(&self, depth: usize) -> Option<usize> {
        self.sightings.set(self.sightings.get().saturating_add(1));
        let (sightings, lookups) =
            (usize::from(self.sightings.get()), self.clock.get().unsigned_abs());
        // A key that comes once in 2^d lookups deserves to be about d deep.
        let mut deserved = 0;
        while usize::from(lookups) >> (deserved + 1) >= sightings {
            deserved += 1;
        }
        // By chance, a cold key is hit this soon about once in 2^excess times. Hits are
        // independent, so the threshold below is odds of about 1 in 2^9.
        let excess = depth.saturating_sub(deserved);
        if excess < 3 || excess * sightings < 9 {
            return None;
        }
        if excess >= 8 {
            self.patience.set(0);
        }
        self.clock.set(PICK + 1);
        Some(deserved.saturating_sub(1))
    }
}
