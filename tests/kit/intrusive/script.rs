//! Reads operations from bytes.

use std::ops::Bound;

use arbitrary::{Result, Unstructured};
use splaylink::raw::Side::{self, Left, Right};

use super::{Fate, Form, Id, Insertion, Move, Op, Pass, Place, Query, SUBJECTS, Span, World};

/// No more items are made than about this many, which keeps each audit short.
const MOST_ITEMS: usize = if cfg!(miri) { 16 } else { 400 };

/// The subject that an input's first byte chooses. The committed corpus depends on this.
pub fn subject_of(first: u8) -> usize {
    match usize::from(first) {
        first @ 64..96 if first % 2 == 1 => 8 + first / 2 % 2,
        first => first % 8,
    }
}

pub struct Script<'a> {
    pub input: Unstructured<'a>,
    pub world: World,
    /// Keys are below this. A small one gives long runs of equal keys.
    keys: u32,
    last_key: u32,
}

impl<'a> Script<'a> {
    /// Gives `step` each operation that `data` describes. Its first byte chooses the subject.
    ///
    /// This and its callers are inline, so that only a crate that runs them compiles the code of all
    /// the `SUBJECTS`. Otherwise every example would wait for it.
    #[inline]
    pub fn play(data: &'a [u8], step: fn(&mut Self, Place, &Op) -> Result<()>) {
        let Some((&first, rest)) = data.split_first() else { return };
        let mut script = Script {
            input: Unstructured::new(rest),
            world: World::new(SUBJECTS[subject_of(first)]),
            keys: [6, 40, 250, 250][usize::from(first) / 8 % 4],
            last_key: 0,
        };
        // Running out of bytes only ends the series.
        while !script.input.is_empty() && script.burst(step).is_ok() {}
    }

    /// One operation, or several of a kind.
    fn burst(&mut self, step: fn(&mut Self, Place, &Op) -> Result<()>) -> Result<()> {
        use Place::{Frozen, Queue, Spare, Tree};
        self.world.refresh();
        let place = *self.input.choose(&[Tree, Tree, Tree, Tree, Spare, Queue, Queue, Frozen])?;
        self.world.form = *self.input.choose(&[Form::Plain, Form::Other])?;
        let ops = match self.input.int_in_range(0..=17)? {
            // Sorted insertions keep rotating one side.
            0 => {
                let how = if place == Queue { Insertion::Multi } else { self.insertion()? };
                self.run()?.into_iter().map(|id| Op::Insert(how, id)).collect()
            }
            // Repeats make an adaptive tree try the last element that it found.
            1 => vec![Op::Find(Query::Key(self.key(place)?)); 4],
            // Under `Always`, a chain of over 63. Under the others, a root that is far from level.
            2 if matches!(place, Tree | Spare) && self.world.store.made() + 70 < MOST_ITEMS / 2 => {
                let (start, side) = (self.input.int_in_range(0..=self.keys - 1)?, self.side()?);
                for nth in 0..70 {
                    let id = self.world.make(start + if side == Left { nth } else { 70 - nth });
                    let op = Op::Insert(Insertion::Fixed, id);
                    self.world.step_loosely(place, &op, &mut |apply| apply());
                }
                vec![Op::Check]
            }
            // Enough lookups of two keys for one of them to rise.
            3 if matches!(place, Tree | Spare)
                && self.world.subject.is_adaptive()
                && !cfg!(miri) =>
            {
                let hot = [self.key(place)?, self.key(place)?].map(|key| Op::Find(Query::Key(key)));
                hot.iter().cycle().take(1050).for_each(|op| _ = self.world.apply(place, op));
                vec![Op::Check]
            }
            _ => vec![self.op(place)?],
        };
        self.world.refresh();
        for op in ops {
            if self.world.allows(place, &op) {
                step(self, place, &op)?;
            }
        }
        Ok(())
    }

    fn op(&mut self, place: Place) -> Result<Op> {
        let key = self.key(place)?;
        Ok(match self.input.int_in_range(0..=43)? {
            0..=2 => Op::Insert(self.insertion()?, self.offer(key)?),
            3..=5 => Op::Insert(Insertion::Multi, self.offer(key)?),
            6 => Op::FindOrInsert(key, self.offer(key)?),
            7..=8 => Op::Extend(self.run()?),
            9 => Op::ExtendSorted(self.run()?),
            10..=14 => Op::Find(self.query(key)?),
            15 => Op::FindOldest(key),
            16..=17 => Op::Peek(self.query(key)?),
            18..=19 => Op::Remove(key),
            20 => Op::RemoveOldest(key),
            21..=24 => {
                let id = self.member(place)?;
                let old = if self.input.ratio(1, 8)? { key } else { self.world.key(id) };
                match self.input.arbitrary()? {
                    true => Op::Reschedule(old, id, key),
                    false => Op::RemoveElement(old, id),
                }
            }
            25..=26 => Op::Pop(self.side()?),
            27 => Op::Rekey(key, self.key(place)?),
            28 => Op::Split(key),
            29..=31 => Op::Append,
            32..=33 => Op::Walk(self.span(place, key)?, self.pass()?),
            34..=35 => Op::Iter(self.span(place, key)?, self.pass()?),
            36..=37 => Op::Cursor(self.query(key)?, self.moves(key)?),
            38 => Op::Neighbours(self.member(place)?),
            39 => Op::SplayAt(self.member(place)?),
            40 => Op::RemoveAt(self.member(place)?),
            41 => Op::CursorAt(self.member(place)?, self.moves(key)?),
            _ => match self.input.int_in_range(0..=13)? {
                0..=1 => Op::Retain(self.input.arbitrary::<u32>()? | 0x5555_5555),
                2..=3 => Op::Freeze,
                4 => Op::Rebalance,
                5..=6 => Op::Copy(None),
                7 => Op::Copy(Some(self.member(place)?)),
                8 => Op::Check,
                9 => Op::Format,
                10 => Op::Clear,
                11 => Op::Forget,
                _ => Op::Drain(self.pass()?),
            },
        })
    }

