//! Atomic links on real threads, and containers in statics.

use std::sync::{Arc, Barrier, Mutex};
use std::thread;

use splaylink::{Adaptive, AtomicLink, AtomicParentLink, LinkKind, SplayQueue, SplayTree, adapter};

use crate::rig::size;

struct Job<L> {
    id: u32,
    link: L,
}

adapter! {
    struct ById<L: LinkKind> for Job<L> { link: L }
    key: u32 = |job| job.id;
}

type Tree<L> = SplayTree<ById<L>, Arc<Job<L>>>;

fn jobs<L: LinkKind>() -> Vec<Arc<Job<L>>> {
    (0..size(500)).map(|id| Arc::new(Job { id, link: L::default() })).collect()
}

fn race_for_elements<L: LinkKind + Send + Sync>() {
    let (jobs, start) = (jobs::<L>(), Barrier::new(2));
    let contend = || {
        let mut tree = Tree::new();
        start.wait();
        for round in 0..8 {
            for job in &jobs {
                let removed = tree.remove(&job.id).is_some();
                if !removed || round == 7 {
                    _ = tree.insert(job.clone());
                }
            }
        }
        tree
    };
    let mut trees = thread::scope(|scope| {
        [scope.spawn(contend), scope.spawn(contend)].map(|t| t.join().unwrap())
    });
    assert_eq!(trees.each_mut().map(Tree::check), [Ok(()); 2]);
    for job in &jobs {
        assert_eq!(trees.iter().filter(|tree| tree.peek(&job.id).is_some()).count(), 1);
        assert_eq!((Arc::strong_count(job), job.link.is_linked()), (2, true));
    }
}

#[test]
fn of_two_threads_that_race_for_an_element_one_gets_it() {
    race_for_elements::<AtomicLink>();
    race_for_elements::<AtomicParentLink>();
}

fn full_tree(jobs: &[Arc<Job<AtomicParentLink>>]) -> Tree<AtomicParentLink> {
    let mut tree = Tree::new();
    jobs.iter().for_each(|job| tree.insert(job.clone()).unwrap());
    tree
}

#[test]
fn an_element_reads_as_linked_while_another_thread_splays_it() {
    let (jobs, start) = (jobs(), Barrier::new(2));
    let mut tree = full_tree(&jobs);
    thread::scope(|scope| {
        scope.spawn(|| {
            start.wait();
            (0..size(5000)).for_each(|turn| assert!(tree.find(&(turn * 7 % size(500))).is_some()));
        });
        start.wait();
        assert!(jobs.iter().cycle().take(size(100_000) as usize).all(|job| job.link.is_linked()));
    });
}

#[test]
fn threads_share_a_frozen_tree() {
    let frozen = full_tree(&jobs()).freeze();
    thread::scope(|scope| {
        scope.spawn(|| assert!(frozen.iter().map(|job| job.id).eq(0..size(500))));
        assert!((0..size(500)).all(|id| frozen.peek(&id).is_some()));
    });
}

#[test]
fn links_trees_and_queues_can_be_statics() {
    type Static = &'static Job<AtomicLink>;
    static JOB: Job<AtomicLink> = Job { id: 1, link: AtomicLink::new() };
    static TREE: Mutex<SplayTree<ById<AtomicLink>, Static, Adaptive>> =
        Mutex::new(SplayTree::new());
    static QUEUE: Mutex<SplayQueue<ById<AtomicLink>, Static>> = Mutex::new(SplayQueue::new());

    TREE.lock().unwrap().insert(&JOB).unwrap();
    assert!(QUEUE.lock().unwrap().push(&JOB).is_err());
    let job = thread::spawn(|| TREE.lock().unwrap().pop_first()).join().unwrap();
    assert!(QUEUE.lock().unwrap().push(job.unwrap()).is_ok());
}

#[test]
fn every_link_can_be_made_in_a_constant() {
    let links =
        const { (splaylink::Link::new(), splaylink::ParentLink::new(), AtomicParentLink::new()) };
    assert!(!links.0.is_linked() && !links.1.is_linked() && !links.2.is_linked());
}
