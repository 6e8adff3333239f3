//! What `cargo xtask train` and `cargo xtask ablation` need of the breakbeat method.

pub use super::breakbeat::{Cues, model::Model};
use super::{
    Tracker,
    breakbeat::segments::{PATTERN, SHINGLE, Segments, Spectrogram},
    front_end::FrontEnd,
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
