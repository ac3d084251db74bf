//! What each operation should report and leave, worked out on sorted `Vec`s.

use std::collections::VecDeque;
use std::mem;
use std::ops::{Bound, RangeBounds};

use splaylink::raw::Side::{self, Left, Right};

use super::op::is_kept;
use super::{Fact, Fate, Id, Insertion, Move, Op, Pass, Place, Query, Span};

#[derive(Clone, Default)]
pub struct Model {
    /// Each container's items, in order.
    pub places: [Vec<Id>; 4],
    /// Each item's key.
    pub keys: Vec<u32>,
    /// The items that stay linked because their container was forgotten.
    pub leaked: Vec<Id>,
    pub has_parent: bool,
}

impl Model {
    /// Carries out `op`. Where a search may stop at any of several equal keys, it stops at `hint` if
    /// that is one of them.
    pub fn apply(&mut self, place: Place, op: &Op, hint: Option<Id>) -> Vec<Fact> {
        let ids = mem::take(&mut self.places[place as usize]);
        let mut turn = Turn { model: self, ids, place, hint, facts: vec![] };
        turn.apply(op);
        let Turn { ids, facts, .. } = turn;
        self.places[place as usize] = ids;
        facts
    }
}

/// One operation under way, with its container taken out of the model.
struct Turn<'a> {
    model: &'a mut Model,
    ids: Vec<Id>,
    place: Place,
    hint: Option<Id>,
    facts: Vec<Fact>,
}

