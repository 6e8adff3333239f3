//! Faults that did not stop the work, but that the user should hear of.

use std::fmt;

use swingscope_dsp::{TimeSignature, beats::Guess, meter::Lack};

/// Something wrong with a file that was read or written all the same.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// It ends before its header says it should, or its header was never finished.
    CutShort {
        /// How much there was.
        read_s: f64,
    },
    /// Parts could not be decoded, and were read as silence so that the rest stays in time.
    Dropouts {
        /// Their total length.
        lost_s: f64,
    },
    /// Floating-point samples were written as integers.
    Reduced {
        /// The integers' size.
        bits: u8,
    },
    /// Samples past full scale were written as full scale.
    Clipped {
        /// How many.
        samples: u64,
    },
    /// Its tempo was found in the audio, and may well be another.
    DoubtfulTempo {
        /// The tempo, and its rivals.
        guess: Guess,
    },
    /// It seems to be in a meter that the clock miscounts.
    OddMeter {
        /// That meter.
        meter: TimeSignature,
    },
    /// Its swing could not be measured.
    NoReading {
        /// What it lacks.
        lack: Lack,
    },
    /// It is a chain of recordings, and one has another sample rate or other channels.
    ChangesFormat {
        /// How much came before that.
        read_s: f64,
    },
    /// The input carried something that only WAV has a place for.
    NotInFlac {
        /// What that is.
        what: &'static str,
    },
    /// The input carried something that could not be passed on.
    NotKept {
        /// What that is.
        what: &'static str,
    },
    /// A list of beats skips some, which were filled in.
    MissedBeats {
        /// The line before which the first is missing.
        line: usize,
        /// How many there are in all.
        count: usize,
    },
    /// A list of beats has times between the beats, which were left out.
    ExtraBeats {
        /// The line of the first.
        line: usize,
        /// How many there are in all.
        count: usize,
    },
    /// The times of a list of beats are so far apart that they may be bar lines.
    MaybeBars,
    /// It has more than one track of sound.
    SeveralTracks,
}

impl Warning {
    pub(crate) fn of_doubt(guess: Guess) -> Option<Self> {
        guess.is_doubtful().then_some(Self::DoubtfulTempo { guess })
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CutShort { read_s } => {
                write!(f, "the recording was cut short; read as far as it goes ({read_s:.1} s)")
            }
            Self::Dropouts { lost_s } => {
                write!(f, "{lost_s:.2} s of damaged audio were read as silence")
            }
            Self::Reduced { bits } => {
                write!(f, "FLAC holds no floating point, so it has {bits} bits; WAV would keep all")
            }
            Self::Clipped { samples } => {
                write!(f, "{samples} samples past full scale were clipped")
            }
            Self::DoubtfulTempo { guess } => {
                write!(f, "the tempo is a guess: {guess}; if it is wrong, give --bpm")
            }
            Self::OddMeter { meter } => {
                write!(f, "it seems to be in {meter}; give --meter {meter} with --bpm and --first-beat")
            }
            Self::ChangesFormat { read_s } => {
                write!(f, "its sample rate or channels change at {read_s:.1} s; read up to there")
            }
            Self::NotInFlac { what } => write!(f, "FLAC cannot hold {what}; WAV would keep all"),
            Self::NotKept { what } => write!(f, "{what} of the input could not be kept"),
            Self::MissedBeats { line, count } => {
                write!(f, "line {line}: a beat is missing before this one; filled in {count} in all")
            }
            Self::ExtraBeats { line, count } => {
                write!(f, "line {line}: this time lies between two beats; left out {count} in all")
            }
            Self::SeveralTracks => f.write_str("it has several sound tracks, and one was read; for another, export that"),
            Self::MaybeBars => {
                f.write_str("the times are so far apart that they may be bars; list every beat")
            }
            Self::NoReading { lack } => f.write_str(match lack {
                Lack::Signal => "no reading, because it is silent; check the track that was exported",
                Lack::Tempo => "no reading, because it has no pulse; give its tempo with --bpm",
                Lack::Length => "no reading, because it is too short; give it two bars or more",
                Lack::Pulse => "no reading, because nothing repeats at that tempo; check it, or give --beats",
                Lack::Swing => "no reading, because the paper's method finds no swing; try --method best",
                _ => "no reading, because it has no regular off-beats to measure; try another --grid, or half the tempo",
            }),
        }
    }
}
