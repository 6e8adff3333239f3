//! Finds how the pairs are played: their grid, their lag and their swing.

use super::{Fold, Lag, Profile, Swing, swing};
use crate::{Grid, GridChoice};

/// The simplest case of a groove. Phases are those of the fold that it was found in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pairs {
    /// The phase of the strokes on the quarter notes.
    pub(crate) lag_quarters: f64,
    pub(crate) grid: Grid,
    /// `None` until an off-beat has been played.
    pub(crate) swing: Option<Swing>,
}

impl Pairs {
    /// The pairs of a `profile` whose on-beats lie near `on_beat`.
    ///
    /// `present` is the grid that was last found. `recent` folds the last two bars alone.
    pub(crate) fn find(
        profile: &Profile,
        on_beat: f64,
        choice: GridChoice,
        present: Option<Grid>,
        recent: impl FnOnce() -> Fold,
    ) -> Self {
        let timed = profile.fold.timing.cluster(on_beat - 0.08..on_beat + 0.08, swing::MIDDLE);
        let lag_quarters = timed.map_or(on_beat, |on_beats| on_beats.centre);
        let on = |grid| Self { lag_quarters, grid, swing: Swing::of(profile.fold, on_beat, grid) };
        if let GridChoice::Fixed(grid) = choice {
            return on(grid);
        }

        let eighths = || on(Grid::Eighth);
        let are_played = profile.grid(on_beat, present) == Grid::Sixteenth;
        if !are_played && profile.fold.halves(on_beat) <= 0.5 {
            return eighths();
        }
        let sixteenths = on(Grid::Sixteenth);
        let are_heard = || sixteenths.is_clear() || !eighths().is_clear();
        // Straight eighths and then hard-swung ones fold to the look of sixteenths, so a change to
        // those has to show in the last bars by themselves.
        let are_recent = || {
            Profile::of(&recent()).is_some_and(|recent| {
                recent.grid(lag_quarters, Some(Grid::Sixteenth)) == Grid::Sixteenth
            })
        };
        let is_sixteenths = (are_played && are_heard() || sixteenths.is_programmed_swing())
            && (present != Some(Grid::Eighth) || are_recent());
        if is_sixteenths { sixteenths } else { eighths() }
    }

    /// The pairs of a `fold` that stands alone, and whose phase 0 is about the beat.
    pub(crate) fn near_the_clock(fold: &Fold, choice: GridChoice) -> Self {
        Profile::of(fold).map_or(Self::unheard(choice), |profile| {
            Self::find(&profile, profile.on_beat(Lag::Bounded(Some(0.0))), choice, None, Fold::new)
        })
    }

    /// What is assumed until something is played.
    pub(super) fn unheard(choice: GridChoice) -> Self {
        let grid = if let GridChoice::Fixed(grid) = choice { grid } else { Grid::Eighth };
        Self { lag_quarters: 0.0, grid, swing: None }
    }

    /// The phase that the swing is measured from: that of the first notes of all the pairs.
    pub(crate) fn on_beat_quarters(&self) -> f64 {
        self.swing.map_or(self.lag_quarters, |swing| swing.on.centre * self.grid.pair_quarters())
    }

    /// Whether there surely are off-beats.
    pub(crate) fn is_clear(&self) -> bool {
        self.swing.is_some_and(|swing| swing.significance >= Swing::CLEAR)
    }

    /// Whether the off-beats are plainly and evenly swung, as a drum machine's are. A few such
    /// sixteenths decide the grid: to call that groove straight would hide all that it has to say.
    fn is_programmed_swing(&self) -> bool {
        const EVEN_S: f64 = 0.006;
        const LEAST_DELAY_S: f64 = 0.001;
        self.is_clear()
            && self.swing.is_some_and(|swing| {
                let delay_s = |margin| (swing.share() - margin - 0.5) * swing.pair_s;
                swing.margin().is_some_and(|margin| delay_s(margin) > LEAST_DELAY_S)
                    && swing.off.spread * swing.pair_s < EVEN_S
            })
    }
}
