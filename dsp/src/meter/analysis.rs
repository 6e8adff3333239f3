//! Runs the meter over a whole recording.

use std::ops::Range;

use super::{
    DrumReading, Event, Frame, Meter, Method, Reading, Readings, best::SETTLE_S, odd::OddBars,
};
use crate::{
    GridChoice, Position, Tempo, TimeSignature, Timeline,
    groove::{Note, WINDOW_S},
    hits::Drum,
    math::median,
};

/// A bar's strokes are taken from this share of it before its lines, so that an early downbeat
/// stays in its bar.
const EARLY: f64 = 1.0 / 64.0;

/// The swing of a whole recording.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// The recording's length.
    pub duration_s: f64,
    /// Its mean tempo.
    pub tempo: Option<Tempo>,
    /// The reading of all of it.
    pub overall: Option<Reading>,
    /// One frame for each full window, or a single one for a shorter recording.
    pub frames: Vec<Frame>,
    /// Each bar that starts in the recording. Empty without a full grid, and for the paper's method.
    pub bars: Vec<Bar>,
}

/// All that is learnt of a whole recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// Its swing.
    pub report: Report,
    /// How each drum was played. The paper's method only counts their hits.
    pub drums: Vec<DrumReading>,
    /// Why it has no reading, if it has none.
    pub lack: Option<Lack>,
    /// A meter in eighths that it seems to be in, where the clock counts whole beats.
    pub odd_meter: Option<TimeSignature>,
}

/// Why a recording has no reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lack {
    /// It is silent.
    Signal,
    /// No tempo was given or found.
    Tempo,
    /// It has too few beats.
    Length,
    /// Nothing in it repeats at the tempo.
    Pulse,
    /// It has beats, but no regular off-beats on the grid.
    OffBeats,
    /// The paper's method reads only swing, and found none.
    Swing,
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
    pub(super) meter: Meter,
    timeline: Timeline,
    frames: Vec<Frame>,
    bars: Vec<Bar>,
    /// How many of the bars have been read.
    bars_read: usize,
    kept: Option<Kept>,
    has_had_pulse: bool,
    odd_bars: OddBars,
}

/// What a re-swing needs to know of the whole recording.
#[derive(Default)]
struct Kept {
    /// The strokes along a running clock, up to `until_s`.
    notes: Vec<Note>,
    until_s: f64,
    /// The lag of each window.
    lags_s: Vec<f64>,
}

impl Kept {
    fn catch_up(&mut self, meter: &Meter, until_s: f64) {
        let strokes = meter.window.strokes.within(&(self.until_s..until_s));
        self.notes.extend(strokes.filter_map(Note::of));
        self.until_s = until_s;
        self.lags_s.extend(meter.best.pattern.as_ref().and_then(|pattern| pattern.lag_s));
    }
}

impl Analysis {
    /// An analysis that has heard nothing.
    pub fn new(sample_rate: f64, timeline: Timeline, method: Method, grid: GridChoice) -> Self {
        let mut meter = Meter::new(sample_rate, method);
        meter.set_grid(grid);
        Self {
            meter,
            timeline,
            frames: Vec::new(),
            bars: Vec::new(),
            bars_read: 0,
            kept: None,
            has_had_pulse: false,
            odd_bars: OddBars::default(),
        }
    }

    /// Listens to the next block.
    pub fn push(&mut self, channels: &[&[f32]]) {
        let rate = self.meter.sample_rate;
        let second = self.meter.second();
        let start = self.meter.frames;
        let end = start + crate::mono::frames(channels) as u64;
        while self.meter.frames < end {
            // Stopping at each frame lets its window serve the bars in it.
            let span = self.meter.frames..end.min((self.meter.frames + 1).next_multiple_of(second));
            for (block, clock) in self.timeline.blocks(span, rate) {
                if let (Some(position), Method::Best) = (clock.position(), self.meter.method)
                    && self.kept.is_none()
                {
                    let span_s = block.start as f64 / rate..block.end as f64 / rate;
                    mark_bars(&mut self.bars, position, span_s);
                }
                let block = (block.start - start) as usize..(block.end - start) as usize;
                let part: Vec<_> = channels.iter().map(|channel| &channel[block.clone()]).collect();
                self.meter.process(&part, clock);
            }
            let frame = self.meter.events().find_map(|event| match event {
                Event::Frame(frame) => Some(frame),
                Event::Hit(_) => None,
            });
            if let Some(frame) = frame {
                self.take_note(frame.end_s);
            }
            if let (Some(_), Some(kept)) = (frame, &mut self.kept) {
                kept.catch_up(&self.meter, self.meter.told_s);
            } else if let Some(frame) = frame {
                self.frames.extend(Some(frame).filter(|frame| frame.end_s >= WINDOW_S));
                self.read_bars(frame.end_s - SETTLE_S);
            }
        }
    }

    /// Keeps every stroke from now on, in place of the frames and the bars.
    pub(crate) fn keep_notes(&mut self) {
        self.kept = Some(Kept::default());
    }

