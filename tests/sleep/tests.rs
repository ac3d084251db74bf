// The tests of `examples/sleep.rs`, which includes this file: `cargo test --example sleep`.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Barrier;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use std::{mem, ptr};

use super::*;

/// A clock that moves only when a test moves it.
#[derive(Default)]
struct Fake {
    /// The true time, of which the driver sees the low 32 bits.
    time: u64,
    /// The true time of each alarm that was set.
    alarms: Vec<u64>,
    is_broken: bool,
}

impl Clock for Fake {
    fn ticks(&mut self) -> u32 {
        self.time as u32
    }

    fn set_alarm(&mut self, after: u32) {
        assert!(!self.is_broken, "the alarm is broken");
        self.alarms.push(self.time + u64::from(after));
    }
}

const WRAP: u64 = 1 << 32;

type Timer<'a> = Pin<Box<Sleep<'a, Fake>>>;

impl Driver<Fake> {
    fn at(time: u64) -> Self {
        Driver::new(Fake { time, ..Fake::default() })
    }

    fn start(&self, delay: u32, waker: &Waker) -> Timer<'_> {
        let mut timer = Box::pin(self.sleep(delay));
        assert!(!is_ready(timer.as_mut(), waker));
        timer
    }

    fn fire_at(&self, time: u64) {
        self.lock().clock.time = time;
        self.fire();
    }

    fn take_alarms(&self) -> Vec<u64> {
        mem::take(&mut self.lock().clock.alarms)
    }

    fn waiting(&self) -> usize {
        let mut state = self.lock();
        assert_eq!(state.queue.check(), Ok(()));
        state.queue.len()
    }
}

fn is_ready(future: Pin<&mut impl Future>, waker: &Waker) -> bool {
    future.poll(&mut Context::from_waker(waker)).is_ready()
}

/// The names of the wakers that were woken, in order. Each waker holds one count of the `Arc`.
#[derive(Default)]
struct Log(Arc<Mutex<String>>);

impl Log {
    fn waker(&self, name: char) -> Waker {
        struct Named(char, Arc<Mutex<String>>);
        impl Wake for Named {
            fn wake(self: Arc<Self>) {
                self.1.lock().unwrap().push(self.0);
            }
        }
        Arc::new(Named(name, self.0.clone())).into()
    }

    fn take(&self) -> String {
        mem::take(&mut self.0.lock().unwrap())
    }

    fn live_wakers(&self) -> usize {
        Arc::strong_count(&self.0) - 1
    }
}

#[test]
fn timers_wake_soonest_first_and_equal_ones_in_the_order_of_their_first_polls() {
    let (driver, log) = (Driver::at(0), Log::default());
    let mut timers = [(30, 'a'), (10, 'b'), (20, 'c'), (10, 'd'), (0, 'e')]
        .map(|(delay, name)| driver.start(delay, &log.waker(name)));
    for (time, woken) in [(0, "e"), (9, ""), (20, "bdc")] {
        driver.fire_at(time);
        assert_eq!(log.take(), woken);
    }
    let ready = timers.each_mut().map(|timer| is_ready(timer.as_mut(), Waker::noop()));
    assert_eq!(ready, [false, true, true, true, true]);
}

#[test]
fn only_the_latest_waker_is_woken_and_the_deadline_stays() {
    let (driver, log) = (Driver::at(0), Log::default());
    let mut timer = driver.start(10, &log.waker('a'));
    driver.fire_at(5);
    assert!(!is_ready(timer.as_mut(), &log.waker('b')));
    assert_eq!(log.live_wakers(), 1);
    driver.fire_at(10);
    assert_eq!(log.take(), "b");
}

#[test]
fn a_timer_that_is_dropped_before_it_fires_is_never_woken() {
    let (driver, log) = (Driver::at(0), Log::default());
    let [_a, b, _c] = ['a', 'b', 'c'].map(|name| driver.start(10, &log.waker(name)));
    drop(b);
    drop(driver.sleep(10));
    assert_eq!((driver.waiting(), log.live_wakers()), (2, 2));
    driver.fire_at(10);
    assert_eq!(log.take(), "ac");
}

