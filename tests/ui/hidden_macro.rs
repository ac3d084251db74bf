//! The parser behind `adapter!` is exported, but cannot be made to write another `unsafe impl`.

struct Plain {
    data: [usize; 2],
}

splaylink::__adapter!(@emit [[[] Forged] [] [> {
    type Element = Plain;
    type Link = splaylink::Link;
    type Key = u8;
    const OFFSET: usize = 4096;
    fn key(_: &Plain) -> impl core::borrow::Borrow<u8> { 0 }
} #[cfg(any())] impl X for Y<] [] Plain] [] { data: splaylink::Link } key: u8 = |_| 0);

struct Linked {
    count: u8,
    link: splaylink::Link,
}

splaylink::adapter! { struct Real for Linked { link: splaylink::Link } key: u8 = |_| 0; }

splaylink::__adapter!(@value Real [] [] [] [{
    type Value = u8;
    const VALUE_OFFSET: usize = 4096;
} #[cfg(any())] impl X for Y] u8 = count);

fn main() {}
