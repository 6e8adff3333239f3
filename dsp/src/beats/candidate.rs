//! The ways to tap along to a section: each clear period at a few phases, and the odds for each.

use std::ops::RangeInclusive;

use super::{
    Style,
    cues::{CUES, Music},
    model::TempoModel,
    path::{Path, TIGHTNESS},
    periodicity::{Peak, Periodicity, Teeth},
    rise::FRAME_S,
    salience::Salience,
    series::max,
};

/// The number of periods that are tried, and of other phases at each.
const PERIODS: usize = 8;
const OTHER_PHASES: usize = 2;
/// A period gets no other phases if its first is this many nats behind the best.
const HOPELESS: f32 = 9.0;
/// Another phase keeps this share of a beat away from those that have been tried.
const APART: f32 = 0.13;
/// Its cost of uneven beats, at which it does not stray after syncopation.
const STEADY: f32 = 1500.0;

/// One way to tap along.
pub(super) struct Candidate {
    pub(super) peak: Peak,
    /// The frame of each of two or more beats.
    pub(super) beats: Vec<usize>,
    #[cfg_attr(not(feature = "train"), expect(dead_code))]
    pub(super) cues: [f32; CUES],
    /// The log odds for it, up to a constant.
    pub(super) score: f32,
}

/// Proposes candidates, and scores them.
pub(super) struct Jury {
    periodicity: Periodicity,
    /// `None` for breakbeats, whose tempi are few and whose phase is found later.
    model: Option<Box<TempoModel>>,
    /// Whether every phase is tried, as training needs.
    pub(super) is_thorough: bool,
}

impl Jury {
    pub(super) fn new(style: Style) -> Self {
        let model = (style == Style::General).then(|| Box::new(TempoModel::embedded()));
        Self { periodicity: Periodicity::new(), model, is_thorough: false }
    }

    /// The candidates of a section. The first has the clearest period.
    pub(super) fn candidates(&self, salience: &Salience) -> Vec<Candidate> {
        let covariance = salience.has_attacks().then(|| self.periodicity.of(&salience.beat));
        let Some(covariance) = covariance.flatten() else { return Vec::new() };
        let (range_bpm, teeth) = self.search();
        let peaks = covariance.peaks(range_bpm, teeth);
        let music = Music::new(salience, covariance);
        let loudest = |peak| self.candidate(&music, peak, (&salience.beat, TIGHTNESS));
        let mut candidates: Vec<_> = peaks.into_iter().take(PERIODS).filter_map(loudest).collect();
        if self.model.is_some() {
            let least = max(candidates.iter().map(|it| it.score)) - HOPELESS;
            let hopeful = candidates.iter().filter(|it| self.is_thorough || it.score > least);
            let curve = music.drum_curve();
            let others: Vec<_> = hopeful
                .flat_map(|first| self.other_phases(&music, first.peak, curve.clone()))
                .collect();
            candidates.extend(others);
        }
        candidates
    }

    /// The tempi to search, and the multiples of a period that speak for it.
    fn search(&self) -> (RangeInclusive<f32>, Teeth) {
        match self.model {
            Some(_) => (48.0..=260.0, [(1.0, 1.0), (2.0, 1.0), (3.0, 0.5), (4.0, 0.5)]),
            // From early hardcore to the fastest drum and bass (Hockman et al., section 1.1).
            None => (115.0..=210.0, [(1.0, 0.5), (2.0, 1.0), (4.0, 1.0), (8.0, 0.5)]),
        }
    }

    /// The best steady paths over `curve`, each clear of those before it.
    fn other_phases(&self, music: &Music, peak: Peak, mut curve: Vec<f32>) -> Vec<Candidate> {
        let reach = (APART * peak.period) as usize;
        let mut others: Vec<Candidate> = Vec::new();
        for _ in 0..OTHER_PHASES {
            for &beat in others.last().map_or(&[][..], |last| &last.beats) {
                let near = beat.saturating_sub(reach)..curve.len().min(beat + reach + 1);
                curve[near].fill(-1.0);
            }
            others.extend(self.candidate(music, peak, (&curve, STEADY)));
        }
        others
    }

    fn candidate(
        &self,
        music: &Music,
        peak: Peak,
        (curve, tightness): (&[f32], f32),
    ) -> Option<Candidate> {
        let beats = Path::best(curve, |_| peak.period, tightness).marks;
        let cues = (beats.len() >= 2).then(|| music.cues(peak, &beats))?;
        let score =
            self.model.as_ref().map_or_else(|| of_a_break(peak, &cues), |it| it.score(&cues));
        score.is_finite().then_some(Candidate { peak, beats, cues, score })
    }
}

/// The log odds for a period in a breakbeat. The weights are round numbers, set on the `jungle` set.
fn of_a_break(peak: Peak, cues: &[f32; CUES]) -> f32 {
    let [strength, clarity, backbeat, swing, early, ..] = *cues;
    let octaves = (60.0 / (peak.period * FRAME_S as f32) / 160.0).log2();
    7.0 * strength + clarity - 20.0 * octaves * octaves + backbeat + 2.0 * swing - early
}

/// The chance of each of `candidates`.
pub(super) fn chances(candidates: &[Candidate]) -> impl Iterator<Item = (&Candidate, f32)> {
    let best = max(candidates.iter().map(|candidate| candidate.score));
    let total: f32 = candidates.iter().map(|candidate| (candidate.score - best).exp()).sum();
    candidates.iter().map(move |candidate| (candidate, (candidate.score - best).exp() / total))
}
