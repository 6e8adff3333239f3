//! One look at the window: which beats it is aligned to, its grid, and its reading.

use std::ops::Range;

use super::{
    Feel, Reading,
    alignment::Alignment,
    correlation::Correlation,
    evidence::Evidence,
    judge::{Judged, VOUCHED, judge},
    paper::Peaks,
    window::Window,
};
use crate::{
    Grid, GridChoice,
    groove::{Groove, Lag, Profile, Swing},
    hits::Drum,
};

/// A correlation at the beat that says more of the player's tempo than the clock does.
const CLEAR_PULSE: f64 = 0.4;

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
    pub(super) groove: Groove,
    /// That of the whole kit.
    pub(super) reading: Option<Reading>,
    /// How late the on-beats are against a running clock that they keep to.
    pub(super) lag_s: Option<f64>,
    choice: GridChoice,
}

impl Pattern {
    /// `None` where the window has no pulse. `present` is the grid that was last found.
    pub(super) fn find(question: &Question, present: Option<Grid>) -> Option<Self> {
        let Question { window, correlation, .. } = *question;
        let newest = window.strokes.all().next_back()?;
        let offset = question.offset_s / newest.tempo.quarter_s();
        // Audio that was not played to the clock's grid is read as if there were none.
        if newest.place.in_bar.is_some()
            && let Some((pattern, _)) = Self::along(Alignment::to_grid(offset), question, present)
        {
            return Some(pattern);
        }
        let (correlation, quarter_s) = (correlation?, newest.tempo.quarter_s());
        let pulse @ (beat_s, strength) = correlation.pulse(quarter_s)?;
        let quarters = if strength > CLEAR_PULSE { beat_s / quarter_s } else { 1.0 };
        let alignment = Alignment::to_player(window, quarters)?;
        let (pattern, judged) = Self::along(alignment, question, present)?;
        let is_plain = pattern.evidence.murkiness() == 0.0 && strength > CLEAR_PULSE;
        let confirmed =
            judged.filter(|judged| is_plain || is_confirmed(judged, correlation, pulse));
        Some(Self { reading: confirmed.map(|judged| judged.reading), ..pattern })
    }

    fn along(
        mut alignment: Alignment,
        question: &Question,
        present: Option<Grid>,
    ) -> Option<(Self, Option<Judged>)> {
        let Question { window, choice, ref recent_s, .. } = *question;
        let evidence = alignment.fold(window, &(f64::NEG_INFINITY..f64::INFINITY));
        let profile = Profile::of(&evidence.fold)?;
        let lag = if alignment.follows_grid() { Lag::Likely } else { Lag::Any };
        let on_beat = profile.on_beat(lag);
        if lag == Lag::Likely && on_beat.abs() > 0.25 || !evidence.has_pulse(on_beat, lag) {
            return None;
        }
        let recent = || alignment.fold(window, recent_s).fold;
        let groove = Groove::find(&profile, on_beat, choice, present, recent);
        alignment.lag += groove.lag_quarters;
        let quarter_s = evidence.fold.turn_s();
        let lag_s = (alignment.behind_clock(window, question.offset_s / quarter_s))
            .map(|lag| (lag + groove.on_beat_quarters() - groove.lag_quarters) * quarter_s);
        let judged = judge_groove(&evidence, &groove, None);
        let reading = judged.map(|judged| judged.reading);
        // Swing whose off-beats happen to fall on the clock's beats is not short-long.
        let is_upside_down = alignment.follows_grid()
            && reading.is_some_and(|reading| reading.ratio.share() < 0.42)
            && (profile.on_beat(Lag::Any) - on_beat).abs() > 0.2;
        let pattern = Self { alignment, evidence, groove, reading, lag_s, choice };
        (!is_upside_down).then_some((pattern, judged))
    }

    /// The window's reading of one `drum`, or of the whole kit.
    pub(super) fn reading_of(&self, drum: Option<Drum>) -> Option<Reading> {
        let whole = self.reading?;
        drum.map_or(Some(whole), |_| {
            Some(judge_groove(&self.evidence, &self.groove, drum)?.reading)
        })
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
        let grid = if is_eighths { Grid::Eighth } else { self.groove.grid };
        let swing = Swing::of(&evidence.fold, 0.0, grid)?;
        Some(judge(&evidence, (swing, grid), drum, least)?.reading)
    }
}

/// Judges a groove that has to show by itself that it has off-beats.
pub(super) fn judge_groove(
    evidence: &Evidence,
    groove: &Groove,
    drum: Option<Drum>,
) -> Option<Judged> {
    judge(evidence, (groove.swing?, groove.grid), drum, Swing::CLEAR)
}

/// Without a grid, beats that were found in the music can lend it a pattern that is not there. The
/// autocorrelation needs no beats, so it has to back any swing that is not plain: by a strong pulse,
/// by peaks that stand above the straight one, or by the paper's fits agreeing. What each is worth
/// was tuned on the `gtzan` set.
fn is_confirmed(
    Judged { reading, distinctness }: &Judged,
    correlation: &Correlation,
    (beat_s, pulse): (f64, f64),
) -> bool {
    const PLAIN: f64 = 2.4;
    let (share, pair_s) = (reading.ratio.share(), beat_s * reading.grid.pair_quarters());
    let backing = 2.0 * pulse.min(0.5) + 4.0 * correlation.contrast(pair_s, share).max(-0.1);
    let fits_agree = || {
        let fitted = Peaks::fit(&correlation.0, pair_s).and_then(|peaks| peaks.ratio());
        fitted.is_some_and(|fitted| (fitted.share() - share.max(1.0 - share)).abs() < 0.05)
    };
    let evidence = distinctness + backing;
    reading.feel == Feel::Straight || evidence > PLAIN || (evidence + 0.7 > PLAIN && fits_agree())
}
