//! What a path remembers of the way back, where links have no parent.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::ptr::NonNull;

use super::Turns;
use crate::link::{Handle, LinkKind, Place, Side};

/// How many places the array holds. An AVL tree needs over 300,000 nodes to be deeper than 24, and
/// over 6,000 to be deeper than 16.
const SLOTS: usize = if usize::BITS < 64 { 16 } else { 24 };
const HALF: usize = SLOTS / 2;

/// The part of a trail that a link with a parent does not need. None of it starts initialised.
struct Memory<L> {
    slots: [MaybeUninit<NonNull<L>>; SLOTS],
    /// The first place that was spilled. Its node is the root, from which `refill` descends.
    first: MaybeUninit<NonNull<L>>,
    /// For each spill, its `HALF` turns. The first is in the lowest bit.
    turns: [MaybeUninit<u16>; Turns::CAPACITY / HALF],
}

/// The stack of places that a path has passed. Where links have parents, it only counts them.
///
/// It is a flat array, and short enough for a cursor to be returned by value. When that is full,
/// the half that is nearer the root is *spilled*: kept as a bit for each turn. A path that climbs
/// back there comes down again from the root. No shallow tree is deeper than [`Turns`] can
/// hold, so a climb to the root does that at most 16 times.
///
/// Invariant (Slots): the first `len` slots each hold a place's word, and so does `first` once
/// there is a spill. The turns of the first `spills` spills are initialised, as far as there is
/// room.
#[repr(C)]
pub(super) struct Trail<'a, L: LinkKind, A> {
    /// With parents it is the depth, relative to where the path started, and may wrap below zero.
    len: usize,
    spills: usize,
    memory: MaybeUninit<L::UnlessParent<Memory<L>>>,
    places: PhantomData<Place<'a, L, A>>,
}

// Auto traits are not inferred through `UnlessParent` in code that is generic in the link.
impl<L: LinkKind, A> Unpin for Trail<'_, L, A> {}
impl<L: LinkKind + RefUnwindSafe, A> UnwindSafe for Trail<'_, L, A> {}
impl<L: LinkKind + RefUnwindSafe, A> RefUnwindSafe for Trail<'_, L, A> {}

impl<'a, L: LinkKind, A> Trail<'a, L, A> {
    #[inline]
    pub(super) fn new() -> Self {
        Trail { len: 0, spills: 0, memory: MaybeUninit::uninit(), places: PhantomData }
    }

    #[inline]
    fn memory(&self) -> Option<&Memory<L>> {
        // SAFETY: each field is `MaybeUninit`, and is read only as Slots allows.
        unsafe { self.memory.assume_init_ref() }.as_ref().first()
    }

    #[inline]
    fn memory_mut(&mut self) -> Option<&mut Memory<L>> {
        // SAFETY: each field is `MaybeUninit`, and is read only as Slots allows.
        unsafe { self.memory.assume_init_mut() }.as_mut().first_mut()
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.len + self.spills * HALF
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        (self.len, self.spills) = (0, 0);
    }

