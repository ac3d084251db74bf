//! The `raw` routines, on all four kinds of link.

#[path = "../kit/hostile.rs"]
mod hostile;
#[path = "../kit/raw/mod.rs"]
mod kit;
#[path = "../kit/seeded.rs"]
mod seeded;
#[path = "../kit/shapes.rs"]
mod shapes;

mod against_the_model;
mod comparators;
mod writes;
