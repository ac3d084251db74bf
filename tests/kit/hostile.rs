//! Keys and values that count, panic, lie and re-enter, for every suite to share.
//!
//! All state is thread-local. Each kind of misbehaviour lasts for one closure, so a test can
//! inspect what is left with keys that behave again.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};
use std::ptr::NonNull;
use std::thread::{self, LocalKey};

/// A kind of call from a container into its caller's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, arbitrary::Arbitrary)]
pub enum Call {
    /// A comparison of two [`Key`]s, or [`compare`].
    Compare,
    /// A clone of a [`Key`] or a [`Token`].
    Clone,
    /// The destructor of a [`Token`].
    Drop,
    /// Any other code that reports itself with [`tick`]: a predicate, say, or a key expression.
    Closure,
}

type Hook = NonNull<dyn FnMut()>;

thread_local! {
    static CALLS: [Cell<usize>; 4] = const { [const { Cell::new(0) }; 4] };
    /// The kind of call that is to panic, and how many such calls succeed first.
    static FUSE: Cell<Option<(Call, usize)>> = const { Cell::new(None) };
    static LIAR: Cell<Option<u64>> = const { Cell::new(None) };
    static HOOK: Cell<Option<(Call, Hook)>> = const { Cell::new(None) };
    /// How often each token has been dropped, by serial number.
    static DROPS: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
}

/// Gives a thread-local setting another value while `body` runs.
fn setting<T, R>(slot: &'static LocalKey<Cell<T>>, value: T, body: impl FnOnce() -> R) -> R {
    struct Restore<T: 'static>(&'static LocalKey<Cell<T>>, Option<T>);
    impl<T> Drop for Restore<T> {
        fn drop(&mut self) {
            self.0.set(self.1.take().expect("a guard is dropped once"));
        }
    }
    let _restore = Restore(slot, Some(slot.replace(value)));
    body()
}

/// Reports one call: counts it, runs the re-entry hook, and panics if its turn has come.
pub fn tick(call: Call) {
    CALLS.with(|calls| calls[call as usize].update(|count| count + 1));
    if let Some((_, mut hook)) = HOOK.get().filter(|&(kind, _)| kind == call) {
        // SAFETY: `reentering` borrows the closure for as long as it is in `HOOK`, and it is out of
        // `HOOK` while it runs, so this is the only reference.
        setting(&HOOK, None, || unsafe { hook.as_mut()() });
    }
    match FUSE.get() {
        Some((kind, 0)) if kind == call && !thread::panicking() => {
            FUSE.set(None);
            raise();
        }
        Some((kind, left @ 1..)) if kind == call => FUSE.set(Some((kind, left - 1))),
        _ => {}
    }
}

/// Runs `body`, and says how many calls of one kind it made.
pub fn counting<R>(call: Call, body: impl FnOnce() -> R) -> (R, usize) {
    let so_far = || CALLS.with(|calls| calls[call as usize].get());
    let before = so_far();
    let result = body();
    (result, so_far() - before)
}

/// How many comparisons `body` makes.
pub fn comparisons<R>(body: impl FnOnce() -> R) -> usize {
    counting(Call::Compare, body).1
}

/// The payload of a panic that a test asked for.
struct Deliberate;

/// Panics on purpose. No panic hook runs, so nothing is printed and no fuzzer takes it for a crash.
pub fn raise() -> ! {
    panic::resume_unwind(Box::new(Deliberate))
}

/// Runs `body`, giving `None` if it ends in [`raise`]. Any other panic carries on.
pub fn catch<R>(body: impl FnOnce() -> R) -> Option<R> {
    match panic::catch_unwind(AssertUnwindSafe(body)) {
        Ok(result) => Some(result),
        Err(payload) if payload.is::<Deliberate>() => None,
        Err(payload) => panic::resume_unwind(payload),
    }
}

/// Runs `body`, in which `k` calls of one kind succeed and the next panics, once. Gives `None` if
/// that panic came out of `body`.
pub fn panicking<R>(call: Call, k: usize, body: impl FnOnce() -> R) -> Option<R> {
    setting(&FUSE, Some((call, k)), || catch(body))
}

/// Calls `attempt` with k = 0, 1, 2 and so on until it gives `Some`, as [`panicking`] does once k
/// is past the last call. Returns how many attempts panicked.
pub fn for_every_k<R>(mut attempt: impl FnMut(usize) -> Option<R>) -> usize {
    (0..).take_while(|&k| attempt(k).is_none()).count()
}

