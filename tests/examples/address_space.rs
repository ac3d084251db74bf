//! `address_space` places areas exactly, and a request that it refuses changes nothing.

use std::collections::HashSet;
use std::mem::discriminant;
use std::ops::Range;

use crate::allocations::allocations_in;
use crate::program::run;
use crate::sources::address_space::error::Error;
use crate::sources::address_space::space::{AddressSpace, Area, JOINS, Place};

const LOG: &str = "\
map code: at 0x300000
map data: at 0x600000
map stack: at 0xfe0000
map heap: at 0x400000
map library: at 0x1000
map device: the range overlaps `code`, at 0x300000..0x310000
map file: no gap holds 0x1000000 bytes at a multiple of 0x1000
unmap 0x500000: 0x1000 bytes
unmap 0x5f0000: 0x14000 bytes
unmap 0xffffffffffffffff: 0x1000 bytes at 0xffffffffffffffff reach outside the space, 0x1000..0x1000000
find 0x4fffff: heap
find 0x500000: not mapped

00001000-00005000 library
00300000-00310000 code
00400000-00500000 heap
00501000-005f0000 heap
00604000-00610000 data
00fe0000-01000000 stack
";

fn records(count: usize) -> Vec<Area> {
    (0..count).map(|_| Area::default()).collect()
}

fn layout(space: &AddressSpace<'_>) -> Vec<(Range<u64>, &'static str)> {
    space.areas().map(|area| (area.start..area.end, area.name)).collect()
}

#[test]
fn the_demonstration_lays_out_a_process() {
    assert_eq!(run("address_space", &[], "").success(), LOG);
}

/// The contract with no tree: each byte notes the request that mapped it, and that request's name.
#[derive(Clone)]
struct Model {
    base: u64,
    bytes: Vec<Option<(usize, &'static str)>>,
    records: usize,
}

impl Model {
    fn bounds(&self) -> Range<u64> {
        self.base..self.base + self.bytes.len() as u64
    }

    fn layout(&self) -> Vec<(Range<u64>, &'static str)> {
        let mut end = self.base;
        let runs = self.bytes.chunk_by(|a, b| a == b).filter_map(|run| {
            let start = end;
            end += run.len() as u64;
            Some((start..end, run[0]?.1))
        });
        runs.collect()
    }

    fn indices(&self, start: u64, size: u64) -> Result<Range<usize>, Error> {
        let bounds = self.bounds();
        if start < bounds.start || u128::from(start) + u128::from(size) > bounds.end.into() {
            return Err(Error::OutOfBounds { start, size, bounds });
        }
        Ok((start - self.base) as usize..(start - self.base + size) as usize)
    }

    fn map(
        &mut self,
        id: usize,
        name: &'static str,
        size: u64,
        place: Place,
    ) -> Result<u64, Error> {
        let is_free = |start| {
            self.indices(start, size).is_ok_and(|at| self.bytes[at].iter().all(Option::is_none))
        };
        let fits = |align| self.bounds().filter(move |start| start % align == 0 && is_free(*start));
        let start = match place {
            Place::Lowest { align } => fits(align).min().ok_or(Error::NoGap { size, align })?,
            Place::Highest { align } => fits(align).max().ok_or(Error::NoGap { size, align })?,
            Place::Fixed { start } => start,
        };
        let indices = self.indices(start, size)?;
        let areas = self.layout();
        if let Some((at, name)) =
            areas.iter().rfind(|(at, _)| at.start < start + size && start < at.end)
        {
            return Err(Error::Overlap { name, start: at.start, end: at.end });
        }
        if areas.len() == self.records {
            return Err(Error::NoRecordToMap);
        }
        self.bytes[indices].fill(Some((id, name)));
        Ok(start)
    }

    fn unmap(&mut self, start: u64, size: u64) -> Result<(), Error> {
        let indices = self.indices(start, size)?;
        let mut after = self.clone();
        after.bytes[indices.clone()].fill(None);
        if after.layout().len() > self.records {
            return Err(Error::NoRecordToSplit { name: self.bytes[indices.start].unwrap().1 });
        }
        *self = after;
        Ok(())
    }
}

#[test]
fn seeded_requests_agree_with_a_naive_model() {
    const BYTES: u64 = 300;
    let mut refusals = HashSet::new();
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let base = [0, 1001, u64::MAX - BYTES][seed as usize % 3];
        let mut model =
            Model { base, bytes: vec![None; BYTES as usize], records: random.usize(1..80) };
        let mut records = records(model.records);
        let mut space = AddressSpace::new(model.bounds(), &mut records);
        for step in 0..400 {
            let start = base.wrapping_add(random.u64(..BYTES + 20)).wrapping_sub(10);
            let size = if random.u8(..8) == 0 { random.u64(1..60) } else { random.u64(1..8) };
            let (name, align) = (["a", "b", "c"][step % 3], 1 << random.u8(..7));
            let places =
                [Place::Lowest { align }, Place::Highest { align }, Place::Fixed { start }];
            let (outcome, expected) = match places.get(random.usize(..5)) {
                Some(&place) => (
                    space.map(name, size, place).map(Some),
                    model.map(step, name, size, place).map(Some),
                ),
                None => (
                    space.unmap(start, size).map(|()| None),
                    model.unmap(start, size).map(|()| None),
                ),
            };
            assert_eq!(outcome, expected, "seed {seed}, step {step}");
            refusals.extend(outcome.err().as_ref().map(discriminant));

            let areas = model.layout();
            assert_eq!(layout(&space), areas, "seed {seed}, step {step}");
            let address = base + random.u64(..=BYTES);
            let found = space.find(address).map(|area| (area.start..area.end, area.name));
            assert_eq!(found, areas.into_iter().find(|(at, _)| at.contains(&address)));
        }
    }
    assert_eq!(refusals.len(), 5, "every refusal of a well-formed request should occur");
}

