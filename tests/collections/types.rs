//! What the type checker knows of our containers: auto traits, variance and the drop check.

use std::any::TypeId;
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet, btree_map, btree_set};
use std::marker::{PhantomData, PhantomPinned};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;
use std::sync::MutexGuard;

use splaylink::collections::{
    Frozen, SplayMap, SplayMultiMap, SplayMultiSet, SplaySet, splay_map, splay_multimap, splay_set,
};

/// Has a constant for each auto trait. An inherent one, where its bound holds, hides the fallback.
struct Probe<T>(PhantomData<T>);

macro_rules! probes {
    ($($name:ident: $bound:ident),*) => {
        trait Lacks {
            $(const $name: bool = false;)*
        }
        impl<T> Lacks for Probe<T> {}
        $(impl<T: $bound> Probe<T> {
            const $name: bool = true;
        })*
    };
}
probes!(SEND: Send, SYNC: Sync, UNPIN: Unpin, UNWIND: UnwindSafe, REF_UNWIND: RefUnwindSafe);

#[derive(Clone, Copy, Debug, PartialEq)]
struct Traits {
    send: bool,
    sync: bool,
    unpin: bool,
    unwind_safe: bool,
    ref_unwind_safe: bool,
}

macro_rules! traits {
    ($type:ty) => {
        Traits {
            send: Probe::<$type>::SEND,
            sync: Probe::<$type>::SYNC,
            unpin: Probe::<$type>::UNPIN,
            unwind_safe: Probe::<$type>::UNWIND,
            ref_unwind_safe: Probe::<$type>::REF_UNWIND,
        }
    };
}

/// The documented differences, as changes to the traits of `std`'s type.
const fn same(traits: Traits) -> Traits {
    traits
}

const fn not_sync(traits: Traits) -> Traits {
    Traits { sync: false, ..traits }
}

const fn neither(traits: Traits) -> Traits {
    Traits { send: false, sync: false, ..traits }
}

