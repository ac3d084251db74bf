//! The serialised forms.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{from_str, to_string};
use splaylink::collections::{SplayMap, SplayMultiMap, SplayMultiSet, SplaySet};

/// A sample must read back and be written again byte for byte, frozen or not. The samples stand for
/// files that users have saved, so they must never be regenerated.
macro_rules! sample {
    ($test:ident, $file:literal, $container:ty, $entries:expr) => {
        #[test]
        fn $test() {
            let sample = include_str!(concat!("../data/serde/", $file)).trim_end();
            let read: $container = from_str(sample).unwrap();
            let mut expected = <$container>::new();
            expected.extend($entries);
            assert_eq!((read.check(), &read), (Ok(()), &expected));
            assert_eq!(to_string(&read).unwrap(), sample);
            assert_eq!(to_string(&read.freeze()).unwrap(), sample);
        }
    };
}

sample!(a_map_keeps_its_form, "map.json", SplayMap<&str, u32>, [("ssh", 22), ("http", 80), ("dns", 53)]);
sample!(a_set_keeps_its_form, "set.json", SplaySet<&str>, ["ssh", "http", "dns"]);
sample!(a_multimap_keeps_its_form, "multimap.json", SplayMultiMap<u32, &str>, [(53, "udp"), (22, "tcp"), (53, "tcp")]);
sample!(a_multiset_keeps_its_form, "multiset.json", SplayMultiSet<u32>, [53, 22, 53]);

#[test]
fn json_passes_between_our_containers_and_those_of_std() {
    let names: Vec<String> = (0..crate::size(300, 5)).map(|n| (n * 7).to_string()).collect();
    let (mut map, mut set) = (BTreeMap::<&str, u32>::new(), BTreeSet::<&str>::new());
    for (name, value) in names.iter().zip(0..) {
        if value < 3 || name == &names[names.len() - 1] {
            let json = to_string(&map).unwrap();
            let ours: SplayMap<&str, u32> = from_str(&json).unwrap();
            assert!(ours.iter().eq(&map));
            assert_eq!(from_str::<BTreeMap<&str, u32>>(&to_string(&ours).unwrap()).unwrap(), map);

            let json = to_string(&set).unwrap();
            let ours: SplaySet<&str> = from_str(&json).unwrap();
            assert!(ours.iter().eq(&set));
            assert_eq!(from_str::<BTreeSet<&str>>(&to_string(&ours).unwrap()).unwrap(), set);
        }
        map.insert(name, value);
        set.insert(name);
    }
}

#[test]
fn of_repeated_keys_the_same_key_and_value_survive_as_in_std() {
    /// Equal strings that are borrowed from the input differ in their addresses.
    fn places<'a>(keys: impl Iterator<Item = &'a &'a str>) -> Vec<*const u8> {
        keys.map(|key| key.as_ptr()).collect()
    }
    let json = r#"{"b": 1, "a": 2, "b": 3, "a": 4}"#;
    let (ours, theirs): (SplayMap<&str, u32>, BTreeMap<&str, u32>) =
        (from_str(json).unwrap(), from_str(json).unwrap());
    assert!(ours.iter().eq(&theirs));
    assert_eq!(places(ours.keys()), places(theirs.keys()));

    let json = r#"["b", "a", "b", "a"]"#;
    let (ours, theirs): (SplaySet<&str>, BTreeSet<&str>) =
        (from_str(json).unwrap(), from_str(json).unwrap());
    assert_eq!(places(ours.iter()), places(theirs.iter()));
}

#[test]
fn a_multimap_reads_unsorted_pairs_and_keeps_the_order_of_equal_keys() {
    let map: SplayMultiMap<u32, &str> = from_str(r#"[[2,"z"],[1,"m"],[2,"a"]]"#).unwrap();
    assert!(map.into_iter().eq([(1, "m"), (2, "z"), (2, "a")]));
}

#[test]
fn bad_input_gets_the_error_that_std_gives() {
    for json in ["7", r#"["a", true]"#, r#"{"a": "b"}"#, r#"{"a": 1, "#] {
        let ours = from_str::<SplayMap<&str, u32>>(json).unwrap_err().to_string();
        assert_eq!(ours, from_str::<BTreeMap<&str, u32>>(json).unwrap_err().to_string());
        let ours = from_str::<SplaySet<&str>>(json).unwrap_err().to_string();
        assert_eq!(ours, from_str::<BTreeSet<&str>>(json).unwrap_err().to_string());
    }
}
