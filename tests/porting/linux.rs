//! The rows for Linux, against a model of its trees: a sorted `Vec`, with the newest of equal keys last.

use std::ptr::{self, NonNull};
use std::rc::Rc;

use splaylink::summary::Max;
use splaylink::{InsertError, SplayQueue, SplayTree, SummaryLink, adapter};

use crate::rig::{Item, KEYS, Ours, TREES, each_policy, item};

pub fn rb_add(model: &mut Vec<Rc<Item>>, new: Rc<Item>) {
    model.insert(model.partition_point(|item| item.key <= new.key), new);
}

/// Runs a block on a new model and tree, then compares their elements. It does so for each policy, each
/// of `TREES` and each of `KEYS`, which also cover every index.
macro_rules! each_model {
    (|$model:ident, $tree:ident, $key:ident| $body:block) => {
        each_policy!(S, {
            for (keys, $key) in TREES.into_iter().flat_map(|keys| KEYS.map(move |key| (keys, key))) {
                let ($model, $tree) = (&mut Vec::new(), &mut Ours::<S>::new());
                for new in keys.iter().copied().map(item) {
                    rb_add($model, new.clone());
                    $tree.insert_multi(new).unwrap();
                }
                $body
                assert_eq!(Vec::from_iter($model.iter().map(Rc::as_ref)), Vec::from_iter($tree.iter()));
            }
        })
    };
}
pub(crate) use each_model;

/// | `rb_add`, or a descent with `rb_link_node` and `rb_insert_color` | `insert_multi` |
#[test]
fn add() {
    each_model!(|model, tree, key| {
        let new = item(key);
        rb_add(model, new.clone());
        assert!(tree.insert_multi(new).is_ok());
    });
}

/// | `rb_find_add` | `insert`, whose refusal holds the new element and not the one in the tree |
#[test]
fn find_add() {
    each_model!(|model, tree, key| {
        let new = item(key);
        let result = tree.insert(new.clone());
        if model.iter().any(|item| item.key == key) {
            assert!(matches!(result, Err(InsertError::EqualKey(back)) if back == new));
        } else {
            result.unwrap();
            rb_add(model, new);
        }
    });
}

/// | `rb_find`, `rb_find_first` | `find`, `find_oldest`; a `_by` closure compares the element to the key, the reverse of `cmp` |
#[test]
fn find() {
    each_model!(|model, tree, key| {
        let first = model.iter().map(Rc::as_ref).find(|item| item.key == key);
        assert_eq!(tree.find(&key).map(|item| item.key), first.map(|item| item.key));
        assert_eq!(tree.find_oldest(&key), first);
        let cmp = |key: u8, node: &Item| key.cmp(&node.key);
        assert_eq!(tree.find_oldest_by(|item| cmp(key, item).reverse()), first);
    });
}

/// | `rb_first`, `rb_last` | `first`, `last` |
#[test]
fn ends() {
    each_model!(|model, tree, _key| {
        assert_eq!(tree.first(), model.first().map(Rc::as_ref));
        assert_eq!(tree.last(), model.last().map(Rc::as_ref));
    });
}

/// | `rb_root_cached`, `rb_add_cached`, `rb_first_cached` | `SplayQueue`, `push`, `first`; it has the other methods too |
#[test]
fn cached() {
    for keys in TREES {
        let (mut model, mut queue) = (Vec::new(), SplayQueue::<crate::rig::ByKey, _>::new());
        for new in keys.iter().copied().map(item) {
            rb_add(&mut model, new.clone());
            queue.push(new.clone()).unwrap();
            assert_eq!(queue.first(), Some(&*model[0]));
            assert!(queue.find(&new.key).is_some());
        }
    }
}

/// | `RB_EMPTY_NODE(p)`, `RB_CLEAR_NODE(p)` | `!p.link.is_linked()`; a new or a removed link is already clear |
#[test]
fn empty_node() {
    each_model!(|model, tree, key| {
        assert!(!item(key).ours.is_linked() && model.iter().all(|item| item.ours.is_linked()));
        assert!(model.pop().is_none_or(|last| tree.pop_last().is_some() && !last.ours.is_linked()));
    });
}

/// | `RB_DECLARE_CALLBACKS`, `RB_DECLARE_CALLBACKS_MAX` | a `Summary`, or `Max`, and the adapter's `summary` line; `update` does the work of `_propagate` |
#[test]
fn callbacks() {
    struct Area(u8, std::cell::Cell<u8>, SummaryLink<Max<u8>>);
    adapter! {
        struct ByStart for Area { 2: SummaryLink<Max<u8>> }
        key: u8 = |area| area.0;
        summary = |area| Max(area.1.get());
    }
    let areas = [0, 1, 2, 3, 4].map(|start| Area(start, start.into(), SummaryLink::new()));
    let mut tree = SplayTree::<ByStart, _, splaylink::Balanced>::new();
    tree.try_extend(&areas).unwrap();
    for (start, gap) in [(4, 0), (0, 9), (0, 1)] {
        tree.update(&start, |area| area.1.set(gap));
        assert_eq!(tree.summary(), areas.iter().map(|area| area.1.get()).max().map(Max));
    }
}

