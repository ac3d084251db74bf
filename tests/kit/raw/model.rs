//! The textbook's routines in safe code, on an array of nodes that have no parents.

use std::cmp::Ordering;

use splaylink::raw::Side::{self, Left, Right};

use super::{Answer, Children, Extras, Op};

pub struct Model {
    pub root: Option<u32>,
    /// Whether the tree is in three parts.
    pub is_open: bool,
    /// `None` for a node that is in no tree.
    nodes: Vec<Option<Children>>,
    headers: [u32; 2],
}

/// The side of `node` on which `key` lies, unless it is the node's own.
fn towards(node: u32, key: u32) -> Option<Side> {
    match key.cmp(&node) {
        Ordering::Less => Some(Left),
        Ordering::Equal => None,
        Ordering::Greater => Some(Right),
    }
}

impl Model {
    pub(super) fn new(Extras { headers, twin }: Extras) -> Self {
        Model { root: None, is_open: false, nodes: vec![None; twin as usize + 1], headers }
    }

    pub fn children(&self, node: u32) -> Option<Children> {
        self.nodes[node as usize]
    }

    pub fn child(&self, node: u32, side: Side) -> Option<u32> {
        self.children(node).unwrap()[side as usize]
    }

    fn set(&mut self, node: u32, side: Side, child: Option<u32>) {
        self.nodes[node as usize].get_or_insert_default()[side as usize] = child;
    }

    /// The nodes that a plain search meets.
    fn path(&self, key: u32) -> Vec<u32> {
        std::iter::successors(self.root, |&node| self.child(node, towards(node, key)?)).collect()
    }

    /// Whether the node is in the tree, or in the middle one of three.
    pub fn contains(&self, node: u32) -> bool {
        self.path(node).last() == Some(&node)
    }

    /// The parent of `node` and the side of it on which `node` hangs.
    pub fn slot_of(&self, node: u32) -> Option<(u32, Side)> {
        let parent = *self.path(node).iter().nth_back(1)?;
        Some((parent, towards(parent, node)?))
    }

    fn store(&mut self, slot: Option<(u32, Side)>, node: u32) {
        match slot {
            Some((parent, side)) => self.set(parent, side, Some(node)),
            None => self.root = Some(node),
        }
    }

    pub fn apply(&mut self, op: Op) -> Answer {
        let (Op::Search(key) | Op::Splay(key) | Op::Add(key) | Op::AddFixed(key) | Op::Detach(key)) =
            op
        else {
            return Answer { node: self.restructure(op), ..Answer::default() };
        };
        let compared = self.path(key);
        let last = compared.last().copied();
        let (order, found) = (last.map(|last| last.cmp(&key)), last.filter(|&last| last == key));
        if let Op::Splay(_) | Op::Add(_) | Op::Detach(_) = op {
            self.search_and_splay(key);
        }
        match (op, found) {
            (Op::Search(_), _) => return Answer { node: last, order, compared },
            (Op::Splay(_), _) => return Answer { node: None, order, compared },
            (Op::Add(_), None) => self.add_at_root(key),
            (Op::AddFixed(_), None) => {
                self.set(key, Left, None);
                self.store(last.and_then(|last| Some((last, towards(last, key)?))), key);
            }
            (Op::Detach(_), Some(_)) => self.detach_root(Right),
            _ => {}
        }
        Answer { node: found, order: None, compared }
    }

    /// The routines that compare nothing.
    fn restructure(&mut self, op: Op) -> Option<u32> {
        let root = self.root?;
        match op {
            Op::SplayEnd(side) | Op::DetachEnd(side) => {
                let end = self.splay_end(side, root);
                self.root = Some(end);
                if let Op::DetachEnd(_) = op {
                    self.detach_root(!side);
                }
                return Some(end);
            }
            Op::Rotate(side, node) => {
                let slot = self.slot_of(node);
                let lifted = self.rotate(side, node);
                self.store(slot, lifted);
                return Some(lifted);
            }
            Op::Link(side) => {
                self.root = Some(self.link(side, root));
                return self.root;
            }
            Op::SplayUp(node) => self.splay_up(node),
            Op::Open => self.open(),
            Op::Assemble => self.assemble(root),
            _ => unreachable!("{op:?} has a key"),
        }
        None
    }