    /// The place in the slot at `index`, if that is in use.
    #[inline]
    fn get(&self, index: usize) -> Option<Place<'a, L, A>> {
        let slot = self.memory()?.slots.get(index).filter(|_| index < self.len)?;
        // SAFETY: by Slots, it holds the word of a place.
        Some(unsafe { Place::new(slot.assume_init()) })
    }

    /// Writes the slot at `index`, if there is one.
    #[inline]
    fn set(&mut self, index: usize, place: Place<'a, L, A>) {
        if let Some(slot) = self.memory_mut().and_then(|memory| memory.slots.get_mut(index)) {
            slot.write(place.raw());
        }
    }

    /// Pushes places for as long as `next` gives them. It is given the depth. If it panics, Slots
    /// still holds, but the trail is untrue until it is cleared.
    #[inline]
    pub(super) fn extend(&mut self, mut next: impl FnMut(usize) -> Option<Place<'a, L, A>>) {
        // The array keeps this struct out of registers, so the loop counts in a local.
        let mut len = self.len;
        while let Some(place) = next(len + self.spills * HALF) {
            if !L::HAS_PARENT && len >= SLOTS {
                // SAFETY: by Slots and this loop, every slot has been written.
                unsafe { self.spill() };
                len = HALF;
            }
            self.set(len, place);
            len = len.wrapping_add(1);
        }
        // INVARIANT: each slot below `len` has been written, which keeps Slots.
        self.len = len;
    }

    #[inline]
    pub(super) fn push(&mut self, place: Place<'a, L, A>) {
        let mut once = Some(place);
        self.extend(|_| once.take());
    }

    /// The place where `node` hangs, which is the one last pushed.
    #[inline]
    pub(super) fn top(&mut self, node: Option<Handle<'a, L, A>>) -> Option<Place<'a, L, A>> {
        if L::HAS_PARENT {
            return node?.place();
        }
        self.last_slot()
    }

    #[cfg_attr(target_pointer_width = "64", inline(always))]
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn last_slot(&mut self) -> Option<Place<'a, L, A>> {
        match self.get(self.len.wrapping_sub(1)) {
            None if self.spills > 0 => self.refill(),
            top => top,
        }
    }

    /// Takes off the [`top`](Self::top).
    #[inline]
    pub(super) fn pop(&mut self, node: Option<Handle<'a, L, A>>) -> Option<Place<'a, L, A>> {
        self.top(node).inspect(|_| self.len = self.len.wrapping_sub(1))
    }

    /// The lowest node at which the path turned to `side`.
    #[inline]
    pub(super) fn last_turn(&self, side: Side) -> Option<Handle<'a, L, A>> {
        let mut places = (0..self.len).rev().map_while(|index| self.get(index));
        let mut last = places.find(|place| place.side() == side);
        if last.is_none() && self.spills > 0 {
            let mut rest = Trail::new();
            rest.copy_from(self);
            last = core::iter::from_fn(|| rest.pop(None)).find(|place| place.side() == side);
        }
        last.map(Place::node)
    }

    /// Spills the first half of the array, and moves the second there.
    ///
    /// # Safety
    ///
    /// Every slot holds a place's word, as **Slots** would say of a full array.
    #[cold]
    #[inline(never)]
    unsafe fn spill(&mut self) {
        let (spills, mut turns) = (self.spills, 0);
        let Some(memory) = self.memory_mut() else { return };
        if spills == 0 {
            memory.first = memory.slots[0];
        }
        for index in 0..HALF {
            // SAFETY: the caller promises that the slot holds a place's word, as Slots would.
            let place = unsafe { Place::<L, A>::new(memory.slots[index].assume_init()) };
            turns |= (place.side() as u16) << index;
            memory.slots[index] = memory.slots[index + HALF];
        }
        if let Some(room) = memory.turns.get_mut(spills) {
            room.write(turns);
        }
        // INVARIANT: `first` and these turns have been written, which keeps Slots.
        self.spills += 1;
    }

    /// Brings the last spill back into the empty array, and gives the top. There must be a spill.
    #[cold]
    #[inline(never)]
    fn refill(&mut self) -> Option<Place<'a, L, A>> {
        let last = self.spills.checked_sub(1)?;
        let Memory { slots, first, turns } = self.memory_mut()?;
        // SAFETY: there is a spill, so by Slots this holds a place's word.
        let mut place = unsafe { Place::new(first.assume_init()) };
        let mut next = Some(place.node());
        for turns in turns.get(..=last)? {
            for (index, slot) in slots[..HALF].iter_mut().enumerate() {
                // SAFETY: by Slots, the turns of each spill are initialised.
                let side = Side::from_bit(usize::from(unsafe { turns.assume_init() }) >> index);
                (place, next) = (next?.below(side), next?.child(side));
                slot.write(place.raw());
            }
        }
        (self.len, self.spills) = (HALF, last);
        Some(place)
    }

    #[inline]
    pub(super) fn copy_from(&mut self, other: &Self) {
        if let Some((ours, theirs)) = self.memory_mut().zip(other.memory()) {
            ours.first = theirs.first;
            // One loop, over only what is in use, keeps `memcpy` out of small programs.
            for index in 0..other.len.max(other.spills).min(SLOTS) {
                ours.slots[index] = theirs.slots[index];
                if let Some((ours, theirs)) = ours.turns.get_mut(index).zip(theirs.turns.get(index))
                {
                    *ours = *theirs;
                }
            }
        }
        (self.len, self.spills) = (other.len, other.spills);
    }
}

const _: () = assert!(Turns::CAPACITY / HALF <= SLOTS, "`copy_from` would leave turns out");
