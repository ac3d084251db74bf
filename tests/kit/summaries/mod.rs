//! Reads bytes as operations on trees and queues that keep summaries, with panics in caller code.
//! Every query is compared with a fold over a `Vec` of the elements.

pub mod item;
mod queries;

use std::mem;
use std::ops::Bound;
use std::ptr::NonNull;

use arbitrary::{Result, Unstructured};
use splaylink::summary::Count;
use splaylink::{Adaptive, Always, Balanced, Policy, SplayQueue, SplayTree};

use crate::heights::{Rule, under_always};
use crate::hostile::{Call, counting, panicking, tick};
use item::{ByKey, Digest, Ends, Item, Measure};

pub type Tree<'a, M, S> = SplayTree<ByKey<M>, &'a Item<M>, S>;

/// Enough for a chain of over 63, which a walk under `Always` has to splay.
const ITEMS: usize = if cfg!(miri) { 12 } else { 300 };

/// Panics if a summary is wrong or an element is lost. Any bytes are a valid input.
pub fn run(data: &[u8]) {
    let Some((kind, data)) = data.split_first() else { return };
    let input = &mut Unstructured::new(data);
    let _ = match kind % 10 {
        0 => on_a_tree::<Digest, Always>(input),
        1 => on_a_tree::<Ends, Always>(input),
        2 => on_a_tree::<(Digest, Count), Always>(input),
        3 => on_a_tree::<Digest, Adaptive>(input),
        4 => on_a_tree::<Digest, Balanced>(input),
        5 => on_a_tree::<Ends, Adaptive>(input),
        6 => on_a_tree::<(Ends, Count), Adaptive>(input),
        7 => on_a_tree::<(Ends, Count), Balanced>(input),
        8 => on_a_queue::<Digest>(input),
        _ => on_a_queue::<Ends>(input),
    };
}

fn key(input: &mut Unstructured<'_>) -> Result<u16> {
    input.arbitrary::<u8>().map(u16::from)
}

fn pool<M: Measure>() -> Vec<Item<M>> {
    (0..ITEMS).map(|id| Item::new(id, 0, (id * id % 251) as u8)).collect()
}

/// Some elements that are in no tree, with keys that rise from `first`.
fn spare<M: Measure>(pool: &[Item<M>], first: u16, count: usize) -> Vec<&Item<M>> {
    let items = pool.iter().filter(|item| !item.link.is_linked()).take(count);
    items.zip(first..).map(|(item, key)| (item.key.set(key), item).1).collect()
}

fn contents<'a, M: Measure, S: Policy>(
    tree: &Tree<'_, M, S>,
    pool: &'a [Item<M>],
) -> Vec<&'a Item<M>> {
    tree.iter().map(|item| &pool[item.id]).collect()
}

