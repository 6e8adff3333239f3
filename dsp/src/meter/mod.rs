//! The swing meter.
//!
//! A sample's way to a reading, by file:
//!
//! 1. `listener` hears it twice: as the paper's onset envelope (`crate::onset`), and as the timed
//!    hits of [`crate::hits`].
//! 2. `clock_log` places both in musical time, and `window` keeps 16 s of them.
//! 3. Each second, `autocorrelation` is redone. The `paper`'s method fits a `gaussian` to each of
//!    two peaks, and is finished.
//! 4. The `best` method looks for the window's `pattern`: it finds an `alignment` to the beat,
//!    folds the `evidence` along it, and asks `crate::groove` what is played. `judge` makes a
//!    reading of that, and `kit` one for each drum. In a dense `mix`, the autocorrelation and the
//!    fits have their say too.
//! 5. `hold` decides what is shown when the playing stops.
//!
//! Beside the window, `bars` keeps the notes for a chart of the whole groove.

mod alignment;
mod analysis;
mod autocorrelation;
mod bars;
mod best;
mod clock_log;
mod correlation;
mod evidence;
mod gaussian;
mod hold;
mod judge;
mod kit;
mod listener;
#[cfg_attr(not(feature = "train"), allow(unreachable_pub))]
mod mix;
mod odd;
mod paper;
mod pattern;
mod reading;
#[cfg(test)]
mod tests;
#[cfg(feature = "train")]
pub mod training;
mod window;

use std::{collections::VecDeque, ops::Range, sync::Arc};

pub use analysis::{Analysis, Bar, Findings, Lack, Report};
pub use gaussian::Gaussian;
pub use kit::{DrumHit, DrumReading, Kit};
pub use reading::*;

pub use crate::compat::Hit;

use crate::{
    Clock, Grid, GridChoice,
    groove::{self, Chart, Stroke, TOGETHER_S, WINDOW_S},
    hits::{Detector, Drum, Tally},
    onset::HOP_S,
};
use autocorrelation::Autocorrelation;
use bars::Bars;
use best::Best;
use clock_log::ClockLog;
use correlation::Correlation;
use hold::{Activity, Hold};
use listener::{Heard, Listener};
use pattern::{Pattern, Question};
use window::Window;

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
    offset_s: f64,
    followed: Option<Drum>,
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
    /// The pattern of the last second in which someone played.
    held: Option<Arc<Pattern>>,
    struck: Tally,
    bars: Bars,
    /// The strokes up to this time have been given as events.
    told_s: f64,
    history: VecDeque<Frame>,
    events: Vec<Event>,
}

impl Meter {
    /// A meter that has heard nothing.
    pub fn new(sample_rate: f64, method: Method) -> Self {
        crate::check_rate(sample_rate);
        Self {
            sample_rate,
            method,
            choice: GridChoice::Auto,
            offset_s: 0.0,
            followed: None,
            frames: 0,
            gaps: 0,
            listener: Listener::new(sample_rate),
            clocks: ClockLog::default(),
            window: Window::new(),
            autocorrelation: Autocorrelation::new(),
            correlation: None,
            best: Best::new(),
            hold: Hold::default(),
            held: None,
            struck: Tally::default(),
            bars: Bars::default(),
            told_s: f64::NEG_INFINITY,
            history: VecDeque::new(),
            events: Vec::new(),
        }
    }

    /// Chooses the grid of later readings.
    pub fn set_grid(&mut self, grid: GridChoice) {
        self.choice = grid;
    }

    /// Says how late the audio is known to be against the clock, which is where later readings look
    /// for the on-beats. Lags are still given against the clock itself.
    pub fn set_offset(&mut self, offset_s: f64) {
        self.offset_s =
            if offset_s.is_finite() { offset_s.clamp(-WINDOW_S, WINDOW_S) } else { 0.0 };
    }

    /// Chooses the drum whose swing the readings give, or with `None` the whole kit. The beat and
    /// the grid are always found from the whole kit. Held readings change at once.
    pub fn follow(&mut self, drum: Option<Drum>) {
        if std::mem::replace(&mut self.followed, drum) != drum && self.method == Method::Best {
            let window = self.held.as_ref().and_then(|pattern| pattern.reading_of(drum));
            let take = self.best.read_take(&self.window, self.choice, drum);
            self.hold.replace(Readings { recent: None, window, take });
        }
    }

