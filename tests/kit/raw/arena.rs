//! Real links in an array, behind one interface for all four kinds.

use std::ptr::NonNull;

use splaylink::raw::{self, Side, Side::Left, Side::Right};
use splaylink::{AtomicLink, AtomicParentLink, HasParent, Link, LinkKind, ParentLink};

use super::{Answer, Children, Extras, Op};

type Tree<L> = Option<NonNull<L>>;

/// A kind of link.
#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    pub has_parent: bool,
    pub(super) make: fn(Extras) -> Box<dyn Nodes>,
}

pub const KINDS: [Kind; 4] = [
    Kind { name: "Link", has_parent: false, make: plain::<Link> },
    Kind { name: "ParentLink", has_parent: true, make: with_parents::<ParentLink> },
    Kind { name: "AtomicLink", has_parent: false, make: plain::<AtomicLink> },
    Kind { name: "AtomicParentLink", has_parent: true, make: with_parents::<AtomicParentLink> },
];

pub trait Nodes {
    /// Calls one routine. A rotated node hangs from `above`.
    ///
    /// # Safety
    ///
    /// The tree is in a state that the routine's contract allows, and `above` is right.
    unsafe fn apply(&mut self, op: Op, above: Option<(u32, Side)>) -> Answer;

    fn root(&self) -> Option<u32>;

    /// `None` if the node is marked as unlinked.
    fn children(&self, node: u32) -> Option<Children>;

    /// `None` for a root, and for every node of a kind that has no parents.
    fn parent(&self, node: u32) -> Option<u32>;
}

/// The routines that need a parent.
struct Upward<L> {
    parent: unsafe fn(NonNull<L>) -> Tree<L>,
    splay_up: unsafe fn(&mut Tree<L>, NonNull<L>),
}

struct Arena<L> {
    links: Vec<L>,
    root: Tree<L>,
    extras: Extras,
    upward: Option<Upward<L>>,
}

fn plain<L: LinkKind>(extras: Extras) -> Box<dyn Nodes> {
    Arena::<L>::boxed(extras, None)
}

fn with_parents<L: HasParent>(extras: Extras) -> Box<dyn Nodes> {
    Arena::<L>::boxed(extras, Some(Upward { parent: raw::parent, splay_up: raw::splay_up }))
}

impl<L: LinkKind> Arena<L> {
    fn boxed(extras: Extras, upward: Option<Upward<L>>) -> Box<dyn Nodes> {
        let links = (0..=extras.twin).map(|_| L::default()).collect();
        Box::new(Arena { links, root: None, extras, upward })
    }

    fn node(&self, key: u32) -> NonNull<L> {
        NonNull::from(&self.links[key as usize])
    }

    fn key(&self, node: NonNull<L>) -> u32 {
        let index = node.addr().get().wrapping_sub(self.links.as_ptr().addr()) / size_of::<L>();
        assert!(index < self.links.len(), "a pointer leads out of the tree");
        index as u32
    }

    /// A node that is in no tree, to add under `key`.
    fn unlinked(&self, key: u32) -> NonNull<L> {
        self.node(if self.links[key as usize].is_linked() { self.extras.twin } else { key })
    }

    fn parent_of(&self, node: NonNull<L>) -> Option<u32> {
        // SAFETY: the node is one of our links, which nothing else uses.
        Some(self.key(unsafe { (self.upward.as_ref()?.parent)(node) }?))
    }
}

impl<L: LinkKind> Nodes for Arena<L> {
    unsafe fn apply(&mut self, op: Op, above: Option<(u32, Side)>) -> Answer {
        let (mut root, mut order, mut compared) = (self.root, None, vec![]);
        let target = match op {
            Op::Search(key) | Op::Splay(key) | Op::Detach(key) => key,
            Op::Add(key) | Op::AddFixed(key) => key,
            _ => 0,
        };
        let cmp = |node| {
            compared.push(self.key(node));
            assert!(compared.len() <= self.links.len(), "the search is going round in circles");
            self.key(node).cmp(&target)
        };
        let [l, r] = self.extras.headers.map(|header| self.node(header));
        let mut node = None;
        // SAFETY: the links stay in place and nothing else uses them. The caller vouches for the
        // rest of each contract.
        unsafe {
            match op {
                Op::Search(_) => (node, order) = raw::search(root, cmp).unzip(),
                Op::Splay(_) => order = raw::search_and_splay(&mut root, cmp),
                Op::Add(key) => node = raw::add(&mut root, self.unlinked(key), cmp).err(),
                Op::AddFixed(key) => {
                    node = raw::add_fixed(&mut root, self.unlinked(key), cmp).err()
                }
                Op::Detach(_) => node = raw::detach(&mut root, cmp),
                Op::SplayEnd(Left) => node = raw::splay_min(&mut root),
                Op::SplayEnd(Right) => node = raw::splay_max(&mut root),
                Op::DetachEnd(Left) => node = raw::detach_min(&mut root),
                Op::DetachEnd(Right) => node = raw::detach_max(&mut root),
                Op::SplayUp(key) => {
                    (self.upward.as_ref().unwrap().splay_up)(&mut root, self.node(key))
                }
                Op::Rotate(side, key) => {
                    let (top, parent) = (self.node(key), self.parent_of(self.node(key)));
                    let rotate = if side == Left { raw::rotate_left } else { raw::rotate_right };
                    node = Some(rotate(top));
                    assert_eq!(self.parent_of(node.unwrap()), parent, "the parent is handed on");
                    match above {
                        Some((parent, side)) => raw::set_child(self.node(parent), side, node),
                        None => root = node,
                    }
                }
                Op::Open => raw::init_headers(l, r),
                Op::Link(side) => {
                    node = root.map(|p| match side {
                        Left => raw::link_left(p, l),
                        Right => raw::link_right(p, r),
                    });
                    root = node;
                }
                Op::Assemble => raw::assemble(root.unwrap(), l, r),
            }
        }
        self.root = root;
        Answer { node: node.map(|node| self.key(node)), order, compared }
    }

    fn root(&self) -> Option<u32> {
        self.root.map(|root| self.key(root))
    }

    fn children(&self, node: u32) -> Option<Children> {
        // SAFETY: a linked node is in the tree or is a header, and nothing else uses it.
        let child = |side| Some(self.key(unsafe { raw::child(self.node(node), side) }?));
        self.links[node as usize].is_linked().then(|| [child(Left), child(Right)])
    }

    fn parent(&self, node: u32) -> Option<u32> {
        self.parent_of(self.node(node))
    }
}
