//! The engine run over a whole recording, with its latency taken out.

use super::{Controls, Report, Reswing, Section, State, frames};
use crate::{Timeline, groove::Groove, hits::Detector};

/// More than any hit is delayed.
const LONGEST_OVERHANG_S: f64 = 0.65;
/// A mark this near to an attack is on it. Slicers put theirs a little early.
const ON_HIT_S: f64 = 0.025;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Recording,
    Flush,
}

/// Re-swings a recording as it streams by.
///
/// What [`push`](Self::push) and [`finish`](Self::finish) return, end to end, is as long as the
/// input and aligned with it. Memory depends only on the size of a push, unless it remembers its moves.
pub struct Render {
    engine: Reswing,
    sample_rate: f64,
    timeline: Timeline,
    /// Each holds from its frame on. The first is at 0.
    controls: Vec<(u64, Controls)>,
    /// The section of each of those but the first, and which of them the engine has.
    sections: Vec<Section>,
    present: usize,
    /// Frames given to the engine.
    position: u64,
    buffers: Vec<Vec<f32>>,
    /// What the end of a loop leaves for its start.
    overhang: Option<Vec<Vec<f32>>>,
    report: Report,
}

impl Render {
    /// A render of `channels` channels on the grid of `timeline`, locked to each of the `sections`
    /// in turn. With none, it measures as it goes.
    pub fn of_sections(
        sample_rate: f64,
        channels: usize,
        timeline: Timeline,
        controls: Controls,
        sections: &[Section],
    ) -> Self {
        // Controls apply to a hit when it is heard.
        let first_frame = |section: &Section| {
            let delay_s = if section.start_s > 0.0 { Detector::DELAY_S } else { 0.0 };
            frames(section.start_s + delay_s, sample_rate) as u64
        };
        let locked = sections.iter().map(|section| (first_frame(section), section.lock(controls)));
        Self {
            engine: Reswing::new(sample_rate, channels),
            sample_rate,
            timeline,
            controls: std::iter::once((0, controls)).chain(locked).collect(),
            sections: sections.to_vec(),
            present: 0,
            position: 0,
            buffers: vec![Vec::new(); channels],
            overhang: None,
            report: Report::default(),
        }
    }

    /// Gives it the groove for [`Aim::Groove`](super::Aim::Groove).
    pub fn set_groove(&mut self, groove: Option<&Groove>) {
        self.engine.set_groove(groove);
    }

    /// Takes the next frames, and returns the output that is ready: at first less than was given.
    pub fn push(&mut self, channels: &[&[f32]]) -> Vec<&[f32]> {
        let frames = crate::mono::frames(channels);
        for (index, buffer) in self.buffers.iter_mut().enumerate() {
            buffer.clear();
            buffer.extend_from_slice(channels.get(index).map_or(&[], |channel| &channel[..frames]));
            buffer.resize(frames, 0.0);
        }
        self.run(Part::Recording);
        self.output()
    }

    /// Returns the rest of the output. Call it once, after the last push.
    pub fn finish(&mut self) -> Vec<&[f32]> {
        self.flush(self.overhang.is_some(), 0);
        self.output()
    }

    /// Takes what has been pushed for a loop, and goes back to its start. When it is pushed again,
    /// the sound that was moved past its end comes in at its beginning.
    pub fn repeat(&mut self) {
        let latency = self.engine.latency_frames();
        self.flush(true, frames(LONGEST_OVERHANG_S, self.sample_rate) as usize);
        let overhang = self.buffers.iter().map(|buffer| &buffer[latency..]);
        let len = |samples: &[f32]| samples.iter().rposition(|it| it.abs() > 1e-6).unwrap_or(0);
        let len = overhang.clone().map(len).max().unwrap_or(0);
        // It ends as abruptly as the recording did.
        let gain = |frame: usize| (4.0 * (len - frame) as f32 / len as f32).min(1.0);
        let faded = |samples: &[f32]| (0..len).map(|frame| samples[frame] * gain(frame)).collect();
        self.overhang = Some(overhang.map(faded).collect());
        self.engine.reset();
        self.position = 0;
    }

    /// Keeps the move of every hit from here on, for [`moved`](Self::moved). That takes 16 bytes each.
    pub fn remember_moves(&mut self) {
        self.engine.plan.moves = Some(Vec::new());
    }

    /// Where a mark at `frame` belongs now: it goes with the hit that it is on, and otherwise stays.
    pub fn moved(&self, frame: u64) -> u64 {
        let (moves, at) = (self.engine.plan.moves.as_deref().unwrap_or_default(), frame as i64);
        let next = moves.partition_point(|&(onset, _)| onset < at);
        let around = moves.iter().skip(next.saturating_sub(1)).take(2);
        let near =
            around.filter(|(onset, _)| (onset - at).abs() <= frames(ON_HIT_S, self.sample_rate));
        let nearest = near.min_by_key(|(onset, _)| (onset - at).abs());
        frame.saturating_add_signed(nearest.map_or(0, |&(_, shift)| shift))
    }

    /// The engine's latest measurement, and whether any move so far was out of reach.
    pub fn report(&self) -> Report {
        self.report
    }

    /// Plays silence until the recording, and `more` frames, have come out.
    fn flush(&mut self, is_loop: bool, more: usize) {
        if is_loop {
            self.engine.mark_end_of_loop();
        } else {
            self.engine.mark_seam();
        }
        self.buffers.fill(vec![0.0; self.engine.latency_frames() + more]);
        self.run(Part::Flush);
    }

    /// Takes the buffers through the engine.
    fn run(&mut self, part: Part) {
        let start = self.position;
        let end = start + self.buffers.first().map_or(0, Vec::len) as u64;
        while self.position < end {
            let next = self.controls.partition_point(|&(first, _)| first <= self.position);
            let until = self.controls.get(next).map_or(end, |&(first, _)| first.min(end));
            if std::mem::replace(&mut self.present, next) != next {
                let section = next.checked_sub(2).map(|index| &self.sections[index]);
                self.engine.set_surveyed(section.and_then(Section::steps));
            }
            for (block, clock) in self.timeline.blocks(self.position..until, self.sample_rate) {
                let block = (block.start - start) as usize..(block.end - start) as usize;
                let mut channels: Vec<_> =
                    self.buffers.iter_mut().map(|buffer| &mut buffer[block.clone()]).collect();
                self.engine.run(&mut channels, clock, &self.controls[next - 1].1);
                let report = self.engine.report();
                // The cut at the end of a recording can pass for a hit.
                if (report.state == State::Active && part == Part::Recording)
                    || self.report.state != State::Active
                {
                    let out_of_reach = report.out_of_reach || self.report.out_of_reach;
                    self.report = Report { out_of_reach, ..report };
                }
            }
            self.position = until;
        }
    }

    /// The part of the buffers that lies in the recording, with any overhang added.
    fn output(&mut self) -> Vec<&[f32]> {
        let len = self.buffers.first().map_or(0, Vec::len);
        let end = self.position.saturating_sub(self.engine.latency_frames() as u64) as usize;
        let (first, lead_in) = (end.saturating_sub(len), len.saturating_sub(end));
        for (buffer, overhang) in self.buffers.iter_mut().zip(self.overhang.iter().flatten()) {
            for (sample, tail) in buffer[lead_in..].iter_mut().zip(overhang.iter().skip(first)) {
                *sample += tail;
            }
        }
        self.buffers.iter().map(|buffer| &buffer[lead_in..]).collect()
    }
}
