//! The latency, as any thread may ask for it. It follows from the parameters at once, so it is
//! right after a preset or an edit even if no block has been processed since.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use atomic_float::AtomicF64;
use swingscope_dsp::reswing::Reach;
use swingscope_gui::Mode;

/// How far the re-swing looks ahead in `mode`, if it runs at all.
pub(crate) fn reach(mode: Mode) -> Option<Reach> {
    match mode {
        Mode::Meter => None,
        Mode::Reswing => Some(Reach::Full),
        Mode::ReswingLive => Some(Reach::Live),
    }
}

#[derive(Default)]
pub(crate) struct Latency {
    /// Of the last activation. It is 0 before the first, and where the audio is only passed on.
    sample_rate: AtomicF64,
    announced_frames: AtomicU32,
}

impl Latency {
    pub(crate) fn set_sample_rate(&self, sample_rate: Option<f64>) {
        self.sample_rate.store(sample_rate.unwrap_or(0.0), Relaxed);
    }

    pub(crate) fn frames(&self, mode: Mode) -> u32 {
        reach(mode).map_or(0, |reach| reach.latency_frames(self.sample_rate.load(Relaxed)) as u32)
    }

    pub(crate) fn ms(&self, mode: Mode) -> f64 {
        1000.0 * f64::from(self.frames(mode)) / self.sample_rate.load(Relaxed).max(1.0)
    }

    /// Whether it has changed since this was last asked. If so, the caller tells the host.
    pub(crate) fn take_change(&self, mode: Mode) -> bool {
        let frames = self.frames(mode);
        self.announced_frames.swap(frames, Relaxed) != frames
    }
}
