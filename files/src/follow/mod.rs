//! Finds where the beats fall when only the tempo is known, in memory that does not grow.
//!
//! The meter does that anyway, to place each hit in its beat. Asking it means that `analyze` and
//! `reswing` agree on which notes are the off-beats.

use std::{cell::Cell, ops::ControlFlow, path::Path};

use swingscope_dsp::{
    Beat, Clock, Grid, GridChoice, Position, Tempo, Timeline,
    meter::{Meter, Method, Snapshot},
};

use crate::{AudioReader, Cause, Error, Progress};

/// The meter's window, and how much of either end is left to the windows that hold it better.
const WINDOW_S: f64 = 16.0;
const MARGIN_S: f64 = 4.0;
/// A recording is tested for a click by excerpts this long, at most this far apart.
const EXCERPT_S: f64 = 8.0;
const EXCERPT_STEP_S: f64 = 60.0;
/// Most beats of a drummer who plays to a click lie this near it: 2.5 standard deviations of those
/// in the `grooves` set.
const ON_THE_CLICK_S: f64 = 0.025;

/// The grid of a file that runs at about `tempo`, or no clock if no beats are heard at that tempo.
pub(crate) fn timeline(
    path: &Path,
    tempo: Tempo,
    grid: GridChoice,
    progress: Progress,
) -> Result<Timeline, Error> {
    let search = Search { path, tempo, grid };
    Ok(match search.click_s(&mut |done| progress(0.3 * done))? {
        Some(beat_s) => Timeline::steady(Clock::Running(Position::new(tempo, 0.0)), beat_s),
        None => Timeline::through(&search.follow(&mut |done| progress(0.3 + 0.7 * done))?),
    })
}

struct Search<'a> {
    path: &'a Path,
    tempo: Tempo,
    grid: GridChoice,
}

impl Search<'_> {
    /// The time of one beat, if excerpts from the start to the end of a long file all keep to one
    /// steady grid. That takes a fraction of the time of following every beat.
    fn click_s(&self, progress: Progress) -> Result<Option<f64>, Error> {
        let reader = AudioReader::open(self.path)?;
        let sample_rate = f64::from(reader.format().sample_rate);
        let Some(length_s) = reader.length_s().filter(|&s| s > 2.0 * EXCERPT_STEP_S) else {
            return Ok(None);
        };
        // A second short of the end, since a stated length may be rounded.
        let last_s = length_s - EXCERPT_S - 1.0;
        let step_s = last_s / (last_s / EXCERPT_STEP_S).ceil();

        let mut click = Click::default();
        let has_strayed = Cell::new(false);
        let mut going_on =
            |done| if has_strayed.get() { ControlFlow::Break(()) } else { progress(done) };
        let (mut now_s, mut due_s, mut excerpt) = (0.0, 0.0, None);
        let streamed = reader.stream(&mut going_on, |block| {
            if now_s >= due_s {
                (excerpt, due_s) = (Some((now_s, self.meter(sample_rate))), due_s + step_s);
            }
            now_s += block[0].len() as f64 / sample_rate;
            if let Some((_, meter)) = &mut excerpt {
                meter.process(block, Clock::Free(self.tempo));
            }
            if let Some((start_s, meter)) =
                excerpt.take_if(|(start_s, _)| now_s - *start_s >= EXCERPT_S)
            {
                has_strayed.set(!click.agrees(&meter.snapshot(), start_s, self.tempo));
            }
        });
        match streamed {
            Err(Error { cause: Cause::Cancelled, .. }) if has_strayed.get() => Ok(None),
            streamed => streamed.map(|_| click.beat_s.filter(|_| click.excerpts >= 2)),
        }
    }

    /// Every beat, wherever the player puts it.
    fn follow(&self, progress: Progress) -> Result<Vec<Beat>, Error> {
        let reader = AudioReader::open(self.path)?;
        let sample_rate = f64::from(reader.format().sample_rate);
        let mut meter = self.meter(sample_rate);
        let mut chain = Chain { quarter_s: self.tempo.quarter_s(), times_s: Vec::new() };
        let (mut now_s, mut due_s) = (0.0, WINDOW_S);
        reader.stream(progress, |block| {
            meter.process(block, Clock::Free(self.tempo));
            meter.events().for_each(drop);
            now_s += block[0].len() as f64 / sample_rate;
            if now_s >= due_s {
                chain.extend(&meter.snapshot(), now_s - MARGIN_S);
                due_s = now_s + WINDOW_S - 2.0 * MARGIN_S;
            }
        })?;
        chain.extend(&meter.snapshot(), now_s);
        Ok(chain.times_s.into_iter().map(|time_s| Beat { time_s, number: None }).collect())
    }

    fn meter(&self, sample_rate: f64) -> Meter {
        let mut meter = Meter::new(sample_rate, Method::Best);
        meter.set_grid(self.grid);
        meter
    }
}