#[test]
fn a_timer_that_is_dropped_after_it_fires_leaves_the_others() {
    let (driver, log) = (Driver::at(0), Log::default());
    let [a, _b] = [(10, 'a'), (20, 'b')].map(|(delay, name)| driver.start(delay, &log.waker(name)));
    driver.fire_at(10);
    drop(a);
    assert_eq!(driver.waiting(), 1);
    driver.fire_at(20);
    assert_eq!(log.take(), "ab");
}

#[test]
fn timers_can_be_polled_and_dropped_while_another_thread_fires_them() {
    for _ in 0..if cfg!(miri) { 4 } else { 500 } {
        let (driver, log, start) = (Driver::at(0), Log::default(), Barrier::new(2));
        let [a, mut b, c, _d] = [(1, 'a'), (2, 'b'), (3, 'c'), (4, 'd')]
            .map(|(delay, name)| driver.start(delay, &log.waker(name)));
        thread::scope(|scope| {
            scope.spawn(|| {
                start.wait();
                (1..=4).for_each(|time| driver.fire_at(time));
            });
            scope.spawn(|| {
                // This one is inside another future, on the stack.
                let mut task = pin!(async { driver.sleep(1).await });
                assert!(!is_ready(task.as_mut(), Waker::noop()));
                start.wait();
                drop(a);
                is_ready(b.as_mut(), &log.waker('b'));
                is_ready(task.as_mut(), Waker::noop());
                drop((c, b));
            });
        });
        let woken = log.take();
        assert!(woken.chars().is_sorted_by(|x, y| x < y) && woken.ends_with('d'), "{woken}");
        assert_eq!((driver.waiting(), log.live_wakers()), (0, 0));
    }
}

#[test]
fn a_timer_can_be_freed_while_the_drivers_thread_is_waking_it() {
    struct Pause(Barrier);
    impl Wake for Pause {
        fn wake(self: Arc<Self>) {
            self.0.wait();
            self.0.wait();
        }
    }

    let (driver, pause) = (Driver::at(0), Arc::new(Pause(Barrier::new(2))));
    let timers = [pause.clone().into(), Waker::noop().clone()].map(|waker| driver.start(1, &waker));
    thread::scope(|scope| {
        scope.spawn(|| driver.fire_at(1));
        pause.0.wait();
        drop(timers);
        pause.0.wait();
    });
    assert_eq!(driver.waiting(), 0);
}

#[test]
fn no_waker_is_woken_or_dropped_under_the_lock() {
    struct Probe(Arc<Driver<Fake>>);
    impl Wake for Probe {
        fn wake(self: Arc<Self>) {
            assert!(self.0.0.try_lock().is_ok());
        }
    }
    impl Drop for Probe {
        fn drop(&mut self) {
            assert!(self.0.0.try_lock().is_ok());
        }
    }

    let driver = Arc::new(Driver::at(0));
    let probe = || Waker::from(Arc::new(Probe(driver.clone())));
    let [_fired, mut replaced, cancelled] = [1, 2, 3].map(|delay| driver.start(delay, &probe()));
    assert!(!is_ready(replaced.as_mut(), Waker::noop()));
    drop(cancelled);
    driver.fire_at(1);
    assert_eq!(Arc::strong_count(&driver), 1);
}

#[test]
fn the_alarm_is_set_by_a_push_that_goes_first_and_after_firing() {
    let driver = Driver::at(0);
    let [_a, _b, _c, soonest] = [20, 30, 20, 10].map(|delay| driver.start(delay, Waker::noop()));
    assert_eq!(driver.take_alarms(), [20, 10]);

    // The cancelled timer's alarm still rings, and sets the next.
    drop(soonest);
    for (time, alarms) in [(10, &[20][..]), (22, &[30]), (30, &[])] {
        driver.fire_at(time);
        assert_eq!(driver.take_alarms(), alarms);
    }
    let _e = driver.start(5, Waker::noop());
    assert_eq!(driver.take_alarms(), [35]);
}

