//! The JSON of an editing trace.

use std::fmt::{self, Formatter};
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// A text, and the edits that were made to it. Other fields, `endContent` among them, are skipped.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Trace {
    pub start_content: String,
    pub txns: Vec<Object<Transaction>>,
}

#[derive(Deserialize)]
pub struct Transaction {
    pub patches: Vec<Patch>,
}

/// A position, the number of characters to delete there, and the text to insert.
#[derive(Deserialize)]
#[serde(expecting = "a patch, [POSITION, DELETED, \"INSERTED\"]")]
pub struct Patch(pub usize, pub usize, pub String);

impl Trace {
    /// Reads a trace, or says where and how the JSON is wrong.
    pub fn parse(json: &[u8]) -> Result<Self, String> {
        if json.starts_with(&[0x1F, 0x8B]) {
            return Err("the file is compressed; unpack it with gunzip".to_owned());
        }
        let fault = |cause: String| format!("not an editing trace: {}", shortened(cause));
        let mut reader = serde_json::Deserializer::from_slice(json);
        // A recording is one long line, so a path says more than a line and a column do.
        let Object(trace) = serde_path_to_error::deserialize(&mut reader)
            .map_err(|error| fault(error.to_string()))?;
        reader.end().map_err(|error| fault(error.to_string()))?;
        Ok(trace)
    }
}

/// A message without its middle, if it is long: serde quotes a misplaced string in full.
fn shortened(mut message: String) -> String {
    const KEPT: usize = 120;
    if message.len() > 2 * KEPT {
        let middle =
            message.floor_char_boundary(KEPT)..message.ceil_char_boundary(message.len() - KEPT);
        message.replace_range(middle, "...");
    }
    message
}

/// A struct that must be written as an object. Serde would also take an array of its fields.
pub struct Object<T>(pub T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Fields(PhantomData)).map(Object)
    }
}

struct Fields<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Fields<T> {
    type Value = T;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(fields))
    }
}
