//! Interpreters for the intrusive tree, the queue and the frozen tree, on every link kind and policy:
//! [`run`] for honest callers, and [`callers::run`] for hostile ones.

pub mod callers;
mod item;
mod kind;
mod log;
mod model;
mod op;
mod script;
mod subject;
mod world;

pub use item::{ByAtomicLink, ByAtomicParentLink, ByLink, ByParentLink, Id, Item, Store};
pub use op::{Fact, Fate, Form, Insertion, Move, Op, Pass, Place, Query, Span, items};
pub use script::subject_of;
pub use subject::{SUBJECTS, Seat, Subject};
pub use world::World;

/// Reads `data` as a subject and a series of operations, and checks each against sorted `Vec`s.
#[inline]
pub fn run(data: &[u8]) {
    script::Script::play(data, |script, place, op| {
        script.world.step(place, op);
        Ok(())
    });
}
