//! What the owned containers hold under test.

use std::borrow::Borrow;
use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt::{self, Debug, Formatter};

use crate::hostile::{self, Call, Token};

/// A hostile key that can change in place. Its `==` and `>` stay honest, so that a lie cannot make
/// a range look reversed: a fuzzer would take that panic for a crash.
#[derive(Clone, PartialEq, Eq)]
pub struct Number(pub Cell<u32>);

pub fn number(key: u32) -> Number {
    Number(Cell::new(key))
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        hostile::compare(&self.0, &other.0)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    fn gt(&self, other: &Self) -> bool {
        self.0 > other.0
    }
}

/// A key or a value. Items with one key are equal, and their tags tell them apart.
#[derive(Clone)]
pub struct Item {
    pub key: Number,
    pub tag: u32,
    token: Option<Token>,
}

impl Item {
    /// An item that the ledger does not count, to search with or to forget.
    pub fn probe(key: u32) -> Self {
        Item { key: number(key), tag: 0, token: None }
    }

    /// Fails if the item has been dropped.
    fn numbers(&self) -> (u32, u32) {
        assert!(self.token.as_ref().is_none_or(Token::is_live), "a dropped item is in use");
        (self.key.0.get(), self.tag)
    }
}

impl Borrow<Number> for Item {
    fn borrow(&self) -> &Number {
        &self.key
    }
}

impl Ord for Item {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key.cmp(&other.key)
    }
}

impl PartialOrd for Item {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Item {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Item {}

/// Counts as a [`Call::Closure`].
impl Debug for Item {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        hostile::tick(Call::Closure);
        Debug::fmt(&self.numbers().0, f)
    }
}

/// A copy of what one entry holds. A set's value stands for both its key and its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub key: u32,
    pub key_tag: u32,
    pub value_tag: u32,
}

/// An entry of a map or of a set, owned or borrowed.
pub trait ToRow {
    fn row(&self) -> Row;
}

impl ToRow for Item {
    fn row(&self) -> Row {
        (self, self).row()
    }
}

impl ToRow for &Item {
    fn row(&self) -> Row {
        Item::row(self)
    }
}

impl<K: Borrow<Item>, V: Borrow<Item>> ToRow for (K, V) {
    fn row(&self) -> Row {
        let (key, key_tag) = self.0.borrow().numbers();
        Row { key, key_tag, value_tag: self.1.borrow().numbers().1 }
    }
}

pub fn row(entry: impl ToRow) -> Row {
    entry.row()
}

pub type Pair<'a> = (&'a Item, &'a Item);

/// A borrowed entry of a map or of a set.
pub trait ToPair<'a> {
    fn pair(self) -> Pair<'a>;
}

impl<'a> ToPair<'a> for &'a Item {
    fn pair(self) -> Pair<'a> {
        (self, self)
    }
}

impl<'a> ToPair<'a> for Pair<'a> {
    fn pair(self) -> Pair<'a> {
        self
    }
}

/// An owned entry of a map or of a set.
pub trait Make {
    fn make(key: u32, tag: u32) -> Self;
}

impl Make for Item {
    fn make(key: u32, tag: u32) -> Self {
        Item { key: number(key), tag, token: Some(Token::new()) }
    }
}

impl Make for (Item, Item) {
    fn make(key: u32, tag: u32) -> Self {
        (Item::make(key, tag), Item::make(key, tag))
    }
}
