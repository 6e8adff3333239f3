//! Recognises a recording that is cut to whole bars, whose length then gives its exact tempo.

use super::grid::{Attack, Line};

/// Sixteen slow bars. In anything longer, the beats alone give the tempo closely enough.
const LONGEST_S: f64 = 64.0;
/// Beyond this distance from an even grid, playing is too loose to tell a loop from an accident.
const LOOSEST_S: f64 = 0.025;
/// How far from an eighth note the first sample may lie.
const START_S: f64 = 0.04;

/// Whole bars that fill a recording.
#[derive(Clone, Copy, Debug)]
pub(super) struct Loop {
    beats: usize,
    beats_in_bar: usize,
    duration_s: f64,
}

impl Loop {
    /// The loop that two or more `attacks` on successive beats fit, within their own unevenness.
    pub(super) fn fitting(attacks: &[Attack], duration_s: f64, meters: &[usize]) -> Option<Self> {
        let line = Line::through(attacks, |_| 1.0);
        if duration_s > LONGEST_S || line.residual_s > LOOSEST_S {
            return None;
        }
        let beats = (duration_s / line.period_s).round();
        // The standard error of a line's rise over n points is their residual times √(12 / n).
        // Few points may happen to line up, hence the 3 ms that attacks are uncertain by anyway.
        let error_s = line.residual_s.max(0.003) * (12.0 / attacks.len() as f64).sqrt();
        let ends_on_a_beat = (duration_s - beats * line.period_s).abs() < 4.0 * error_s;
        // The path may have followed the off-beats of a syncopated loop.
        let eighth_s = line.period_s / 2.0;
        let start_s = line.first_s - (line.first_s / eighth_s).round() * eighth_s;
        let beats = beats as usize;
        let &beats_in_bar = meters.iter().find(|&&meter| beats.is_multiple_of(meter))?;
        (ends_on_a_beat && start_s.abs() < START_S).then_some(Self {
            beats,
            beats_in_bar,
            duration_s,
        })
    }

    pub(super) fn times_s(self) -> Vec<f64> {
        (0..self.beats).map(|beat| self.duration_s * beat as f64 / self.beats as f64).collect()
    }

    /// Loops are cut on a bar line.
    pub(super) fn numbers(self) -> Vec<u8> {
        (0..self.beats).map(|beat| (beat % self.beats_in_bar + 1) as u8).collect()
    }
}
