//! What a fallible insertion reports.

use core::error::Error;
use core::fmt::{self, Debug, Display, Formatter};

/// There was no memory for a new entry. The container is unchanged, and this holds the entry.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OutOfMemory<T>(pub(super) T);

impl<T> OutOfMemory<T> {
    /// Takes back what was offered. O(1).
    pub fn into_inner(self) -> T {
        self.0
    }
}

impl<T> OutOfMemory<(T, ())> {
    pub(super) fn of_set(self) -> OutOfMemory<T> {
        OutOfMemory(self.0.0)
    }
}

impl<T> Debug for OutOfMemory<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("OutOfMemory(..)")
    }
}

impl<T> Display for OutOfMemory<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("there is no memory for a new entry")
    }
}

impl<T> Error for OutOfMemory<T> {}
