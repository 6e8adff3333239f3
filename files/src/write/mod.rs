//! Writes WAV and FLAC as a stream. The file appears under its name only once it is whole.

#[cfg(test)]
mod tests;
mod wave;

use std::{
    fs::File,
    io,
    path::{Path, PathBuf},
};

use flac_codec::encode::{FlacSampleWriter, Options};
use multiversion::multiversion;

use self::wave::WaveWriter;
use crate::{
    Cause, Depth, Error, Format, Warning,
    audio::{self, Originals},
    extras::Extras,
    replace::Replacement,
    source::Source,
};

/// The most that the format allows.
const FLAC_CHANNELS: usize = 8;
/// What FLAC gets of a source that is not made of integers: all that an `f32` holds at full scale.
const FLAC_BITS_FOR_FLOATS: u8 = 24;

/// A kind of file that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    /// WAV, which becomes RF64 past 4 GB.
    Wav,
    /// FLAC.
    Flac,
}

impl Container {
    /// The kind that `path`'s extension asks for, in either case.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "wav" | "wave" => Some(Self::Wav),
            "flac" => Some(Self::Flac),
            _ => None,
        }
    }

    /// The nearest that this container comes to `depth`.
    fn depth_for(self, depth: Depth) -> Depth {
        match (self, depth) {
            (_, Depth::Int(bits)) => Depth::Int(bits.max(8)),
            (Self::Flac, _) => Depth::Int(FLAC_BITS_FOR_FLOATS),
            // Lossy codecs overshoot full scale, which only floats can keep.
            (Self::Wav, Depth::Lossy) => Depth::Float32,
            (Self::Wav, float) => float,
        }
    }
}

enum Encoder {
    Wav(WaveWriter),
    Flac(Box<FlacSampleWriter<Batched>>),
}

/// An audio file being written. Dropped unfinished, it leaves nothing behind.
pub(crate) struct AudioWriter {
    path: PathBuf,
    encoder: Encoder,
    replacement: Replacement,
    depth: Depth,
    /// The depth is less than the source's.
    reduced: bool,
    pub(crate) extras: Extras,
    originals: Option<Originals>,
    integers: Vec<i32>,
    floats: Vec<f32>,
    clipped_samples: u64,
}

impl AudioWriter {
    /// Starts a changed copy of the `input`, whose format is `source`. It keeps as much as its
    /// extension allows.
    pub(crate) fn create(path: &Path, input: &Path, source: Format) -> Result<Self, Error> {
        let read = |file: Source| {
            Ok((Extras::read(&file, source.sample_rate)?, audio::originals(&file, source.depth)?))
        };
        let (extras, originals) = Source::open(input).and_then(read).map_err(|it| it.of(input))?;
        let create = || {
            let container = Container::of(path).ok_or(Cause::NotWritable)?;
            if container == Container::Flac && source.channels > FLAC_CHANNELS {
                return Err(Cause::TooManyChannelsForFlac);
            }
            let format = Format { depth: container.depth_for(source.depth), ..source };
            let replacement = Replacement::begin(path)?;
            let file = replacement.file()?;
            let encoder = match (container, format.depth) {
                (Container::Flac, Depth::Int(bits)) => Encoder::Flac(Box::new(
                    FlacSampleWriter::new(
                        Batched::new(file),
                        extras.for_flac(Options::default().fast_channel_correlation(true)),
                        format.sample_rate,
                        bits.into(),
                        format.channels as u8,
                        None,
                    )
                    .map_err(flac_cause)?,
                )),
                _ => Encoder::Wav(WaveWriter::new(file, format, &extras)?),
            };
            Ok(Self {
                path: path.to_owned(),
                encoder,
                replacement,
                depth: format.depth,
                reduced: container == Container::Flac
                    && matches!(source.depth, Depth::Float32 | Depth::Float64),
                extras,
                originals: originals.filter(|_| format.depth == source.depth),
                integers: Vec::new(),
                floats: Vec::new(),
                clipped_samples: 0,
            })
        };
        create().map_err(|cause| cause.of(path))
    }

