//! What `cargo xtask train` and `cargo xtask ablation` need of the trackers.

use super::{
    Style, Tracker,
    breakbeat::segments::{PATTERN, SHINGLE, Segments, Spectrogram},
    candidate::Jury,
    front_end::FrontEnd,
    rise::{FRAME_S, frames},
    salience::Salience,
};
pub use super::{
    breakbeat::{Cues, model::Model},
    cues::CUES,
    model::{TempoModel, UNITS},
};

/// One eighth note, as the model sees it.
#[derive(Clone, Debug)]
pub struct Example {
    /// The input of the regression, before it is reduced.
    pub shingle: [f32; SHINGLE],
    /// The input of the template.
    pub pattern: [f32; PATTERN],
}

/// An example for each of `eighths_s` in mono `audio`.
pub fn examples(audio: &[f32], sample_rate: f64, eighths_s: &[f64]) -> Vec<Example> {
    let mut spectrogram = Spectrogram::new();
    FrontEnd::new(sample_rate).process(&[audio], |heard| {
        heard.frames.iter().for_each(|(loudness, _)| spectrogram.push(loudness));
    });
    let segments = Segments::of(&spectrogram, eighths_s);
    let example =
        |eighth| Example { shingle: segments.shingle(eighth), pattern: segments.pattern(eighth) };
    (0..eighths_s.len()).map(example).collect()
}

/// The downbeat times that `cues` give, on the beats that [`Style::Breakbeat`](super::Style) finds. `tracker` has
/// that style, or there are none.
pub fn downbeats_s(tracker: &Tracker, cues: Cues) -> Vec<f64> {
    tracker.downbeats_s(cues).unwrap_or_default()
}

/// One way to tap along, as the [`TempoModel`] sees it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tapping {
    /// The length of a beat.
    pub period_s: f64,
    /// The times of the beats.
    pub beats_s: Vec<f64>,
    /// The model's input.
    pub cues: [f32; CUES],
}

/// Every way to tap along to up to 16 s of what `tracker` has heard.
pub fn tappings(tracker: &Tracker, span_s: std::ops::Range<f64>) -> Vec<Tapping> {
    let [start, end] = [span_s.start, span_s.end].map(|it| frames(it).min(tracker.rises.len()));
    let mut jury = Jury::new(Style::General);
    jury.is_thorough = true;
    let candidates = jury.candidates(&Salience::within(&tracker.rises, start..end));
    let tappings = candidates.into_iter().map(|candidate| Tapping {
        period_s: f64::from(candidate.peak.period) * FRAME_S,
        beats_s: candidate.beats.iter().map(|beat| (start + beat) as f64 * FRAME_S).collect(),
        cues: candidate.cues,
    });
    tappings.collect()
}
