//! Programs that lean on the finer points of the types. Most of the test is that they compile.

use std::marker::PhantomData;
use std::ops::Bound::{Excluded, Included};

use super::{Map, Set, map, set};

pub fn the_same_types_are_covariant() {
    type Maps<'i, T> = (Map<T, T>, map::Iter<'i, T, T>, map::Range<'i, T, T>);
    type Parts<'i, T> = (map::Keys<'i, T, T>, map::Values<'i, T, T>);
    type Owned<T> = (map::IntoIter<T, T>, map::IntoKeys<T, T>, map::IntoValues<T, T>);
    type Sets<'i, T> = (Set<T>, set::Iter<'i, T>, set::Range<'i, T>, set::IntoIter<T>);
    type All<'i, T> = PhantomData<(Maps<'i, T>, Parts<'i, T>, Owned<T>, Sets<'i, T>)>;
    let _: for<'a> fn(&'a (), All<'static, &'static str>) -> All<'a, &'a str> = |_, long| long;

    let long: Map<&'static str, &'static str> = Map::new();
    let short = String::from("short");
    let mut map: Map<&str, &str> = long;
    map.insert(&short, &short);
    see!(map);
}

pub fn a_container_may_be_declared_before_what_it_borrows() {
    let (mut map, mut set) = (Map::new(), Set::new());
    let late = String::from("late");
    map.insert(late.as_str(), late.as_str());
    set.insert(late.as_str());
    see!(map, set);
}

pub fn empty_aligned_and_unsized_things_agree() {
    #[derive(Debug)]
    #[repr(align(256))]
    struct Page;

    let mut nothing = Map::new();
    see!(nothing.insert((), ()), nothing.insert((), ()), nothing, nothing.remove(&()), nothing);
    let mut unit = Set::new();
    see!(unit.insert(()), unit.insert(()), unit);

    let mut pages: Map<String, (Page, u8)> = Map::new();
    pages.extend(["b", "", "ab", "a"].map(|name| (name.into(), (Page, name.len() as u8))));
    see!(pages.values().all(|page| std::ptr::from_ref(page).addr() % 256 == 0));
    see!(pages["ab"], pages.get("c"), pages.contains_key(""), pages.get_key_value("a"));
    see!(pages.range::<str, _>((Included("a"), Excluded("b"))), pages.get_mut("b"));
    see!(pages.range_mut::<str, _>((Excluded("a"), Included("b"))));
    see!(pages.remove("a"), pages.remove_entry(""), pages.split_off("b"), pages);

    let mut bytes: Set<Vec<u8>> = Set::new();
    bytes.extend([vec![1, 2], vec![], vec![1]]);
    let (one, none): (&[u8], &[u8]) = (&[1], &[]);
    see!(
        bytes.contains(one),
        bytes.get(none),
        bytes.range::<[u8], _>((Included(one), Included(one))).count()
    );
    see!(bytes.take(one), bytes.remove(none), bytes.split_off(one), bytes);
}

pub fn the_same_methods_need_no_order() {
    struct Opaque;

    let mut map: Map<Opaque, Opaque> = const { Map::new() };
    map.clear();
    see!(map.len(), map.is_empty(), map.iter().clone().len(), map.keys().clone().len());
    see!(map.values().clone().len(), map.iter_mut().len(), map.values_mut().len());
    see!(map.into_iter().len(), Map::<Opaque, u8>::default().into_values());
    see!(Map::<u8, Opaque>::new().into_keys(), Map::<u8, Opaque>::new().keys());
    see!(Map::<Opaque, u8>::new().values(), Map::<Opaque, u8>::new().values_mut());
    see!(Map::<u8, Opaque>::new().entry(1).key());

    let mut set: Set<f32> = Set::default();
    set.clear();
    see!(set.len(), set.iter(), set == set.clone(), set.partial_cmp(&set), set.into_iter().len());
}

pub fn entries_are_dropped_in_the_same_order() {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Loud(u8);
    impl Drop for Loud {
        fn drop(&mut self) {
            see!(self.0);
        }
    }
    let sample = || {
        let mut map = Map::new();
        for key in [3, 1, 4, 2] {
            map.insert(Loud(key), Loud(10 * key));
        }
        map
    };
    drop(sample());
    sample().clear();
    sample().retain(|key, _| key.0 == 2);
    drop(sample().into_iter().next_back());
}
