//! Summaries that go stale, and caller code that panics or lies.

use std::cell::Cell;
use std::ops::Bound::Included;

use splaylink::summary::{Count, Has};
use splaylink::{
    Adaptive, Always, Balanced, CheckError, Policy, SplayTree, Summary, SummaryLink, adapter,
};

use crate::hostile::{Call, catch, panicking, raise, tick};
use crate::kit::Tree;
use crate::kit::item::{Digest, Ends, Item, Measure, fold};

fn items<M: Measure>(weights: impl IntoIterator<Item = u8>) -> Vec<Item<M>> {
    weights.into_iter().enumerate().map(|(id, weight)| Item::new(id, id as u16, weight)).collect()
}

fn balanced<M: Measure, S: Policy>(items: &[Item<M>]) -> Tree<'_, M, S> {
    let mut tree = Tree::new();
    tree.try_extend_sorted(items).unwrap();
    tree
}

#[test]
fn the_maximum_falls_when_it_leaves_from_above_a_deep_successor() {
    // Each of 7 and 15 has two children, and the next element is at the bottom.
    for top in [7, 15] {
        let items = items::<Ends>(
            (0..31_u8).map(|id| if id == top { 200 } else { 100 - id.abs_diff(top) }),
        );
        let mut tree = balanced::<_, Adaptive>(&items);
        assert_eq!(tree.remove(&top.into()).map(|item| item.weight.get()), Some(200));
        assert_eq!((tree.summary().map(Ends::most), tree.check()), (Some(99), Ok(())));
        assert_eq!(tree.summary_of(u16::from(top) + 2..).map(Ends::most), Some(98));
    }
}

#[test]
fn check_names_a_cell_that_changed_without_update_and_update_mends_it() {
    let items = items::<Digest>([1; 7]);
    let mut tree = balanced::<_, Always>(&items);
    for item in &items {
        item.weight.set(9);
        assert_eq!(tree.check(), Err(CheckError::Summary));
        assert_eq!(tree.update(&item.key.get(), |item| item.id), Some(item.id));
        assert_eq!(tree.check(), Ok(()));
    }
    assert_eq!(tree.update(&99, |_| unreachable!()), None);
    assert!(CheckError::Summary.to_string().contains("`update`"));
}

#[test]
fn an_update_that_changes_the_key_is_reported_and_loses_nothing() {
    let items = items::<Digest>([1; 7]);
    let mut tree = balanced::<_, Adaptive>(&items);
    tree.update(&1, |item| item.key.set(50));
    assert_eq!(tree.check(), Err(CheckError::Order));
    assert_eq!(tree.summary(), fold(&Vec::from_iter(&items)));
    drop(tree);
    assert!(items.iter().all(|item| !item.link.is_linked()));
}

#[test]
fn an_element_carries_no_summary_to_its_next_tree() {
    let items = items::<Digest>([5; 7]);
    let (mut tree, mut next) = (balanced::<_, Adaptive>(&items), Tree::<_, Adaptive>::new());
    let root = tree.remove(&3).unwrap();
    root.weight.set(1);
    next.insert(root).unwrap();
    assert_eq!(next.summary(), Some(Digest::of(3, 1)));
}

fn survives_each_panic<M: Measure, S: Policy>() {
    type Operation<M, S> = for<'a> fn(&mut Tree<'a, M, S>, &'a Item<M>);
    let calls: [(Operation<M, S>, usize); 8] = [
        (|tree, spare| tree.insert_multi(spare).unwrap(), 0),
        (|tree, _| _ = tree.remove(&3), 1),
        (|tree, _| _ = tree.find(&0), 0),
        (|tree, _| _ = tree.update(&0, |_| tick(Call::Closure)), 0),
        (|tree, _| _ = tree.first_where(1.., |_| (tick(Call::Closure), false).1), 0),
        (|tree, _| tree.rebalance(), 0),
        (|tree, _| tree.retain(|item| item.id != 3), 1),
        (|tree, _| drop(tree.cursor_lower_bound(Included(&7)).split_off()), 0),
    ];
    for (call, may_leave) in calls {
        for nth in (0..).step_by(if cfg!(miri) { 5 } else { 1 }) {
            let (items, spare) = (items::<M>([3, 1, 4, 1, 5, 9, 2, 6, 5]), Item::new(9, 4, 7));
            let mut tree = balanced::<M, S>(&items);
            if panicking(Call::Closure, nth, || call(&mut tree, &spare)).is_some() {
                break;
            }
            let left: Vec<_> = tree.iter().collect();
            assert!(left.iter().filter(|item| item.id < 9).count() >= 9 - may_leave);
            assert_eq!(
                items.iter().chain([&spare]).filter(|it| it.link.is_linked()).count(),
                left.len()
            );
            assert_eq!(tree.summary(), fold(&left));
            assert_eq!(tree.check(), Ok(()));
        }
    }
}

#[test]
fn a_panic_in_any_caller_code_loses_no_element_and_no_summary() {
    survives_each_panic::<Ends, Always>();
    survives_each_panic::<(Ends, Count), Adaptive>();
    survives_each_panic::<(Ends, Count), Balanced>();
}

