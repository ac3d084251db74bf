//! An interpreter that runs the `raw` routines beside a safe model, and compares every word.
//!
//! A node is named by its key.

mod arena;
mod model;

use std::cmp::Ordering;

use arbitrary::{Result, Unstructured};
use splaylink::raw::Side::{self, Left, Right};

use arena::Nodes;
pub use arena::{KINDS, Kind};
use model::Model;

/// A node's left and right child.
pub type Children = [Option<u32>; 2];

/// A call of one routine.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Search(u32),
    Splay(u32),
    Add(u32),
    AddFixed(u32),
    Detach(u32),
    SplayEnd(Side),
    DetachEnd(Side),
    SplayUp(u32),
    /// Rotates this node down to this side, and stores the result where the node was.
    Rotate(Side, u32),
    /// `init_headers`. Until `Assemble`, the root is that of the middle tree.
    Open,
    /// Links the middle root into the tree on this side.
    Link(Side),
    Assemble,
}

/// What a routine returned, and what it asked its comparator about.
#[derive(Debug, Default, PartialEq)]
pub struct Answer {
    /// For an addition, the equal node that it was refused for.
    pub node: Option<u32>,
    pub order: Option<Ordering>,
    pub compared: Vec<u32>,
}

/// The nodes that come after those with keys.
#[derive(Clone, Copy)]
struct Extras {
    headers: [u32; 2],
    /// Offered in place of a node whose key is in the tree already.
    twin: u32,
}

/// A real tree and its model, in step.
pub struct Pair {
    kind: Kind,
    real: Box<dyn Nodes>,
    model: Model,
    extras: Extras,
}

impl Pair {
    /// An empty tree for the keys below `keys`. The left header is `keys`, and the right one follows.
    pub fn new(kind: Kind, keys: u32) -> Self {
        let extras = Extras { headers: [keys, keys + 1], twin: keys + 2 };
        Pair { kind, real: (kind.make)(extras), model: Model::new(extras), extras }
    }

    /// A tree of the given shape.
    pub fn shaped(kind: Kind, keys: u32, preorder: &[u32]) -> Self {
        let mut pair = Pair::new(kind, keys);
        for &key in preorder {
            pair.apply(Op::AddFixed(key));
        }
        pair
    }

    /// Whether the routine's contract allows the call.
    pub fn allows(&self, op: Op) -> bool {
        let model = &self.model;
        let has = |node, side| model.contains(node) && model.child(node, side).is_some();
        match op {
            Op::Open => !model.is_open && model.root.is_some(),
            Op::Link(side) => model.is_open && model.root.is_some_and(|root| has(root, !side)),
            Op::Assemble => model.is_open,
            Op::Rotate(side, node) => has(node, !side),
            Op::SplayUp(node) => !model.is_open && self.kind.has_parent && model.contains(node),
            _ => !model.is_open,
        }
    }

    fn apply(&mut self, op: Op) -> Answer {
        assert!(self.allows(op), "{op:?} would break the contract");
        let above = if let Op::Rotate(_, node) = op { self.model.slot_of(node) } else { None };
        // SAFETY: the model allows the call and names the slot, and the real tree matches the model.
        let answer = unsafe { self.real.apply(op, above) };
        assert_eq!(answer, self.model.apply(op), "{op:?} on {}", self.kind.name);
        answer
    }

    /// Calls a routine on both, and compares the answers, the children, the parents and the marks.
    pub fn step(&mut self, op: Op) -> Answer {
        let answer = self.apply(op);
        let (real, model, name) = (&self.real, &self.model, self.kind.name);
        assert_eq!(real.root(), model.root, "the root after {op:?} on {name}");
        for node in (0..self.extras.headers[0]).chain([self.extras.twin]) {
            let children = real.children(node);
            assert_eq!(children, model.children(node), "{node} after {op:?} on {name}");
            if self.kind.has_parent {
                for child in children.into_iter().flatten().flatten() {
                    assert_eq!(real.parent(child), Some(node), "{child}'s parent after {op:?}");
                }
            }
        }
        if model.is_open {
            for header in self.extras.headers {
                assert_eq!(real.children(header), model.children(header), "a header after {op:?}");
            }
        } else if let Some(root) = model.root {
            assert_eq!(real.parent(root), None, "the root's parent after {op:?}");
        }
        answer
    }

    /// The real tree's root.
    pub fn root(&self) -> Option<u32> {
        self.real.root()
    }

    /// The children of a real node or header, or `None` if it is marked as unlinked.
    pub fn children(&self, node: u32) -> Option<Children> {
        self.real.children(node)
    }

    /// The real tree's keys in preorder.
    pub fn preorder(&self) -> Vec<u32> {
        let (mut keys, mut stack) = (vec![], Vec::from_iter(self.root()));
        while let Some(node) = stack.pop() {
            keys.push(node);
            stack.extend(self.children(node).into_iter().flatten().rev().flatten());
        }
        keys
    }
}

/// Reads `data` as a link kind and a series of calls, and checks each against the model.
pub fn run(data: &[u8]) {
    // Running out of bytes only ends the series.
    let _ = interpret(&mut Unstructured::new(data));
}

fn interpret(input: &mut Unstructured) -> Result<()> {
    let keys = *input.choose(&[4, 16, 64, 200])?;
    let mut pair = Pair::new(*input.choose(&KINDS)?, keys);
    let mut key = 0;
    while !input.is_empty() {
        // Stepping from one key to the next builds long chains.
        key = match input.int_in_range(0..=3)? {
            0 => (key + 1) % keys,
            1 => (key + keys - 1) % keys,
            _ => input.int_in_range(0..=keys - 1)?,
        };
        let side = *input.choose(&[Left, Right])?;
        let op = if let (true, Some(middle)) = (pair.model.is_open, pair.model.root) {
            *input.choose(&[
                Op::Link(side),
                Op::Link(side),
                Op::Rotate(side, middle),
                Op::Assemble,
            ])?
        } else {
            *input.choose(&[
                Op::Add(key),
                Op::Add(key),
                Op::Add(key),
                Op::AddFixed(key),
                Op::AddFixed(key),
                Op::Search(key),
                Op::Splay(key),
                Op::Detach(key),
                Op::SplayEnd(side),
                Op::DetachEnd(side),
                Op::SplayUp(key),
                Op::Rotate(side, key),
                Op::Open,
            ])?
        };
        if pair.allows(op) {
            pair.step(op);
        }
    }
    Ok(())
}
