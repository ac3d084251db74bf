//! Outside `Always`, no use makes a tall tree or a costly call. Costs are counted, and never timed.

#![cfg(all(feature = "alloc", not(miri)))]

use splaylink_kit::{heights, orders};

mod containers;

mod appending;
mod cursors;
mod emptying;
mod equal_keys;
mod hot_keys;
mod ordinary;
mod walks;
