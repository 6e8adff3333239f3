//! How many beats a bar has, by the distance at which the pattern comes round again.

use super::{
    rise::frames,
    salience::Salience,
    series::{mean, peak_near},
};

/// The beats in a bar, and what each beat of such a bar costs in nats.
pub(super) type Meter = (usize, f32);

/// Most music is in four.
const USUAL: [Meter; 4] = [(4, 0.0), (3, 0.1), (5, 0.3), (7, 0.35)];
/// The nats for each beat that a perfect correlation is worth.
const LIKENESS_WEIGHT: f32 = 1.0;
/// The variance of patterns whose beats differ only as one stroke does from the next.
const SLIGHT: f32 = 6.0;

/// The attacks on the four sixteenths of a beat: low, high, and of kick against snare.
type Pattern = [f32; 12];

/// Each meter's cost for the beats at `times_s`.
pub(super) fn of(times_s: &[f64], salience: &Salience) -> Vec<Meter> {
    let pattern = |&[start_s, end_s]: &[f64; 2]| -> Pattern {
        std::array::from_fn(|index| {
            let frame = frames(start_s + (end_s - start_s) * (index / 3) as f64 / 4.0);
            match index % 3 {
                0 => peak_near(&salience.low, frame, 4),
                1 => peak_near(&salience.high, frame, 4),
                _ => 2.0 * salience.kick_or_snare(frame),
            }
        })
    };
    let mut patterns: Vec<Pattern> = times_s.array_windows().map(pattern).collect();
    let usual: Pattern = std::array::from_fn(|index| mean(patterns.iter().map(|it| it[index])));
    for pattern in &mut patterns {
        *pattern = std::array::from_fn(|index| pattern[index] - usual[index]);
    }
    let covariance = |lag: usize| {
        let pairs = patterns.iter().zip(patterns.iter().skip(lag));
        (patterns.len() > lag + 1).then(|| mean(pairs.map(|(a, b)| crate::math::dot(a, b))))
    };
    let variance = covariance(0).unwrap_or(0.0) + SLIGHT;
    let likeness =
        |beats: usize| mean([beats, 2 * beats].into_iter().filter_map(covariance)) / variance;
    USUAL.iter().map(|&(beats, cost)| (beats, cost - LIKENESS_WEIGHT * likeness(beats))).collect()
}
