//! The chunks of a WAV, RF64, Wave64, AIFF or CAF file, as far as they can be made out.

use std::io;

use super::pcm::Order;
use crate::source::Source;

/// What a streaming writer leaves in a size field, and what RF64 always does.
const UNKNOWN_SIZE: u64 = u32::MAX as u64;
/// SoX and arecord leave a size of about 2 GB instead.
const LEAST_MADE_UP_SIZE: u64 = 0x7E00_0000;
/// More than any file has.
const MOST_CHUNKS: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Wave,
    /// Its chunks are named by GUIDs, which begin with the names that they have in WAV.
    Wave64,
    Aiff,
    Aifc,
    Caf,
}

pub(crate) struct Chunk {
    pub(crate) id: [u8; 4],
    pub(crate) body: Source,
    /// Whether all of it is there, and its size was filled in.
    pub(crate) is_whole: bool,
}

pub(crate) struct Chunks {
    pub(crate) family: Family,
    pub(crate) list: Vec<Chunk>,
}

impl Chunks {
    /// `None` for any other kind of file.
    pub(crate) fn read(source: &Source) -> io::Result<Option<Self>> {
        let magic: [u8; 28] = source.peek(0)?;
        let (family, mut at) = match (&magic[..4], &magic[8..12]) {
            (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => (Family::Wave, 12),
            (b"riff", _) if magic.ends_with(b"wave") => (Family::Wave64, 40),
            (b"FORM", b"AIFF") => (Family::Aiff, 12),
            (b"FORM", b"AIFC") => (Family::Aifc, 12),
            (b"caff", _) => (Family::Caf, 8),
            _ => return Ok(None),
        };
        let mut chunks = Self { family, list: Vec::new() };
        while let Some((id, start, size)) = family.header(source, at)?
            && chunks.list.len() < MOST_CHUNKS
        {
            let (size, is_finished) = match &id {
                b"data" | b"SSND" => chunks.size_of_samples(source, start, size)?,
                _ => (size, true),
            };
            let body = source.part(start, size);
            at = start + body.len();
            chunks.list.push(Chunk { id, is_whole: is_finished && body.len() == size, body });
            at = match family {
                Family::Wave64 => at.next_multiple_of(8),
                Family::Caf => at,
                // These pad to an even size, though not every writer does.
                _ => at + u64::from(size % 2 == 1 && !family.has_chunk_at(source, at)?),
            };
        }
        Ok(Some(chunks))
    }

    pub(crate) fn find(&self, id: &[u8; 4]) -> Option<&Chunk> {
        self.list.iter().find(|chunk| &chunk.id == id)
    }

    /// The true size of samples that claim to have `size`, and whether their writer was done.
    fn size_of_samples(&self, source: &Source, start: u64, size: u64) -> io::Result<(u64, bool)> {
        let rest = source.len() - start;
        let size = match (self.family, self.find(b"ds64")) {
            (Family::Wave64 | Family::Caf, _) if size >= 1 << 62 => rest,
            (Family::Wave64 | Family::Caf, _) => size,
            (_, Some(sizes)) if size == UNKNOWN_SIZE => u64::from_le_bytes(sizes.body.peek(8)?),
            (_, None) if size == UNKNOWN_SIZE => rest,
            // Some recorders go on past 4 GB and let the size wrap around.
            _ => size + (rest.saturating_sub(size) & !UNKNOWN_SIZE),
        };
        let is_unfinished =
            size <= self.family.preamble() && !self.family.has_chunk_at(source, start + size)?;
        // What writes to a pipe cannot go back to fill in the size.
        let is_made_up = source.is_piped && size >= LEAST_MADE_UP_SIZE.max(rest + 1);
        Ok(if is_unfinished || is_made_up { (rest, source.is_piped) } else { (size, true) })
    }
}

impl Family {
    pub(crate) fn is_wave(self) -> bool {
        matches!(self, Self::Wave | Self::Wave64)
    }

    /// The bytes of other fields with which the chunk of the samples begins.
    pub(super) fn preamble(self) -> u64 {
        match self {
            Self::Wave | Self::Wave64 => 0,
            Self::Aiff | Self::Aifc => 8,
            Self::Caf => 4,
        }
    }

    /// The name, the start and the stated size of the chunk whose header is `at`.
    fn header(self, source: &Source, at: u64) -> io::Result<Option<([u8; 4], u64, u64)>> {
        let header: [u8; 24] = source.peek(at)?;
        let (len, size) = match self {
            Self::Wave => (8, Order::Little.number(&header[4..8])),
            Self::Wave64 => (24, Order::Little.number(&header[16..]).saturating_sub(24)),
            Self::Aiff | Self::Aifc => (8, Order::Big.number(&header[4..8])),
            Self::Caf => (12, Order::Big.number(&header[4..12])),
        };
        let id = [header[0], header[1], header[2], header[3]];
        let is_name = self == Self::Wave64 || id.iter().all(|byte| (b' '..=b'~').contains(byte));
        Ok((is_name && at + len <= source.len()).then_some((id, at + len, size)))
    }

    fn has_chunk_at(self, source: &Source, at: u64) -> io::Result<bool> {
        let header = self.header(source, at)?;
        Ok(header.is_some_and(|(id, start, size)| id != [0; 4] && size <= source.len() - start))
    }
}
