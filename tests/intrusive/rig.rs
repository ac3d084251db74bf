//! One container under test, of any type, link kind and policy.

use splaylink::raw::Side::{self, Left, Right};

use crate::hostile;
use crate::kit::{Fact, Id, Insertion, Op, Place, Query, SUBJECTS, Seat, Subject, World, items};

pub const SIDES: [Side; 2] = [Left, Right];
pub const TREE: &[Place] = &[Place::Tree];
pub const TREE_AND_QUEUE: &[Place] = &[Place::Tree, Place::Queue];
pub const EVERY_TYPE: &[Place] = &[Place::Tree, Place::Queue, Place::Frozen];

/// `full`, or under Miri something small.
pub const fn size(full: u32) -> u32 {
    if cfg!(miri) { 16 } else { full }
}

/// The keys of a range, from its `side` end.
pub fn from(side: Side, keys: std::ops::Range<u32>) -> Vec<u32> {
    if side == Left { keys.collect() } else { keys.rev().collect() }
}

/// The keys below `len`, in a fixed random order.
pub fn shuffled(len: u32) -> Vec<u32> {
    let mut keys = from(Left, 0..len);
    fastrand::Rng::with_seed(7).shuffle(&mut keys);
    keys
}

/// A type of container, with its link kind and policy.
#[derive(Clone, Copy)]
pub struct Site {
    pub subject: Subject,
    pub place: Place,
}

/// These types of container, with every link kind and, but for the queue, every policy. Under
/// Miri, two link kinds.
pub fn sites(places: &[Place]) -> Vec<Site> {
    let subjects = if cfg!(miri) { &[SUBJECTS[1], SUBJECTS[6]] } else { &SUBJECTS[..] };
    let all = places
        .iter()
        .flat_map(|&place| subjects.iter().map(move |&subject| Site { subject, place }));
    all.filter(|site| site.place != Place::Queue || site.subject.always_splays()).collect()
}

/// The trees that always splay. Only they can be given any shape, such as a chain.
pub fn always() -> Vec<Site> {
    sites(TREE).into_iter().filter(|site| site.subject.always_splays()).collect()
}

impl Site {
    pub fn empty(self) -> Rig {
        Rig { world: World::new(self.subject), place: self.place }
    }

    /// A container into which these keys went in this order. Their items are numbered from 0.
    pub fn filled(self, keys: &[u32]) -> Rig {
        let mut rig = self.empty();
        rig.fill(self.place, Insertion::Multi, keys);
        rig
    }

    /// Under `Always`, a tree of this shape. Under the other policies, one of these keys.
    pub fn shaped(self, preorder: &[u32]) -> Rig {
        let mut rig = self.empty();
        rig.fill(self.place, Insertion::Fixed, preorder);
        rig
    }

    /// As [`shaped`](Self::shaped). An adaptive tree has then had enough lookups at its top to reach
    /// the quiet part of its cycle, where they only search.
    pub fn settled(self, preorder: &[u32]) -> Rig {
        let mut rig = self.shaped(preorder);
        let lookups = if self.subject.is_adaptive() { 36 } else { 0 };
        for &key in preorder.iter().take(2).cycle().take(lookups) {
            rig.apply(Op::Find(Query::Key(key)));
        }
        rig
    }
}

pub struct Rig {
    pub world: World,
    pub place: Place,
}

impl Rig {
    /// Inserts new items, unchecked. Those for the frozen tree go through an empty spare tree.
    pub fn fill(&mut self, place: Place, how: Insertion, keys: &[u32]) {
        let target = if place == Place::Frozen { Place::Spare } else { place };
        for &key in keys {
            let op = Op::Insert(how, self.world.make(key));
            assert_eq!(self.world.apply(target, &op), [Fact::Done]);
        }
        if place == Place::Frozen {
            self.world.apply(target, &Op::Freeze);
        }
    }

    pub fn allows(&self, op: &Op) -> bool {
        self.world.allows(self.place, op)
    }

    /// Carries out an operation, and checks it against the model.
    pub fn step(&mut self, op: Op) -> Vec<Fact> {
        self.world.step(self.place, &op)
    }

    /// As [`step`](Self::step), giving the keys of the items that it reports.
    pub fn step_for_keys(&mut self, op: Op) -> Vec<u32> {
        let before = self.shape();
        let key = |id| before.iter().find(|seat| seat.id == id).unwrap().key;
        items(&self.step(op)).into_iter().map(key).collect()
    }

    /// Carries out an operation, unchecked.
    pub fn apply(&mut self, op: Op) -> Vec<Fact> {
        self.world.apply(self.place, &op)
    }

    /// How many comparisons an operation makes.
    pub fn cost(&mut self, op: Op) -> usize {
        hostile::comparisons(|| self.apply(op))
    }

    /// How many nodes are on the path to a key.
    pub fn path_len(&mut self, key: u32) -> usize {
        self.cost(Op::Peek(Query::Key(key)))
    }

    /// The insertion of a new item.
    pub fn insertion(&mut self, how: Insertion, key: u32) -> Op {
        Op::Insert(how, self.world.make(key))
    }

    pub fn shape(&self) -> Vec<Seat> {
        self.world.shape(self.place)
    }

    pub fn ids(&self) -> Vec<Id> {
        self.shape().iter().map(|seat| seat.id).collect()
    }

    pub fn keys(&self) -> Vec<u32> {
        self.shape().iter().map(|seat| seat.key).collect()
    }

    pub fn preorder(&self) -> Vec<u32> {
        let shape = self.shape();
        let (mut keys, mut subtrees) = (vec![], vec![&shape[..]]);
        while let Some(subtree) = subtrees.pop() {
            if let Some((left, root, right)) = parts(subtree) {
                keys.push(root.key);
                subtrees.extend([right, left]);
            }
        }
        keys
    }

    /// The keys that a search for `key` meets, worked out from the shape.
    #[cfg(not(miri))]
    pub fn path(&self, key: u32) -> Vec<u32> {
        let shape = self.shape();
        let (mut keys, mut subtree) = (vec![], &shape[..]);
        while let Some((left, root, right)) = parts(subtree).filter(|_| keys.last() != Some(&key)) {
            keys.push(root.key);
            subtree = if key < root.key { left } else { right };
        }
        keys
    }
}

/// Says which container a failure was in.
impl Drop for Rig {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("in {:?} with {}", self.place, self.world.subject.name);
        }
    }
}

fn parts(subtree: &[Seat]) -> Option<(&[Seat], Seat, &[Seat])> {
    let root = (0..subtree.len()).min_by_key(|&at| subtree[at].depth)?;
    Some((&subtree[..root], subtree[root], &subtree[root + 1..]))
}
