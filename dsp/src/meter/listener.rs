//! The meter's ears: turns audio into attacks and onset-envelope values, each with its time.

use super::{
    attacks::{Attack, AttackPicker},
    filterbank::Filterbank,
};
use crate::onset::{Decimator, Envelope, HOP_S, MelSpectrogram, StereoFold};

/// An attack shows in the spectrogram as it enters the window, this long before the window's centre
/// reaches it.
const ENVELOPE_LEAD_S: f64 = 0.008;
/// Until the window is full, the start of the stream itself looks like an onset.
const WARM_UP_HOPS: u64 = 8;
/// A band above this level is a signal.
const SIGNAL_DB: f32 = -90.0;

/// Something that the listener noticed. Times are seconds of audio given to the meter.
pub(super) enum Heard {
    Attack(Attack),
    Envelope { time_s: f64, value: f32 },
}

pub(super) struct Listener {
    sample_rate: f64,
    stereo: StereoFold,
    decimator: Decimator,
    mel: MelSpectrogram,
    envelope: Envelope,
    filterbank: Filterbank,
    picker: AttackPicker,
    /// When the present unbroken stream began.
    start_s: f64,
    hops: u64,
    last_signal_s: f64,
}

impl Listener {
    pub(super) fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            stereo: StereoFold::new(),
            decimator: Decimator::new(sample_rate),
            mel: MelSpectrogram::new(),
            envelope: Envelope::new(),
            filterbank: Filterbank::new(sample_rate),
            picker: AttackPicker::new(),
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
        self.filterbank = Filterbank::new(self.sample_rate);
        self.picker = AttackPicker::new();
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
        self.stereo.process(channels, |left, right| {
            self.mel.process(self.decimator.process(left, right), |frame| {
                let centre_s = self.start_s + self.hops as f64 * HOP_S;
                if frame.loudest_db > SIGNAL_DB {
                    self.last_signal_s = centre_s;
                }
                let rise_db = if self.hops < WARM_UP_HOPS { 0.0 } else { sum(&frame.rise_db) };
                let time_s = Self::envelope_time_s(centre_s);
                sink(Heard::Envelope { time_s, value: self.envelope.process(rise_db) });
                self.hops += 1;
            });
            for &cell in self.filterbank.process(left, right) {
                // A take may start on a hit, but audio that resumes after a gap only seems to.
                let is_real = |attack: &Attack| self.start_s == 0.0 || attack.time_s > warm_up_s;
                if let Some(attack) = self.picker.process(cell).filter(is_real) {
                    let time_s = self.start_s + attack.time_s.max(0.0);
                    sink(Heard::Attack(Attack { time_s, ..attack }));
                }
            }
        });
    }
}

/// Adds in eight columns, which vectorises.
fn sum(values: &[f32]) -> f32 {
    let columns = (values.as_chunks::<8>().0.iter())
        .fold([0.0; 8], |sums, row| std::array::from_fn(|column| sums[column] + row[column]));
    columns.iter().sum()
}
