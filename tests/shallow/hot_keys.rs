//! Hot keys rise, however many were hot before them.

use fastrand::Rng;

use crate::containers::{self, shuffled};
use crate::heights::Rule;
use crate::orders::Call;

#[test]
fn each_new_set_of_hot_keys_is_as_cheap_as_the_first() {
    const LOOKUPS: usize = 200_000;
    let mut shortfalls = vec![];
    let adaptive = containers::all().into_iter().filter(|rig| rig.rule() == Rule::Adaptive);
    for (nth, mut rig) in adaptive.enumerate() {
        let (len, sets) = if nth == 0 { (100_000, 100) } else { (10_000, 4) };
        let (container, mut rng) = (&mut rig.container, Rng::with_seed(1));
        shuffled(len, 2).into_iter().for_each(|key| container.call(Call::Insert(key)));
        let means = Vec::from_iter((0..sets).map(|_| {
            let hot = [(); 16].map(|()| rng.u64(..len));
            let costs = (0..LOOKUPS).map(|_| container.cost(Call::Find(hot[rng.usize(..16)])));
            costs.sum::<usize>() as f64 / LOOKUPS as f64
        }));
        container.verify();
        let mean = means.iter().sum::<f64>() / means.len() as f64;
        let worst = means.into_iter().fold(0.0, f64::max);
        println!("{}: a mean of {mean:.2}, and {worst:.2} at worst", rig.name);
        if mean > 9.0 || worst > 10.5 {
            shortfalls.push(rig.name);
        }
    }
    assert!(shortfalls.is_empty(), "{shortfalls:#?}");
}
