//! The latest reading of each sensor in a map, checked against a plain table.

use cortex_m_semihosting::hprintln;
use fastrand::Rng;
use splaylink::collections::SplayMap;

const SENSORS: usize = 48;

pub struct Readings {
    map: SplayMap<usize, u16>,
    table: [Option<u16>; SENSORS],
    random: Rng,
}

impl Readings {
    pub fn new() -> Self {
        Readings { map: SplayMap::new(), table: [None; SENSORS], random: Rng::with_seed(1) }
    }

    /// Records, forgets or looks up one sensor.
    pub fn sample(&mut self) {
        let sensor = self.random.usize(..SENSORS);
        let reading = self.random.u16(..);
        let expected = &mut self.table[sensor];
        match self.random.u8(..4) {
            0 => assert_eq!(self.map.remove(&sensor), expected.take()),
            1 => assert_eq!(self.map.get(&sensor), expected.as_ref()),
            _ => assert_eq!(self.map.insert(sensor, reading), expected.replace(reading)),
        }
    }

    /// Compares the whole map with the table, and frees it.
    pub fn finish(self) {
        hprintln!("map: {} sensors have a reading", self.map.len());
        let entry = |sensor: usize| Some((sensor, self.table[sensor]?));
        assert!(self.map.into_iter().eq((0..SENSORS).filter_map(entry)), "the map is wrong");
    }
}
