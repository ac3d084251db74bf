//! The operations that both interpreters draw from their input.

use std::fmt::Debug;
use std::mem;
use std::ops::Bound::{self, Excluded, Included};

use arbitrary::{Arbitrary, Unstructured};

use super::container::{Bounds, Container, End, View};
use super::item::{Row, row};
use crate::hostile::{self, Call};

/// Takes everything that an operation observes.
pub type Log<'a> = &'a mut dyn FnMut(&dyn Debug);

/// A container that outgrows this is cut back, to keep each step quick.
const LARGEST: usize = if cfg!(miri) { 24 } else { 300 };

/// Half of all keys are below 16, so that they repeat.
#[derive(Clone, Copy, Debug)]
pub struct Key(pub u32);

impl Arbitrary<'_> for Key {
    fn arbitrary(input: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        let byte = u32::from(input.arbitrary::<u8>()?);
        Ok(Key(if byte < 128 { byte } else { byte % 16 }))
    }
}

/// Bounds that `range` accepts.
#[derive(Clone, Copy, Debug)]
pub struct Span(pub Bounds);

impl Arbitrary<'_> for Span {
    fn arbitrary(input: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        let (Key(a), Key(b), start, end): (_, _, Bound<()>, Bound<()>) = input.arbitrary()?;
        Ok(Span(match (start.map(|()| a.min(b)), end.map(|()| a.max(b))) {
            (Excluded(_), Excluded(_)) if a == b => (Excluded(a), Included(a)),
            bounds => bounds,
        }))
    }
}

/// An endless run of choices.
#[derive(Clone, Copy, Debug, Arbitrary)]
pub struct Coins(pub u16);

impl Coins {
    fn toss(&mut self) -> bool {
        self.0 = self.0.rotate_right(1);
        self.0 % 2 == 1
    }

    fn end(&mut self) -> End {
        End::BOTH[usize::from(self.toss())]
    }

    /// A predicate, which logs what it is shown.
    fn judge(mut self, log: Log<'_>) -> impl FnMut(Row) -> bool {
        move |row| {
            hostile::tick(Call::Closure);
            log(&row);
            self.toss()
        }
    }
}

#[derive(Clone, Copy, Debug, Arbitrary)]
pub enum Read {
    Get(Key),
    /// The same key several times, which a container answers without a search.
    Repeat(Key),
    End(End),
    Bounds(Span),
    Equal(Key),
    /// Walks a range from both ends, or everything, with a lookup after each step. It holds every
    /// reference to the end.
    Walk(Option<Span>, Coins, Key),
    Format,
    /// Two keys in turn, often enough for one to rise.
    Hot(Key, Key),
}

impl Read {
    pub fn apply(self, view: &dyn View, log: Log<'_>) {
        match self {
            Read::Get(Key(key)) => log(&(view.get(key).map(row), view.contains(key))),
            Read::Repeat(Key(key)) => (0..4).for_each(|_| log(&view.get(key).map(row))),
            Read::Hot(Key(a), Key(b)) => {
                let turns = if cfg!(miri) { 2 } else { 520 };
                log(&(0..turns).filter(|_| view.contains(a) != view.contains(b)).count());
            }
            Read::End(end) => log(&view.end(end).map(row)),
            Read::Bounds(Span((start, end))) => {
                log(&(view.lower_bound(start).map(row), view.upper_bound(end).map(row)));
            }
            Read::Equal(Key(key)) => {
                log(&view.count(key));
                view.equal_range(key).for_each(|entry| log(&row(entry)));
            }
            Read::Walk(span, mut coins, Key(mut key)) => {
                let mut entries = span.map_or_else(|| view.iter(), |span| view.range(span.0));
                let mut held = Vec::new();
                while let Some(entry) = coins.end().take(&mut entries) {
                    assert!(held.len() < view.len(), "the iterator outlasts the container");
                    held.push((entry, view.get(key)));
                    key = (key + u32::from(coins.0 % 3)) % 128;
                }
                assert!(entries.next().is_none() && entries.next_back().is_none());
                held.into_iter().for_each(|(entry, found)| log(&(row(entry), found.map(row))));
            }
            Read::Format => log(&format!("{view:?}")),
        }
    }
}

