//! The swing meter.
//!
//! A sample's way to a reading, by file:
//!
//! 1. `listener` hears it twice: as the paper's onset envelope (`crate::onset`), and as attacks
//!    that are timed at the full sample rate (`filterbank`, `attacks`).
//! 2. `clock_log` places both in musical time, and `window` keeps 16 s of them.
//! 3. Each second, `autocorrelation` is redone. The `paper`'s method fits a `gaussian` to each of
//!    two peaks, and is finished.
//! 4. The `best` method looks for the window's `pattern`: it finds an `alignment` to the beat and
//!    makes a `fold`, whose `profile` shows the groove and whose `estimate` is the reading.
//! 5. `hold` decides what is shown when the playing stops.

mod alignment;
mod analysis;
mod attacks;
mod autocorrelation;
mod best;
mod clock_log;
mod correlation;
mod cycle;
mod estimate;
mod filterbank;
mod fold;
mod gaussian;
mod hold;
mod listener;
mod paper;
mod pattern;
mod profile;
mod reading;
#[cfg(test)]
mod tests;
mod window;

use std::{collections::VecDeque, ops::Range};

pub use analysis::{Analysis, Bar, Report};
pub use gaussian::Gaussian;
pub use reading::*;

use crate::{Clock, Grid, GridChoice, TimeSignature, onset::HOP_S};
use autocorrelation::Autocorrelation;
use best::Best;
use clock_log::ClockLog;
use correlation::Correlation;
use hold::{Activity, Hold};
use listener::{Heard, Listener};
use pattern::{Pattern, Question};
use window::{Stroke, Window};

/// The length of the rolling window (the paper's section 2.1).
const WINDOW_S: f64 = 16.0;
/// How many frames a snapshot's history holds.
const HISTORY_FRAMES: usize = 120;

/// How the swing is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Swingscope's own.
    #[default]
    Best,
    /// The published rules, which read only the window, and only where they find swing.
    Paper,
}

/// Measures the swing of a stream. It allocates, so it belongs off the audio thread.
///
/// Readings depend on the audio and the clocks alone, not on how they are cut into blocks.
///
/// ```
/// use swingscope_dsp::{meter::{Meter, Method}, synth::Groove};
///
/// let groove = Groove::shuffle(120.0, 1.6);
/// let mut meter = Meter::new(48_000.0, Method::Best);
/// meter.process(&[&groove.render(4.0, 48_000.0)], groove.clock(0.0));
///
/// let reading = meter.snapshot().readings.window.unwrap();
/// assert_eq!(format!("{:.1}", reading.ratio.value()), "1.6");
/// ```
pub struct Meter {
    sample_rate: f64,
    method: Method,
    choice: GridChoice,
    /// Audio given so far, gaps included.
    frames: u64,
    gaps: u32,
    listener: Listener,
    clocks: ClockLog,
    window: Window,
    autocorrelation: Autocorrelation,
    /// Of the last second's window.
    correlation: Option<Correlation>,
    best: Best,
    hold: Hold,
    history: VecDeque<Frame>,
    events: Vec<Event>,
}

impl Meter {
    /// A meter that has heard nothing.
    pub fn new(sample_rate: f64, method: Method) -> Self {
        Self {
            sample_rate,
            method,
            choice: GridChoice::Auto,
            frames: 0,
            gaps: 0,
            listener: Listener::new(sample_rate),
            clocks: ClockLog::default(),
            window: Window::default(),
            autocorrelation: Autocorrelation::new(),
            correlation: None,
            best: Best::new(),
            hold: Hold::default(),
            history: VecDeque::new(),
            events: Vec::new(),
        }
    }

    /// Chooses the grid of later readings.
    pub fn set_grid(&mut self, grid: GridChoice) {
        self.choice = grid;
    }

    /// Forgets all that was heard. Time starts again from 0.
    pub fn reset(&mut self) {
        *self = Self { choice: self.choice, ..Self::new(self.sample_rate, self.method) };
    }

    /// Takes note that `frames` of audio were lost. Time moves on, and nothing is heard in it.
    pub fn gap(&mut self, frames: u64) {
        self.frames += frames;
        self.gaps = self.gaps.saturating_add(1);
        let now_s = self.time_s();
        self.listener.restart(now_s);
        // Zeros keep the envelope either side of the gap the right distance apart.
        if let Some((last, _)) = self.window.envelope.back() {
            let resumes_s = Listener::envelope_time_s(now_s);
            let hops = ((resumes_s - last.time_s).min(WINDOW_S) / HOP_S).round() as usize;
            let place = |hop| self.clocks.place_at(resumes_s - hop as f64 * HOP_S);
            self.window.envelope.extend((1..hops).rev().map(|hop| (place(hop), 0.0)));
        }
        self.window.trim(now_s);
    }

    /// Listens to one block.
    pub fn process(&mut self, channels: &[&[f32]], clock: Clock) {
        self.hold.follow_transport(self.time_s(), clock);
        self.clocks.record(self.time_s(), clock);
        let second = self.second();
        let len = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        let mut done = 0;
        while done < len {
            let part = done..len.min(done + (second - self.frames % second) as usize);
            self.listen(channels, part.clone());
            self.frames += part.len() as u64;
            if self.frames.is_multiple_of(second) {
                let frame = self.measure();
                self.events.push(Event::Frame(frame));
            }
            done = part.end;
        }
    }

    /// What was found since the last call, in order. Events pile up until they are taken.
    pub fn events(&mut self) -> impl Iterator<Item = Event> {
        self.events.drain(..)
    }

