//! An index must be a constant, into an array of links in the element itself.

use std::ops::Index;

use splaylink::{Link, adapter};

struct Table([Link; 3]);

impl Index<usize> for Table {
    type Output = Link;

    fn index(&self, _: usize) -> &Link {
        &self.0[0]
    }
}

struct Element {
    links: [Link; 3],
    vec: Vec<Link>,
    boxed: Box<[Link; 3]>,
    table: Table,
    tables: [Table; 2],
}

adapter! { struct PastTheEnd for Element { links[9]: Link } key: () = |_| (); }

adapter! { struct InAVec for Element { vec[1]: Link } key: () = |_| (); }

adapter! { struct InABox for Element { boxed[1]: Link } key: () = |_| (); }

adapter! { struct ByAnIndexImpl for Element { table[1]: Link } key: () = |_| (); }

adapter! { struct NotLast for Element { tables[1].0[1]: Link } key: () = |_| (); }

adapter! { struct Overlapping for Element { links[1]: Link } key: () = |_| (); value: [Link; 3] = links; }

fn main() {}
