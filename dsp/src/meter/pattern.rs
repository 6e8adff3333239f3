//! One look at the window: which beats it is aligned to, its grid, and its reading.

use std::ops::Range;

use super::{
    Reading,
    alignment::Alignment,
    correlation::Correlation,
    evidence::Evidence,
    judge::{VOUCHED, judge},
    mix::{self, Mix},
    window::Window,
};
use crate::{
    Grid, GridChoice,
    groove::{Lag, Pairs, Profile, Swing},
    hits::Drum,
};

/// A correlation at the beat that says more of the player's tempo than the clock does.
const CLEAR_PULSE: f64 = 0.4;
/// From this murkiness on, the strokes alone are not believed.
const DENSE: f64 = 0.4;

/// What the window is to be asked.
pub(super) struct Question<'a> {
    pub(super) window: &'a Window,
    pub(super) correlation: Option<&'a Correlation>,
    pub(super) choice: GridChoice,
    /// How late the audio is known to be against the clock's grid.
    pub(super) offset_s: f64,
    /// The last two bars.
    pub(super) recent_s: Range<f64>,
}

/// What one look at the window found.
pub(super) struct Pattern {
    /// Puts the player's on-beats at phase 0.
    pub(super) alignment: Alignment,
    /// The window as it was folded to find those, and the groove in it.
    pub(super) evidence: Evidence,
    pub(super) pairs: Pairs,
    /// That of the whole kit.
    pub(super) reading: Option<Reading>,
    /// How late the on-beats are against a running clock that they keep to.
    pub(super) lag_s: Option<f64>,
    /// Whether it takes more than the strokes to read it, and whether they have a pulse.
    pub(super) is_mix: bool,
    has_pulse: bool,
    choice: GridChoice,
}

impl Pattern {
    /// `None` where the window has no pulse. `present` is the grid that was last found.
    pub(super) fn find(question: &Question, present: Option<Grid>) -> Option<Self> {
        let mut pattern = Self::by_strokes(question, present)?;
        let is_heard = pattern.has_pulse && pattern.reading.is_some();
        if let Some(correlation) = question.correlation.filter(|_| pattern.is_mix)
            && (is_heard || pattern.is_music(question))
        {
            pattern.reading = pattern.as_a_mix(correlation);
            pattern.has_pulse |= pattern.reading.is_some_and(|reading| reading.swings());
        }
        pattern.has_pulse.then_some(pattern)
    }

    /// Whether a window whose strokes give no reading may be music all the same. The autocorrelation of
    /// a steady tone, or of noise over one beat, can look like anything.
    fn is_music(&self, question: &Question) -> bool {
        const FEWEST_STROKES: usize = 24;
        let known = question.correlation.zip(self.evidence.fold.tempo());
        question.window.strokes.all().len() >= FEWEST_STROKES
            && known.is_some_and(|(correlation, tempo)| correlation.goes_on(tempo.quarter_s()))
    }

    /// What the strokes make of the window, whether or not they have a pulse.
    pub(super) fn by_strokes(question: &Question, present: Option<Grid>) -> Option<Self> {
        let Question { window, correlation, .. } = *question;
        let newest = window.strokes.all().next_back()?;
        let quarter_s = newest.tempo.quarter_s();
        // Audio that was not played to the clock's grid is read as if there were none.
        if newest.place.in_bar.is_some()
            && let Some(pattern) =
                Self::along(Alignment::to_grid(question.offset_s / quarter_s), question, present)
        {
            return Some(pattern);
        }
        let (beat_s, strength) = correlation?.pulse(quarter_s)?;
        let quarters = if strength > CLEAR_PULSE { beat_s / quarter_s } else { 1.0 };
        let pattern = Self::along(Alignment::to_player(window, quarters)?, question, present)?;
        // Beats that were found in the music can lend it a pattern that is not there.
        Some(Self { is_mix: pattern.is_mix || strength <= CLEAR_PULSE, ..pattern })
    }