/// Runs `body`, now and then with a panic in caller code. Says whether it ran to its end.
fn hazarding(
    input: &mut Unstructured<'_>,
    body: impl FnOnce(&mut Unstructured<'_>) -> Result<()>,
) -> Result<bool> {
    let call = *input.choose(&[Call::Closure, Call::Closure, Call::Compare])?;
    let nth = match input.int_in_range(0..=7)? {
        0 => input.int_in_range(0..=5)?,
        1 => input.int_in_range(0..=255)?,
        _ => usize::MAX,
    };
    Ok(panicking(call, nth, || body(input)).is_some())
}

/// Checks that at most `may_leave` of the elements have left the trees, and that no other is linked.
fn verify_elements<M: Measure>(
    pool: &[Item<M>],
    before: &[&Item<M>],
    after: &[&Item<M>],
    may_leave: usize,
) {
    let mut is_held = vec![false; pool.len()];
    after.iter().for_each(|item| assert!(!mem::replace(&mut is_held[item.id], true)));
    assert!(pool.iter().all(|item| item.link.is_linked() == is_held[item.id]));
    assert!(
        before.iter().filter(|item| !is_held[item.id]).count() <= may_leave,
        "elements were lost"
    );
}

fn assert_repaired<M: Measure, S: Policy>(tree: &Tree<'_, M, S>) {
    assert_eq!(counting(Call::Closure, || tree.summary()).1, 0, "a repair was put off");
}

fn on_a_tree<M: Measure, S: Policy>(input: &mut Unstructured<'_>) -> Result<()> {
    let (pool, twins) = (pool::<M>(), pool());
    let mut trees = [Tree::<M, S>::new(), Tree::new()];
    let mut has_panicked = false;
    while !input.is_empty() {
        let before = trees.each_ref().map(|tree| contents(tree, &pool));
        let (kind, mut may_leave, mut updated) = (input.int_in_range(0..=31)?, 0, None);
        let is_whole = hazarding(input, |input| {
            let mut step = Step {
                pool: &pool,
                twins: &twins,
                all: &before[0],
                may_leave: &mut may_leave,
                updated: &mut updated,
            };
            step.run(kind, &mut trees, input)
        })?;
        if let Some(item) = updated.filter(|_| !is_whole) {
            // SAFETY: an update leaves its element in the tree.
            unsafe { trees[0].cursor_at(NonNull::from(item)) }.update(|_| ());
        }
        let after = trees.each_ref().map(|tree| contents(tree, &pool));
        verify_elements(&pool, &before.concat(), &after.concat(), may_leave);
        has_panicked |= !is_whole;
        for tree in &mut trees {
            assert_eq!(tree.check(), Ok(()));
            Rule::of::<S>().assert_kept_by(tree);
            if !has_panicked {
                assert_repaired(tree);
            }
        }
        queries::peek(&trees[0], input)?;
        if has_panicked && input.arbitrary()? {
            // Any lookup through `&mut self` finishes the repair.
            for tree in &mut trees {
                match kind % 4 {
                    0 => _ = tree.find(&0),
                    1 => _ = tree.upper_bound(Bound::Included(&0)),
                    2 => _ = tree.first(),
                    _ => _ = tree.cursor_find(&0),
                }
            }
            has_panicked = false;
        }
    }
    Ok(())
}

/// One operation on the first of two trees, which holds `all`.
struct Step<'a, 'b, M> {
    pool: &'a [Item<M>],
    /// What a copy is made of.
    twins: &'a [Item<M>],
    all: &'b [&'a Item<M>],
    may_leave: &'b mut usize,
    updated: &'b mut Option<&'a Item<M>>,
}