    fn side(&mut self) -> Result<Side> {
        self.input.choose(&[Left, Right]).copied()
    }

    fn insertion(&mut self) -> Result<Insertion> {
        self.input.choose(&[Insertion::Unique, Insertion::Multi, Insertion::Fixed]).copied()
    }

    /// The last key again, the next, one that is present, or any.
    pub fn key(&mut self, place: Place) -> Result<u32> {
        self.last_key = match self.input.int_in_range(0..=5)? {
            0 => self.last_key,
            1 => (self.last_key + 1) % self.keys,
            2..=3 => self.member(place).map(|id| self.world.key(id))?,
            _ => self.input.int_in_range(0..=self.keys - 1)?,
        };
        Ok(self.last_key)
    }

    /// Usually an item in this container, with the ends favoured, and otherwise any item.
    pub fn member(&mut self, place: Place) -> Result<Id> {
        let ids = self.world.ids(place);
        match (self.input.int_in_range(0..=7)?, ids) {
            (1, [first, ..]) => Ok(*first),
            (2, [.., last]) => Ok(*last),
            (3.., [_, ..]) => self.input.choose(ids).copied(),
            _ => self.any_live(),
        }
    }

    fn any_live(&mut self) -> Result<Id> {
        let store = &self.world.store;
        let start = self.input.int_in_range(0..=store.made())?;
        let live = (start..store.made()).chain(0..start).find(|&id| store.is_live(id));
        Ok(live.unwrap_or_else(|| self.world.make(0)))
    }

    /// An item to insert: a new one with this key, one that has been taken out, or any.
    fn offer(&mut self, key: u32) -> Result<Id> {
        let is_full = self.world.store.made() >= MOST_ITEMS;
        match (self.input.int_in_range(0..=7)?, &self.world.store.loose()[..]) {
            (3.., _) if !is_full => Ok(self.world.make(key)),
            (1.., loose @ [_, ..]) => self.input.choose(loose).copied(),
            _ => self.any_live(),
        }
    }

    /// New items with rising, falling or equal keys, and sometimes one other among them.
    fn run(&mut self) -> Result<Vec<Id>> {
        let len = self
            .input
            .int_in_range(0..=40)?
            .min(MOST_ITEMS.saturating_sub(self.world.store.made()));
        let start = self.input.int_in_range(0..=self.keys - 1)?;
        let stride = *self.input.choose(&[1, 1, 3, self.keys - 1, 0])?;
        let mut ids: Vec<_> =
            (0..len as u32).map(|i| self.world.make((start + i * stride) % self.keys)).collect();
        if self.input.ratio(1, 4)? {
            let other = self.offer(start)?;
            if !ids.contains(&other) {
                ids.insert(self.input.int_in_range(0..=len)?, other);
            }
        }
        Ok(ids)
    }

    fn bound(&mut self, key: u32) -> Result<Bound<u32>> {
        use Bound::{Excluded, Included, Unbounded};
        self.input
            .choose(&[Included(key), Excluded(key), Included(key), Excluded(key), Unbounded])
            .copied()
    }

    fn query(&mut self, key: u32) -> Result<Query> {
        Ok(match self.input.int_in_range(0..=4)? {
            0 => Query::Key(key),
            1 => Query::Node(key),
            2 => Query::Lower(self.bound(key)?),
            3 => Query::Upper(self.bound(key)?),
            _ => Query::End(self.side()?),
        })
    }

    fn span(&mut self, place: Place, key: u32) -> Result<Span> {
        Ok(match self.input.int_in_range(0..=3)? {
            0 => Span::All,
            1 => Span::Equal(key),
            _ => {
                let end = self.key(place)?;
                Span::Range(self.bound(key)?, self.bound(end)?)
            }
        })
    }

    fn pass(&mut self) -> Result<Pass> {
        let (len, bits): (u8, u8) = (self.input.int_in_range(0..=8)?, self.input.arbitrary()?);
        let ends = (0..len).map(|bit| if (bits >> bit) & 1 == 0 { Left } else { Right }).collect();
        Ok(Pass(ends, *self.input.choose(&[Fate::Drop, Fate::Forget, Fate::Last, Fate::Finish])?))
    }

    fn moves(&mut self, key: u32) -> Result<Vec<Move>> {
        let mut moves = vec![];
        for _ in 0..self.input.int_in_range(0..=6)? {
            moves.push(match self.input.int_in_range(0..=5)? {
                0..=1 => Move::Step(self.side()?),
                2 => Move::Peek(self.side()?),
                3 => Move::Remove,
                _ => {
                    let near = key.saturating_add_signed(self.input.int_in_range(-1..=1)?);
                    Move::Insert(self.side()?, self.offer(near)?)
                }
            });
        }
        Ok(moves)
    }
}
