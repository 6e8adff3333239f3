//! Listens to a whole recording before any of it is moved.

use super::{Aim, Controls, Settings, warp::is_same_swing};
use crate::{
    Grid, GridChoice, Ratio, Tempo, TimeSignature, Timeline,
    groove::{self, Chart, Fold, Groove, Note, Pairs},
    meter::{Analysis, Method, Reading},
};

/// One slow bar.
const SHORT_S: f64 = 4.0;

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
    /// Its steps against the clock and the offset, where they are to be moved one by one.
    groove: Option<Groove>,
}

impl Section {
    /// That of a `fold`. The meter's `reading` of it, and then the `controls`, have the last word.
    fn of(fold: &Fold, tempo: Tempo, reading: Option<Reading>, controls: &Controls) -> Self {
        let Settings { grid: choice, from, .. } = controls.settings;
        let choice = reading.map_or(choice, |reading| GridChoice::Fixed(reading.grid));
        let pairs = Pairs::near_the_clock(fold, choice);
        let measured = pairs.swing.map(|swing| Ratio::from_share(swing.share()));
        let lag_quarters = if controls.is_locked { 0.0 } else { pairs.on_beat_quarters() };
        let margin = pairs.swing.filter(|_| from.is_none()).and_then(|swing| swing.margin());
        Self {
            start_s: 0.0,
            tempo,
            grid: pairs.grid,
            played: from.or(reading.map(|reading| reading.ratio)).or(measured),
            offset_s: lag_quarters * tempo.quarter_s(),
            margin: margin.unwrap_or(0.0),
            groove: None,
        }
    }

    /// The same with the steps of its `notes`, over as many bars as `aim` lasts if they fill several
    /// turns of that.
    fn with_steps(self, notes: &[Note], aim: &Groove) -> Self {
        const FEWEST_TURNS: f64 = 3.0;
        let played: f64 = notes.array_windows().map(|[earlier, note]| note.since(earlier)).sum();
        let chart = notes.first().and_then(|Note { meter, .. }| {
            let fills =
                |bars: &u8| played + 1.0 >= FEWEST_TURNS * f64::from(*bars) * meter.bar_quarters();
            let bars = [aim.bars_in(*meter), 1].into_iter().find(fills)?;
            Chart::of_heard(notes, self.offset_s, GridChoice::Fixed(self.grid), bars)
        });
        let against_the_offset = |chart: Chart| {
            let quarters = chart.lag_quarters - self.offset_s / chart.tempo.quarter_s();
            chart.delayed(quarters).groove()
        };
        Self { groove: chart.map(against_the_offset), ..self }
    }

    /// Its steps, and the share of its swing.
    pub(super) fn steps(&self) -> Option<(Groove, f64)> {
        Some((self.groove?, self.played.map_or(0.5, Ratio::share)))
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
        // A groove moves on-beats too.
        let from = self.played.or((controls.aim == Aim::Groove).then_some(Ratio::STRAIGHT));
        let settings = Settings {
            grid: GridChoice::Fixed(self.grid),
            target: self.target(&controls.settings),
            from,
            bypass: controls.settings.bypass || from.is_none(),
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
        analysis.keep_notes();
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
    /// throughout gets the meter's own reading. With a groove to `aim` at, each step is measured.
    pub fn finish(self, aim: Option<&Groove>) -> Vec<Section> {
        let Self { analysis, controls, first_tempo } = self;
        let (reading, lag_s, notes) = analysis.finish_with_notes();
        let lag_s = if controls.is_locked { controls.offset_s } else { lag_s.unwrap_or(0.0) };
        let mut marks: Vec<_> = notes.iter().map(|note| note.mark).collect();
        marks.iter_mut().for_each(|mark| mark.delay_clock(lag_s));
        let parts = groove::sections(&marks);
        let reading = reading.filter(|_| parts.len() == 1);
        let aim = aim.filter(|_| controls.settings.from.is_none());
        let sections = parts.into_iter().filter_map(|part| {
            let start_s = if part.start == 0 { 0.0 } else { marks[part.start].time_s };
            let fold: Fold = marks[part.clone()].iter().collect();
            let section = Section::of(&fold, fold.tempo().or(first_tempo)?, reading, &controls);
            let section = Section { start_s, offset_s: lag_s + section.offset_s, ..section };
            Some(aim.map_or(section, |aim| section.with_steps(&notes[part], aim)))
        });
        sections.collect()
    }

    /// The groove of so many `bars` that the whole recording has, in place of its sections.
    pub fn chart(self, bars: u8) -> Option<Chart> {
        let (reading, lag_s, notes) = self.analysis.finish_with_notes();
        let choice = reading.map_or(self.controls.settings.grid, |it| GridChoice::Fixed(it.grid));
        // A loop can be too short for the meter to find a pulse in it.
        let is_short = notes.last()?.mark.time_s - notes.first()?.mark.time_s < SHORT_S;
        Chart::of_heard(&notes, lag_s.or(is_short.then_some(0.0))?, choice, bars)
    }
}
