//! What one way of tapping along makes of the music, as numbers for the `model` to weigh.

use std::ops::RangeInclusive;

use super::{
    path::Path,
    periodicity::{Covariance, Peak},
    rise::{FRAME_S, Struck},
    salience::Salience,
    series::{max, mean, peak_near},
};

/// How many there are.
pub const CUES: usize = 48;

/// The parts that a beat is cut into to see what lies between beats.
const PARTS: usize = 24;
/// Those of a sixteenth or a triplet, of a straight off-beat, and of a swung one or a last sixteenth.
const EARLY: RangeInclusive<usize> = 5..=9;
const HALFWAY: RangeInclusive<usize> = 11..=13;
const LATE: RangeInclusive<usize> = 14..=19;
/// A hit this near to a beat is on it.
const ON_S: f32 = 0.035;

/// A section of music, made ready to be tapped along to.
pub(super) struct Music<'a> {
    pub(super) salience: &'a Salience,
    pub(super) covariance: Covariance,
    /// The frames that have hits, and what each holds of every [`Layer`].
    hits: Vec<(usize, [f32; LAYERS])>,
}

/// What is folded over the beats.
#[derive(Clone, Copy)]
enum Layer {
    Kick,
    Snare,
    Cymbal,
    Any,
    /// The same drums by their loudness, which tells a backbeat from a ghost note.
    LoudKick,
    LoudSnare,
}

const LAYERS: usize = 6;

impl<'a> Music<'a> {
    pub(super) fn new(salience: &'a Salience, covariance: Covariance) -> Self {
        let layers = |&(frame, Struck { kick, snare, cymbal, surest, .. })| {
            let loudness = (peak_near(&salience.beat, frame, 2).max(0.0) / 3.0).powi(2);
            (frame, [kick, snare, cymbal, surest, loudness * kick, loudness * snare])
        };
        Self { salience, covariance, hits: salience.struck.iter().map(layers).collect() }
    }

    /// A curve to place beats on, in which kick and snare count however soft they are.
    pub(super) fn drum_curve(&self) -> Vec<f32> {
        let mut curve: Vec<f32> = self.salience.beat.iter().map(|value| value.min(2.5)).collect();
        for &(frame, [kick, snare, _, _, _, loud_snare]) in &self.hits {
            let height = 1.5 * (kick + snare).min(1.0) + 1.5 * loud_snare.min(1.5);
            for (near, value) in
                curve.iter_mut().enumerate().take(frame + 3).skip(frame.saturating_sub(2))
            {
                *value += height * (1.0 - near.abs_diff(frame) as f32 / 4.0);
            }
        }
        curve
    }

    /// The cues of two or more `beats` at the period of `peak`. The first five are how far they
    /// stand out, how clearly they repeat, a backbeat, a swung off-beat, and an early note.
    pub(super) fn cues(&self, peak: Peak, beats: &[usize]) -> [f32; CUES] {
        let mut cues = (self.of_loudness(peak, beats).into_iter())
            .chain(self.of_period(peak.period))
            .chain(self.of_drums(peak.period, beats));
        std::array::from_fn(|_| cues.next().unwrap_or(0.0))
    }

    fn of_loudness(&self, peak: Peak, beats: &[usize]) -> [f32; 16] {
        let Salience { beat: curve, low, high, .. } = self.salience;
        let all = profile(curve, beats);
        let top = |parts: RangeInclusive<usize>| max(all[parts].iter().copied());
        let [early, halfway, late] = [EARLY, HALFWAY, 14..=18].map(top);
        let on = |curve: &[f32]| mean(beats.iter().map(|&beat| curve[beat]));
        let unevenness = Path::unevenness(beats, peak.period);
        // Low and high attacks that take turns, as kick and snare do.
        let balance = |beat| {
            let registers = peak_near(low, beat, 2) / 2.0 - peak_near(high, beat, 2);
            registers + 2.0 * self.salience.kick_or_snare(beat)
        };
        [
            // The mean of n beats stands out from chance by the root of n.
            ((on(curve) - unevenness).max(0.05) / peak.period.sqrt()).ln(),
            peak.clarity.ln(),
            alternation(beats, balance),
            (late - halfway.max(early).max(0.0)).max(0.0) / all[0].max(late).max(0.1),
            early,
            halfway,
            late,
            top(5..=7).min(top(17..=20)),
            all[8].min(all[16]),
            on(curve),
            on(low),
            on(high),
            unevenness,
            mean(beats.iter().map(|&beat| f32::from(peak_near(curve, beat, 2) < 0.2))),
            alternation(beats, |beat| peak_near(curve, beat, 2)) / (on(curve).abs() + 0.3),
            max(profile(low, beats)[5..20].iter().copied()),
        ]
    }