#[test]
fn a_cursor_that_outlives_a_panic_is_still_at_an_element_of_its_tree() {
    fn with<S: Policy>() {
        for nth in (0..60).step_by(if cfg!(miri) { 19 } else { 1 }) {
            let (items, spares) = (items::<Digest>(0..10), items::<Digest>([0; 6]));
            let mut tree = balanced::<_, S>(&items);
            let mut cursor = tree.cursor_first();
            for spare in &spares {
                spare.key.set(cursor.get().map_or(0, |item| item.key.get()));
                panicking(Call::Closure, nth, || {
                    let _ = cursor.insert_after(spare);
                    cursor.move_next_until(|run| run.reach() > 0);
                    cursor.remove();
                });
            }
            let mut passed = 0;
            while cursor.get().is_some() {
                cursor.move_prev();
                passed += 1;
            }
            assert!(passed <= tree.len());
            assert_eq!(tree.check(), Ok(()));
        }
    }
    with::<Always>();
    with::<Adaptive>();
    with::<Balanced>();
}

/// Says that nothing ever changes, and has a count of its own that is wrong.
#[derive(Clone, Copy, Debug)]
struct Liar(Count);

impl PartialEq for Liar {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Summary for Liar {
    fn join(left: Self, _: Self) -> Self {
        left
    }
}

impl Has<Count, 0> for Liar {
    fn part(self) -> Count {
        self.0
    }
}

#[test]
fn a_count_that_lies_cannot_change_a_length() {
    struct Row<M>(u8, SummaryLink<M>, Cell<M>);
    adapter! {
        struct Rows<M: Summary> for Row<M> { 1: SummaryLink<M> }
        key: u8 = |row| row.0;
        summary = |row| row.2.get();
    }
    fn split<M: Summary>(summary: M) {
        let rows: Vec<_> =
            (0..20).map(|key| Row(key, SummaryLink::new(), Cell::new(summary))).collect();
        let mut tree: SplayTree<Rows<M>, _, Adaptive> = SplayTree::new();
        tree.try_extend(&rows).unwrap();
        tree.update(&3, |_| ());
        let mut rest = tree.split_off(&7);
        assert_eq!((tree.len(), rest.len(), tree.check(), rest.check()), (7, 13, Ok(()), Ok(())));
    }
    let two = Count::join(Count::ONE, Count::ONE);
    split(two);
    split(Liar(two));
    split((Liar(two), (two, two)));
}

#[test]
fn a_counted_split_forgets_the_element_last_found() {
    struct Row(u8, SummaryLink<Count>);
    adapter! {
        struct Rows for Row { 1: SummaryLink<Count> }
        key: u8 = |row| row.0;
        summary = |_| Count::ONE;
    }
    let mut tree: SplayTree<Rows, _, Adaptive> = SplayTree::new();
    tree.try_extend((0..15).map(|key| Box::new(Row(key, SummaryLink::new())))).unwrap();
    // Enough for `find` to start trying that element before it searches.
    assert!((0..1100).all(|_| tree.find(&14).is_some()));
    let rest = tree.split_off(&10);
    assert!(tree.find(&14).is_none());
    drop(rest);
    assert!(tree.find(&14).is_none());
}

#[test]
fn an_element_that_always_makes_join_panic_can_be_removed_or_corrected() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct Checked(u8);
    impl Summary for Checked {
        fn join(left: Self, right: Self) -> Self {
            Checked(left.0.checked_add(right.0).unwrap_or_else(|| raise()))
        }
    }
    impl Measure for Checked {
        fn of(_: usize, weight: u8) -> Self {
            Checked(weight)
        }
        fn most(self) -> usize {
            self.0.into()
        }
    }
    fn with<S: Policy>(way: usize) {
        let items = items::<Checked>([100; 3]);
        let mut tree = balanced::<_, S>(&items[..2]);
        assert!(catch(|| tree.insert(&items[2])).is_none() && items[2].link.is_linked());
        let is_done = match way {
            0 => tree.remove(&2).is_some(),
            1 => tree.remove_element(&2, &items[2]).is_some(),
            _ => tree.update(&2, |item| item.weight.set(0)).is_some(),
        };
        assert_eq!((is_done, tree.summary(), tree.check()), (true, Some(Checked(200)), Ok(())));
    }
    (0..3).for_each(with::<Always>);
    (0..3).for_each(with::<Adaptive>);
    (0..3).for_each(with::<Balanced>);
}

#[test]
fn a_walk_that_outlives_a_panic_in_join_knows_how_many_elements_are_left() {
    // It is a chain, so the walk has to splay, and to repair.
    let items = items::<Digest>([1; 70]);
    let mut tree = Tree::<_, Always>::new();
    items.iter().for_each(|item| tree.insert(item).unwrap());
    let mut walk = tree.walk();
    assert!(panicking(Call::Closure, 0, || walk.next().is_some()).is_none());
    assert_eq!(walk.len(), walk.count());
}
