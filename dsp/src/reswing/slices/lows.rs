//! The sound below about 500 Hz, at a low sample rate.
//!
//! Ears follow the phase of a bass note or a drum's boom, so these cannot be cut and mirrored like
//! the rest. At 2 kHz it costs next to nothing to filter them sharply and to predict them.

use multiversion::multiversion;

use super::{
    math::{dot, windowed_sinc},
    predict::{LONGEST_FIT, Predictor},
};
use crate::reswing::tape::{self, Tape};

const LOW_RATE_HZ: f64 = 2000.0;
const CUTOFF_HZ: f64 = 600.0;
/// The resampling filter reaches this many low samples to either side.
pub(super) const REACH: usize = 3;
/// Over two seconds: the longest slice and the longest tail.
const CAPACITY: usize = 4608;

/// Low samples that are made from one read of the tape.
const BATCH: usize = 32;

/// Goes between the two sample rates without delay.
pub(super) struct Resampler {
    /// Frames to a low sample.
    step: usize,
    /// `2 * REACH * step` taps, centred on the first of the second half. Every `step`th sums to one.
    kernel: Vec<f32>,
    window: Vec<f32>,
}

impl Resampler {
    pub(super) fn new(sample_rate: f64) -> Self {
        let step = ((sample_rate / LOW_RATE_HZ) as usize).max(1);
        let reach = (REACH * step) as f64;
        let tap = |index: usize| {
            windowed_sinc(index as f64 - reach, CUTOFF_HZ / LOW_RATE_HZ / step as f64, reach)
        };
        let phase_sum = |index: usize| (0..2 * REACH).map(move |k| tap(k * step + index % step));
        let kernel: Vec<f32> = (0..2 * REACH * step)
            .map(|index| (tap(index) / phase_sum(index).sum::<f64>()) as f32)
            .collect();
        Self { step, window: vec![0.0; kernel.len() + BATCH * step], kernel }
    }

    pub(super) fn step(&self) -> usize {
        self.step
    }

    /// Appends `count` low samples, at most [`BATCH`], of which the first is at `frame`.
    fn down(&mut self, tape: &Tape, channel: usize, frame: i64, count: usize, lows: &mut Vec<f32>) {
        let window = &mut self.window[..self.kernel.len() + (count - 1) * self.step];
        tape.read(channel, frame - (REACH * self.step) as i64, window);
        decimate(window, &self.kernel, self.step, lows);
    }

    /// The low samples that [`add_up`](Self::add_up) reads for `len` frames from `offset`.
    pub(super) fn span(&self, offset: usize, len: usize) -> std::ops::Range<usize> {
        offset / self.step + 1 - REACH..(offset + len - 1) / self.step + REACH + 1
    }

    /// Adds `gain` times the sound of `lows`, which are the [`span`](Self::span) of `offset`.
    pub(super) fn add_up(&self, lows: &[f32], offset: usize, gain: f32, out: &mut [f32]) {
        interpolate(lows, &self.kernel, offset % self.step, gain, out);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn interpolate(lows: &[f32], kernel: &[f32], mut phase: usize, gain: f32, mut out: &mut [f32]) {
    let step = kernel.len() / (2 * REACH);
    for near in lows.array_windows::<{ 2 * REACH }>() {
        let (part, rest) = out.split_at_mut(out.len().min(step - phase));
        let taps: [&[f32]; 2 * REACH] =
            std::array::from_fn(|k| &kernel[k * step + phase..][..part.len()]);
        for (index, out) in part.iter_mut().enumerate() {
            *out = near
                .iter()
                .rev()
                .zip(taps)
                .fold(*out, |sum, (low, taps)| sum + gain * low * taps[index]);
        }
        (out, phase) = (rest, 0);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn decimate(frames: &[f32], kernel: &[f32], step: usize, lows: &mut Vec<f32>) {
    for window in frames.windows(kernel.len()).step_by(step) {
        lows.push(dot(window, kernel) / step as f32);
    }
}

/// The lows of a stretch of tape and, past its end, their prediction.
pub(super) struct Lows {
    /// The frame of the first sample.
    origin: i64,
    channels: Vec<Vec<f32>>,
    /// Worked out so far.
    len: usize,
    /// The samples to predict from. Those after them are predicted.
    known: std::ops::Range<usize>,
    predictor: Predictor,
}

impl Lows {
    pub(super) fn new(channels: usize) -> Self {
        Self {
            origin: 0,
            channels: (0..channels).map(|_| tape::resident(CAPACITY)).collect(),
            len: CAPACITY,
            known: 0..CAPACITY,
            predictor: Predictor::new(channels),
        }
    }

    /// Begins afresh at frame `origin`.
    pub(super) fn start(&mut self, origin: i64) {
        self.origin = origin;
        self.known = 0..CAPACITY;
        self.truncate(0);
    }

    /// Takes nothing from the tape past `decay`, and continues the sound that it holds.
    pub(super) fn stop(&mut self, resampler: &Resampler, decay: std::ops::Range<i64>) {
        let index = |frame: i64| (frame - self.origin).max(0) as usize / resampler.step;
        let end = (index(decay.end) + 1).saturating_sub(REACH);
        self.known = index(decay.start).clamp(end.saturating_sub(LONGEST_FIT), end)..end;
        self.truncate(self.len.min(end));
    }

    fn truncate(&mut self, len: usize) {
        self.len = len;
        self.channels.iter_mut().for_each(|samples| samples.truncate(len));
    }

    /// How many frames lie between the first sample and `frame`.
    pub(super) fn offset(&self, frame: i64) -> usize {
        (frame - self.origin) as usize
    }

    /// Does a little of the work that a stop will call for, so that it does not all fall in one block.
    pub(super) fn work_ahead(&mut self, resampler: &mut Resampler, tape: &Tape) {
        self.extend(resampler, tape, (self.len + LONGEST_FIT / 3).min(self.known.end));
    }

    /// Works out the first `len` samples, as far as there is room.
    pub(super) fn extend(&mut self, resampler: &mut Resampler, tape: &Tape, len: usize) {
        while self.len < len.min(CAPACITY) {
            if self.len < self.known.end {
                let frame = self.origin + (self.len * resampler.step) as i64;
                let count = (len.min(CAPACITY).min(self.known.end) - self.len).min(BATCH);
                for (channel, samples) in self.channels.iter_mut().enumerate() {
                    resampler.down(tape, channel, frame, count, samples);
                }
                self.len += count;
            } else {
                if self.len == self.known.end {
                    self.predictor.fit(&self.channels, self.known.len());
                }
                self.predictor.predict(&mut self.channels);
                self.len += 1;
            }
        }
    }

    pub(super) fn samples(&self, channel: usize) -> &[f32] {
        &self.channels[channel]
    }

    /// Adds `gain` times the sound from `frame` on, which has been worked out.
    pub(super) fn add(
        &self,
        resampler: &Resampler,
        channel: usize,
        frame: i64,
        gain: f32,
        out: &mut [f32],
    ) {
        let offset = self.offset(frame);
        if let Some(lows) = self.channels[channel].get(resampler.span(offset, out.len())) {
            resampler.add_up(lows, offset, gain, out);
        }
    }
}
