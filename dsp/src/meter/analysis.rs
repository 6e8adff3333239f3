//! Runs the meter over a whole recording.

use super::{Event, Frame, Meter, Method, Reading, WINDOW_S};
use crate::{GridChoice, Tempo, Timeline};

/// The swing of a whole recording.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// The recording's length.
    pub duration_s: f64,
    /// Its typical tempo.
    pub tempo: Option<Tempo>,
    /// The reading of all of it.
    pub overall: Option<Reading>,
    /// One frame for each full window, or a single one for a shorter recording.
    pub frames: Vec<Frame>,
    /// Each bar that starts in the recording. Empty without a full grid.
    pub bars: Vec<Bar>,
}

/// The swing of one bar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bar {
    /// The time of its downbeat.
    pub start_s: f64,
    /// Its reading, if it has off-beats.
    pub reading: Option<Reading>,
}

/// Takes a recording block by block and makes its [`Report`].
pub struct Analysis {
    meter: Meter,
    timeline: Timeline,
    frames: Vec<Frame>,
}

impl Analysis {
    /// An analysis that has heard nothing.
    pub fn new(sample_rate: f64, timeline: Timeline, method: Method, grid: GridChoice) -> Self {
        let mut meter = Meter::new(sample_rate, method);
        meter.set_grid(grid);
        Self { meter, timeline, frames: Vec::new() }
    }

    /// Listens to the next block.
    pub fn push(&mut self, channels: &[&[f32]]) {
        let start = self.meter.frames;
        let end = start + channels.first().map_or(0, |channel| channel.len() as u64);
        for (block, clock) in self.timeline.blocks(start..end, self.meter.sample_rate) {
            let block = (block.start - start) as usize..(block.end - start) as usize;
            let part: Vec<_> = channels.iter().map(|channel| &channel[block.clone()]).collect();
            self.meter.process(&part, clock);
        }
        for event in self.meter.events() {
            if let Event::Frame(frame) = event {
                self.frames.push(frame);
            }
        }
    }

    /// Ends the recording.
    pub fn finish(mut self) -> Report {
        let last = self.meter.snapshot();
        self.frames.retain(|frame| frame.end_s >= WINDOW_S);
        if self.frames.is_empty() {
            self.frames.push(Frame { end_s: last.time_s, readings: last.readings });
        }
        let mut readings: Vec<_> = self.frames.iter().filter_map(|f| f.readings.window).collect();
        readings.sort_by(|a, b| a.ratio.value().total_cmp(&b.ratio.value()));
        Report {
            duration_s: last.time_s,
            tempo: last.tempo,
            overall: readings.get(readings.len() / 2).copied(),
            frames: self.frames,
            bars: Vec::new(),
        }
    }
}