/// Runs `body` with comparisons that answer at random.
pub fn lying<R>(seed: u64, body: impl FnOnce() -> R) -> R {
    setting(&LIAR, Some(seed), body)
}

/// Runs `body`, in which every call of one kind first runs `hook`. The hook does not set itself off.
pub fn reentering<R>(call: Call, mut hook: impl FnMut(), body: impl FnOnce() -> R) -> R {
    let hook: NonNull<dyn FnMut() + '_> = NonNull::from(&mut hook);
    // SAFETY: only the lifetime changes, and `setting` takes the pointer out of `HOOK` before the
    // closure dies, on unwinding too.
    let hook = unsafe { std::mem::transmute::<NonNull<dyn FnMut() + '_>, Hook>(hook) };
    setting(&HOOK, Some((call, hook)), body)
}

/// Compares as a [`Key`] does, for closures that search.
pub fn compare<T: Ord + ?Sized>(left: &T, right: &T) -> Ordering {
    tick(Call::Compare);
    let Some(seed) = LIAR.get() else { return left.cmp(right) };
    let mut rng = fastrand::Rng::with_seed(seed);
    let lie = rng.i8(-2..=2).cmp(&0);
    LIAR.set(Some(rng.get_seed()));
    lie
}

/// A key whose comparisons and clones misbehave on request. `==` counts as a comparison.
#[derive(Debug)]
pub struct Key<T = u32>(pub T);

impl<T: Ord> Ord for Key<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        compare(&self.0, &other.0)
    }
}

impl<T: Ord> PartialOrd for Key<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Ord> PartialEq for Key<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Ord> Eq for Key<T> {}

impl<T: Clone> Clone for Key<T> {
    fn clone(&self) -> Self {
        tick(Call::Clone);
        Key(self.0.clone())
    }
}

/// A value whose drops a [`Ledger`] records. A clone is a new token.
///
/// It owns no memory, so forgetting one is no leak, and dropping one twice is a plain test failure.
#[derive(Debug)]
pub struct Token {
    serial: usize,
    stays_on_its_thread: PhantomData<*const ()>,
}

impl Token {
    /// Enters a new token in this thread's ledger.
    pub fn new() -> Self {
        let serial = DROPS.with_borrow_mut(|drops| {
            drops.push(0);
            drops.len() - 1
        });
        Token { serial, stays_on_its_thread: PhantomData }
    }

    /// Whether the token has yet to be dropped, as any that safe code can reach must be.
    pub fn is_live(&self) -> bool {
        DROPS.with_borrow(|drops| drops[self.serial] == 0)
    }
}

impl Default for Token {
    fn default() -> Self {
        Token::new()
    }
}

impl Clone for Token {
    fn clone(&self) -> Self {
        assert!(self.is_live(), "token {} was cloned after its drop", self.serial);
        tick(Call::Clone);
        Token::new()
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        DROPS.with_borrow_mut(|drops| drops[self.serial] += 1);
        tick(Call::Drop);
    }
}

/// The account of this thread's [`Token`]s.
#[derive(Debug)]
pub struct Ledger(PhantomData<*const ()>);

impl Ledger {
    /// Starts a fresh account. Every earlier token must be gone, dropped or forgotten.
    pub fn open() -> Self {
        DROPS.with_borrow_mut(Vec::clear);
        Ledger(PhantomData)
    }

    /// How many tokens have not been dropped. Fails if any has been dropped twice.
    #[track_caller]
    pub fn live(&self) -> usize {
        self.assert_dropped_at_most_once();
        DROPS.with_borrow(|drops| drops.iter().filter(|&&count| count == 0).count())
    }

    /// Fails if any token has been dropped twice.
    #[track_caller]
    pub fn assert_dropped_at_most_once(&self) {
        let repeated = DROPS.with_borrow(|drops| drops.iter().position(|&count| count > 1));
        assert_eq!(repeated, None, "the token with this serial number was dropped twice");
    }

    /// Fails unless every token has been dropped, and none twice.
    #[track_caller]
    pub fn assert_dropped_exactly_once(&self) {
        assert_eq!(self.live(), 0, "this many tokens were never dropped");
    }
}

/// Runs `body` on a new thread with a 64 KiB stack, which recursion down a long chain overflows.
pub fn on_small_stack<R: Send>(body: impl FnOnce() -> R + Send) -> R {
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(64 * 1024).spawn_scoped(scope, body);
        let outcome = worker.expect("the thread could not be started").join();
        outcome.unwrap_or_else(|payload| panic::resume_unwind(payload))
    })
}
