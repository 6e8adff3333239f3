//! The swing meter.

mod analysis;
mod autocorrelation;
mod gaussian;
mod paper;
mod reading;

use std::collections::VecDeque;

pub use analysis::{Analysis, Bar, Report};
pub use gaussian::Gaussian;
pub use reading::*;

use crate::onset::{Decimator, Envelope, HOP_S, MelSpectrogram, StereoFold};
use crate::{Clock, Grid, GridChoice};
use autocorrelation::Autocorrelation;

/// The length of the rolling window (the paper's section 2.1).
const WINDOW_S: f64 = 16.0;

/// How the swing is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Swingscope's own.
    #[default]
    Best,
    /// The published rules, which give a ratio only where they find swing.
    Paper,
}

/// Measures the swing of a stream. It allocates, so it belongs off the audio thread.
pub struct Meter {
    sample_rate: f64,
    method: Method,
    grid: GridChoice,
    fold: StereoFold,
    decimator: Decimator,
    mel: MelSpectrogram,
    envelope: Envelope,
    window: VecDeque<f32>,
    autocorrelation: Autocorrelation,
    frames: u64,
    snapshot: Snapshot,
    events: Vec<Event>,
}

impl Meter {
    /// A meter that has heard nothing.
    pub fn new(sample_rate: f64, method: Method) -> Self {
        Self {
            sample_rate,
            method,
            grid: GridChoice::Auto,
            fold: StereoFold::new(),
            decimator: Decimator::new(sample_rate),
            mel: MelSpectrogram::new(),
            envelope: Envelope::new(),
            window: VecDeque::new(),
            autocorrelation: Autocorrelation::new(),
            frames: 0,
            snapshot: Snapshot::default(),
            events: Vec::new(),
        }
    }

    /// Chooses the grid of later readings.
    pub fn set_grid(&mut self, grid: GridChoice) {
        self.grid = grid;
    }

    /// Forgets all that was heard.
    pub fn reset(&mut self) {
        *self = Self { grid: self.grid, ..Self::new(self.sample_rate, self.method) };
    }

    /// Takes note that `frames` of audio were lost.
    pub fn gap(&mut self, frames: u64) {
        self.frames += frames;
        self.snapshot.gaps += 1;
        self.decimator.reset();
        self.mel.reset();
        self.envelope.reset();
        self.window.clear();
    }

    /// Listens to one block.
    pub fn process(&mut self, channels: &[&[f32]], clock: Clock) {
        self.snapshot.tempo = clock.tempo();
        let second = self.frames / self.sample_rate as u64;
        self.fold.process(channels, |left, right| {
            self.frames += left.len() as u64;
            self.mel.process(self.decimator.process(left, right), |frame| {
                if self.window.len() == (WINDOW_S / HOP_S) as usize {
                    self.window.pop_front();
                }
                self.window.push_back(self.envelope.process(frame.rise_db.iter().sum()));
            });
        });
        self.snapshot.time_s = self.frames as f64 / self.sample_rate;
        if self.frames / self.sample_rate as u64 > second {
            let grid = if let GridChoice::Fixed(grid) = self.grid { grid } else { Grid::Eighth };
            let correlation = self.autocorrelation.of(self.window.iter().copied());
            let window =
                correlation.zip(clock.tempo()).and_then(|(r, tempo)| paper::read(r, tempo, grid));
            let readings = Readings { window, take: window, recent: None };
            self.snapshot.readings = readings;
            self.snapshot.status = if window.is_some() { Status::Live } else { Status::Listening };
            self.events.push(Event::Frame(Frame { end_s: self.snapshot.time_s.floor(), readings }));
        }
    }

    /// What was found since the last call, in order.
    pub fn events(&mut self) -> impl Iterator<Item = Event> {
        self.events.drain(..)
    }

    /// The state of the meter now.
    pub fn snapshot(&self) -> Snapshot {
        self.snapshot.clone()
    }
}
