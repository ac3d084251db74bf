//! Tests that need the crate's private parts. The library includes them when it is tested.

extern crate std;

pub(crate) mod balance;
mod fused;
#[cfg(not(miri))]
mod heap;

#[cfg(not(miri))]
pub(crate) use heap::count_header_read;
