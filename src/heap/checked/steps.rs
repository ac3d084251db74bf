//! The life of a checked block. Its bytes are read and filled with the lock released, by the one
//! call that has pinned it.

use core::alloc::Layout;
use core::ptr::NonNull;

use super::ledger::{Ledger, List, pin_from};
use super::record::{self, FREED_BYTE, Flag, GUARD_BYTE, Guarded, Neighbour, Record};
use super::{Checked, Fault, FaultKind, Monitor, Wrapped};
use crate::heap::Heap;
use crate::heap::block::{GRAIN, MIN, WORD};
use crate::heap::tiles::{Tile, Tiles};

/// The address of the first of these bytes that is not `byte`.
///
/// # Safety
///
/// By **Recorded** they belong to a block that the caller has pinned, and have been filled.
unsafe fn first_changed(bytes: NonNull<[u8]>, byte: u8) -> Option<usize> {
    // SAFETY: by Recorded, nothing else may use the bytes.
    let slice = unsafe { bytes.as_ref() };
    // A pass with no branch is much faster, and nearly always enough.
    let is_changed = slice.iter().fold(0, |bits, other| bits | (other ^ byte)) != 0;
    Some(bytes.addr().get() + is_changed.then(|| slice.iter().position(|&it| it != byte))??)
}

impl<H: Wrapped, M: Monitor> Checked<H, M> {
    pub(super) fn report<T>(&self, outcome: Result<T, Fault>) -> Option<T> {
        outcome.map_err(|fault| self.monitor.fault(fault)).ok()
    }

    pub(super) fn allocate(&self, layout: Layout) -> Option<NonNull<u8>> {
        let owner = self.with(|ledger, state| ledger.admit(&mut state.last_owner))?;
        let (heap, (outer, padding)) = (self.heap.shared(), record::outer(layout)?);
        let start = heap.obtain(outer).or_else(|| {
            self.leave_quarantine(true);
            heap.obtain(outer)
        })?;
        // SAFETY: the block is ours alone, and `outer` has room for what Recorded needs.
        let record = unsafe { Record::at(start.add(padding)) };
        let block = Guarded { record, layout, is_freed: false };
        record.write(layout, owner);
        for guard in block.guards() {
            // SAFETY: by Recorded, the guard is inside that block.
            unsafe { guard.cast::<u8>().write_bytes(GUARD_BYTE, guard.len()) };
            self.monitor.forbid(guard);
        }
        self.with(|ledger, _| ledger.live.push(record));
        Some(block.payload().cast())
    }

    /// # Safety
    ///
    /// As for [`Ledger::find`]. If it is a live block, by **Recorded** its owner has done with it.
    pub(super) unsafe fn free(&self, ptr: *mut u8, layout: Layout) {
        let claimed = self.with(|ledger, state| {
            // SAFETY: this holds the lock, as Recorded needs, and the contract is the same.
            let block = unsafe { ledger.find(&mut state.heap, ptr, layout) }?;
            let is_being_checked = block.record.has(Flag::Pinned);
            [Flag::Freed, Flag::Pinned]
                .into_iter()
                .for_each(|flag| block.record.set_flag(flag, true));
            // If a check has it pinned, that check will retire it.
            Ok(Some(block).filter(|_| !is_being_checked))
        });
        if let Some(block) = self.report(claimed).flatten() {
            // SAFETY: this call has pinned it among the live ones, as Recorded needs.
            unsafe { self.retire(block) };
        }
    }

    /// Checks, fills and holds back a block that has just been freed. If it is damaged it stays
    /// pinned for good.
    ///
    /// # Safety
    ///
    /// The caller has pinned it among the live ones, as **Recorded** needs.
    unsafe fn retire(&self, block: Guarded) {
        let body = block.body();
        // SAFETY: by Recorded, the pin and the free make all of the body ours.
        self.report(unsafe {
            self.verify(block).and_then(|()| {
                body.cast::<u8>().write_bytes(FREED_BYTE, body.len());
                self.monitor.forbid(body);
                self.with(|ledger, state| ledger.quarantine(block, state.heap.used))
            })
        });
        self.leave_quarantine(false);
    }