    /// Ends the recording, and gives its reading, its typical lag, and the strokes that were kept.
    pub(crate) fn finish_with_notes(mut self) -> (Option<Reading>, Option<f64>, Vec<Note>) {
        // The cut at the end can pass for a hit.
        let last_s = self.meter.time_s() - 0.005;
        let (readings, mut kept) = (self.last_readings(), self.kept.unwrap_or_default());
        kept.catch_up(&self.meter, last_s);
        // The first windows are short, and the likeliest to be wrong.
        let first = (kept.lags_s.len() / 2).min(WINDOW_S as usize);
        (readings.take, median(&mut kept.lags_s[first..]), kept.notes)
    }

    /// Ends the recording.
    pub fn finish(self) -> Report {
        self.conclude().report
    }

    /// Ends the recording, and gives all that was learnt of it.
    pub fn conclude(mut self) -> Findings {
        let odd_meter = self.odd_meter();
        let duration_s = self.meter.time_s();
        let quarters = self.meter.clocks.place_at(duration_s).count;
        let mean_tempo = (quarters > 0.0).then(|| Tempo::nearest(duration_s / quarters));
        let readings = self.last_readings();
        self.read_bars(f64::INFINITY);
        if self.frames.is_empty() {
            self.frames.push(Frame { end_s: duration_s, readings });
        }
        let Meter { best, window, choice, struck, .. } = &self.meter;
        let unplaced = |&drum: &Drum| DrumReading::unplaced(drum, struck.count(drum));
        let mut drums: Vec<_> = Drum::ALL.iter().map(unplaced).collect();
        best.place(&mut drums, window, *choice);
        let has_signal = self.meter.listener.last_signal_s().is_finite();
        let lack = match self.meter.method {
            _ if !has_signal => Lack::Signal,
            _ if mean_tempo.is_none() => Lack::Tempo,
            _ if quarters < 7.5 => Lack::Length,
            Method::Paper => Lack::Swing,
            Method::Best if self.has_had_pulse => Lack::OffBeats,
            Method::Best => Lack::Pulse,
        };
        let report = Report {
            duration_s,
            tempo: mean_tempo,
            overall: match self.meter.method {
                Method::Best => readings.take,
                Method::Paper => median_reading(&self.frames),
            },
            frames: self.frames,
            bars: self.bars,
        };
        Findings { lack: report.overall.is_none().then_some(lack), report, drums, odd_meter }
    }

    /// The meter in eighths that the recording so far seems to be in, unless the clock is in one.
    pub(crate) fn odd_meter(&self) -> Option<TimeSignature> {
        let bar = self.timeline.at(0.0).map_or(4.0, |position| position.signature.bar_quarters());
        self.odd_bars.meter().filter(|_| bar.fract() == 0.0)
    }

    /// Takes note of the window that ends at `end_s`.
    fn take_note(&mut self, end_s: f64) {
        self.has_had_pulse |= self.meter.best.pattern.is_some();
        if (end_s.round() as u64).is_multiple_of(4) {
            self.odd_bars.add(&self.meter.window);
        }
    }

    /// Adds silence up to the next frame, so that the readings are those that a host would get.
    fn last_readings(&mut self) -> Readings {
        let meter = &mut self.meter;
        let rest = meter.frames.next_multiple_of(meter.second()) - meter.frames;
        meter.process(&[&vec![0.0; rest as usize]], meter.clocks.clock_at(meter.time_s()));
        meter.history.back().map(|frame| frame.readings).unwrap_or_default()
    }

    /// Reads the bars that start before `until_s`.
    fn read_bars(&mut self, until_s: f64) {
        while let Some(bar) = self.bars.get(self.bars_read).filter(|bar| bar.start_s < until_s) {
            let end_s =
                self.bars.get(self.bars_read + 1).map_or(self.meter.time_s(), |next| next.start_s);
            let early_s = EARLY * (end_s - bar.start_s);
            let span_s = bar.start_s - early_s..end_s - early_s;
            let pattern = self.meter.best.pattern.as_ref();
            self.bars[self.bars_read].reading =
                pattern.and_then(|pattern| pattern.read(&self.meter.window, &span_s, None));
            self.bars_read += 1;
        }
    }
}

/// Adds the bars that start in `span_s`, which begins at `position`.
fn mark_bars(bars: &mut Vec<Bar>, position: Position, span_s: Range<f64>) {
    /// Covers the rounding of a bar line that falls on the edge of a block.
    const SLACK_S: f64 = 0.001;
    let quarter_s = position.tempo.quarter_s();
    let mut start_s = span_s.start - position.quarters_in_bar() * quarter_s;
    while start_s < span_s.end - SLACK_S / 2.0 {
        let is_new = bars.last().is_none_or(|last| start_s > last.start_s + SLACK_S);
        if start_s > span_s.start - SLACK_S && is_new {
            bars.push(Bar { start_s: start_s.max(0.0), reading: None });
        }
        start_s += position.signature.bar_quarters() * quarter_s;
    }
}

/// The paper reads frames only. A recording swings if a quarter of them do, by their median.
fn median_reading(frames: &[Frame]) -> Option<Reading> {
    let mut readings: Vec<_> = frames.iter().filter_map(|frame| frame.readings.window).collect();
    readings.sort_by(|a, b| a.ratio.value().total_cmp(&b.ratio.value()));
    readings.get(readings.len() / 2).copied().filter(|_| 4 * readings.len() >= frames.len())
}
