//! Every iterator over one container.

use super::{Map, Set, map, set};
use crate::same_as_std::record::{Tagged, advance, key};

/// The values do not rise with the keys, so `min` and `max` of values are not their ends.
fn sample() -> Map<Tagged, Tagged> {
    let mut map = Map::new();
    for (key, value) in [(4, 9), (1, 5), (7, 3), (2, 1), (9, 4)] {
        map.insert(Tagged(key, 'k'), Tagged(value, 'v'));
    }
    map
}

/// Tries every method that a container's iterator may override, at each stage of its life. The list
/// at the end names what else it has.
macro_rules! exercise {
    ($type:ty = $make:expr $(, $extra:ident)*) => {
        for steps in [0, 1, 2, 5, 8] {
            see!(advance::<$type>($make, steps).size_hint());
            see!(advance($make, steps).last(), advance($make, steps).min(), advance($make, steps).max());
            $(exercise!(@$extra advance($make, steps));)*
        }
    };
    (@Debug $items:expr) => { see!($items) };
    (@exact $items:expr) => { see!(ExactSizeIterator::len(&$items)) };
    (@Clone $items:expr) => {{
        let mut items = $items;
        see!(items.clone().next(), items.next(), items.clone().next_back());
    }};
}

pub fn shared_map_iterators_agree() {
    let map = sample();
    exercise!(map::Iter<_, _> = map.iter(), Debug, exact, Clone);
    exercise!(map::Keys<_, _> = map.keys(), Debug, exact, Clone);
    exercise!(map::Values<_, _> = map.values(), Debug, exact, Clone);
    exercise!(map::Range<_, _> = map.range(key(2)..key(9)), Debug, Clone);
    let entries: map::Iter<_, _> = IntoIterator::into_iter(&map);
    see!(entries);
}

pub fn mutable_map_iterators_agree() {
    let mut map = sample();
    exercise!(map::IterMut<_, _> = map.iter_mut(), Debug, exact);
    exercise!(map::ValuesMut<_, _> = map.values_mut(), Debug, exact);
    exercise!(map::RangeMut<_, _> = map.range_mut(key(2)..=key(7)), Debug);
    let entries: map::IterMut<_, _> = IntoIterator::into_iter(&mut map);
    entries.for_each(|(key, value)| value.0 += key.0);
    map.values_mut().for_each(|value| value.0 *= 2);
    map.range_mut(..key(4)).for_each(|(_, value)| value.1 = 'r');
    see!(map);
}

pub fn owning_map_iterators_agree() {
    exercise!(map::IntoIter<_, _> = sample().into_iter(), Debug, exact);
    exercise!(map::IntoKeys<_, _> = sample().into_keys(), Debug, exact);
    exercise!(map::IntoValues<_, _> = sample().into_values(), Debug, exact);
}

/// The `Debug` output of `Range` and `IntoIter` is a documented difference.
pub fn set_iterators_agree() {
    let set = Set::from_iter(Vec::from_iter(sample().into_keys()));
    exercise!(set::Iter<_> = set.iter(), Debug, exact, Clone);
    exercise!(set::Range<_> = set.range(key(2)..), Clone);
    exercise!(set::IntoIter<_> = set.clone().into_iter(), exact);
    let values: set::Iter<_> = IntoIterator::into_iter(&set);
    see!(values);
    see!(format!("{:?}", set.range(..)).contains("7k"));
    see!(format!("{:?}", set.into_iter()).contains("7k"));
}

pub fn default_iterators_agree() {
    macro_rules! empty {
        ($($type:ty),*) => { $(see!(advance(<$type>::default(), 3).size_hint());)* };
    }
    type T = Tagged;
    empty!(map::Iter<T, T>, map::Keys<T, T>, map::Values<T, T>, map::Range<T, T>);
    empty!(map::IterMut<T, T>, map::ValuesMut<T, T>, map::RangeMut<T, T>);
    empty!(map::IntoIter<T, T>, map::IntoKeys<T, T>, map::IntoValues<T, T>);
    empty!(set::Iter<T>, set::Range<T>, set::IntoIter<T>);
    see!(map::Iter::<T, T>::default(), map::IntoIter::<T, T>::default(), set::Iter::<T>::default());
}