    /// Forgets all that was heard. Time starts again from 0.
    pub fn reset(&mut self) {
        *self = Self {
            choice: self.choice,
            offset_s: self.offset_s,
            followed: self.followed,
            ..Self::new(self.sample_rate, self.method)
        };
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
        let len = crate::mono::frames(channels);
        let mut done = 0;
        while done < len {
            let part = done..len.min(done + (second - self.frames % second) as usize);
            self.listen(channels, part.clone());
            self.frames += part.len() as u64;
            self.tell();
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
            Method::Best => Pattern::find(&self.question(), self.best.grid),
            Method::Paper => None,
        };
        let (mut status, mut readings) = self.status();
        let first = pattern.as_ref().and_then(|pattern| pattern.reading_of(self.followed));
        if status == Status::Listening && first.is_some() {
            (status, readings.window) = (Status::Live, first);
        }
        if status == Status::Live {
            let recent = pattern
                .as_ref()
                .and_then(|found| found.read(&self.window, &self.recent_s(), self.followed));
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
            hits: self
                .window
                .strokes
                .all()
                .map(|stroke| placed(stroke, pattern.as_ref()))
                .collect(),
            history: self.history.iter().copied().collect(),
            correlogram: (self.correlation.as_ref().zip(tempo))
                .map(|(correlation, tempo)| paper::correlogram(correlation, grid.pair_s(tempo))),
            gaps: self.gaps,
        }
    }

    /// The window drum by drum, as of the last whole second. Its hits are up to date.
    pub fn kit(&self) -> Kit {
        let hits = self.best.pattern.as_ref().map(|it| kit::hits(&self.window, &it.alignment));
        let hits = hits.unwrap_or_default();
        let drums = self.held.iter().flat_map(|pattern| {
            Drum::ALL.iter().map(|&drum| {
                let count = hits.iter().filter(|hit| hit.drum == Some(drum)).count() as u64;
                let lag = pattern.alignment.clock_lag().map(|_| 0.0);
                let placed = DrumReading::unplaced(drum, count).placed(
                    &pattern.evidence,
                    &pattern.pairs,
                    lag,
                );
                DrumReading { reading: pattern.reading.and(placed.reading), ..placed }
            })
        });
        let reading = self.held.as_ref().and_then(|pattern| pattern.reading);
        let lag_ms = self.held.as_ref().and_then(|pattern| Some(1e3 * pattern.lag_s?));
        Kit { followed: self.followed, reading, lag_ms, drums: drums.collect(), hits }
    }

    /// The groove of so many `bars`, from its last eight turns along a running clock. It stays as it
    /// is when the playing stops.
    pub fn chart(&self, bars: u8) -> Option<Chart> {
        self.bars.chart(self.choice, bars)
    }

    /// The status and readings of a snapshot, as of the last whole second, at next to no cost.
    pub fn status(&self) -> (Status, Readings) {
        self.hold.show(&self.activity())
    }

    /// Seconds of audio given to the meter, gaps included.
    pub fn time_s(&self) -> f64 {
        self.frames as f64 / self.sample_rate
    }

    fn question(&self) -> Question<'_> {
        let Self { ref window, choice, offset_s, .. } = *self;
        let (correlation, recent_s) = (self.correlation.as_ref(), self.recent_s());
        Question { window, correlation, choice, offset_s, recent_s }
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
            Heard::Hit(hit) => {
                self.struck.add(&hit);
                let count = self.clocks.place_at(hit.time_s).count;
                self.window.strokes.hear(&hit, count, self.clocks.clock_at(hit.time_s));
            }
        });
    }

    /// Gives the strokes that no further hit can join as events.
    fn tell(&mut self) {
        let span_s = self.told_s..self.time_s() - Detector::DELAY_S - 2.0 * TOGETHER_S;
        let strokes = self.window.strokes.within(&span_s);
        strokes.clone().for_each(|stroke| self.bars.add(stroke));
        self.events.extend(strokes.map(|it| Event::Hit(placed(it, self.best.pattern.as_deref()))));
        self.told_s = span_s.end;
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
                let Self { ref window, choice, offset_s, .. } = *self;
                let recent_s = self.recent_s();
                let question = Question { window, correlation, choice, offset_s, recent_s };
                self.best.update(&question, self.followed)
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
        let activity = self.activity();
        self.hold.update(readings, &activity);
        if self.hold.is_playing(&activity) && self.best.pattern.is_some() {
            self.held.clone_from(&self.best.pattern);
            self.bars.follow(self.best.pattern.as_deref());
        }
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
        now_s - clock.tempo().map_or(0.0, |tempo| groove::recent_s(tempo, clock.position()))..now_s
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

fn placed(stroke: &Stroke, pattern: Option<&Pattern>) -> PlacedStroke {
    let offset = stroke.offset_quarters();
    let phase = pattern.and_then(|pattern| pattern.alignment.phase(&stroke.place));
    PlacedStroke {
        time_s: stroke.place.time_s + stroke.whole.offset_s(),
        quarters: stroke.quarters.map(|quarters| quarters + offset),
        phase: phase.map(|phase| (phase + offset).rem_euclid(1.0)),
        strength: stroke.whole.confidence,
    }
}