    /// Gives the heap the oldest blocks that are held back, or `all` of them.
    pub(super) fn leave_quarantine(&self, all: bool) {
        while let Some(oldest) = self.with(|ledger, _| ledger.leave_quarantine(all)) {
            // SAFETY: this call has pinned it, and by Recorded it is a block of the heap's.
            self.report(oldest.and_then(|block| unsafe {
                self.verify(block)?;
                // An overrun of the block before may have reached the heap's header, and stopped.
                let (start, len) = block.outer();
                if !self.with(|_, state| can_free(&state.heap, start, len)) {
                    return Err(block.fault(FaultKind::Underrun, start.addr().get() - WORD));
                }
                self.heap.shared().free(start);
                Ok(())
            }));
        }
    }

    /// Checks the bytes that are off limits in a block, and leaves them allowed.
    ///
    /// # Safety
    ///
    /// The caller has pinned it, as **Recorded** needs. It has been filled if it `is_freed`.
    unsafe fn verify(&self, block: Guarded) -> Result<(), Fault> {
        let changes = forbidden(block).map(|(bytes, byte, kind)| {
            self.monitor.allow(bytes);
            // SAFETY: the block is pinned, and these bytes were filled, as Recorded needs.
            unsafe { first_changed(bytes, byte) }.map(|address| block.fault(kind, address))
        });
        changes.fold(None, Option::or).map_or(Ok(()), Err)
    }

    /// Checks a list from its newest block back, so that it ends however fast others are added.
    pub(super) fn check_list(&self, list: fn(&Ledger) -> List) -> Result<(), Fault> {
        // SAFETY: by Recorded it is the end of a list, and this holds the lock.
        let mut next =
            self.with(|ledger, _| unsafe { pin_from(list(ledger).newest, Neighbour::Older) });
        while let Some(block) = next.transpose()? {
            // SAFETY: this call has pinned it, so by Recorded it stays in its list. It was not
            // pinned before, so if it had been freed then it had been filled.
            unsafe {
                let outcome = self.verify(block);
                forbidden(block).for_each(|(bytes, ..)| self.monitor.forbid(bytes));
                let was_freed_meanwhile;
                (next, was_freed_meanwhile) = self.with(|_, _| {
                    let was_freed = !block.is_freed && block.record.has(Flag::Freed);
                    let next =
                        outcome.is_ok().then(|| pin_from(Some(block.record), Neighbour::Older));
                    block.record.set_flag(Flag::Pinned, was_freed);
                    (next.flatten(), was_freed)
                });
                if was_freed_meanwhile {
                    self.retire(block);
                }
                outcome?;
            }
        }
        Ok(())
    }
}

/// The spans of a block that nobody may touch, each with its filling and the fault of changing it.
fn forbidden(block: Guarded) -> impl Iterator<Item = (NonNull<[u8]>, u8, FaultKind)> {
    let [before, after] = block.guards();
    let spans = match block.is_freed {
        true => [Some((block.body(), FREED_BYTE, FaultKind::WriteAfterFree)), None],
        false => {
            [(after, GUARD_BYTE, FaultKind::Overrun), (before, GUARD_BYTE, FaultKind::Underrun)]
                .map(Some)
        }
    };
    spans.into_iter().flatten()
}

/// Whether a block of about `len` bytes is allocated at `ptr`, and the headers that freeing it
/// would read make sense. O(log n).
fn can_free(heap: &Heap, ptr: NonNull<u8>, len: usize) -> bool {
    let header = ptr.addr().get().wrapping_sub(WORD);
    let Some(region) = heap.regions.first_from(header) else { return false };
    // SAFETY: the header and the word before it are in the Region, and `first` is aligned.
    let mut tiles = unsafe {
        let Some(block) = region.extent().block_at(header) else { return false };
        let follows_free = block.header().follows_free();
        let before = if follows_free { block.size_before() } else { 0 };
        let first = header.wrapping_sub(before & !(GRAIN - 1));
        Tiles::new(region.extent(), Some(first)).take(2 + usize::from(follows_free))
    };
    let sizes = len + WORD..len + WORD + 2 * GRAIN + MIN;
    let is_ours =
        |tile: Tile| tile.block.address() == header && !tile.is_free && sizes.contains(&tile.size);
    tiles.try_fold(false, |is_met, tile| Some(is_met | is_ours(tile.ok()?))) == Some(true)
}
