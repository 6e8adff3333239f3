//! WAV, and RF64 (EBU Tech 3306) once the sizes no longer fit 32 bits.

use std::{
    fs::File,
    io::{Seek, Write},
};

use crate::{
    Cause, Depth, Format,
    extras::{Extras, WaveChunk, packed},
};

pub(super) struct WaveWriter {
    file: File,
    format: Format,
    data_bytes: u64,
    raw: Vec<u8>,
}

impl WaveWriter {
    pub(super) fn new(mut file: File, format: Format, extras: &Extras) -> Result<Self, Cause> {
        file.write_all(&frame(format, 0, extras)[0])?;
        Ok(Self { file, format, data_bytes: 0, raw: Vec::new() })
    }

    pub(super) fn write_integers(&mut self, samples: &[i32]) -> Result<(), Cause> {
        // Samples sit at the top of their container.
        let shift = 32 - bits(self.format.depth);
        let bytes = |sample: i32| (sample << shift).to_le_bytes();
        match bits(self.format.depth).div_ceil(8) {
            1 => self.write(samples, |sample| [bytes(sample)[3] ^ 0x80]),
            2 => self.write(samples, |sample| (((sample << shift) >> 16) as i16).to_le_bytes()),
            3 => self.write(samples, |sample| [1, 2, 3].map(|index| bytes(sample)[index])),
            _ => self.write(samples, bytes),
        }
    }

    pub(super) fn write_floats(&mut self, samples: &[f32]) -> Result<(), Cause> {
        self.write(samples, f32::to_le_bytes)
    }

    pub(super) fn write_doubles(&mut self, samples: &[f64]) -> Result<(), Cause> {
        self.write(samples, f64::to_le_bytes)
    }

    fn write<T: Copy, const N: usize>(
        &mut self,
        samples: &[T],
        encode: impl Fn(T) -> [u8; N],
    ) -> Result<(), Cause> {
        self.raw.resize(samples.len() * N, 0);
        for (out, &sample) in self.raw.as_chunks_mut().0.iter_mut().zip(samples) {
            *out = encode(sample);
        }
        self.data_bytes += self.raw.len() as u64;
        Ok(self.file.write_all(&self.raw)?)
    }

    pub(super) fn finish(mut self, extras: &Extras) -> Result<(), Cause> {
        let [header, trailer] = frame(self.format, self.data_bytes, extras);
        self.file.write_all(&trailer)?;
        self.file.rewind()?;
        Ok(self.file.write_all(&header)?)
    }
}

fn bits(depth: Depth) -> u16 {
    match depth {
        Depth::Int(bits) => bits.into(),
        Depth::Float32 | Depth::Lossy => 32,
        Depth::Float64 => 64,
    }
}

fn frame_bytes(format: Format) -> u16 {
    format.channels as u16 * bits(format.depth).div_ceil(8)
}

/// Everything before the samples, and everything after. The first's length does not depend on
/// `data_bytes`: a `JUNK` chunk keeps the place of RF64's `ds64`.
fn frame(format: Format, data_bytes: u64, extras: &Extras) -> [Vec<u8>; 2] {
    let frames = data_bytes / u64::from(frame_bytes(format));
    let (mut before, after) = extras.for_wave();
    before.push((*b"fmt ", format_chunk(format, extras.channel_mask)));
    if !matches!(format.depth, Depth::Int(_)) {
        before.push((*b"fact", (frames.min(u32::MAX.into()) as u32).to_le_bytes().into()));
    }
    let pack =
        |chunks: Vec<WaveChunk>| chunks.into_iter().flat_map(|(id, body)| packed(&id, &body));
    let description: Vec<u8> = pack(before).collect();
    let trailer: Vec<u8> = (0..data_bytes % 2).map(|_| 0).chain(pack(after)).collect();
    let mut sizes = [0; 28];
    let riff_bytes =
        (4 + 8 + sizes.len() + description.len() + 8 + trailer.len()) as u64 + data_bytes;
    let (magic, sizes_id, riff_field, data_field) = if riff_bytes < u32::MAX.into() {
        (b"RIFF", b"JUNK", riff_bytes as u32, data_bytes as u32)
    } else {
        let fields = [riff_bytes, data_bytes, frames].map(u64::to_le_bytes);
        sizes[..24].copy_from_slice(fields.as_flattened());
        (b"RF64", b"ds64", u32::MAX, u32::MAX)
    };
    let (riff_field, data_field) = (riff_field.to_le_bytes(), data_field.to_le_bytes());
    let sizes = packed(sizes_id, &sizes);
    let header = [&magic[..], &riff_field, b"WAVE", &sizes, &description, b"data", &data_field];
    [header.concat(), trailer]
}

/// The plain form, which every program reads, wherever it can describe the samples.
fn format_chunk(format: Format, channel_mask: u32) -> Vec<u8> {
    const EXTENSIBLE: u16 = 0xFFFE;
    const SUBFORMAT_TAIL: &[u8] = b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71";
    let is_int = matches!(format.depth, Depth::Int(_));
    let (tag, bits) = (if is_int { 1u16 } else { 3 }, bits(format.depth));
    let is_plain = format.channels <= 2 && bits.is_multiple_of(8);
    let common = [
        &(if is_plain { tag } else { EXTENSIBLE }).to_le_bytes()[..],
        &(format.channels as u16).to_le_bytes(),
        &format.sample_rate.to_le_bytes(),
        &(format.sample_rate * u32::from(frame_bytes(format))).to_le_bytes(),
        &frame_bytes(format).to_le_bytes(),
        &bits.next_multiple_of(8).to_le_bytes(),
    ];
    // Its size, the valid bits, the loudspeakers, and the real tag.
    let extension = [
        &[22, 0],
        &bits.to_le_bytes()[..],
        &channel_mask.to_le_bytes(),
        &tag.to_le_bytes(),
        SUBFORMAT_TAIL,
    ];
    match (is_plain, is_int) {
        (true, true) => common.concat(),
        (true, false) => [common.concat(), vec![0; 2]].concat(),
        (false, _) => [common.concat(), extension.concat()].concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_four_gigabytes_the_header_turns_into_rf64_in_place() {
        let format = Format { sample_rate: 96_000, channels: 2, depth: Depth::Int(24) };
        let [[small, _], [large, _]] =
            [6_000, 6_000_000_000].map(|bytes| frame(format, bytes, &Extras::default()));
        assert_eq!(small.len(), large.len());
        assert_eq!((&small[..4], &small[12..16]), (&b"RIFF"[..], &b"JUNK"[..]));
        assert_eq!((&large[..4], &large[12..16]), (&b"RF64"[..], &b"ds64"[..]));
        let sizes = [large.len() as u64 - 8 + 6_000_000_000, 6_000_000_000, 1_000_000_000];
        assert_eq!(&large[20..44], sizes.map(u64::to_le_bytes).as_flattened());
    }
}
