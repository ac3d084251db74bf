//! Tests that need the crate's private parts. The library includes them when it is tested.

extern crate std;

#[cfg(not(loom))]
mod balance;
#[cfg(not(loom))]
mod fused;
#[cfg(all(loom, feature = "loom"))]
mod headers;
#[cfg(not(any(loom, miri)))]
mod heap;

/// How the heap uses a header. The last two are atomic.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Touch {
    Read,
    Write,
    Load,
    Store,
}

/// The heap reports each use of a header here.
#[allow(unused_variables, reason = "under Miri nobody listens")]
pub(crate) fn watch(address: usize, touch: Touch) {
    #[cfg(all(loom, feature = "loom"))]
    headers::watch(address, touch);
    #[cfg(not(any(loom, miri)))]
    if touch == Touch::Read {
        heap::count_header_read();
    }
}
