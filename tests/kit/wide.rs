//! Reads bytes as operations on elements that end in a `dyn`, each in a queue and in a tree that
//! sees it through another type. A sorted `Vec` says what comes back.

use std::cell::Cell;
use std::ptr;
use std::rc::Rc;

use splaylink::{Adaptive, Always, Link, ParentLink, Policy, SplayQueue, SplayTree, Wide, adapter};

trait Named {
    fn name(&self) -> usize;
}

trait Measured {
    fn len(&self) -> usize;
}

struct Item<T: ?Sized> {
    key: u8,
    queued: Wide<ParentLink>,
    listed: Wide<Link>,
    tail: T,
}

/// It counts its drops.
struct Tail<Padding>(usize, Rc<Cell<usize>>, Padding);

#[repr(align(64))]
struct Aligned(#[expect(dead_code)] u8);

impl<Padding> Named for Tail<Padding> {
    fn name(&self) -> usize {
        self.0
    }
}

impl<Padding> Measured for Tail<Padding> {
    fn len(&self) -> usize {
        size_of::<Self>()
    }
}

impl<Padding> Drop for Tail<Padding> {
    fn drop(&mut self) {
        self.1.update(|drops| drops + 1);
    }
}

adapter! { struct InQueue for Item<dyn Named> { queued: Wide<ParentLink> } key: u8 = |it| it.key; }
adapter! { struct InTree for Item<dyn Measured> { listed: Wide<Link> } key: u8 = |it| it.key; }

type Views = (Rc<Item<dyn Named>>, Rc<Item<dyn Measured>>);

fn views<Padding: 'static>(key: u8, tail: Tail<Padding>) -> Views {
    let item = Rc::new(Item { key, queued: Wide::default(), listed: Wide::default(), tail });
    (item.clone(), item)
}

/// Panics if an element comes back as another. Any bytes are a valid input.
pub fn run(data: &[u8]) {
    run_under::<Always>(data);
    run_under::<Adaptive>(data);
}

fn run_under<S: Policy>(data: &[u8]) {
    let (drops, mut made) = (Rc::new(Cell::new(0)), 0);
    let (mut queue, mut tree) = (SplayQueue::<InQueue, _>::new(), SplayTree::<InTree, _, S>::new());
    // The key, the name and the length of each.
    let mut model: Vec<(u8, usize, usize)> = Vec::new();
    for &[kind, key] in data.as_chunks().0 {
        let taken: Vec<Rc<Item<dyn Named>>> = match kind % 8 {
            0..=4 => {
                let (named, measured) = match kind / 8 % 3 {
                    0 => views(key, Tail(made, drops.clone(), ())),
                    1 => views(key, Tail(made, drops.clone(), [0_u8; 100])),
                    _ => views(key, Tail(made, drops.clone(), Aligned(0))),
                };
                model.insert(
                    model.partition_point(|it| it.0 <= key),
                    (key, made, measured.tail.len()),
                );
                made += 1;
                queue.push(named.clone()).unwrap();
                tree.insert_multi(measured).unwrap();
                assert!(queue.push(named).is_err());
                vec![]
            }
            5 => queue.take_through(&(key / 8)).into_iter().collect(),
            6 => queue.pop_last().into_iter().collect(),
            _ => {
                let found = queue.peek_lower_bound_node(std::ops::Bound::Included(&key));
                // SAFETY: the element has just been found in this queue.
                found
                    .map(|it| it.as_non_null())
                    .map(|it| unsafe { queue.remove_at(it) })
                    .into_iter()
                    .collect()
            }
        };
        for named in taken {
            let (key, _, len) =
                model.remove(model.iter().position(|it| it.1 == named.tail.name()).unwrap());
            let twin = tree.walk_equal_range(&key).find(|it| ptr::addr_eq(*it, &*named)).unwrap();
            let twin = ptr::from_ref(twin);
            assert_eq!(tree.remove_element(&key, twin).unwrap().tail.len(), len);
            assert!(!named.queued.is_linked() && !named.listed.is_linked());
        }
        assert!(queue.iter().map(|it| it.tail.name()).eq(model.iter().map(|it| it.1)));
        assert!(tree.walk().map(|it| it.tail.len()).eq(model.iter().map(|it| it.2)));
        assert_eq!(
            (queue.check(), tree.check(), drops.get()),
            (Ok(()), Ok(()), made - model.len())
        );
    }
    drop((queue, tree));
    assert_eq!(drops.get(), made);
}
