//! One body of code, compiled against `std`'s map and set and against ours. Each of its functions
//! writes down all that it sees, and the two records must be equal.

#![allow(clippy::duplicate_mod, reason = "the body is compiled twice on purpose")]

#[macro_use]
mod record;

#[path = "."]
mod theirs {
    use std::collections::{BTreeMap as Map, BTreeSet as Set, btree_map as map, btree_set as set};

    pub mod iterators;
    pub mod maps;
    pub mod sets;
    pub mod types;
}

#[path = "."]
mod ours {
    use splaylink::collections::{SplayMap as Map, SplaySet as Set};
    use splaylink::collections::{splay_map as map, splay_set as set};

    pub mod iterators;
    pub mod maps;
    pub mod sets;
    pub mod types;
}

macro_rules! tests {
    ($($module:ident: $($test:ident),*;)*) => {$($(
        #[test]
        fn $test() {
            record::assert_same(ours::$module::$test, theirs::$module::$test);
        }
    )*)*};
}

tests! {
    maps: map_lookups_agree, map_edits_agree, entries_agree, map_traits_agree,
        the_same_key_and_value_survive_in_a_map, map_extraction_agrees,
        a_spent_extraction_has_the_same_size_hint, map_ranges_panic_alike;
    sets: set_lookups_and_edits_agree, set_traits_agree, the_same_value_survives_in_a_set,
        set_operations_agree, set_extraction_agrees, set_ranges_panic_alike,
        ranges_of_an_empty_result_of_an_operator_panic_alike;
    iterators: shared_map_iterators_agree, mutable_map_iterators_agree, owning_map_iterators_agree,
        set_iterators_agree, default_iterators_agree;
    types: the_same_types_are_covariant, a_container_may_be_declared_before_what_it_borrows,
        empty_aligned_and_unsized_things_agree, the_same_methods_need_no_order,
        entries_are_dropped_in_the_same_order;
}
