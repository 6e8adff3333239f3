//! What the player is doing: the grid, where their on-beats lie, and their swing.

use std::{collections::VecDeque, ops::RangeInclusive};

use crate::{Grid, GridChoice, Position};

/// About 16 s of sixteenths.
const MEMORY_HITS: usize = 128;
/// When clusters of hits compete, a hit's vote falls by this factor with each later hit.
const FADE: f64 = 0.96;
/// How far from the click the on-beats are looked for.
const LAG_QUARTERS: RangeInclusive<f64> = -0.16..=0.16;
/// Where off-beats are looked for in their pair: from pushed to a little past 3.5:1.
const SHARES: RangeInclusive<f64> = 0.4..=0.81;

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
    weight: f64,
}

/// A hit's place in its pair or beat, and its say.
#[derive(Clone, Copy)]
struct Vote {
    place: f64,
    weight: f64,
}

pub(super) struct Groove {
    /// Newest first.
    heard: VecDeque<Heard>,
    quarter_s: f64,
    auto_grid: Grid,
    votes: Vec<Vote>,
    members: Vec<f64>,
    /// The last answer and its question, until another hit is heard.
    known: Option<(GridChoice, Feel)>,
}

impl Groove {
    pub(super) fn new() -> Self {
        Self {
            heard: VecDeque::with_capacity(MEMORY_HITS),
            quarter_s: 0.5,
            auto_grid: Grid::Eighth,
            votes: Vec::with_capacity(MEMORY_HITS),
            members: Vec::with_capacity(MEMORY_HITS),
            known: None,
        }
    }

    pub(super) fn reset(&mut self) {
        self.heard.clear();
        self.auto_grid = Grid::Eighth;
        self.known = None;
    }

    pub(super) fn hear(&mut self, position: Position, level: f32) {
        let early = -LAG_QUARTERS.start();
        let quarters = Position { quarters: position.quarters + early, ..position };
        self.heard.truncate(MEMORY_HITS - 1);
        self.heard.push_front(Heard {
            quarters: quarters.quarters_in_bar() - early,
            weight: f64::from(level).sqrt(),
        });
        self.quarter_s = position.tempo.quarter_s();
        self.known = None;
    }

    pub(super) fn feel(&mut self, choice: GridChoice) -> Feel {
        if let Some((_, feel)) = self.known.filter(|(asked, _)| *asked == choice) {
            return feel;
        }
        let beat_lag = self.lag(1.0, 0.0);
        let grid = match choice {
            GridChoice::Fixed(grid) => grid,
            GridChoice::Auto => self.choose_grid(beat_lag),
        };
        let pair = grid.pair_quarters();
        let lag_quarters = if grid == Grid::Eighth { beat_lag } else { self.lag(pair, beat_lag) };
        self.poll(|quarters| ((quarters - lag_quarters) / pair).rem_euclid(1.0), SHARES);
        let prior = |share: f64| 1.0 - 0.5 * ((share - 0.67) / 0.06).clamp(0.0, 1.0);
        let share = self.centre(self.width_quarters(pair) / pair, prior);
        let feel = Feel { grid, lag_quarters, share };
        self.known = Some((choice, feel));
        feel
    }

    fn width_quarters(&self, pair: f64) -> f64 {
        (0.03 / self.quarter_s).min(0.1 * pair)
    }

    fn lag(&mut self, pair: f64, near: f64) -> f64 {
        let place = |quarters: f64| (quarters - near + 0.5 * pair).rem_euclid(pair) - 0.5 * pair;
        let reach = LAG_QUARTERS.end() * pair;
        self.poll(place, -reach..=reach);
        let prior = |lag: f64| 1.0 - 0.7 * (lag / reach).powi(2);
        near + self.centre(self.width_quarters(pair), prior).unwrap_or(0.0)
    }

    fn choose_grid(&mut self, lag: f64) -> Grid {
        self.poll(|quarters| (quarters - lag).rem_euclid(1.0), 0.0..=1.0);
        let mass = |from: f64, to: f64| -> f64 {
            let inside = self.votes.iter().filter(|vote| (from..to).contains(&vote.place));
            inside.map(|vote| vote.weight).sum()
        };
        let (eighths, swung) = (mass(0.44, 0.56), mass(0.56, 0.71));
        let sixteenths = mass(0.19, 0.41) + mass(0.71, 0.9);
        let fine = eighths > swung && eighths > 0.15 * sixteenths && sixteenths > 0.25 * eighths;
        self.auto_grid = if fine { Grid::Sixteenth } else { Grid::Eighth };
        self.auto_grid
    }

    /// Collects the votes of the hits whose `place` is in `range`, newest first.
    fn poll(&mut self, place: impl Fn(f64) -> f64, range: RangeInclusive<f64>) {
        self.votes.clear();
        let mut fade = 1.0;
        for heard in &self.heard {
            let place = place(heard.quarters);
            if range.contains(&place) {
                self.votes.push(Vote { place, weight: fade * heard.weight });
            }
            fade *= FADE;
        }
    }

    /// The middle of the strongest cluster of votes.
    fn centre(&mut self, width: f64, prior: impl Fn(f64) -> f64) -> Option<f64> {
        let support = |place: f64| -> f64 {
            let near = |vote: &Vote| (1.0 - ((vote.place - place) / width).powi(2)).max(0.0);
            prior(place) * self.votes.iter().map(|vote| vote.weight * near(vote)).sum::<f64>()
        };
        let candidates = self.votes.iter().take(24).map(|vote| (support(vote.place), vote.place));
        let (_, mode) = candidates.max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.members.clear();
        let places = self.votes.iter().map(|vote| vote.place);
        self.members.extend(places.filter(|place| (place - mode).abs() <= width));
        Some(self.members.iter().sum::<f64>() / self.members.len() as f64)
    }
}
