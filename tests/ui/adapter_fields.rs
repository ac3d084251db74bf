//! The field of an adapter must be a link of the stated kind, stored in the element itself.

use std::ops::Deref;

use splaylink::{Link, ParentLink, adapter};

struct Hooks {
    link: Link,
}

struct Element {
    number: u64,
    parent_link: ParentLink,
    boxed: Box<Link>,
    hooks: Box<Hooks>,
}

impl Deref for Element {
    type Target = Hooks;

    fn deref(&self) -> &Hooks {
        &self.hooks
    }
}

adapter! { struct NoLink for Element { number: Link } key: () = |_| (); }

adapter! { struct AnotherKind for Element { parent_link: Link } key: () = |_| (); }

adapter! { struct InABox for Element { boxed: Link } key: () = |_| (); }

adapter! { struct ThroughABox for Element { hooks.link: Link } key: () = |_| (); }

adapter! { struct ThroughDeref for Element { link: Link } key: () = |_| (); }

fn main() {}
