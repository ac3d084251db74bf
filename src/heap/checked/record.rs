//! The words and the guards around a checked block.
//!
//! ```text
//!    | padding | record | guard | the caller's bytes | guard, up to a multiple of 8 |
//! ```

use core::alloc::Layout;
use core::cell::Cell;
use core::ptr::{self, NonNull};

use super::{Fault, FaultKind};
use crate::heap::block::GRAIN;

/// The least length of each guard.
const GUARD: usize = 16;

/// From a record to the caller's bytes.
pub(super) const FRONT: usize = size_of::<Fields>().next_multiple_of(GRAIN) + GUARD;

/// A word of either byte makes a pointer that is odd and, on 64 bits, is no valid address.
pub(super) const GUARD_BYTE: u8 = 0xFD;
pub(super) const FREED_BYTE: u8 = 0xDB;

/// The words of a record. Each is a pointer, so that any bits are a valid value.
type Fields = [Cell<*mut u8>; Field::Sum as usize + 1];

#[derive(Clone, Copy)]
enum Field {
    Size,
    Align,
    /// The flags, and above them the name of the ledger that it is in.
    State,
    Older,
    Newer,
    /// A checksum of the others and of the record's address.
    Sum,
}

/// The neighbours of a record in its list.
#[derive(Clone, Copy)]
pub(super) enum Neighbour {
    Older = Field::Older as isize,
    Newer = Field::Newer as isize,
}

/// The flags of a record.
#[derive(Clone, Copy)]
pub(super) enum Flag {
    /// The owner has freed it.
    Freed = 1,
    /// One call has the sole right to its guards, and to move it out of its list.
    Pinned = 2,
}

const FLAG_BITS: u32 = 2;

/// The layout of the whole block for a caller's, and the offset of the record in it.
pub(super) fn outer(inner: Layout) -> Option<(Layout, usize)> {
    let front = FRONT.checked_next_multiple_of(inner.align())?;
    let size = front.checked_add(inner.size().next_multiple_of(GRAIN))?.checked_add(GUARD)?;
    Some((Layout::from_size_align(size, inner.align().max(GRAIN)).ok()?, front - FRONT))
}

/// A place for a record, with the provenance of its region.
///
/// Invariant (Recorded): it is aligned, `FRONT` bytes from it are in one region, and its words are
/// used only under the heap's lock, or before it is in a list. What they say is believed only once
/// [`is_intact`](Self::is_intact) agrees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Record(NonNull<Fields>);

/// One word's part in the checksum. No two values of a word give the same.
fn share(index: usize, word: usize) -> usize {
    const ODD: usize = 0x9E37_79B9_7F4A_7C15_u64 as usize;
    word.wrapping_add(index + 1).wrapping_mul(ODD).rotate_left(7 + 3 * index as u32)
}

impl Record {
    /// # Safety
    ///
    /// **Recorded** holds whenever the result is used.
    pub(super) unsafe fn at(place: NonNull<u8>) -> Self {
        Record(place.cast())
    }

    fn words(&self) -> &Fields {
        // SAFETY: by Recorded, the words are in a region, and no other thread is using them.
        unsafe { self.0.as_ref() }
    }

    fn get(self, field: Field) -> usize {
        self.words()[field as usize].get().addr()
    }

    /// It adjusts the checksum, so a record that was damaged stays so.
    fn set(self, index: usize, word: *mut u8) {
        let old = self.words()[index].replace(word).addr();
        let sum = self.get(Field::Sum).wrapping_sub(share(index, old));
        self.set_sum(sum.wrapping_add(share(index, word.addr())));
    }

    fn set_sum(self, sum: usize) {
        self.words()[Field::Sum as usize].set(ptr::without_provenance_mut(sum));
    }

    fn true_sum(self) -> usize {
        let words = self.words()[..Field::Sum as usize].iter().enumerate();
        words.fold(self.address(), |sum, (index, word)| {
            sum.wrapping_add(share(index, word.get().addr()))
        })
    }