#[derive(Clone, Copy, Debug, Arbitrary)]
pub enum Op {
    Read(Read),
    Frozen([Read; 2]),
    Insert(Key),
    InsertFallible(Key),
    /// Inserts neighbours in turn, which keeps rotating one side.
    InsertRun(Key, u8, End),
    Special([(u8, Key); 3]),
    Remove(Key),
    RemoveAll(Key),
    Pop(End),
    /// Takes every value in a range, and only then changes them.
    Change(Span, Coins),
    Retain(Coins),
    Extract(Bound<Key>, Bound<Key>, Coins, u8),
    Forget(Key),
    /// The rest work with the spare container.
    Swap,
    Compare,
    SplitOff(Key),
    Append,
    Clone,
    Collect([Key; 8]),
    Drain(Coins, u8),
    Clear,
}

/// Two containers of one type.
pub struct World {
    pub main: Box<dyn Container>,
    pub spare: Box<dyn Container>,
    last_tag: u32,
}

impl World {
    pub fn new(main: Box<dyn Container>, spare: Box<dyn Container>) -> Self {
        World { main, spare, last_tag: 1000 }
    }

    pub fn len(&self) -> usize {
        self.main.len() + self.spare.len()
    }

    pub fn apply(&mut self, op: Op, log: Log<'_>) {
        let World { main, spare, last_tag } = self;
        let mut tag = || {
            *last_tag += 1;
            *last_tag
        };
        match op {
            Op::Read(read) => read.apply(&**main, log),
            Op::Frozen(reads) => {
                main.frozen(&mut |view| reads.iter().for_each(|read| read.apply(view, log)));
            }
            Op::Insert(Key(key)) => main.insert(key, tag()),
            Op::InsertFallible(Key(key)) => log(&main.insert_fallible(key, tag())),
            Op::InsertRun(Key(start), len, end) => {
                let mut keys = start..start + u32::from(len) % (LARGEST as u32 / 4);
                while let Some(key) = end.take(&mut keys) {
                    main.insert(key, tag());
                }
            }
            Op::Special(steps) => {
                for (choice, Key(key)) in steps {
                    log(&main.special(choice, key, tag()));
                }
            }
            Op::Remove(Key(key)) => log(&main.remove(key)),
            Op::RemoveAll(Key(key)) => log(&main.remove_all(key)),
            Op::Pop(end) => log(&main.pop(end)),
            Op::Change(Span(bounds), mut coins) => {
                let mut values = main.values_mut(bounds);
                let held: Vec<_> = std::iter::from_fn(|| coins.end().take(&mut values)).collect();
                held.into_iter().for_each(|value| value.tag = tag());
            }
            Op::Retain(coins) => main.retain(&mut coins.judge(log)),
            Op::Extract(start, end, coins, limit) => {
                let bounds = (start.map(|key| key.0), end.map(|key| key.0));
                let count = main.extract(bounds, &mut coins.judge(log), usize::from(limit % 16));
                log(&count);
            }
            Op::Forget(Key(key)) => main.forget_borrowers(key),
            Op::Swap => mem::swap(main, spare),
            Op::Compare => {
                log(&main.compare(&**spare));
                main.algebra(&**spare, log);
            }
            Op::SplitOff(Key(key)) => *spare = main.split_off(key),
            Op::Append => main.append(&mut **spare),
            Op::Clone => *spare = main.duplicate(),
            Op::Collect(keys) => spare.collect(&mut keys.iter().map(|key| {
                hostile::tick(Call::Closure);
                (key.0, tag())
            })),
            Op::Drain(mut coins, count) => {
                let mut rows = spare.drain();
                (0..count % 32).for_each(|_| log(&(coins.end().take(&mut rows), rows.size_hint())));
            }
            Op::Clear => spare.clear(),
        }
        while main.len() > LARGEST {
            main.pop(End::Back);
        }
    }
}