    fn of_period(&self, period: f32) -> [f32; 9] {
        let octaves = (0.5 / (period * FRAME_S as f32)).log2();
        let [a, b, c, d, e, f, g] = [1.0 / 3.0, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0]
            .map(|beats| self.covariance.at(beats * period));
        [octaves, octaves * octaves, a, b, c, d, e, f, g]
    }

    fn of_drums(&self, period: f32, beats: &[usize]) -> [f32; 23] {
        use Layer::*;
        let fold = Fold::of(&self.hits, beats);
        let reach =
            ((ON_S / (period * FRAME_S as f32) * PARTS as f32).round() as usize).clamp(1, 2);
        let on = || PARTS - reach..=PARTS + reach;
        let all = |layer| fold.sum(layer, 0..=PARTS - 1);
        let share = |layer| fold.sum(layer, on()) / (all(layer) + 0.15);
        let is_marked = |&beat: &usize| {
            let marks = self.salience.struck_near(beat).map(|(_, it)| it.kick + it.snare);
            f32::from(marks.sum::<f32>() > 0.3)
        };
        let drum =
            |(_, [kick, snare, cymbal, ..]): &(usize, [f32; LAYERS])| kick.max(*snare).max(*cymbal);
        [
            share(Kick),
            share(Snare),
            share(Cymbal),
            share(LoudKick),
            share(LoudSnare),
            fold.sum(Kick, on()),
            fold.sum(Snare, on()),
            fold.sum(Cymbal, on()),
            fold.alternation(Kick, on()),
            fold.alternation(Snare, on()),
            fold.alternation(Cymbal, on()),
            fold.sum(Kick, HALFWAY),
            fold.sum(Snare, HALFWAY),
            fold.sum(Cymbal, HALFWAY),
            fold.sum(Cymbal, LATE),
            fold.sum(Cymbal, 4..=10),
            fold.sum(Cymbal, 5..=8).min(fold.sum(Cymbal, 17..=20)),
            // The ride's pattern has an off-beat in every other beat.
            fold.alternation(Cymbal, LATE),
            fold.alternation(Any, 11..=19),
            (fold.sum(Any, 3..=4) + fold.sum(Any, 10..=10) + fold.sum(Any, 21..=21))
                / (all(Any) + 0.3),
            (all(Any) + 0.3).ln(),
            mean(beats.iter().map(is_marked)),
            // High on a drum bus, and low in a dense mix.
            mean(self.hits.iter().map(drum)),
        ]
    }
}

/// Each layer's hits for each beat, laid over two beats.
struct Fold([[f32; LAYERS]; 2 * PARTS]);

impl Fold {
    fn of(hits: &[(usize, [f32; LAYERS])], beats: &[usize]) -> Self {
        let (mut parts, mut index) = ([[0.0; LAYERS]; 2 * PARTS], 0);
        let count = beats.len() - 1;
        for (frame, layers) in
            hits.iter().filter(|(frame, _)| (beats[0]..beats[count]).contains(frame))
        {
            while beats[index + 1] <= *frame {
                index += 1;
            }
            let length = beats[index + 1] - beats[index];
            let part = index * PARTS + ((frame - beats[index]) * PARTS + length / 2) / length;
            for (sum, value) in parts[part % (2 * PARTS)].iter_mut().zip(layers) {
                *sum += value / count as f32;
            }
        }
        Self(parts)
    }

    /// The hits in some `parts` of the odd beats, and of the even ones.
    fn sides(&self, layer: Layer, parts: RangeInclusive<usize>) -> [f32; 2] {
        let at = |part: usize| self.0[part % (2 * PARTS)][layer as usize];
        [0, PARTS].map(|first| parts.clone().map(|part| at(first + part)).sum())
    }

    fn sum(&self, layer: Layer, parts: RangeInclusive<usize>) -> f32 {
        self.sides(layer, parts).iter().sum()
    }

    fn alternation(&self, layer: Layer, parts: RangeInclusive<usize>) -> f32 {
        let [odd, even] = self.sides(layer, parts);
        (odd - even).abs()
    }
}

/// The mean of `curve` at each part of the beat.
fn profile(curve: &[f32], beats: &[usize]) -> [f32; PARTS] {
    let mut sums = [0.0; PARTS];
    for &[start, end] in beats.array_windows() {
        for (part, sum) in sums.iter_mut().enumerate() {
            *sum += curve[start + ((end - start) * part + PARTS / 2) / PARTS];
        }
    }
    sums.map(|sum| sum / (beats.len() - 1) as f32)
}

/// How much the mean `value` of the odd beats differs from that of the even ones.
fn alternation(beats: &[usize], value: impl Fn(usize) -> f32) -> f32 {
    let side = |first: usize| mean(beats[first..].iter().step_by(2).map(|&beat| value(beat)));
    (side(0) - side(1)).abs()
}
