//! Writes synthesized drums for the tests that run in other hosts.
//!
//! `drums OUT.wav RATIO EIGHTHS_PER_BAR BPMxBARS...`

use anyhow::{Context, Result, bail};
use swingscope_dsp::synth::{self, Groove, Note};

const RATE: u32 = 44_100;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let [path, ratio, eighths, sections @ ..] = &args[..] else {
        bail!("usage: drums OUT.wav RATIO EIGHTHS_PER_BAR BPMxBARS...")
    };
    let (mut notes, mut start_s) = (Vec::new(), 0.0);
    for section in sections {
        let (bpm, bars) = section.split_once('x').context("a section is BPMxBARS")?;
        let groove = Groove::shuffle(bpm.parse()?, ratio.parse()?);
        let bar_s = eighths.parse::<f64>()? / 2.0 * groove.tempo.quarter_s();
        for _ in 0..bars.parse::<u32>()? {
            let played = groove.notes(bar_s - 1e-6).into_iter();
            notes.extend(played.map(|note| Note { time_s: start_s + note.time_s, ..note }));
            start_s += bar_s;
        }
    }
    let sample_format = hound::SampleFormat::Float;
    let spec =
        hound::WavSpec { channels: 1, sample_rate: RATE, bits_per_sample: 32, sample_format };
    let mut wav = hound::WavWriter::create(path, spec)?;
    for sample in synth::render(&notes, start_s, RATE.into()) {
        wav.write_sample(sample)?;
    }
    Ok(wav.finalize()?)
}
