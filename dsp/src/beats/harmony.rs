//! The pitches that sound: chords as chroma, and the bass as a spectrum.

use multiversion::multiversion;
use rustfft::num_complex::Complex32;

use super::stft::Stft;
use crate::onset::RATE_HZ;

/// 128 ms, for bins of 7.8 Hz.
const SIZE: usize = 1024;
const HOP: usize = SIZE / 2;
const BIN_HZ: f32 = RATE_HZ as f32 / SIZE as f32;
/// Chroma is taken from 100 Hz to 2 kHz.
const CHROMA_BINS: std::ops::Range<usize> = 13..256;
/// The bass lies from 39 to 290 Hz.
const BASS_BINS: std::ops::Range<usize> = 5..37;
/// A partial is what stands above the mean of the bins this near to it.
const SURROUNDINGS: usize = 4;

/// The loudness of the partials in a stretch of sound.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pitches {
    pub(super) chroma: [f32; 12],
    pub(super) bass: [f32; BASS_BINS.end - BASS_BINS.start],
}

/// The [`Pitches`] of a whole recording.
pub(super) struct Harmony {
    stft: Stft,
    pitch_classes: [u8; CHROMA_BINS.end],
    frames: Vec<Pitches>,
}

impl Harmony {
    pub(super) fn new() -> Self {
        let class =
            |bin| (12.0 * (bin as f32 * BIN_HZ / 440.0).log2()).round().rem_euclid(12.0) as u8;
        Self {
            stft: Stft::new(SIZE, HOP),
            pitch_classes: std::array::from_fn(class),
            frames: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, input: &[f32]) {
        let Self { stft, pitch_classes, frames } = self;
        stft.process(input, |spectrum| frames.push(pitches(spectrum, pitch_classes)));
    }

    /// The mean between two times; silence where there is no frame.
    pub(super) fn between(&self, start_s: f64, end_s: f64) -> Pitches {
        let frame =
            |time_s: f64| ((time_s * RATE_HZ / HOP as f64).ceil() as usize).min(self.frames.len());
        let frames = self.frames.get(frame(start_s)..frame(end_s)).unwrap_or_default();
        let mean = |value: &dyn Fn(&Pitches) -> f32| super::series::mean(frames.iter().map(value));
        Pitches {
            chroma: std::array::from_fn(|class| mean(&|frame| frame.chroma[class])),
            bass: std::array::from_fn(|bin| mean(&|frame| frame.bass[bin])),
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn pitches(spectrum: &[Complex32], pitch_classes: &[u8; CHROMA_BINS.end]) -> Pitches {
    let (mut loudness, mut partials) =
        ([0.0; CHROMA_BINS.end + SURROUNDINGS], [0.0; CHROMA_BINS.end]);
    for (loudness, bin) in loudness.iter_mut().zip(spectrum) {
        *loudness = (2.0 * bin.norm_sqr()).sqrt().sqrt();
    }
    for bin in SURROUNDINGS..CHROMA_BINS.end {
        let around = &loudness[bin - SURROUNDINGS..][..2 * SURROUNDINGS + 1];
        partials[bin] = (loudness[bin] - around.iter().sum::<f32>() / around.len() as f32).max(0.0);
    }
    let mut chroma = [0.0; 12];
    for bin in CHROMA_BINS {
        chroma[usize::from(pitch_classes[bin])] += partials[bin];
    }
    Pitches { chroma, bass: std::array::from_fn(|bin| partials[BASS_BINS.start + bin]) }
}
