//! `SplayQueue` and `SplayTree`, each on a link with no parent and on one with a parent.

use std::ptr::NonNull;

use splaylink::{Adapter, Link, ParentLink, Policy, SplayQueue, SplayTree, adapter};

use super::contender::{ByAddress, ByKey, Cancel, IntrusiveQueue, Timer};

adapter! {
    pub struct ByDue for Timer<Link> { link: Link }
    key: u64 = |timer| timer.key.get();
}

adapter! {
    pub struct ParentByDue for Timer<ParentLink> { link: ParentLink }
    key: u64 = |timer| timer.key.get();
}

pub type Plain = SplayQueue<ByDue, &'static Timer<Link>>;
pub type WithParent = SplayQueue<ParentByDue, &'static Timer<ParentLink>>;
pub type PlainTree<S> = SplayTree<ByDue, &'static Timer<Link>, S>;
pub type TreeWithParent<S> = SplayTree<ParentByDue, &'static Timer<ParentLink>, S>;

impl<L: Default + 'static, A> IntrusiveQueue for SplayQueue<A, &'static Timer<L>>
where
    A: Adapter<Element = Timer<L>> + 'static,
{
    type Link = L;

    #[inline]
    fn push(&mut self, timer: &'static Timer<L>) {
        assert!(SplayQueue::push(self, timer).is_ok(), "the timer is unlinked");
    }

    #[inline]
    fn pop(&mut self) -> Option<&'static Timer<L>> {
        self.pop_first()
    }
}

impl Cancel<ByKey> for Plain {
    #[inline]
    unsafe fn cancel(&mut self, timer: &'static Timer<Link>, due: u64) -> &'static Timer<Link> {
        self.remove_element(&due, timer).expect("the timer is in the queue")
    }
}

impl Cancel<ByAddress> for WithParent {
    #[inline]
    unsafe fn cancel(
        &mut self,
        timer: &'static Timer<ParentLink>,
        _: u64,
    ) -> &'static Timer<ParentLink> {
        // SAFETY: the caller passes a timer that is in this queue.
        unsafe { self.remove_at(NonNull::from(timer)) }
    }
}

impl<L: Default + 'static, A, S: Policy> IntrusiveQueue for SplayTree<A, &'static Timer<L>, S>
where
    A: Adapter<Element = Timer<L>> + 'static,
{
    type Link = L;

    #[inline]
    fn push(&mut self, timer: &'static Timer<L>) {
        assert!(self.insert_multi(timer).is_ok(), "the timer is unlinked");
    }

    #[inline]
    fn pop(&mut self) -> Option<&'static Timer<L>> {
        self.pop_first()
    }
}

impl<L: Default + 'static, A, S: Policy> Cancel<ByKey> for SplayTree<A, &'static Timer<L>, S>
where
    A: Adapter<Element = Timer<L>, Key = u64> + 'static,
{
    #[inline]
    unsafe fn cancel(&mut self, _: &'static Timer<L>, due: u64) -> &'static Timer<L> {
        self.remove(&due).expect("the timer is in the tree")
    }
}

impl<S: Policy> Cancel<ByAddress> for TreeWithParent<S> {
    #[inline]
    unsafe fn cancel(
        &mut self,
        timer: &'static Timer<ParentLink>,
        _: u64,
    ) -> &'static Timer<ParentLink> {
        // SAFETY: the caller passes a timer that is in this tree.
        unsafe { self.remove_at(NonNull::from(timer)) }
    }
}
