//! The tempo that a WAV loop states in its `acid` chunk.

use std::path::Path;

use swingscope_dsp::{Tempo, TimeSignature};

use super::{chunks::Chunks, pcm::Order};
use crate::{AudioReader, source::Source};

/// The flag of a sound that has no tempo.
const ONE_SHOT: u64 = 1;

/// The tempo and the meter of the file at `path`, if it states them and is that many beats long.
/// Editors that cut a file often leave the chunk as it was.
pub(crate) fn stated_time(path: &Path) -> Option<(Tempo, TimeSignature)> {
    let chunks = Chunks::read(&Source::open(path).ok()?).ok()??;
    let chunk: [u8; 24] = chunks.find(b"acid")?.body.peek(0).ok()?;
    let field = |at: usize, len: usize| Order::Little.number(&chunk[at..at + len]);
    let tempo = Tempo::new(f32::from_bits(field(20, 4) as u32).into())?;
    let meter = TimeSignature::new(field(18, 2) as i32, field(16, 2) as i32);
    let beats = AudioReader::open(path).ok()?.length_s()? / tempo.quarter_s();
    let is_true = field(0, 4) & ONE_SHOT == 0 && (beats - field(12, 4) as f64).abs() < 0.25;
    is_true.then_some((tempo, meter.unwrap_or(TimeSignature::COMMON)))
}
