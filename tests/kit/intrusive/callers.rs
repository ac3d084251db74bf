//! An interpreter whose keys, closures and destructors panic, lie and re-enter.
//!
//! Whatever they do, each item is in one place, is linked only while a container has it, and is
//! dropped once. While the containers are in order, a panic loses nothing and answers are exact.

use arbitrary::Result;

use super::script::Script;
use super::{Fate, Op, Pass, Place, World};
use crate::hostile::{self, Call};

/// Reads `data` as a subject, operations, and the mischief to do in each.
#[inline]
pub fn run(data: &[u8]) {
    Script::play(data, step);
}

fn step(script: &mut Script, place: Place, op: &Op) -> Result<()> {
    if !op.offered().into_iter().all(|id| script.world.store.is_live(id)) {
        return Ok(());
    }
    let (member, key) = (script.member(place)?, script.key(place)?);
    let Script { input, world, .. } = script;
    let is_in_order = world.is_in_order();
    match input.int_in_range(0..=31)? {
        0..=13 => {
            let call = match op {
                Op::Clear | Op::Drain(_) => Call::Drop,
                Op::Retain(_) | Op::Split(_) | Op::Copy(_) => input.arbitrary()?,
                _ => *input.choose(&[Call::Compare, Call::Closure])?,
            };
            let most = *input.choose(&[3, 12, 12, 100])?;
            world.step_panicking(place, op, call, input.int_in_range(0..=most)?);
        }
        14..=15 => {
            let seed = input.arbitrary::<u8>()?.into();
            world.step_loosely(place, op, &mut |apply| hostile::lying(seed, apply));
        }
        16 if !is_in_order || input.ratio(1, 4)? => {
            let item = world.store.weak(member);
            let mut change = || _ = item.upgrade().inspect(|item| item.key.set(key));
            // The changed key must not pass for a change of shape.
            if op.keeps_shape() || !world.ids(place).contains(&member) {
                world.set_key(member, key);
            } else {
                world.step_loosely(place, op, &mut |apply| {
                    hostile::reentering(Call::Compare, &mut change, apply);
                });
            }
        }
        17..=21 => {
            let suspects: Vec<_> = op.offered().into_iter().take(2).chain([member]).collect();
            let (suspects, try_elsewhere) = (
                suspects.into_iter().map(|id| world.store.weak(id)).collect::<Vec<_>>(),
                world.subject.try_elsewhere,
            );
            let (call, is_claimed) = (input.arbitrary()?, matches!(op, Op::Insert(..)));
            let mut steal = || {
                for (index, item) in suspects.iter().filter_map(|item| item.upgrade()).enumerate() {
                    assert!(item.is_linked() || !is_claimed || index > 0, "{op:?} has no claim");
                    assert_eq!(item.is_linked(), try_elsewhere(item).is_err());
                }
            };
            let around =
                &mut |apply: &mut dyn FnMut()| hostile::reentering(call, &mut steal, apply);
            if is_in_order {
                world.step_through(place, op, around);
            } else {
                world.step_loosely(place, op, around);
            }
        }
        _ if is_in_order => _ = world.step(place, op),
        22 => restore_order(world),
        _ => world.step_loosely(place, op, &mut |apply| apply()),
    }
    Ok(())
}

/// Empties each container that is out of order, so that the exact checks apply again.
fn restore_order(world: &mut World) {
    for place in Place::ALL {
        if !world.shape(place).is_sorted_by_key(|seat| seat.key) {
            world.step_loosely(place, &Op::Drain(Pass(vec![], Fate::Finish)), &mut |apply| apply());
        }
    }
}
