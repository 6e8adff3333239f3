//! The way from samples to rises, which both trackers share.

use rustfft::num_complex::Complex32;

use super::rise::{Loudness, Rise};
use crate::onset::{BANDS, Decimator, MelSpectrogram, StereoFold};

/// What one chunk of input has completed.
pub(super) struct Heard<'a> {
    /// The audio at 8 kHz, as left + i·right.
    pub(super) decimated: &'a [Complex32],
    pub(super) frames: &'a [(Loudness, Rise)],
}

pub(super) struct FrontEnd {
    sample_rate: f64,
    samples: u64,
    fold: StereoFold,
    decimator: Decimator,
    mel: MelSpectrogram,
    /// Only every other frame of the spectrogram is used.
    mel_frames: u64,
    /// The last two frames that were, the older first.
    earlier: [Loudness; 2],
    frames: Vec<(Loudness, Rise)>,
}

impl FrontEnd {
    pub(super) fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            samples: 0,
            fold: StereoFold::new(),
            decimator: Decimator::new(sample_rate),
            mel: MelSpectrogram::new(),
            mel_frames: 0,
            earlier: [[0.0; BANDS]; 2],
            frames: Vec::new(),
        }
    }

    pub(super) fn sample_rate(&self) -> f64 {
        self.sample_rate
    }

    /// The time of the next sample to come.
    pub(super) fn now_s(&self) -> f64 {
        self.samples as f64 / self.sample_rate
    }

    pub(super) fn process(&mut self, channels: &[&[f32]], mut sink: impl FnMut(Heard)) {
        self.fold.process(channels, |left, right| {
            self.samples += left.len() as u64;
            let decimated = self.decimator.process(left, right);
            self.frames.clear();
            self.mel.process(decimated, |frame| {
                if self.mel_frames.is_multiple_of(2) {
                    let loudness =
                        frame.level_db.map(|db| (db * (std::f32::consts::LOG2_10 / 40.0)).exp2());
                    self.frames.push((loudness, Rise::between(&self.earlier[0], &loudness)));
                    self.earlier = [self.earlier[1], loudness];
                }
                self.mel_frames += 1;
            });
            sink(Heard { decimated, frames: &self.frames });
        });
    }
}
