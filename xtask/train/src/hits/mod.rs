//! Trains the detector of `dsp::hits` on takes that it makes up as it goes.
//!
//! A take is a `score` by a real drummer, played on a `kit` that is put together from the `library`
//! (recorded, from a `soundfont` or by `synthesis`), perhaps with a `band`, through a `bus`. It
//! becomes a `lesson`, and `fit` teaches the lessons to the `model`.

mod band;
mod bus;
mod chance;
mod fit;
mod kit;
mod lesson;
mod library;
mod model;
mod score;
mod sound;
mod soundfont;
mod synthesis;

use std::{fs, ops::Range, path::PathBuf};

use anyhow::{Context, Result};
use fastrand::Rng;
use rayon::prelude::*;

use self::{
    chance::Chance,
    kit::Kit,
    lesson::{Label, Lesson},
    library::Library,
    score::Drummers,
};
use crate::sources;

/// The rate that takes are made at.
const RATE: f64 = 44_100.0;
const TAKE_S: f64 = 6.0;
const WEIGHTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../dsp/src/hits/weights.bin");

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A folder of MIDI files from the Groove MIDI Dataset, named `DRUMMER_*_BPM_beat_*.mid`
    midi: PathBuf,
    /// A folder of kits, each a folder of one-shots named like `snare_00.flac`, softest first
    kits: PathBuf,
    /// Kits and drummers that are not to be learnt from, so that they can be scored
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    leave_out: Vec<String>,
    /// Seeds all that is left to chance
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many takes of 6 s to make
    #[arg(long, default_value_t = 10_000)]
    takes: u64,
    /// How many times to go through them
    #[arg(long, default_value_t = 16)]
    passes: usize,
    /// The folder of Sonic Pi's samples
    #[arg(long, default_value = sources::SONIC_PI)]
    samples: PathBuf,
    /// General MIDI soundfonts, which `fluidsynth` plays
    #[arg(long = "soundfont", value_name = "FILE", default_values = soundfont::USUAL)]
    soundfonts: Vec<PathBuf>,
    /// Where to write the weights [default: the file that the next build embeds]
    #[arg(long, default_value = WEIGHTS, hide_default_value = true)]
    out: PathBuf,
}

pub(crate) fn train(args: &Args) -> Result<()> {
    let mut rng = Rng::with_seed(args.seed);
    let drummers = Drummers::read(&args.midi, &args.leave_out)?;
    let library = Library::gather(args, &mut rng.fork())?;
    eprintln!("Playing {} takes", args.takes);
    let seeds: Vec<Rng> = (0..args.takes).map(|_| rng.fork()).collect();
    let lessons: Vec<Lesson> =
        seeds.into_par_iter().map(|mut rng| take(&drummers, &library, &mut rng)).collect();
    let model = fit::fit(&lessons, args.passes, &mut rng);
    let out = args.out.display();
    fs::write(&args.out, model.to_bytes()).with_context(|| format!("cannot write {out}"))?;
    eprintln!("Wrote {out}");
    Ok(())
}

fn take(drummers: &Drummers, library: &Library, rng: &mut Rng) -> Lesson {
    let strokes = drummers.score(rng);
    let mut audio = vec![0.0; (TAKE_S * RATE) as usize];
    let mut labels = Vec::new();
    let has_band = rng.chance(0.3);
    if !has_band || rng.chance(0.8) {
        Kit::new(library, &strokes, rng).play(&strokes, &mut audio, &mut labels, rng);
    }
    if has_band {
        band::play(library, &strokes, &mut audio, &mut labels, rng);
    }
    let mute_s = mute_s(rng);
    labels.retain(|label| !(mute_s.start - 0.002..mute_s.end - 0.015).contains(&label.time_s));
    for label in &mut labels {
        label.must_be_found &= !(mute_s.start - 0.02..mute_s.end).contains(&label.time_s);
    }
    // Whatever sets in at the start or at an edit may be taken for a sound, but not for a drum.
    let entry = |time_s| Label { time_s, drum: None, peak: 1.0, must_be_found: false };
    labels.extend([score::SILENCE_S, mute_s.end].map(entry));
    let recording = bus::record(audio, mute_s, rng);
    Lesson::new(&recording, labels)
}

/// What is cut out of a take.
fn mute_s(rng: &mut Rng) -> Range<f64> {
    let start_s = if rng.chance(0.3) { rng.between(0.5, TAKE_S - 1.0) } else { 0.0 };
    if rng.chance(0.4) { start_s..start_s + rng.between(0.15, 0.7) } else { 0.0..0.0 }
}
