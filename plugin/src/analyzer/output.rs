//! Measures what comes out of the re-swing, for as long as an editor shows it.

use swingscope_dsp::{
    GridChoice, Ratio,
    meter::{Meter, Method},
};

use crate::feed::Block;

/// As long as the meter's window.
const SETTLES_S: f64 = 16.0;

pub(super) struct OutputMeter {
    meter: Meter,
    /// How often the controls have changed, and the meter's time when they last did.
    changes: Option<u32>,
    changed_s: f64,
}

impl OutputMeter {
    pub(super) fn new(sample_rate: f64) -> Self {
        Self { meter: Meter::new(sample_rate, Method::Best), changes: None, changed_s: f64::MIN }
    }

    pub(super) fn hear(&mut self, block: &Block) {
        let context = block.context;
        if std::mem::replace(&mut self.changes, context.output)
            .is_some_and(|it| Some(it) != context.output)
        {
            self.changed_s = self.meter.time_s();
        }
        if block.lost_frames > 0 {
            self.meter.gap(block.lost_frames);
        }
        self.meter.set_grid(context.reswing.grid.map_or(context.grid, GridChoice::Fixed));
        self.meter.set_offset(context.offset_s);
        self.meter.process(block.channels, context.clock);
        self.meter.events().for_each(drop);
    }

    /// The swing of the window or, while that still holds the sound of other controls, of the last
    /// two bars.
    pub(super) fn swing(&self) -> Option<Ratio> {
        let readings = self.meter.status().1;
        let is_mixed = self.meter.time_s() - self.changed_s < SETTLES_S;
        Some(readings.recent.filter(|_| is_mixed).or(readings.window)?.ratio)
    }
}
