//! Synthesized drums as a WAV file of any length.

use std::path::Path;

use anyhow::{Context, Result};
use hound::{SampleFormat, WavSpec, WavWriter};
use swingscope_dsp::synth::{self, Groove};

pub(crate) const BPM: f64 = 120.0;
pub(crate) const RATIO: f64 = 1.5;
const SAMPLE_RATE: u32 = 44_100;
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
    let bars: Vec<i16> = frames.map(|sample| (sample * 32_767.0) as i16).collect();

    let spec = WavSpec {
        channels: 2,
        sample_rate: SAMPLE_RATE,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let write = || {
        let mut wave = WavWriter::create(path, spec)?;
        for second in bars.chunks(2 * SAMPLE_RATE as usize).cycle().take(seconds as usize) {
            let mut writer = wave.get_i16_writer(second.len() as u32);
            second.iter().for_each(|&sample| writer.write_sample(sample));
            writer.flush()?;
        }
        wave.finalize()
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
