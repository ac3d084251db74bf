//! The models and interpreters that the tests, the fuzz targets and the races share.
//!
//! `tests/unit` cannot use this crate, which would link a second copy of the library.

pub mod heights;
pub mod orders;

#[cfg(feature = "interpreters")]
pub mod collections;
#[cfg(feature = "interpreters")]
pub mod heap;
#[cfg(feature = "interpreters")]
pub mod hostile;
#[cfg(feature = "interpreters")]
pub mod intrusive;
#[cfg(feature = "interpreters")]
pub mod raw;
#[cfg(feature = "interpreters")]
pub mod seeded;
#[cfg(feature = "interpreters")]
pub mod shapes;
#[cfg(feature = "interpreters")]
pub mod summaries;
#[cfg(feature = "interpreters")]
pub mod wide;
