//! What a file of chunks holds: plain PCM, a whole stream of another format, or a codec's packets.

use std::io::{self, BufReader, Read};

use super::{
    Depth, Format,
    chunks::{Chunks, Family},
    foreign,
    pcm::{Encoding, Layout, Order},
};
use crate::{Cause, source::Source};

/// Enough of a chunk for every field that is read here.
type Head = [u8; 40];

pub(super) enum Content {
    Pcm(Layout),
    /// The file, or the part of it, that is left to the general decoders.
    Coded(Source),
}

pub(super) fn read(source: &Source) -> Result<Content, Cause> {
    let Some(chunks) = Chunks::read(source)? else { return Ok(Content::Coded(source.clone())) };
    let (family, find) =
        (chunks.family, |ids: &[&[u8; 4]]| ids.iter().find_map(|id| chunks.find(id)));
    let format = find(&[b"fmt ", b"COMM", b"desc"]);
    let head: Head = format.ok_or(Cause::Damaged("its header is incomplete"))?.body.peek(0)?;
    let chunk = find(&[b"data", b"SSND"]).ok_or(Cause::NoAudio)?;
    // AIFF's preamble begins with the length of some padding.
    let padding = if &chunk.id == b"SSND" { u32::from_be_bytes(chunk.body.peek(0)?) } else { 0 };
    let samples = chunk.body.part(family.preamble() + u64::from(padding), u64::MAX);
    let described = match family {
        Family::Wave | Family::Wave64 if wraps_stream(&head) => return Ok(Content::Coded(samples)),
        Family::Wave | Family::Wave64 => wave_format(&head, &samples)?,
        Family::Aiff | Family::Aifc => aiff_format(&head, family == Family::Aifc)?,
        Family::Caf => caf_format(&head)?,
    };
    if described.is_none() && family == Family::Wave64 {
        return Err(Cause::NoDecoder("compressed Wave64"));
    }
    Ok(described.map_or(Content::Coded(source.clone()), |(format, encoding)| {
        Content::Pcm(Layout { format, encoding, samples, cut_short: !chunk.is_whole })
    }))
}

/// Whether the samples are MPEG audio, or the Ogg Vorbis that FL Studio's samples are.
fn wraps_stream(head: &Head) -> bool {
    matches!(u16::from_le_bytes([head[0], head[1]]), 0x50 | 0x55 | 0x674F..=0x6751 | 0x676F..=0x6771)
}

/// Reads a `WAVEFORMATEX` or `WAVEFORMATEXTENSIBLE`.
fn wave_format(head: &Head, samples: &Source) -> Result<Option<(Format, Encoding)>, Cause> {
    const PCM: u64 = 1;
    const FLOAT: u64 = 3;
    const A_LAW: u64 = 6;
    const MU_LAW: u64 = 7;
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
        (PCM, 17..=32) if frame_bytes == 4 * channels && valid_bits <= 24 => {
            within_four_bytes(samples, bits == 32, valid_bits as u8)?
        }
        (PCM, 1..=8) => (Encoding::Unsigned8, Depth::Int(valid_bits as u8)),
        (PCM, 9..=32) => {
            (Encoding::Int(bits.div_ceil(8) as u8, Order::Little), Depth::Int(valid_bits as u8))
        }
        (A_LAW, _) => (Encoding::ALaw, Depth::Int(16)),
        (MU_LAW, _) => (Encoding::MuLaw, Depth::Int(16)),
        (FLOAT, 32) => (Encoding::Float32(Order::Little), Depth::Float32),
        (FLOAT, 64) => (Encoding::Float64(Order::Little), Depth::Float64),
        _ => return foreign::wave_codec(tag).map_or(Ok(None), |name| Err(Cause::NoDecoder(name))),
    };
    Ok(Some((Format::checked(field(4, 4) as u32, channels as usize, depth)?, encoding)))
}

/// How up to 24 `bits` lie in four bytes: in the low three as ALSA records them, in the high three,
/// or as the floats of Cool Edit. Even where the header `says_high`, only the samples can tell.
fn within_four_bytes(samples: &Source, says_high: bool, bits: u8) -> io::Result<(Encoding, Depth)> {
    /// So many samples that use their lowest byte leave no doubt, and nor do so many that use
    /// their highest.
    const ENOUGH: u32 = 4096;
    let (mut reader, mut bytes) = (BufReader::new(samples.clone()), [0; 4]);
    let (mut low, mut high, mut are_floats) = (0, 0, true);
    for _ in 0..samples.len() / 4 {
        reader.read_exact(&mut bytes)?;
        // Above 24 low bits comes a zero, or their sign.
        high += u32::from(!matches!(bytes, [.., 0] | [_, _, 0x80..=0xFF, 0xFF]));
        low += u32::from(bytes[0] != 0);
        let size = f32::from_le_bytes(bytes).abs();
        are_floats &= size == 0.0 || (1e-20..16.0).contains(&size);
        if low.max(high) == ENOUGH {
            break;
        }
    }
    Ok(match (low, high) {
        (_, 0) if low > 0 || !says_high => (Encoding::Int24In32, Depth::Int(24)),
        _ if are_floats && !says_high => (Encoding::Float32(Order::Little), Depth::Float32),
        _ => (Encoding::Int(4, Order::Little), Depth::Int(if low == 0 { bits } else { 32 })),
    })
}

/// Reads a `COMM` chunk.
fn aiff_format(head: &Head, names_codec: bool) -> Result<Option<(Format, Encoding)>, Cause> {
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
        (b"able", _) => return Err(Cause::NoDecoder("an encrypted sample of Ableton Live")),
        (b"ima4", _) => return Err(Cause::NoDecoder("AIFF with Apple's ADPCM")),
        _ => return Ok(None),
    };
    let format = Format::checked(sample_rate.round() as u32, field(0, 2) as usize, depth)?;
    Ok(Some((format, encoding)))
}

/// Reads a `desc` chunk.
fn caf_format(head: &Head) -> Result<Option<(Format, Encoding)>, Cause> {
    let field = |at: usize, len: usize| Order::Big.number(&head[at..at + len]);
    let (flags, frame_bytes, channels, bits) =
        (field(12, 4), field(16, 4), field(24, 4), field(28, 4));
    let order = if flags & 2 == 0 { Order::Big } else { Order::Little };
    let bytes = frame_bytes / channels.max(1);
    let (encoding, depth) = match (&head[8..12], flags & 1 == 1, bytes) {
        (b"lpcm", false, 1..=4) if (1..=8 * bytes).contains(&bits) => {
            (Encoding::Int(bytes as u8, order), Depth::Int(bits as u8))
        }
        (b"alaw", ..) => (Encoding::ALaw, Depth::Int(16)),
        (b"ulaw", ..) => (Encoding::MuLaw, Depth::Int(16)),
        (b"lpcm", true, 4) => (Encoding::Float32(order), Depth::Float32),
        (b"lpcm", true, 8) => (Encoding::Float64(order), Depth::Float64),
        _ => return Ok(None),
    };
    let sample_rate = f64::from_bits(field(0, 8)).round() as u32;
    Ok(Some((Format::checked(sample_rate, channels as usize, depth)?, encoding)))
}
