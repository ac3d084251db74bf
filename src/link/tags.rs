//! What the low bits of a link's words hold.
//!
//! ```text
//!    a child word      the child's address + its shortfall + 1
//!    the parent word   the parent's address + the side of it that this node hangs on + the mark
//! ```
//!
//! A child's *shortfall* is how much shorter it is than its sibling, so one of the two has none. An
//! empty child has the address 0. The added 1 keeps a child word from ever being 0, which leaves
//! that value to mean "unlinked".

use core::mem::transmute;
use core::ptr::{self, NonNull};

/// The height of a subtree, or a difference of two.
pub(crate) type Height = isize;

/// The bits of a link's address that its alignment leaves clear.
pub(super) const TAG: usize = if usize::BITS < 64 { 0b11 } else { 0b111 };

/// The greatest shortfall, and so the greatest lean, that a link has room for.
pub(crate) const MAX_LEAN: Height = if usize::BITS < 64 { 3 } else { 6 };

/// 1 if the added 1 can carry into the address. Then it must be taken off before the mask.
const CARRY: usize = (MAX_LEAN as usize == TAG) as usize;

/// The bit of the parent word that marks a summary for repair. The side is in the bit below.
pub(super) const MARK: usize = 0b10;

/// A child word. It is never 0, and no shortfall, however wrong, changes the address in it.
#[inline]
pub(super) fn child_word<L>(child: Option<NonNull<L>>, shortfall: Height) -> *mut L {
    debug_assert!((0..=MAX_LEAN).contains(&shortfall), "a link has no room for {shortfall}");
    let shortfall =
        if CARRY == 1 { shortfall as usize & TAG } else { (shortfall as usize).min(TAG - 1) };
    address(child).wrapping_byte_add(shortfall + 1)
}

/// `word` with another child, and the same shortfall.
#[inline]
pub(super) fn with_child<L>(word: *mut L, child: Option<NonNull<L>>) -> *mut L {
    address(child).wrapping_byte_add((word.addr().wrapping_sub(CARRY) & TAG) + CARRY)
}

#[inline]
pub(super) fn child_in<L>(word: *mut L) -> Option<NonNull<L>> {
    untagged(word.wrapping_byte_sub(CARRY))
}

#[inline]
pub(super) fn shortfall_in<L>(word: *mut L) -> Height {
    ((word.addr().wrapping_sub(CARRY) & TAG) + CARRY) as Height - 1
}

#[inline]
pub(super) fn untagged<L>(word: *mut L) -> Option<NonNull<L>> {
    // SAFETY: any pointer is a valid `Option<NonNull>`, and it keeps what Handle says of it.
    // `NonNull::new` would take a branch that the optimiser does not always remove.
    unsafe { transmute::<*mut L, Option<NonNull<L>>>(word.wrapping_byte_sub(word.addr() & TAG)) }
}

#[inline]
pub(super) fn address<L>(node: Option<NonNull<L>>) -> *mut L {
    node.map_or(ptr::null_mut(), NonNull::as_ptr)
}
