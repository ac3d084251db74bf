//! The example programs, run as their users run them.

// Miri cannot start a process.
#![cfg(not(miri))]

mod address_space;
mod allocations;
mod command_line;
mod freelist;
mod input;
mod program;
mod rope;
mod rope_model;
mod shapes;
mod timers;
