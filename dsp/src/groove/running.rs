//! The groove along a running clock, up to date with every hit.

use std::ops::Range;

use super::{Fold, Groove, Lag, Profile, Stroke, Strokes, Swing, WINDOW_S, recent_s};
use crate::{Clock, Grid, GridChoice, Position, hits::Hit};

/// The last two bars are a new groove if they lie this many standard errors from the rest.
const CHANGE_ERRORS: f64 = 5.0;
/// The off-beats that it takes to show a groove, and how much it scatters.
const FEWEST_OFF_BEATS: (f64, f64) = (3.5, 8.0);

pub(crate) struct Running {
    strokes: Strokes,
    /// The latest attack, until its hits are heard.
    attack: Option<Stroke>,
    /// The last two bars.
    recent_s: Range<f64>,
    /// The grid that was last clear on Auto.
    present: Option<Grid>,
    /// The answer to the last question, until another hit is heard.
    found: Option<(GridChoice, Groove)>,
}

impl Running {
    pub(crate) fn new() -> Self {
        Self {
            strokes: Strokes::new(),
            attack: None,
            recent_s: 0.0..0.0,
            present: None,
            found: None,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.forget_from(f64::NEG_INFINITY);
        self.present = None;
    }

    pub(crate) fn hear(&mut self, hit: &Hit, position: Position) {
        self.strokes.keep(hit.time_s - WINDOW_S..f64::INFINITY);
        self.strokes.hear(hit, position.quarters, Clock::Running(position));
        self.recent_s = hit.time_s - recent_s(position.tempo, Some(position))..f64::INFINITY;
        self.attack.take_if(|attack| attack.place.time_s < hit.time_s || attack.takes(hit.time_s));
        self.found = None;
    }

    /// Counts an attack whose hits are yet to be heard, while the groove has little else to go on.
    pub(crate) fn anticipate(&mut self, attack: &Hit, position: Position) {
        if !self.found.is_some_and(|(_, groove)| groove.is_clear()) {
            self.attack = Stroke::new(attack, position.quarters, Clock::Running(position));
            self.found = None;
        }
    }

    /// Takes back the strokes from `time_s` on.
    pub(crate) fn forget_from(&mut self, time_s: f64) {
        self.strokes.keep(f64::NEG_INFINITY..time_s);
        self.attack = None;
        self.found = None;
    }

    /// The groove of the window or, after a clear change, of what has been played since.
    pub(crate) fn groove(&mut self, choice: GridChoice) -> Groove {
        if let Some((_, groove)) = self.found.filter(|&(asked, _)| asked == choice) {
            return groove;
        }
        let recent = self.fold(&self.recent_s);
        let mut groove = self.find(choice, &recent);
        if self.has_changed(&groove, &recent) {
            self.strokes.keep(self.recent_s.clone());
            groove = self.find(choice, &recent);
        }
        if choice == GridChoice::Auto && groove.is_clear() {
            self.present = Some(groove.grid);
        }
        self.found = Some((choice, groove));
        groove
    }

    /// Whether the swing of the last two bars is plainly not that of the bars before. A fill adds
    /// notes and does not take the off-beats away, so it is no change.
    fn has_changed(&self, groove: &Groove, recent: &Fold) -> bool {
        let swing = |fold: &Fold, fewest: f64| {
            let swing = Swing::of(fold, groove.lag_quarters, groove.grid)?;
            Some((swing, swing.margin()?)).filter(|_| swing.counts()[1] >= fewest)
        };
        let Some((now, margin)) = swing(recent, FEWEST_OFF_BEATS.0) else { return false };
        let is_apart = |other: Swing, least: f64| (now.share() - other.share()).abs() > least;
        let before = || swing(&self.fold(&(f64::MIN..self.recent_s.start)), FEWEST_OFF_BEATS.1);
        groove.swing.is_some_and(|whole| is_apart(whole, 2.0 * margin))
            && before().is_some_and(|(before, _)| {
                // A few notes can agree by chance, so the earlier ones say how far they may stray.
                let variance = before.variance() * (1.0 + before.counts()[1] / now.counts()[1]);
                is_apart(before, CHANGE_ERRORS * variance.sqrt())
            })
    }

    fn find(&self, choice: GridChoice, recent: &Fold) -> Groove {
        let fold = self.fold(&(f64::NEG_INFINITY..f64::INFINITY));
        let Some(profile) = Profile::of(&fold) else {
            let grid = if let GridChoice::Fixed(grid) = choice { grid } else { Grid::Eighth };
            return Groove { lag_quarters: 0.0, grid, swing: None };
        };
        let on_beat = profile.on_beat(Lag::Bounded);
        Groove::find(&profile, on_beat, choice, self.present, || recent.clone())
    }

    fn fold(&self, span_s: &Range<f64>) -> Fold {
        let mut fold = Fold::new();
        for stroke in self.strokes.within(span_s).chain(&self.attack) {
            fold.add(stroke.place.in_bar.unwrap_or(0.0), stroke);
        }
        fold
    }
}
