//! A map of memory areas that finds a gap without visiting them all, and allocates nothing.
//!
//! Only the areas are stored. Each subtree knows where its areas start and end, and the most room
//! between two of them at each alignment, so a search skips every subtree that has too little.
//!
//! ```text
//!                       a multiple of the alignment
//!                       ▼
//! ┌──────┬───┬──────┬──────────────┬──────┐
//! │ area │   │ area │              │ area │
//! └──────┴───┴──────┴──────────────┴──────┘
//! start                 └── room ──┘    end
//! ```
//!
//! The widest gap alone would not do: a search would try every gap that is wide enough but
//! misaligned. Asking it for `size + align - 1` bytes avoids that, but misses a tight, aligned gap.
//! An exact answer at all 64 alignments costs about 1 KiB in each record. A kernel that aligns only
//! to its few page sizes needs only their entries.

use core::ops::Bound::{Excluded, Included};
use core::ops::Range;

use splaylink::{Balanced, SplayTree, Summary, SummaryLink, adapter};

use super::error::Error;

/// The record of the addresses from `start` up to, but not including, `end`.
#[derive(Default)]
pub struct Area {
    pub start: u64,
    pub end: u64,
    pub name: &'static str,
    link: SummaryLink<Extent>,
}

/// The summary of a run of areas. The gaps on either side of the run are not part of it.
#[derive(Clone, Copy, PartialEq)]
struct Extent {
    start: u64,
    end: u64,
    /// `room[k]` is the most bytes that fit in one gap, starting at a multiple of `1 << k`.
    room: [u64; 64],
}

impl Summary for Extent {
    fn join(left: Self, right: Self) -> Self {
        #[cfg(test)]
        JOINS.set(JOINS.get() + 1);
        let gap = right.start - left.end;
        let room = core::array::from_fn(|k| {
            let padding = left.end.wrapping_neg() & ((1 << k) - 1);
            gap.saturating_sub(padding).max(left.room[k]).max(right.room[k])
        });
        Extent { start: left.start, end: right.end, room }
    }
}

#[cfg(test)]
thread_local! {
    /// A search joins summaries at each area that it visits, so tests count visits by this.
    pub static JOINS: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

adapter! {
    /// Lowest first.
    struct ByStart for Area { link: SummaryLink<Extent> }
    key: u64 = |area| area.start;
    summary = |area| Extent { start: area.start, end: area.end, room: [0; 64] };
}

/// Where a new area goes. An alignment is a power of two.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    Lowest { align: u64 },
    Highest { align: u64 },
    Fixed { start: u64 },
}

/// Areas that do not overlap. A request that is refused changes nothing.
pub struct AddressSpace<'records> {
    bounds: Range<u64>,
    areas: SplayTree<ByStart, &'records mut Area, Balanced>,
    /// Unused records, held by the same link. Each is blank, so that their summaries can be joined.
    spare: SplayTree<ByStart, &'records mut Area, Balanced>,
}

impl<'records> AddressSpace<'records> {
    /// An empty space, which can hold one area for each of `records`.
    ///
    /// An end must fit in a `u64`, so the byte at `u64::MAX` is never mapped.
    pub fn new(bounds: Range<u64>, records: &'records mut [Area]) -> Self {
        let mut space = AddressSpace { bounds, areas: SplayTree::new(), spare: SplayTree::new() };
        records.iter_mut().for_each(|record| space.recycle(record));
        space
    }

    /// The areas, lowest first.
    pub fn areas(&self) -> impl Iterator<Item = &Area> {
        self.areas.iter()
    }

    /// The area that has `address` in it.
    pub fn find(&mut self, address: u64) -> Option<&Area> {
        self.areas.upper_bound(Included(&address)).filter(|area| address < area.end)
    }