#[test]
fn a_search_skips_the_gaps_that_are_wide_enough_but_misaligned() {
    const AREAS: u64 = 10_000;
    const SIZE: u64 = 64 << 10;
    const ALIGN: u64 = 2 << 20;
    // At the second offset each gap has an aligned address, but too little room after it.
    for offset in [0, SIZE / 2] {
        let mut records = records(AREAS as usize);
        let mut space = AddressSpace::new(0..AREAS * ALIGN, &mut records);
        for index in 0..AREAS {
            space.map("area", SIZE, Place::Fixed { start: index * ALIGN + offset }).unwrap();
        }
        for place in [Place::Lowest { align: ALIGN }, Place::Highest { align: ALIGN }] {
            for hole in [None, Some(0), Some(AREAS / 2), Some(AREAS - 1)] {
                let start = hole.map(|index| index * ALIGN);
                start.inspect(|start| space.unmap(start + offset, SIZE).unwrap());
                JOINS.set(0);
                let outcome = space.map("more", SIZE, place);
                let joins = JOINS.get();
                assert_eq!(outcome, start.ok_or(Error::NoGap { size: SIZE, align: ALIGN }));
                assert!(joins <= 20 * AREAS.ilog2() as usize, "{joins} joins for {place:?}");
                if let Some(start) = start {
                    space.unmap(start, SIZE).unwrap();
                    space.map("area", SIZE, Place::Fixed { start: start + offset }).unwrap();
                }
            }
        }
    }
}

#[test]
fn the_ends_of_the_widest_space_do_not_wrap() {
    const HALF: u64 = 1 << 63;
    let mut records = records(4);
    let mut space = AddressSpace::new(0..u64::MAX, &mut records);
    assert_eq!(space.map("all", u64::MAX, Place::Highest { align: HALF }), Ok(0));
    assert_eq!(space.unmap(1, u64::MAX - 2), Ok(()));
    assert_eq!(layout(&space), [(0..1, "all"), (u64::MAX - 1..u64::MAX, "all")]);
    assert!(space.find(u64::MAX).is_none());

    for (size, align) in [(u64::MAX, 1), (HALF, HALF)] {
        for place in [Place::Lowest { align }, Place::Highest { align }] {
            assert_eq!(space.map("more", size, place), Err(Error::NoGap { size, align }));
        }
    }
    assert_eq!(space.map("half", HALF - 2, Place::Lowest { align: HALF }), Ok(HALF));
}

#[test]
fn a_bad_request_is_named_with_its_cause() {
    let mut records = records(1);
    let mut space = AddressSpace::new(0x10..0x100, &mut records);
    space.map("only", 0x20, Place::Fixed { start: 0x40 }).unwrap();
    for (outcome, cause) in [
        (space.map("", 0, Place::Lowest { align: 1 }).err(), "the size is zero"),
        (space.map("", 0, Place::Fixed { start: 0x10 }).err(), "the size is zero"),
        (space.unmap(0x50, 0).err(), "the size is zero"),
        (
            space.map("", 1, Place::Lowest { align: 0 }).err(),
            "the alignment 0x0 is not a power of two",
        ),
        (
            space.map("", 1, Place::Highest { align: 3 }).err(),
            "the alignment 0x3 is not a power of two",
        ),
        (space.unmap(0xf, 0x40).err(), "0x40 bytes at 0xf reach outside the space, 0x10..0x100"),
        (
            space.map("", 1, Place::Lowest { align: 1 }).err(),
            "every record is in use, and a new area needs one",
        ),
        (space.unmap(0x50, 1).err(), "every record is in use, and splitting `only` needs one"),
    ] {
        assert_eq!(outcome.expect(cause).to_string(), cause);
    }
    assert_eq!(layout(&space), [(0x40..0x60, "only")]);
}

#[test]
fn the_space_allocates_nothing() {
    let mut records = records(200);
    let allocations = allocations_in(|| {
        let mut space = AddressSpace::new(0..4096, &mut records);
        for _ in 0..100 {
            let start = space.map("area", 9, Place::Lowest { align: 16 }).unwrap();
            space.unmap(start + 4, 1).unwrap();
        }
        assert_eq!(space.areas().count(), 200);
    });
    assert_eq!(allocations, 0);
}
