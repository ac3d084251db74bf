//! What each side of the first-fit race replays.

use crate::trace::{Action, Event, Size, Trace};

/// The addresses are only numbers, so there can be more than any trace uses up.
pub const SPACE: u64 = 1 << 63;

/// `struct step` in `native/linux/first_fit.c`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Step {
    pub slot: u32,
    pub len: u32,
    pub frees: bool,
}

/// A trace with no resizing. Invariant: that of `Trace`.
pub struct Script {
    steps: Vec<Step>,
    slots: usize,
}

impl Script {
    pub fn new(trace: &Trace) -> Self {
        let mut steps = Vec::new();
        for &Event { slot, action } in trace.events() {
            let step = |size: Size, frees| {
                let len = size.bytes().next_multiple_of(8) as u32;
                Step { slot, len, frees }
            };
            match action {
                Action::Allocate(size) => steps.push(step(size, false)),
                Action::Resize { from, to } => steps.extend([step(from, true), step(to, false)]),
                Action::Free(size) => steps.push(step(size, true)),
            }
        }
        Self { steps, slots: trace.slots() }
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Room for each slot's address. It is not zeroed, so its pages are already mapped.
    pub fn blocks(&self) -> Vec<u64> {
        vec![u64::MAX; self.slots]
    }

    /// There is a live block between any two holes.
    pub fn most_holes(&self) -> usize {
        self.slots + 1
    }
}
