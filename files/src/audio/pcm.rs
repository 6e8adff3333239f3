//! Plain PCM, converted and split into channels in one pass.

use std::io::Read;

use multiversion::multiversion;

use super::{Damage, Format, Stream};
use crate::{Cause, source::Source};

/// Few system calls, yet a stereo block still fits the processor's second-level cache.
const BLOCK_FRAMES: u64 = 8192;

/// Which byte of a number comes first.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Order {
    Little,
    Big,
}

impl Order {
    /// An unsigned number of up to eight bytes.
    pub(crate) fn number(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }
}

/// How one sample is stored.
#[derive(Clone, Copy, Debug)]
pub(super) enum Encoding {
    Unsigned8,
    /// The two logarithmic codes of G.711.
    ALaw,
    MuLaw,
    /// A signed integer of one to four bytes.
    Int(u8, Order),
    /// The low three of four bytes, as ALSA records them.
    Int24In32,
    Float32(Order),
    Float64(Order),
}

impl Encoding {
    pub(super) fn bytes(self) -> usize {
        match self {
            Self::Unsigned8 | Self::ALaw | Self::MuLaw => 1,
            Self::Int(bytes, _) => bytes.into(),
            Self::Int24In32 | Self::Float32(_) => 4,
            Self::Float64(_) => 8,
        }
    }
}

/// Where a file's samples lie.
pub(super) struct Layout {
    pub(super) format: Format,
    pub(super) encoding: Encoding,
    /// Those that are really there, whatever the header claims.
    pub(super) samples: Source,
    pub(super) cut_short: bool,
}

pub(super) struct PcmStream {
    layout: Layout,
    frames_left: u64,
    raw: Vec<u8>,
}

impl Layout {
    fn frame_bytes(&self) -> usize {
        self.encoding.bytes() * self.format.channels
    }

    fn frames(&self) -> u64 {
        self.samples.len() / self.frame_bytes() as u64
    }
}

impl PcmStream {
    pub(super) fn new(layout: Layout) -> Self {
        Self { frames_left: layout.frames(), layout, raw: Vec::new() }
    }
}

impl Stream for PcmStream {
    fn format(&self) -> Format {
        self.layout.format
    }

    fn frames(&self) -> Option<u64> {
        Some(self.layout.frames())
    }

    fn read(&mut self, block: &mut [Vec<f32>]) -> Result<bool, Cause> {
        let frames = self.frames_left.min(BLOCK_FRAMES);
        self.frames_left -= frames;
        self.raw.resize(frames as usize * self.layout.frame_bytes(), 0);
        self.layout.samples.read_exact(&mut self.raw)?;
        block.iter_mut().for_each(|channel| channel.resize(frames as usize, 0.0));
        decode(self.layout.encoding, &self.raw, block);
        Ok(frames > 0)
    }

    fn damage(&self) -> Damage {
        Damage { cut_short: self.layout.cut_short, ..Damage::default() }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn decode(encoding: Encoding, raw: &[u8], block: &mut [Vec<f32>]) {
    use {Encoding::*, Order::*};
    let short = |sample: i16| f32::from(sample) / 32_768.0;
    let long = |bytes: [u8; 4]| i32::from_le_bytes(bytes) as f32 / 2_147_483_648.0;
    match encoding {
        Unsigned8 => split(raw, block, |[a]| long([0, 0, 0, a ^ 0x80])),
        ALaw => split(raw, block, |[code]| short(a_law(code))),
        MuLaw => split(raw, block, |[code]| short(mu_law(code))),
        Int(1, _) => split(raw, block, |[a]| long([0, 0, 0, a])),
        Int(2, Little) => split(raw, block, |bytes| short(i16::from_le_bytes(bytes))),
        Int(2, Big) => split(raw, block, |bytes| short(i16::from_be_bytes(bytes))),
        Int(3, Little) => split(raw, block, |[a, b, c]| long([0, a, b, c])),
        Int(3, Big) => split(raw, block, |[c, b, a]| long([0, a, b, c])),
        Int(_, Little) => split(raw, block, long),
        Int(_, Big) => split(raw, block, |[d, c, b, a]| long([a, b, c, d])),
        Int24In32 => split(raw, block, |[a, b, c, _]| long([0, a, b, c])),
        Float32(Little) => split(raw, block, f32::from_le_bytes),
        Float32(Big) => split(raw, block, f32::from_be_bytes),
        Float64(Little) => split(raw, block, |bytes| f64::from_le_bytes(bytes) as f32),
        Float64(Big) => split(raw, block, |bytes| f64::from_be_bytes(bytes) as f32),
    }
}

/// A code is a sign, three bits of exponent and four of mantissa, with every second bit inverted.
fn a_law(code: u8) -> i16 {
    let (exponent, mantissa) = ((code ^ 0x55) >> 4 & 7, i16::from((code ^ 0x55) & 15) * 16 + 8);
    let size = if exponent == 0 { mantissa } else { (mantissa + 256) << (exponent - 1) };
    if code >= 0x80 { size } else { -size }
}

/// The same fields with every bit inverted, and a bias in place of the linear segment.
fn mu_law(code: u8) -> i16 {
    const BIAS: i16 = 132;
    let size = ((i16::from(!code & 15) * 8 + BIAS) << (!code >> 4 & 7)) - BIAS;
    if code >= 0x80 { size } else { -size }
}

/// Mono and stereo have loops of their own, because a constant stride lets them be vectorised.
#[inline(always)]
fn split<const N: usize>(raw: &[u8], block: &mut [Vec<f32>], convert: impl Fn([u8; N]) -> f32) {
    let (samples, _) = raw.as_chunks::<N>();
    match block {
        [mono] => {
            for (out, &sample) in mono.iter_mut().zip(samples) {
                *out = convert(sample);
            }
        }
        [left, right] => {
            let (frames, _) = samples.as_chunks::<2>();
            for ((left, right), frame) in left.iter_mut().zip(right).zip(frames) {
                (*left, *right) = (convert(frame[0]), convert(frame[1]));
            }
        }
        _ => {
            let channels = block.len();
            for (index, channel) in block.iter_mut().enumerate() {
                for (out, frame) in channel.iter_mut().zip(samples.chunks_exact(channels)) {
                    *out = convert(frame[index]);
                }
            }
        }
    }
}