    /// `None` if the playing does not fit a clock's grid that `alignment` follows.
    fn along(mut alignment: Alignment, question: &Question, present: Option<Grid>) -> Option<Self> {
        let Question { window, choice, ref recent_s, .. } = *question;
        let evidence = alignment.fold(window, &(f64::NEG_INFINITY..f64::INFINITY));
        let profile = Profile::of(&evidence.fold)?;
        let lag = if alignment.follows_grid() { Lag::Likely } else { Lag::Any };
        let on_beat = profile.on_beat(lag);
        let (has_pulse, is_mix) = (evidence.has_pulse(on_beat, lag), evidence.murkiness() > DENSE);
        if lag == Lag::Likely && (on_beat.abs() > 0.25 || !has_pulse) {
            return None;
        }
        let recent = || alignment.fold(window, recent_s).fold;
        let mut pairs = Pairs::find(&profile, on_beat, choice, present, recent);
        if let Some(swing) = pairs.swing.filter(|swing| swing.share() < 0.45) {
            let off_beat = swing.off.centre * pairs.grid.pair_quarters();
            // Swing whose off-beats happen to fall on the clock's beats is not short-long.
            let is_elsewhere = || (profile.on_beat(Lag::Any) - on_beat).abs() > 0.2;
            if lag == Lag::Likely && swing.share() < 0.42 && pairs.is_clear() && is_elsewhere() {
                return None;
            }
            // Nor is swing whose off-beats are loud. Only kick and snare can say that it is.
            let marks = |phase| evidence.kick_and_snare_at(phase);
            if lag == Lag::Any && (is_mix || marks(on_beat) < marks(off_beat)) {
                pairs = Pairs::find(&profile, off_beat, choice, present, recent);
            }
        } else if let Some(swing) = pairs.swing.filter(|_| lag == Lag::Any)
            && swing.margin().is_some_and(|margin| swing.share() + margin < 0.5)
        {
            // Nearly even notes are long-short too, if no drums say where their beat is.
            let off_beat = swing.off.centre * pairs.grid.pair_quarters();
            if !evidence.drums_prefer(on_beat, off_beat) {
                pairs = Pairs::find(&profile, off_beat, choice, present, recent);
            }
        }
        // Soft on-beats may not stand out where their off-beats do.
        let off_beat = pairs.swing.map(|swing| swing.off.centre * pairs.grid.pair_quarters());
        let has_pulse =
            has_pulse || !is_mix && off_beat.is_some_and(|it| evidence.has_pulse(it, lag));
        alignment.lag += pairs.lag_quarters;
        let quarter_s = evidence.fold.turn_s();
        let lag_s = (alignment.behind_clock(window, question.offset_s / quarter_s))
            .map(|lag| (lag + pairs.on_beat_quarters() - pairs.lag_quarters) * quarter_s);
        let reading = judge_pairs(&evidence, &pairs, None);
        Some(Self { alignment, evidence, pairs, reading, lag_s, is_mix, has_pulse, choice })
    }

    /// The reading of the whole kit, with all that a dense mix needs. Auto tries eighths first.
    fn as_a_mix(&self, correlation: &Correlation) -> Option<Reading> {
        let swung = |grid| Mix::new(&self.evidence, &self.pairs, correlation, grid)?.swung();
        let is_open = self.choice == GridChoice::Auto && self.pairs.grid == Grid::Sixteenth;
        let eighths = is_open.then(|| swung(Grid::Eighth)).flatten();
        eighths
            .or_else(|| swung(self.pairs.grid))
            .or_else(|| mix::unswung(self.reading?, &self.pairs.swing?))
    }

    /// The window's reading of one `drum`, or of the whole kit.
    pub(super) fn reading_of(&self, drum: Option<Drum>) -> Option<Reading> {
        let whole = self.reading?;
        drum.map_or(Some(whole), |_| judge_pairs(&self.evidence, &self.pairs, drum))
    }

    /// The same for a short part of the window.
    pub(super) fn read(
        &self,
        window: &Window,
        span_s: &Range<f64>,
        drum: Option<Drum>,
    ) -> Option<Reading> {
        let evidence = self.alignment.fold(window, span_s);
        let least = if self.reading_of(drum).is_some() { VOUCHED } else { Swing::CLEAR };
        // Swung eighths have no sixteenths between them, whatever the rest of the window has.
        let is_eighths = self.choice == GridChoice::Auto && evidence.fold.halves(0.0) < 0.1;
        let grid = if is_eighths { Grid::Eighth } else { self.pairs.grid };
        let swing = Swing::of(&evidence.fold, 0.0, grid)?;
        judge(&evidence, (swing, grid), drum, least)
    }
}

/// Judges a groove that has to show by itself that it has off-beats.
pub(super) fn judge_pairs(
    evidence: &Evidence,
    pairs: &Pairs,
    drum: Option<Drum>,
) -> Option<Reading> {
    judge(evidence, (pairs.swing?, pairs.grid), drum, Swing::CLEAR)
}
