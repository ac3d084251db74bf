//! Why an address space refuses a request.

use core::fmt::{self, Display, Formatter};
use core::ops::Range;

#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    ZeroSize,
    BadAlignment { align: u64 },
    OutOfBounds { start: u64, size: u64, bounds: Range<u64> },
    Overlap { name: &'static str, start: u64, end: u64 },
    NoGap { size: u64, align: u64 },
    NoRecordToMap,
    NoRecordToSplit { name: &'static str },
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Error::ZeroSize => write!(f, "the size is zero"),
            Error::BadAlignment { align } => {
                write!(f, "the alignment {align:#x} is not a power of two")
            }
            Error::OutOfBounds { start, size, bounds: Range { start: low, end: high } } => {
                write!(
                    f,
                    "{size:#x} bytes at {start:#x} reach outside the space, {low:#x}..{high:#x}"
                )
            }
            Error::Overlap { name, start, end } => {
                write!(f, "the range overlaps `{name}`, at {start:#x}..{end:#x}")
            }
            Error::NoGap { size, align } => {
                write!(f, "no gap holds {size:#x} bytes at a multiple of {align:#x}")
            }
            Error::NoRecordToMap => write!(f, "every record is in use, and a new area needs one"),
            Error::NoRecordToSplit { name } => {
                write!(f, "every record is in use, and splitting `{name}` needs one")
            }
        }
    }
}

impl core::error::Error for Error {}
