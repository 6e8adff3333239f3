//! The engine run over a whole recording, with its latency taken out.

use super::{Report, Reswing, Settings, State};
use crate::Timeline;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Recording,
    Flush,
}

/// Re-swings a recording as it streams by, exactly as the plugin would.
///
/// What [`push`](Self::push) and [`finish`](Self::finish) return, end to end, is as long as the
/// input and aligned with it. Memory depends only on the size of a push.
pub struct Render {
    engine: Reswing,
    sample_rate: f64,
    timeline: Timeline,
    settings: Settings,
    /// Frames given to the engine.
    position: u64,
    buffers: Vec<Vec<f32>>,
    report: Report,
}

impl Render {
    /// A render of `channels` channels on the grid of `timeline`.
    pub fn new(sample_rate: f64, channels: usize, timeline: Timeline, settings: Settings) -> Self {
        Self {
            engine: Reswing::new(sample_rate, channels),
            sample_rate,
            timeline,
            settings,
            position: 0,
            buffers: vec![Vec::new(); channels],
            report: Report::default(),
        }
    }

    /// Takes the next frames, and returns the output that is ready: at first less than was given.
    pub fn push(&mut self, channels: &[&[f32]]) -> Vec<&[f32]> {
        let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        for (index, buffer) in self.buffers.iter_mut().enumerate() {
            buffer.clear();
            buffer.extend_from_slice(channels.get(index).map_or(&[], |channel| &channel[..frames]));
            buffer.resize(frames, 0.0);
        }
        self.run(frames, Part::Recording)
    }

    /// Returns the rest of the output. Call it once, after the last push.
    pub fn finish(&mut self) -> Vec<&[f32]> {
        self.engine.mark_seam();
        let frames = self.engine.latency_frames();
        for buffer in &mut self.buffers {
            buffer.clear();
            buffer.resize(frames, 0.0);
        }
        self.run(frames, Part::Flush)
    }

    /// The engine's latest measurement, and whether any move so far was out of reach.
    pub fn report(&self) -> Report {
        self.report
    }

    fn run(&mut self, frames: usize, part: Part) -> Vec<&[f32]> {
        let start = self.position;
        self.position += frames as u64;
        for (block, clock) in self.timeline.blocks(start..self.position, self.sample_rate) {
            let block = (block.start - start) as usize..(block.end - start) as usize;
            let mut channels: Vec<_> =
                self.buffers.iter_mut().map(|buffer| &mut buffer[block.clone()]).collect();
            self.engine.process(&mut channels, clock, &self.settings);
            let report = self.engine.report();
            // The cut at the end of a recording can pass for a hit.
            if (report.state == State::Active && part == Part::Recording)
                || self.report.state != State::Active
            {
                let out_of_reach = report.out_of_reach || self.report.out_of_reach;
                self.report = Report { out_of_reach, ..report };
            }
        }
        let lead_in = (self.engine.latency_frames() as u64).saturating_sub(start) as usize;
        self.buffers.iter().map(|buffer| &buffer[lead_in.min(frames)..]).collect()
    }
}
