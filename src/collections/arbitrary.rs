//! Containers of arbitrary contents and varied shape, for fuzzers.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::cmp::Ordering;

use arbitrary::{Arbitrary, Result, Unstructured};

use super::store::Store;
use super::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet, order};

/// The order in which entries go in decides the shape. All but the first are orders that a fuzzer
/// would take long to find.
#[derive(Clone, Copy)]
enum Order {
    AsTheyCome,
    Rising,
    Falling,
    Inwards,
}

fn shaped<'a, K: Arbitrary<'a> + Ord, V: Arbitrary<'a>>(
    input: &mut Unstructured<'a>,
    order: fn(&K, &K) -> Ordering,
) -> Result<Store<K, V>> {
    let how = *input.choose(&[Order::AsTheyCome, Order::Rising, Order::Falling, Order::Inwards])?;
    let mut entries: Vec<(K, V)> = input.arbitrary()?;
    if !matches!(how, Order::AsTheyCome) {
        entries.sort_by(|a, b| a.0.cmp(&b.0));
    }
    let mut entries: VecDeque<(K, V)> = entries.into();
    let mut store = Store::new();
    while let Some((key, value)) = match how {
        Order::Falling => entries.pop_back(),
        Order::Inwards if entries.len() % 2 == 0 => entries.pop_back(),
        _ => entries.pop_front(),
    } {
        if let Err(place) = store.search(|older| order(older, &key)) {
            place.insert(key, value);
        }
    }
    Ok(store)
}

/// Any contents, inserted in one of several orders.
impl<'a, K: Arbitrary<'a> + Ord, V: Arbitrary<'a>> Arbitrary<'a> for SplayMap<K, V> {
    fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
        Ok(SplayMap { store: shaped(input, order::unique)? })
    }
}

/// Any contents, inserted in one of several orders.
impl<'a, T: Arbitrary<'a> + Ord> Arbitrary<'a> for SplaySet<T> {
    fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
        Ok(SplaySet { store: shaped(input, order::unique)? })
    }
}

/// Any contents, inserted in one of several orders.
impl<'a, K: Arbitrary<'a> + Ord, V: Arbitrary<'a>> Arbitrary<'a> for SplayMultiMap<K, V> {
    fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
        Ok(SplayMultiMap { store: shaped(input, order::by_age)? })
    }
}

/// Any contents, inserted in one of several orders.
impl<'a, T: Arbitrary<'a> + Ord> Arbitrary<'a> for SplayMultiSet<T> {
    fn arbitrary(input: &mut Unstructured<'a>) -> Result<Self> {
        Ok(SplayMultiSet { store: shaped(input, order::by_age)? })
    }
}
