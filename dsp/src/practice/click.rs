//! The metronome. It runs on the audio thread, and only [`Click::new`] allocates.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::Gaps;
use crate::{Clock, Grid, Position, Ratio};

/// A tick that the clock has just passed still sounds, so a loop or a ramp skips none.
const CATCH_S: f64 = 0.004;
/// Longer than [`CATCH_S`], so that no tick sounds twice, and shorter than any note.
const REST_S: f64 = 0.01;
/// Ticks that can wait out the latency: over three seconds of sixteenths at 300 BPM.
const MAX_WAITING: usize = 64;

/// The pitches of a downbeat, a beat and a note between, and the time in which each falls to 1/e.
pub(super) const PITCHES_HZ: [f64; 3] = [1760.0, 1320.0, 880.0];
pub(super) const DECAY_S: f64 = 0.005;

/// What the click plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ClickMode {
    /// Nothing: the audio is left bit for bit.
    #[default]
    Off,
    /// The beats alone, which leaves the off-beats to the player.
    Straight,
    /// Every note of the grid, with the off-beats swung.
    Swung,
}

/// How the click sounds during one block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClickSettings {
    /// What it plays.
    pub mode: ClickMode,
    /// The peak of a downbeat, in dBFS, up to 0.
    pub level_db: f32,
    /// The swing of [`ClickMode::Swung`].
    pub ratio: Ratio,
    /// The notes of [`ClickMode::Swung`].
    pub grid: Grid,
}

#[derive(Clone, Copy, Debug)]
enum Tick {
    Downbeat,
    Beat,
    Between,
}

/// A metronome that follows a running clock, and runs free on a tempo alone.
#[derive(Debug)]
pub struct Click {
    sample_rate: f64,
    /// One for each [`Tick`].
    sounds: [Vec<f32>; 3],
    /// Samples processed so far.
    frame: u64,
    /// A frame and its place in the song. Later places are counted from here for as long as the
    /// clock agrees, which keeps the rounding of each block's clock out of the output.
    anchor: Option<(u64, Position)>,
    rest_until: u64,
    gaps: Gaps,
    /// Ticks and the frames on which they start. The first may be sounding.
    waiting: VecDeque<(u64, Tick)>,
}

impl Click {
    /// A silent click.
    pub fn new(sample_rate: f64) -> Self {
        crate::check_rate(sample_rate);
        let peaks = [1.0, 0.8, 0.45];
        Self {
            sample_rate,
            sounds: [0, 1, 2].map(|tick| blip(PITCHES_HZ[tick], peaks[tick], sample_rate)),
            frame: 0,
            anchor: None,
            rest_until: 0,
            gaps: Gaps::default(),
            waiting: VecDeque::with_capacity(MAX_WAITING),
        }
    }

    /// Has it leave out some bars from now on.
    pub fn set_gaps(&mut self, gaps: Gaps) {
        self.gaps = gaps;
    }

    /// Makes it as new, but for its gaps.
    pub fn reset(&mut self) {
        self.anchor = None;
        self.rest_until = 0;
        self.waiting.clear();
    }

