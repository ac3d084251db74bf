//! What a path remembers of the way back, where links have no parent.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::Turns;
use crate::link::{Handle, LinkKind, Node};

/// How many of the nearest ancestors are kept.
const KEPT: usize = 8;

/// A ring of the nearest ancestors, indexed by depth modulo `KEPT`, and one last slot for the root.
type Slots<L> = [MaybeUninit<Node<L>>; KEPT + 1];

/// A stack of a path's ancestors, in constant space. Where links have parents, it only counts.
///
/// Of the ancestors above the nearest [`KEPT`], it keeps only the turns. A path that climbs to them
/// comes down again from the root. No shallow tree is over three times `usize::BITS` deep, so a
/// climb to the root does that at most 24 times, and most edits climb only a few levels.
///
/// Invariant (Slots): the slot of each depth under `len` holds a handle's pointer, and so does the
/// root's if there is a turn. That is the true ancestor only from the depth `turns.len()` on.
pub(super) struct Ancestors<'a, L: LinkKind, A> {
    /// The depth. With parents it is relative to where the path started, and may wrap below zero.
    len: usize,
    slots: MaybeUninit<L::UnlessParent<Slots<L>>>,
    /// The turn taken at each ancestor that has left the ring, from the root down.
    turns: L::UnlessParent<Turns>,
    handles: PhantomData<Handle<'a, L, A>>,
}

// Auto traits are not inferred through `UnlessParent` in code that is generic in the link.
impl<L: LinkKind, A> Unpin for Ancestors<'_, L, A> {}
impl<L: LinkKind + RefUnwindSafe, A> UnwindSafe for Ancestors<'_, L, A> {}
impl<L: LinkKind + RefUnwindSafe, A> RefUnwindSafe for Ancestors<'_, L, A> {}

impl<'a, L: LinkKind, A> Ancestors<'a, L, A> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        let turns = L::unless_parent(Turns::new());
        Ancestors { len: 0, slots: MaybeUninit::uninit(), turns, handles: PhantomData }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn parts(&self) -> Option<(&Slots<L>, &Turns)> {
        // SAFETY: no invariant is needed. It is an array of slots, and none needs initialising.
        let slots = unsafe { self.slots.assume_init_ref() };
        slots.as_ref().first().zip(self.turns.as_ref().first())
    }

    #[inline(always)]
    fn parts_mut(&mut self) -> Option<(&mut Slots<L>, &mut Turns)> {
        // SAFETY: no invariant is needed. It is an array of slots, and none needs initialising.
        let slots = unsafe { self.slots.assume_init_mut() };
        slots.as_mut().first_mut().zip(self.turns.as_mut().first_mut())
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.len = 0;
        if let Some((_, turns)) = self.parts_mut() {
            turns.truncate(0);
        }
    }

    /// The ancestor at `depth`, if that is among the nearest.
    #[inline(always)]
    pub(super) fn get(&self, depth: usize) -> Option<Handle<'a, L, A>> {
        let (slots, _) =
            self.parts().filter(|(_, turns)| turns.len() <= depth && depth < self.len)?;
        // SAFETY: the depth is under `len`, so by Slots this one holds the pointer of a handle.
        Some(unsafe { Handle::new(slots[depth % KEPT].assume_init()) })
    }

    #[cfg_attr(target_pointer_width = "64", inline(always))]
    pub(super) fn push(&mut self, node: Handle<'a, L, A>) {
        let depth = self.len;
        if let Some((slots, turns)) = self.parts_mut() {
            if depth - turns.len() == KEPT {
                // SAFETY: `len` is at least `KEPT`, so by Slots each holds the pointer of a handle.
                let [highest, next]: [Handle<'a, L, A>; 2] = unsafe {
                    [depth, depth + 1].map(|at| Handle::new(slots[at % KEPT].assume_init()))
                };
                if depth == KEPT {
                    slots[KEPT].write(highest.raw());
                }
                turns.push(highest.side_of(next));
            }
            slots[depth % KEPT].write(node.raw());
        }
        self.len = depth.wrapping_add(1);
    }

    /// Forgets the lowest ancestor, which is `node`, and gives the one above it.
    #[inline(always)]
    pub(super) fn pop(&mut self, node: Handle<'a, L, A>) -> Option<Handle<'a, L, A>> {
        if L::HAS_PARENT {
            self.len = self.len.wrapping_sub(1);
            return node.parent();
        }
        let len = self.len.checked_sub(1)?;
        self.len = len;
        let (depth, (slots, turns)) = (len.checked_sub(1)?, self.parts_mut()?);
        if turns.len() == len {
            // SAFETY: there is a turn, so by Slots the root's slot holds the pointer of a handle.
            refill::<L, A>(unsafe { Handle::new(slots[KEPT].assume_init()) }, slots, turns);
        }
        // SAFETY: the depth is under `len`, so by Slots this one holds the pointer of a handle.
        Some(unsafe { Handle::new(slots[depth % KEPT].assume_init()) })
    }

    #[inline(always)]
    pub(super) fn copy_from(&mut self, other: &Self) {
        if let Some(((slots, turns), (from, their_turns))) = self.parts_mut().zip(other.parts()) {
            // A loop over only the slots in use keeps `memcpy` out of small programs.
            for depth in other.len.saturating_sub(KEPT)..other.len {
                slots[depth % KEPT] = from[depth % KEPT];
            }
            (slots[KEPT], *turns) = (from[KEPT], their_turns.clone());
        }
        self.len = other.len;
    }
}

/// Follows `turns` down from the root, and moves the deepest `KEPT` ancestors back into the ring.
#[cold]
fn refill<L: LinkKind, A>(mut node: Handle<'_, L, A>, slots: &mut Slots<L>, turns: &mut Turns) {
    for depth in 0..turns.len() {
        slots[depth % KEPT].write(node.raw());
        node = node.child(turns.get(depth)).unwrap_or(node);
    }
    turns.truncate(turns.len().saturating_sub(KEPT));
}
