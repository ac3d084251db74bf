//! Slots of time on a bus, in a tree that keeps summaries, checked against a plain scan.

use core::array;
use core::ops::Range;

use cortex_m_semihosting::hprintln;
use fastrand::Rng;
use splaylink::summary::{Count, Max};
use splaylink::{Balanced, SplayTree, SummaryLink, adapter};

struct Booking {
    time: Range<u16>,
    link: SummaryLink<(Count, Max<u16>)>,
}

adapter! {
    struct ByStart for Booking { link: SummaryLink<(Count, Max<u16>)> }
    key: u16 = |booking| booking.time.start;
    summary = |booking| (Count::ONE, Max(booking.time.end));
}

/// Books slots that clash with no other, and cancels some, at random.
pub fn run() {
    let mut random = Rng::with_seed(2);
    let requests: [Booking; 24] = array::from_fn(|_| {
        let start = random.u16(..1000);
        Booking { time: start..start + random.u16(1..80), link: SummaryLink::new() }
    });
    let booked = || requests.iter().filter(|booking| booking.link.is_linked());
    let mut bookings: SplayTree<ByStart, &Booking, Balanced> = SplayTree::new();
    let mut clashes = 0;
    for _ in 0..2000 {
        let request = &requests[random.usize(..requests.len())];
        let Range { start, end } = request.time;
        let clashing = booked().filter(|other| other.time.start < end && start < other.time.end);
        assert_eq!(bookings.overlapping(start..end).count(), clashing.count());
        assert_eq!(
            bookings.rank(&start),
            booked().filter(|other| other.time.start < start).count()
        );
        if request.link.is_linked() {
            assert!(bookings.remove(&start).is_some());
        } else if bookings.overlapping(start..end).next().is_none() {
            assert!(bookings.insert(request).is_ok());
        } else {
            clashes += 1;
        }
        assert_eq!(bookings.check(), Ok(()));
    }
    hprintln!("bookings: {} stand, and {} clashed", bookings.len(), clashes);
}
