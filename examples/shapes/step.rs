//! The lines of a shape script, and what each does to a tree.

use std::fmt::{self, Display, Formatter};

use splaylink::{Link, SplayTree, adapter};

use crate::common::words::{Words, quoted};

/// An element that is nothing but its key.
pub struct Item {
    pub key: i64,
    link: Link,
}

adapter! {
    /// Items, smallest first.
    pub struct ByKey for Item { link: Link }
    key: i64 = |item| item.key;
}

/// The tree that a script works on.
pub type Tree = SplayTree<ByKey, Box<Item>>;

/// One of the textbook's routines, with its key.
#[derive(Clone, Copy)]
pub enum Step {
    Add(i64),
    AddFixed(i64),
    Member(i64),
    Detach(i64),
    Min,
    Max,
    DetachMin,
    DetachMax,
}

impl Step {
    /// Reads `OPERATION [KEY]`.
    pub fn parse(line: &str) -> Result<Self, String> {
        let (operation, mut words) = Words::split(line);
        let step = match operation.to_ascii_lowercase().as_str() {
            "add" => Step::Add(words.number("key")?),
            "addfixed" => Step::AddFixed(words.number("key")?),
            "member" => Step::Member(words.number("key")?),
            "detach" => Step::Detach(words.number("key")?),
            "min" => Step::Min,
            "max" => Step::Max,
            "detachmin" => Step::DetachMin,
            "detachmax" => Step::DetachMax,
            _ => {
                return Err(format!(
                    "unknown operation {}; write add, addfixed, member, detach, min, max, \
                     detachmin or detachmax",
                    quoted(operation)
                ));
            }
        };
        words.end()?;
        Ok(step)
    }

    /// Runs the routine, and gives the key that it added, found or detached.
    pub fn apply(self, tree: &mut Tree) -> Option<i64> {
        let new = |key: i64| Box::new(Item { key, link: Link::new() });
        let found = |item: &Item| item.key;
        let detached = |item: Box<Item>| item.key;
        match self {
            Step::Add(key) => tree.insert(new(key)).is_ok().then_some(key),
            Step::AddFixed(key) => tree.insert_fixed(new(key)).is_ok().then_some(key),
            Step::Member(key) => tree.find(&key).map(found),
            Step::Detach(key) => tree.remove(&key).map(detached),
            Step::Min => tree.first().map(found),
            Step::Max => tree.last().map(found),
            Step::DetachMin => tree.pop_first().map(detached),
            Step::DetachMax => tree.pop_last().map(detached),
        }
    }
}

impl Display for Step {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Step::Add(key) => write!(f, "add {key}"),
            Step::AddFixed(key) => write!(f, "addfixed {key}"),
            Step::Member(key) => write!(f, "member {key}"),
            Step::Detach(key) => write!(f, "detach {key}"),
            Step::Min => f.write_str("min"),
            Step::Max => f.write_str("max"),
            Step::DetachMin => f.write_str("detachmin"),
            Step::DetachMax => f.write_str("detachmax"),
        }
    }
}
