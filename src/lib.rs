#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

#[cfg(feature = "alloc")]
pub mod collections;
pub mod heap;
mod intrusive;
pub mod raw;

pub use intrusive::*;
pub use raw::{HasParent, LinkKind};

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use core::borrow::Borrow;
    pub use core::marker::PhantomData;
    pub use core::mem::MaybeUninit;
    pub use core::primitive::{u8, usize};

    pub use memoffset::offset_of;
}
