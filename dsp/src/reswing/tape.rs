//! The recent input, addressed by frame number.

/// Silence whose pages have been written to, so that the audio thread does not wait for them.
pub(super) fn resident(len: usize) -> Vec<f32> {
    let mut samples = vec![1.0; len];
    std::hint::black_box(&mut samples).fill(0.0);
    samples
}

/// A ring of audio. Frames count from the last reset; before it lies silence.
pub(super) struct Tape {
    /// One ring a channel, all of the same power-of-two length.
    channels: Vec<Vec<f32>>,
    /// The next frame to be written.
    end: i64,
}

impl Tape {
    pub(super) fn new(channels: usize, frames: usize) -> Self {
        Self {
            channels: (0..channels).map(|_| resident(frames.next_power_of_two())).collect(),
            end: 0,
        }
    }

    pub(super) fn reset(&mut self) {
        self.end = 0;
    }

    pub(super) fn channels(&self) -> usize {
        self.channels.len()
    }

    pub(super) fn end(&self) -> i64 {
        self.end
    }

    /// Appends `frames` of each channel. Missing channels, and samples that are not finite, are
    /// recorded as silence.
    pub(super) fn write<'a>(&mut self, mut input: impl Iterator<Item = &'a [f32]>, frames: usize) {
        for ring in &mut self.channels {
            let (older, newer) = {
                let start = self.end as usize & (ring.len() - 1);
                ring.split_at_mut(start)
            };
            let first = frames.min(newer.len());
            let samples = input.next();
            for (part, from) in [(&mut newer[..first], 0), (&mut older[..frames - first], first)] {
                let Some(samples) = samples else {
                    part.fill(0.0);
                    continue;
                };
                for (slot, &sample) in part.iter_mut().zip(&samples[from..]) {
                    *slot = if sample.is_finite() { sample } else { 0.0 };
                }
            }
        }
        self.end += frames as i64;
    }

    /// Fills `out` from frame `start` on.
    pub(super) fn read(&self, channel: usize, start: i64, out: &mut [f32]) {
        let ring = &self.channels[channel];
        #[cfg(test)]
        assert!(
            start >= self.end - ring.len() as i64 && start + out.len() as i64 <= self.end,
            "read outside the tape"
        );
        let (silence, out) = out.split_at_mut((-start).clamp(0, out.len() as i64) as usize);
        silence.fill(0.0);
        let start = start.max(0) as usize & (ring.len() - 1);
        let (first, second) = out.split_at_mut(out.len().min(ring.len() - start));
        first.copy_from_slice(&ring[start..start + first.len()]);
        second.copy_from_slice(&ring[..second.len()]);
    }
}
