//! The JSON of an editing trace, read as a stream: each patch is handed on as soon as it is read.

use std::fmt::{self, Formatter};
use std::io::{BufReader, Read};

use serde::de::{DeserializeSeed, Error, IgnoredAny, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::common::ZERO_BYTES;

const CONCURRENT: &str = "this is a concurrent trace, whose edits would have to be merged; \
                          only a sequential one can be applied in order";

/// A text, and the edits that were made to it. This is for writing a trace: `read` builds none.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Trace {
    pub start_content: String,
    pub txns: Vec<Transaction>,
}

#[derive(Serialize)]
pub struct Transaction {
    pub patches: Vec<Patch>,
}

/// A position, the number of characters to delete there, and the text to insert.
#[derive(Serialize)]
pub struct Patch<Text = String>(pub usize, pub usize, pub Text);

/// Takes the parts of a trace in the file's order, so `start` may come after the patches.
pub trait Editor {
    fn start(&mut self, content: &str);

    /// Takes the next patch of `txns[transaction]`. An error stops the reading.
    fn patch(&mut self, transaction: usize, patch: Patch<&str>) -> Result<(), String>;
}

/// Gives a trace to `editor`, or says where and how it is wrong. Other fields, `endContent` among
/// them, are skipped.
pub fn read(mut json: impl Read, editor: &mut dyn Editor) -> Result<(), String> {
    let mut start = Vec::new();
    json.by_ref().take(2).read_to_end(&mut start).map_err(|error| error.to_string())?;
    if start == [0x1F, 0x8B] {
        return Err("the file is compressed; unpack it with gunzip".to_owned());
    } else if start.contains(&0) {
        return Err(ZERO_BYTES.to_owned());
    }
    let mut reader = serde_json::Deserializer::from_reader(BufReader::new(start.chain(json)));
    let mut reading = Reading { editor, transaction: 0, refusal: None };
    // A recording is one long line, so a path says more than a line and a column do.
    let mut track = serde_path_to_error::Track::new();
    let outcome = Value(Whole(&mut reading))
        .deserialize(serde_path_to_error::Deserializer::new(&mut reader, &mut track));
    let Err(error) = outcome.and_then(|()| reader.end()) else { return Ok(()) };
    Err(match reading.refusal {
        Some(refusal) => refusal,
        None if error.is_io() => std::io::Error::from(error).to_string(),
        None => {
            let error = serde_path_to_error::Error::new(track.path(), error);
            format!("not an editing trace: {}", shortened(error.to_string()))
        }
    })
}

/// A message without its middle, if it is long: it may quote a string or a field's name.
fn shortened(mut message: String) -> String {
    const KEPT: usize = 120;
    if message.len() > 2 * KEPT {
        let middle =
            message.floor_char_boundary(KEPT)..message.ceil_char_boundary(message.len() - KEPT);
        message.replace_range(middle, "...");
    }
    message
}

/// What the visitors below share.
struct Reading<'a> {
    editor: &'a mut dyn Editor,
    transaction: usize,
    /// The editor's error, which serde would reword.
    refusal: Option<String>,
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "camelCase")]
enum Field {
    StartContent,
    Txns,
    Patches,
    /// Only a concurrent trace has it.
    NumAgents,
    Kind,
    #[serde(other)]
    Other,
}

/// Notes that a field has been seen, which may happen only once.
fn once<E: Error>(seen: &mut bool, name: &'static str) -> Result<(), E> {
    if std::mem::replace(seen, true) { Err(E::duplicate_field(name)) } else { Ok(()) }
}

/// `{"startContent": "TEXT", "txns": [...]}`
struct Whole<'r, 'a>(&'r mut Reading<'a>);

impl<'de> Visitor<'de> for Whole<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        let (mut has_start, mut has_txns) = (false, false);
        while let Some(field) = fields.next_key()? {
            match field {
                Field::StartContent => {
                    once(&mut has_start, "startContent")?;
                    fields.next_value_seed(Text(|text: &str| self.0.editor.start(text)))?;
                }
                Field::Txns => {
                    once(&mut has_txns, "txns")?;
                    fields.next_value_seed(Value(List::Transactions(self.0)))?;
                }
                Field::Kind if fields.next_value::<serde_json::Value>()? != "concurrent" => {}
                Field::Kind | Field::NumAgents => {
                    self.0.refusal = Some(CONCURRENT.to_owned());
                    return Err(Error::custom(CONCURRENT));
                }
                _ => _ = fields.next_value::<IgnoredAny>()?,
            }
        }
        match (has_start, has_txns) {
            (false, _) => Err(Error::missing_field("startContent")),
            (_, false) => Err(Error::missing_field("txns")),
            _ => Ok(()),
        }
    }
}

