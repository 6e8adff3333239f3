//! Continues a low-frequency sound past its end, in phase and with its decay.
//!
//! One linear predictor serves all channels, so they are treated alike. Tones ring on in it, and
//! its own past errors, played backwards, keep the noise at its level.

use std::{array::from_fn, ops::Range};

use multiversion::multiversion;

use super::math::dot;

/// Spans a period of a low bass note.
const ORDER: usize = 48;
/// The most samples that are fitted.
pub(super) const LONGEST_FIT: usize = 200;

#[derive(Clone)]
struct Channel {
    /// The errors of predicting forwards and backwards.
    forward: [f64; LONGEST_FIT],
    backward: [f64; LONGEST_FIT],
    /// The last samples with the decay taken out, newest first.
    recent: [f64; ORDER],
    /// The prediction is kept within this.
    limit: f64,
}

pub(super) struct Predictor {
    channels: Vec<Channel>,
    weights: [f64; ORDER],
    /// The forward errors that drive the prediction.
    errors: Range<usize>,
    /// The decay in one sample, and so far.
    decay: f64,
    gain: f64,
    predicted: usize,
}

impl Predictor {
    pub(super) fn new(channels: usize) -> Self {
        let (forward, backward) = ([0.0; LONGEST_FIT], [0.0; LONGEST_FIT]);
        Self {
            channels: vec![
                Channel { forward, backward, recent: [0.0; ORDER], limit: 0.0 };
                channels
            ],
            weights: [0.0; ORDER],
            errors: 0..0,
            decay: 1.0,
            gain: 1.0,
            predicted: 0,
        }
    }

    /// Learns the last `len` samples of each channel, at most [`LONGEST_FIT`].
    pub(super) fn fit(&mut self, channels: &[Vec<f32>], len: usize) {
        let past = || channels.iter().map(|samples| &samples[samples.len() - len..]);
        let energy = |part: Range<usize>| -> f64 {
            let samples = past().flat_map(|samples| &samples[part.clone()]);
            samples.map(|&sample| f64::from(sample).powi(2)).sum::<f64>() + 1e-30
        };
        let half = len / 2;
        let fall = energy(len - half..len) / energy(0..half);
        self.decay = fall.min(1.0).powf(0.5 / (len - half).max(1) as f64);
        (self.gain, self.predicted) = (1.0, 0);

        // Burg's method takes any sound for a steady one, so it is given one.
        for (channel, samples) in self.channels.iter_mut().zip(past()) {
            let mut gain = 1.0;
            for (steady, &sample) in channel.forward[..len].iter_mut().zip(samples).rev() {
                *steady = gain * f64::from(sample);
                gain *= self.decay;
            }
            let steady = &channel.forward[..len];
            channel.backward[..len].copy_from_slice(steady);
            channel.limit = 1.5 * steady.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
            channel.recent = from_fn(|age| *steady.iter().nth_back(age).unwrap_or(&0.0));
        }
        let order = ORDER.min(len / 3);
        self.weights = burg(&mut self.channels, order, len);
        self.errors = order..len;
    }

    /// Appends the next sample to each channel.
    pub(super) fn predict(&mut self, channels: &mut [Vec<f32>]) {
        self.gain *= self.decay;
        let error = self.errors.clone().nth_back(self.predicted % self.errors.len().max(1));
        self.predicted += 1;
        for (channel, samples) in self.channels.iter_mut().zip(channels) {
            let ringing = dot(&self.weights, &channel.recent);
            let next = ringing + error.map_or(0.0, |index| channel.forward[index]);
            channel.recent.copy_within(..ORDER - 1, 1);
            channel.recent[0] = next;
            samples.push((self.gain * next.max(-channel.limit).min(channel.limit)) as f32);
        }
    }
}

/// Σ f·b and Σ f² + b², in one pass.
#[multiversion(targets("x86_64+avx2"), attrs(inline(never)))]
fn cross_and_power(forward: &[f64], backward: &[f64]) -> (f64, f64) {
    let ((forward, f_rest), (backward, b_rest)) =
        (forward.as_chunks::<4>(), backward.as_chunks::<4>());
    let mut sums = [[0.0; 4]; 2];
    for (f, b) in forward.iter().zip(backward) {
        sums = [
            from_fn(|lane| sums[0][lane] + f[lane] * b[lane]),
            from_fn(|lane| sums[1][lane] + (f[lane] * f[lane] + b[lane] * b[lane])),
        ];
    }
    // Without this, the compiler pairs each lane's two sums in place of the lanes.
    let [cross, power] = std::hint::black_box(sums).map(|lanes| lanes.iter().sum());
    f_rest
        .iter()
        .zip(b_rest)
        .fold((cross, power), |(cross, power), (f, b)| (cross + f * b, power + f * f + b * b))
}

/// One stage of the lattice. As a function of its own, it shows the compiler that the two slices do
/// not overlap.
#[multiversion(targets("x86_64+avx2"), attrs(inline(never)))]
fn reflect(forward: &mut [f64], backward: &mut [f64], reflection: f64) {
    for (f, b) in forward.iter_mut().zip(backward) {
        (*f, *b) = (*f - reflection * *b, *b - reflection * *f);
    }
}

/// Burg's recursion, whose predictor is always stable.
#[multiversion(targets("x86_64+avx2"))]
fn burg(channels: &mut [Channel], order: usize, len: usize) -> [f64; ORDER] {
    let mut weights = [0.0; ORDER];
    for stage in 0..order {
        let count = len - stage - 1;
        let (mut cross, mut power) = (0.0, 1e-30);
        for channel in &*channels {
            let (forward, backward) =
                (&channel.forward[stage + 1..len], &channel.backward[..count]);
            let sums = cross_and_power(forward, backward);
            (cross, power) = (cross + sums.0, power + sums.1);
        }
        let reflection = 2.0 * cross / power;
        for channel in &mut *channels {
            reflect(
                &mut channel.forward[stage + 1..len],
                &mut channel.backward[..count],
                reflection,
            );
        }
        let earlier = weights;
        for tap in 0..stage {
            weights[tap] -= reflection * earlier[stage - 1 - tap];
        }
        weights[stage] = reflection;
    }
    weights
}
