//! Each query, beside a fold over a `Vec`.

use std::collections::VecDeque;
use std::ops::{Bound, RangeBounds};

use arbitrary::{Result, Unstructured};
use splaylink::{Cursor, Policy, SplayTree};

use super::item::{ByKey, Item, Measure, fold, own};
use super::{Tree, key};
use crate::hostile::{Call, tick};

type Keys = (Bound<u16>, Bound<u16>);

fn keys(input: &mut Unstructured<'_>) -> Result<Keys> {
    let mut bound = || Ok(input.arbitrary::<Bound<()>>()?.map(|()| key(input).unwrap_or(0)));
    Ok((bound()?, bound()?))
}

fn id<M>(item: Option<&Item<M>>) -> Option<usize> {
    item.map(|item| item.id)
}

fn within<'a, M>(items: &[&'a Item<M>], keys: Keys) -> Vec<&'a Item<M>> {
    items.iter().copied().filter(|item| keys.contains(&item.key.get())).collect()
}

fn reaches<M: Measure>(goal: usize) -> impl Fn(M) -> bool + Copy {
    move |run| {
        tick(Call::Closure);
        run.reach() >= goal
    }
}

/// The shortest start of `items` that reaches the goal, or with `backwards` the shortest end. Gives the
/// index of the item that completes it.
fn reached<M: Measure>(items: &[&Item<M>], goal: usize, backwards: bool) -> Option<usize> {
    let mut run = None;
    let mut indices =
        (0..items.len()).map(|nth| if backwards { items.len() - 1 - nth } else { nth });
    indices.find(|&index| {
        let more = own(items[index]);
        let join = |run| if backwards { M::join(more, run) } else { M::join(run, more) };
        run.insert(run.map_or(more, join)).reach() >= goal
    })
}

/// The queries that take `&self`.
pub fn peek<M: Measure, S: Policy>(
    tree: &SplayTree<ByKey<M>, &Item<M>, S>,
    input: &mut Unstructured<'_>,
) -> Result<()> {
    let all: Vec<_> = tree.iter().collect();
    assert_eq!(tree.summary(), fold(&all));
    let (keys, goal, turns) =
        (keys(input)?, usize::from(input.arbitrary::<u8>()?), input.arbitrary::<u8>()?);
    let some = within(&all, keys);
    let expected = |backwards| reached(&some, goal, backwards).map(|index| some[index].id);
    assert_eq!(tree.peek_summary_of(keys), fold(&some));
    assert_eq!(id(tree.peek_first_where(keys, reaches(goal))), expected(false));
    assert_eq!(id(tree.peek_last_where(keys, reaches(goal))), expected(true));

    let mut heavy: VecDeque<_> = some.into_iter().filter(|item| own(item).most() >= goal).collect();
    let mut found = tree.iter_where(keys, |run| run.most() >= goal);
    for turn in 0..heavy.len() + 2 {
        match turns >> (turn % 8) & 1 {
            0 => assert_eq!(id(found.next()), id(heavy.pop_front())),
            _ => assert_eq!(id(found.next_back()), id(heavy.pop_back())),
        }
    }
    Ok(())
}

/// One query that may splay.
pub fn search<M: Measure, S: Policy>(
    tree: &mut Tree<'_, M, S>,
    all: &[&Item<M>],
    input: &mut Unstructured<'_>,
) -> Result<()> {
    let (keys, goal) = (keys(input)?, usize::from(input.arbitrary::<u8>()?));
    let some = within(all, keys);
    let expected = |backwards| reached(&some, goal, backwards).map(|index| some[index].id);
    match input.int_in_range(0..=4)? {
        0 => assert_eq!(tree.summary_of(keys), fold(&some)),
        1 => assert_eq!(id(tree.first_where(keys, reaches(goal))), expected(false)),
        2 => assert_eq!(id(tree.last_where(keys, reaches(goal))), expected(true)),
        3 => assert_eq!(id(tree.cursor_first_where(keys, reaches(goal)).get()), expected(false)),
        _ => assert_eq!(id(tree.cursor_last_where(keys, reaches(goal)).get()), expected(true)),
    }
    Ok(())
}

/// Checks what is on each side of a cursor, and then seeks with it.
pub fn seek<M: Measure, S: Policy>(
    cursor: &mut Cursor<'_, ByKey<M>, &Item<M>, S>,
    all: &[&Item<M>],
    input: &mut Unstructured<'_>,
) -> Result<()> {
    let at = all.iter().position(|item| Some(item.id) == id(cursor.get()));
    let (start, end) = at.map_or((0, all.len()), |at| (at, at + 1));
    assert_eq!(cursor.summary_before(), fold(&all[..at.unwrap_or(end)]));
    assert_eq!(cursor.summary_after(), fold(&all[at.map_or(0, |_| end)..]));

    let (goal, backwards) = (usize::from(input.arbitrary::<u8>()?), input.arbitrary()?);
    let ahead = if backwards { &all[..end] } else { &all[start..] };
    let expected = reached(ahead, goal, backwards);
    let (passed, skipped) = match backwards {
        true => (cursor.move_prev_until(reaches(goal)), expected.map(|index| &ahead[index + 1..])),
        false => (cursor.move_next_until(reaches(goal)), expected.map(|index| &ahead[..index])),
    };
    assert_eq!(id(cursor.get()), expected.map(|index| ahead[index].id));
    assert_eq!(passed, skipped.and_then(fold));
    Ok(())
}
