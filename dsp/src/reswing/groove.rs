//! What the player is doing: the grid, where their on-beats lie, and their swing.

use std::{collections::VecDeque, ops::RangeInclusive};

use super::cluster::{Estimate, Landmarks, Poll, Stroke};
use crate::{Grid, GridChoice, Position};

/// About 16 s of sixteenths.
const MEMORY_HITS: usize = 128;
/// How far from the click the on-beats are looked for, as a share of the pair.
const LAG_SHARE: f64 = 0.16;
/// Where off-beats are looked for in their pair: from pushed to a little past 3.5:1.
const SHARES: RangeInclusive<f64> = 0.4..=0.81;

/// In the choice of grid, a hit's say falls by this factor with each later hit.
const GRID_FADE: f64 = 0.97;
/// The grid is 1/16 from this many odd sixteenths to each off-beat eighth.
const SIXTEENTHS_PER_EIGHTH: f64 = 0.25;
/// The other grid must be ahead by this factor to take over.
const GRID_LOYALTY: f64 = 1.3;

/// Programmed drums are mostly on the click, and often swing by a written note value: 1:1, 3:2, 2:1
/// or 3:1. Knowing that steadies their first bars. The widths are those of the detector's errors.
const ON_THE_CLICK: Landmarks = Landmarks { places: &[0.0], width_s: 0.0003, weight: 0.5 };
const WRITTEN_SWINGS: Landmarks =
    Landmarks { places: &[0.5, 0.6, 2.0 / 3.0, 0.75], width_s: 0.0002, weight: 0.1 };

/// The played groove.
#[derive(Clone, Copy, Debug)]
pub(super) struct Feel {
    pub(super) grid: Grid,
    /// How far behind the click the on-beats lie.
    pub(super) lag_quarters: f64,
    /// Where the off-beats lie between the on-beats, once one has been played.
    pub(super) share: Option<f64>,
}

#[derive(Clone, Copy)]
struct Heard {
    /// Quarter notes since the bar line; a little below zero just before it.
    quarters: f64,
    stroke: Stroke,
}

pub(super) struct Groove {
    /// Newest first.
    heard: VecDeque<Heard>,
    quarter_s: f64,
    on_beats: Poll,
    off_beats: Poll,
    /// What Auto stands on.
    auto_grid: Grid,
    /// The feel on each grid, until another hit is heard.
    feels: [Option<Feel>; 2],
    /// The lag of the hits on the quarter notes.
    beat_lag: f64,
}

impl Groove {
    pub(super) fn new() -> Self {
        Self {
            heard: VecDeque::with_capacity(MEMORY_HITS),
            quarter_s: 0.5,
            on_beats: Poll::new(MEMORY_HITS),
            off_beats: Poll::new(MEMORY_HITS),
            auto_grid: Grid::Eighth,
            feels: [None; 2],
            beat_lag: 0.0,
        }
    }

    pub(super) fn reset(&mut self) {
        self.heard.clear();
        self.auto_grid = Grid::Eighth;
        self.feels = [None; 2];
        self.beat_lag = 0.0;
    }

    pub(super) fn hear(&mut self, position: Position, stroke: Stroke) {
        let later = Position { quarters: position.quarters + LAG_SHARE, ..position };
        self.heard.truncate(MEMORY_HITS - 1);
        self.heard.push_front(Heard { quarters: later.quarters_in_bar() - LAG_SHARE, stroke });
        self.quarter_s = position.tempo.quarter_s();
        self.reconsider();
    }

    /// Takes back the hits from `frame` on.
    pub(super) fn forget_from(&mut self, frame: i64) {
        self.heard.retain(|heard| heard.stroke.onset.frame < frame);
        self.reconsider();
    }

    fn reconsider(&mut self) {
        self.feels = [None; 2];
        self.beat_lag = self.poll_on_beats(Grid::Eighth, 0.0);
        self.auto_grid = self.likelier_grid();
    }

    /// The mean level of the last few hits.
    pub(super) fn typical_level(&self) -> f32 {
        let recent = self.heard.iter().take(8);
        recent.clone().map(|heard| heard.stroke.onset.level).sum::<f32>()
            / recent.len().max(1) as f32
    }

