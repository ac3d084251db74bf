//! An adapter's inherent types do not stand in for those of the trait.

#![feature(inherent_associated_types)]
#![allow(incomplete_features)]

use splaylink::{Link, adapter};

struct Plain {
    link: u8,
}

struct Linked {
    link: Link,
}

adapter! { struct ForgedLink for Plain { link: Link } key: () = |_| (); }

impl ForgedLink {
    type Link = u8;
}

adapter! { struct ForgedElement for Plain { link: Link } key: () = |_| (); }

impl ForgedElement {
    type Element = Linked;
}

fn main() {}