/// Our type's name, its traits, and the traits that it should have.
type Case = (&'static str, Traits, Traits);

macro_rules! cases {
    ($($change:ident($theirs:ty) => $($ours:ty),+;)*) => {
        &[$($((stringify!($ours), traits!($ours), $change(traits!($theirs))),)+)*]
    };
}

#[track_caller]
fn assert_all(contents: &str, cases: &[Case]) {
    let wrong: Vec<_> = cases.iter().filter(|(_, seen, expected)| seen != expected).collect();
    assert!(wrong.is_empty(), "with {contents}, seen and expected differ: {wrong:#?}");
}

macro_rules! auto_traits {
    ($test:ident: $($key:ty, $value:ty;)*) => {
        #[test]
        fn $test() {$({
            type K = $key;
            type V = $value;
            type All = std::ops::RangeFull;
            assert_all(stringify!($key, $value), const { cases! {
                not_sync(BTreeMap<K, V>) => SplayMap<K, V>, SplayMultiMap<K, V>;
                not_sync(BTreeSet<K>) => SplaySet<K>, SplayMultiSet<K>;
                same(BTreeMap<K, V>) => SplayMap<K, V, Frozen>, SplayMultiMap<K, V, Frozen>;
                same(BTreeSet<K>) => SplaySet<K, Frozen>, SplayMultiSet<K, Frozen>;

                neither(btree_map::Iter<K, V>) => splay_map::Iter<K, V>, splay_map::Range<K, V>,
                    splay_map::Keys<K, V>, splay_map::Values<K, V>,
                    splay_multimap::Iter<K, V>, splay_multimap::Range<K, V>;
                same(btree_map::Iter<K, V>) =>
                    splay_map::Iter<K, V, Frozen>, splay_map::Range<K, V, Frozen>,
                    splay_map::Keys<K, V, Frozen>, splay_map::Values<K, V, Frozen>,
                    splay_multimap::Iter<K, V, Frozen>, splay_multimap::Range<K, V, Frozen>;
                same(btree_map::IterMut<K, V>) => splay_map::IterMut<K, V>, splay_multimap::IterMut<K, V>;
                same(btree_map::RangeMut<K, V>) => splay_map::RangeMut<K, V>, splay_multimap::RangeMut<K, V>;
                same(btree_map::ValuesMut<K, V>) => splay_map::ValuesMut<K, V>;
                same(btree_map::IntoIter<K, V>) => splay_map::IntoIter<K, V>,
                    splay_map::IntoKeys<K, V>, splay_map::IntoValues<K, V>;
                same(btree_map::ExtractIf<K, V, All, fn()>) => splay_map::ExtractIf<K, V, All, fn()>;
                same(btree_map::Entry<K, V>) => splay_map::Entry<K, V>;
                same(btree_map::VacantEntry<K, V>) => splay_map::VacantEntry<K, V>;
                same(btree_map::OccupiedEntry<K, V>) => splay_map::OccupiedEntry<K, V>;

                neither(btree_set::Iter<K>) => splay_set::Iter<K>, splay_set::Range<K>;
                same(btree_set::Iter<K>) => splay_set::Iter<K, Frozen>, splay_set::Range<K, Frozen>;
                neither(btree_set::Union<K>) => splay_set::Union<K>, splay_set::Intersection<K>,
                    splay_set::Difference<K>, splay_set::SymmetricDifference<K>;
                same(btree_set::Union<K>) => splay_set::Union<K, Frozen>, splay_set::Intersection<K, Frozen>,
                    splay_set::Difference<K, Frozen>, splay_set::SymmetricDifference<K, Frozen>;
                same(btree_set::IntoIter<K>) => splay_set::IntoIter<K>;
                same(btree_set::ExtractIf<K, All, fn()>) => splay_set::ExtractIf<K, All, fn()>;
            }});
        })*}
    };
}

auto_traits! {
    auto_traits_are_those_of_std_but_for_sharing_an_unfrozen_container:
    u8, u8;
    Cell<u8>, u8;
    u8, Cell<u8>;
    MutexGuard<'static, u8>, u8;
    u8, MutexGuard<'static, u8>;
    Rc<u8>, Rc<u8>;
    PhantomPinned, PhantomPinned;
    &'static mut u8, &'static mut u8;
}

#[test]
fn the_probe_tells_types_apart() {
    let (plain, cell) = (traits!(u8), traits!(Cell<u8>));
    assert!(plain.send && plain.sync && plain.unpin && plain.unwind_safe && plain.ref_unwind_safe);
    assert_eq!(cell, Traits { sync: false, ref_unwind_safe: false, ..plain });
    assert!(
        !traits!(Rc<u8>).send && !traits!(PhantomPinned).unpin && !traits!(&mut u8).unwind_safe
    );
}

#[test]
fn multi_and_frozen_containers_are_covariant_const_and_may_outlast_what_they_borrow() {
    type Both<'a> = (SplayMultiMap<&'a str, &'a str>, SplayMultiSet<&'a str, Frozen>);
    fn shorten<'a>(both: Both<'static>) -> Both<'a> {
        both
    }
    let (mut map, set) = shorten((const { SplayMultiMap::new() }, SplayMultiSet::new().freeze()));
    let mut set = set.thaw();
    let late = String::from("late");
    map.insert(&late, &late);
    set.insert(&late);
    assert_eq!(map.get("late"), set.get("late"));
}

/// A function that takes any lifetime is a subtype of one that takes only `'static`. A destructor
/// that took the second for the first could hand it a short borrow to keep.
#[test]
fn a_value_is_dropped_as_the_type_that_it_was_stored_as() {
    type Any = for<'a> fn(&'a u8);
    type OnlyStatic = fn(&'static u8);

    thread_local!(static DROPPED_AS: Cell<Option<TypeId>> = const { Cell::new(None) });
    struct Witness<F: 'static>(PhantomData<F>);
    impl<F> Drop for Witness<F> {
        fn drop(&mut self) {
            DROPPED_AS.set(Some(TypeId::of::<F>()));
        }
    }

    type Map<F> = SplayMap<u8, Witness<F>>;
    let stores: [fn(&mut Map<OnlyStatic>); 6] = [
        |map| drop(map.insert(1, Witness(PhantomData))),
        |map| drop(map.insert_fallible(1, Witness(PhantomData))),
        |map| *map.get_mut(&0).unwrap() = Witness(PhantomData),
        |map| map.values_mut().for_each(|value| *value = Witness(PhantomData)),
        |map| drop(map.first_entry().unwrap().insert(Witness(PhantomData))),
        |map| map.append(&mut SplayMap::from([(1, Witness(PhantomData))])),
    ];
    for (index, store) in stores.into_iter().enumerate() {
        let made: Map<Any> = SplayMap::from([(0, Witness(PhantomData))]);
        let mut map: Map<OnlyStatic> = made;
        store(&mut map);
        drop(map);
        assert_eq!(DROPPED_AS.get(), Some(TypeId::of::<OnlyStatic>()), "after store {index}");
    }
}