    /// The state of the meter now. A first reading and the short time scale are up to date; the
    /// rest is from the last whole second.
    pub fn snapshot(&self) -> Snapshot {
        let pattern = match self.method {
            Method::Best => Pattern::find(
                &Question {
                    window: &self.window,
                    correlation: self.correlation.as_ref(),
                    choice: self.choice,
                    recent_s: self.recent_s(),
                },
                self.best.grid,
            ),
            Method::Paper => None,
        };
        let (mut status, mut readings) = self.status();
        if let (Status::Listening, Some(Pattern { reading: Some(first), .. })) = (status, &pattern)
        {
            (status, readings.window) = (Status::Live, Some(*first));
        }
        if status == Status::Live {
            let recent =
                pattern.as_ref().and_then(|found| found.read(&self.window, &self.recent_s()));
            readings.recent = recent.or(readings.recent);
        }
        let grid = match self.choice {
            GridChoice::Fixed(grid) => grid,
            GridChoice::Auto => readings.window.map_or(Grid::Eighth, |reading| reading.grid),
        };
        let tempo = self.clocks.tempo();
        Snapshot {
            time_s: self.time_s(),
            status,
            tempo,
            readings,
            hits: self.window.strokes.iter().map(|stroke| hit(stroke, pattern.as_ref())).collect(),
            history: self.history.iter().copied().collect(),
            correlogram: (self.correlation.as_ref().zip(tempo))
                .map(|(correlation, tempo)| correlation.correlogram(grid.pair_s(tempo))),
            gaps: self.gaps,
        }
    }

    /// The status and readings of a snapshot, as of the last whole second, at next to no cost.
    pub fn status(&self) -> (Status, Readings) {
        self.hold.show(&self.activity())
    }

    /// Seconds of audio given to the meter, gaps included.
    pub fn time_s(&self) -> f64 {
        self.frames as f64 / self.sample_rate
    }

    /// The frames from one reading to the next.
    fn second(&self) -> u64 {
        (self.sample_rate.round() as u64).max(1)
    }

    fn listen(&mut self, channels: &[&[f32]], part: Range<usize>) {
        let channels: Vec<_> = channels.iter().map(|channel| &channel[part.clone()]).collect();
        self.listener.process(&channels, |heard| match heard {
            Heard::Envelope { time_s, value } => {
                self.window.envelope.push_back((self.clocks.place_at(time_s), value));
            }
            Heard::Attack(attack) => {
                let clock = self.clocks.clock_at(attack.time_s);
                let Some(tempo) = clock.tempo() else { return };
                let stroke = Stroke {
                    place: self.clocks.place_at(attack.time_s),
                    salience: attack.salience,
                    loudness: attack.loudness,
                    tempo,
                    quarters: clock.position().map(|position| position.quarters),
                };
                self.window.strokes.push_back(stroke);
                self.events.push(Event::Hit(hit(&stroke, self.best.pattern.as_ref())));
            }
        });
    }

    /// Reads the window as it stands.
    fn measure(&mut self) -> Frame {
        let end_s = self.time_s();
        self.window.trim(end_s);
        self.correlation =
            self.autocorrelation.of(self.window.envelope.iter().map(|point| point.1));
        let correlation = self.correlation.as_ref();
        let readings = match self.method {
            Method::Best => {
                let recent_s = self.recent_s();
                self.best.update(&Question {
                    window: &self.window,
                    correlation,
                    choice: self.choice,
                    recent_s,
                })
            }
            Method::Paper => {
                // Its rules are about shape alone, and would find swing in the ripples of noise.
                let has_notes = self.window.clear_strokes().nth(3).is_some();
                let known = correlation.zip(self.clocks.tempo()).filter(|_| has_notes);
                let window =
                    known.and_then(|(found, tempo)| paper::read(found, tempo, self.choice));
                Readings { window, ..Readings::default() }
            }
        };
        self.hold.update(readings, &self.activity());
        if self.history.len() == HISTORY_FRAMES {
            self.history.pop_front();
        }
        self.history.push_back(Frame { end_s, readings });
        Frame { end_s, readings }
    }

    /// The last two bars, or as near as makes a useful short time scale.
    fn recent_s(&self) -> Range<f64> {
        let now_s = self.time_s();
        let clock = self.clocks.clock_at(now_s);
        let signature = clock.position().map_or(TimeSignature::COMMON, |at| at.signature);
        let quarter_s = clock.tempo().map_or(0.0, |tempo| tempo.quarter_s());
        now_s - (2.0 * signature.bar_quarters()).clamp(4.0, 10.0) * quarter_s..now_s
    }

    fn activity(&self) -> Activity {
        Activity {
            now_s: self.time_s(),
            tempo: self.clocks.tempo(),
            last_signal_s: self.listener.last_signal_s(),
            // One stroke may be a stray.
            last_played_s: self.window.clear_strokes().nth(1).map(|stroke| stroke.place.time_s),
            has_pulse: self.best.pattern.is_some(),
        }
    }
}

fn hit(stroke: &Stroke, pattern: Option<&Pattern>) -> Hit {
    /// The salience of a loud hit out of silence.
    const FULL_SALIENCE: f32 = 64.0;
    let phase = pattern.and_then(|pattern| pattern.alignment.phase(&stroke.place));
    Hit {
        time_s: stroke.place.time_s,
        quarters: stroke.quarters,
        phase: phase.map(|phase| phase.rem_euclid(1.0)),
        strength: (stroke.salience / FULL_SALIENCE).sqrt().min(1.0),
    }
}
