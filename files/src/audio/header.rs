//! Finds the samples in a WAV, RF64 or AIFF file that holds plain PCM.

use std::io::{self, Read, Seek, SeekFrom};

use super::{
    Depth, Format,
    pcm::{Encoding, Layout, Order},
};
use crate::Cause;

/// What a streaming writer leaves in a size field, and what RF64 always does.
const UNKNOWN_SIZE: u64 = u32::MAX as u64;
/// Enough of a chunk for every field that is read here.
const HEAD_BYTES: usize = 40;

/// One chunk of a RIFF or IFF file.
#[derive(Clone, Copy)]
struct Chunk {
    start: u64,
    size: u64,
    /// Its first bytes, and zeros where it has no more.
    head: [u8; HEAD_BYTES],
}

/// The chunks that matter, under their WAV and AIFF names.
#[derive(Default)]
struct Chunks {
    /// `fmt ` or `COMM`.
    format: Option<Chunk>,
    /// `data` or `SSND`.
    samples: Option<Chunk>,
    /// The size of the samples was never filled in, so they are taken to run to the end.
    unfinished: bool,
}

/// The layout of the samples, or `None` for any other kind of file or codec.
pub(super) fn read(file: &mut (impl Read + Seek), bytes: u64) -> Result<Option<Layout>, Cause> {
    let magic: [u8; 12] = read_at(file, 0, bytes)?;
    let (order, is_aiff) = match (&magic[..4], &magic[8..]) {
        (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => (Order::Little, false),
        (b"FORM", b"AIFF" | b"AIFC") => (Order::Big, true),
        _ => return Ok(None),
    };
    let chunks = find_chunks(file, bytes, order)?;
    let format = chunks.format.ok_or(Cause::Damaged("its header is incomplete"))?;
    let described = if is_aiff {
        aiff_format(&format.head, &magic[8..] == b"AIFC")?
    } else {
        wave_format(&format.head)?
    };
    let Some((format, encoding)) = described else { return Ok(None) };

    let Chunk { start, size, head } = chunks.samples.ok_or(Cause::NoAudio)?;
    // AIFF's samples follow an offset, a block size and that offset's worth of padding.
    let skipped = if is_aiff { 8 + order.number(&head[..4]) } else { 0 };
    let present = size.min(bytes - start);
    Ok(Some(Layout {
        format,
        encoding,
        start: start + skipped,
        bytes: present.saturating_sub(skipped),
        cut_short: present < size || chunks.unfinished,
    }))
}

fn find_chunks(file: &mut (impl Read + Seek), bytes: u64, order: Order) -> io::Result<Chunks> {
    let mut chunks = Chunks::default();
    let mut rf64_size = None;
    let mut at = 12u64;
    while at.saturating_add(8) <= bytes && (chunks.format.is_none() || chunks.samples.is_none()) {
        let header: [u8; 8] = read_at(file, at, 8)?;
        let (id, start, mut size) = (&header[..4], at + 8, order.number(&header[4..]));
        if !is_chunk_id(id) {
            break;
        }
        let head = read_at(file, start, size)?;
        match id {
            b"fmt " | b"COMM" => chunks.format = Some(Chunk { start, size, head }),
            b"ds64" => rf64_size = Some(order.number(&head[8..16])),
            b"data" | b"SSND" => {
                let rest = bytes - start;
                let empty_size = if id == b"SSND" { 8 } else { 0 };
                size = match rf64_size {
                    Some(true_size) if size == UNKNOWN_SIZE => true_size,
                    None if size == UNKNOWN_SIZE => rest,
                    // Some recorders go on past 4 GB and let the size wrap around.
                    _ => size + (rest.saturating_sub(size) & !UNKNOWN_SIZE),
                };
                if size <= empty_size && !chunk_starts_at(file, start + size, bytes, order)? {
                    (size, chunks.unfinished) = (rest, true);
                }
                chunks.samples = Some(Chunk { start, size, head });
            }
            _ => {}
        }
        at = start.saturating_add(size);
        // Chunks are padded to an even size, though not by every writer.
        if size % 2 == 1 && !chunk_starts_at(file, at, bytes, order)? {
            at = at.saturating_add(1);
        }
    }
    Ok(chunks)
}

fn is_chunk_id(id: &[u8]) -> bool {
    id.iter().all(|byte| (b' '..=b'~').contains(byte))
}

fn chunk_starts_at(
    file: &mut (impl Read + Seek),
    at: u64,
    bytes: u64,
    order: Order,
) -> io::Result<bool> {
    if at >= bytes {
        return Ok(false);
    }
    let header: [u8; 8] = read_at(file, at, 8)?;
    Ok(is_chunk_id(&header[..4]) && at + 8 + order.number(&header[4..]) <= bytes)
}

/// Reads a `WAVEFORMATEX` or `WAVEFORMATEXTENSIBLE`.
fn wave_format(head: &[u8; HEAD_BYTES]) -> Result<Option<(Format, Encoding)>, Cause> {
    const PCM: u64 = 1;
    const FLOAT: u64 = 3;
    const EXTENSIBLE: u64 = 0xFFFE;
    let field = |at: usize, len: usize| Order::Little.number(&head[at..at + len]);
    let (channels, frame_bytes, bits) = (field(2, 2), field(12, 2), field(14, 2));
    let (tag, valid_bits) = match field(0, 2) {
        EXTENSIBLE if (1..=bits).contains(&field(18, 2)) => (field(24, 2), field(18, 2)),
        EXTENSIBLE => (field(24, 2), bits),
        tag => (tag, bits),
    };
    // The frame size is wrong in some files, so it only serves to reveal a wider container.
    let (encoding, depth) = match (tag, bits) {
        (PCM, 24) if frame_bytes == 4 * channels => (Encoding::Int24In32, Depth::Int(24)),
        (PCM, 1..=8) => (Encoding::Unsigned8, Depth::Int(valid_bits as u8)),
        (PCM, 9..=32) => {
            (Encoding::Int(bits.div_ceil(8) as u8, Order::Little), Depth::Int(valid_bits as u8))
        }
        (FLOAT, 32) => (Encoding::Float32(Order::Little), Depth::Float32),
        (FLOAT, 64) => (Encoding::Float64(Order::Little), Depth::Float64),
        _ => return Ok(None),
    };
    Ok(Some((Format::checked(field(4, 4) as u32, channels as usize, depth)?, encoding)))
}

/// Reads a `COMM` chunk.
fn aiff_format(
    head: &[u8; HEAD_BYTES],
    names_codec: bool,
) -> Result<Option<(Format, Encoding)>, Cause> {
    let field = |at: usize, len: usize| Order::Big.number(&head[at..at + len]);
    let bits = field(6, 2);
    // An 80-bit float: a biased exponent, then a mantissa whose point follows its first bit.
    let sample_rate = field(10, 8) as f64 * 2f64.powi(field(8, 2) as i32 - 16383 - 63);
    let int = |order| (Encoding::Int(bits.div_ceil(8) as u8, order), Depth::Int(bits as u8));
    let codec = if names_codec { head[18..22].to_ascii_lowercase() } else { b"none".to_vec() };
    let (encoding, depth) = match (codec.as_slice(), bits) {
        (b"none" | b"twos" | b"in24" | b"in32", 1..=32) => int(Order::Big),
        (b"sowt", 1..=32) => int(Order::Little),
        (b"fl32", _) => (Encoding::Float32(Order::Big), Depth::Float32),
        (b"fl64", _) => (Encoding::Float64(Order::Big), Depth::Float64),
        _ => return Ok(None),
    };
    let format = Format::checked(sample_rate.round() as u32, field(0, 2) as usize, depth)?;
    Ok(Some((format, encoding)))
}

/// Up to `limit` bytes from `at`, filled up with zeros.
pub(super) fn read_at<const N: usize>(
    file: &mut (impl Read + Seek),
    at: u64,
    limit: u64,
) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.seek(SeekFrom::Start(at))?;
    io::copy(&mut file.take(limit.min(N as u64)), &mut bytes.as_mut_slice())?;
    Ok(bytes)
}