impl Turn<'_> {
    fn key(&self, id: Id) -> u32 {
        self.model.keys[id]
    }

    fn is_linked(&self, id: Id) -> bool {
        let Model { places, leaked, .. } = &*self.model;
        places.iter().chain([&self.ids, leaked]).any(|ids| ids.contains(&id))
    }

    fn index(&self, id: Id) -> Option<usize> {
        self.ids.iter().position(|&other| other == id)
    }

    fn element(&self, key: u32, id: Id) -> Option<usize> {
        self.index(id).filter(|_| self.key(id) == key)
    }

    fn oldest(&self, key: u32) -> Option<usize> {
        self.ids.iter().position(|&id| self.key(id) == key)
    }

    fn answer(&self, query: Query) -> Option<usize> {
        let mut keys = self.ids.iter().map(|&id| self.key(id));
        match query {
            Query::Key(key) | Query::Node(key) => {
                self.hint.and_then(|id| self.element(key, id)).or(self.oldest(key))
            }
            Query::Lower(bound) => keys.position(|key| (bound, Bound::Unbounded).contains(&key)),
            Query::Upper(bound) => keys.rposition(|key| (Bound::Unbounded, bound).contains(&key)),
            Query::End(side) => self.beside(None, !side),
        }
    }

    /// The position next to `at`, where `None` lies between the last and the first.
    fn beside(&self, at: Option<usize>, side: Side) -> Option<usize> {
        match side {
            Left => at.unwrap_or(self.ids.len()).checked_sub(1),
            Right => Some(at.map_or(0, |at| at + 1)).filter(|&next| next < self.ids.len()),
        }
    }

    fn see(&mut self, at: Option<usize>) {
        self.facts.push(at.map(|at| self.ids[at]).into());
    }

    fn remove(&mut self, at: Option<usize>) -> Option<Id> {
        self.see(at);
        Some(self.ids.remove(at?))
    }

    /// Inserts at an index, if the item is free and belongs there.
    fn insert_at(&mut self, at: usize, id: Id) -> Fact {
        let key = self.key(id);
        if self.is_linked(id) {
            return Fact::AlreadyLinked(id);
        }
        let (before, after) = (self.ids[..at].last(), self.ids.get(at));
        if before.is_some_and(|&b| self.key(b) > key) || after.is_some_and(|&a| self.key(a) < key) {
            return Fact::OutOfOrder(id);
        }
        self.ids.insert(at, id);
        Fact::Done
    }

    fn insert(&mut self, how: Insertion, id: Id) -> Fact {
        let key = self.key(id);
        let is_unique = how != Insertion::Multi && self.place != Place::Queue;
        if is_unique && self.oldest(key).is_some() && !self.is_linked(id) {
            return Fact::EqualKey(id);
        }
        self.insert_at(self.ids.partition_point(|&other| self.key(other) <= key), id)
    }

    fn extend(&mut self, ids: &[Id], insert: fn(&mut Self, Id) -> Fact) {
        for (done, &id) in ids.iter().enumerate() {
            let fact = insert(self, id);
            if fact != Fact::Done {
                return self.facts.extend([fact, Fact::Count(ids.len() - done - 1)]);
            }
        }
        self.facts.push(Fact::Done);
    }

    fn rekey(&mut self, how: Insertion, at: Option<usize>, key: u32) {
        if let Some(id) = self.remove(at) {
            self.model.keys[id] = key;
            let fact = self.insert(how, id);
            self.facts.push(fact);
        }
    }

    /// Returns the items that the pass did not take from either end.
    fn pass(&mut self, span: Span, Pass(ends, fate): &Pass, is_exact: bool) -> VecDeque<Id> {
        let is_within = |id: &Id| match span {
            Span::All => true,
            Span::Range(start, end) => (start, end).contains(&self.key(*id)),
            Span::Equal(key) => self.key(*id) == key,
        };
        let mut rest: VecDeque<_> = self.ids.iter().copied().filter(is_within).collect();
        for &end in ends {
            self.facts.push(if end == Left { rest.pop_front() } else { rest.pop_back() }.into());
            self.facts.extend(is_exact.then_some(Fact::Count(rest.len())));
        }
        match fate {
            Fate::Drop | Fate::Forget => {}
            Fate::Last => self.facts.push(rest.back().copied().into()),
            Fate::Finish => self.facts.extend(rest.iter().copied().map(Fact::Item)),
        }
        rest
    }

    fn cursor(&mut self, mut at: Option<usize>, moves: &[Move]) {
        self.see(at);
        for &step in moves {
            match step {
                Move::Step(side) => at = self.beside(at, side),
                Move::Peek(side) => self.see(self.beside(at, side)),
                Move::Remove => {
                    self.remove(at);
                    at = at.filter(|&at| at < self.ids.len());
                }
                Move::Insert(side, id) => {
                    let current = at.map(|at| self.ids[at]);
                    let gap = match side {
                        Left => at.unwrap_or(self.ids.len()),
                        Right => at.map_or(0, |at| at + 1),
                    };
                    let fact = self.insert_at(gap, id);
                    self.facts.push(fact);
                    at = current.and_then(|id| self.index(id));
                }
            }
            self.see(at);
        }
    }

    fn apply(&mut self, op: &Op) {
        let partner = self.place.partner() as usize;
        match *op {
            Op::Insert(how, id) => self.facts = vec![self.insert(how, id)],
            Op::FindOrInsert(key, id) => match self.answer(Query::Key(key)) {
                Some(at) => self.see(Some(at)),
                None if self.is_linked(id) => self.facts.push(Fact::AlreadyLinked(id)),
                None if self.key(id) != key => self.facts.push(Fact::OutOfOrder(id)),
                None => {
                    self.insert(Insertion::Unique, id);
                    self.facts.push(Fact::Item(id));
                }
            },
            Op::Extend(ref ids) => self.extend(ids, |turn, id| turn.insert(Insertion::Unique, id)),
            Op::ExtendSorted(ref ids) => {
                self.extend(ids, |turn, id| turn.insert_at(turn.ids.len(), id))
            }
            Op::Find(query) | Op::Peek(query) => self.see(self.answer(query)),
            Op::FindOldest(key) => self.see(self.oldest(key)),
            Op::Remove(key) => _ = self.remove(self.answer(Query::Key(key))),
            Op::RemoveOldest(key) => _ = self.remove(self.oldest(key)),
            Op::RemoveElement(key, id) => _ = self.remove(self.element(key, id)),
            Op::RemoveAt(id) => _ = self.remove(self.index(id)),
            Op::Pop(side) => _ = self.remove(self.answer(Query::End(side))),
            Op::Rekey(key, new) => self.rekey(Insertion::Unique, self.answer(Query::Key(key)), new),
            Op::Reschedule(key, id, new) => {
                self.rekey(Insertion::Multi, self.element(key, id), new)
            }
            Op::Retain(mask) => {
                self.pass(Span::All, &Pass::WHOLE, false);
                self.ids.retain(|&id| is_kept(mask, id));
            }
            Op::Split(key) => {
                let at = self.ids.partition_point(|&id| self.key(id) < key);
                self.model.places[partner] = self.ids.split_off(at);
            }
            Op::Append => {
                self.ids.append(&mut self.model.places[partner]);
                self.ids.sort_by_key(|&id| self.model.keys[id]);
            }
            Op::Freeze => mem::swap(&mut self.ids, &mut self.model.places[Place::Frozen as usize]),
            Op::Rebalance => {}
            Op::Copy(Some(id)) if self.ids.contains(&id) => {
                self.facts.push(Fact::AlreadyLinked(id))
            }
            Op::Copy(_) | Op::Check => self.facts.push(Fact::Done),
            Op::Format => self.facts.push(Fact::Text(match self.model.has_parent {
                true => format!("{:?}", self.ids).replace('[', "{").replace(']', "}"),
                false => format!("SplayTree {{ len: {}, .. }}", self.ids.len()),
            })),
            Op::Clear => self.ids.clear(),
            Op::Forget => self.model.leaked.append(&mut self.ids),
            Op::Drain(ref pass) => {
                let rest = self.pass(Span::All, pass, true);
                self.model.leaked.extend(rest.into_iter().filter(|_| pass.1 == Fate::Forget));
                self.ids.clear();
            }
            Op::Walk(span, ref pass) | Op::Iter(span, ref pass) => {
                _ = self.pass(span, pass, matches!(span, Span::All))
            }
            Op::Cursor(Query::Key(key) | Query::Node(key), ref moves) => {
                self.cursor(self.oldest(key), moves);
            }
            Op::Cursor(start, ref moves) => self.cursor(self.answer(start), moves),
            Op::Neighbours(id) | Op::CursorAt(id, _) if self.index(id).is_none() => self.see(None),
            Op::Neighbours(id) => {
                self.see(self.beside(self.index(id), Left));
                self.see(self.beside(self.index(id), Right));
            }
            Op::CursorAt(id, ref moves) => self.cursor(self.index(id), moves),
            Op::SplayAt(id) => self.see(self.index(id)),
        }
    }
}
