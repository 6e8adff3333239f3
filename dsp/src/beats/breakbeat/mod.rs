//! Downbeats in breakbeat music, after Hockman, Davies and Fujinaga, "One in the jungle" (2012).
//! Section numbers and the letters L, E, U and Θ are the paper's. T is added here.

mod low_onsets;
pub(super) mod model;
pub(super) mod segments;

use self::{
    low_onsets::{FRAME_S, LowOnsets},
    model::Model,
    segments::{BAR, Segments, Spectrogram},
};
use super::{
    bars,
    front_end::Heard,
    grid::typical_period_s,
    path::Path,
    rise::frames,
    salience::Salience,
    series::{between, max, peak_near, standardize},
};

/// U, and the frames of L to either side of a beat that get it (section 2.5).
const BEAT_WEIGHT: f32 = 1.3;
const BEAT_RADIUS: usize = 2;
/// What a nat of T is worth in standard deviations of Θ. This and the next four were set on the
/// jungle evaluation half and on other re-sequenced breaks.
const TEMPLATE_WEIGHT: f32 = 0.7;
/// The cost of uneven bars; see [`Path::best`].
const BAR_TIGHTNESS: f32 = 3000.0;
/// In telling beats from off-beats: the nats for a nat of T, which is less than one since the same
/// break comes round again, and for a standard deviation of attack on each beat of a bar.
const PHASE_TEMPLATE_WEIGHT: f32 = 0.3;
const PHASE_ATTACK_WEIGHT: f32 = 0.2;
/// What a low attack counts beside a high one. It may be the bass, which is often off the beat.
const PHASE_LOW_WEIGHT: f32 = 0.3;

/// Which cues join the low-frequency onsets L in finding downbeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "train"), expect(unreachable_pub))]
pub struct Cues {
    /// E: the slope of the regression to the position in the bar.
    pub regression: bool,
    /// U: the weighting of beat times.
    pub beats: bool,
    /// T: the template of a bar's attacks.
    pub template: bool,
}

impl Cues {
    pub(super) const ALL: Self = Self { regression: true, beats: true, template: true };
}

/// What the method needs of a whole recording.
pub(super) struct Breakbeat {
    model: Model,
    spectrogram: Spectrogram,
    low_onsets: LowOnsets,
}

impl Breakbeat {
    pub(super) fn new() -> Self {
        Self {
            model: Model::embedded(),
            spectrogram: Spectrogram::new(),
            low_onsets: LowOnsets::new(),
        }
    }

    pub(super) fn push(&mut self, heard: &Heard) {
        self.low_onsets.push(heard.decimated);
        heard.frames.iter().for_each(|(loudness, _)| self.spectrogram.push(loudness));
    }

    /// The frames of the beats, given an even grid of eighths. Breaks are so syncopated
    /// that the grid may lie on the odd sixteenths, and the loudest attacks between the beats.
    pub(super) fn beats(&self, eighths_s: &[f64], salience: &Salience, cues: Cues) -> Vec<usize> {
        let sixteenths_s = halved(eighths_s);
        let segments = [0, 1].map(|first| {
            let every_other: Vec<f64> = sixteenths_s[first..].iter().copied().step_by(2).collect();
            Segments::of(&self.spectrogram, &every_other)
        });
        let marks: Vec<usize> = sixteenths_s.into_iter().map(frames).collect();
        let mut attacks: Vec<f32> =
            marks.iter().map(|&frame| peak_near(&salience.high, frame, 2)).collect();
        standardize(&mut attacks, 0.5);
        for (attack, &frame) in attacks.iter_mut().zip(&marks) {
            *attack += PHASE_LOW_WEIGHT * peak_near(&salience.low, frame, 2);
        }
        let evidence = |sixteenth: usize| {
            let template = self.model.template(&segments[sixteenth % 2].pattern(sixteenth / 2));
            let on_beats: f32 = attacks[sixteenth..].iter().step_by(4).take(4).sum();
            f32::from(cues.template) * PHASE_TEMPLATE_WEIGHT * template
                + PHASE_ATTACK_WEIGHT * on_beats
        };
        let numbers =
            bars::numbers(&(0..marks.len()).map(evidence).collect::<Vec<_>>(), &[(16, 0.0)]);
        let beats = marks.into_iter().zip(numbers).filter(|(_, number)| number % 4 == 1);
        beats.map(|(frame, _)| frame).collect()
    }

    /// The number in the bar of each of two or more beats.
    pub(super) fn numbers(&self, beats_s: &[f64]) -> Vec<u8> {
        let nearest_beat = |&time_s: &f64| {
            let after =
                beats_s.partition_point(|&beat_s| beat_s < time_s).clamp(1, beats_s.len() - 1);
            after - usize::from(time_s - beats_s[after - 1] < beats_s[after] - time_s)
        };
        let downbeats: Vec<usize> =
            self.downbeats_s(beats_s, Cues::ALL).iter().map(nearest_beat).collect();
        let number = |beat: usize| {
            let bar = downbeats.partition_point(|&downbeat| downbeat <= beat).saturating_sub(1);
            let downbeat = downbeats.get(bar).copied().unwrap_or(0);
            (beat as isize - downbeat as isize).rem_euclid(4) as u8 + 1
        };
        (0..beats_s.len()).map(number).collect()
    }

