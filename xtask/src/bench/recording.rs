//! Synthesized drums as a WAV file of any length.

use std::{fs::File, io::Write, path::Path};

use anyhow::{Context, Result};
use swingscope_dsp::synth::{self, Groove};

pub(crate) const BPM: f64 = 120.0;
pub(crate) const RATIO: f64 = 1.5;
const SAMPLE_RATE: u32 = 44_100;
const FRAME_BYTES: u32 = 4;
/// Four bars, repeated. Keeping this process small matters: on Linux, a child's peak memory is
/// never reported as less than its parent's.
const LOOP_S: u32 = 8;

/// Writes `seconds` of a shuffle, as 16-bit stereo at 44.1 kHz.
pub(crate) fn write(path: &Path, seconds: u32) -> Result<()> {
    let (loop_s, sample_rate) = (f64::from(LOOP_S), f64::from(SAMPLE_RATE));
    let drums =
        Groove { jitter_ms: 3.0, ..Groove::shuffle(BPM, RATIO) }.render(loop_s, sample_rate);
    // Digital silence between the hits, and identical channels, would make the work unduly easy.
    let hiss = synth::noise(1, loop_s, sample_rate);
    let frames = drums
        .iter()
        .zip(&hiss)
        .flat_map(|(drum, hiss)| [0.7 * drum + 0.002 * hiss, 0.5 * drum - 0.002 * hiss]);
    let bars: Vec<u8> =
        frames.flat_map(|sample| ((sample * 32_767.0) as i16).to_le_bytes()).collect();

    let data_bytes = seconds * SAMPLE_RATE * FRAME_BYTES;
    let header = [
        *b"RIFF",
        (36 + data_bytes).to_le_bytes(),
        *b"WAVE",
        *b"fmt ",
        16u32.to_le_bytes(),
        [1, 0, 2, 0], // PCM, two channels
        SAMPLE_RATE.to_le_bytes(),
        (SAMPLE_RATE * FRAME_BYTES).to_le_bytes(),
        [FRAME_BYTES as u8, 0, 16, 0],
        *b"data",
        data_bytes.to_le_bytes(),
    ];
    let write = || {
        let mut file = File::create(path)?;
        file.write_all(header.as_flattened())?;
        (0..data_bytes as usize)
            .step_by(bars.len())
            .try_for_each(|at| file.write_all(&bars[..bars.len().min(data_bytes as usize - at)]))
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
