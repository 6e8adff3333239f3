//! One look at the window: which beats it is aligned to, its grid, and its reading.

use std::ops::Range;

use super::{
    Feel, Reading,
    alignment::Alignment,
    correlation::Correlation,
    estimate::{Estimate, Proof, estimate},
    fold::Fold,
    paper::Peaks,
    profile::{Lag, Profile},
    window::Window,
};
use crate::{Grid, GridChoice};

/// A correlation at the beat that says more of the player's tempo than the clock does.
const CLEAR_PULSE: f64 = 0.4;

/// What the window is to be asked.
pub(super) struct Question<'a> {
    pub(super) window: &'a Window,
    pub(super) correlation: Option<&'a Correlation>,
    pub(super) choice: GridChoice,
    /// The last two bars.
    pub(super) recent_s: Range<f64>,
}

/// What one look at the window found.
pub(super) struct Pattern {
    /// Puts the player's on-beats at phase 0.
    pub(super) alignment: Alignment,
    pub(super) grid: Grid,
    pub(super) reading: Option<Reading>,
    choice: GridChoice,
}

impl Pattern {
    /// `None` where the window has no pulse. `present` is the grid that was last found.
    pub(super) fn find(question: &Question, present: Option<Grid>) -> Option<Self> {
        let Question { window, correlation, .. } = *question;
        let newest = window.strokes.back()?;
        // Audio that was not played to the clock's grid is read as if there were none.
        if newest.place.in_bar.is_some()
            && let Some((pattern, _)) = Self::along(Alignment::to_grid(), question, present)
        {
            return Some(pattern);
        }
        let (correlation, quarter_s) = (correlation?, newest.tempo.quarter_s());
        let pulse @ (beat_s, strength) = correlation.pulse(quarter_s)?;
        let quarters = if strength > CLEAR_PULSE { beat_s / quarter_s } else { 1.0 };
        let alignment = Alignment::to_player(window, quarters)?;
        let (pattern, estimate) = Self::along(alignment, question, present)?;
        let confirmed = estimate.filter(|estimate| is_confirmed(estimate, correlation, pulse));
        Some(Self { reading: confirmed.map(|estimate| estimate.reading), ..pattern })
    }

    fn along(
        mut alignment: Alignment,
        question: &Question,
        present: Option<Grid>,
    ) -> Option<(Self, Option<Estimate>)> {
        let Question { window, choice, ref recent_s, .. } = *question;
        let fold = alignment.fold(window, &(f64::NEG_INFINITY..f64::INFINITY), Fold::new());
        let profile = Profile::of(&fold)?;
        let on_beat =
            profile.on_beat(if alignment.follows_grid() { Lag::Small } else { Lag::Any })?;
        let timed = fold.timing.cluster(on_beat - 0.08..on_beat + 0.08);
        alignment.lag = timed.map_or(on_beat, |on_beats| on_beats.centre);
        // Straight eighths and then hard-swung ones fold to the look of sixteenths, so a change to
        // those has to show in the last bars by themselves.
        let played = || match played_grid(&profile, on_beat, present) {
            Grid::Sixteenth if present == Some(Grid::Eighth) => {
                let recent = alignment.fold(window, recent_s, Fold::new());
                Profile::of(&recent)
                    .map_or(Grid::Eighth, |recent| recent.grid(0.0, Some(Grid::Sixteenth)))
            }
            grid => grid,
        };
        let (grid, estimate) = on_grid(&profile, on_beat, choice, played);
        let reading = estimate.map(|estimate| estimate.reading);
        // Swing whose off-beats happen to fall on the clock's beats is not short-long.
        let is_upside_down = alignment.follows_grid()
            && reading.is_some_and(|reading| reading.ratio.share() < 0.42)
            && profile.on_beat(Lag::Any).is_some_and(|freely| (freely - on_beat).abs() > 0.2);
        (!is_upside_down).then_some((Self { alignment, grid, reading, choice }, estimate))
    }

    /// The reading of a short part of the window.
    pub(super) fn read(&self, window: &Window, span_s: &Range<f64>) -> Option<Reading> {
        let fold = self.alignment.fold(window, span_s, Fold::new());
        let proof = if self.reading.is_some() { Proof::Vouched } else { Proof::Full };
        let profile = Profile::of(&fold)?;
        // Swung eighths have no sixteenths between them, whatever the rest of the window has.
        let is_eighths = self.choice == GridChoice::Auto && profile.halves(0.0) < 0.1;
        let grid = if is_eighths { Grid::Eighth } else { self.grid };
        Some(estimate(&profile, 0.0, grid, proof)?.reading)
    }
}

/// The grid that is played. A few sixteenths are enough if they are plainly and evenly swung, as a
/// drum machine's are: to call that groove straight would hide all that it has to say.
pub(super) fn played_grid(profile: &Profile, on_beat: f64, present: Option<Grid>) -> Grid {
    const EVEN_MS: f64 = 6.0;
    let is_swung = |Estimate { reading, .. }| {
        let least_delay_ms =
            reading.interval.map(|(low, _)| low.delay_ms(reading.tempo, reading.grid));
        least_delay_ms > Some(1.0) && reading.spread_ms.is_some_and(|spread_ms| spread_ms < EVEN_MS)
    };
    let sixteenths = || estimate(profile, on_beat, Grid::Sixteenth, Proof::Full);
    match profile.grid(on_beat, present) {
        Grid::Eighth if profile.halves(on_beat) > 0.5 && sixteenths().is_some_and(is_swung) => {
            Grid::Sixteenth
        }
        grid => grid,
    }
}

/// The estimate on the chosen grid. Auto takes the `played` one, or eighths if that gives none.
pub(super) fn on_grid(
    profile: &Profile,
    on_beat: f64,
    choice: GridChoice,
    played: impl FnOnce() -> Grid,
) -> (Grid, Option<Estimate>) {
    let read = |grid| (grid, estimate(profile, on_beat, grid, Proof::Full));
    match choice {
        GridChoice::Fixed(grid) => read(grid),
        GridChoice::Auto => match read(played()) {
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
    let Estimate { reading, distinctness, is_crisp } = estimate;
    let (share, pair_s) = (reading.ratio.share(), beat_s * reading.grid.pair_quarters());
    let backing = 2.0 * pulse.min(0.5) + 4.0 * correlation.contrast(pair_s, share).max(-0.1);
    let fits_agree = || {
        let fitted = Peaks::fit(&correlation.0, pair_s).and_then(|peaks| peaks.ratio());
        fitted.is_some_and(|fitted| (fitted.share() - share.max(1.0 - share)).abs() < 0.05)
    };
    let evidence = distinctness + backing;
    reading.feel == Feel::Straight
        || (*is_crisp && pulse > CLEAR_PULSE)
        || evidence > PLAIN
        || (evidence + 0.7 > PLAIN && fits_agree())
}
