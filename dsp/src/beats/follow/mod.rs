//! Finds where the beats fall when only the tempo is known, in memory that does not grow.
//!
//! The meter does that anyway, to place each hit in its beat. Asking it means that `analyze` and
//! `reswing` agree on which notes are the off-beats.

use std::ops::ControlFlow;

use crate::{
    Beat, Clock, Grid, GridChoice, Tempo,
    groove::WINDOW_S,
    meter::{Meter, Method, Snapshot},
};

/// How much of either end of the meter's window is left to the windows that hold it better.
const MARGIN_S: f64 = 4.0;
/// A recording is tested for a click by excerpts this long, at most this far apart.
const EXCERPT_S: f64 = 8.0;
const EXCERPT_STEP_S: f64 = 60.0;
/// Most beats of a drummer who plays to a click lie this near it: 2.5 standard deviations of those
/// in the `grooves` set.
const ON_THE_CLICK_S: f64 = 0.025;

/// Finds every beat of a recording that runs at about a known tempo, wherever the player puts it.
pub struct TempoFollower {
    meter: Meter,
    tempo: Tempo,
    chain: Chain,
    /// When the meter is next asked.
    due_s: f64,
}

impl TempoFollower {
    /// A follower that has heard nothing yet.
    pub fn new(sample_rate: f64, tempo: Tempo, grid: GridChoice) -> Self {
        let chain = Chain { quarter_s: tempo.quarter_s(), times_s: Vec::new() };
        Self { meter: meter(sample_rate, grid), tempo, chain, due_s: WINDOW_S }
    }

    /// Hears the next block, which lasts no more than a second or two.
    pub fn push(&mut self, channels: &[&[f32]]) {
        self.meter.process(channels, Clock::Free(self.tempo));
        self.meter.events().for_each(drop);
        let now_s = self.meter.time_s();
        if now_s >= self.due_s {
            self.chain.extend(&self.meter.snapshot(), now_s - MARGIN_S);
            self.due_s = now_s + WINDOW_S - 2.0 * MARGIN_S;
        }
    }

    /// The beats, without their numbers. There are none if none were heard at that tempo.
    pub fn finish(mut self) -> Vec<Beat> {
        self.chain.extend(&self.meter.snapshot(), self.meter.time_s());
        self.chain.times_s.into_iter().map(|time_s| Beat { time_s, number: None }).collect()
    }
}

/// Tests whether excerpts from the start to the end of a long recording all keep to one steady
/// grid. That takes a fraction of the time of following every beat.
pub struct ClickFinder {
    sample_rate: f64,
    tempo: Tempo,
    grid: GridChoice,
    now_s: f64,
    /// When the next excerpt begins, and the time from each to the next.
    due_s: f64,
    step_s: f64,
    /// The start of the excerpt that is being heard.
    excerpt: Option<(f64, Meter)>,
    /// `None` once an excerpt has strayed.
    click: Option<Click>,
}

impl ClickFinder {
    /// `None` for a recording that is too short for excerpts to save time.
    pub fn new(sample_rate: f64, tempo: Tempo, grid: GridChoice, length_s: f64) -> Option<Self> {
        crate::check_rate(sample_rate);
        // A second short of the end, since a stated length may be rounded.
        let last_s = length_s - EXCERPT_S - 1.0;
        (length_s > 2.0 * EXCERPT_STEP_S).then(|| Self {
            sample_rate,
            tempo,
            grid,
            now_s: 0.0,
            due_s: 0.0,
            step_s: last_s / (last_s / EXCERPT_STEP_S).ceil(),
            excerpt: None,
            click: Some(Click::default()),
        })
    }

    /// Hears the next block, which lasts no more than a second or two. It breaks off once there is
    /// no click to be found.
    pub fn push(&mut self, channels: &[&[f32]]) -> ControlFlow<()> {
        if self.now_s >= self.due_s {
            self.excerpt = Some((self.now_s, meter(self.sample_rate, self.grid)));
            self.due_s += self.step_s;
        }
        self.now_s += channels.first().map_or(0, |channel| channel.len()) as f64 / self.sample_rate;
        if let Some((_, meter)) = &mut self.excerpt {
            meter.process(channels, Clock::Free(self.tempo));
        }
        let ended = self.excerpt.take_if(|(start_s, _)| self.now_s - *start_s >= EXCERPT_S);
        if let Some((start_s, meter)) = ended {
            self.click.take_if(|click| !click.agrees(&meter.snapshot(), start_s, self.tempo));
        }
        self.click.as_ref().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
    }

    /// The time of one beat of the click, if there is one.
    pub fn finish(self) -> Option<f64> {
        self.click.filter(|click| click.excerpts >= 2)?.beat_s
    }
}

fn meter(sample_rate: f64, grid: GridChoice) -> Meter {
    let mut meter = Meter::new(sample_rate, Method::Best);
    meter.set_grid(grid);
    meter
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
