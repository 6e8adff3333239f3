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
/// A correlation at the beat that says more of the player's tempo than the clock does.
const CLEAR_PULSE: f64 = 0.4;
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
        // Audio that was not played to the clock's grid is read as if there were none.
        if newest.place.in_bar.is_some()
            && let Some((pattern, _)) = Self::along(Alignment::to_grid(), window, choice, present)
        {
            return Some(pattern);
        }
        let (correlation, quarter_s) = (correlation?, newest.tempo.quarter_s());
        let pulse @ (beat_s, strength) = correlation.pulse(quarter_s)?;
        let quarters = if strength > CLEAR_PULSE { beat_s / quarter_s } else { 1.0 };
        let alignment = Alignment::to_player(window, quarters)?;
        let (pattern, estimate) = Self::along(alignment, window, choice, present)?;
        let confirmed = estimate.filter(|estimate| is_confirmed(estimate, correlation, pulse));
        Some(Self { reading: confirmed.map(|estimate| estimate.reading), ..pattern })
    }

    fn along(
        mut alignment: Alignment,
        window: &Window,
        choice: GridChoice,
        present: Option<Grid>,
    ) -> Option<(Self, Option<Estimate>)> {
        let fold = alignment.fold(window, &ALL_S, Fold::new());
        let profile = Profile::of(&fold)?;
        let on_beat =
            profile.on_beat(if alignment.follows_grid() { Lag::Small } else { Lag::Any })?;
        let timed = fold.timing.cluster(on_beat - 0.08..on_beat + 0.08);
        alignment.lag = timed.map_or(on_beat, |on_beats| on_beats.centre);
        let (grid, estimate) = on_grid(&profile, on_beat, choice, present);
        let reading = estimate.map(|estimate| estimate.reading);
        // Swing whose off-beats happen to fall on the clock's beats is not short-long.
        let is_upside_down = alignment.follows_grid()
            && reading.is_some_and(|reading| reading.ratio.share() < 0.42)
            && profile.on_beat(Lag::Any).is_some_and(|freely| (freely - on_beat).abs() > 0.2);
        (!is_upside_down).then_some((Self { alignment, grid, reading }, estimate))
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
/// autocorrelation needs no beats, so it has to back any swing that is not plain: by a strong pulse,
/// by peaks that stand above the straight one, or by the paper's fits agreeing. What each is worth
/// was tuned on the `gtzan` set.
fn is_confirmed(
    estimate: &Estimate,
    correlation: &Correlation,
    (beat_s, pulse): (f64, f64),
) -> bool {
    const PLAIN: f64 = 2.4;
    let Estimate { reading, distinctness } = estimate;
    let (share, pair_s) = (reading.ratio.share(), beat_s * reading.grid.pair_quarters());
    let backing = 2.0 * pulse.min(0.5) + 4.0 * correlation.contrast(pair_s, share).max(-0.1);
    let fits_agree = || {
        let fitted = Peaks::fit(&correlation.0, pair_s).and_then(|peaks| peaks.ratio());
        fitted.is_some_and(|fitted| (fitted.share() - share.max(1.0 - share)).abs() < 0.05)
    };
    let evidence = distinctness + backing;
    reading.feel == Feel::Straight || evidence > PLAIN || (evidence + 0.7 > PLAIN && fits_agree())
}

/// What the method remembers from one second to the next.
pub(super) struct Best {
    /// The pattern of the last second, if it had one.
    pub(super) pattern: Option<Pattern>,
    /// The grid of the last window that gave a reading.
    pub(super) grid: Option<Grid>,
    /// Everything from before `settled_s` that had a pulse.
    take: Fold,
    /// The player's distance from the clock's grid when the take began. The take is measured against
    /// the grid moved by this, so that it keeps the drift that each window takes out.
    take_lag: Option<f64>,
    settled_s: f64,
}

impl Best {
    pub(super) fn new() -> Self {
        Self {
            pattern: None,
            grid: None,
            take: Fold::new(),
            take_lag: None,
            settled_s: ALL_S.start,
        }
    }

    /// Reads the window, whose last two bars are `recent_s`.
    pub(super) fn update(
        &mut self,
        window: &Window,
        correlation: Option<&Correlation>,
        choice: GridChoice,
        recent_s: Range<f64>,
    ) -> Readings {
        self.pattern = Pattern::find(window, correlation, choice, self.grid);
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
        if let Some(alignment) = self.take_alignment() {
            self.take = alignment.fold(window, &(self.settled_s..until_s), self.take.clone());
            if alignment.follows_grid() && self.take.tempo().is_some() {
                self.take_lag = Some(alignment.lag);
            }
        }
        self.settled_s = until_s;
    }

    fn take_alignment(&self) -> Option<Alignment> {
        let mut alignment = self.pattern.as_ref()?.alignment.clone();
        // More than a player drifts is a new latency, or a new start.
        let still_holds =
            |lag: &f64| alignment.follows_grid() && (lag - alignment.lag).abs() < 0.08;
        alignment.lag = self.take_lag.filter(still_holds).unwrap_or(alignment.lag);
        Some(alignment)
    }

    fn read_take(&self, window: &Window, choice: GridChoice) -> Option<Reading> {
        // A take is the sum of its windows. If none of them gave a reading, nor does it.
        self.grid?;
        let mut take = self.take.clone();
        if let Some(alignment) = self.take_alignment() {
            take = alignment.fold(window, &(self.settled_s..ALL_S.end), take);
        }
        Some(on_grid(&Profile::of(&take)?, 0.0, choice, None).1?.reading)
    }
}
