//! The real containers, behind one interface for every link kind and policy. This is the only part
//! that is compiled once for each.

use std::cmp::Ordering::{Greater, Less};
use std::mem;
use std::rc::Rc;

use splaylink::raw::Side::{Left, Right};
use splaylink::{Adaptive, Always, Balanced, FrozenTree, Policy, Queued};

use super::item::{ByAtomicLink, ByAtomicParentLink, ByLink, ByParentLink};
use super::kind::{Kind, Queue, Tree, against, against_range, keyed};
use super::log::{Log, Outcome};
use super::op::is_kept;
use super::{Fact, Fate, Form, Id, Insertion, Item, Op, Place, Query, Span};
use crate::heights::{Rule, under_always};
use crate::hostile::{self, Call, Key};

/// A link kind and a policy.
#[derive(Clone, Copy)]
pub struct Subject {
    pub name: &'static str,
    pub has_parent: bool,
    pub rule: Rule,
    /// Tries to insert an item into a tree of its own, and takes it out again.
    pub try_elsewhere: fn(Rc<Item>) -> Outcome,
    pub(super) make: fn() -> Box<dyn Containers>,
}

impl Subject {
    pub fn always_splays(self) -> bool {
        self.rule == Rule::Always
    }

    pub fn is_adaptive(self) -> bool {
        self.rule == Rule::Adaptive
    }
}

/// The three policies of the balanced engine each get one link kind with a parent and one without.
pub const SUBJECTS: [Subject; 10] = [
    subject::<ByLink, Always>("Link, Always", Rule::Always),
    subject::<ByLink, Adaptive>("Link, Adaptive", Rule::Adaptive),
    subject::<ByParentLink, Always>("ParentLink, Always", Rule::Always),
    subject::<ByParentLink, Adaptive>("ParentLink, Adaptive", Rule::Adaptive),
    subject::<ByAtomicLink, Always>("AtomicLink, Always", Rule::Always),
    subject::<ByAtomicLink, Queued>("AtomicLink, Queued", Rule::Queue),
    subject::<ByAtomicParentLink, Always>("AtomicParentLink, Always", Rule::Always),
    subject::<ByAtomicParentLink, Queued>("AtomicParentLink, Queued", Rule::Queue),
    subject::<ByLink, Balanced>("Link, Balanced", Rule::Balanced),
    subject::<ByAtomicParentLink, Balanced>("AtomicParentLink, Balanced", Rule::Balanced),
];

const fn subject<A: Kind, S: Policy>(name: &'static str, rule: Rule) -> Subject {
    Subject {
        name,
        has_parent: A::HAS_PARENT,
        rule,
        try_elsewhere: |item| Tree::<A>::new().insert(item),
        make: || {
            let (trees, queue, frozen) = Default::default();
            Box::new(Real::<A, S> { trees, queue, frozen })
        },
    }
}

/// An element and where it sits. A list of them in order fixes a tree's shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seat {
    pub id: Id,
    pub key: u32,
    pub depth: usize,
}

pub trait Containers {
    fn apply(&mut self, place: Place, op: &Op, form: Form, log: &mut Log);

    /// Reads a container's shape without splaying, and checks its parents, length and height.
    fn shape(&self, place: Place) -> Vec<Seat>;
}

struct Real<A: Kind, S: Policy> {
    trees: [Tree<A, S>; 2],
    queue: Queue<A>,
    frozen: FrozenTree<A, Rc<Item>, S>,
}

impl<A: Kind, S: Policy> Containers for Real<A, S> {
    fn apply(&mut self, place: Place, op: &Op, form: Form, log: &mut Log) {
        let forgets = matches!(op, Op::Forget | Op::Drain(super::Pass(_, Fate::Forget)));
        let before = if forgets { self.shape(place) } else { vec![] };
        let Real { trees: [tree, spare], queue, frozen } = self;
        match place {
            Place::Tree => on_tree(tree, spare, frozen, op, form, log),
            Place::Spare => on_tree(spare, tree, frozen, op, form, log),
            Place::Queue => on_queue(queue, op, form, log),
            Place::Frozen => match op {
                &Op::Peek(Query::Key(key)) => log.seen(keyed!(form, frozen.find | find_by(key))),
                Op::Check => log.checked(frozen.check()),
                Op::Clear => drop(mem::take(frozen)),
                Op::Forget => mem::forget(mem::take(frozen)),
                Op::Drain(pass) => log.pass(mem::take(frozen).into_iter(), pass, Log::removed),
                _ => read(frozen, op, form, log),
            },
        }
        if forgets {
            let taken = super::items(&log.facts);
            // SAFETY: these were in the forgotten container, and did not come out of it.
            unsafe {
                log.store.adopt(before.iter().map(|s| s.id).filter(|id| !taken.contains(id)))
            };
        }
    }

