//! The intrusive tree, the queue and the frozen tree, on every link kind and policy.

use splaylink_kit::{hostile, intrusive as kit, seeded, shapes};

mod catalogue;
mod page;
mod rig;

mod adapters;
// Under Miri, the suites that only count are left out.
#[cfg(not(miri))]
mod chains;
mod checking;
#[cfg(not(miri))]
mod costs;
mod deep;
mod editing;
mod formatting;
mod frozen;
mod layout;
mod linking;
mod ordering;
mod panics;
mod pointers;
mod policies;
mod properties;
mod queue;
mod shaping;
mod small_trees;
mod threads;
mod values;
mod walking;
mod wide;
mod zeroed;
