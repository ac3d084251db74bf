//! The atomic links, under every interleaving that loom can find.
//!
//! Run with `RUSTFLAGS="--cfg loom" cargo test --release --features loom --test loom`.

#![cfg(all(loom, feature = "alloc"))]

macro_rules! models {
    ($module:ident, $link:ty $(, $summary:expr)?) => {
        mod $module {
            use std::sync::Arc;

            use loom::cell::UnsafeCell;
            use loom::thread;
            use splaylink::{InsertError, SplayTree, adapter};

            struct Job {
                id: u8,
                link: $link,
                /// Plain data that belongs to whichever tree holds the job. Loom fails a model in
                /// which one use of it does not happen before the next.
                visits: UnsafeCell<u8>,
            }

            // SAFETY: `visits` is used only under the claim on `link`, which loom verifies.
            unsafe impl Sync for Job {}

            impl Job {
                fn new(id: u8) -> Arc<Job> {
                    Arc::new(Job { id, link: <$link>::new(), visits: UnsafeCell::new(0) })
                }

                /// Counts a visit, and gives the total.
                fn visit(&self) -> u8 {
                    // SAFETY: loom runs one thread at a time, and panics first if this would race.
                    self.visits.with_mut(|visits| unsafe {
                        *visits += 1;
                        *visits
                    })
                }
            }

            adapter! {
                struct ById for Job { link: $link }
                key: u8 = |job| job.id;
                $(summary = $summary;)?
            }

            type Jobs = SplayTree<ById, Arc<Job>>;

            /// A tree in which `job` is the root, with a child on each side.
            fn around(job: &Arc<Job>) -> Jobs {
                let mut jobs = Jobs::new();
                for job in [Job::new(job.id - 1), Job::new(job.id + 1), job.clone()] {
                    jobs.insert(job).unwrap();
                }
                jobs
            }

            /// Offers `job` to a new tree of one. If the tree takes it, visits it and gives the total.
            fn offer(job: Arc<Job>) -> (Jobs, Option<u8>) {
                let mut jobs = Jobs::new();
                jobs.insert(Job::new(0)).unwrap();
                let visits = match jobs.insert(job.clone()) {
                    Ok(()) => Some(job.visit()),
                    Err(InsertError::AlreadyLinked(back)) if Arc::ptr_eq(&back, &job) => None,
                    Err(error) => panic!("{error}"),
                };
                (jobs, visits)
            }

            #[track_caller]
            fn assert_holds(jobs: &mut Jobs, ids: &[u8]) {
                assert_eq!(jobs.check(), Ok(()));
                assert_eq!(Vec::from_iter(jobs.walk().map(|job| job.id)), ids);
            }

            /// Races an offer of a linked job against `release`, which takes it out of its tree.
            fn race_an_offer_against(release: fn(Jobs)) {
                crate::explore_both_outcomes(move || {
                    let job = Job::new(5);
                    let jobs = around(&job);
                    let rival = thread::spawn({
                        let job = job.clone();
                        move || offer(job)
                    });
                    job.visit();
                    release(jobs);

                    let (mut theirs, visits) = rival.join().unwrap();
                    assert!(matches!(visits, None | Some(2)));
                    assert_eq!(job.link.is_linked(), visits.is_some());
                    assert_holds(&mut theirs, if visits.is_some() { &[0, 5] } else { &[0] });
                    visits.is_some()
                });
            }

            #[test]
            fn of_two_threads_that_insert_one_element_exactly_one_gets_it() {
                crate::explore_both_outcomes(|| {
                    let job = Job::new(5);
                    let rivals = [job.clone(), job.clone()].map(|job| thread::spawn(|| offer(job)));
                    let [a, b] = rivals.map(|rival| rival.join().unwrap());
                    let first_won = a.1.is_some();
                    let (mut winner, mut loser) = if first_won { (a, b) } else { (b, a) };
                    assert_eq!((winner.1, loser.1, Arc::strong_count(&job)), (Some(1), None, 2));
                    assert_holds(&mut winner.0, &[0, 5]);
                    assert_holds(&mut loser.0, &[0]);
                    first_won
                });
            }

            #[test]
            fn a_removal_hands_the_element_over_to_a_racing_insertion() {
                race_an_offer_against(|mut jobs| {
                    assert!(jobs.remove(&5).is_some());
                    assert_holds(&mut jobs, &[4, 6]);
                });
            }

            #[test]
            fn a_dropped_tree_hands_the_element_over_to_a_racing_insertion() {
                race_an_offer_against(drop);
            }

            #[test]
            fn an_element_stays_linked_through_a_splay_and_is_released_after_it() {
                crate::explore_both_outcomes(|| {
                    let (leaving, staying) = (Job::new(5), Job::new(3));
                    let mut jobs = around(&leaving);
                    jobs.insert(staying.clone()).unwrap();
                    let watcher = thread::spawn({
                        let leaving = leaving.clone();
                        move || {
                            assert!(staying.link.is_linked());
                            // Whoever sees it unlinked also sees all that its tree did to it.
                            (!leaving.link.is_linked()).then(|| assert_eq!(leaving.visit(), 2))
                        }
                    });
                    assert!(jobs.find(&6).is_some() && jobs.find(&3).is_some());
                    jobs.find(&5).unwrap().visit();
                    assert!(jobs.remove(&5).is_some());

                    let saw_it_leave = watcher.join().unwrap().is_some();
                    assert_holds(&mut jobs, &[3, 4, 6]);
                    saw_it_leave
                });
            }

            #[test]
            fn readers_share_a_frozen_tree() {
                loom::model(|| {
                    let jobs = Arc::new(around(&Job::new(5)).freeze());
                    let readers = [4, 6].map(|id| {
                        let jobs = jobs.clone();
                        thread::spawn(move || {
                            assert_eq!(jobs.peek(&id).map(|job| job.id), Some(id));
                            assert!(jobs.peek(&9).is_none());
                            assert_eq!(jobs.peek_first().map(|job| job.id), Some(4));
                        })
                    });
                    readers.into_iter().for_each(|reader| reader.join().unwrap());
                    assert_eq!(jobs.root().map(|root| root.get().id), Some(5));
                    assert_holds(&mut Arc::into_inner(jobs).unwrap().thaw(), &[4, 5, 6]);
                });
            }
        }
    };
}

models!(atomic_link, splaylink::AtomicLink);
models!(atomic_parent_link, splaylink::AtomicParentLink);
// Its summaries are in loom's cells, so each use of one must happen before the next holder's.
models!(atomic_summary_link, splaylink::AtomicSummaryLink<splaylink::summary::Max<u8>>, |job| {
    splaylink::summary::Max(job.id)
});

/// Runs a model of a race, and fails unless each side wins it in some interleaving.
fn explore_both_outcomes(model: impl Fn() -> bool + Send + Sync + 'static) {
    let outcomes = std::sync::Arc::new(std::sync::Mutex::new([false; 2]));
    let seen = outcomes.clone();
    let mut builder = loom::model::Builder::new();
    // Each access to a word is a branch, and a repair makes many.
    builder.max_branches = 10_000;
    builder.check(move || {
        let outcome = usize::from(model());
        seen.lock().unwrap()[outcome] = true;
    });
    assert_eq!(*outcomes.lock().unwrap(), [true; 2], "the race always ends the same way");
}
