//! What the four containers have in common, written once.

mod container;
mod extract;
mod map;
mod order;
mod set;

pub(super) use container::container;
pub(super) use extract::Extract;
pub(super) use map::map_front;
pub(super) use order::{admits, against, against_range};
pub(super) use set::set_front;
