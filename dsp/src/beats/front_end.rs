//! The way from samples to rises and hits, which both trackers share.

use super::rise::{FRAME_S, Loudness, Rise};
use crate::{
    hits::{Detector, Hit},
    math::exp2,
    mono::Mixer,
    onset::{BANDS, Decimator, MelSpectrogram},
};

/// What one chunk of input has completed.
pub(super) struct Heard<'a> {
    /// The audio at 8 kHz.
    pub(super) decimated: &'a [f32],
    pub(super) frames: &'a [(Loudness, Rise)],
    /// Hits, whose frames came in earlier.
    pub(super) hits: &'a [Hit],
}

pub(super) struct FrontEnd {
    sample_rate: f64,
    samples: u64,
    mixer: Mixer,
    decimator: Decimator,
    mel: MelSpectrogram,
    /// The last two frames, the older first.
    earlier: [Loudness; 2],
    frames: Vec<(Loudness, Rise)>,
    detector: Detector,
    hits: Vec<Hit>,
}

impl FrontEnd {
    pub(super) fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            samples: 0,
            mixer: Mixer::new(),
            decimator: Decimator::new(sample_rate),
            mel: MelSpectrogram::new(FRAME_S),
            earlier: [[0.0; BANDS]; 2],
            frames: Vec::new(),
            detector: Detector::new(sample_rate),
            hits: Vec::new(),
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
        self.mixer.process(channels, |mono| {
            self.samples += mono.len() as u64;
            let decimated = self.decimator.process(mono);
            self.frames.clear();
            self.mel.process(decimated, |frame| {
                let mut loudness = frame.level_db;
                loudness
                    .iter_mut()
                    .for_each(|db| *db = exp2(*db * (std::f32::consts::LOG2_10 / 40.0)));
                self.frames.push((loudness, Rise::between(&self.earlier[0], &loudness)));
                self.earlier = [self.earlier[1], loudness];
            });
            self.hits.clear();
            self.detector.process(&[mono], |hit| self.hits.push(hit));
            sink(Heard { decimated, frames: &self.frames, hits: &self.hits });
        });
    }
}
