//! What a queue remembers of its two ends.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};

use splaylink::{Link, LinkKind, ParentLink, SplayQueue, SplayTree, adapter};

use crate::page::{ByNumber, Page, page};
use crate::rig::shuffled;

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

/// With every link wiped, no search could find an end. So an answer has taken no step.
#[test]
fn the_ends_and_an_idle_tick_read_no_link() {
    fn on<L: LinkKind>() {
        let len = if cfg!(miri) { 20 } else { 200_000 };
        let pages: Vec<Page<L>> = shuffled(len).into_iter().map(page).collect();
        let mut queue = ManuallyDrop::new(SplayQueue::<ByNumber<L>, &Page<L>>::new());
        queue.try_extend(&pages).unwrap();
        queue.pop_first();
        for page in &pages {
            // SAFETY: a link's words are cells, and zero is a value for each. The queue is not
            // dropped, and it follows no link below unless this test is to fail.
            unsafe { ptr::from_ref(&page.link).cast_mut().write_bytes(0, 1) };
        }
        let number = |page: Option<&Page<L>>| page.unwrap().number.get();
        let reader: &SplayQueue<_, _> = &queue;
        assert_eq!([reader.first(), reader.last()].map(number), [1, len - 1]);
        assert_eq!([reader.peek_first(), reader.peek_last()].map(number), [1, len - 1]);
        assert!(queue.pop_first_if(|page| page.number.get() != 1).is_none());
        assert!(queue.pop_last_if(|page| page.number.get() != len - 1).is_none());
        assert!(queue.take_through(&0).is_empty());
    }
    on::<Link>();
    on::<ParentLink>();
}

#[test]
fn a_tick_ends_and_runs_each_timer_that_was_due_once_though_they_set_themselves_again() {
    for now in 0..6 {
        let pages = [3, 1, 3, 2, 4, 1].map(page);
        let mut queue = Queue::new();
        queue.try_extend(&pages).unwrap();
        let mut ran = vec![];
        for timer in queue.take_through(&now) {
            ran.push(pages.iter().position(|page| ptr::eq(page, timer)).unwrap());
            timer.number.set(now);
            queue.push(timer).unwrap();
        }
        assert_eq!(ran, [1, 5, 3, 0, 2, 4][..[0, 2, 3, 5, 6, 6][now as usize]]);
        assert_eq!((queue.check(), queue.len()), (Ok(()), 6));
    }
}

#[test]
fn a_queue_knows_its_ends_after_the_edits_of_a_tree() {
    let pages = [2, 4, 6, 1, 7].map(page);
    let ends = |queue: &Queue| [queue.first(), queue.last()].map(|it| it.unwrap().number.get());
    let mut queue = Queue::new();
    queue.try_extend(&pages[..3]).unwrap();
    queue.cursor_first().insert_before(&pages[3]).unwrap();
    queue.cursor_last().replace_with(&pages[4]).unwrap();
    assert_eq!(ends(&queue), [1, 7]);
    let later = queue.split_off(&4);
    assert_eq!(ends(&queue), [1, 2]);
    *queue = later;
    assert_eq!((ends(&queue), queue.check()), ([4, 7], Ok(())));
}
