//! Reads a dense mix, in which no one measure can be trusted: strokes are faint and scatter, the
//! autocorrelation cannot see light swing, and the paper's fits find some where there is none.
//!
//! Each gives signs that grow with how clear it is in this window, and fitted `weights` sum them.

mod take;
mod weights;

use super::{Feel, Reading, correlation::Correlation, evidence::Evidence, judge, paper::Peaks};
use crate::{
    Grid, Ratio,
    groove::{Pairs, Swing},
    math::peak_position,
};
pub(super) use take::Take;

/// How many signs there are.
pub const SIGNS: usize = 7;

/// The shares of the pair at which swung off-beats are looked for, in 48ths.
const SWUNG: std::ops::RangeInclusive<u32> = 29..=34;
/// A peak of fewer strokes than this is not taken at its full height.
const FEW_STROKES: f64 = 3.0;
/// The error of the paper's fits in a mix, and that of the strokes' centre as a part of their spread.
const FIT_ERROR_S: f64 = 0.005;
const SPREAD_ERROR: f64 = 0.25;
/// Shares further apart than this are not measures of the same notes.
const AGREEMENT: f64 = 0.06;
/// Off-beats that lie this many of their deviations from halfway need no second opinion.
const UNMISTAKABLE: f64 = 3.5;
/// Playing that does not swing is called straight up to this far from halfway.
const STRAIGHT: f64 = 0.08;

/// One window on one grid.
pub(super) struct Mix<'a> {
    evidence: &'a Evidence,
    correlation: &'a Correlation,
    grid: Grid,
    pair_s: f64,
    /// How well the envelope repeats at the beat.
    pulse: f64,
    on_beat: f64,
    swing: Option<Swing>,
    /// The paper's fits, if they pass its rules.
    peaks: Option<Peaks>,
}

impl<'a> Mix<'a> {
    /// `None` without strokes.
    pub(super) fn new(
        evidence: &'a Evidence,
        pairs: &Pairs,
        correlation: &'a Correlation,
        grid: Grid,
    ) -> Option<Self> {
        let quarter_s = evidence.fold.tempo()?.quarter_s();
        let (beat_s, pulse) = correlation.pulse(quarter_s).unwrap_or((quarter_s, 0.0));
        let (pair_s, on_beat) = (beat_s * grid.pair_quarters(), pairs.lag_quarters);
        let swing =
            if grid == pairs.grid { pairs.swing } else { Swing::of(&evidence.fold, on_beat, grid) };
        let peaks = Peaks::fit(&correlation.0, pair_s).filter(|peaks| peaks.ratio().is_some());
        Some(Self { evidence, correlation, grid, pair_s, pulse, on_beat, swing, peaks })
    }

    pub(super) fn signs(&self) -> [f64; SIGNS] {
        let strokes = self.swing.map_or(0.0, |swing| {
            let late = swing.share() - 0.5;
            let is_audible = late * swing.pair_s > judge::AUDIBLE_S && late < 0.3;
            let distinctness = (late / (swing.off.spread + 0.01) / 1.5).min(1.0);
            if is_audible { swing.significance.clamp(0.0, 6.0) * distinctness } else { 0.0 }
        });
        let swung = SWUNG.map(|step| self.comb(f64::from(step) / 48.0)).fold(f64::MIN, f64::max);
        let fits = self.peaks.map_or(0.0, |it| it.short.amplitude.min(it.long.amplitude).min(0.3));

        let notes = self.evidence.fold.notes_over(self.grid);
        let top = notes.level(1.0).max(FEW_STROKES);
        let most = |from: u32, to: u32| {
            let at =
                |step| notes.at(self.on_beat / self.grid.pair_quarters() + f64::from(step) / 96.0);
            (from..=to).map(at).fold(0.0, f64::max) / top
        };
        let (late, halfway, finer) = (most(56, 72), most(46, 50), most(22, 26).min(most(70, 74)));
        let contrast = (swung - self.comb(0.5)).clamp(-0.25, 0.25);
        [strokes, contrast, fits, finer, late, halfway, self.pulse.min(0.5)]
    }

    /// Its reading, if it swings.
    pub(super) fn swung(&self) -> Option<Reading> {
        let odds: f64 = self.signs().iter().zip(weights::WEIGHTS).map(|(sign, it)| sign * it).sum();
        if weights::BIAS + odds <= 0.0 {
            return None;
        }
        // On a drum bus the strokes alone give the ratio, once they are believed.
        let murkiness = self.evidence.murkiness();
        let fitted = self.peaks.and_then(|peaks| peaks.ratio()).map(Ratio::share);
        let timed = self.swing.map(|swing| (swing, judge::blend(self.evidence, &swing, self.grid)));
        let timed = timed.filter(|&(swing, share)| {
            let agrees = fitted.is_none_or(|fitted| (fitted - share).abs() < AGREEMENT);
            (0.52..0.8).contains(&share)
                && (agrees || murkiness == 0.0 || distinctness(&swing) > UNMISTAKABLE)
        });
        let share = match (timed, fitted) {
            (Some((swing, timed)), Some(fitted)) => {
                let variance = (SPREAD_ERROR * swing.off.spread * swing.pair_s).powi(2);
                let say = murkiness * variance / (variance + FIT_ERROR_S.powi(2));
                timed + say * (fitted - timed).clamp(-AGREEMENT, AGREEMENT)
            }
            (Some((_, share)), None) | (None, Some(share)) => share,
            (None, None) => {
                let combs: [f32; 11] =
                    std::array::from_fn(|step| self.comb((27 + step) as f64 / 48.0) as f32);
                (27.0 + peak_position(&combs)) / 48.0
            }
        };
        let swing = timed.map(|(swing, _)| swing);
        let is_even = swing.is_some_and(|swing| judge::are_triplets(&swing, share));
        let feel = if is_even { Feel::Triplets } else { Feel::Swing };
        Some(judge::reading(share, swing, feel, self.grid, self.evidence.fold.tempo()?))
    }

    /// The correlation at both notes of a pair that is divided at `share`, over four pairs.
    fn comb(&self, share: f64) -> f64 {
        let lags = (0..4).flat_map(|pair| [share, 1.0 - share].map(|it| f64::from(pair) + it));
        lags.map(|pairs| self.correlation.at(pairs * self.pair_s)).sum::<f64>() / 8.0
    }
}

/// What is left of the strokes' own `reading`, of this `swing`, where the mix does not swing.
pub(super) fn unswung(reading: Reading, swing: &Swing) -> Option<Reading> {
    if reading.feel == Feel::Straight || distinctness(swing) > UNMISTAKABLE {
        return Some(reading);
    }
    let is_near = (reading.ratio.share() - 0.5).abs() < STRAIGHT;
    is_near.then_some(Reading { feel: Feel::Straight, ..reading })
}

fn distinctness(swing: &Swing) -> f64 {
    (swing.share() - 0.5).abs() / (swing.off.spread + 0.01)
}
