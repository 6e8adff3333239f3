//! L: the complex spectral difference in the lowest 5 of 40 ERB bands (section 2.4).

use rustfft::num_complex::Complex32;

use crate::{beats::stft::Stft, onset::RATE_HZ};

/// 11.6 ms, as in the paper.
const HOP: usize = 93;
pub(super) const FRAME_S: f64 = HOP as f64 / RATE_HZ;
const SIZE: usize = 256;
const BANDS: f32 = 40.0;
const LOW_BANDS: f32 = 5.0;
/// The bands span the paper's audio, up to half of 44.1 kHz.
const SPAN_HZ: (f32, f32) = (50.0, 22_050.0);

/// One bin of the low bands, and what it held in the last two frames.
struct Bin {
    index: usize,
    weight: f32,
    last: Complex32,
    before: Complex32,
}

/// L for a whole recording.
pub(super) struct LowOnsets {
    stft: Stft,
    bins: Vec<Bin>,
    values: Vec<f32>,
}

impl LowOnsets {
    pub(super) fn new() -> Self {
        // Glasberg and Moore's ERB number, up to a factor that cancels.
        let erbs = |hz: f32| (1.0 + 0.00437 * hz).ln();
        let bin = |index: usize| {
            let hz = index as f32 * RATE_HZ as f32 / SIZE as f32;
            let band =
                (BANDS - 1.0) * (erbs(hz) - erbs(SPAN_HZ.0)) / (erbs(SPAN_HZ.1) - erbs(SPAN_HZ.0));
            // The sum of five overlapping triangles, centred on bands 0 to 4.
            let weight = (band + 1.0).min(LOW_BANDS - band).min(1.0);
            (weight > 0.0).then_some(Bin {
                index,
                weight,
                last: Complex32::ZERO,
                before: Complex32::ZERO,
            })
        };
        Self {
            stft: Stft::new(SIZE, HOP),
            bins: (1..SIZE / 2).filter_map(bin).collect(),
            values: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, input: &[f32]) {
        self.stft.process(input, |spectrum| {
            let difference = |bin: &mut Bin| {
                // A steady partial keeps its size, and turns as far as it did the last time.
                let unit = |value: Complex32| value / size(value).max(f32::MIN_POSITIVE.sqrt());
                let expected = bin.last * unit(bin.last) * unit(bin.before).conj();
                (bin.before, bin.last) = (bin.last, spectrum[bin.index]);
                2.0 * bin.weight * size(bin.last - expected)
            };
            self.values.push(self.bins.iter_mut().map(difference).sum());
        });
    }

    /// A value for each [`FRAME_S`].
    pub(super) fn values(&self) -> &[f32] {
        &self.values
    }
}

/// The magnitude, without the slow guard against overflow that `norm` has.
fn size(value: Complex32) -> f32 {
    value.norm_sqr().sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        beats::series::{argmax, max},
        synth::sine,
    };

    /// L of a tone that sets in at 0.5 s.
    fn of_tone(hz: f64) -> Vec<f32> {
        let audio = [vec![0.0; 4000], sine(hz, 0.5, RATE_HZ)].concat();
        let mut onsets = LowOnsets::new();
        onsets.push(&audio);
        onsets.values
    }

    #[test]
    fn it_answers_the_start_of_a_low_note_and_neither_its_sustain_nor_a_high_one() {
        let low = of_tone(110.0);
        let (frame, peak) = argmax(low.iter().copied());
        assert!((frame as f64 * FRAME_S - 0.5).abs() < 2.0 * FRAME_S, "frame {frame}");
        assert!(max(low[frame + 5..].iter().copied()) < 0.05 * peak);
        assert!(max(of_tone(1500.0)) < 0.1 * peak);
    }
}
