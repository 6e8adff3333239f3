//! Makes one clean channel of any input, which is all that analysis listens to.

use multiversion::multiversion;

/// Frames handed on at a time: few enough to stay in the cache.
const CHUNK: usize = 4096;
/// Of left and right. They are unequal, so that a pair in opposite polarity does not cancel.
const GAINS: [f32; 2] = [0.62, 0.38];
/// -200 dBFS. Anything smaller becomes 0, so that no later stage meets a denormal.
const SMALLEST: f32 = 1e-10;
/// +80 dBFS. Anything larger is a fault and not a sound, and its square could overflow.
const LARGEST: f32 = 1e4;

/// The length of the shortest of `channels`.
pub(crate) fn frames(channels: &[impl AsRef<[f32]>]) -> usize {
    channels.iter().map(|channel| channel.as_ref().len()).min().unwrap_or(0)
}

/// Fills `mono` with `channels` from frame `start` on. NaN, infinite and denormal samples are
/// silenced.
pub(crate) fn mix(mono: &mut [f32], channels: &[impl AsRef<[f32]>], start: usize) {
    for (index, channel) in channels.iter().enumerate() {
        let gain = if channels.len() == 1 { 1.0 } else { GAINS[index % 2] };
        add_clean(mono, &channel.as_ref()[start..], gain, index == 0);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_clean(sum: &mut [f32], samples: &[f32], gain: f32, is_first: bool) {
    for (sum, &sample) in sum.iter_mut().zip(samples) {
        let is_sound = (sample.abs() >= SMALLEST) & (sample.abs() < LARGEST);
        *sum = if is_first { 0.0 } else { *sum } + gain * if is_sound { sample } else { 0.0 };
    }
}

/// Room to [`mix`] blocks of any length.
pub(crate) struct Mixer(Vec<f32>);

impl Mixer {
    pub(crate) fn new() -> Self {
        Self(vec![0.0; CHUNK])
    }

    /// Gives `sink` the mix of `channels`, a chunk at a time.
    pub(crate) fn process(&mut self, channels: &[&[f32]], mut sink: impl FnMut(&[f32])) {
        let frames = frames(channels);
        for start in (0..frames).step_by(CHUNK) {
            let mono = &mut self.0[..CHUNK.min(frames - start)];
            mix(mono, channels, start);
            sink(mono);
        }
    }
}
