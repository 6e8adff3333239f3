//! Swingscope's own method: aligns the window to the beat, folds it, and reads three time scales.

use std::ops::Range;

use super::{
    Feel, Reading, Readings, WINDOW_S,
    alignment::Alignment,
    correlation::Correlation,
    estimate::{Estimate, Proof, estimate},
    fold::Fold,
    paper::Peaks,
    profile::{Lag, Profile},
    window::Window,
};
use crate::{Grid, GridChoice};

/// Evidence joins the take for good in the middle of the window, where it is best aligned.
pub(super) const SETTLE_S: f64 = WINDOW_S / 2.0;
/// Without a grid, the correlation at the beat must reach this.
const LEAST_PULSE: f64 = 0.05;
const ALL_S: Range<f64> = f64::NEG_INFINITY..f64::INFINITY;

/// What one look at the window found.
#[derive(Clone)]
pub(super) struct Pattern {
    /// Puts the player's on-beats at phase 0.
    pub(super) alignment: Alignment,
    pub(super) grid: Grid,
    pub(super) reading: Option<Reading>,
}

impl Pattern {
    /// `None` where the window has no pulse. `present` is the grid that was last found.
    pub(super) fn find(
        window: &Window,
        correlation: Option<&Correlation>,
        choice: GridChoice,
        present: Option<Grid>,
    ) -> Option<Self> {
        let newest = window.strokes.back()?;
        let mut beat = None;
        let (mut alignment, lag) = if newest.place.in_bar.is_some() {
            (Alignment::to_grid(), Lag::Small)
        } else {
            let (correlation, quarter_s) = (correlation?, newest.tempo.quarter_s());
            let (beat_s, strength) = correlation.pulse(quarter_s);
            if strength < LEAST_PULSE {
                return None;
            }
            beat = Some((correlation, beat_s));
            (Alignment::to_player(window, beat_s / quarter_s)?, Lag::Any)
        };
        let fold = alignment.fold(window, &ALL_S, Fold::new());
        let profile = Profile::of(&fold)?;
        let on_beat = profile.on_beat(lag)?;
        let timed = fold.timing.cluster(on_beat - 0.08..on_beat + 0.08);
        alignment.lag = timed.map_or(on_beat, |on_beats| on_beats.centre);

        let (grid, estimate) = on_grid(&profile, on_beat, choice, present);
        let reading = match beat {
            None => estimate.map(|estimate| estimate.reading),
            Some((correlation, beat_s)) => {
                second_opinion(estimate, correlation, beat_s * grid.pair_quarters())
            }
        };
        Some(Self { alignment, grid, reading })
    }

    /// The reading of a short part of the window.
    pub(super) fn read(&self, window: &Window, span_s: &Range<f64>) -> Option<Reading> {
        let fold = self.alignment.fold(window, span_s, Fold::new());
        let proof = if self.reading.is_some() { Proof::Vouched } else { Proof::Full };
        Some(estimate(&Profile::of(&fold)?, 0.0, self.grid, proof)?.reading)
    }
}

/// The estimate on the chosen grid. Auto falls back on eighths where the sixteenths give none.
fn on_grid(
    profile: &Profile,
    on_beat: f64,
    choice: GridChoice,
    present: Option<Grid>,
) -> (Grid, Option<Estimate>) {
    let read = |grid| (grid, estimate(profile, on_beat, grid, Proof::Full));
    match choice {
        GridChoice::Fixed(grid) => read(grid),
        GridChoice::Auto => match read(profile.grid(on_beat, present)) {
            (Grid::Sixteenth, None) => read(Grid::Eighth),
            found => found,
        },
    }
}

/// Without a grid, beats that were found in the music can lend it a pattern that is not there. The
/// autocorrelation needs no beats, so it has to agree with any swing that is not plain.
fn second_opinion(
    estimate: Option<Estimate>,
    correlation: &Correlation,
    pair_s: f64,
) -> Option<Reading> {
    // Tuned on the `gtzan` set.
    const PLAIN: f64 = 1.5;
    const LEAST_CONTRAST: f64 = 0.02;
    const FIT_TOLERANCE: f64 = 0.02;

    let Estimate { reading, distinctness } = estimate?;
    let share = reading.ratio.share();
    let fitted = || {
        let ratio = Peaks::fit(&correlation.0, pair_s).and_then(|peaks| peaks.ratio());
        ratio.is_some_and(|ratio| (ratio.share() - share.max(1.0 - share)).abs() < FIT_TOLERANCE)
    };
    let agrees = reading.feel == Feel::Straight
        || distinctness > PLAIN
        || correlation.contrast(pair_s, share) > LEAST_CONTRAST
        || fitted();
    agrees.then_some(reading)
}

/// What the method remembers from one second to the next.
pub(super) struct Best {
    /// The pattern of the last second, if it had one.
    pub(super) pattern: Option<Pattern>,
    /// The grid of the last window that gave a reading.
    pub(super) grid: Option<Grid>,
    /// Everything from before `settled_s` that had a pulse.
    take: Fold,
    settled_s: f64,
    updated_s: f64,
}

impl Best {
    pub(super) fn new() -> Self {
        let never = f64::NEG_INFINITY;
        Self { pattern: None, grid: None, take: Fold::new(), settled_s: never, updated_s: never }
    }

    /// Reads the window, whose last two bars are `recent_s`.
    pub(super) fn update(
        &mut self,
        window: &Window,
        correlation: Option<&Correlation>,
        choice: GridChoice,
        recent_s: Range<f64>,
    ) -> Readings {
        let pattern = Pattern::find(window, correlation, choice, self.grid);
        let follows_grid =
            |pattern: &Option<Pattern>| Some(pattern.as_ref()?.alignment.follows_grid());
        if self.pattern.is_some() && follows_grid(&pattern) != follows_grid(&self.pattern) {
            // What the old alignment placed, the new one may not be able to.
            self.settle(window, self.updated_s);
        }
        self.pattern = pattern;
        self.updated_s = recent_s.end;
        self.settle(window, recent_s.end - SETTLE_S);

        let pattern = self.pattern.as_ref();
        let reading = pattern.and_then(|pattern| pattern.reading);
        self.grid = reading.map(|reading| reading.grid).or(self.grid);
        Readings {
            recent: pattern.and_then(|pattern| pattern.read(window, &recent_s)),
            window: reading,
            take: self.read_take(window, choice),
        }
    }

    fn settle(&mut self, window: &Window, until_s: f64) {
        if let Some(Pattern { alignment, .. }) = &self.pattern {
            self.take = alignment.fold(window, &(self.settled_s..until_s), self.take.clone());
        }
        self.settled_s = self.settled_s.max(until_s);
    }

    fn read_take(&self, window: &Window, choice: GridChoice) -> Option<Reading> {
        // A take is the sum of its windows. If none of them gave a reading, nor does it.
        self.grid?;
        let mut take = self.take.clone();
        if let Some(Pattern { alignment, .. }) = &self.pattern {
            take = alignment.fold(window, &(self.settled_s..ALL_S.end), take);
        }
        Some(on_grid(&Profile::of(&take)?, 0.0, choice, None).1?.reading)
    }
}
