// Uses a checked heap rightly, and then makes the faulty access that its argument names.

use splaylink::heap::{Checked, SharedHeap};

splaylink::static_heap! { static HEAP: SharedHeap<Spin> = arena(4 << 20); }

#[global_allocator]
static CHECKED: Checked<&SharedHeap<Spin>, Poison> = Checked::with_monitor(HEAP, Poison);

fn main() {
    for len in 0..20_000 {
        let mut bytes = vec![7_u8; len % 300];
        bytes.push(7);
        assert!(bytes.iter().all(|&byte| byte == 7));
    }
    CHECKED.check().unwrap();

    let block = Box::into_raw(Box::new([0_u8; 13]));
    let bug = std::env::args().nth(1).unwrap();
    // SAFETY: none. These are the bugs.
    unsafe {
        if bug.ends_with("freed") {
            drop(Box::from_raw(block));
        }
        let start = block.cast::<u8>();
        match bug.as_str() {
            "overrun" => start.add(13).write_volatile(1),
            "underrun" => start.sub(1).write_volatile(1),
            "read-past" => _ = start.add(13).read_volatile(),
            "read-freed" => _ = start.read_volatile(),
            "write-freed" => start.add(12).write_volatile(1),
            _ => start.add(12).write_volatile(1),
        }
    }
}