    /// Adds the click to `channels`, `latency_frames` behind `clock`, as the audio there is.
    pub fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        clock: Clock,
        settings: &ClickSettings,
        latency_frames: usize,
    ) {
        let frames = crate::mono::frames(channels);
        self.follow(if settings.mode == ClickMode::Off { Clock::Unknown } else { clock });
        if self.anchor.is_none() && self.waiting.is_empty() {
            return;
        }
        let gain = 10f32.powf(settings.level_db.min(0.0) / 20.0);
        for index in 0..frames {
            if let Some(tick) = self.due(settings) {
                self.rest_until = self.frame + (REST_S * self.sample_rate) as u64;
                if self.waiting.len() < MAX_WAITING {
                    self.waiting.push_back((self.frame + latency_frames as u64, tick));
                }
            }
            if let Some(sample) = self.sample() {
                channels.iter_mut().for_each(|channel| channel[index] += gain * sample);
            }
            self.frame += 1;
        }
    }

    fn position(&self) -> Option<Position> {
        let (frame, position) = self.anchor?;
        Some(position.after((self.frame - frame) as f64 / self.sample_rate))
    }

    fn follow(&mut self, clock: Clock) {
        let expected = self.position();
        let given = match clock {
            Clock::Unknown => None,
            Clock::Free(tempo) => {
                Some(Position { tempo, ..expected.unwrap_or(Position::new(tempo, 0.0)) })
            }
            Clock::Running(position) => Some(position),
        };
        let agrees = expected.zip(given).is_some_and(|(expected, given)| {
            let bar = given.signature.bar_quarters();
            let apart = (given.quarters_in_bar() - expected.quarters_in_bar()).abs();
            let apart_frames = apart.min(bar - apart) * given.tempo.quarter_s() * self.sample_rate;
            (given.tempo, given.signature) == (expected.tempo, expected.signature)
                && apart_frames < 1.0
                && (given.quarters - expected.quarters).abs() < bar / 2.0
        });
        if !agrees {
            self.anchor = given.map(|position| (self.frame, position));
        }
    }

    /// The tick that falls on this frame.
    fn due(&self, settings: &ClickSettings) -> Option<Tick> {
        if self.frame < self.rest_until {
            return None;
        }
        // Half a sample ahead, so that a tick falls on the frame nearest to it.
        let position = self.position()?.after(0.5 / self.sample_rate);
        if self.gaps.is_silent(position.bar()) {
            return None;
        }
        let in_bar = position.quarters_in_bar();
        let just_passed =
            |since: f64| (0.0..CATCH_S).contains(&(since * position.tempo.quarter_s()));
        if just_passed(in_bar) {
            return Some(Tick::Downbeat);
        }
        if just_passed(in_bar.fract()) {
            return Some(Tick::Beat);
        }
        let pair = settings.grid.pair_quarters();
        let in_pair = (in_bar / pair).fract() * pair;
        let on_grid = just_passed(in_pair) || just_passed(in_pair - settings.ratio.share() * pair);
        (settings.mode == ClickMode::Swung && on_grid).then_some(Tick::Between)
    }

    /// This frame of the tick that is sounding. A new tick cuts off the one before.
    fn sample(&mut self) -> Option<f32> {
        while self.waiting.get(1).is_some_and(|&(start, _)| start <= self.frame) {
            self.waiting.pop_front();
        }
        let &(start, tick) = self.waiting.front()?;
        let sample = self.sounds[tick as usize].get(self.frame.checked_sub(start)? as usize);
        if sample.is_none() {
            self.waiting.pop_front();
        }
        sample.copied()
    }
}

