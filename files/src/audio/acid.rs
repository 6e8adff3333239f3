//! The tempo that a WAV loop states in its `acid` chunk.

use std::{
    io::{Read, Seek},
    path::Path,
};

use swingscope_dsp::{Tempo, TimeSignature};

use super::{header::read_at, pcm::Order};
use crate::{AudioReader, error};

/// More than any file has.
const MOST_CHUNKS: usize = 256;
/// The flag of a sound that has no tempo.
const ONE_SHOT: u64 = 1;

/// The tempo and the meter of the file at `path`, if it states them and is that many beats long.
/// Editors that cut a file often leave the chunk as it was.
pub(crate) fn stated_time(path: &Path) -> Option<(Tempo, TimeSignature)> {
    let (mut file, bytes) = error::open(path).ok()?;
    let chunk = find(&mut file, bytes)?;
    let field = |at: usize, len: usize| Order::Little.number(&chunk[at..at + len]);
    let tempo = Tempo::new(f32::from_bits(field(20, 4) as u32).into())?;
    let meter = TimeSignature::new(field(18, 2) as i32, field(16, 2) as i32);
    let beats = AudioReader::open(path).ok()?.length_s()? / tempo.quarter_s();
    let is_true = field(0, 4) & ONE_SHOT == 0 && (beats - field(12, 4) as f64).abs() < 0.25;
    is_true.then_some((tempo, meter.unwrap_or(TimeSignature::COMMON)))
}

fn find(file: &mut (impl Read + Seek), bytes: u64) -> Option<[u8; 24]> {
    let magic: [u8; 12] = read_at(file, 0, bytes).ok()?;
    let mut at = (&magic[..4] == b"RIFF" && &magic[8..] == b"WAVE").then_some(12)?;
    for _ in 0..MOST_CHUNKS {
        let header: [u8; 8] = (at + 8 <= bytes).then(|| read_at(file, at, 8).ok())??;
        let size = Order::Little.number(&header[4..]);
        if &header[..4] == b"acid" {
            return read_at(file, at + 8, size).ok();
        }
        at += 8 + size.next_multiple_of(2);
    }
    None
}
