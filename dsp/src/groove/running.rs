//! The groove along a running clock, up to date with every hit.

use std::ops::Range;

use super::{Fold, Lag, Mark, Pairs, Profile, Ruler, Stroke, Strokes, Swing, WINDOW_S, recent_s};
use crate::{Clock, Grid, GridChoice, Position, hits::Hit};

/// The last two bars are a new groove if they lie this many standard errors from the rest.
const CHANGE_ERRORS: f64 = 5.0;
/// Stands in for the margin of off-beats that are too few to have one.
const LEAST_CHANGE_S: f64 = 0.003;
/// The off-beats that it takes to show a groove, and how much it scatters.
const FEWEST_OFF_BEATS: (f64, f64) = (3.5, 8.0);
/// The window is of playing: a rest counts for no more than this.
const LONGEST_REST_S: f64 = 2.0;

pub(crate) struct Running {
    strokes: Strokes,
    /// The latest attack, until its hits are heard.
    attack: Option<Stroke>,
    /// The last two bars.
    recent_s: Range<f64>,
    /// When the transport last started or jumped, perhaps to other music.
    jumped_s: f64,
    /// The grid that was last clear on Auto, and the lag that was on any.
    present: Option<Grid>,
    lag_quarters: Option<f64>,
    /// The answer to the last question, until another hit is heard.
    found: Option<(GridChoice, Pairs)>,
}

impl Running {
    pub(crate) fn new() -> Self {
        Self {
            strokes: Strokes::new(),
            attack: None,
            recent_s: 0.0..0.0,
            jumped_s: 0.0,
            present: None,
            lag_quarters: None,
            found: None,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.forget_from(f64::NEG_INFINITY);
        (self.present, self.lag_quarters) = (None, None);
    }

    /// Takes note that the music goes on from another place at `time_s`.
    pub(crate) fn jump(&mut self, time_s: f64) {
        self.jumped_s = time_s;
    }

    /// The same, where the time of the hits starts again from 0.
    pub(crate) fn restart(&mut self) {
        self.strokes.postpone(-self.last_s().unwrap_or(0.0) - LONGEST_REST_S);
        (self.recent_s, self.jumped_s) = (0.0..f64::INFINITY, 0.0);
        self.forget_from(0.0);
    }

    /// Takes note that later hits are placed against a clock that is `seconds` later.
    pub(crate) fn delay_clock(&mut self, seconds: f64) {
        self.strokes.delay_clock(seconds);
        (self.attack, self.lag_quarters, self.found) = (None, None, None);
    }

    pub(crate) fn hear(&mut self, hit: &Hit, position: Position) {
        let rest_s = self.last_s().map_or(0.0, |last_s| hit.time_s - last_s);
        if rest_s > LONGEST_REST_S {
            self.strokes.postpone(rest_s - LONGEST_REST_S);
        }
        self.strokes.keep(hit.time_s - WINDOW_S..f64::INFINITY);
        self.strokes.hear(hit, position.quarters, Clock::Running(position));
        let bars_ago_s = hit.time_s - recent_s(position.tempo, Some(position));
        self.recent_s = bars_ago_s.max(self.jumped_s)..f64::INFINITY;
        self.attack.take_if(|attack| attack.place.time_s < hit.time_s || attack.takes(hit.time_s));
        self.found = None;
    }

    /// Counts an attack whose hits are yet to be heard, while the groove has little else to go on.
    pub(crate) fn anticipate(&mut self, attack: &Hit, position: Position) {
        if !self.found.is_some_and(|(_, pairs)| pairs.is_clear()) {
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
    pub(crate) fn pairs(&mut self, choice: GridChoice) -> Pairs {
        if let Some((_, pairs)) = self.found.filter(|&(asked, _)| asked == choice) {
            return pairs;
        }
        let recent = self.fold(&self.recent_s);
        let mut pairs = self.find(choice, &recent);
        if self.has_changed(&pairs, &recent) {
            self.strokes.keep(self.recent_s.clone());
            pairs = self.find(choice, &recent);
        }
        if pairs.is_clear() {
            self.present = (choice == GridChoice::Auto).then_some(pairs.grid).or(self.present);
            self.lag_quarters = Some(pairs.lag_quarters);
        }
        self.found = Some((choice, pairs));
        pairs
    }

    /// The typical offset of a `step` in the window, against on-beats at `lag_quarters`, if it has
    /// been played often enough to tell.
    pub(crate) fn offset(&self, ruler: &Ruler, step: usize, lag_quarters: f64) -> Option<f64> {
        let notes = self.strokes.all().rev().filter_map(|stroke| {
            let (bar, _) = stroke.bar.filter(|(_, meter)| *meter == ruler.shape.meter())?;
            let in_bar = stroke.place.in_bar? + stroke.offset_quarters() - lag_quarters;
            Some((bar, in_bar, stroke.weight()))
        });
        ruler.measure(step, notes)
    }

    /// Whether the swing of the last two bars is plainly not that of the bars before. A fill adds
    /// notes and does not take the off-beats away, so it is no change.
    fn has_changed(&self, pairs: &Pairs, recent: &Fold) -> bool {
        let swing = |fold: &Fold, fewest: f64| {
            Swing::of(fold, pairs.lag_quarters, pairs.grid).filter(|it| it.counts()[1] >= fewest)
        };
        // After a jump, a change is no surprise, and one off-beat can show it.
        let fewest = if self.recent_s.start == self.jumped_s { 0.5 } else { FEWEST_OFF_BEATS.0 };
        let Some(now) = swing(recent, fewest) else { return false };
        let margin = now.margin().unwrap_or(LEAST_CHANGE_S / now.pair_s);
        let is_apart = |other: Swing, least: f64| (now.share() - other.share()).abs() > least;
        let before = || swing(&self.fold(&(f64::MIN..self.recent_s.start)), FEWEST_OFF_BEATS.1);
        pairs.swing.is_some_and(|whole| is_apart(whole, 2.0 * margin))
            && before().is_some_and(|before| {
                // A few notes can agree by chance, so the earlier ones say how far they may stray.
                let variance = before.variance() * (1.0 + before.counts()[1] / now.counts()[1]);
                is_apart(before, CHANGE_ERRORS * variance.sqrt())
            })
    }

    fn last_s(&self) -> Option<f64> {
        self.strokes.all().next_back().map(|stroke| stroke.place.time_s)
    }

    fn find(&self, choice: GridChoice, recent: &Fold) -> Pairs {
        let fold = self.fold(&(f64::NEG_INFINITY..f64::INFINITY));
        let Some(profile) = Profile::of(&fold) else { return Pairs::unheard(choice) };
        let on_beat = profile.on_beat(Lag::Bounded(self.lag_quarters));
        Pairs::find(&profile, on_beat, choice, self.present, || recent.clone())
    }

    fn fold(&self, span_s: &Range<f64>) -> Fold {
        let mut fold = Fold::new();
        for stroke in self.strokes.within(span_s).chain(&self.attack) {
            fold.add(&Mark::new(stroke.place.in_bar.unwrap_or(0.0), stroke));
        }
        fold
    }
}