/// A struck sine, at its peak on the first sample so that its place in time is beyond doubt.
fn blip(hz: f64, peak: f64, sample_rate: f64) -> Vec<f32> {
    const LENGTH_S: f64 = 8.0 * DECAY_S;

    (0..(LENGTH_S * sample_rate) as usize)
        .map(|frame| frame as f64 / sample_rate)
        .map(|time_s| (peak * (-time_s / DECAY_S).exp() * (TAU * hz * time_s).cos()) as f32)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Tempo, TimeSignature};

    const RATE: f64 = 48_000.0;
    const SWUNG: ClickSettings = ClickSettings {
        mode: ClickMode::Swung,
        level_db: 0.0,
        ratio: Ratio::TRIPLET,
        grid: Grid::Eighth,
    };
    const STRAIGHT: ClickSettings = ClickSettings { mode: ClickMode::Straight, ..SWUNG };

    fn running(bpm: f64, quarters: f64) -> Clock {
        Clock::Running(Position::new(Tempo::new(bpm).unwrap(), quarters))
    }

    /// Two seconds of click, with `clock` asked at the time of each block.
    fn play(
        clock: impl Fn(f64) -> Clock,
        settings: ClickSettings,
        block: usize,
        latency_frames: usize,
    ) -> Vec<f32> {
        let mut click = Click::new(RATE);
        let mut audio = vec![0.0; 96_000];
        for (index, chunk) in audio.chunks_mut(block).enumerate() {
            let clock = clock((index * block) as f64 / RATE);
            click.process(&mut [chunk], clock, &settings, latency_frames);
        }
        audio
    }

    fn starts(audio: &[f32]) -> Vec<usize> {
        let starts = |&frame: &usize| audio[frame] > 0.4 && (frame == 0 || audio[frame - 1] == 0.0);
        (0..audio.len()).filter(starts).collect()
    }

    #[test]
    fn a_straight_click_marks_the_beats_and_a_swung_one_adds_the_off_beats() {
        let clock = |time_s| running(60.0, 0.0).after(time_s);
        assert_eq!(starts(&play(clock, STRAIGHT, 64, 0)), [0, 48_000]);
        assert_eq!(starts(&play(clock, SWUNG, 64, 0)), [0, 32_000, 48_000, 80_000]);
        let sixteenths = ClickSettings { grid: Grid::Sixteenth, ..SWUNG };
        assert_eq!(starts(&play(clock, sixteenths, 64, 0))[..4], [0, 16_000, 24_000, 40_000]);
    }

    #[test]
    fn the_output_is_the_same_at_any_block_size() {
        for start in [running(133.0, -1.37), Clock::Free(Tempo::new(97.3).unwrap())] {
            let play = |block| play(|time_s| start.after(time_s), SWUNG, block, 777);
            let whole = play(96_000);
            assert!(starts(&whole).len() > 5);
            assert!([1, 63, 512, 8192].into_iter().all(|block| play(block) == whole));
        }
    }

    #[test]
    fn latency_delays_the_click_by_exactly_that_much() {
        let play = |latency| play(|time_s| running(200.0, 0.0).after(time_s), SWUNG, 64, latency);
        assert!(play(14_400)[14_400..] == play(0)[..96_000 - 14_400]);
    }

    #[test]
    fn a_loop_and_a_wavering_clock_neither_drop_nor_double_a_tick() {
        let looped = |time_s: f64| running(120.0, 0.0).after((time_s + 1e-5) % 1.0);
        let wavering =
            |time_s: f64| running(120.0, 0.0).after(time_s + 1e-3 * (time_s * 1e4).sin());
        assert_eq!(starts(&play(looped, STRAIGHT, 100, 0)), [0, 24_000, 48_000, 72_000]);
        assert_eq!(starts(&play(wavering, STRAIGHT, 100, 0)[..90_000]).len(), 4);
    }

    #[test]
    fn the_downbeat_follows_the_time_signature() {
        let waltz = Position {
            signature: TimeSignature::new(3, 4).unwrap(),
            ..Position::new(Tempo::new(120.0).unwrap(), 0.0)
        };
        let audio = play(|time_s| Clock::Running(waltz.after(time_s)), STRAIGHT, 64, 0);
        let peaks: Vec<f32> = starts(&audio).into_iter().map(|frame| audio[frame]).collect();
        assert_eq!(peaks, [1.0, 0.8, 0.8, 1.0]);
    }

    #[test]
    fn gaps_leave_out_whole_bars_but_never_a_count_in() {
        let mut click = Click::new(RATE);
        click.set_gaps(Gaps::new(2, 1));
        let mut audio = vec![0.0; 7 * 48_000];
        click.process(&mut [&mut audio], running(240.0, -4.0), &SWUNG, 0);
        let ticks = audio.chunks(48_000).map(|bar| starts(bar).len());
        assert!(ticks.eq([8, 8, 8, 0, 8, 8, 0]));
    }

    #[test]
    fn it_is_silent_when_off_and_without_a_tempo() {
        let off = ClickSettings { mode: ClickMode::Off, ..SWUNG };
        for (clock, settings) in [(running(120.0, 0.0), off), (Clock::Unknown, SWUNG)] {
            assert!(play(|_| clock, settings, 64, 0).iter().all(|&sample| sample == 0.0));
        }
    }
}
