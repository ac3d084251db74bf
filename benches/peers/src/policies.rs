//! The policies that keep a tree shallow. Each of them races wherever one does.

use splaylink::Policy;

use crate::comparison::Comparison;

pub trait Shallow: Policy {
    /// The heading of its column.
    const NAME: &'static str;
    /// The target for its mean ratio to `RBTree` on real keys.
    const REAL_LIMIT: f64;
}

impl Shallow for splaylink::Adaptive {
    const NAME: &'static str = "Adaptive";
    const REAL_LIMIT: f64 = 1.02;
}

impl Shallow for splaylink::Balanced {
    const NAME: &'static str = "Balanced";
    const REAL_LIMIT: f64 = 0.96;
}

/// `each_policy!(S => value)` is an array of the value with `S` as each shallow policy in turn.
macro_rules! each_policy {
    ($policy:ident => $value:expr) => {
        [
            {
                type $policy = splaylink::Adaptive;
                $value
            },
            {
                type $policy = splaylink::Balanced;
                $value
            },
        ]
    };
}

pub(crate) use each_policy;

pub const NAMES: &[&str] = &each_policy!(S => S::NAME);

/// The same comparison for each policy's column.
pub fn each(comparison: Comparison) -> Vec<Comparison> {
    NAMES.iter().map(|name| comparison.of(name)).collect()
}

/// The comparison for the better policy, and then for each, with no target and no chart.
pub fn better_and_each(headline: Comparison) -> Vec<Comparison> {
    let plain = Comparison::with_fastest(headline.label, headline.peers);
    [vec![headline.of_better(NAMES)], each(plain)].concat()
}
