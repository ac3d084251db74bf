//! A text that can be edited anywhere without moving the rest of it.
//!
//! The text is a sequence of chunks. They have no key, since an edit would change the position of
//! every later one. Instead each subtree knows how many characters it holds, and a search adds them
//! up on its way down. A character is a Unicode scalar value, which is a `char`.

use std::error::Error;
use std::fmt::{self, Display, Formatter};
use std::ops::Range;

use splaylink::summary::Sum;
use splaylink::{Adaptive, Cursor, SplayTree, SummaryLink, adapter};

/// The most bytes in a chunk, which bounds what a keystroke scans and moves.
pub const LARGEST_CHUNK: usize = 1024;
/// The fewest, unless there is only one chunk. It is far below the size of a freshly cut chunk, so
/// that typing and deleting in one place does not split and merge by turns.
pub const SMALLEST_CHUNK: usize = LARGEST_CHUNK / 8;

struct Chunk {
    piece: Piece,
    link: SummaryLink<Sum<usize>>,
}

/// What an edit changes.
struct Piece {
    text: String,
    chars: usize,
}

adapter! {
    /// All keys are equal, so a chunk stays where the cursor puts it.
    struct InOrder for Chunk { link: SummaryLink<Sum<usize>> }
    key: () = |_| ();
    summary = |chunk| Sum(chunk.piece.chars);
    value: Piece = piece;
}

type ChunkCursor<'a> = Cursor<'a, InOrder, Box<Chunk>, Adaptive>;

/// An editable text.
#[derive(Default)]
pub struct Rope {
    chunks: SplayTree<InOrder, Box<Chunk>, Adaptive>,
}

impl Rope {
    /// An empty text.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the `deleted` characters at `position` with `text`. It takes amortised O(log n) for
    /// each chunk that it touches. An edit that is refused changes nothing.
    pub fn replace(
        &mut self,
        position: usize,
        deleted: usize,
        text: &str,
    ) -> Result<(), PastTheEnd> {
        let length = count(self.chunks.summary());
        if position > length || deleted > length - position {
            return Err(PastTheEnd { position, deleted, length });
        }
        let smallest = if self.chunks.len() == 1 { 1 } else { SMALLEST_CHUNK };

        // Between two chunks, a deletion belongs to the second. An insertion goes to the first, since
        // at the end of the text there is no second.
        let reach = position + deleted.min(1);
        let mut cursor = self.chunks.cursor_first_where(.., |Sum(chars)| chars >= reach);
        let offset = position - count(cursor.summary_before());
        let range = offset..offset + deleted;
        if cursor.update_value(|piece| piece.try_replace(range.clone(), text, smallest))
            != Some(true)
        {
            rebuild(cursor, range, text);
        }
        Ok(())
    }

    /// The pieces of the text, in order.
    pub fn chunks(&self) -> impl Iterator<Item = &str> {
        self.chunks.iter().map(|chunk| chunk.piece.text.as_str())
    }
}

impl Display for Rope {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.chunks().try_for_each(|text| f.write_str(text))
    }
}

/// Makes any edit, by taking out the chunks that it touches and putting in new ones. `range` counts
/// characters from the start of the cursor's chunk.
fn rebuild(mut cursor: ChunkCursor<'_>, range: Range<usize>, text: &str) {
    let mut joined = String::new();
    if let Some(Chunk { piece, .. }) = cursor.get() {
        joined += &piece.text[..piece.byte_at(range.start)];
    }
    joined += text;
    let mut end = range.end;
    while let Some(piece) = cursor.remove().map(|chunk| chunk.piece) {
        if end <= piece.chars {
            joined += &piece.text[piece.byte_at(end)..];
            break;
        }
        end -= piece.chars;
    }

    // Too little for a chunk joins the next one or, at the end of the text, the one before.
    if joined.len() < SMALLEST_CHUNK {
        if let Some(next) = cursor.remove() {
            joined += &next.piece.text;
        } else {
            cursor.move_prev();
            if let Some(previous) = cursor.remove() {
                joined.insert_str(0, &previous.piece.text);
            }
        }
    }

    let mut rest = joined.as_str();
    while !rest.is_empty() {
        // Cutting off half a chunk leaves room to type in it, and never leaves a tiny remainder.
        let size = if rest.len() > LARGEST_CHUNK { LARGEST_CHUNK / 2 } else { rest.len() };
        let (piece, after) = rest.split_at(rest.floor_char_boundary(size));
        cursor.insert_before(Chunk::new(piece)).expect("a new chunk with no key can go anywhere");
        rest = after;
    }
}

/// The characters in a run of chunks. An empty run has no summary.
fn count(run: Option<Sum<usize>>) -> usize {
    run.map_or(0, |Sum(chars)| chars)
}

impl Chunk {
    fn new(text: &str) -> Box<Self> {
        let piece = Piece { text: text.to_owned(), chars: text.chars().count() };
        Box::new(Chunk { piece, link: SummaryLink::new() })
    }
}

impl Piece {
    /// Edits in place, if `range` is within this piece and the result has an allowed size.
    fn try_replace(&mut self, range: Range<usize>, text: &str, smallest: usize) -> bool {
        if range.end > self.chars {
            return false;
        }
        let start = self.byte_at(range.start);
        let bytes = start..if range.is_empty() { start } else { self.byte_at(range.end) };
        if !(smallest..=LARGEST_CHUNK).contains(&(self.text.len() - bytes.len() + text.len())) {
            return false;
        }
        self.text.replace_range(bytes, text);
        self.chars = self.chars - range.len() + text.chars().count();
        true
    }

    /// The offset in bytes that has `chars` characters before it.
    fn byte_at(&self, chars: usize) -> usize {
        let text = &self.text;
        // Only ASCII has as many characters as bytes, and it needs no scan.
        if text.len() == self.chars {
            return chars;
        }
        // This skips many characters at a time, as `char_indices` does not.
        let mut rest = text.chars();
        rest.nth(chars)
            .map_or(text.len(), |next| text.len() - rest.as_str().len() - next.len_utf8())
    }
}

/// An edit that reaches past the end of a text of `length` characters.
#[derive(Debug, PartialEq, Eq)]
pub struct PastTheEnd {
    pub position: usize,
    pub deleted: usize,
    pub length: usize,
}

impl Display for PastTheEnd {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let PastTheEnd { position, deleted, length } = self;
        if position > length {
            write!(f, "position {position} is past the end of the text")?;
        } else {
            write!(
                f,
                "deleting {deleted} at position {position} reaches past the end of the text"
            )?;
        }
        write!(f, ", whose length in characters is {length}")
    }
}

impl Error for PastTheEnd {}
