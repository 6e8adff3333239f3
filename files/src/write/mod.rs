//! Writes WAV and FLAC as a stream. The file appears under its name only once it is whole.

mod wave;

use std::{
    fs::File,
    io,
    path::{Path, PathBuf},
};

use flac_codec::encode::{FlacSampleWriter, Options};
use multiversion::multiversion;

use self::wave::WaveWriter;
use crate::{Cause, Depth, Error, Format, Warning, replace::Replacement};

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
    integers: Vec<i32>,
    floats: Vec<f32>,
    clipped_samples: u64,
}

impl AudioWriter {
    /// Starts a file that keeps as much of `source` as its extension allows.
    pub(crate) fn create(path: &Path, source: Format) -> Result<Self, Error> {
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
                        Options::default().fast_channel_correlation(true),
                        format.sample_rate,
                        bits.into(),
                        format.channels as u8,
                        None,
                    )
                    .map_err(flac_cause)?,
                )),
                _ => Encoder::Wav(WaveWriter::new(file, format)?),
            };
            Ok(Self {
                path: path.to_owned(),
                encoder,
                replacement,
                depth: format.depth,
                reduced: container == Container::Flac
                    && matches!(source.depth, Depth::Float32 | Depth::Float64),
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
        if let Depth::Int(bits) = self.depth {
            self.clipped_samples += quantise(&self.floats, bits, &mut self.integers);
        }
        match (&mut self.encoder, self.depth) {
            (Encoder::Flac(flac), _) => flac.write(&self.integers).map_err(flac_cause),
            (Encoder::Wav(wave), Depth::Int(_)) => wave.write_integers(&self.integers),
            (Encoder::Wav(wave), _) => wave.write_floats(&self.floats),
        }
        .map_err(|cause| cause.of(&self.path))
    }

    /// Completes the file and gives it its name.
    pub(crate) fn finish(self) -> Result<Vec<Warning>, Error> {
        match self.encoder {
            Encoder::Wav(wave) => wave.finish(),
            Encoder::Flac(flac) => flac.finalize().map_err(flac_cause),
        }
        .and_then(|()| self.replacement.commit())
        .map_err(|cause| cause.of(&self.path))?;
        let warnings = [
            self.reduced.then_some(Warning::Reduced { bits: FLAC_BITS_FOR_FLOATS }),
            (self.clipped_samples > 0)
                .then_some(Warning::Clipped { samples: self.clipped_samples }),
        ];
        Ok(warnings.into_iter().flatten().collect())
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
fn quantise(samples: &[f32], bits: u8, out: &mut Vec<i32>) -> u64 {
    /// Adding this leaves the nearest integer in the low bits. Unlike `round` and `as`, it is
    /// vectorised.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    let scale = f64::from(1u32 << (bits - 1));
    let mut clipped = 0u32;
    out.resize(samples.len(), 0);
    for (out, &sample) in out.iter_mut().zip(samples) {
        clipped += u32::from(sample.abs() > 1.0);
        let scaled = f64::from(if sample.is_nan() { 0.0 } else { sample }) * scale;
        let held = if scaled < scale - 1.0 { scaled } else { scale - 1.0 };
        let held = if held > -scale { held } else { -scale };
        *out = (held + ROUNDER).to_bits() as i32;
    }
    clipped.into()
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use super::*;
    use crate::AudioReader;

    #[test]
    fn every_depth_comes_back_bit_for_bit() {
        let folder = tempfile::tempdir().unwrap();
        let integers = [8, 12, 16, 20, 24, 32].map(Depth::Int);
        let wav =
            integers.into_iter().chain([Depth::Float32, Depth::Float64]).map(|d| ("a.WAV", d));
        for (name, depth) in wav.chain(integers.map(|depth| ("a.flac", depth))) {
            for (channels, sample_rate) in [(1, 8_000), (2, 44_100), (7, 384_000)] {
                let bits = if let Depth::Int(bits) = depth { bits.min(24) } else { 24 };
                let steps = 1i64 << bits;
                let sample =
                    |n: i64| (n * 7_654_321 % steps - steps / 2) as f32 / (steps / 2) as f32;
                let audio: Vec<Vec<f32>> =
                    (1..=channels).map(|c| (0..4_101).map(|n| sample(n * c)).collect()).collect();
                let format = Format { sample_rate, channels: audio.len(), depth };
                let path = folder.path().join(name);
                let mut writer = AudioWriter::create(&path, format).unwrap();
                for part in [0..0, 0..100, 100..4_101] {
                    let block: Vec<&[f32]> = audio.iter().map(|c| &c[part.clone()]).collect();
                    writer.write(&block).unwrap();
                }
                assert_eq!(writer.finish().unwrap(), []);

                let reader = AudioReader::open(&path).unwrap();
                assert_eq!(reader.format(), format);
                let mut read = vec![Vec::new(); audio.len()];
                let warnings = reader.stream(&mut |_| ControlFlow::Continue(()), |block| {
                    read.iter_mut().zip(block).for_each(|(all, new)| all.extend_from_slice(new));
                });
                assert_eq!(warnings.unwrap(), [], "{name} {format:?}");
                assert!(read == audio, "{name} {format:?}");
            }
        }
    }

    #[test]
    fn samples_past_full_scale_are_clipped_and_counted() {
        let mut integers = Vec::new();
        let samples = [1.0, -1.0, 1.5, f32::NEG_INFINITY, f32::NAN, 0.6 / 128.0, -0.6 / 128.0];
        assert_eq!(quantise(&samples, 8, &mut integers), 2);
        assert_eq!(integers, [127, -128, 127, -128, 0, 1, -1]);
    }

    #[test]
    fn an_unfinished_file_leaves_the_old_one_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.flac");
        std::fs::write(&path, "old").unwrap();
        let format = Format { sample_rate: 48_000, channels: 1, depth: Depth::Int(16) };
        AudioWriter::create(&path, format).unwrap().write(&[&[0.5; 10_000]]).unwrap();
        assert_eq!(std::fs::read(&path).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