impl<'a, M: Measure> Step<'a, '_, M> {
    fn run<S: Policy>(
        &mut self,
        kind: u8,
        trees: &mut [Tree<'a, M, S>; 2],
        input: &mut Unstructured<'_>,
    ) -> Result<()> {
        let [tree, other] = trees;
        let (key, count) = (key(input)?, usize::from(input.arbitrary::<u8>()?));
        let member = self.all.get(count * self.all.len() / 256).copied();
        *self.may_leave = usize::from((6..=10).contains(&kind));
        match (kind, member) {
            (0..=1, _) => {
                spare(self.pool, key, 1).into_iter().for_each(|it| _ = tree.insert_multi(it))
            }
            (2, _) => _ = tree.try_extend(spare(self.pool, key, count / 4)),
            (3, _) => _ = tree.try_extend_sorted(spare(self.pool, key, count / 4)),
            (4, _) => {
                for item in spare(self.pool, key, count) {
                    _ = match under_always(tree) {
                        Some(tree) => tree.insert_fixed(item),
                        None => tree.cursor_insert(item).map(drop),
                    };
                }
            }
            (5, _) => spare(self.pool, key, 1)
                .into_iter()
                .for_each(|it| _ = tree.find_or_insert_with(&key, || it)),
            (6, Some(item)) => _ = tree.remove(&item.key.get()),
            (7, Some(item)) => _ = tree.remove_element(&item.key.get(), item),
            // SAFETY: the element is in this tree.
            (8, Some(item)) => _ = unsafe { tree.remove_at(NonNull::from(item)) },
            (9, _) => _ = if count % 2 == 0 { tree.pop_first() } else { tree.pop_last() },
            (10, Some(item)) => {
                _ = tree.rekey_element(&item.key.get(), item, |item| item.key.set(key))
            }
            (11, _) => {
                *self.may_leave = self.all.iter().filter(|item| item.id % 7 <= count % 7).count();
                tree.retain(|item| item.id % 7 > count % 7);
            }
            (12, _) if key % 2 == 0 => {
                *self.may_leave = self.all.iter().filter(|item| item.id % 3 == 0).count();
                tree.extract_if(key.., |item| item.id % 3 == 0).take(count).for_each(drop);
            }
            (12, _) => {
                *self.may_leave = count.min(self.all.len());
                (0..count).for_each(|_| _ = tree.pop_first());
            }
            (13, _) => _ = (tree.find(&key).is_some(), tree.remove_element(&key, std::ptr::null())),
            (14, _) => _ = tree.lower_bound(Bound::Excluded(&key)),
            (15, _) => _ = if count % 2 == 0 { tree.first() } else { tree.last() },
            // It makes an adaptive tree lift the element.
            (16, Some(item)) => (0..if cfg!(miri) { 1 } else { 20 * count })
                .for_each(|_| _ = tree.lower_bound(Bound::Included(&item.key.get()))),
            // SAFETY: the element is in this tree.
            (17, Some(item)) => _ = unsafe { tree.cursor_at(NonNull::from(item)) },
            (18, _) => {
                let mut walk = tree.walk_range(key / 2..);
                (0..count)
                    .for_each(|nth| _ = if nth % 3 == 0 { walk.next_back() } else { walk.next() });
                #[expect(clippy::forget_non_drop, reason = "a walk may come to need a destructor")]
                mem::forget(walk);
            }
            (19, _) if other.is_empty() => *other = tree.split_off(&key),
            (20, _) if other.is_empty() => {
                *other = tree.cursor_lower_bound(Bound::Included(&key)).split_off()
            }
            (19..=21, _) if count % 2 == 0 => tree.append(other),
            (19..=21, _) => other.append(tree),
            (22, _) => mem::swap(tree, other),
            (23, _) if count % 2 == 0 => tree.rebalance(),
            (23, _) => {
                // A tree that is passed by value goes with a panic.
                *self.may_leave = self.all.len();
                let frozen = mem::take(tree).freeze();
                queries::peek(&frozen, input)?;
                (*tree, *self.may_leave) = (frozen.thaw(), 0);
            }
            (24, _) => {
                let twin = |item: &Item<M>| {
                    let twin = &self.twins[item.id];
                    twin.key.set(item.key.get());
                    twin.weight.set(item.weight.get());
                    twin
                };
                let mut copy = tree.clone_with(twin).unwrap();
                assert_repaired(&copy);
                assert_eq!((copy.check(), copy.summary()), (Ok(()), tree.summary()));
            }
            (25, Some(item)) => {
                tree.update(&item.key.get(), |found| self.reweigh(found.id, key)).unwrap();
            }
            (26..=28, _) => self.with_a_cursor(tree, key, input)?,
            _ => queries::search(tree, self.all, input)?,
        }
        Ok(())
    }

    fn reweigh(&mut self, id: usize, weight: u16) {
        *self.updated = Some(&self.pool[id]);
        self.pool[id].weight.set(weight as u8);
        tick(Call::Closure);
    }

    fn with_a_cursor<S: Policy>(
        &mut self,
        tree: &mut Tree<'a, M, S>,
        key: u16,
        input: &mut Unstructured<'_>,
    ) -> Result<()> {
        let mut all = self.all.to_vec();
        let mut cursor = match spare(self.pool, key, usize::from(key % 2)).first() {
            None => tree.cursor_lower_bound(Bound::Included(&key)),
            Some(&item) => {
                all.insert(all.partition_point(|other| other.key.get() <= key), item);
                tree.cursor_insert_multi(item).unwrap()
            }
        };
        for _ in 0..input.int_in_range(0..=12)? {
            let at = all.iter().position(|item| cursor.get().is_some_and(|it| it.id == item.id));
            match input.int_in_range(0..=9)? {
                0 => cursor.move_next(),
                1 => cursor.move_prev(),
                2 => _ = (cursor.peek_next().is_some(), cursor.peek_prev()),
                3 => {
                    *self.may_leave += 1;
                    assert_eq!(cursor.remove().map(|it| it.id), at.map(|at| all.remove(at).id));
                }
                kind @ 4..=5 => {
                    let key = cursor.get().map_or(key, |item| item.key.get());
                    let Some(&item) = spare(self.pool, key, 1).first() else { continue };
                    let (outcome, index) = match kind {
                        4 => (cursor.insert_before(item), at.unwrap_or(all.len())),
                        _ => (cursor.insert_after(item), at.map_or(0, |at| at + 1)),
                    };
                    outcome.into_iter().for_each(|()| all.insert(index, item));
                }
                6 => {
                    let weight = self::key(input)?;
                    cursor.update(|item| self.reweigh(item.id, weight));
                    *self.updated = None;
                }
                7 => {
                    let Some((at, old)) = at.map(|at| (at, all[at])) else { continue };
                    let Some(&new) = spare(self.pool, old.key.get(), 1).first() else { continue };
                    *self.may_leave += 1;
                    assert_eq!(cursor.replace_with(new).unwrap().id, old.id);
                    all[at] = new;
                }
                _ => queries::seek(&mut cursor, &all, input)?,
            }
        }
        Ok(())
    }
}

