//! What a checked heap keeps under the lock: its live blocks, and the freed ones that it holds back
//! in *quarantine*.

use core::alloc::Layout;
use core::iter;
use core::ptr::NonNull;

use super::record::{FRONT, Flag, Guarded, Neighbour, Record};
use super::{Fault, FaultKind};
use crate::heap::Heap;
use crate::heap::block::{GRAIN, WORD};

/// Invariant (Recorded): its ends, and the links of each intact record in it, are records in it.
/// The block of a record that is not intact is never freed.
#[derive(Clone, Copy)]
pub(super) struct List {
    oldest: Option<Record>,
    pub(super) newest: Option<Record>,
}

impl List {
    const EMPTY: List = List { oldest: None, newest: None };

    fn link(&mut self, older: Option<Record>, newer: Option<Record>) {
        match older {
            Some(older) => older.set_neighbour(Neighbour::Newer, newer),
            None => self.oldest = newer,
        }
        match newer {
            Some(newer) => newer.set_neighbour(Neighbour::Older, older),
            None => self.newest = older,
        }
    }

    pub(super) fn push(&mut self, record: Record) {
        self.link(self.newest, Some(record));
        self.link(Some(record), None);
    }

    /// # Safety
    ///
    /// The record is intact and is in this list, as **Recorded** needs.
    unsafe fn remove(&mut self, record: Record) {
        // SAFETY: by Recorded, its links are true.
        unsafe {
            self.link(record.neighbour(Neighbour::Older), record.neighbour(Neighbour::Newer))
        };
    }
}

/// The records from `first` on. It ends after one that is not intact.
///
/// # Safety
///
/// `first` is in a list, which by **Recorded** does not change while the result is used.
unsafe fn walk(first: Option<Record>, towards: Neighbour) -> impl Iterator<Item = Record> {
    // SAFETY: the record is intact and is in the list, so by Recorded its links are true.
    iter::successors(first, move |it| it.is_intact().then(|| unsafe { it.neighbour(towards) })?)
}

/// Pins the first record from `first` on that nobody has pinned. Gives a fault if it meets one that
/// is not intact.
///
/// # Safety
///
/// `first` is in a list, as **Recorded** needs, and the caller holds the lock.
pub(super) unsafe fn pin_from(
    first: Option<Record>,
    towards: Neighbour,
) -> Option<Result<Guarded, Fault>> {
    // SAFETY: the contract is the same, so Recorded holds.
    let record =
        unsafe { walk(first, towards) }.find(|it| !it.is_intact() || !it.has(Flag::Pinned))?;
    let block = record.block().inspect(|_| record.set_flag(Flag::Pinned, true));
    Some(block.ok_or_else(|| record.damage(0)))
}

pub(super) struct Ledger {
    /// These include a block that has been freed, until its guards are checked.
    pub(super) live: List,
    pub(super) quarantined: List,
    quarantined_bytes: usize,
    /// The most that the heap has had in use at a free, but for the blocks that are held back.
    peak: usize,
    /// Tells its records from those of another `Checked` on the same heap. Its first request sets
    /// it.
    owner: Option<usize>,
    /// How many requests come before the one to refuse.
    pub(super) refuse_nth: Option<usize>,
}

impl Ledger {
    pub(super) const EMPTY: Ledger = Ledger {
        live: List::EMPTY,
        quarantined: List::EMPTY,
        quarantined_bytes: 0,
        peak: 0,
        owner: None,
        refuse_nth: None,
    };

    /// Counts a request. Gives the owner for its record, unless it is to be refused.
    pub(super) fn admit(&mut self, last_owner: &mut u16) -> Option<usize> {
        let is_refused = self.refuse_nth == Some(0);
        self.refuse_nth = self.refuse_nth.and_then(|n| n.checked_sub(1));
        let owner = *self.owner.get_or_insert_with(|| {
            *last_owner = last_owner.wrapping_add(1);
            usize::from(*last_owner)
        });
        (!is_refused).then_some(owner)
    }

