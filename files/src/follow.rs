//! Finds where the beats fall when only the tempo is known, in memory that does not grow.
//!
//! The meter does that anyway, to place each hit in its beat. Asking it means that `analyze` and
//! `reswing` agree on which notes are the off-beats.

use std::path::Path;

use swingscope_dsp::{
    Beat, Clock, Grid, GridChoice, Tempo,
    meter::{Meter, Method, Snapshot},
};

use crate::{AudioReader, Error, Progress};

/// The meter's window, and how much of either end is left to the windows that hold it better.
const WINDOW_S: f64 = 16.0;
const MARGIN_S: f64 = 4.0;

/// The beats of a file that runs at about `tempo`. Empty if none are heard at that tempo.
pub(crate) fn beats_at(
    path: &Path,
    tempo: Tempo,
    grid: GridChoice,
    progress: Progress,
) -> Result<Vec<Beat>, Error> {
    let reader = AudioReader::open(path)?;
    let sample_rate = f64::from(reader.format().sample_rate);
    let mut meter = Meter::new(sample_rate, Method::Best);
    meter.set_grid(grid);
    let mut chain = Chain { quarter_s: tempo.quarter_s(), times_s: Vec::new() };
    let (mut now_s, mut due_s) = (0.0, WINDOW_S);
    reader.stream(progress, |block| {
        meter.process(block, Clock::Free(tempo));
        meter.events().for_each(drop);
        now_s += block[0].len() as f64 / sample_rate;
        if now_s >= due_s {
            chain.extend(&meter.snapshot(), now_s - MARGIN_S);
            due_s = now_s + WINDOW_S - 2.0 * MARGIN_S;
        }
    })?;
    chain.extend(&meter.snapshot(), now_s);
    Ok(chain.times_s.into_iter().map(|time_s| Beat { time_s, number: None }).collect())
}

/// The beats so far.
struct Chain {
    quarter_s: f64,
    times_s: Vec<f64>,
}

impl Chain {
    /// Adds the new beats that a window shows before `until_s`.
    fn extend(&mut self, window: &Snapshot, until_s: f64) {
        let hits: Vec<(f64, f64)> =
            window.hits.iter().filter_map(|hit| Some((hit.time_s, hit.phase?))).collect();
        let mut times_s = self.crossings_s(&hits, 0.0);
        // Any eighth may begin a pair of sixteenths, so there the meter can change its mind about
        // the beat. The chain keeps to the one that it has.
        let is_sixteenths = window.readings.window.is_some_and(|r| r.grid == Grid::Sixteenth);
        if is_sixteenths && !self.meets(&times_s) {
            times_s =
                Some(self.crossings_s(&hits, 0.5)).filter(|t| self.meets(t)).unwrap_or(times_s);
        }
        times_s.into_iter().filter(|&time_s| time_s < until_s).for_each(|time_s| self.push(time_s));
    }

    /// When the phase passes `mark`, between hits that are given as a time and a phase.
    fn crossings_s(&self, hits: &[(f64, f64)], mark: f64) -> Vec<f64> {
        let between = |&[(from_s, from), (to_s, to)]: &[(f64, f64); 2]| {
            let (from, step) = ((from - mark).rem_euclid(1.0), to - from);
            // Phases wrap round. The time between the hits says how often.
            let turns = step + ((to_s - from_s) / self.quarter_s - step).round();
            let time_s = move |beat| from_s + (to_s - from_s) * (f64::from(beat) - from) / turns;
            (1..=(from + turns) as u32).map(time_s)
        };
        hits.array_windows().flat_map(between).collect()
    }

    /// Whether one of `times_s` is the chain's last beat.
    fn meets(&self, times_s: &[f64]) -> bool {
        let is_last = |time_s: &f64| {
            self.times_s.last().is_some_and(|last_s| (time_s - last_s).abs() < self.quarter_s / 4.0)
        };
        times_s.iter().any(is_last)
    }

    /// Adds a beat unless it is there already, and fills in any that are missing before it.
    fn push(&mut self, time_s: f64) {
        let Some(&last_s) = self.times_s.last() else { return self.times_s.push(time_s) };
        let steps = ((time_s - last_s) / self.quarter_s).round();
        let step_s = (time_s - last_s) / steps;
        self.times_s.extend((1..=steps as u32).map(|step| last_s + step_s * f64::from(step)));
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use swingscope_dsp::synth::Groove;

    use super::*;
    use crate::{Depth, Format, write::AudioWriter};

    #[test]
    fn beats_are_followed_across_windows_and_a_rest_at_a_tempo_that_is_a_little_off() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("take.wav");
        for groove in
            [Groove::ride(121.0, 2.2), Groove::shuffle(121.0, 1.0), Groove::funk(121.0, 1.4)]
        {
            let mut audio = groove.render(45.0, 16_000.0);
            audio[20 * 16_000..24 * 16_000].fill(0.0);
            let format = Format { sample_rate: 16_000, channels: 1, depth: Depth::Float32 };
            let mut writer = AudioWriter::create(&path, format).unwrap();
            writer.write(&[&audio[3_200..]]).unwrap();
            writer.finish().unwrap();

            let (tempo, mut go_on) = (Tempo::new(120.0).unwrap(), |_| ControlFlow::Continue(()));
            let beats = beats_at(&path, tempo, GridChoice::Auto, &mut go_on).unwrap();
            assert!(beats.len() >= 87, "{}", beats.len());
            let (quarter_s, pair_s) = (groove.tempo.quarter_s(), groove.grid.pair_s(groove.tempo));
            let first_s = ((beats[0].time_s + 0.2) / pair_s).round() * pair_s - 0.2;
            for (index, beat) in beats.iter().enumerate() {
                let error_s = beat.time_s - first_s - index as f64 * quarter_s;
                assert!(error_s.abs() < 0.015, "{:?}: beat {index} is {error_s} off", groove.ratio);
            }
        }
    }
}
