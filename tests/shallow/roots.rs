//! Callers who choose the root, again and again, cannot make a tall tree.

use std::ptr::NonNull;

use fastrand::Rng;
use splaylink::{
    Adapter, Adaptive, AtomicLink, AtomicParentLink, Balanced, HasParent, Link, LinkKind,
    ParentLink, Policy, SplayTree,
};

use crate::containers::{Shallow, TalliedTree, shuffled};
use crate::orders::Call;
use crate::orders::subject::{Counted, Item, Subject, Tree};

type Boxed<L, A, S> = SplayTree<A, Box<Item<L>>, S>;

/// Rising, falling, closing in from both ends, spreading from the middle, and random.
fn orders(len: u64) -> [Vec<u64>; 5] {
    let inwards = Vec::from_iter((0..len / 2).flat_map(|nth| [nth, len - 1 - nth]));
    let outwards = inwards.iter().rev().copied().collect();
    [(0..len).collect(), (0..len).rev().collect(), inwards, outwards, shuffled(len, 1)]
}

fn fixed_insertions<L: LinkKind, A, S: Policy>(mut tree: Boxed<L, A, S>, len: u64)
where
    A: Adapter<Element = Item<L>, Key = Counted>,
{
    for keys in orders(len) {
        tree.clear();
        for (nth, &key) in keys.iter().enumerate() {
            assert!(tree.insert_fixed(Item::boxed(key)).is_ok());
            assert_eq!(tree.root().unwrap().get().key.0, keys[0], "the root moved");
            if nth < 300 || nth % 4999 == 0 {
                tree.verify();
            }
        }
        // The root is far from level. It has to stand lifts, cuts and its own removal.
        (0..5000).for_each(|nth| tree.call(Call::Find([len / 3, len / 5][nth % 2])));
        for call in [Call::Recut(len / 7), Call::Remove(keys[0])] {
            tree.verify();
            tree.call(call);
        }
        tree.verify();
    }
}

#[test]
fn fixed_insertions_keep_the_root_and_the_bound() {
    fixed_insertions(Tree::<Link, Adaptive>::new(), 50_000);
    fixed_insertions(Tree::<Link, Balanced>::new(), 50_000);
    fixed_insertions(Tree::<AtomicLink, Adaptive>::new(), 2000);
    fixed_insertions(Tree::<ParentLink, Balanced>::new(), 2000);
    fixed_insertions(Tree::<AtomicParentLink, Adaptive>::new(), 2000);
    fixed_insertions(TalliedTree::<Adaptive>::new(), 2000);
}

fn splays<L: LinkKind, A, S: Policy>(mut tree: Boxed<L, A, S>, len: u64, period: usize)
where
    A: Adapter<Element = Item<L>, Key = Counted, Link: HasParent>,
{
    let mut rng = Rng::with_seed(1);
    (0..len).for_each(|key| tree.call(Call::Insert(key)));
    for has_edits in [false, true] {
        for (nth, key) in orders(len).concat().into_iter().enumerate() {
            let item = NonNull::from(tree.peek(&Counted(key)).unwrap());
            // SAFETY: the element has just been found in this tree.
            unsafe { tree.splay_at(item) };
            assert_eq!(tree.root().unwrap().get().key.0, key);
            if nth % period == 0 {
                tree.verify();
            }
            let other = if rng.bool() { rng.u64(..len) } else { (key + rng.u64(..2)) % len };
            match rng.u8(..16) {
                _ if !has_edits => {}
                0 => tree.call(Call::Recut(other)),
                1 => (0..200).for_each(|nth| tree.call(Call::Find([other, len / 3][nth % 2]))),
                _ => {
                    let item = tree.remove(&Counted(other)).unwrap();
                    let outcome =
                        if rng.bool() { tree.insert_fixed(item) } else { tree.insert(item) };
                    assert!(outcome.is_ok());
                }
            }
        }
    }
    tree.verify();
    assert_eq!(tree.len() as u64, len);
}

#[test]
fn splaying_at_each_element_in_turn_keeps_the_bound() {
    for (len, period) in [(200, 1), (5000, 500)] {
        splays(Tree::<ParentLink, Adaptive>::new(), len, period);
        splays(Tree::<ParentLink, Balanced>::new(), len, period);
    }
    splays(Tree::<AtomicParentLink, Adaptive>::new(), 100, 1);
    splays(TalliedTree::<Adaptive>::new(), 200, 1);
    splays(TalliedTree::<Balanced>::new(), 200, 1);
}
