//! Turns what the containers return into facts.

use std::rc::Rc;
use std::{mem, ptr};

use splaylink::raw::Side::{Left, Right};
use splaylink::{Adapter, CheckError, Cursor, ExtendError, InsertError, NodeRef, Policy};

use super::{Fact, Fate, Id, Item, Move, Pass, Store};
use crate::hostile::{self, Call};

pub type Outcome<T = ()> = Result<T, InsertError<Rc<Item>>>;

/// Items to extend a container with. Asking for one counts as a closure.
pub struct Offers(std::vec::IntoIter<Rc<Item>>);

impl Iterator for Offers {
    type Item = Rc<Item>;

    fn next(&mut self) -> Option<Rc<Item>> {
        hostile::tick(Call::Closure);
        self.0.next()
    }
}

pub struct Log<'a> {
    pub store: &'a mut Store,
    pub facts: Vec<Fact>,
}

impl Log<'_> {
    pub fn seen(&mut self, item: Option<&Item>) {
        self.facts.push(item.map(|item| item.id).into());
    }

    pub fn node<A: Adapter<Element = Item>>(&mut self, node: Option<NodeRef<'_, A, Rc<Item>>>) {
        if let Some(node) = node {
            let stored = Rc::as_ptr(&node.clone_pointer());
            assert!(ptr::eq(stored, node.as_non_null().as_ptr()) && ptr::eq(stored, node.get()));
        }
        self.seen(node.map(NodeRef::get));
    }

    pub fn removed(&mut self, item: Option<Rc<Item>>) {
        let id = item.map(|item| self.store.receive(item));
        self.facts.push(id.into());
    }

    pub fn inserted(&mut self, outcome: Outcome) {
        let fact = match outcome {
            Ok(()) => Fact::Done,
            Err(InsertError::EqualKey(item)) => Fact::EqualKey(self.store.receive(item)),
            Err(InsertError::OutOfOrder(item)) => Fact::OutOfOrder(self.store.receive(item)),
            Err(InsertError::AlreadyLinked(item)) => {
                Fact::AlreadyLinked(self.store.take_back(item))
            }
            Err(other) => panic!("an unknown refusal: {other}"),
        };
        self.facts.push(fact);
    }

    pub fn offers(&mut self, ids: &[Id]) -> Offers {
        Offers(ids.iter().map(|&id| self.store.offer(id)).collect::<Vec<_>>().into_iter())
    }

    pub fn extended(&mut self, outcome: Result<(), ExtendError<Rc<Item>, Offers>>) {
        let Err(error) = outcome else { return self.facts.push(Fact::Done) };
        self.inserted(Err(error.refused));
        self.facts.push(Fact::Count(error.rest.0.len()));
        error.rest.0.for_each(|item| _ = self.store.take_back(item));
    }

    /// The closure of a change of key.
    pub fn change(&mut self, item: &Item, key: u32) {
        assert!(!item.is_linked(), "an item is lent out unlinked");
        self.seen(Some(item));
        item.key.set(key);
        hostile::tick(Call::Closure);
    }

    pub fn changed(&mut self, outcome: Outcome<bool>) {
        match outcome {
            Ok(false) => self.facts.push(Fact::Nothing),
            other => self.inserted(other.map(drop)),
        }
    }

    pub fn checked(&mut self, outcome: Result<(), CheckError>) {
        self.facts.push(outcome.map_or_else(Fact::Broken, |()| Fact::Done));
    }

    /// Uses an iterator, and gives each item to `note`. Reports its length whenever that is exact.
    pub fn pass<I: DoubleEndedIterator>(
        &mut self,
        mut iter: I,
        Pass(ends, fate): &Pass,
        note: fn(&mut Self, Option<I::Item>),
    ) {
        for &end in ends {
            note(self, if end == Left { iter.next() } else { iter.next_back() });
            if let (least, Some(most)) = iter.size_hint() {
                assert_eq!(least, most);
                self.facts.push(Fact::Count(least));
            }
        }
        match fate {
            Fate::Drop => drop(iter),
            Fate::Forget => mem::forget(iter),
            Fate::Last => note(self, iter.last()),
            Fate::Finish => iter.for_each(|item| note(self, Some(item))),
        }
    }

    pub fn cursor<A: Adapter<Element = Item>, S: Policy>(
        &mut self,
        mut cursor: Cursor<'_, A, Rc<Item>, S>,
        moves: &[Move],
    ) {
        self.node(cursor.node());
        for &step in moves {
            match step {
                Move::Step(Left) => cursor.move_prev(),
                Move::Step(Right) => cursor.move_next(),
                Move::Peek(Left) => self.seen(cursor.peek_prev()),
                Move::Peek(Right) => self.seen(cursor.peek_next()),
                Move::Remove => self.removed(cursor.remove()),
                Move::Insert(side, id) => {
                    let item = self.store.offer(id);
                    self.inserted(match side {
                        Left => cursor.insert_before(item),
                        Right => cursor.insert_after(item),
                    });
                }
            }
            self.seen(cursor.get());
        }
        if moves.len() % 2 == 1 {
            #[allow(
                clippy::forget_non_drop,
                reason = "it must stay harmless if it gains a `Drop`"
            )]
            mem::forget(cursor);
        }
    }
}
