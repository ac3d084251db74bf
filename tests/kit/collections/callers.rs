//! The interpreter for callers that panic, lie, re-enter and forget.

use arbitrary::{Arbitrary, Unstructured};
use splaylink::CheckError;

use super::container::{Kind, View};
use super::item::row;
use super::op::{Key, Op, Read, World};
use crate::hostile::{self, Call, Ledger};

#[derive(Clone, Copy, Debug, Arbitrary)]
enum Step {
    Behave(Op),
    Panic(Call, u8, Op),
    Lie(u16, Op),
    /// Clones, compares and reads the container, while one kind of call also reads it.
    Reenter(Call, Read, Key),
}

/// Runs the steps that `data` spells out, and fails if a container is left broken, loses a value
/// or drops one twice. It leaks no memory, and no panic of its own making reaches the panic hook.
pub fn run(data: &[u8]) {
    let mut input = Unstructured::new(data);
    let Ok(kind) = input.arbitrary::<Kind>() else { return };
    let ledger = Ledger::open();
    let mut world = World::new(kind.empty(), kind.empty());
    let mut in_order = true;
    while let (false, Ok(step)) = (input.is_empty(), input.arbitrary::<Step>()) {
        let mut apply = |op| world.apply(op, &mut |_| ());
        match step {
            Step::Behave(op) => apply(op),
            Step::Panic(call, k, op) => {
                hostile::panicking(call, usize::from(k % 12), || apply(op));
            }
            Step::Lie(seed, op) => {
                hostile::lying(seed.into(), || apply(op));
                in_order = false;
            }
            Step::Reenter(call, read, Key(key)) => reenter(&world, call, read, key, in_order),
        }

        let verdicts = [&world.main, &world.spare].map(|container| {
            assert_eq!(container.rows().len(), container.len(), "{kind:?} after {step:?}");
            container.check()
        });
        for verdict in verdicts {
            let excused = !in_order && verdict == Err(CheckError::Order);
            assert!(verdict.is_ok() || excused, "{verdict:?} in {kind:?} after {step:?}");
        }
        in_order = verdicts.iter().all(Result::is_ok);

        let held = world.len() * kind.tokens_per_entry();
        assert_eq!(ledger.live(), held, "{kind:?} after {step:?}");
    }
    drop(world);
    ledger.assert_dropped_exactly_once();
}

fn reenter(world: &World, call: Call, read: Read, mut key: u32, in_order: bool) {
    let view: &dyn View = &*world.main;
    let observe = || {
        let mut seen = vec![format!("{:?}", world.main.duplicate().rows())];
        let mut log = |fact: &dyn std::fmt::Debug| seen.push(format!("{fact:?}"));
        read.apply(view, &mut log);
        log(&(view.compare(&*world.spare), view.check()));
        view.algebra(&*world.spare, &mut log);
        seen
    };
    let (rows, expected) = (view.rows(), observe());
    let look = || {
        key = (key + 1) % 128;
        let found = view.get(key).map(|value| row(value).value_tag);
        let oldest = rows.iter().find(|row| row.key == key).map(|row| row.value_tag);
        assert!(found == oldest || !in_order, "a nested lookup of {key} gave {found:?}");
    };
    let seen = hostile::reentering(call, look, observe);
    assert!(seen == expected || !in_order, "re-entry from {call:?} changed {read:?}");
    assert_eq!(view.rows(), rows);
}
