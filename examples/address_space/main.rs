//! Lays out the memory of a process, as a kernel does for `mmap` and `munmap`.
//!
//! **Start with `space.rs`**: it is the whole map. This file makes a few requests of it.
//!
//! ```text
//! cargo run --example address_space
//! ```

mod error;
mod space;

use std::io::{self, ErrorKind, Write};

use space::{AddressSpace, Area, Place};

const PAGE: u64 = 0x1000;
const HUGE_PAGE: u64 = 0x20_0000;

fn main() -> io::Result<()> {
    match run(&mut io::stdout()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

fn run(out: &mut impl Write) -> io::Result<()> {
    let mut records: [Area; 8] = Default::default();
    // The first page is left out, so that a null pointer faults.
    let mut space = AddressSpace::new(PAGE..0x100_0000, &mut records);

    for (name, size, place) in [
        ("code", 16 * PAGE, Place::Fixed { start: 0x30_0000 }),
        ("data", 16 * PAGE, Place::Fixed { start: 0x60_0000 }),
        ("stack", 32 * PAGE, Place::Highest { align: PAGE }),
        // The gap below the code is wide enough, but not once it is aligned. The next one just fits.
        ("heap", HUGE_PAGE, Place::Lowest { align: HUGE_PAGE }),
        ("library", 4 * PAGE, Place::Lowest { align: PAGE }),
        ("device", PAGE, Place::Fixed { start: 0x30_8000 }),
        ("file", 8 * HUGE_PAGE, Place::Highest { align: PAGE }),
    ] {
        match space.map(name, size, place) {
            Ok(start) => writeln!(out, "map {name}: at {start:#x}")?,
            Err(error) => writeln!(out, "map {name}: {error}")?,
        }
    }

    // The first splits the heap. The second takes the top of the heap and the bottom of the data.
    for (start, size) in [(0x50_0000, PAGE), (0x5f_0000, 20 * PAGE), (u64::MAX, PAGE)] {
        match space.unmap(start, size) {
            Ok(()) => writeln!(out, "unmap {start:#x}: {size:#x} bytes")?,
            Err(error) => writeln!(out, "unmap {start:#x}: {error}")?,
        }
    }

    for address in [0x4f_ffff, 0x50_0000] {
        let name = space.find(address).map_or("not mapped", |area| area.name);
        writeln!(out, "find {address:#x}: {name}")?;
    }

    writeln!(out)?;
    for area in space.areas() {
        writeln!(out, "{:08x}-{:08x} {}", area.start, area.end, area.name)?;
    }
    Ok(())
}