fn on_a_queue<M: Measure>(input: &mut Unstructured<'_>) -> Result<()> {
    let pool = pool::<M>();
    let mut queue = SplayQueue::<ByKey<M>, &Item<M>>::new();
    let mut has_panicked = false;
    while !input.is_empty() {
        let before = contents(queue.as_tree(), &pool);
        let (kind, key) = (input.int_in_range(0..=10)?, key(input)?);
        let count = usize::from(input.arbitrary::<u8>()?);
        let member = before.get(count * before.len() / 256).copied();
        let last = before.last().map_or(0, |item| item.key.get());
        has_panicked |= !hazarding(input, |_| {
            match (kind, member) {
                (0..=1, _) => _ = queue.try_extend(spare(&pool, key, count % 8)),
                (2, _) => _ = queue.try_extend(spare(&pool, last % 1024, count / 4)),
                (3, _) => (0..count / 4).for_each(|_| _ = queue.pop_first()),
                (4, _) => _ = queue.pop_last(),
                (5, Some(item)) => _ = queue.remove_element(&item.key.get(), item),
                // SAFETY: the element is in this queue.
                (6, Some(item)) => _ = unsafe { queue.remove_at(NonNull::from(item)) },
                (7, Some(item)) => {
                    _ = queue.rekey_element(&item.key.get(), item, |it| it.key.set(key))
                }
                (8, _) => queue.retain(|item| (tick(Call::Closure), item.id % 4 != count % 4).1),
                (9, _) => {
                    let mut other = SplayQueue::new();
                    other.try_extend(spare(&pool, key, count % 32)).unwrap();
                    queue.append(&mut other);
                }
                _ => _ = (queue.first().is_some(), queue.walk().count()),
            }
            Ok(())
        })?;
        let may_leave = match kind {
            3 => count / 4,
            8 => before.iter().filter(|item| item.id % 4 == count % 4).count(),
            _ => usize::from((4..8).contains(&kind)),
        };
        verify_elements(&pool, &before, &contents(queue.as_tree(), &pool), may_leave);
        assert_eq!(queue.check(), Ok(()));
        Rule::Queue.assert_kept_by(queue.as_tree());
        if !has_panicked {
            assert_repaired(queue.as_tree());
        }
        queries::peek(queue.as_tree(), input)?;
        if let Some(item) = queue.pop_last_if(|_| has_panicked) {
            queue.push(item).unwrap();
            has_panicked = false;
        }
    }
    Ok(())
}
