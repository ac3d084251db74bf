//! The shapes that operations leave.

use std::ops::Bound::{Excluded, Included};

use splaylink::raw::Side::{Left, Right};
use splaylink::{NodeRef, ParentLink, SplayTree};
use splaylink_kit::heights::{height, levels};

use crate::hostile::{self, Call, Ledger};
use crate::kit::{Fact, Insertion, Op, Place, Query};
use crate::page::{ByNumber, Page, page};
use crate::rig::{SIDES, TREE, always, from, shuffled, sites, size};
use crate::shapes;

#[test]
fn every_line_of_the_scripts_leaves_its_shape() {
    for script in shapes::scripts() {
        for site in always() {
            let mut rig = site.empty();
            for line in &script {
                let op = match line.operation {
                    "add" => rig.insertion(Insertion::Unique, line.key),
                    "addfixed" => rig.insertion(Insertion::Fixed, line.key),
                    "member" => Op::Find(Query::Key(line.key)),
                    "detach" => Op::Remove(line.key),
                    "min" => Op::Find(Query::End(Left)),
                    "max" => Op::Find(Query::End(Right)),
                    "detachmin" => Op::Pop(Left),
                    "detachmax" => Op::Pop(Right),
                    other => panic!("{}: unknown operation {other:?}", line.place),
                };
                let result = match rig.apply(op)[..] {
                    [Fact::Done] => Some(line.key),
                    [Fact::Item(id)] => Some(rig.world.store.get(id).unwrap().key.get()),
                    _ => None,
                };
                assert_eq!(result, line.result, "{}", line.place);
                assert_eq!(rig.preorder(), line.preorder, "{}", line.place);
            }
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn what_a_lookup_finds_becomes_the_root() {
    for site in always() {
        let mut rig = site.filled(&shuffled(20));
        for key in 1..15 {
            for query in
                [Query::Node(key), Query::Lower(Excluded(key + 3)), Query::Upper(Included(key - 1))]
            {
                assert_eq!(rig.step_for_keys(Op::Find(query)), rig.preorder()[..1]);
            }
        }
    }
}

#[test]
fn removal_by_address_splays_first_only_under_always() {
    for site in sites(TREE).into_iter().filter(|site| site.subject.has_parent) {
        let mut rig = site.shaped(&[5, 3, 1, 2, 4, 7]);
        rig.step(Op::RemoveAt(2));
        match site.subject.always_splays() {
            true => assert_eq!(rig.preorder(), [2, 3, 5, 4, 7]),
            false => assert_eq!(rig.preorder(), [3, 2, 5, 4, 7]),
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn rebalancing_gives_the_least_height_at_every_size() {
    for (site, side) in sites(TREE).into_iter().zip(SIDES.into_iter().cycle()) {
        for len in 0..size(70) {
            let mut rig = site.filled(&from(side, 0..len));
            assert_eq!(rig.cost(Op::Rebalance), 0);
            assert_eq!(rig.step(Op::Check), [Fact::Done]);
            assert_eq!(height(&rig.shape()), levels(len as usize));
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn no_search_of_a_frozen_tree_takes_more_than_2h_comparisons() {
    for site in sites(TREE) {
        for len in [0, 1, 2, 3, 7, 8, 63, 64, 300].into_iter().filter(|&len| len <= size(300)) {
            let zig_zag =
                (0..len).map(|i| if i % 2 == 0 { i / 2 } else { len - 1 - i / 2 }).collect();
            for keys in [from(Left, 0..len), from(Right, 0..len), zig_zag, shuffled(len)] {
                let mut rig = site.shaped(&keys.iter().map(|key| 2 * key + 1).collect::<Vec<_>>());
                rig.step(Op::Freeze);
                rig.place = Place::Frozen;
                let worst = (0..=2 * len).map(|key| rig.path_len(key)).max().unwrap();
                assert!(worst <= 2 * levels(len as usize), "{worst} comparisons among {len}");
            }
        }
    }
}

#[test]
fn freezing_keeps_the_trained_top_and_balances_below_it() {
    for site in sites(TREE) {
        let mut rig = site.shaped(&from(Left, 0..11));
        rig.step(Op::Freeze);
        rig.place = Place::Frozen;
        if site.subject.always_splays() {
            assert_eq!(rig.preorder(), [0, 1, 2, 3, 7, 5, 4, 6, 9, 8, 10]);
        }
        let frozen = rig.shape();
        rig.world.step(Place::Tree, &Op::Freeze);
        assert_eq!(rig.world.shape(Place::Tree), frozen, "thawing changes nothing");
    }
}

#[test]
fn checking_and_copying_keep_the_shape_when_they_unwind() {
    for site in sites(TREE) {
        for preorder in shapes::every_tree(5).into_iter().filter(|tree| tree.len() > 1) {
            let mut rig = site.shaped(&preorder);
            let preorder = rig.preorder();
            for (op, call) in [(Op::Check, Call::Compare), (Op::Copy(None), Call::Clone)] {
                let panics = hostile::for_every_k(|k| {
                    let outcome = rig.world.step_panicking(Place::Tree, &op, call, k);
                    assert_eq!(rig.preorder(), preorder);
                    outcome
                });
                assert_eq!(panics, preorder.len() - usize::from(call == Call::Compare));
            }
            for id in 0..preorder.len() {
                assert_eq!(rig.step(Op::Copy(Some(id))), [Fact::AlreadyLinked(id)]);
            }
        }
    }
}

type Owned = SplayTree<ByNumber<ParentLink>, Box<Page<ParentLink>>>;

fn preorder(tree: &Owned) -> Vec<u32> {
    let (mut keys, mut stack) = (vec![], Vec::from_iter(tree.root()));
    while let Some(node) = stack.pop() {
        keys.push(NodeRef::get(node).number.get());
        stack.extend([node.right(), node.left()].into_iter().flatten());
    }
    keys
}

fn owned(keys: &[u32]) -> Owned {
    let mut tree = Owned::new();
    keys.iter().for_each(|&key| tree.insert(Box::new(page(key))).unwrap());
    tree
}

#[test]
fn a_clone_has_the_same_shape_and_an_unfinished_one_leaks_nothing() {
    let ledger = Ledger::open();
    let tree = owned(&shuffled(12));
    let shape = preorder(&tree);
    let panics = hostile::for_every_k(|k| {
        let copy = hostile::panicking(Call::Clone, k, || tree.clone());
        assert_eq!((preorder(&tree), ledger.live()), (shape.clone(), if k < 12 { 12 } else { 24 }));
        copy.map(|mut copy| assert_eq!((copy.check(), preorder(&copy)), (Ok(()), shape.clone())))
    });
    assert_eq!(panics, 12);
}

#[test]
fn cloning_a_long_chain_needs_no_stack() {
    for side in SIDES {
        hostile::on_small_stack(|| {
            let tree = owned(&from(side, 0..size(50_000)));
            assert!(preorder(&tree.clone()) == from(!side, 0..size(50_000)));
        });
    }
}

#[test]
#[cfg(feature = "alloc")]
fn the_clone_of_a_frozen_tree_is_frozen_and_finds_what_it_finds() {
    use splaylink::{FrozenTree, ParentLink, SplayTree};

    use crate::page::{ByNumber, page};

    let mut tree = SplayTree::<ByNumber<ParentLink>, _>::new();
    tree.try_extend([1, 2, 3].map(page).map(Box::new)).unwrap();
    let frozen = tree.freeze();
    let copy: FrozenTree<_, _> = frozen.clone();
    for tree in [frozen, copy] {
        assert_eq!(tree.find(&2).map(|page| page.number.get()), Some(2));
        assert_eq!(
            tree.find_by(|page| page.number.get().cmp(&1)).map(|page| page.number.get()),
            Some(1)
        );
    }
}
