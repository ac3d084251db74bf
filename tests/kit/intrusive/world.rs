//! Two trees, a queue and a frozen tree, in step with their model.

use std::collections::BTreeSet;

use splaylink::CheckError;

use super::log::Log;
use super::model::Model;
use super::subject::Containers;
use super::{Fact, Form, Id, Op, Place, Seat, Store, Subject};
use crate::heights::{Rule, Shape, height, levels};
use crate::hostile::{self, Call};

impl<S: AsRef<[Seat]> + ?Sized> Shape for &S {
    fn depths(self) -> impl Iterator<Item = usize> {
        self.as_ref().iter().map(|seat| seat.depth)
    }
}

/// Dropping it checks that every item was dropped once.
pub struct World {
    pub subject: Subject,
    pub form: Form,
    containers: Box<dyn Containers>,
    pub store: Store,
    model: Model,
    /// The shapes at the last audit.
    shapes: [Vec<Seat>; 4],
    /// Whether the model and the shapes have missed a change.
    is_stale: bool,
}

impl World {
    pub fn new(subject: Subject) -> Self {
        World {
            subject,
            form: Form::Plain,
            containers: (subject.make)(),
            store: Store::new(),
            model: Model { has_parent: subject.has_parent, ..Model::default() },
            shapes: Default::default(),
            is_stale: false,
        }
    }

    /// A new item, in no container.
    pub fn make(&mut self, key: u32) -> Id {
        self.model.keys.push(key);
        self.store.make(key)
    }

    pub fn allows(&self, place: Place, op: &Op) -> bool {
        op.applies_to(place) && (self.subject.has_parent || !op.needs_parent())
    }

    pub fn shape(&self, place: Place) -> Vec<Seat> {
        self.containers.shape(place)
    }

    /// The items that the model has in a container.
    pub(super) fn ids(&self, place: Place) -> &[Id] {
        &self.model.places[place as usize]
    }

    /// The key that the model has for an item.
    pub(super) fn key(&self, id: Id) -> u32 {
        self.model.keys[id]
    }

    /// Changes a key behind its container's back.
    pub fn set_key(&mut self, id: Id, key: u32) {
        self.store.get(id).expect("a dead item has no key").key.set(key);
        self.is_stale = true;
    }

    /// Carries out an operation, and checks nothing.
    pub fn apply(&mut self, place: Place, op: &Op) -> Vec<Fact> {
        assert!(self.allows(place, op), "{place:?} has no {op:?} on {}", self.subject.name);
        self.is_stale = true;
        let mut log = Log { store: &mut self.store, facts: vec![] };
        self.containers.apply(place, op, self.form, &mut log);
        log.facts
    }

    /// Carries out an operation on containers that are in order, and checks everything.
    pub fn step(&mut self, place: Place, op: &Op) -> Vec<Fact> {
        self.step_through(place, op, &mut |apply| apply())
    }

    /// As [`step`](Self::step), with `around` making the call.
    pub fn step_through(&mut self, place: Place, op: &Op, around: Around) -> Vec<Fact> {
        self.refresh();
        let mut facts = vec![];
        around(&mut || facts = self.apply(place, op));
        let hint = super::items(&facts).first().copied();
        let name = self.subject.name;
        assert_eq!(facts, self.model.apply(place, op, hint), "{place:?}: {op:?} on {name}");
        let before = self.audit(place, op);
        for (ids, shape) in self.model.places.iter().zip(&self.shapes) {
            let expected = ids.iter().map(|&id| (id, self.model.keys[id]));
            assert!(
                shape.iter().map(|seat| (seat.id, seat.key)).eq(expected),
                "{place:?}: {op:?} on {name} left {shape:?}, not {ids:?}"
            );
        }
        assert_eq!(self.store.leaked(), self.model.leaked);
        match op {
            Op::Rebalance | Op::Retain(_) | Op::ExtendSorted(_) => {
                let shape = &self.shapes[place as usize];
                assert_eq!(height(shape), levels(shape.len()), "the height after {op:?}");
            }
            Op::Freeze => {
                let (trained, frozen) =
                    (&before[place as usize], &self.shapes[Place::Frozen as usize]);
                let h = levels(frozen.len());
                assert!(height(frozen) <= 2 * h, "freezing left {frozen:?}");
                let kept = match self.subject.rule {
                    Rule::Always => h,
                    Rule::Balanced => usize::MAX,
                    _ => 0,
                };
                let top = |seat: &Seat| seat.depth.min(kept);
                assert!(trained.iter().map(top).eq(frozen.iter().map(top)), "the top moved");
            }
            Op::Find(_) | Op::FindOldest(_) | Op::Walk(..)
                if self.subject.rule == Rule::Balanced =>
            {
                assert!(before == self.shapes, "{op:?} reshaped a balanced tree");
            }
            _ => {}
        }
        facts
    }

