//! What the first release offered, on top of what has replaced it.

use crate::{
    Clock, Timeline,
    reswing::{Render, Reswing, Settings},
};

/// A [`PlacedStroke`](crate::meter::PlacedStroke). One drum's hit is a [`crate::hits::Hit`].
pub type Hit = crate::meter::PlacedStroke;

impl Reswing {
    /// [`run`](Self::run), with every other control at its default.
    pub fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock, settings: &Settings) {
        self.run(channels, clock, &(*settings).into());
    }
}

impl Render {
    /// A render with no survey, which measures as it goes, as the plugin does.
    pub fn new(sample_rate: f64, channels: usize, timeline: Timeline, settings: Settings) -> Self {
        Self::of_sections(sample_rate, channels, timeline, settings.into(), &[])
    }
}
