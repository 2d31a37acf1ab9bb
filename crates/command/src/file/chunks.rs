//! The chunks that WAV, AIFF and CAF files are made of.

use super::error::Problem;
use super::limits::METADATA_LIMIT;
use super::stream::Stream;
use super::trailer::{starts_a_file, tag_bytes};

/// Stands for every larger size: writers to a pipe put the largest number that they can.
pub(super) const ENDLESS: u64 = 1 << 62;

pub(super) type Id = [u8; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Endian {
    Little,
    Big,
}

impl Endian {
    /// The unsigned number in `width` bytes at `offset`; 0 if `bytes` is too short.
    pub(super) fn number(self, bytes: &[u8], offset: usize, width: usize) -> u64 {
        let field = bytes.get(offset..offset + width).unwrap_or_default().iter();
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Endian::Little => field.rfold(0, append),
            Endian::Big => field.fold(0, append),
        }
    }
}

/// How a format lays out its chunks.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Riff,
    /// Ids are GUIDs that begin with RIFF's four letters, and sizes count the header too.
    Wave64,
    Aiff,
    Caf,
}

impl Dialect {
    pub(super) fn header_bytes(self) -> u64 {
        match self {
            Dialect::Riff | Dialect::Aiff => 8,
            Dialect::Caf => 12,
            Dialect::Wave64 => 24,
        }
    }