    fn shape(&self, place: Place) -> Vec<Seat> {
        match place {
            Place::Tree | Place::Spare => shape(&self.trees[place as usize], Rule::of::<S>()),
            Place::Frozen => shape(&self.frozen, Rule::of::<S>()),
            Place::Queue => {
                let (queue, seats) = (&self.queue, shape(self.queue.as_tree(), Rule::Queue));
                assert_eq!((queue.len(), queue.is_empty()), (seats.len(), seats.is_empty()));
                assert_eq!(queue.peek_last().map(|item| item.id), seats.last().map(|seat| seat.id));
                assert_eq!(queue.first().map(|item| item.id), seats.first().map(|seat| seat.id));
                seats
            }
        }
    }
}

fn shape<A: Kind, S: Policy>(tree: &Tree<A, S>, rule: Rule) -> Vec<Seat> {
    let (mut seats, mut stack) = (Vec::with_capacity(tree.len()), vec![]);
    let (mut next, mut above, mut depth) = (tree.root(), None, 0);
    loop {
        while let Some(node) = next {
            assert!(seats.len() + stack.len() < tree.len(), "there are more nodes than `len`");
            A::check_parent(node, above);
            stack.push((node, depth));
            (next, above, depth) = (node.left(), next, depth + 1);
        }
        let Some((node, at)) = stack.pop() else { break };
        seats.push(Seat { id: node.get().id, key: node.get().key.get(), depth: at });
        (next, above, depth) = (node.right(), Some(node), at + 1);
    }
    assert_eq!((tree.len(), tree.is_empty()), (seats.len(), seats.is_empty()));
    rule.assert_kept_by(tree);
    seats
}

/// The operations that take `&self`.
#[inline(never)]
fn read<A: Kind, S: Policy>(tree: &Tree<A, S>, op: &Op, form: Form, log: &mut Log) {
    match *op {
        Op::Peek(Query::Key(key)) => log.seen(keyed!(form, tree.peek | peek_by(key))),
        Op::Peek(Query::Node(key)) => log.node(keyed!(form, tree.peek_node | peek_node_by(key))),
        Op::Peek(Query::Lower(b)) => {
            log.seen(keyed!(form, tree.peek_lower_bound | peek_lower_bound_by(Greater of b)));
        }
        Op::Peek(Query::Upper(b)) => {
            log.seen(keyed!(form, tree.peek_upper_bound | peek_upper_bound_by(Less of b)));
        }
        Op::Peek(Query::End(Left)) => log.seen(tree.peek_first()),
        Op::Peek(Query::End(Right)) => log.seen(tree.peek_last()),
        Op::Format => log.facts.push(Fact::Text(A::format(tree))),
        _ => A::read_with_parents(tree, op, form, log),
    }
}

#[inline(never)]
fn on_queue<A: Kind>(queue: &mut Queue<A>, op: &Op, form: Form, log: &mut Log) {
    match *op {
        Op::Insert(_, id) => {
            let outcome = queue.push(log.store.offer(id));
            log.inserted(outcome);
        }
        Op::Extend(ref ids) => {
            let outcome = queue.try_extend(log.offers(ids));
            log.extended(outcome);
        }
        Op::Find(Query::End(Left)) => log.seen(queue.first()),
        Op::Find(Query::End(Right)) => log.seen(queue.last()),
        Op::Peek(Query::End(Left)) => log.seen(queue.peek_first()),
        Op::Pop(Left) => log.removed(queue.pop_first()),
        Op::Pop(Right) => log.removed(queue.pop_last()),
        Op::RemoveElement(key, id) => {
            log.removed(queue.remove_element(&Key(key), log.store.address(id)))
        }
        Op::RemoveAt(id) => log.removed(A::dequeue_at(queue, id)),
        Op::Reschedule(key, id, new) => {
            let address = log.store.address(id);
            let outcome = queue.rekey_element(&Key(key), address, |item| log.change(item, new));
            log.changed(outcome);
        }
        Op::Walk(_, ref pass) => log.pass(queue.walk(), pass, Log::seen),
        Op::Drain(ref pass) => {
            let all =
                if form == Form::Plain { queue.drain() } else { mem::take(queue).into_iter() };
            log.pass(all, pass, Log::removed);
        }
        Op::Check => log.checked(queue.check()),
        Op::Clear if form == Form::Plain => queue.clear(),
        Op::Clear => drop(mem::take(queue)),
        Op::Forget => mem::forget(mem::take(queue)),
        _ => read(queue.as_tree(), op, form, log),
    }
}