    /// The downbeats, by dynamic programming over Θ with a period of four beats (section 2.6).
    pub(super) fn downbeats_s(&self, beats_s: &[f64], cues: Cues) -> Vec<f64> {
        /// The beats that a period is the median of. The paper's excerpts have but one tempo.
        const STRETCH: usize = 64;

        let stretches: Vec<(f64, f32)> = (0..beats_s.len() - 1)
            .step_by(STRETCH)
            .map(|first| {
                let stretch = &beats_s[first..beats_s.len().min(first + STRETCH + 1)];
                (stretch[0] / FRAME_S, (4.0 * typical_period_s(stretch) / FRAME_S) as f32)
            })
            .collect();
        let period_at = |frame: usize| {
            stretches[stretches[1..].partition_point(|&(start, _)| start <= frame as f64)].1
        };
        let path = Path::best(&self.fusion(beats_s, cues), period_at, BAR_TIGHTNESS);
        path.marks.into_iter().map(|frame| frame as f64 * FRAME_S).collect()
    }

    /// Θ = L × (1 + E) × U (equation 1), standardized, plus T at the beats.
    fn fusion(&self, beats_s: &[f64], cues: Cues) -> Vec<f32> {
        let eighths_s = halved(beats_s);
        let segments = Segments::of(&self.spectrogram, &eighths_s);
        let mut fused = self.low_onsets.values().to_vec();
        let len = fused.len();
        let around = |time_s: f64| {
            let frame = (time_s / FRAME_S).round() as usize;
            frame.saturating_sub(BEAT_RADIUS).min(len)..(frame + BEAT_RADIUS + 1).min(len)
        };

        if cues.regression {
            let positions =
                (0..eighths_s.len()).map(|eighth| self.model.position(&segments.shingle(eighth)));
            let slopes = slopes(&positions.collect::<Vec<_>>());
            let mut eighth = 0;
            for (frame, value) in fused.iter_mut().enumerate() {
                let time_s = frame as f64 * FRAME_S;
                while eighths_s.get(eighth + 2).is_some() && eighths_s[eighth + 1] <= time_s {
                    eighth += 1;
                }
                let part =
                    (time_s - eighths_s[eighth]) / (eighths_s[eighth + 1] - eighths_s[eighth]);
                *value *= 1.0 + between(&slopes[eighth..], part.max(0.0) as f32).unwrap_or(0.0);
            }
        }
        for &beat_s in beats_s.iter().filter(|_| cues.beats) {
            fused[around(beat_s)].iter_mut().for_each(|value| *value *= BEAT_WEIGHT);
        }
        standardize(&mut fused, f32::MIN_POSITIVE);
        if cues.template {
            let odds: Vec<f32> = (0..beats_s.len())
                .map(|beat| self.model.template(&segments.pattern(2 * beat)))
                .collect();
            // From the lowest up, so that every beat is a better place for a downbeat than none.
            let lowest = -max(odds.iter().map(|odds| -odds));
            for (&beat_s, odds) in beats_s.iter().zip(odds) {
                fused[around(beat_s)]
                    .iter_mut()
                    .for_each(|value| *value += TEMPLATE_WEIGHT * (odds - lowest));
            }
        }
        fused
    }
}

/// `times_s` with the times halfway between them.
fn halved(times_s: &[f64]) -> Vec<f64> {
    let halves =
        times_s.array_windows().flat_map(|&[start_s, end_s]| [start_s, start_s.midpoint(end_s)]);
    halves.chain(times_s.last().copied()).collect()
}

/// E: the slope of a line through the bar of `positions` that starts at each, scaled to lie
/// between 0 and 1 (section 2.3). It is 0 where no whole bar is left.
fn slopes(positions: &[f32]) -> Vec<f32> {
    let slope = |bar: &[f32; BAR]| {
        (bar.iter().enumerate()).map(|(eighth, position)| (eighth as f32 - 3.5) * position).sum()
    };
    let mut slopes: Vec<f32> = positions.array_windows().map(slope).collect();
    let (lowest, highest) = (-max(slopes.iter().map(|slope| -slope)), max(slopes.iter().copied()));
    slopes
        .iter_mut()
        .for_each(|slope| *slope = (*slope - lowest) / (highest - lowest).max(f32::MIN_POSITIVE));
    slopes.resize(positions.len(), 0.0);
    slopes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_slope_of_a_sawtooth_peaks_on_its_downbeats() {
        let positions: Vec<f32> = (5..29).map(|eighth| (eighth % BAR) as f32 / 2.0).collect();
        let slopes = slopes(&positions);
        let peaks: Vec<usize> = (0..slopes.len()).filter(|&eighth| slopes[eighth] > 0.99).collect();
        assert_eq!(peaks, [3, 11]);
        assert!(slopes.iter().all(|slope| (0.0..=1.0).contains(slope)));
    }
}