#[test]
fn deadlines_keep_their_order_across_the_wrap_when_the_alarm_is_late() {
    let (driver, log) = (Driver::at(WRAP - 10), Log::default());
    let _timers = [(u32::MAX, 'e'), (15, 'c'), (5, 'a'), (10, 'b')]
        .map(|(delay, name)| driver.start(delay, &log.waker(name)));
    // With three overdue, this deadline is more than a whole period after the earliest.
    driver.lock().clock.time = WRAP + 100;
    let _longest = driver.start(u32::MAX, &log.waker('f'));
    let _soon = driver.start(1, &log.waker('d'));

    let steps = [(100, "abc"), (101, "d"), (WRAP - 12, ""), (WRAP - 11, "e"), (WRAP + 98, "")];
    for (time, woken) in steps.into_iter().chain([(WRAP + 99, "f")]) {
        driver.fire_at(WRAP + time);
        assert_eq!(log.take(), woken, "at {time}");
    }
}

#[test]
fn the_longest_delay_ends_at_the_first_alarm_after_its_deadline_however_late_each_is() {
    for start in [0, WRAP / 2, WRAP - 1] {
        for late in [0, 1, 1 << 30, (1 << 31) - 1] {
            let (driver, log) = (Driver::at(start), Log::default());
            let _timer = driver.start(u32::MAX, &log.waker('a'));
            let (due, mut time) = (start + u64::from(u32::MAX), start);
            while time < due {
                assert_eq!(log.take(), "");
                let alarm = driver.take_alarms().pop().unwrap();
                assert!(time < alarm && alarm <= due);
                time = alarm + late;
                driver.fire_at(time);
            }
            assert_eq!(log.take(), "a", "from {start}, {late} late");
        }
    }
}

#[test]
fn periods_that_pass_with_no_timer_waiting_do_not_change_a_delay() {
    let (driver, log) = (Driver::at(7), Log::default());
    let mut timer = pin!(driver.sleep(10));
    driver.fire();
    driver.lock().clock.time = 3 * WRAP;
    assert!(!is_ready(timer.as_mut(), &log.waker('a')));
    for (time, woken) in [(9, ""), (10, "a")] {
        driver.fire_at(3 * WRAP + time);
        assert_eq!(log.take(), woken);
    }
}

#[test]
fn a_driver_with_forgotten_timers_can_move_and_fire_and_be_dropped() {
    /// Keeps the timers reachable, so that Miri reports no leak.
    static FORGOTTEN: [AtomicPtr<()>; 2] = [const { AtomicPtr::new(ptr::null_mut()) }; 2];

    let (driver, log) = (Driver::at(0), Log::default());
    for (slot, delay) in FORGOTTEN.iter().zip([1, 2]) {
        let timer = driver.start(delay, &log.waker('a'));
        slot.store(ptr::from_ref(&*timer).cast_mut().cast(), Relaxed);
        mem::forget(timer);
    }
    let moved = Box::new(driver);
    moved.fire_at(1);
    assert_eq!((log.take().as_str(), moved.waiting()), ("a", 1));
}

#[test]
fn a_timer_leaves_the_queue_after_the_clock_panics() {
    let driver = Driver::new(Fake { is_broken: true, ..Fake::default() });
    let start = AssertUnwindSafe(|| drop(driver.start(1, Waker::noop())));
    assert!(panic::catch_unwind(start).is_err());
    assert_eq!(driver.waiting(), 0);
}

#[test]
fn the_program_sleeps_three_times() {
    let mut out = Vec::new();
    run(&mut out).unwrap();
    assert_eq!(out, b"slept for 10 ms\nslept for 20 ms\nslept for 30 ms\n");
}

#[test]
fn a_tick_ends_though_a_waker_starts_a_timer_with_no_delay() {
    static DRIVER: std::sync::LazyLock<Driver<Fake>> = std::sync::LazyLock::new(|| Driver::at(0));
    static TIMERS: Mutex<Vec<Timer<'static>>> = Mutex::new(Vec::new());

    struct Again;
    impl Wake for Again {
        fn wake(self: Arc<Self>) {
            let mut timers = TIMERS.lock().unwrap();
            assert!(timers.len() < 10, "the tick goes on");
            timers.push(DRIVER.start(0, &self.into()));
        }
    }

    Arc::new(Again).wake();
    DRIVER.take_alarms();
    DRIVER.fire_at(5);
    assert_eq!((TIMERS.lock().unwrap().len(), DRIVER.take_alarms().last()), (2, Some(&5)));
    TIMERS.lock().unwrap().clear();
}
