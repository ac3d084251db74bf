//! Operations as data, and what they report. `Left` always means the low end.

use std::ops::Bound;

use splaylink::raw::Side;

use super::Id;

/// The container that an operation is for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Tree,
    /// A second tree. Each of the two is the other's partner in a split or an append.
    Spare,
    Queue,
    Frozen,
}

impl Place {
    pub const ALL: [Place; 4] = [Place::Tree, Place::Spare, Place::Queue, Place::Frozen];

    pub fn partner(self) -> Place {
        if self == Place::Tree { Place::Spare } else { Place::Tree }
    }
}

/// Which of two equivalent calls to make.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Plain,
    /// The `_by` form of a search, or `into_iter` in place of a named method.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Insertion {
    Unique,
    /// `insert_multi`, or the queue's `push`.
    Multi,
    Fixed,
}

/// One element to look for.
#[derive(Clone, Copy, Debug)]
pub enum Query {
    Key(u32),
    /// As `Key`, through a `NodeRef`.
    Node(u32),
    Lower(Bound<u32>),
    Upper(Bound<u32>),
    End(Side),
}

/// A run of elements.
#[derive(Clone, Copy, Debug)]
pub enum Span {
    All,
    Range(Bound<u32>, Bound<u32>),
    Equal(u32),
}

/// The use of an iterator: one item from each of these ends, and then its fate.
#[derive(Clone, Debug)]
pub struct Pass(pub Vec<Side>, pub Fate);

impl Pass {
    pub const WHOLE: Pass = Pass(vec![], Fate::Finish);
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    Drop,
    Forget,
    Last,
    Finish,
}

/// What a cursor does. Its element is reported at the start and after each.
#[derive(Clone, Copy, Debug)]
pub enum Move {
    Step(Side),
    Peek(Side),
    Remove,
    Insert(Side, Id),
}

#[derive(Clone, Debug)]
pub enum Op {
    Insert(Insertion, Id),
    FindOrInsert(u32, Id),
    Extend(Vec<Id>),
    ExtendSorted(Vec<Id>),
    Find(Query),
    FindOldest(u32),
    Peek(Query),
    Remove(u32),
    RemoveOldest(u32),
    /// `remove_element`, on a tree or a queue.
    RemoveElement(u32, Id),
    Pop(Side),
    /// From the first key to the second.
    Rekey(u32, u32),
    Reschedule(u32, Id, u32),
    /// Keeps the items whose number, modulo 32, is a bit of this mask.
    Retain(u32),
    /// What is split off replaces the partner.
    Split(u32),
    Append,
    /// Freezes the tree, and thaws the frozen one in its place.
    Freeze,
    Rebalance,
    /// `clone_with`, which is given this very item, if any, in place of a copy of it.
    Copy(Option<Id>),
    Check,
    Format,
    Clear,
    /// Forgets the container.
    Forget,
    Drain(Pass),
    Walk(Span, Pass),
    Cursor(Query, Vec<Move>),
    // The rest need parents. Those that name an item report `Nothing` if it is elsewhere.
    Iter(Span, Pass),
    Neighbours(Id),
    SplayAt(Id),
    /// `remove_at`, on a tree or a queue.
    RemoveAt(Id),
    CursorAt(Id, Vec<Move>),
}

impl Op {
    pub fn needs_parent(&self) -> bool {
        use Op::*;
        matches!(self, Iter(..) | Neighbours(_) | SplayAt(_) | RemoveAt(_) | CursorAt(..))
    }

    /// Whether that type of container has the operation.
    pub fn applies_to(&self, place: Place) -> bool {
        use Op::*;
        match self {
            Peek(_) | Check | Format | Clear | Forget | Drain(_) | Iter(..) | Neighbours(_) => true,
            Insert(Insertion::Multi, _) | Extend(_) | Find(Query::End(_)) | Pop(_) => {
                place != Place::Frozen
            }
            RemoveElement(..) | Reschedule(..) | RemoveAt(_) | Walk(Span::All, _) => {
                place != Place::Frozen
            }
            _ => matches!(place, Place::Tree | Place::Spare),
        }
    }

    /// The items that it tries to insert.
    pub fn offered(&self) -> Vec<Id> {
        match self {
            Op::Insert(_, id) | Op::FindOrInsert(_, id) => vec![*id],
            Op::Extend(ids) | Op::ExtendSorted(ids) => ids.clone(),
            Op::Cursor(_, moves) | Op::CursorAt(_, moves) => moves
                .iter()
                .filter_map(|step| if let Move::Insert(_, id) = step { Some(*id) } else { None })
                .collect(),
            _ => vec![],
        }
    }

    pub fn keeps_shape(&self) -> bool {
        use Op::*;
        matches!(self, Peek(_) | Copy(_) | Check | Format | Iter(..) | Neighbours(_))
    }
}

/// One thing that an operation reports.
#[derive(Clone, Debug, PartialEq)]
pub enum Fact {
    Item(Id),
    Nothing,
    Done,
    EqualKey(Id),
    AlreadyLinked(Id),
    OutOfOrder(Id),
    /// An iterator's exact length, or how many items an extension left untried.
    Count(usize),
    Text(String),
    Broken(splaylink::CheckError),
}

impl From<Option<Id>> for Fact {
    fn from(id: Option<Id>) -> Self {
        id.map_or(Fact::Nothing, Fact::Item)
    }
}

/// The items among some facts.
pub fn items(facts: &[Fact]) -> Vec<Id> {
    facts
        .iter()
        .filter_map(|fact| if let Fact::Item(id) = fact { Some(*id) } else { None })
        .collect()
}

/// Whether [`Op::Retain`] keeps an item.
pub fn is_kept(mask: u32, id: Id) -> bool {
    (mask >> (id % 32)) & 1 == 1
}