    /// Appends a block. There is no dither, so samples that were not changed stay bit for bit.
    pub(crate) fn write(&mut self, channels: &[&[f32]]) -> Result<(), Error> {
        interleave(channels, &mut self.floats);
        // Where the sample is the input's, it gets back the bits that an `f32` has no room for.
        let exact = |&sample: &f32| {
            let original = self.originals.as_mut().and_then(Iterator::next);
            original.filter(|&original| original as f32 == sample).unwrap_or(sample.into())
        };
        let is_fine = matches!(self.depth, Depth::Int(25..) | Depth::Float64);
        let doubles: Vec<f64> =
            if is_fine { self.floats.iter().map(exact).collect() } else { Vec::new() };
        if let Depth::Int(bits) = self.depth {
            self.clipped_samples += if is_fine {
                quantise(&doubles, bits, &mut self.integers)
            } else {
                quantise(&self.floats, bits, &mut self.integers)
            };
        }
        match (&mut self.encoder, self.depth) {
            (Encoder::Flac(flac), _) => flac.write(&self.integers).map_err(flac_cause),
            (Encoder::Wav(wave), Depth::Int(_)) => wave.write_integers(&self.integers),
            (Encoder::Wav(wave), Depth::Float64) => wave.write_doubles(&doubles),
            (Encoder::Wav(wave), _) => wave.write_floats(&self.floats),
        }
        .map_err(|cause| cause.of(&self.path))
    }

    /// Completes the file and gives it its name.
    pub(crate) fn finish(self) -> Result<Vec<Warning>, Error> {
        let is_wave = matches!(self.encoder, Encoder::Wav(_));
        let lost = self.extras.warnings(if is_wave { Container::Wav } else { Container::Flac });
        match self.encoder {
            Encoder::Wav(wave) => wave.finish(&self.extras),
            Encoder::Flac(flac) => flac.finalize().map_err(flac_cause),
        }
        .and_then(|()| self.replacement.commit())
        .map_err(|cause| cause.of(&self.path))?;
        let warnings = [
            self.reduced.then_some(Warning::Reduced { bits: FLAC_BITS_FOR_FLOATS }),
            (self.clipped_samples > 0)
                .then_some(Warning::Clipped { samples: self.clipped_samples }),
        ];
        Ok(warnings.into_iter().flatten().chain(lost).collect())
    }
}

fn flac_cause(error: flac_codec::Error) -> Cause {
    match error {
        flac_codec::Error::Io(error) => error.into(),
        other => io::Error::other(other).into(),
    }
}

/// A buffered file that keeps no error to itself. The encoder drops its writer without a flush, and
/// a `BufWriter` would then swallow a full disk. It ends by seeking back to rewrite the header, so
/// from the first seek to a fixed place on, nothing is held back.
struct Batched {
    file: io::BufWriter<File>,
    direct: bool,
}

impl Batched {
    fn new(file: File) -> Self {
        Self { file: io::BufWriter::with_capacity(1 << 16, file), direct: false }
    }
}

impl io::Write for Batched {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.direct { self.file.get_mut().write(bytes) } else { self.file.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl io::Seek for Batched {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.direct |= matches!(to, io::SeekFrom::Start(_));
        self.file.seek(to)
    }
}

fn interleave(channels: &[&[f32]], out: &mut Vec<f32>) {
    out.resize(channels.len() * channels[0].len(), 0.0);
    if let [left, right] = channels {
        // The common case, with a constant stride so that it is vectorised.
        for ((frame, &left), &right) in out.as_chunks_mut().0.iter_mut().zip(*left).zip(*right) {
            *frame = [left, right];
        }
        return;
    }
    for (index, channel) in channels.iter().enumerate() {
        for (frame, &sample) in out.chunks_exact_mut(channels.len()).zip(*channel) {
            frame[index] = sample;
        }
    }
}

/// Rounds to integers of `bits`, and counts the samples that were past full scale.
#[multiversion(targets("x86_64+avx2"))]
fn quantise<T: Copy + Into<f64>>(samples: &[T], bits: u8, out: &mut Vec<i32>) -> u64 {
    /// Adding this leaves the nearest integer in the low bits. Unlike `round` and `as`, it is
    /// vectorised.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    let scale = f64::from(1u32 << (bits - 1));
    let mut clipped = 0u32;
    out.resize(samples.len(), 0);
    for (out, &sample) in out.iter_mut().zip(samples) {
        let sample: f64 = sample.into();
        clipped += u32::from(sample.abs() > 1.0);
        let scaled = if sample.is_nan() { 0.0 } else { sample * scale };
        let held = if scaled < scale - 1.0 { scaled } else { scale - 1.0 };
        let held = if held > -scale { held } else { -scale };
        *out = (held + ROUNDER).to_bits() as i32;
    }
    clipped.into()
}
