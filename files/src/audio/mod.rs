//! Audio files as a stream of planar `f32` blocks.
//!
//! A file's kind is told from its content, never from its name. Plain PCM is read here, which is
//! several times faster than a general decoder and copes with RF64 and unfinished recordings.
//! Everything else goes through `symphonia`.

mod acid;
pub(crate) mod chunks;
mod codec;
pub(crate) mod container;
mod decoder;
mod foreign;
mod header;
mod link;
pub(crate) mod matroska;
mod mp4;
mod opus;
mod originals;
mod pcm;

use std::{
    panic::{self, AssertUnwindSafe},
    path::{Path, PathBuf},
};

pub(crate) use self::{
    acid::stated_time,
    originals::{Originals, originals},
    pcm::Order,
};
use self::{codec::CodecStream, header::Content, pcm::PcmStream};
use crate::{Cause, Error, Progress, Warning, limits, source::Source};

/// The shape of a file's audio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    /// Frames per second.
    pub sample_rate: u32,
    /// Samples per frame.
    pub channels: usize,
    /// How finely a sample is stored.
    pub depth: Depth,
}

/// How finely a sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// An integer of this many bits, up to 32.
    Int(u8),
    /// Single precision.
    Float32,
    /// Double precision.
    Float64,
    /// A lossy codec, which has no depth of its own.
    Lossy,
}

/// What a stream has found wrong so far.
#[derive(Clone, Copy, Default)]
struct Damage {
    cut_short: bool,
    lost_frames: u64,
    /// It goes on at another rate, or with other channels.
    changes_format: bool,
    has_other_tracks: bool,
}

/// One way of getting samples out of a file.
trait Stream {
    fn format(&self) -> Format;

    /// The number of frames to expect, if the file says.
    fn frames(&self) -> Option<u64>;

    /// Replaces each channel of `block` with the next samples, or returns false at the end.
    fn read(&mut self, block: &mut [Vec<f32>]) -> Result<bool, Cause>;

    fn damage(&self) -> Damage;
}

/// An open audio file, within the [`limits`], with any encoder delay and padding removed.
pub struct AudioReader {
    path: PathBuf,
    stream: Box<dyn Stream>,
    frames_read: u64,
}

impl AudioReader {
    /// What the files that it reads are usually called, in lower case. It goes by their content.
    pub const EXTENSIONS: &[&str] = &[
        "wav", "wave", "bwf", "rf64", "w64", "aif", "aiff", "aifc", "caf", "flac", "ogg", "oga",
        "opus", "mp2", "mp3", "aac", "m4a", "m4b", "mp4", "m4v", "mov", "3gp", "mka", "mkv",
        "webm", "weba", "ogv",
    ];

    /// Reads the header of the file, or of standard input if `path` is `-`.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let stream = guarded(|| open_stream(path)).map_err(|cause| cause.of(path))?;
        let reader = Self { path: path.to_owned(), stream, frames_read: 0 };
        match reader.length_s() {
            Some(length_s) if length_s > limits::LENGTH_S => Err(Cause::TooLong.of(path)),
            _ => Ok(reader),
        }
    }

    /// The length to expect, if the file says.
    pub(crate) fn length_s(&self) -> Option<f64> {
        Some(self.seconds(self.stream.frames()?))
    }

    /// The shape of the audio.
    pub fn format(&self) -> Format {
        self.stream.format()
    }

    /// Hands the whole file to `take`, block by block, one slice a channel.
    pub fn stream(
        mut self,
        progress: Progress,
        mut take: impl FnMut(&[&[f32]]),
    ) -> Result<Vec<Warning>, Error> {
        let mut block = vec![Vec::new(); self.format().channels];
        while self.read(&mut block)? {
            take(&block.iter().map(Vec::as_slice).collect::<Vec<_>>());
            self.report(progress)?;
        }
        self.finish()
    }

    /// Replaces each channel of `block` with one or more samples, or returns false at the end.
    pub(crate) fn read(&mut self, block: &mut [Vec<f32>]) -> Result<bool, Error> {
        while guarded(|| self.stream.read(block)).map_err(|cause| cause.of(&self.path))? {
            self.frames_read += block[0].len() as u64;
            if self.seconds(self.frames_read) > limits::LENGTH_S {
                return Err(Cause::TooLong.of(&self.path));
            } else if !block[0].is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(crate) fn frames_read(&self) -> u64 {
        self.frames_read
    }

    /// How much has been read, from 0 to 1, if the file says how much there is.
    pub(crate) fn done(&self) -> f32 {
        let expected = self.stream.frames().filter(|&frames| frames > 0);
        expected.map_or(0.0, |expected| (self.frames_read as f32 / expected as f32).min(1.0))
    }

    /// Tells `progress` of that, and fails if it cancels.
    pub(crate) fn report(&self, progress: Progress) -> Result<(), Error> {
        if progress(self.done()).is_break() { Err(Cause::Cancelled.of(&self.path)) } else { Ok(()) }
    }

    /// What was wrong with the file, which has been read to its end.
    pub(crate) fn finish(self) -> Result<Vec<Warning>, Error> {
        let Damage { cut_short, lost_frames, changes_format, has_other_tracks } =
            self.stream.damage();
        if self.frames_read <= lost_frames {
            return Err(Cause::NoAudio.of(&self.path));
        }
        let read_s = self.seconds(self.frames_read);
        let warnings = [
            cut_short.then_some(Warning::CutShort { read_s }),
            has_other_tracks.then_some(Warning::SeveralTracks),
            changes_format.then_some(Warning::ChangesFormat { read_s }),
            (lost_frames > 0).then_some(Warning::Dropouts { lost_s: self.seconds(lost_frames) }),
        ];
        Ok(warnings.into_iter().flatten().collect())
    }

    fn seconds(&self, frames: u64) -> f64 {
        frames as f64 / f64::from(self.format().sample_rate)
    }
}

fn open_stream(path: &Path) -> Result<Box<dyn Stream>, Cause> {
    let source = Source::open(path)?;
    if let Some(cause) = foreign::file(&source.peek(0)?) {
        return Err(cause);
    }
    Ok(match header::read(&source)? {
        Content::Pcm(layout) => Box::new(PcmStream::new(layout)),
        Content::Coded(source) => Box::new(CodecStream::new(&source)?),
    })
}

/// Decoders parse anyone's files inside a DAW, so a panic in one is an error like any other.
pub(crate) fn guarded<T>(parse: impl FnOnce() -> Result<T, Cause>) -> Result<T, Cause> {
    let outcome = panic::catch_unwind(AssertUnwindSafe(parse));
    outcome.unwrap_or(Err(Cause::Damaged("its decoder could make no sense of it")))
}

impl Format {
    /// A format within the limits. Streams make this first, so a header never sizes a buffer
    /// unchecked.
    fn checked(sample_rate: u32, channels: usize, depth: Depth) -> Result<Self, Cause> {
        if !limits::SAMPLE_RATES_HZ.contains(&sample_rate) {
            Err(Cause::SampleRate(sample_rate))
        } else if !limits::CHANNELS.contains(&channels) {
            Err(Cause::Channels(channels))
        } else {
            Ok(Self { sample_rate, channels, depth })
        }
    }
}
