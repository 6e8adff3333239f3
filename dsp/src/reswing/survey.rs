//! Listens to a whole recording before any of it is moved.

use super::{Controls, Settings, warp::is_same_swing};
use crate::{
    Grid, GridChoice, Ratio, Tempo, TimeSignature, Timeline,
    groove::{self, Fold, Groove},
    meter::{Analysis, Method, Reading},
};

/// A part of a recording that has one feel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// When it begins. The first does at 0.
    pub start_s: f64,
    /// Its mean tempo.
    pub tempo: Tempo,
    /// The note value whose pairs swing.
    pub grid: Grid,
    /// The swing that is played, if there are off-beats.
    pub played: Option<Ratio>,
    /// How late its on-beats are against the clock.
    pub offset_s: f64,
    /// Half the width of the swing's 95 % interval, as a share of the pair.
    margin: f64,
}

impl Section {
    /// That of a `fold`. The meter's `reading` of it, and then the `controls`, have the last word.
    fn of(fold: &Fold, tempo: Tempo, reading: Option<Reading>, controls: &Controls) -> Self {
        let Settings { grid: choice, from, .. } = controls.settings;
        let choice = reading.map_or(choice, |reading| GridChoice::Fixed(reading.grid));
        let groove = Groove::near_the_clock(fold, choice);
        let measured = groove.swing.map(|swing| Ratio::from_share(swing.share()));
        let lag_quarters = if controls.is_locked { 0.0 } else { groove.on_beat_quarters() };
        let margin = groove.swing.filter(|_| from.is_none()).and_then(|swing| swing.margin());
        Self {
            start_s: 0.0,
            tempo,
            grid: groove.grid,
            played: from.or(reading.map(|reading| reading.ratio)).or(measured),
            offset_s: lag_quarters * tempo.quarter_s(),
            margin: margin.unwrap_or(0.0),
        }
    }

    /// The swing that `settings` make of it, if it has any.
    pub fn result(&self, settings: &Settings) -> Option<Ratio> {
        let from = self.played?.share();
        let way = self.target(settings).share() - from;
        Some(Ratio::from_share(from + settings.amount.clamp(0.0, 1.0) * way))
    }

    fn target(&self, settings: &Settings) -> Ratio {
        let is_asked_for = |played: &Ratio| {
            let apart = settings.target.share() - played.share();
            is_same_swing(apart, self.margin, self.grid.pair_s(self.tempo))
        };
        self.played.filter(is_asked_for).unwrap_or(settings.target)
    }

    /// `controls`, locked to this section.
    pub(super) fn lock(&self, controls: Controls) -> Controls {
        let settings = Settings {
            grid: GridChoice::Fixed(self.grid),
            target: self.target(&controls.settings),
            from: self.played,
            bypass: controls.settings.bypass || self.played.is_none(),
            ..controls.settings
        };
        Controls { settings, offset_s: self.offset_s, is_locked: true, hears_all: true, ..controls }
    }
}

/// Takes a recording block by block, with the meter, and finds its [`Section`]s.
pub struct Survey {
    analysis: Analysis,
    controls: Controls,
    first_tempo: Option<Tempo>,
}

impl Survey {
    /// A survey of what `controls` leave open: the grid on Auto, the played swing unless it is
    /// given, and the offset unless they are locked.
    pub fn new(sample_rate: f64, timeline: Timeline, controls: Controls) -> Self {
        let first_tempo = timeline.at(0.0).map(|position| position.tempo);
        let mut analysis =
            Analysis::new(sample_rate, timeline, Method::Best, controls.settings.grid);
        analysis.keep_marks();
        Self { analysis, controls, first_tempo }
    }

    /// Listens to the next block.
    pub fn push(&mut self, channels: &[&[f32]]) {
        self.analysis.push(channels);
    }

    /// A meter in eighths that it seems to be in so far, where the clock counts whole beats.
    pub fn odd_meter(&self) -> Option<TimeSignature> {
        self.analysis.odd_meter()
    }

    /// The sections, in order: one or more if the clock runs. A recording that has one feel
    /// throughout gets the meter's own reading.
    pub fn finish(self) -> Vec<Section> {
        let Self { analysis, controls, first_tempo } = self;
        let (reading, lag_s, mut marks) = analysis.finish_with_marks();
        let lag_s = if controls.is_locked { controls.offset_s } else { lag_s.unwrap_or(0.0) };
        marks.iter_mut().for_each(|mark| mark.delay_clock(lag_s));
        let parts = groove::sections(&marks);
        let reading = reading.filter(|_| parts.len() == 1);
        let sections = parts.into_iter().filter_map(|part| {
            let start_s = if part.start == 0 { 0.0 } else { marks[part.start].time_s };
            let fold: Fold = marks[part].iter().collect();
            let section = Section::of(&fold, fold.tempo().or(first_tempo)?, reading, &controls);
            Some(Section { start_s, offset_s: lag_s + section.offset_s, ..section })
        });
        sections.collect()
    }
}