    /// Of the body that follows `header`.
    fn size(self, header: &[u8]) -> u64 {
        match self {
            Dialect::Riff => Endian::Little.number(header, 4, 4),
            Dialect::Aiff => Endian::Big.number(header, 4, 4),
            Dialect::Caf => Endian::Big.number(header, 4, 8),
            Dialect::Wave64 => Endian::Little.number(header, 16, 8).saturating_sub(24),
        }
        .min(ENDLESS)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Chunk {
    pub(super) id: Id,
    pub(super) size: u64,
}

impl Chunk {
    pub(super) fn name(&self) -> String {
        self.id.trim_ascii_end().escape_ascii().to_string()
    }
}

/// Walks through the chunks of a stream, and keeps count of the metadata.
pub(super) struct Chunks {
    pub(super) stream: Stream,
    pub(super) dialect: Dialect,
    metadata_bytes: u64,
}

impl Chunks {
    pub(super) fn new(stream: Stream, dialect: Dialect) -> Chunks {
        Chunks { stream, dialect, metadata_bytes: 0 }
    }

    /// Reads the file's own header, and gives its size and which of `forms` it is. `expected` names
    /// them in the error.
    pub(super) fn form(&mut self, forms: &[&Id], expected: &'static str) -> Result<Chunk, Problem> {
        let length = self.dialect.header_bytes();
        let header = self
            .stream
            .bytes_up_to(length + if self.dialect == Dialect::Wave64 { 16 } else { 4 })?;
        match header.get(length as usize..).and_then(<[u8]>::first_chunk) {
            Some(id) if forms.contains(&id) => {
                Ok(Chunk { id: *id, size: self.dialect.size(&header) })
            }
            Some(id) => Err(Problem::WrongForm { expected, found: id.escape_ascii().to_string() }),
            None => Err(Problem::CutOff("in its header".into())),
        }
    }

    /// The header that stands next; `None` at the end, or before bytes that are not a chunk.
    pub(super) fn peek(&mut self) -> Result<Option<Chunk>, Problem> {
        let (dialect, length) = (self.dialect, self.dialect.header_bytes() as usize);
        let header = self.stream.peek(length)?;
        // Wave64 has GUIDs of its own for markers and summaries.
        let is_guid = dialect == Dialect::Wave64 && dialect.size(header) > 0;
        let is_foreign = tag_bytes(header).is_some() || starts_a_file(header);
        let id = header
            .first_chunk()
            .filter(|id| header.len() == length && (is_id(id) || is_guid) && !is_foreign);
        Ok(id.map(|&id| Chunk { id, size: dialect.size(header) }))
    }

    pub(super) fn next(&mut self) -> Result<Option<Chunk>, Problem> {
        let chunk = self.peek()?;
        if chunk.is_some() {
            self.stream.skip(self.dialect.header_bytes())?;
        }
        Ok(chunk)
    }

    /// As [`peek`](Self::peek), but only for a chunk that ends within the file.
    pub(super) fn peek_whole(&mut self) -> Result<Option<Chunk>, Problem> {
        let room =
            self.stream.remaining().and_then(|left| left.checked_sub(self.dialect.header_bytes()));
        Ok(self.peek()?.filter(|chunk| Some(chunk.size) <= room))
    }

    pub(super) fn next_whole(&mut self) -> Result<Option<Chunk>, Problem> {
        if self.peek_whole()?.is_some() { self.next() } else { Ok(None) }
    }

    /// The next chunk of a header that must go on, because it still lacks `wanted`.
    pub(super) fn expect(&mut self, wanted: &str) -> Result<Chunk, Problem> {
        let length = self.dialect.header_bytes() as usize;
        match self.next()? {
            Some(chunk) => Ok(chunk),
            None if self.stream.peek(length)?.len() < length => {
                Err(Problem::CutOff(format!("before its \"{wanted}\" chunk")))
            }
            None => Err(Problem::damaged(format!(
                "no chunk at byte {}, and no \"{wanted}\" chunk before it",
                self.stream.position()
            ))),
        }
    }

    /// In AIFF and CAF, a few bytes come ahead of the samples.
    pub(super) fn holds_audio(&self, chunk: Chunk) -> bool {
        match self.dialect {
            Dialect::Riff | Dialect::Wave64 => &chunk.id == b"data" && chunk.size > 0,
            Dialect::Aiff => &chunk.id == b"SSND" && chunk.size > 8,
            Dialect::Caf => &chunk.id == b"data" && chunk.size > 4,
        }
    }

    /// Consumes the body of any chunk but the file's audio, and returns it if it is `wanted`.
    pub(super) fn body(&mut self, chunk: Chunk, wanted: bool) -> Result<Vec<u8>, Problem> {
        if self.holds_audio(chunk) {
            return Err(Problem::damaged(format!("it has two \"{}\" chunks", chunk.name())));
        }
        self.metadata_bytes =
            self.metadata_bytes.saturating_add(self.dialect.header_bytes() + chunk.size);
        if self.metadata_bytes > METADATA_LIMIT {
            return Err(Problem::Metadata(chunk.name()));
        }
        let body = self.stream.bytes_up_to(if wanted { chunk.size } else { 0 })?;
        let found = if wanted { body.len() as u64 } else { self.stream.skip(chunk.size)? };
        if found < chunk.size {
            return Err(Problem::CutOff(format!("in its \"{}\" chunk", chunk.name())));
        }
        self.skip_padding(chunk.size)?;
        Ok(body)
    }

    /// Skips the padding after a chunk, unless the writer left it out.
    pub(super) fn skip_padding(&mut self, size: u64) -> Result<(), Problem> {
        if self.dialect == Dialect::Wave64 {
            self.stream.skip(size.next_multiple_of(8) - size)?;
        } else if size % 2 == 1 && self.dialect != Dialect::Caf {
            let ahead = self.stream.peek(4)?;
            if !ahead.first_chunk().is_some_and(is_id) {
                self.stream.skip(1)?;
            }
        }
        Ok(())
    }
}

fn is_id(id: &Id) -> bool {
    id[0] != b' ' && id.iter().all(|byte| (b' '..=b'~').contains(byte))
}

/// Appends a RIFF chunk.
pub(super) fn push_chunk(file: &mut Vec<u8>, id: &Id, body: &[u8]) {
    file.extend(id);
    file.extend((body.len() as u32).to_le_bytes());
    file.extend(body);
    file.resize(file.len() + body.len() % 2, 0);
}
