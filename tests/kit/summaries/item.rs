//! An element, and summaries of it whose `join` does not commute and can be made to panic.

use std::cell::Cell;
use std::fmt::Debug;
use std::num::NonZeroU8;

use splaylink::summary::Count;
use splaylink::{Summary, SummaryLink, adapter};

use crate::hostile::{Call, tick};

pub struct Item<M> {
    pub id: usize,
    pub key: Cell<u16>,
    pub weight: Cell<u8>,
    pub link: SummaryLink<M>,
}

impl<M: Measure> Item<M> {
    pub fn new(id: usize, key: u16, weight: u8) -> Self {
        Item { id, key: Cell::new(key), weight: Cell::new(weight), link: SummaryLink::new() }
    }
}

adapter! {
    pub struct ByKey<M: Measure> for Item<M> { link: SummaryLink<M> }
    key: u16 = |item| { tick(Call::Compare); item.key.get() };
    summary = |item| { tick(Call::Closure); M::of(item.id, item.weight.get()) };
}

pub trait Measure: Summary + Debug {
    fn of(id: usize, weight: u8) -> Self;
    /// The greatest weight.
    fn most(self) -> usize;
    /// Something that never falls as a run grows.
    fn reach(self) -> usize {
        self.most()
    }
}

/// It changes whenever any element or their order does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Digest {
    hash: u64,
    scale: u64,
    most: u8,
    sum: usize,
}

impl Summary for Digest {
    fn join(left: Self, right: Self) -> Self {
        tick(Call::Closure);
        Digest {
            hash: left.hash.wrapping_mul(right.scale).wrapping_add(right.hash),
            scale: left.scale.wrapping_mul(right.scale),
            most: left.most.max(right.most),
            sum: left.sum + right.sum,
        }
    }
}

impl Measure for Digest {
    fn of(id: usize, weight: u8) -> Self {
        let hash = (id as u64) << 8 | u64::from(weight);
        Digest { hash, scale: 0x9E37_79B9_7F4A_7C15, most: weight, sum: weight.into() }
    }

    fn most(self) -> usize {
        self.most.into()
    }

    fn reach(self) -> usize {
        self.sum / 8
    }
}

/// It seldom changes, so most repairs stop early. Not every pattern of bits is one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ends {
    starts_odd: bool,
    last: u8,
    most: NonZeroU8,
}

impl Summary for Ends {
    fn join(left: Self, right: Self) -> Self {
        tick(Call::Closure);
        Ends { starts_odd: left.starts_odd, last: right.last, most: left.most.max(right.most) }
    }
}

impl Measure for Ends {
    fn of(id: usize, weight: u8) -> Self {
        Ends {
            starts_odd: id % 2 == 1,
            last: weight % 4,
            most: NonZeroU8::MIN.saturating_add(weight),
        }
    }

    fn most(self) -> usize {
        usize::from(self.most.get() - 1)
    }
}

impl<M: Measure> Measure for (M, Count) {
    fn of(id: usize, weight: u8) -> Self {
        (M::of(id, weight), Count::ONE)
    }

    fn most(self) -> usize {
        self.0.most()
    }

    fn reach(self) -> usize {
        self.1.get()
    }
}

pub fn own<M: Measure>(item: &Item<M>) -> M {
    M::of(item.id, item.weight.get())
}

pub fn fold<M: Measure>(items: &[&Item<M>]) -> Option<M> {
    items.iter().map(|item| own(item)).reduce(M::join)
}
