//! The markers and the loops of an AIFF file, as the chunks of a WAV file.

use super::{
    WaveChunk,
    marks::{self, Cue},
};
use crate::audio::Order;

/// Takes those that WAV has a place for out of `chunks`.
pub(super) fn convert(chunks: &mut Vec<WaveChunk>, sample_rate: u32) -> Vec<WaveChunk> {
    let mut take = |name| chunks.extract_if(.., |(id, _)| id == name).next().map(|(_, body)| body);
    let cues = take(b"MARK").map(|body| markers(&body)).unwrap_or_default();
    let sampler =
        take(b"INST").and_then(|body| Some(sampler(body.first_chunk()?, &cues, sample_rate)));
    marks::cues(&cues).into_iter().chain(sampler).collect()
}

/// After their count, each has a number, a frame and a name with its length, padded to be even.
fn markers(body: &[u8]) -> Vec<Cue> {
    let (mut cues, mut at) = (Vec::new(), 2);
    while let Some(fields) = body.get(at..at + 7)
        && let Some(name) = body.get(at + 7..at + 7 + usize::from(fields[6]))
    {
        let [id, frame] = [&fields[..2], &fields[2..6]].map(|it| Order::Big.number(it) as u32);
        cues.push(Cue { id, frame, name: name.into() });
        at += (7 + name.len()).next_multiple_of(2);
    }
    cues
}

/// An instrument has a root note, and ends in two loops: a way to play, and two markers.
fn sampler(instrument: &[u8; 20], cues: &[Cue], sample_rate: u32) -> WaveChunk {
    let loops = instrument[8..].chunks_exact(6).filter_map(|fields| {
        let [mode, start, end] = [0, 2, 4].map(|at| Order::Big.number(&fields[at..at + 2]) as u32);
        let frame = |id| cues.iter().find(|cue| cue.id == id).map(|cue| cue.frame);
        // WAV counts the ways from 0, and names the last frame that is played.
        Some([start, mode.checked_sub(1)?, frame(start)?, frame(end)?.checked_sub(1)?, 0, 0])
    });
    let loops: Vec<[u32; 6]> = loops.collect();
    let (period_ns, note) = (1_000_000_000 / sample_rate, instrument[0].into());
    let header = [0, 0, period_ns, note, 0, 0, 0, loops.len() as u32, 0];
    (*b"smpl", header.iter().chain(loops.as_flattened()).flat_map(|it| it.to_le_bytes()).collect())
}
