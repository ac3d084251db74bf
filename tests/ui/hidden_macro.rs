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

fn main() {}
