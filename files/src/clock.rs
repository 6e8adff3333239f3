//! What the user knows of a recording's musical time, and the timeline that follows from it.

use std::path::Path;

use swingscope_dsp::{
    Beat, Clock, GridChoice, Position, Tempo, TimeSignature, Timeline,
    beats::{Guess, Style},
};

use crate::{Cause, Error, Progress, Warning, audio, beats, follow, tracks::Tracks};

/// Where a recording's musical time comes from.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum ClockSource {
    /// Nothing is known: the tempo and the beats are found in the audio.
    #[default]
    Detect,
    /// The tempo, but not where the beats are.
    Tempo(Tempo),
    /// A steady grid.
    Grid {
        /// Its tempo.
        tempo: Tempo,
        /// The time of beat one of any bar. Finite.
        first_beat_s: f64,
    },
    /// Every beat, in rising order.
    Beats(Vec<Beat>),
}

/// All that the user knows of a recording's musical time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct KnownTime {
    /// Where its beats come from.
    pub source: ClockSource,
    /// The meter of a [`ClockSource::Grid`], in place of 4/4.
    pub meter: Option<TimeSignature>,
}

impl From<ClockSource> for KnownTime {
    fn from(source: ClockSource) -> Self {
        Self { source, meter: None }
    }
}

/// A recording's musical time.
pub(crate) struct Timing {
    pub(crate) timeline: Timeline,
    /// The tempo that was found, which is finer than any that the beats' spacing shows.
    pub(crate) guess: Option<Guess>,
    pub(crate) first_downbeat_s: Option<f64>,
}

impl Timing {
    pub(crate) fn through(beats: &[Beat]) -> Self {
        let first = beats.iter().find(|beat| beat.number == Some(1));
        let first_downbeat_s = first.map(|beat| beat.time_s);
        Self { timeline: Timeline::through(beats), guess: None, first_downbeat_s }
    }

    fn free(clock: Clock) -> Self {
        Self { timeline: Timeline::steady(clock, 0.0), guess: None, first_downbeat_s: None }
    }

    fn grid(tempo: Tempo, signature: TimeSignature, first_beat_s: f64) -> Self {
        let clock = Clock::Running(Position { signature, ..Position::new(tempo, 0.0) });
        let timeline = Timeline::steady(clock, first_beat_s);
        Self { timeline, guess: None, first_downbeat_s: Some(first_beat_s) }
    }
}

impl KnownTime {
    /// The timing of the take in the files at `paths`. Only `Detect` has to read them.
    pub(crate) fn timing(&self, paths: &[&Path], progress: Progress) -> Result<Timing, Error> {
        Ok(match self.source {
            ClockSource::Detect => match paths.first().and_then(|path| audio::stated_time(path)) {
                Some((tempo, meter)) => {
                    Timing { guess: Some(Guess::certain(tempo)), ..Timing::grid(tempo, meter, 0.0) }
                }
                None => match beats::track(paths, Style::General, progress)?.0 {
                    Some((pulse, guess)) => {
                        Timing { guess: Some(guess), ..Timing::through(&pulse.beats) }
                    }
                    None => Timing::free(Clock::Unknown),
                },
            },
            ClockSource::Tempo(tempo) => Timing::free(Clock::Free(tempo)),
            ClockSource::Grid { tempo, first_beat_s } => {
                Timing::grid(tempo, self.meter.unwrap_or(TimeSignature::COMMON), first_beat_s)
            }
            ClockSource::Beats(ref beats) => Timing::through(beats),
        })
    }

    /// The same with every beat in place, which a bare tempo leaves to be found. If it `needs_bars`,
    /// those that were not given are found too.
    pub(crate) fn full_timing(
        &self,
        paths: &[&Path],
        (grid, needs_bars): (GridChoice, bool),
        progress: Progress,
    ) -> Result<Timing, Error> {
        let lacks_bars = needs_bars
            && match &self.source {
                ClockSource::Tempo(_) => true,
                ClockSource::Beats(beats) => beats.iter().all(|beat| beat.number.is_none()),
                ClockSource::Detect | ClockSource::Grid { .. } => false,
            };
        let share = if lacks_bars { 0.5 } else { 1.0 };
        let mut for_beats = |done| progress(share * done);
        let mut timing = self.timing(paths, &mut for_beats)?;
        if let ClockSource::Tempo(tempo) = self.source {
            timing.timeline = follow::timeline(paths, tempo, grid, &mut for_beats)?;
        }
        if timing.timeline == Timeline::through(&[]) {
            return Err(Cause::NoBeat.of(paths[0]));
        }
        if lacks_bars {
            let length_s = Tracks::open(paths)?.length_s();
            let beats = if length_s.is_some_and(|length_s| timing.timeline.is_loop(length_s)) {
                vec![Beat { time_s: 0.0, number: Some(1) }]
            } else {
                let mut for_bars = |done| progress(share + share * done);
                let found = beats::track(paths, Style::General, &mut for_bars)?.0;
                found.map(|(pulse, _)| pulse.beats).unwrap_or_default()
            };
            timing.timeline = timing.timeline.with_bars_of(&beats);
        }
        Ok(timing)
    }

    /// Whether [`full_timing`](Self::full_timing) takes long.
    pub(crate) fn is_to_be_found(&self) -> bool {
        matches!(self.source, ClockSource::Detect | ClockSource::Tempo(_))
    }

    /// The warning that a take seems to be in an `odd` meter, unless the user has said which it is in.
    pub(crate) fn doubt(&self, odd: Option<TimeSignature>) -> Option<Warning> {
        let is_told = self.meter.is_some() || matches!(self.source, ClockSource::Beats(_));
        odd.filter(|_| !is_told).map(|meter| Warning::OddMeter { meter })
    }
}
