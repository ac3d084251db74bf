//! `SplayQueue`, on a link with no parent and on one with a parent.

use std::ptr::NonNull;

use splaylink::{Adapter, Link, ParentLink, SplayQueue, adapter};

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
    unsafe fn cancel(&mut self, timer: &'static Timer<Link>) -> &'static Timer<Link> {
        self.remove_element(&timer.key.get(), timer).expect("the timer is in the queue")
    }
}

impl Cancel<ByAddress> for WithParent {
    #[inline]
    unsafe fn cancel(&mut self, timer: &'static Timer<ParentLink>) -> &'static Timer<ParentLink> {
        // SAFETY: the caller passes a timer that is in this queue.
        unsafe { self.remove_at(NonNull::from(timer)) }
    }
}