    /// Maps `size` bytes that were free, and gives their start.
    pub fn map(&mut self, name: &'static str, size: u64, place: Place) -> Result<u64, Error> {
        let start = match place {
            _ if size == 0 => return Err(Error::ZeroSize),
            Place::Lowest { align } | Place::Highest { align } if !align.is_power_of_two() => {
                return Err(Error::BadAlignment { align });
            }
            Place::Lowest { align } => {
                self.lowest(size, align).ok_or(Error::NoGap { size, align })?
            }
            Place::Highest { align } => {
                self.highest(size, align).ok_or(Error::NoGap { size, align })?
            }
            Place::Fixed { start } => {
                let range = self.range(start, size)?;
                if let Some(area) = self.last_overlap(&range) {
                    return Err(Error::Overlap {
                        name: area.name,
                        start: area.start,
                        end: area.end,
                    });
                }
                start
            }
        };
        if self.spare.is_empty() {
            return Err(Error::NoRecordToMap);
        }
        self.put(name, start..start + size);
        Ok(start)
    }

    /// Frees whatever is mapped in the `size` bytes at `start`. As with `munmap`, that may be nothing.
    pub fn unmap(&mut self, start: u64, size: u64) -> Result<(), Error> {
        let hole = self.range(start, size)?;
        while let Some(&Area { start, end, name, .. }) = self.last_overlap(&hole) {
            // An area that is split is the only one in the hole, so nothing has changed yet.
            if start < hole.start && hole.end < end && self.spare.is_empty() {
                return Err(Error::NoRecordToSplit { name });
            }
            let record = self.areas.remove(&start).expect("the area has just been found");
            self.recycle(record);
            self.put(name, start..hole.start);
            self.put(name, hole.end..end);
        }
        Ok(())
    }

    /// The lowest start that fits. It takes one search, in amortised O(log n).
    fn lowest(&mut self, size: u64, align: u64) -> Option<u64> {
        let fit = |gap: Range<u64>| {
            let start = gap.start.checked_next_multiple_of(align)?;
            (start.checked_add(size)? <= gap.end).then_some(start)
        };
        let Some(all) = self.areas.summary() else { return fit(self.bounds.clone()) };
        let between_areas = || {
            let mut cursor = self.areas.cursor_first();
            let below = cursor.move_next_until(|run| run.room[align.ilog2() as usize] >= size)?;
            fit(below.end..cursor.get()?.start)
        };
        fit(self.bounds.start..all.start)
            .or_else(between_areas)
            .or_else(|| fit(all.end..self.bounds.end))
    }

    /// The mirror image of `lowest`.
    fn highest(&mut self, size: u64, align: u64) -> Option<u64> {
        let fit = |gap: Range<u64>| {
            let start = gap.end.checked_sub(size)? / align * align;
            (start >= gap.start).then_some(start)
        };
        let Some(all) = self.areas.summary() else { return fit(self.bounds.clone()) };
        let between_areas = || {
            let mut cursor = self.areas.cursor_last();
            let above = cursor.move_prev_until(|run| run.room[align.ilog2() as usize] >= size)?;
            fit(cursor.get()?.end..above.start)
        };
        fit(all.end..self.bounds.end)
            .or_else(between_areas)
            .or_else(|| fit(self.bounds.start..all.start))
    }

    /// The addresses that a request names, if there are some and all are in the space.
    fn range(&self, start: u64, size: u64) -> Result<Range<u64>, Error> {
        match start.checked_add(size) {
            _ if size == 0 => Err(Error::ZeroSize),
            Some(end) if self.bounds.start <= start && end <= self.bounds.end => Ok(start..end),
            _ => Err(Error::OutOfBounds { start, size, bounds: self.bounds.clone() }),
        }
    }

    /// The highest area that shares an address with `range`.
    fn last_overlap(&mut self, range: &Range<u64>) -> Option<&Area> {
        self.areas.upper_bound(Excluded(&range.end)).filter(|area| range.start < area.end)
    }

    /// Fills in a spare record, and links it into the map. An empty range needs none.
    fn put(&mut self, name: &'static str, range: Range<u64>) {
        if range.is_empty() {
            return;
        }
        let record = self.spare.pop_last().expect("the caller has made sure of a record");
        (record.start, record.end, record.name) = (range.start, range.end, name);
        self.areas.insert(record).expect("no two areas share a start");
    }

    fn recycle(&mut self, record: &'records mut Area) {
        *record = Area::default();
        self.spare.insert_multi(record).expect("a blank record is in no tree");
    }
}
