//! What calls cost, in joins and tests of a summary.

use splaylink::summary::Count;
use splaylink::{Adaptive, Always};
use splaylink_kit::heights::height;

use crate::hostile::{Call, catch, counting, raise, tick};
use crate::kit::Tree;
use crate::kit::item::{Digest, Ends, Item, Measure};

const LEVELS: usize = 15;
const LEN: usize = (1 << LEVELS) - 1;

fn items<M: Measure>(len: usize, weight: impl Fn(usize) -> u8) -> Vec<Item<M>> {
    (0..len).map(|id| Item::new(id, id as u16, weight(id))).collect()
}

fn cost<R>(call: impl FnOnce() -> R) -> usize {
    counting(Call::Closure, call).1
}

#[test]
fn a_repair_stops_at_the_first_summary_that_does_not_change() {
    let items = items::<Ends>(LEN, |_| 8);
    let mut tree = Tree::<_, Adaptive>::new();
    tree.try_extend_sorted(&items).unwrap();
    // This leaf is neither the first nor the last below its grandparent.
    assert!(cost(|| tree.update(&1002, |item| item.weight.set(4))) <= 3);
    assert!(cost(|| tree.remove(&1002)) <= 4);
    assert!(cost(|| tree.insert(&items[1002])) <= 5);
    assert!(cost(|| tree.update(&1002, |item| item.weight.set(9))) > LEVELS);
}

#[test]
fn searches_on_a_chain_are_amortised_whatever_the_test_says() {
    let items = items::<Digest>(LEN, |id| if id == 0 || id == LEN - 1 { 9 } else { 0 });
    let mut tree = Tree::<_, Always>::new();
    for item in &items[..3000] {
        tree.insert_fixed(item).unwrap();
    }
    tree.insert(&items[LEN - 1]).unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut random = |_| {
        tick(Call::Closure);
        rng.bool()
    };
    let (_, comparisons) = counting(Call::Compare, || {
        let joins = cost(|| {
            for start in (1..3000).rev() {
                assert!(tree.first_where(start..LEN as u16 - 1, |run| run.most() > 0).is_none());
                assert!(tree.last_where(1..=start, |run| run.most() > 0).is_none());
                assert!(
                    tree.first_where(start.., &mut random).is_none_or(|it| it.key.get() >= start)
                );
                assert!(tree.summary_of(start..3000).is_some());
            }
        });
        assert!(joins < 4 * 3000 * 12 * 12, "{joins}");
    });
    assert!(comparisons < 4 * 3000 * 12 * 4, "{comparisons}");
}

#[test]
fn listing_a_few_elements_skips_the_subtrees_of_the_others() {
    let items = items::<Digest>(LEN, |id| u8::from(id % 10_000 == 0));
    let mut tree = Tree::<_, Adaptive>::new();
    tree.try_extend(&items).unwrap();
    let passes = |run: Digest| (tick(Call::Closure), run.most() > 0).1;
    let (found, tests) = counting(Call::Closure, || tree.iter_where(.., passes).count());
    assert!(found == 4 && tests <= 5 * 3 * LEVELS, "{tests}");
}

#[test]
fn no_call_is_costly_as_keys_rise_and_are_then_asked_for() {
    let items = items::<(Digest, Count)>(LEN, |id| id as u8);
    let mut tree = Tree::<_, Adaptive>::new();
    let mut costliest = items.iter().map(|item| cost(|| tree.insert(item))).max().unwrap();
    for key in (0..LEN as u16).step_by(7) {
        costliest = costliest.max(cost(|| tree.nth(key.into()).is_some()));
        costliest = costliest.max(cost(|| tree.rank(&key)));
        costliest = costliest.max(cost(|| tree.update(&key, |item| item.weight.set(0))));
    }
    assert!(costliest <= 2 * 3 * LEVELS, "{costliest}");
}

/// Each cut and paste of a sequence splits it twice, and joins the parts in another order.
#[test]
fn splits_by_rank_neither_count_nor_deepen_the_tree() {
    for reach in [LEN, 100, 2] {
        let items: Vec<_> = (0..LEN).map(|id| Item::<(Digest, Count)>::new(id, 0, 0)).collect();
        let (mut tree, mut rng) = (Tree::<_, Adaptive>::new(), fastrand::Rng::with_seed(1));
        tree.try_extend_sorted(&items).unwrap();
        let (mut costliest, mut tallest) = (0, 0);
        for round in 0..20_000 {
            let start = rng.usize(..LEN);
            let mut parts = [Tree::new(), Tree::new()];
            costliest = costliest.max(cost(|| parts[0] = tree.split_off_nth(start)));
            costliest =
                costliest.max(cost(|| parts[1] = parts[0].split_off_nth(rng.usize(..reach))));
            for part in parts.iter_mut().rev() {
                costliest = costliest.max(cost(|| tree.append(part)));
            }
            if round % 200 == 0 {
                tallest = tallest.max(height(tree.root()));
            }
        }
        assert_eq!((tree.len(), tree.check()), (LEN, Ok(())));
        assert!(costliest <= 20 * LEVELS && tallest <= 2 * LEVELS, "{costliest} {tallest}");
    }
}

#[test]
fn small_cuts_and_swapped_halves_leave_a_counted_tree_shallow() {
    let items: Vec<_> = (0..4095).map(|id| Item::<(Digest, Count)>::new(id, 0, 0)).collect();
    let (mut tree, mut rng) = (Tree::<_, Adaptive>::new(), fastrand::Rng::with_seed(1));
    tree.try_extend_sorted(&items).unwrap();
    for _ in 0..60_000 {
        let mut middle = tree.split_off_nth(rng.usize(1..=8));
        tree.append(&mut middle.split_off_nth(middle.len() / 2));
        tree.append(&mut middle);
    }
    assert!(height(tree.root()) <= 2 * 12);
}

#[test]
fn the_first_search_after_a_panic_repairs_before_it_looks() {
    let items = items::<(Digest, Count)>(2000, |_| 0);
    let mut tree = Tree::<_, Adaptive>::new();
    catch(|| tree.try_extend_sorted(items.iter().chain(std::iter::from_fn(|| raise()))).is_ok());
    assert_eq!(height(tree.root()), 11, "the chain was left");
    assert!(cost(|| tree.nth(0).is_some()) < 3 * items.len());
}

#[test]
fn hot_keys_rise_and_leave_every_summary_repaired() {
    let (items, mut rng) = (items::<Digest>(1023, |id| id as u8), fastrand::Rng::with_seed(1));
    let mut tree = Tree::<_, Adaptive>::new();
    tree.try_extend_sorted(&items).unwrap();
    let hot = [(); 16].map(|()| rng.u16(..512) * 2);
    let depths = |tree: &Tree<'_, Digest, Adaptive>| -> usize {
        let path = |key| std::iter::successors(tree.peek_node(key), |node| node.parent());
        hot.iter().flat_map(path).count()
    };
    let before = depths(&tree);
    for _ in 0..300 {
        (0..1000).for_each(|_| _ = tree.find(&hot[rng.usize(..16)]));
        assert_eq!((cost(|| tree.summary()), tree.check()), (0, Ok(())));
    }
    assert!(depths(&tree) < before);
}
