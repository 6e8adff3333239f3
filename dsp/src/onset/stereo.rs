//! Makes two clean channels of any input.

use multiversion::multiversion;

/// Frames handed on at a time: few enough to stay in the first-level cache.
const CHUNK: usize = 1024;
/// -200 dBFS. Anything smaller becomes 0, so that no later stage meets a denormal.
const SMALLEST: f32 = 1e-10;
/// +80 dBFS. Anything larger is a fault and not a sound, and its square could overflow.
const LARGEST: f32 = 1e4;

/// Folds any number of channels into two, and silences NaN, infinite and denormal samples.
pub(crate) struct StereoFold {
    sides: Box<[[f32; CHUNK]; 2]>,
}

impl StereoFold {
    pub(crate) fn new() -> Self {
        Self { sides: Box::new([[0.0; CHUNK]; 2]) }
    }

    /// Gives `sink` the left and right of `channels`, a chunk at a time. Mono has a silent right.
    pub(crate) fn process(&mut self, channels: &[&[f32]], mut sink: impl FnMut(&[f32], &[f32])) {
        let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        for start in (0..frames).step_by(CHUNK) {
            let len = CHUNK.min(frames - start);
            if channels.len() == 1 {
                self.sides[1][..len].fill(0.0);
            }
            for (index, channel) in channels.iter().enumerate() {
                add_clean(&mut self.sides[index % 2][..len], &channel[start..], index < 2);
            }
            sink(&self.sides[0][..len], &self.sides[1][..len]);
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn add_clean(sum: &mut [f32], samples: &[f32], is_first: bool) {
    for (sum, &sample) in sum.iter_mut().zip(samples) {
        let is_sound = (sample.abs() >= SMALLEST) & (sample.abs() < LARGEST);
        *sum = if is_first { 0.0 } else { *sum } + if is_sound { sample } else { 0.0 };
    }
}
