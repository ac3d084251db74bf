//! Elements that end in a `dyn` or a slice.

use std::ops::Deref;
use std::pin::Pin;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Barrier};
use std::thread;

use splaylink::summary::Count;
use splaylink::{
    Adaptive, AtomicLink, AtomicParentLink, Balanced, Link, LinkKind, ParentLink, Pointer,
    SplayQueue, SplayTree, SummaryLink, Unmanaged, Wide, adapter,
};

use crate::seeded;

#[derive(Debug)]
struct Item<L, T: ?Sized> {
    key: u32,
    uses: u32,
    link: Wide<L>,
    tail: T,
}

fn item<L: LinkKind + Default, T>(key: u32, tail: T) -> Item<L, T> {
    Item { key, uses: 0, link: Wide::default(), tail }
}

adapter! {
    struct ByKey<L: LinkKind, T: ?Sized> for Item<L, T> { link: Wide<L> }
    key: u32 = |item| item.key;
    value: u32 = uses;
}

#[repr(align(64))]
struct Counted<'a>(&'a AtomicUsize);

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.fetch_add(1, Relaxed);
    }
}

/// Takes out the first, and leaves the others to the tree's drop.
fn round_trip<L: LinkKind, T: ?Sized, P: Pointer<Target = Item<L, T>>>(pointers: [P; 3]) {
    let before = pointers.each_ref().map(|pointer| ptr::from_ref(Deref::deref(pointer)));
    let mut tree = SplayTree::<ByKey<L, T>, P, Adaptive>::new();
    assert!(tree.try_extend(pointers).is_ok());
    for (key, before) in (0..).zip(before) {
        assert!(ptr::eq(tree.find(&key).unwrap(), before));
    }
    assert!(ptr::eq(&*tree.remove(&0).unwrap(), before[0]));
    assert_eq!((tree.check(), tree.len()), (Ok(()), 2));
}

#[test]
fn a_pointer_and_its_metadata_come_back_and_each_tail_is_dropped_once() {
    fn on<L: LinkKind + Default>() {
        type Closure<'a> = dyn FnMut() + 'a;
        let drops = AtomicUsize::new(0);
        let closure = |key| {
            let counted = Counted(&drops);
            item::<L, _>(key, move || _ = &counted)
        };
        let slice = |key| item::<L, _>(key, [(); 2].map(|()| Counted(&drops)));
        round_trip([0, 1, 2].map(|key| Box::new(closure(key)) as Box<Item<L, Closure>>));
        round_trip([0, 1, 2].map(|key| Arc::new(closure(key)) as Arc<Item<L, Closure>>));
        round_trip([0, 1, 2].map(|key| Box::pin(closure(key)) as Pin<Box<Item<L, Closure>>>));
        round_trip([0, 1, 2].map(closure).each_ref().map(|it| it as &Item<L, Closure>));
        assert_eq!(drops.swap(0, Relaxed), 4 * 3);
        round_trip([0, 1, 2].map(|key| Box::new(slice(key)) as Box<Item<L, [Counted]>>));
        round_trip([0, 1, 2].map(|key| Arc::new(slice(key)) as Arc<Item<L, [Counted]>>));
        round_trip([0, 1, 2].map(slice).each_ref().map(|it| it as &Item<L, [Counted]>));
        round_trip([0, 1, 2].map(slice).each_mut().map(|it| it as &mut Item<L, [Counted]>));
        // SAFETY: the elements outlive the tree, and nothing else uses them.
        let unmanaged = |it: &mut Item<L, _>| unsafe {
            Unmanaged::<Item<L, [Counted]>>::new(NonNull::<Item<L, [Counted; 2]>>::from(it))
        };
        round_trip([0, 1, 2].map(slice).each_mut().map(unmanaged));
        assert_eq!(drops.swap(0, Relaxed), 5 * 3 * 2);
        // The same link serves an element that is sized.
        round_trip([0, 1, 2].map(|key| Box::new(slice(key))));
    }
    on::<Link>();
    on::<AtomicParentLink>();
}

#[test]
fn slices_of_different_lengths_keep_them_while_their_values_change() {
    type Packet = Item<ParentLink, [u8]>;
    let mut tree = SplayTree::<ByKey<_, _>, Box<Packet>, Balanced>::new();
    let packets: [Box<Packet>; 2] = [Box::new(item(1, [])), Box::new(item(2, [7, 8, 9]))];
    tree.try_extend(packets).unwrap();
    tree.values_mut().for_each(|uses| *uses += 1);
    *tree.cursor_insert(Box::new(item(3, [5]))).unwrap().into_value_mut().unwrap() += 4;
    let seen: Vec<_> = tree.iter().map(|packet| (packet.uses, &packet.tail)).collect();
    assert_eq!(seen, [(1, &[][..]), (1, &[7, 8, 9]), (4, &[5])]);
    assert!(format!("{tree:?}").contains("link: Wide(linked), tail: [7, 8, 9]"));
}

#[test]
fn a_summary_can_read_the_tail() {
    type Counts = SummaryLink<(Count, splaylink::summary::Sum<usize>)>;
    adapter! {
        struct Bytes for Item<Counts, [u8]> { link: Wide<Counts> }
        key: u32 = |item| item.key;
        summary = |item| (Count::ONE, splaylink::summary::Sum(item.tail.len()));
    }
    let mut queue = SplayQueue::<Bytes, Box<Item<_, [u8]>>>::new();
    queue.push(Box::new(item(1, [0; 5]))).unwrap();
    queue.push(Box::new(item(2, [0; 20]))).unwrap();
    assert_eq!((queue.summary().unwrap().1.0, queue.nth(1).unwrap().tail.len()), (25, 20));
}

#[test]
fn threads_that_race_to_insert_one_element_as_different_types_do_not_mix_them() {
    fn race<T: ?Sized>(pointer: Arc<Item<AtomicLink, T>>, barrier: &Barrier) -> bool {
        let (before, mut tree) = (Arc::as_ptr(&pointer), SplayTree::<ByKey<_, T>, _>::new());
        let has_won = tree.insert(pointer).is_ok();
        barrier.wait();
        assert!(tree.first().is_none_or(|found| ptr::eq(found, before)));
        has_won
    }
    let (element, barrier) = (Arc::new(item(0, [1_u8; 3])), Barrier::new(2));
    thread::scope(|scope| {
        let other = scope.spawn(|| race::<[u8]>(element.clone(), &barrier));
        assert_ne!(race::<dyn Sync>(element.clone(), &barrier), other.join().unwrap());
    });
}

#[test]
fn random_operations_give_back_each_element_as_it_went_in() {
    seeded::run(100, 400, splaylink_kit::wide::run);
}
