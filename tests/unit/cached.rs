//! The heap's check notices a wrong value in any of its private fields.

use core::alloc::Layout;

use crate::heap::Heap;
use crate::heap::free::Memo;

#[test]
fn each_cached_value_is_checked() {
    let faults: [fn(&mut Heap); 11] = [
        |heap| heap.kept.bytes += 8,
        |heap| heap.free.growing = Some(heap.regions.recent.first),
        |heap| heap.used += 8,
        |heap| heap.capacity += 8,
        |heap| heap.peak = 0,
        |heap| heap.regions.recent.len -= 8,
        |heap| heap.free.memo = Memo::NoRoomFor(Layout::new::<u8>()),
        |heap| heap.free.memo = Memo::HeaderAt(8),
        |heap| heap.free.bins.occupied ^= 1,
        |heap| heap.free.classes.occupied ^= 1,
        |heap| heap.free.classes.newest.1 -= 8,
    ];
    for (nth, fault) in faults.into_iter().enumerate() {
        let (mut arena, mut heap) = ([0_u8; 2048], Heap::new());
        // SAFETY: the Region outlives the heap, and nothing else touches it.
        unsafe { heap.add_region(arena.as_mut_ptr(), arena.len()) }.unwrap();
        assert!(heap.allocate(Layout::new::<u64>()).is_some());
        assert_eq!(heap.check(), Ok(()));
        fault(&mut heap);
        assert!(heap.check().is_err(), "fault {nth} was missed");
    }
}