    pub(super) fn feel(&mut self, choice: GridChoice) -> Feel {
        let grid = match choice {
            GridChoice::Fixed(grid) => grid,
            GridChoice::Auto => self.auto_grid,
        };
        let feel = self.feels[grid as usize].unwrap_or_else(|| self.measure(grid));
        self.feels[grid as usize] = Some(feel);
        feel
    }

    /// The hits' places in their pair, from `start` pairs after an on-beat that lags by `lag`.
    fn places(
        heard: &VecDeque<Heard>,
        grid: Grid,
        lag: f64,
        start: f64,
    ) -> impl Iterator<Item = (f64, Stroke)> {
        heard.iter().map(move |heard| {
            let pairs = (heard.quarters - lag) / grid.pair_quarters();
            (pairs - (pairs - start).floor(), heard.stroke)
        })
    }

    fn pair_s(&self, grid: Grid) -> f64 {
        grid.pair_quarters() * self.quarter_s
    }

    /// Finds the on-beats near `lag`, and gives their rough lag.
    fn poll_on_beats(&mut self, grid: Grid, lag: f64) -> f64 {
        let places = Self::places(&self.heard, grid, lag, -0.5);
        let prior = |place: f64| 1.0 - 0.7 * (place / LAG_SHARE).powi(2);
        let found = self.on_beats.hold(places, self.pair_s(grid), -LAG_SHARE..=LAG_SHARE, prior);
        lag + found.unwrap_or(0.0) * grid.pair_quarters()
    }

    fn measure(&mut self, grid: Grid) -> Feel {
        let (pair, pair_s) = (grid.pair_quarters(), self.pair_s(grid));
        let rough_lag = self.poll_on_beats(grid, self.beat_lag);
        // Beside straight off-beats, hits at three quarters are sixteenths and not hard swing.
        let prior = |share: f64| 1.0 - 0.5 * ((share - 0.67) / 0.06).clamp(0.0, 1.0);
        let places = Self::places(&self.heard, grid, rough_lag, 0.0);
        self.off_beats.hold(places, pair_s, SHARES, prior);

        // Both are averaged over the same time, so that a drifting lag is not taken for swing.
        let steady = self.on_beats.steady_hits().min(self.off_beats.steady_hits());
        let humanity = self.on_beats.humanity();
        // People have no such habits, and a machine with no jitter needs no steadying.
        let belief = if self.on_beats.is_exact() { 0.0 } else { 1.0 - humanity };
        let on_the_click = Estimate { value: 0.0, variance: 0.0 };
        let lag = self.on_beats.estimate(steady, humanity).map_or(on_the_click, |on| {
            let lag = Estimate { value: on.value + self.beat_lag / pair, ..on };
            ON_THE_CLICK.draw(lag, pair_s, belief)
        });
        let share = self.off_beats.estimate(steady, humanity).map(|off| {
            let value = off.value + rough_lag / pair - lag.value;
            let share = Estimate { value, variance: off.variance + lag.variance };
            WRITTEN_SWINGS.draw(share, pair_s, belief).value
        });
        Feel { grid, lag_quarters: lag.value * pair, share }
    }

    /// Sixteenths, if they are played at all often between straight eighths.
    fn likelier_grid(&self) -> Grid {
        let (mut eighths, mut swung, mut second, mut fourth) = (0.0, 0.0, 0.0, 0.0);
        let mut fade = 1.0;
        for (place, stroke) in Self::places(&self.heard, Grid::Eighth, self.beat_lag, 0.0) {
            // A masked note is poorly timed, but still shows the grid.
            let weight = fade * stroke.trust().sqrt();
            match place {
                0.19..0.41 => second += weight,
                0.43..0.56 => eighths += weight,
                0.56..0.71 => swung += weight,
                0.71..0.9 => fourth += weight,
                _ => {}
            }
            fade *= GRID_FADE;
        }
        let bias =
            if self.auto_grid == Grid::Sixteenth { 1.0 / GRID_LOYALTY } else { GRID_LOYALTY };
        let sixteenths = second + fourth;
        // A hard shuffle has hits at three quarters too, but none at the half or before it.
        let divided = eighths + 0.5 * second > bias * (swung + 0.2 * fourth);
        if divided && sixteenths > bias * SIXTEENTHS_PER_EIGHTH * eighths {
            Grid::Sixteenth
        } else {
            Grid::Eighth
        }
    }
}