    /// The live block at `ptr`, if it has this layout.
    ///
    /// # Safety
    ///
    /// The caller holds the lock of `heap`, as **Recorded** needs. If `ptr` is in that heap but is
    /// no checked block, the words before it are initialised, and no other thread is writing them.
    pub(super) unsafe fn find(
        &self,
        heap: &mut Heap,
        ptr: *mut u8,
        layout: Layout,
    ) -> Result<Guarded, Fault> {
        let place = NonNull::new(ptr.wrapping_sub(FRONT)).filter(|_| ptr.addr() % GRAIN == 0);
        // SAFETY: the record is aligned, and both its ends are in the Region last used.
        let record = place.and_then(|place| unsafe {
            let record = Record::at(heap.regions.block_at(place)?.payload());
            heap.regions.recent.block_at(ptr.addr().wrapping_sub(WORD)).and(Some(record))
        });
        let (address, size) = (ptr.addr(), layout.size());
        let record =
            record.filter(|record| self.owner.is_some_and(|owner| record.is_owned_by(owner)));
        Err(match record.and_then(Record::block) {
            Some(block) if block.is_freed => block.fault(FaultKind::DoubleFree, address),
            Some(block) if block.layout != layout => block.fault(FaultKind::WrongLayout, address),
            Some(block) => return Ok(block),
            None => self.explain(address, size).unwrap_or_else(|| {
                let tiles = heap.tiles_from(0).take_while(|tile| tile.block.address() < address);
                let is_free = tiles
                    .last()
                    .is_some_and(|it| it.is_free && address - it.block.address() < it.size);
                let kind = if is_free { FaultKind::DoubleFree } else { FaultKind::ForeignPointer };
                Fault { kind, block: address, size, address }
            }),
        })
    }

    /// Looks through every record for the block that a bad pointer is in.
    fn explain(&self, address: usize, size: usize) -> Option<Fault> {
        // From both ends, in case a damaged record stops one walk.
        let ends = |list: List| [(list.oldest, Neighbour::Newer), (list.newest, Neighbour::Older)];
        let ends = [self.live, self.quarantined].into_iter().flat_map(ends);
        // SAFETY: each is the end of a list, and by Recorded `&self` means that the lock is held.
        ends.flat_map(|(end, towards)| unsafe { walk(end, towards) }).find_map(|record| {
            let Some(block) = record.block() else {
                return (record.address() + FRONT == address).then(|| record.damage(size));
            };
            let body = block.body();
            (record.address()..body.addr().get() + body.len())
                .contains(&address)
                .then(|| block.fault(FaultKind::InteriorPointer, address))
        })
    }

    /// Moves a block from the live ones to those held back, and unpins it. The heap has `used`
    /// bytes in use.
    ///
    /// # Safety
    ///
    /// The caller has pinned it among the live ones, so by **Recorded** it is still there.
    pub(super) unsafe fn quarantine(&mut self, block: Guarded, used: usize) -> Result<(), Fault> {
        if !block.record.is_intact() {
            return Err(block.record.damage(block.layout.size()));
        }
        // SAFETY: the record is intact and is in that list, as Recorded needs.
        unsafe { self.live.remove(block.record) };
        self.quarantined.push(block.record);
        self.peak = self.peak.max(used.saturating_sub(self.quarantined_bytes));
        self.quarantined_bytes += block.outer().1;
        block.record.set_flag(Flag::Pinned, false);
        Ok(())
    }

    /// Takes the oldest block that is held back out of its list, if there are too many, or with
    /// `all` if there is any.
    pub(super) fn leave_quarantine(&mut self, all: bool) -> Option<Result<Guarded, Fault>> {
        if !(all
            || self.quarantined_bytes > self.peak
                && self.quarantined.oldest != self.quarantined.newest)
        {
            return None;
        }
        // SAFETY: by Recorded it is the end of a list, and `pin_from` pins only an intact record.
        unsafe {
            let oldest = pin_from(self.quarantined.oldest, Neighbour::Newer)?;
            match oldest {
                Ok(block) => {
                    self.quarantined.remove(block.record);
                    self.quarantined_bytes -= block.outer().1;
                }
                // Its links cannot be followed, so the blocks behind it are lost.
                Err(_) => (self.quarantined, self.quarantined_bytes) = (List::EMPTY, 0),
            }
            Some(oldest)
        }
    }
}
