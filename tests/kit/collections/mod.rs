//! Two operation interpreters for the owned containers, for property tests and fuzz targets.

#![allow(clippy::mutable_key_type, reason = "some tests change a key in place")]
#![allow(clippy::forget_non_drop, reason = "forgetting must stay harmless if a destructor comes")]

pub mod callers;
pub mod container;
mod fronts;
pub mod item;
pub mod op;
mod sorted_vec;

use arbitrary::Unstructured;

use crate::hostile::Ledger;
use container::Kind;
use op::{Op, World};

/// Runs the operations that `data` spells out on one container and on its model, and fails at the
/// first difference. The map and the set have `std`'s as their models, and the others a sorted `Vec`.
pub fn run(data: &[u8]) {
    let mut input = Unstructured::new(data);
    let Ok(kind) = input.arbitrary::<Kind>() else { return };
    let ledger = Ledger::open();
    let mut ours = World::new(kind.empty(), kind.empty());
    let mut model = World::new(kind.model(), kind.model());
    while let (false, Ok(op)) = (input.is_empty(), input.arbitrary::<Op>()) {
        let [seen, expected] = [&mut ours, &mut model].map(|world| {
            let mut seen = Vec::new();
            world.apply(op, &mut |fact| seen.push(format!("{fact:?}")));
            seen
        });
        assert_eq!(seen, expected, "{kind:?} in {op:?}");
        for (container, model) in [(&ours.main, &model.main), (&ours.spare, &model.spare)] {
            assert_eq!((container.check(), container.len()), (Ok(()), model.len()), "{op:?}");
            assert_eq!(container.rows(), model.rows(), "{kind:?} after {op:?}");
        }
    }
    drop((ours, model));
    ledger.assert_dropped_exactly_once();
}
