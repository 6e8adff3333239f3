//! What the user knows of a recording's musical time, and the timeline that follows from it.

use std::path::Path;

use swingscope_dsp::{Beat, Clock, Position, Tempo, Timeline, beats::Style};

use crate::{Error, Progress, beats};

/// Where a recording's musical time comes from.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum ClockSource {
    /// Nothing is known: the tempo and the beats are found in the audio.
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

/// A recording's musical time.
pub(crate) struct Timing {
    pub(crate) timeline: Timeline,
    /// The tempo that was found, which is finer than any that the beats' spacing shows.
    pub(crate) found_tempo: Option<Tempo>,
    pub(crate) first_downbeat_s: Option<f64>,
}

impl Timing {
    pub(crate) fn through(beats: &[Beat]) -> Self {
        let first = beats.iter().find(|beat| beat.number == Some(1));
        let first_downbeat_s = first.map(|beat| beat.time_s);
        Self { timeline: Timeline::through(beats), found_tempo: None, first_downbeat_s }
    }
}

impl ClockSource {
    /// The timing of the take in the files at `paths`. Only `Detect` has to read them.
    pub(crate) fn timing(&self, paths: &[&Path], progress: Progress) -> Result<Timing, Error> {
        let steady = |clock, time_s: Option<f64>| Timing {
            timeline: Timeline::steady(clock, time_s.unwrap_or(0.0)),
            found_tempo: None,
            first_downbeat_s: time_s,
        };
        Ok(match *self {
            Self::Detect => match beats::of_take(paths, Style::General, progress)?.0 {
                Some(pulse) => {
                    Timing { found_tempo: Some(pulse.tempo), ..Timing::through(&pulse.beats) }
                }
                None => steady(Clock::Unknown, None),
            },
            Self::Tempo(tempo) => steady(Clock::Free(tempo), None),
            Self::Grid { tempo, first_beat_s } => {
                steady(Clock::Running(Position::new(tempo, 0.0)), Some(first_beat_s))
            }
            Self::Beats(ref beats) => Timing::through(beats),
        })
    }
}
