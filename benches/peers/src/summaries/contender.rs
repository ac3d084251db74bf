//! What each side of the interval races is given, and must do.

/// `struct interval` in `native/linux/intervals.c`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Interval {
    pub start: u64,
    pub end: u64,
    /// Its place in the order of insertion, and so in an array of nodes.
    pub index: usize,
}

pub trait Intervals {
    /// Removes each interval, lists those that cover its start, and puts it back. Returns the
    /// checksum of the starts that were listed.
    ///
    /// # Safety
    ///
    /// Each interval is one of those that `self` was made from.
    unsafe fn visit(&mut self, batch: &[Interval]) -> u64;
}