    /// Carries out an operation in which `k` calls of one kind succeed and the next panics. Checks
    /// that no element is lost that the operation would have kept, and that none changes its turn.
    pub fn step_panicking(&mut self, place: Place, op: &Op, call: Call, k: usize) -> Option<()> {
        let was_in_order = self.is_in_order();
        let mut finished = self.model.clone();
        let mut outcome = None;
        self.step_loosely(place, op, &mut |apply| outcome = hostile::panicking(call, k, apply));
        // Which of several equal keys a removal took is known only from what it reports.
        let removes_any = matches!(op, Op::Remove(_) | Op::Rekey(..));
        if was_in_order && !removes_any {
            let before: BTreeSet<_> = finished.places.concat().into_iter().collect();
            finished.apply(place, op, None);
            let lent = if let Op::Reschedule(_, id, _) = *op { Some(id) } else { None };
            let now: BTreeSet<_> = self.model.places.concat().into_iter().collect();
            for ids in &finished.places {
                let kept: Vec<_> =
                    ids.iter().filter(|&&id| before.contains(&id) && Some(id) != lent).collect();
                assert!(kept.iter().all(|id| now.contains(id)), "a panic in {op:?} lost an item");
                if outcome.is_some() {
                    assert!(self.model.places.contains(ids), "{op:?} finished and left {now:?}");
                }
            }
        }
        assert!(self.is_in_order() || !was_in_order, "a panic in {op:?} broke the order");
        outcome
    }

    /// Carries out an operation whose answers may be wrong, with `around` making the call. Checks
    /// what holds even so, and makes the model agree with whatever is left.
    pub fn step_loosely(&mut self, place: Place, op: &Op, around: Around) {
        self.refresh();
        let live: Vec<_> = (0..self.store.made()).filter(|&id| self.store.is_live(id)).collect();
        let mut finished = false;
        around(&mut || {
            self.apply(place, op);
            finished = true;
        });
        let dead: Vec<_> = live.into_iter().filter(|&id| !self.store.is_live(id)).collect();
        let may_die = match op {
            Op::Retain(_) | Op::Clear | Op::Drain(_) => self.ids(place).to_vec(),
            Op::Split(_) => self.ids(place.partner()).to_vec(),
            _ if finished => vec![],
            Op::Rekey(..) | Op::Reschedule(..) if dead.len() == 1 => self.ids(place).to_vec(),
            _ => op.offered(),
        };
        assert!(dead.iter().all(|id| may_die.contains(id)), "{op:?} dropped {dead:?}");
        let before = self.audit(place, op);
        if !finished && matches!(op, Op::Remove(_)) {
            assert_eq!(before[place as usize].len(), self.shapes[place as usize].len());
        }
        self.adopt_shapes();
    }

    /// Whether every container's keys are sorted.
    pub fn is_in_order(&mut self) -> bool {
        self.refresh();
        self.shapes.iter().all(|shape| is_sorted(shape))
    }

    pub(super) fn refresh(&mut self) {
        if self.is_stale {
            self.shapes = Place::ALL.map(|place| self.shape(place));
            self.adopt_shapes();
        }
    }

    fn adopt_shapes(&mut self) {
        for (ids, shape) in self.model.places.iter_mut().zip(&self.shapes) {
            *ids = shape.iter().map(|seat| seat.id).collect();
        }
        for item in (0..self.store.made()).filter_map(|id| self.store.get(id)) {
            self.model.keys[item.id] = item.key.get();
        }
        self.model.leaked = self.store.leaked().to_vec();
        self.is_stale = false;
    }

    /// Checks what holds after any operation, whatever caller code did. Returns the old shapes.
    fn audit(&mut self, place: Place, op: &Op) -> [Vec<Seat>; 4] {
        let mut before: [Vec<Seat>; 4] = Default::default();
        for other in Place::ALL {
            let (index, shape) = (other as usize, self.shape(other));
            let may_change = match op {
                Op::Split(_) | Op::Append => other == place || other == place.partner(),
                Op::Freeze => other == place || other == Place::Frozen,
                _ => other == place && !op.keeps_shape(),
            };
            assert!(may_change || shape == self.shapes[index], "{op:?} reshaped {other:?}");
            if may_change || other == place {
                let verdict =
                    if is_sorted(&shape) { Fact::Done } else { Fact::Broken(CheckError::Order) };
                assert_eq!(self.apply(other, &Op::Check), [verdict], "`check` after {op:?}");
                assert_eq!(self.shape(other), shape, "`check` reshaped the tree");
            }
            before[index] = std::mem::replace(&mut self.shapes[index], shape);
        }
        self.store.audit(self.shapes.iter().flatten().map(|seat| seat.id));
        self.is_stale = false;
        before
    }
}

/// Is given a call to make, and makes it once, in surroundings of its own.
pub type Around<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

fn is_sorted(shape: &[Seat]) -> bool {
    shape.is_sorted_by_key(|seat| seat.key)
}