/// When a window's phase passes `mark`: at 0 these are its beats.
fn crossings_s(window: &Snapshot, quarter_s: f64, mark: f64) -> Vec<f64> {
    let hits: Vec<_> =
        window.hits.iter().filter_map(|hit| Some((hit.time_s, hit.phase?))).collect();
    let between = |&[(from_s, from), (to_s, to)]: &[(f64, f64); 2]| {
        let (from, step) = ((from - mark).rem_euclid(1.0), to - from);
        // Phases wrap round. The time between the hits says how often.
        let turns = step + ((to_s - from_s) / quarter_s - step).round();
        let time_s = move |beat| from_s + (to_s - from_s) * (f64::from(beat) - from) / turns;
        (1..=(from + turns) as u32).map(time_s)
    };
    hits.array_windows().flat_map(between).collect()
}

/// Any eighth may begin a pair of sixteenths, so there the meter's beat may be half a beat off.
fn is_in_sixteenths(window: &Snapshot) -> bool {
    window.readings.window.is_some_and(|reading| reading.grid == Grid::Sixteenth)
}

/// The steady grid that the excerpts so far lie on.
#[derive(Default)]
struct Click {
    beat_s: Option<f64>,
    excerpts: usize,
}

impl Click {
    /// Whether an excerpt that begins at `start_s` keeps to the grid. One without beats does.
    fn agrees(&mut self, excerpt: &Snapshot, start_s: f64, tempo: Tempo) -> bool {
        let beats_s = crossings_s(excerpt, tempo.quarter_s(), 0.0);
        let Some(middle_s) = beats_s.get(beats_s.len() / 2) else { return true };
        let beat_s = *self.beat_s.get_or_insert(start_s + middle_s);
        let grid = if is_in_sixteenths(excerpt) { Grid::Sixteenth } else { Grid::Eighth };
        let is_near = |time_s: &&f64| {
            let pairs = (start_s + **time_s - beat_s) / grid.pair_s(tempo);
            (pairs - pairs.round()).abs() * grid.pair_s(tempo) < ON_THE_CLICK_S
        };
        self.excerpts += 1;
        4 * beats_s.iter().filter(is_near).count() >= 3 * beats_s.len()
    }
}

/// The beats so far.
struct Chain {
    quarter_s: f64,
    times_s: Vec<f64>,
}

impl Chain {
    /// Adds the new beats that a window shows before `until_s`.
    fn extend(&mut self, window: &Snapshot, until_s: f64) {
        let mut times_s = crossings_s(window, self.quarter_s, 0.0);
        if is_in_sixteenths(window) && !self.meets(&times_s) {
            let halfway_s = crossings_s(window, self.quarter_s, 0.5);
            times_s = if self.meets(&halfway_s) { halfway_s } else { times_s };
        }
        times_s.into_iter().filter(|&time_s| time_s < until_s).for_each(|time_s| self.push(time_s));
    }

    /// Whether one of `times_s` is the chain's last beat.
    fn meets(&self, times_s: &[f64]) -> bool {
        let is_last = |time_s: &f64| {
            self.times_s.last().is_some_and(|last_s| (time_s - last_s).abs() < self.quarter_s / 4.0)
        };
        times_s.iter().any(is_last)
    }

    /// Adds a beat unless it is there already, and fills in any that are missing before it.
    fn push(&mut self, time_s: f64) {
        let Some(&last_s) = self.times_s.last() else { return self.times_s.push(time_s) };
        let steps = ((time_s - last_s) / self.quarter_s).round();
        let step_s = (time_s - last_s) / steps;
        self.times_s.extend((1..=steps as u32).map(|step| last_s + step_s * f64::from(step)));
    }
}

#[cfg(test)]
mod tests;
