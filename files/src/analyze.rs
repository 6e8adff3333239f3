//! Measures the swing of a file, for the command and for the editor's reference.

use std::path::Path;

use swingscope_dsp::{
    Beat, Clock, GridChoice, Position, Tempo, Timeline,
    meter::{Analysis, Method, Report},
};

use crate::{AudioReader, Error, Progress, Warning};

/// What the user knows of a recording's musical time.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum ClockSource {
    /// Nothing: the tempo and the beats are found in the audio.
    #[default]
    Detect,
    /// The tempo, but not where the beats are.
    Tempo(Tempo),
    /// A steady grid in 4/4.
    Grid {
        /// Its tempo.
        tempo: Tempo,
        /// The time of beat one of any bar. Finite.
        first_beat_s: f64,
    },
    /// Every beat, in rising order.
    Beats(Vec<Beat>),
}

/// How to analyse. The default assumes nothing about the recording.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where musical time comes from.
    pub clock: ClockSource,
    /// The estimator.
    pub method: Method,
    /// The note value to measure.
    pub grid: GridChoice,
}

/// All that was learnt about one file.
#[derive(Clone, Debug, PartialEq)]
pub struct Analyzed {
    /// Its swing.
    pub report: Report,
    /// Where its first bar starts, if bars were given or found.
    pub first_downbeat_s: Option<f64>,
    /// What was wrong with it.
    pub warnings: Vec<Warning>,
}

/// Measures the audio file at `path`.
pub fn analyze(path: &Path, options: &Options, progress: Progress) -> Result<Analyzed, Error> {
    let (timeline, first_downbeat_s) = match &options.clock {
        ClockSource::Detect => (Timeline::through(&[]), None),
        ClockSource::Tempo(tempo) => (Timeline::steady(Clock::Free(*tempo), 0.0), None),
        &ClockSource::Grid { tempo, first_beat_s } => {
            let clock = Clock::Running(Position::new(tempo, 0.0));
            (Timeline::steady(clock, first_beat_s), Some(first_beat_s))
        }
        ClockSource::Beats(beats) => {
            let first = beats.iter().find(|beat| beat.number == Some(1));
            (Timeline::through(beats), first.map(|beat| beat.time_s))
        }
    };
    let reader = AudioReader::open(path)?;
    let sample_rate = reader.format().sample_rate.into();
    let mut analysis = Analysis::new(sample_rate, timeline, options.method, options.grid);
    let warnings = reader.stream(progress, |block| analysis.push(block))?;
    Ok(Analyzed { report: analysis.finish(), first_downbeat_s, warnings })
}
