//! The heap, its locks and its sources of memory, through the public API and the documented layout.

use splaylink_kit::{heap as kit, seeded};

mod rig;

#[cfg(feature = "allocator-api2")]
mod allocator_api;
mod blocks;
mod caches;
mod checked;
mod corruption;
// Miri would take days over the sizes that make the point.
#[cfg(not(miri))]
mod costs;
#[cfg(not(miri))]
mod footprint;
mod giving_back;
mod growth;
mod holds;
mod inspection;
mod locks;
mod properties;
mod regions;
mod resizing;
mod sources;
mod statics;
// Miri cannot read a file or start a process.
#[cfg(not(miri))]
mod traces;
#[cfg(not(miri))]
mod unwinding;
