//! The `raw` routines, on all four kinds of link.

use splaylink_kit::{hostile, raw as kit, seeded, shapes};

mod against_the_model;
mod by_hand;
mod comparators;
mod writes;
