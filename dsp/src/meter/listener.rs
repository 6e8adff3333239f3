//! The meter's ears: turns audio into hits and onset-envelope values, each with its time.

use crate::{
    hits::{Detector, Hit},
    mono::Mixer,
    onset::{Decimator, Envelope, HOP_S, MelSpectrogram},
};

/// An attack shows in the spectrogram as it enters the window, this long before the window's centre
/// reaches it.
const ENVELOPE_LEAD_S: f64 = 0.008;
/// Until the window is full, the start of the stream itself looks like an onset.
const WARM_UP_HOPS: u64 = 8;
/// A band above this level is a signal.
const SIGNAL_DB: f32 = -90.0;

/// Something that the listener noticed. Times are seconds of audio given to the meter.
pub(super) enum Heard {
    Hit(Hit),
    Envelope { time_s: f64, value: f32 },
}

pub(super) struct Listener {
    mixer: Mixer,
    decimator: Decimator,
    mel: MelSpectrogram,
    envelope: Envelope,
    detector: Detector,
    /// When the present unbroken stream began.
    start_s: f64,
    hops: u64,
    last_signal_s: f64,
}

impl Listener {
    pub(super) fn new(sample_rate: f64) -> Self {
        Self {
            mixer: Mixer::new(),
            decimator: Decimator::new(sample_rate),
            mel: MelSpectrogram::new(HOP_S),
            envelope: Envelope::new(),
            detector: Detector::with_faint_hits(sample_rate),
            start_s: 0.0,
            hops: 0,
            last_signal_s: f64::NEG_INFINITY,
        }
    }

    /// Begins a new stream at `time_s`, so that the audio either side of a gap is never joined.
    pub(super) fn restart(&mut self, time_s: f64) {
        self.decimator.reset();
        self.mel.reset();
        self.envelope.reset();
        self.detector.reset();
        self.start_s = time_s;
        self.hops = 0;
    }

    /// The moment that the envelope speaks of as the spectrogram reaches `centre_s`.
    pub(super) fn envelope_time_s(centre_s: f64) -> f64 {
        centre_s + ENVELOPE_LEAD_S - Envelope::DELAY_HOPS as f64 * HOP_S
    }

    /// When the input was last more than silence.
    pub(super) fn last_signal_s(&self) -> f64 {
        self.last_signal_s
    }

    pub(super) fn process(&mut self, channels: &[&[f32]], mut sink: impl FnMut(Heard)) {
        let warm_up_s = WARM_UP_HOPS as f64 * HOP_S;
        self.mixer.process(channels, |mono| {
            self.mel.process(self.decimator.process(mono), |frame| {
                let centre_s = self.start_s + self.hops as f64 * HOP_S;
                if frame.loudest_db > SIGNAL_DB {
                    self.last_signal_s = centre_s;
                }
                let rise_db = if self.hops < WARM_UP_HOPS { 0.0 } else { sum(&frame.rise_db) };
                let time_s = Self::envelope_time_s(centre_s);
                sink(Heard::Envelope { time_s, value: self.envelope.process(rise_db) });
                self.hops += 1;
            });
            self.detector.process(&[mono], |hit| {
                // A take may start on a hit, but audio that resumes after a gap only seems to.
                if self.start_s == 0.0 || hit.time_s > warm_up_s {
                    sink(Heard::Hit(Hit { time_s: self.start_s + hit.time_s, ..hit }));
                }
            });
        });
    }
}

/// Adds in eight columns, which vectorises.
fn sum(values: &[f32]) -> f32 {
    let columns = (values.as_chunks::<8>().0.iter())
        .fold([0.0; 8], |sums, row| std::array::from_fn(|column| sums[column] + row[column]));
    columns.iter().sum()
}