    /// Makes it the record of a live block of the ledger `owner`, in no list yet.
    pub(super) fn write(self, layout: Layout, owner: usize) {
        let words = [layout.size(), layout.align(), owner << FLAG_BITS, 0, 0, 0];
        // SAFETY: by Recorded, the words are ours to write.
        unsafe { self.0.write(words.map(|word| Cell::new(ptr::without_provenance_mut(word)))) };
        // INVARIANT: the sum covers every word and the address, which sets up Recorded.
        self.set_sum(self.true_sum());
    }

    pub(super) fn is_intact(self) -> bool {
        self.get(Field::Sum) == self.true_sum()
    }

    pub(super) fn address(self) -> usize {
        self.0.addr().get()
    }

    pub(super) fn is_owned_by(self, owner: usize) -> bool {
        (self.get(Field::State) ^ owner << FLAG_BITS) >> FLAG_BITS == 0
    }

    pub(super) fn has(self, flag: Flag) -> bool {
        self.get(Field::State) & flag as usize != 0
    }

    pub(super) fn set_flag(self, flag: Flag, is_set: bool) {
        let state =
            self.get(Field::State) & !(flag as usize) | (flag as usize * usize::from(is_set));
        self.set(Field::State as usize, ptr::without_provenance_mut(state));
    }

    /// # Safety
    ///
    /// The record is intact and is in a list, so by **Recorded** its links are records.
    pub(super) unsafe fn neighbour(self, towards: Neighbour) -> Option<Record> {
        NonNull::new(self.words()[towards as usize].get()).map(|other| Record(other.cast()))
    }

    pub(super) fn set_neighbour(self, towards: Neighbour, other: Option<Record>) {
        self.set(towards as usize, other.map_or(ptr::null_mut(), |other| other.0.as_ptr().cast()));
    }

    /// What is known of its block, if it is intact.
    pub(super) fn block(self) -> Option<Guarded> {
        let layout = Layout::from_size_align(self.get(Field::Size), self.get(Field::Align)).ok();
        Some(Guarded {
            record: self,
            layout: layout.filter(|_| self.is_intact())?,
            is_freed: self.has(Flag::Freed),
        })
    }

    /// The fault of a record that is not intact.
    pub(super) fn damage(self, size: usize) -> Fault {
        Fault {
            kind: FaultKind::Underrun,
            block: self.address() + FRONT,
            size,
            address: self.address(),
        }
    }
}

/// A copy of an intact record, for use with the lock released.
#[derive(Clone, Copy)]
pub(super) struct Guarded {
    pub(super) record: Record,
    pub(super) layout: Layout,
    pub(super) is_freed: bool,
}

impl Guarded {
    fn bytes_at(self, offset: usize, len: usize) -> NonNull<[u8]> {
        let start = self.record.0.cast::<u8>().as_ptr().wrapping_add(offset);
        NonNull::slice_from_raw_parts(NonNull::new(start).unwrap_or(NonNull::dangling()), len)
    }

    /// The caller's bytes.
    pub(super) fn payload(self) -> NonNull<[u8]> {
        self.bytes_at(FRONT, self.layout.size())
    }

    pub(super) fn guards(self) -> [NonNull<[u8]>; 2] {
        let size = self.layout.size();
        [
            self.bytes_at(FRONT - GUARD, GUARD),
            self.bytes_at(FRONT + size, GUARD + size.wrapping_neg() % GRAIN),
        ]
    }

    /// Both guards and the bytes between.
    pub(super) fn body(self) -> NonNull<[u8]> {
        self.bytes_at(FRONT - GUARD, 2 * GUARD + self.layout.size().next_multiple_of(GRAIN))
    }

    /// The start of the block that the heap gave, and the size that it was asked for.
    pub(super) fn outer(self) -> (NonNull<u8>, usize) {
        let (size, padding) =
            outer(self.layout).map_or((0, 0), |(it, padding)| (it.size(), padding));
        (self.bytes_at(padding.wrapping_neg(), 0).cast(), size)
    }

    pub(super) fn fault(self, kind: FaultKind, address: usize) -> Fault {
        Fault { kind, block: self.record.address() + FRONT, size: self.layout.size(), address }
    }
}
