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

/// The parts of the programs that are also tested from inside.
#[path = "../../examples"]
mod sources {
    pub mod address_space {
        pub mod error;
        pub mod space;
    }
    pub mod rope {
        #[allow(clippy::module_inception, reason = "it is the file `rope/rope.rs`")]
        pub mod rope;
    }
}
