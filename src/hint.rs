//! Stand-ins for the parts of `core::hint` that are newer than the crate's `rust-version`.

/// One of two values, for a condition that a branch would often mispredict.
#[inline(always)]
pub(crate) fn select<T>(condition: bool, if_true: T, if_false: T) -> T {
    if condition { if_true } else { if_false }
}

/// Marks the path that calls it as rarely taken.
#[cold]
#[inline(always)]
pub(crate) fn cold_path() {}
