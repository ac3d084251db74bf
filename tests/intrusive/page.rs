//! A plain element, for the tests that call the containers directly.

use std::cell::Cell;

use splaylink::{LinkKind, adapter};

use crate::hostile::Token;

#[derive(Clone)]
pub struct Page<L> {
    pub number: Cell<u32>,
    pub link: L,
    pub _token: Token,
}

impl<L> std::fmt::Debug for Page<L> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "p{}", self.number.get())
    }
}

pub fn page<L: LinkKind>(number: u32) -> Page<L> {
    Page { number: Cell::new(number), link: L::default(), _token: Token::new() }
}

adapter! {
    pub struct ByNumber<L: LinkKind> for Page<L> { link: L }
    key: u32 = |page| page.number.get();
}
