//! What a checked heap reports, and to whom.

use core::error::Error;
use core::fmt::{self, Display, Formatter};
use core::ptr::NonNull;

/// A kind of misuse that [`Checked`](super::Checked) notices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// A byte just after the block was written.
    Overrun,
    /// A byte just before the block was written, or its record or header before that, even after
    /// its free. A long overrun of another block can look like this.
    Underrun,
    /// The block was freed or resized when it was already free.
    DoubleFree,
    /// The block was freed or resized with another size or alignment than it has.
    WrongLayout,
    /// A pointer was freed or resized that is in no block of this checked heap.
    ForeignPointer,
    /// A pointer was freed or resized that is in the block or its guards, but is not its start.
    InteriorPointer,
    /// The block or its guards were written after it was freed.
    WriteAfterFree,
}

/// One misuse of a [`Checked`](super::Checked) heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// What was done.
    pub kind: FaultKind,
    /// The address that the block's owner was given. With no such block, it is the bad pointer.
    pub block: usize,
    /// The size that was asked for. If the block's record is gone, it is the size in the layout of
    /// the faulty call, or else 0.
    pub size: usize,
    /// The first byte that was found changed, or the bad pointer. For a record that has been
    /// overwritten, it is that record's start.
    pub address: usize,
}

impl Display for Fault {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            FaultKind::Overrun => "overrun",
            FaultKind::Underrun => "underrun",
            FaultKind::DoubleFree => "double free",
            FaultKind::WrongLayout => "wrong layout",
            FaultKind::ForeignPointer => "foreign pointer",
            FaultKind::InteriorPointer => "interior pointer",
            FaultKind::WriteAfterFree => "write after free",
        };
        write!(f, "{kind}: the block at {:#x}, of {} bytes", self.block, self.size)?;
        if self.address != self.block {
            write!(f, "; see {:#x}", self.address)?;
        }
        Ok(())
    }
}

impl Error for Fault {}

/// Hears of a [`Checked`](super::Checked) heap's faults, and of which bytes are off limits.
///
/// It is called with the heap's lock released, and several threads may call it at once. Only
/// `fault` may allocate. A panic in any method aborts the program.
///
/// The manual's page on fuzzing has one that hands the bytes to AddressSanitizer.
///
/// ```
/// use core::alloc::{GlobalAlloc, Layout};
/// use core::cell::Cell;
/// use splaylink::heap::{Checked, Fault, FaultKind, Local, Monitor, SharedHeap};
///
/// struct Log(Cell<Option<Fault>>);
///
/// impl Monitor for Log {
///     fn fault(&self, fault: Fault) {
///         self.0.set(Some(fault)); // Firmware would now reset.
///     }
/// }
///
/// let (mut arena, layout) = ([0_u8; 1024], Layout::new::<u32>());
/// let heap = Checked::with_monitor(SharedHeap::<Local>::new(), Log(Cell::new(None)));
/// // SAFETY: the arena outlives the heap. The second free is a bug, which this heap catches.
/// unsafe {
///     heap.heap().add_region(arena.as_mut_ptr(), arena.len()).unwrap();
///     let block = heap.alloc(layout);
///     heap.dealloc(block, layout);
///     heap.dealloc(block, layout);
/// }
/// assert_eq!(heap.monitor().0.get().unwrap().kind, FaultKind::DoubleFree);
/// ```
pub trait Monitor {
    /// Hears of a fault. By default it stops the program, with the fault as the message of a panic
    /// that cannot unwind.
    ///
    /// If it returns, the program goes on. A call with a bad pointer or layout then does nothing,
    /// and a block that was damaged is never used again. If a block's record is destroyed while it
    /// is held back, the blocks that were freed after it are lost too.
    fn fault(&self, fault: Fault) {
        // A panic cannot leave such a function.
        extern "C" fn stop(fault: &Fault) -> ! {
            panic!("{fault}")
        }
        stop(&fault)
    }

    /// Hears that nothing may read or write these bytes, until it hears [`allow`](Self::allow).
    /// They end at a multiple of 8. By default it does nothing.
    fn forbid(&self, bytes: NonNull<[u8]>) {
        let _ = bytes;
    }

    /// Hears that these bytes may be used again. By default it does nothing.
    fn allow(&self, bytes: NonNull<[u8]>) {
        let _ = bytes;
    }
}

/// The default [`Monitor`], which stops the program at the first fault.
#[derive(Clone, Copy, Debug, Default)]
pub struct StopOnFault;

impl Monitor for StopOnFault {}
