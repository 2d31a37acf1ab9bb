//! The chunks that RIFF and AIFF files are made of.

use super::error::Problem;
use super::stream::Stream;

/// The most bytes that a file may have beside its audio.
pub(super) const METADATA_LIMIT: u64 = 256 << 20;
pub(super) const CHUNK_HEADER: u64 = 8;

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
    endian: Endian,
    metadata_bytes: u64,
}

impl Chunks {
    pub(super) fn new(stream: Stream, endian: Endian) -> Chunks {
        Chunks { stream, endian, metadata_bytes: 0 }
    }

    /// Reads the file's own header, and gives its size and which of `forms` it is. `expected` names
    /// them in the error.
    pub(super) fn form(&mut self, forms: &[&Id], expected: &'static str) -> Result<Chunk, Problem> {
        let header = self.stream.bytes_up_to(12)?;
        match header.get(8..).and_then(<[u8]>::first_chunk) {
            Some(id) if forms.contains(&id) => {
                Ok(Chunk { id: *id, size: self.endian.number(&header, 4, 4) })
            }
            Some(id) => Err(Problem::WrongForm { expected, found: id.escape_ascii().to_string() }),
            None => Err(Problem::CutOff("in its header".into())),
        }
    }

    /// The header that stands next; `None` at the end, or before bytes that are not a chunk.
    pub(super) fn peek(&mut self) -> Result<Option<Chunk>, Problem> {
        let header = self.stream.peek(CHUNK_HEADER as usize)?;
        let id = header.first_chunk().filter(|id| header.len() == 8 && is_id(id) && !is_tag(*id));
        Ok(id.map(|&id| Chunk { id, size: self.endian.number(header, 4, 4) }))
    }

    pub(super) fn next(&mut self) -> Result<Option<Chunk>, Problem> {
        let chunk = self.peek()?;
        if chunk.is_some() {
            self.stream.skip(CHUNK_HEADER)?;
        }
        Ok(chunk)
    }

    /// The next chunk of a header that must go on, because it still lacks `wanted`.
    pub(super) fn expect(&mut self, wanted: &str) -> Result<Chunk, Problem> {
        match self.next()? {
            Some(chunk) => Ok(chunk),
            None if self.stream.peek(CHUNK_HEADER as usize)?.len() < CHUNK_HEADER as usize => {
                Err(Problem::CutOff(format!("before its \"{wanted}\" chunk")))
            }
            None => Err(Problem::damaged(format!(
                "no chunk at byte {}, and no \"{wanted}\" chunk before it",
                self.stream.position()
            ))),
        }
    }

    /// Consumes the body of a chunk of metadata, and returns it if it is `wanted`.
    pub(super) fn body(&mut self, chunk: Chunk, wanted: bool) -> Result<Vec<u8>, Problem> {
        self.metadata_bytes = self.metadata_bytes.saturating_add(CHUNK_HEADER + chunk.size);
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

    /// Skips the byte that follows a chunk of odd size, unless the writer left it out.
    pub(super) fn skip_padding(&mut self, size: u64) -> Result<(), Problem> {
        if size % 2 == 1 {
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

/// Whether an ID3 or APE tag starts here. Taggers append them with no chunk around them.
pub(super) fn is_tag(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [b'I', b'D', b'3', 0..=9, ..] | [b'T', b'A', b'G', ..] | [b'A', b'P', b'E', b'T', ..]
    )
}

/// Appends a RIFF chunk.
pub(super) fn push_chunk(file: &mut Vec<u8>, id: &Id, body: &[u8]) {
    file.extend(id);
    file.extend((body.len() as u32).to_le_bytes());
    file.extend(body);
    file.resize(file.len() + body.len() % 2, 0);
}