#[inline(never)]
fn on_tree<A: Kind, S: Policy>(
    tree: &mut Tree<A, S>,
    partner: &mut Tree<A, S>,
    frozen: &mut FrozenTree<A, Rc<Item>, S>,
    op: &Op,
    form: Form,
    log: &mut Log,
) {
    match *op {
        Op::Insert(how, id) => {
            let item = log.store.offer(id);
            log.inserted(match how {
                Insertion::Unique => tree.insert(item),
                Insertion::Multi => tree.insert_multi(item),
                Insertion::Fixed => match under_always(tree) {
                    Some(tree) => tree.insert_fixed(item),
                    None => tree.cursor_insert(item).map(drop),
                },
            });
        }
        Op::FindOrInsert(key, id) => {
            let make: &mut dyn FnMut() -> Rc<Item> = &mut || {
                hostile::tick(Call::Closure);
                log.store.offer(id)
            };
            match keyed!(form, tree.find_or_insert_with | find_or_insert_with_by(key, make)) {
                Ok(item) => log.seen(Some(item)),
                Err(refusal) => log.inserted(Err(refusal)),
            }
        }
        Op::Extend(ref ids) => {
            let outcome = tree.try_extend(log.offers(ids));
            log.extended(outcome);
        }
        Op::ExtendSorted(ref ids) => {
            let outcome = tree.try_extend_sorted(log.offers(ids));
            log.extended(outcome);
        }
        Op::Find(Query::Key(key)) => log.seen(keyed!(form, tree.find | find_by(key))),
        Op::Find(Query::Node(key)) => log.node(keyed!(form, tree.find_node | find_node_by(key))),
        Op::Find(Query::Lower(b)) => {
            log.seen(keyed!(form, tree.lower_bound | lower_bound_by(Greater of b)))
        }
        Op::Find(Query::Upper(b)) => {
            log.seen(keyed!(form, tree.upper_bound | upper_bound_by(Less of b)))
        }
        Op::Find(Query::End(Left)) => log.seen(tree.first()),
        Op::Find(Query::End(Right)) => log.seen(tree.last()),
        Op::FindOldest(key) => log.seen(keyed!(form, tree.find_oldest | find_oldest_by(key))),
        Op::Remove(key) => log.removed(keyed!(form, tree.remove | remove_by(key))),
        Op::RemoveOldest(key) => {
            log.removed(keyed!(form, tree.remove_oldest | remove_oldest_by(key)))
        }
        Op::RemoveElement(key, id) => {
            let address = log.store.address(id);
            log.removed(keyed!(form, tree.remove_element | remove_element_by(key, address)));
        }
        Op::Pop(Left) => log.removed(tree.pop_first()),
        Op::Pop(Right) => log.removed(tree.pop_last()),
        Op::Rekey(key, new) => {
            let change = |item: &mut Rc<Item>| log.change(item, new);
            let outcome = keyed!(form, tree.rekey | rekey_by(key, change));
            log.changed(outcome);
        }
        Op::Reschedule(key, id, new) => {
            let address = log.store.address(id);
            let change = |item: &mut Rc<Item>| log.change(item, new);
            let outcome = keyed!(form, tree.rekey_element | rekey_element_by(key, address, change));
            log.changed(outcome);
        }
        Op::Retain(mask) => tree.retain(|item| {
            hostile::tick(Call::Closure);
            log.seen(Some(item));
            is_kept(mask, item.id)
        }),
        Op::Split(key) => *partner = keyed!(form, tree.split_off | split_off_by(key)),
        Op::Append => tree.append(partner),
        Op::Freeze => *tree = mem::replace(frozen, mem::take(tree).freeze()).thaw(),
        Op::Rebalance => tree.rebalance(),
        Op::Copy(original) => {
            let outcome = tree.clone_with(|item| match original == Some(item.id) {
                true => log.store.offer(item.id),
                false => Rc::new(item.clone()),
            });
            let rule = Rule::of::<S>();
            log.inserted(outcome.map(|copy| assert_eq!(shape(&copy, rule), shape(tree, rule))));
        }
        Op::Check => log.checked(tree.check()),
        Op::Clear if form == Form::Plain => tree.clear(),
        Op::Clear => drop(mem::take(tree)),
        Op::Forget => mem::forget(mem::take(tree)),
        Op::Drain(ref pass) => {
            let all = if form == Form::Plain { tree.drain() } else { mem::take(tree).into_iter() };
            log.pass(all, pass, Log::removed);
        }
        Op::Walk(Span::All, ref pass) => {
            log.pass(
                if form == Form::Plain { tree.walk() } else { tree.into_iter() },
                pass,
                Log::seen,
            );
        }
        Op::Walk(Span::Equal(key), ref pass) => {
            log.pass(keyed!(form, tree.walk_equal_range | walk_range_by(key)), pass, Log::seen);
        }
        Op::Walk(Span::Range(start, end), ref pass) => {
            log.pass(keyed!(form, tree.walk_range | walk_range_by(start..end)), pass, Log::seen);
        }
        Op::Cursor(start, ref moves) => {
            let cursor = match start {
                Query::Key(key) | Query::Node(key) => {
                    keyed!(form, tree.cursor_find | cursor_find_by(key))
                }
                Query::Lower(b) => {
                    keyed!(form, tree.cursor_lower_bound | cursor_lower_bound_by(Greater of b))
                }
                Query::Upper(b) => {
                    keyed!(form, tree.cursor_upper_bound | cursor_upper_bound_by(Less of b))
                }
                Query::End(Left) => tree.cursor_first(),
                Query::End(Right) => tree.cursor_last(),
            };
            log.cursor(cursor, moves);
        }
        Op::SplayAt(_) | Op::RemoveAt(_) | Op::CursorAt(..) => A::edit_with_parents(tree, op, log),
        _ => read(tree, op, form, log),
    }
}
