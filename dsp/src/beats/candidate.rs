//! Judges a period by the rhythm that it makes of the music, which settles the metrical level.
//!
//! The weights are in nats. They are round numbers set on the GTZAN evaluation half and the drum
//! sets, and cross-validated there.

use std::ops::RangeInclusive;

use super::{
    Style,
    path::Path,
    periodicity::{Peak, Periodicity, Teeth},
    rise::FRAME_S,
    salience::Salience,
    series::{between, max, mean, peak_near},
};

/// The cost of uneven beats; see [`Path::best`].
pub(super) const TIGHTNESS: f32 = 300.0;
/// The number of periods that are tried.
const CANDIDATES: usize = 8;
/// For the logarithm of how far the beats stand out together.
const STRENGTH_WEIGHT: f32 = 7.0;
/// For the logarithm of how clearly the period repeats.
const CLARITY_WEIGHT: f32 = 1.0;
/// For low and high attacks that take turns, as kick and snare do.
const BACKBEAT_WEIGHT: f32 = 1.0;
/// For a late off-beat with nothing before it: a long-short pair that sums to the beat.
const SWING_WEIGHT: f32 = 2.0;
/// Against attacks in the first half of the pair, which suggest that it is really two.
const CROWDING_COST: f32 = 1.0;

/// The parts that a beat is cut into to see what lies between beats.
const PARTS: usize = 24;

/// What is expected of the tempo before listening.
struct Tempi {
    range_bpm: RangeInclusive<f32>,
    usual_bpm: f32,
    /// The cost of an octave from the usual tempo, which grows as the square.
    octave_cost: f32,
    teeth: Teeth,
}

impl Tempi {
    fn of(style: Style) -> Self {
        match style {
            Style::General => Self {
                range_bpm: 48.0..=260.0,
                usual_bpm: 120.0,
                octave_cost: 2.2,
                teeth: [(1.0, 1.0), (2.0, 1.0), (3.0, 0.5), (4.0, 0.5)],
            },
            // From early hardcore to the fastest drum and bass (Hockman et al., section 1.1).
            Style::Breakbeat => Self {
                range_bpm: 115.0..=210.0,
                usual_bpm: 160.0,
                octave_cost: 20.0,
                teeth: [(1.0, 0.5), (2.0, 1.0), (4.0, 1.0), (8.0, 0.5)],
            },
        }
    }
}

/// One way to tap along.
pub(super) struct Candidate {
    pub(super) peak: Peak,
    /// The frame of each beat.
    pub(super) beats: Vec<usize>,
    /// The log odds for it, up to a constant.
    pub(super) score: f32,
}

impl Candidate {
    /// A candidate for each of the clearest periods, the clearest first.
    pub(super) fn all(salience: &Salience, periodicity: &Periodicity, style: Style) -> Vec<Self> {
        if !salience.has_attacks() {
            return Vec::new();
        }
        let tempi = Tempi::of(style);
        let peaks = periodicity.peaks(&salience.beat, tempi.range_bpm.clone(), tempi.teeth);
        peaks
            .into_iter()
            .take(CANDIDATES)
            .filter_map(|peak| Self::new(salience, peak, &tempi))
            .collect()
    }

    fn new(salience: &Salience, peak: Peak, tempi: &Tempi) -> Option<Self> {
        let Path { marks: beats, mean_score } =
            Path::best(&salience.beat, |_| peak.period, TIGHTNESS);
        if beats.len() < 2 || mean_score <= 0.0 {
            return None;
        }
        let octaves = (60.0 / (peak.period * FRAME_S as f32) / tempi.usual_bpm).log2();
        // The mean of n beats stands out from chance by the root of n.
        let strength = mean_score / peak.period.sqrt();
        let profile = profile(&salience.beat, &beats);
        let [early, halfway, late] =
            [5..10, 11..14, 14..19].map(|parts| max(profile[parts].iter().copied()));
        let swing = (late - halfway.max(early).max(0.0)).max(0.0) / profile[0].max(late);
        let score = STRENGTH_WEIGHT * strength.ln() + CLARITY_WEIGHT * peak.clarity.ln()
            - tempi.octave_cost * octaves * octaves
            + BACKBEAT_WEIGHT * backbeat(salience, &beats)
            + SWING_WEIGHT * swing
            - CROWDING_COST * early;
        score.is_finite().then_some(Self { peak, beats, score })
    }
}

/// The mean of `curve` at each part of the beat.
fn profile(curve: &[f32], beats: &[usize]) -> [f32; PARTS] {
    std::array::from_fn(|part| {
        mean(beats.array_windows().filter_map(|&[start, end]| {
            between(&curve[start..], ((end - start) * part) as f32 / PARTS as f32)
        }))
    })
}

/// How much the balance of kick and snare, and of other low and high attacks, differs between odd and even beats.
fn backbeat(salience: &Salience, beats: &[usize]) -> f32 {
    let balance = |&beat: &usize| {
        let registers =
            peak_near(&salience.low, beat, 2) / 2.0 - peak_near(&salience.high, beat, 2);
        registers + 2.0 * salience.kick_or_snare(beat)
    };
    let [odd, even] = [0, 1].map(|first| mean(beats[first..].iter().step_by(2).map(balance)));
    (odd - even).abs()
}