    fn open(&mut self) {
        let [l, r] = self.headers;
        self.nodes[l as usize] = Some([Some(l), None]);
        self.nodes[r as usize] = Some([None, Some(r)]);
        self.is_open = true;
    }

    fn link(&mut self, side: Side, p: u32) -> u32 {
        let header = self.headers[side as usize];
        let next = self.child(p, !side).unwrap();
        self.set(p, !side, None);
        self.set(self.child(header, side).unwrap(), !side, Some(p));
        self.set(header, side, Some(p));
        next
    }

    fn rotate(&mut self, side: Side, p: u32) -> u32 {
        let t = self.child(p, !side).unwrap();
        self.set(p, !side, self.child(t, side));
        self.set(t, side, Some(p));
        t
    }

    fn assemble(&mut self, p: u32) {
        for (header, side) in self.headers.into_iter().zip([Left, Right]) {
            if self.child(header, !side).is_some() {
                self.set(self.child(header, side).unwrap(), !side, self.child(p, side));
                self.set(p, side, self.child(header, !side));
            }
        }
        self.is_open = false;
    }

    fn search_and_splay(&mut self, key: u32) {
        let Some(mut root) = self.root else { return };
        self.open();
        while let Some(side) = towards(root, key) {
            let Some(child) = self.child(root, side) else { break };
            let onwards = towards(child, key);
            root = if onwards == Some(side) {
                self.rotate(!side, root)
            } else {
                self.link(!side, root)
            };
            if let Some(onwards) = onwards.filter(|&side| self.child(root, side).is_some()) {
                root = self.link(!onwards, root);
            }
        }
        self.assemble(root);
        self.root = Some(root);
    }

    fn splay_end(&mut self, side: Side, mut t: u32) -> u32 {
        self.open();
        while let Some(child) = self.child(t, side) {
            if self.child(child, side).is_some() {
                t = self.rotate(!side, t);
            }
            t = self.link(!side, t);
        }
        self.assemble(t);
        t
    }

    fn add_at_root(&mut self, key: u32) {
        self.set(key, Left, None);
        if let Some(old) = self.root {
            let side = towards(old, key).unwrap();
            self.set(key, !side, Some(old));
            self.set(key, side, self.child(old, side));
            self.set(old, side, None);
        }
        self.root = Some(key);
    }

    /// Replaces the root with its neighbour on `side`, or else with its other child.
    fn detach_root(&mut self, side: Side) {
        let old = self.root.unwrap();
        let other = self.child(old, !side);
        self.root = other;
        if let Some(subtree) = self.child(old, side) {
            let heir = self.splay_end(!side, subtree);
            self.set(heir, !side, other);
            self.root = Some(heir);
        }
        self.nodes[old as usize] = None;
    }

    /// The three bottom-up rules. Each is written as its final picture, with no use of `rotate`.
    fn splay_up(&mut self, x: u32) {
        while let Some((p, side)) = self.slot_of(x) {
            let (outer, inner) = (self.child(x, side), self.child(x, !side));
            let above_p = self.slot_of(p);
            let top = above_p.and_then(|(g, _)| self.slot_of(g));
            match above_p {
                // Zig.
                None => {}
                // Zig-zig.
                Some((g, turn)) if turn == side => {
                    self.set(g, side, self.child(p, !side));
                    self.set(p, !side, Some(g));
                }
                // Zig-zag.
                Some((g, _)) => {
                    self.set(g, !side, outer);
                    self.set(x, side, Some(g));
                }
            }
            self.set(p, side, inner);
            self.set(x, !side, Some(p));
            self.store(top, x);
        }
    }
}