/// | `rb_next(p)`, `rb_prev(p)` | `node_at(p)`, then `next()`, `prev()`; or to edit there, `cursor_at(p)` |
#[test]
fn neighbours() {
    each_model!(|model, tree, index| {
        let at = |index: Option<u8>| model.get(usize::from(index?)).map(Rc::as_ref);
        if let Some(item) = at(Some(index)) {
            // SAFETY: the tree holds the model's elements.
            let node = unsafe { tree.node_at(NonNull::from(item)) };
            assert_eq!(node.next().map(|next| next.get()), at(index.checked_add(1)));
            assert_eq!(node.prev().map(|prev| prev.get()), at(index.checked_sub(1)));
            // SAFETY: the tree holds the model's elements.
            let mut cursor = unsafe { tree.cursor_at(NonNull::from(item)) };
            assert_eq!(cursor.peek_next(), at(index.checked_add(1)));
            assert_eq!(cursor.peek_prev(), at(index.checked_sub(1)));
        }
    });
}

/// | `rb_erase(p)` | `remove_at(p)` |
#[test]
fn erase() {
    each_model!(|model, tree, index| {
        if usize::from(index) < model.len() {
            let old = model.remove(index.into());
            // SAFETY: the element is still in the tree.
            assert_eq!(unsafe { tree.remove_at(NonNull::from(&*old)) }, old);
        }
    });
}

/// | `rb_replace_node(p, new)` | `cursor_at(p).replace_with(new)`, which refuses a key that is out of order |
#[test]
fn replace_node() {
    each_model!(|model, tree, index| {
        let has_next = usize::from(index) + 1 < model.len();
        if let Some(old) = model.get_mut(usize::from(index)) {
            // SAFETY: the tree holds the model's elements.
            let mut cursor = unsafe { tree.cursor_at(NonNull::from(&**old)) };
            if has_next {
                assert!(matches!(cursor.replace_with(item(9)), Err(InsertError::OutOfOrder(_))));
            }
            let new = item(old.key);
            assert_eq!(cursor.replace_with(new.clone()).unwrap(), *old);
            assert_eq!(cursor.get(), Some(&*new));
            *old = new;
        }
    });
}

/// A closed interval.
struct Span {
    start: u8,
    last: u8,
    link: SummaryLink<Max<u8>>,
}

adapter! {
    struct HalfOpen for Span { link: SummaryLink<Max<u8>> }
    key: u8 = |span| span.start;
    summary = |span| Max(span.last + 1);
}

adapter! {
    struct Closed for Span { link: SummaryLink<Max<u8>> }
    key: u8 = |span| span.start;
    summary = |span| Max(span.last);
}

/// Every closed interval between two of `points`.
fn spans(points: &[u8]) -> Vec<Span> {
    let pairs = points.iter().flat_map(|&start| points.iter().map(move |&last| (start, last)));
    let pairs = pairs.filter(|(start, last)| start <= last);
    pairs.map(|(start, last)| Span { start, last, link: SummaryLink::new() }).collect()
}

fn addresses<'a>(spans: impl Iterator<Item = &'a Span>) -> Vec<*const Span> {
    spans.map(ptr::from_ref).collect()
}

/// What `interval_tree_iter_first` and `_next` give, after `all` went in in that order.
fn overlaps(all: &[Span], query: &Span) -> Vec<*const Span> {
    let mut found = Vec::from_iter(all);
    found.retain(|span| span.start <= query.last && query.start <= span.last);
    found.sort_by_key(|span| span.start);
    addresses(found.into_iter())
}

/// | `interval_tree_insert`, `interval_tree_remove` | `insert_multi`, `remove_at`, with `start` as the key and `Max(last + 1)` as the summary |
#[test]
fn interval_insert_and_remove() {
    each_policy!(S, {
        let (all, everything) = (spans(&[3, 6, 1, 4]), &spans(&[0, 9])[1]);
        let mut tree = SplayTree::<HalfOpen, &Span, S>::new();
        for (index, span) in all.iter().enumerate() {
            tree.insert_multi(span).unwrap();
            assert_eq!(addresses(tree.iter()), overlaps(&all[..=index], everything));
        }
        for (index, span) in all.iter().enumerate() {
            // SAFETY: each span is in the tree, and is removed once.
            assert!(ptr::eq(unsafe { tree.remove_at(NonNull::from(span)) }, span));
            let rest = &all[index + 1..];
            assert_eq!(addresses(tree.iter()), overlaps(rest, everything));
            assert_eq!(tree.summary(), rest.iter().map(|span| span.last + 1).max().map(Max));
        }
    });
}

/// | `interval_tree_iter_first(start, last)`, then `_iter_next` | `overlapping(start..last + 1)`, or `containing(start)` for one point |
#[test]
fn interval_search() {
    each_policy!(S, {
        let all = spans(&[3, 6, 1, 4]);
        let mut tree = SplayTree::<HalfOpen, &Span, S>::new();
        all.iter().for_each(|span| tree.insert_multi(span).unwrap());
        for query @ &Span { start, last, .. } in &spans(&Vec::from_iter(KEYS)) {
            assert_eq!(addresses(tree.overlapping(start..last + 1)), overlaps(&all, query));
            if start == last {
                assert_eq!(addresses(tree.containing(start)), overlaps(&all, query));
            }
        }
    });
}

/// | the same, where `last + 1` can overflow | `Max(last)` as the summary, and `iter_where(..=last, \|Max(m)\| m >= start)` |
#[test]
fn interval_search_up_to_the_greatest_value() {
    each_policy!(S, {
        let all = spans(&[3, u8::MAX, 0, 4]);
        let mut tree = SplayTree::<Closed, &Span, S>::new();
        all.iter().for_each(|span| tree.insert_multi(span).unwrap());
        for query @ &Span { start, last, .. } in &spans(&[0, 1, 2, 3, 4, 5, 254, u8::MAX]) {
            let found = tree.iter_where(..=last, |Max(m)| m >= start);
            assert_eq!(addresses(found), overlaps(&all, query));
        }
    });
}
