//! A link's type cannot come through `Deref` while its offset comes from an enum's variant.

#![feature(offset_of_enum)]
#![allow(non_snake_case)]

use splaylink::{Link, adapter};

enum Element {
    V { link: u8 },
    W,
}

struct Hooks {
    link: Link,
}

struct Decoy {
    V: Hooks,
}

impl std::ops::Deref for Element {
    type Target = Decoy;

    fn deref(&self) -> &Decoy {
        unreachable!()
    }
}

struct Outer {
    inner: Element,
}

adapter! { struct InAVariant for Element { V.link: Link } key: () = |_| (); }

adapter! { struct InANestedVariant for Outer { inner.V.link: Link } key: () = |_| (); }

fn main() {}
