//! What a queue remembers of its last element.

use std::cell::Cell;
use std::ptr::{self, NonNull};

use splaylink::{Link, ParentLink, SplayQueue, SplayTree, adapter};

use crate::page::{ByNumber, Page, page};

type Queue<'a> = SplayQueue<ByNumber<ParentLink>, &'a Page<ParentLink>>;

#[test]
fn a_queue_forgets_an_element_however_it_leaves() {
    type Exit = for<'a> fn(&mut Queue<'a>, &Page<ParentLink>) -> Option<&'a Page<ParentLink>>;
    let exits: [Exit; 3] = [
        |queue, _| queue.pop_first(),
        |queue, first| queue.remove_element(&1, first),
        // SAFETY: the page is in the queue.
        |queue, first| Some(unsafe { queue.remove_at(NonNull::from(first)) }),
    ];
    for exit in exits {
        let [first, second, third] = [1, 2, 3].map(page);
        let (mut queue, mut other) = (Queue::new(), SplayTree::<ByNumber<ParentLink>, _>::new());
        queue.push(&first).unwrap();
        // A queue that remembered it would push into this tree.
        other.insert_fixed(exit(&mut queue, &first).unwrap()).unwrap();
        queue.try_extend([&second, &third]).unwrap();
        assert_eq!((queue.check(), other.check()), (Ok(()), Ok(())));
        assert!((&mut queue).into_iter().map(|page| page.number.get()).eq([2, 3]));
    }
}

#[test]
fn a_push_cannot_pass_the_last_element_whatever_keys_say() {
    struct Fickle(Cell<u32>, Link);
    adapter! {
        /// Each key is 0 after it has been read once.
        struct Once for Fickle { 1: Link }
        key: u32 = |fickle| fickle.0.take();
    }
    let [old, new] = [0, 5].map(|key| Fickle(Cell::new(key), Link::new()));
    let mut queue = SplayQueue::<Once, _>::new();
    queue.push(&old).unwrap();
    old.0.set(9);
    queue.push(&new).unwrap();
    assert!(ptr::eq(queue.peek_last().unwrap(), &old));
    assert!(ptr::eq(queue.as_tree().peek_last().unwrap(), &old));
}
