//! Every method and trait of the set.

use std::fmt::Debug;
use std::iter::FusedIterator;

use super::{Set, set};
use crate::same_as_std::record::{Tagged, hashed, key, outcome, ranges};

type Sample = Set<Tagged>;

fn of(keys: impl IntoIterator<Item = u8>, tag: char) -> Sample {
    let keys: Vec<_> = keys.into_iter().map(|key| Tagged(key, tag)).collect();
    Set::from_iter(keys)
}

/// Sizes differ enough to reach each strategy of a set operation.
fn samples() -> [Sample; 6] {
    let large = 0..70_u8;
    [
        Set::new(),
        of([5], 'a'),
        of([5, 2, 8], 'b'),
        of([8, 9], 'c'),
        of([2, 19, 99], 'd'),
        of(large, 'e'),
    ]
}

pub fn set_lookups_and_edits_agree() {
    for sample in samples() {
        see!(sample.len(), sample.is_empty(), sample.first(), sample.last());
        for key in [0, 2, 5, 6, 200].map(key) {
            let mut set = sample.clone();
            see!(set.contains(&key), set.get(&key), set.remove(&key), set.remove(&key), set);
            set.clone_from(&sample);
            see!(set.take(&key), set.take(&key), set);
            set.clone_from(&sample);
            see!(set.split_off(&key), set);
        }
        let mut set = sample;
        see!(set.pop_first(), set.pop_last(), set);
        set.retain(|value| {
            see!(value);
            value.0 % 3 == 0
        });
        see!(set, set.clear(), set);
    }
}

pub fn set_traits_agree() {
    fn is_eq(_: &impl Eq) {}
    see!(Sample::default(), const { Sample::new() });
    for a in samples() {
        is_eq(&a);
        see!(hashed(&a));
        for b in samples() {
            see!(a == b, a != b, a.cmp(&b), a.partial_cmp(&b), a <= b, a > b);
            see!(
                a.clone().min(b.clone()),
                a.clone().max(b.clone()),
                a.clone().clamp(Set::new(), b)
            );
        }
    }
}

pub fn the_same_value_survives_in_a_set() {
    let repeats = [(5, 'v'), (1, 'w'), (5, 'x'), (1, 'y'), (5, 'z')].map(|(k, tag)| Tagged(k, tag));
    see!(Sample::from(repeats), Sample::from_iter(repeats.to_vec()));
    for sample in samples() {
        let [mut inserted, mut replaced, mut owned, mut borrowed] =
            [(); 4].map(|()| sample.clone());
        repeats.into_iter().for_each(|value| see!(inserted.insert(value), replaced.replace(value)));
        owned.extend(repeats);
        borrowed.extend(&repeats);
        see!(inserted, replaced, owned, borrowed);
        for mut other in samples() {
            let mut set = sample.clone();
            set.append(&mut other);
            see!(set, other);
        }
    }
}

/// The size hints and `Debug` output are documented differences, as is which of two equal values an
/// intersection gives.
pub fn set_operations_agree() {
    fn exercise<'a, I>(mut values: I, shown: fn(&Tagged) -> Tagged)
    where
        I: FusedIterator<Item = &'a Tagged> + Clone + Debug,
    {
        see!(values.clone().min().map(shown), values.clone().max().map(shown));
        see!(values.next().map(shown), Vec::from_iter(values.clone().map(shown)));
        see!(values.by_ref().count(), values.next(), values.next());
    }
    let number = |value: &Tagged| key(value.0);
    for a in samples() {
        for b in samples().map(|set| of(set.into_iter().map(|value| value.0), 'r')) {
            exercise::<set::Union<_>>(a.union(&b), Tagged::clone);
            exercise::<set::Difference<_>>(a.difference(&b), Tagged::clone);
            exercise::<set::SymmetricDifference<_>>(a.symmetric_difference(&b), Tagged::clone);
            exercise::<set::Intersection<_>>(a.intersection(&b), number);
            see!(&a | &b, &a - &b, &a ^ &b, Vec::from_iter((&a & &b).iter().map(number)));
            see!(a.is_subset(&b), a.is_superset(&b), a.is_disjoint(&b));
        }
    }
}

pub fn set_extraction_agrees() {
    fn is_fused(_: &impl FusedIterator) {}
    for (range, limit) in ranges().flat_map(|range| [(range, 1), (range, 9)]) {
        let mut set = of(1..8, 'a');
        let mut picked: set::ExtractIf<_, _, _> = set.extract_if(range, |value| value.0 % 3 != 0);
        is_fused(&picked);
        see!(picked.size_hint());
        (0..limit).for_each(|_| see!(picked, picked.next()));
        see!(set);
    }
}

fn try_ranges(set: &Sample) {
    for range in ranges() {
        see!((range, outcome(&mut || set.range(range).count())));
    }
}

pub fn set_ranges_panic_alike() {
    let mut set = Set::new();
    try_ranges(&set);
    set.replace(key(2));
    try_ranges(&set);
    set.remove(&key(2));
    try_ranges(&set);
    set.clear();
    try_ranges(&set);
}

pub fn ranges_of_an_empty_result_of_an_operator_panic_alike() {
    let (empty, set, twin) = (Set::new(), of([1], 'a'), of([1], 'b'));
    [&empty | &Set::new(), &set & &empty, &set - &twin, &set ^ &twin].iter().for_each(try_ranges);
}
