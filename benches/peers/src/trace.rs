//! Allocation traces, in each form that the example `freelist` reads.

use std::alloc::Layout;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, bail, ensure};

use crate::examples::freelist::trace::{Event as Call, Reader};

/// An event carries its block's size, so a replay has only addresses to remember.
#[derive(Clone, Copy)]
pub struct Event {
    /// Where a replay keeps the block's address.
    pub slot: u32,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub enum Action {
    Allocate(Size),
    Resize { from: Size, to: Size },
    Free(Size),
}

/// A size of at least one byte, and an alignment, that make a valid `Layout` on any target.
#[derive(Clone, Copy)]
pub struct Size {
    bytes: u32,
    align: u16,
}

impl Size {
    const MAX: u32 = 1 << 30;

    /// Rust's allocators may not be asked for nothing, as `malloc` may, so 0 becomes 1.
    pub fn new(bytes: u32, align: u16) -> Self {
        assert!(bytes <= Self::MAX && align.is_power_of_two());
        Self { bytes: bytes.max(1), align }
    }

    fn requested(bytes: usize) -> Result<Self> {
        match u32::try_from(bytes) {
            Ok(bytes @ ..=Self::MAX) => Ok(Self::new(bytes, 8)),
            _ => bail!("{bytes} is not a size from 0 to {}", Self::MAX),
        }
    }

    #[inline]
    pub fn bytes(self) -> usize {
        self.bytes as usize
    }

    #[inline]
    pub fn layout(self) -> Layout {
        // SAFETY: the alignment is a power of two, and `MAX` is far below `isize::MAX`.
        unsafe { Layout::from_size_align_unchecked(self.bytes(), self.align.into()) }
    }
}

/// Invariant: the events allocate only into empty slots, and resize or free only full ones, giving
/// the block's true size. Every slot is below `slots`.
#[derive(Clone)]
pub struct Trace {
    pub name: String,
    events: Vec<Event>,
    slots: u32,
}

/// The blocks that are live while a trace is read. Slots are used again, to keep them dense.
#[derive(Default)]
struct Live {
    blocks: HashMap<u64, (u32, Size)>,
    spare_slots: Vec<u32>,
    slots: u32,
}

impl Live {
    /// The event on a line, if there is one for an allocator to carry out.
    fn line(&mut self, reader: &mut Reader, line: &str) -> Result<Option<Event>> {
        let (verb, id, size) = match reader.line(line).map_err(Error::msg)? {
            Some(Call::Allocate { id, size }) => ("a", id, Some(Size::requested(size)?)),
            Some(Call::Resize { id, size }) => ("r", id, Some(Size::requested(size)?)),
            Some(Call::Free { id }) => ("f", id, None),
            Some(Call::FreeNull) | None => return Ok(None),
        };
        self.apply(verb, id, size).map(Some)
    }

    fn apply(&mut self, verb: &str, id: u64, size: Option<Size>) -> Result<Event> {
        let old = self.blocks.remove(&id);
        // A block keeps the alignment that it was allocated with.
        let size = size.map(|size| old.map_or(size, |(_, old)| Size { align: old.align, ..size }));
        let (slot, action) = match (verb, old, size) {
            ("a", None, Some(size)) => {
                let slot = self.spare_slots.pop().unwrap_or(self.slots);
                self.slots = self.slots.max(slot + 1);
                (slot, Action::Allocate(size))
            }
            ("a", ..) => bail!("block {id} is still live"),
            (_, None, _) => bail!("block {id} is not live"),
            (_, Some((slot, from)), Some(to)) => (slot, Action::Resize { from, to }),
            (_, Some((slot, size)), None) => (slot, Action::Free(size)),
        };
        match size {
            Some(size) => _ = self.blocks.insert(id, (slot, size)),
            None => self.spare_slots.push(slot),
        }
        Ok(Event { slot, action })
    }
}

impl Trace {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        // A comment, or a caller's name in an mtrace log, may be in any code page.
        let text = String::from_utf8_lossy(&bytes);
        ensure!(!bytes.iter().take(4).any(|byte| *byte == 0), "save {} as UTF-8", path.display());
        let (mut reader, mut live) = (Reader::default(), Live::default());
        let mut events = Vec::new();
        for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
            let place = || format!("{}:{}", path.display(), index + 1);
            events.extend(live.line(&mut reader, line).with_context(place)?);
        }
        reader.end().map_err(Error::msg).with_context(|| path.display().to_string())?;
        ensure!(!events.is_empty(), "{} has no events", path.display());
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, events, slots: live.slots })
    }

    /// A trace of steps that are like the lines of a file.
    pub fn of_steps(
        name: String,
        steps: impl IntoIterator<Item = (&'static str, u64, Option<Size>)>,
    ) -> Result<Self> {
        let mut live = Live::default();
        let events = steps.into_iter().map(|(verb, id, size)| live.apply(verb, id, size));
        Ok(Self { name, events: events.collect::<Result<_>>()?, slots: live.slots })
    }

    /// The same trace with every block at one alignment.
    pub fn aligned(&self, align: u16) -> Self {
        let at = |size: Size| Size::new(size.bytes, align);
        let events = self.events.iter().map(|&Event { slot, action }| {
            let action = match action {
                Action::Allocate(size) => Action::Allocate(at(size)),
                Action::Resize { from, to } => Action::Resize { from: at(from), to: at(to) },
                Action::Free(size) => Action::Free(at(size)),
            };
            Event { slot, action }
        });
        Self { name: self.name.clone(), events: events.collect(), slots: self.slots }
    }

    /// The traces in the crate's test data.
    pub fn bundled() -> Result<Vec<Self>> {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/data/traces");
        let mut paths: Vec<PathBuf> = fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .with_context(|| format!("cannot list {folder}"))?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "trace"));
        paths.sort();
        paths.iter().map(|path| Self::read(path)).collect()
    }

    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub fn slots(&self) -> usize {
        self.slots as usize
    }

    pub fn peak_live_bytes(&self) -> usize {
        let live = self.events.iter().scan(0, |live, event| {
            *live = match event.action {
                Action::Allocate(size) => *live + size.bytes(),
                Action::Resize { from, to } => *live - from.bytes() + to.bytes(),
                Action::Free(size) => *live - size.bytes(),
            };
            Some(*live)
        });
        live.max().unwrap_or(0)
    }

    /// Several copies of the program sharing one heap, and taking turns event by event.
    pub fn interleaved(&self, copies: u32) -> Self {
        let each_copy = |&Event { slot, action }| {
            (0..copies).map(move |copy| Event { slot: slot * copies + copy, action })
        };
        Self {
            name: self.name.clone(),
            events: self.events.iter().flat_map(each_copy).collect(),
            slots: self.slots * copies,
        }
    }
}
