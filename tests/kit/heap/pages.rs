//! A source that checks every call against its contract.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::ptr::NonNull;
use std::sync::{Mutex, MutexGuard};

use arbitrary::Arbitrary;
use splaylink::heap::{NoSource, Source};

use super::arena::Arena;

/// What a source can do.
#[derive(Arbitrary, Clone, Copy, Debug, Default)]
pub struct Terms {
    pub extends: bool,
    pub releases: bool,
    pub is_zeroed: bool,
    /// It deals in multiples of 2 to this power, modulo 13.
    pub unit_shift: u8,
    /// The bytes that it leaves before each region, modulo 32.
    pub margin: u8,
    pub discards: bool,
    /// The KiB that the heap may keep, if not the default.
    pub keep_limit: Option<u8>,
}

#[derive(Default)]
pub struct Ledger {
    /// The offset and the length of each region that is out.
    pub regions: BTreeMap<usize, usize>,
    /// The offsets of those that a caller has resized, which the heap may no longer ask about.
    pub disowned: BTreeSet<usize>,
    pub calls: usize,
    /// Every byte given, however often.
    pub given: usize,
    /// Every byte discarded, however often.
    pub discarded: usize,
    /// A bit for each of the next calls, which is set if it is to be refused.
    pub refusals: u8,
}

impl Ledger {
    pub fn held(&self) -> usize {
        self.regions.values().sum()
    }

    fn agrees(&mut self) -> bool {
        let agrees = self.refusals & 1 == 0;
        (self.calls, self.refusals) = (self.calls + 1, self.refusals >> 1);
        agrees
    }
}

/// Gives out the first part of an arena that is long enough, and fills what comes back or is
/// discarded with garbage.
pub struct Pages {
    pub arena: Arena,
    terms: Terms,
    ledger: Mutex<Ledger>,
}

// SAFETY: the arena's own fields never change, and the ledger says who has each of its bytes.
unsafe impl Sync for Pages {}

impl Pages {
    pub fn new(len: usize, terms: Terms) -> Self {
        Pages { arena: Arena::new(len), terms, ledger: Mutex::default() }
    }

    pub fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap()
    }

    pub fn unit(&self) -> usize {
        1 << (self.terms.unit_shift % 13)
    }

    pub fn offset_of(&self, address: NonNull<u8>) -> usize {
        address.addr().get() - self.arena.at(0).addr()
    }

    /// Checks that no byte has been written that is not out.
    pub fn verify(&self) {
        let mut end = 0;
        for (&start, len) in &self.ledger().regions {
            self.arena.assert_untouched(end..start);
            end = start + len;
        }
        self.arena.assert_untouched(end..self.arena.len());
    }

    /// Lengthens a region for a caller of the heap, who will tell it so.
    pub fn extend_for_caller(&self, start: usize, min_len: usize) -> Option<usize> {
        let mut ledger = self.ledger();
        self.give(&mut ledger, start, min_len).inspect(|_| _ = ledger.disowned.insert(start))
    }

    /// Takes back any tail that a caller of the heap has cut off.
    pub fn truncate_for_caller(&self, start: usize, new_len: usize) {
        let mut ledger = self.ledger();
        if new_len != ledger.regions[&start] {
            ledger.disowned.insert(start);
            self.take(&mut ledger, start, new_len);
        }
    }

    fn take(&self, ledger: &mut Ledger, start: usize, new_len: usize) {
        let old_len = ledger.regions.insert(start, new_len).unwrap();
        self.arena.reclaim(start + new_len..start + old_len);
        if new_len == 0 {
            ledger.regions.remove(&start);
            ledger.disowned.remove(&start);
        }
    }

    /// Makes the region at `start` at least `min_len` long, if there is room after it.
    fn give(&self, ledger: &mut Ledger, start: usize, min_len: usize) -> Option<usize> {
        assert!(isize::try_from(min_len).is_ok(), "no region can have {min_len} bytes");
        let (old_len, len) = (ledger.regions.get(&start), min_len.next_multiple_of(self.unit()));
        let next = ledger.regions.range(start + 1..).next();
        let room = next.map_or(self.arena.len(), |(&next, _)| next).checked_sub(start)?;
        let new = (len <= room).then(|| start + old_len.unwrap_or(&0)..start + len)?;
        self.arena.assert_untouched(new.clone());
        ledger.given += new.len();
        ledger.regions.insert(start, len);
        if self.terms.is_zeroed {
            self.arena.fill(new, 0);
        }
        Some(len)
    }

    fn start_of(&self, ledger: &Ledger, region: NonNull<[u8]>) -> usize {
        let start = self.offset_of(region.cast());
        assert_eq!(ledger.regions.get(&start), Some(&region.len()), "the length was not agreed");
        assert!(!ledger.disowned.contains(&start), "a caller has resized the region");
        start
    }
}

// SAFETY: the ledger keeps regions apart, and the arena lives as long as the source.
unsafe impl Source for Pages {
    fn acquire(&self, min_len: usize) -> Option<NonNull<[u8]>> {
        let mut ledger = self.ledger();
        ledger.agrees().then_some(())?;
        let ends = [0].into_iter().chain(ledger.regions.iter().map(|(start, len)| start + len));
        let is_clear = |start: &usize| {
            ledger.regions.range(..=start).next_back().is_none_or(|(at, len)| at + len <= *start)
        };
        let margin = usize::from(self.terms.margin % 32);
        let starts: Vec<_> = ends.map(|end| end + margin).filter(is_clear).collect();
        starts.into_iter().find_map(|start| {
            let len = self.give(&mut ledger, start, min_len)?;
            Some(NonNull::slice_from_raw_parts(NonNull::new(self.arena.at(start))?, len))
        })
    }

    unsafe fn extend_region(&self, region: NonNull<[u8]>, min_len: usize) -> Option<usize> {
        let mut ledger = self.ledger();
        let start = self.start_of(&ledger, region);
        assert!(min_len > region.len());
        (self.terms.extends && ledger.agrees()).then(|| self.give(&mut ledger, start, min_len))?
    }

    fn release_unit(&self) -> Option<NonZeroUsize> {
        NonZeroUsize::new(self.unit()).filter(|_| self.terms.releases)
    }

    unsafe fn release(&self, region: NonNull<[u8]>, new_len: usize) -> bool {
        let mut ledger = self.ledger();
        let start = self.start_of(&ledger, region);
        assert!(
            self.terms.releases && new_len < region.len() && new_len.is_multiple_of(self.unit())
        );
        if !ledger.agrees() {
            return false;
        }
        self.take(&mut ledger, start, new_len);
        true
    }

    fn keep_limit(&self) -> usize {
        self.terms.keep_limit.map_or(NoSource.keep_limit(), |limit| usize::from(limit) << 10)
    }

    unsafe fn discard(&self, pages: NonNull<[u8]>) -> bool {
        if pages.is_empty() {
            return self.terms.discards;
        }
        let (mut ledger, at) = (self.ledger(), self.offset_of(pages.cast()));
        let (&start, len) = ledger.regions.range(..=at).next_back().expect("it is in a region");
        assert!(at + pages.len() <= start + len && self.terms.releases);
        assert!([at - start, pages.len()].iter().all(|it| it.is_multiple_of(self.unit())));
        if self.terms.discards {
            ledger.discarded += pages.len();
            self.arena.reclaim(at..at + pages.len());
        }
        self.terms.discards
    }

    fn is_zeroed(&self) -> bool {
        self.terms.is_zeroed
    }
}
