//! Why a file could not be used, in words for the person who chose it.

use std::{
    io,
    path::{Path, PathBuf},
};

use crate::limits::{CHANNELS, HOURS, SAMPLE_RATES_HZ, TEXT_MEGABYTES};

const FORMATS: &str = "WAV, AIFF, CAF, FLAC, Ogg Vorbis, Opus, MP3, MP4 or Matroska";

/// A file and what is wrong with it. It displays as one line.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct Error {
    /// The file.
    pub path: PathBuf,
    /// What is wrong.
    pub cause: Cause,
}

/// What is wrong with a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The system could not read or write it.
    #[error("{}", describe(.0))]
    Io(#[from] io::Error),
    /// It is a folder, a pipe or a device.
    #[error("not a regular file")]
    NotAFile,
    /// It has no bytes.
    #[error("the file is empty")]
    Empty,
    /// It has a header but no samples.
    #[error("the file holds no audio")]
    NoAudio,
    /// It is not audio, or its codec is not known.
    #[error("not audio in a supported format ({FORMATS})")]
    Unsupported,
    /// It is in a known format, but breaks the format's rules.
    #[error("the file is damaged ({0})")]
    Damaged(&'static str),
    /// Its sample rate is past the limits.
    #[error("a sample rate of {0} Hz is outside {min} to {max} Hz",
        min = SAMPLE_RATES_HZ.start(), max = SAMPLE_RATES_HZ.end())]
    SampleRate(u32),
    /// Its number of channels is past the limits.
    #[error("it has {0} channels, and {min} to {max} can be read",
        min = CHANNELS.start(), max = CHANNELS.end())]
    Channels(usize),
    /// Its length is past the limit.
    #[error("it is longer than {HOURS} hours")]
    TooLong,
    /// It should list times, but is binary or huge.
    #[error("not a text file of at most {TEXT_MEGABYTES} MB")]
    NotText,
    /// It should list times, but has fewer than two.
    #[error("it lists fewer than two times; write one a line, in seconds")]
    TooFewTimes,
    /// One line of text cannot be understood.
    #[error("line {number}: {problem}")]
    Line {
        /// The line, from 1.
        number: usize,
        /// What is wrong with it, and what to do.
        problem: String,
    },
    /// Re-swing needs a grid, and the audio gave none.
    #[error("no beat was found to move the notes against")]
    NoBeat,
    /// It would be written, but is the file being read.
    #[error("this is the input, which is never overwritten; choose another name")]
    IsTheInput,
    /// It would be written, but is write-protected.
    #[error("the file is read-only")]
    ReadOnly,
    /// It would be written, but there is nowhere to put it.
    #[error("its folder does not exist")]
    NoFolder,
    /// It would be written, but its extension names no [`Container`](crate::Container).
    #[error("only .wav and .flac can be written")]
    NotWritable,
    /// It would be written as FLAC, but has too many channels.
    #[error("FLAC holds at most 8 channels; write a .wav")]
    TooManyChannelsForFlac,
    /// The caller's [`Progress`](crate::Progress) asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// It would be written, but Windows does not replace a file that is open.
    #[error("another program has it open; close it there, or choose another name")]
    InUse,
    /// It is one of several files of a take, and its sample rate is not that of the first.
    #[error("it is at {0} Hz, and the first file at {1} Hz; the files of one take need one rate")]
    OtherRate(u32, u32),
    /// It would be written twice, for two files of a take.
    #[error("two of the inputs would both be written here; give them different names")]
    WrittenTwice,
    /// It was read, but no groove can be made of it.
    #[error("it holds no groove, because {0}")]
    NoGroove(&'static str),
    /// It would be written as a groove, but its name is not that of a format for one.
    #[error("a groove's name must end in .mid or .rgt")]
    NotAGrooveName,
    /// It is sound of a known kind, for which there is no decoder.
    #[error("it is {0}, which is not a supported format; convert it to WAV or FLAC")]
    NoDecoder(&'static str),
    /// It is of a known kind that holds no sound.
    #[error("not audio in a supported format, but {0}")]
    NotSound(&'static str),
    /// It is standard input, and that is the keyboard.
    #[error("this names standard input, and nothing is piped into it")]
    NothingPiped,
}

impl Cause {
    /// This cause as the fault of the file at `path`.
    pub fn of(self, path: &Path) -> Error {
        Error { path: path.to_owned(), cause: self }
    }
}

/// The system's message without its error number.
fn describe(error: &io::Error) -> String {
    let message = error.to_string();
    message.split(" (os error").next().unwrap_or_default().to_owned()
}