/// `[...]`
enum List<'r, 'a> {
    Transactions(&'r mut Reading<'a>),
    Patches(&'r mut Reading<'a>),
}

impl<'de> Visitor<'de> for List<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        match self {
            List::Transactions(reading) => {
                while items.next_element_seed(Value(OneTransaction(reading)))?.is_some() {
                    reading.transaction += 1;
                }
            }
            List::Patches(reading) => {
                while items.next_element_seed(Value(OnePatch(reading)))?.is_some() {}
            }
        }
        Ok(())
    }
}

/// `{"patches": [...]}`
struct OneTransaction<'r, 'a>(&'r mut Reading<'a>);

impl<'de> Visitor<'de> for OneTransaction<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        let mut has_patches = false;
        while let Some(field) = fields.next_key()? {
            if let Field::Patches = field {
                once(&mut has_patches, "patches")?;
                fields.next_value_seed(Value(List::Patches(self.0)))?;
            } else {
                fields.next_value::<IgnoredAny>()?;
            }
        }
        if has_patches { Ok(()) } else { Err(Error::missing_field("patches")) }
    }
}

/// `[POSITION, DELETED, "INSERTED"]`
struct OnePatch<'r, 'a>(&'r mut Reading<'a>);

impl<'de> Visitor<'de> for OnePatch<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a patch, [POSITION, DELETED, \"INSERTED\"]")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let too_short = |length: usize| A::Error::invalid_length(length, &self);
        let position = items.next_element_seed(Value(Count))?.ok_or_else(|| too_short(0))?;
        let deleted = items.next_element_seed(Value(Count))?.ok_or_else(|| too_short(1))?;
        let apply =
            |text: &str| self.0.editor.patch(self.0.transaction, Patch(position, deleted, text));
        let outcome = items.next_element_seed(Text(apply))?;
        outcome.ok_or_else(|| Error::invalid_length(2, &self))?.map_err(|refusal| {
            self.0.refusal = Some(refusal);
            Error::custom("the editor refused a patch")
        })?;
        match items.next_element::<IgnoredAny>()? {
            Some(_) => Err(Error::custom("a patch has three elements, and this one has more")),
            None => Ok(()),
        }
    }
}

/// A position, or a number of characters.
struct Count;

impl Visitor<'_> for Count {
    type Value = usize;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a whole number from 0 up")
    }

    fn visit_u64<E: Error>(self, count: u64) -> Result<usize, E> {
        count.try_into().map_err(|_| E::invalid_value(Unexpected::Unsigned(count), &self))
    }

    fn visit_i64<E: Error>(self, count: i64) -> Result<usize, E> {
        count.try_into().map_err(|_| E::invalid_value(Unexpected::Signed(count), &self))
    }
}

/// A string, which is lent to the closure and not copied.
struct Text<F>(F);

impl<'de, T, F: FnOnce(&str) -> T> DeserializeSeed<'de> for Text<F> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<T, F: FnOnce(&str) -> T> Visitor<'_> for Text<F> {
    type Value = T;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<T, E> {
        Ok(self.0(text))
    }
}

/// Gives a visitor a value that should not be a string. If it is one, serde's own message would
/// copy all of it, and it may be a whole trace that was encoded twice.
struct Value<V>(V);

impl<'de, V: Visitor<'de>> DeserializeSeed<'de> for Value<V> {
    type Value = V::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<V::Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Value<V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.expecting(f)
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<V::Value, A::Error> {
        self.0.visit_map(fields)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<V::Value, A::Error> {
        self.0.visit_seq(items)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<V::Value, E> {
        self.0.visit_u64(number)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<V::Value, E> {
        self.0.visit_i64(number)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<V::Value, E> {
        self.0.visit_str(&text[..text.floor_char_boundary(256)])
    }
}
