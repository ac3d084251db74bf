//! An adapter's value must be a field of the stated type, stored in the element itself.

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use splaylink::{Link, adapter};

struct Inner {
    count: u32,
}

struct Element {
    array: [u8; 4],
    boxed: Box<Inner>,
    link: Link,
}

impl Deref for Element {
    type Target = Inner;

    fn deref(&self) -> &Inner {
        &self.boxed
    }
}

impl DerefMut for Element {
    fn deref_mut(&mut self) -> &mut Inner {
        &mut self.boxed
    }
}

adapter! { struct AnotherType for Element { link: Link } key: () = |_| (); value: u32 = array; }

adapter! { struct Unsized for Element { link: Link } key: () = |_| (); value: [u8] = array; }

adapter! { struct InABox for Element { link: Link } key: () = |_| (); value: Inner = boxed; }

adapter! { struct ThroughABox for Element { link: Link } key: () = |_| (); value: u32 = boxed.count; }

adapter! { struct ThroughDeref for Element { link: Link } key: () = |_| (); value: u32 = count; }

#[repr(C, packed)]
struct Packed(u8, u32);

union Either {
    flag: ManuallyDrop<bool>,
    byte: u8,
}

struct Odd {
    packed: Packed,
    either: Either,
    link: Link,
}

adapter! { struct Unaligned for Odd { link: Link } key: () = |_| (); value: u32 = packed.1; }

adapter! { struct InAUnion for Odd { link: Link } key: () = |_| (); value: u8 = either.byte; }

struct Hooks {
    link: Link,
}

struct Nested {
    hooks: Hooks,
}

adapter! { struct TheLink for Element { link: Link } key: () = |_| (); value: Link = link; }

adapter! { struct HoldsTheLink for Nested { hooks.link: Link } key: () = |_| (); value: Hooks = hooks; }

struct Named<'a> {
    fixed: &'static str,
    borrowed: &'a str,
    link: Link,
}

adapter! { struct Shorter<'a> for Named<'a> { link: Link } key: () = |_| (); value: &'a str = fixed; }

adapter! { struct Longer<'a> for Named<'a> { link: Link } key: () = |_| (); value: &'static str = borrowed; }

adapter! { struct Early for Element { link: Link } value: [u8; 4] = array; key: () = |_| (); }

fn main() {}
