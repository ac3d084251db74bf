//! Nothing here gives safe code a way to do what needs `unsafe`.

use splaylink::{Link, LinkKind, adapter};

#[repr(C, packed)]
struct Packed {
    byte: u8,
    link: Link,
}

adapter! { struct Unaligned for Packed { link: Link } key: () = |_| (); }

// A union cannot even hold a link. The adapter is refused too, so it does not rely on that.
union Either {
    link: Link,
    number: usize,
}

adapter! { struct InAUnion for Either { link: Link } key: () = |_| (); }

struct Hooks {
    link: Link,
}

unsafe fn dangerous() -> u8 {
    0
}

adapter! { struct UnsafeKey for Hooks { link: Link } key: u8 = |_| dangerous(); }

fn reset_a_link_through_a_bound<L: LinkKind>(link: &L) {
    link.unclaim();
    link.claim();
    link.store_child(splaylink::raw::Side::Left, std::ptr::null_mut());
    link.store_place(std::ptr::null_mut());
}

fn main() {}
