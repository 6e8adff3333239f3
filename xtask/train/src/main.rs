//! Trains the breakbeat model, and measures what each part of the method adds.
//!
//! `takes` and `kit` → `clip` → `fit`; and apart from those, `ablation`.

mod ablation;
mod clip;
mod fit;
mod kit;
mod takes;

use std::{
    fs,
    path::{Path, PathBuf},
    process::ExitCode,
};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use fastrand::Rng;

use crate::{clip::Clip, kit::Samples};

/// The clips that are tried; those whose break lacks a kick on one are passed over.
const CLIPS: usize = 800;
const MODEL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../dsp/src/beats/breakbeat/model.bin");

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Trains the model behind `beats --style breakbeat`
    Train {
        /// A folder of MIDI files from the Groove MIDI Dataset, named `*_STYLE_BPM_beat_4-4.mid`
        midi: PathBuf,
        /// The folder of Sonic Pi's samples
        #[arg(long, default_value = "/usr/share/sonic-pi/samples")]
        samples: PathBuf,
        /// Where to write the model [default: the file that the next build embeds]
        #[arg(long, default_value = MODEL, hide_default_value = true)]
        out: PathBuf,
    },
    /// Scores the breakbeat method's downbeats with each of its parts left out
    Ablation {
        /// A folder of audio files, each beside a `.beats` file of the same name
        folder: PathBuf,
    },
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Train { midi, samples, out } => train(&midi, &samples, &out),
        Task::Ablation { folder } => ablation::run(&folder),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn train(midi: &Path, samples: &Path, out: &Path) -> Result<()> {
    let takes = takes::read(midi)?;
    let samples = Samples::read(samples)?;
    let mut rng = Rng::with_seed(2012);
    let mut examples = Vec::new();
    for take in takes.iter().cycle().take(CLIPS) {
        if let Some(strokes) = take.two_bars(&mut rng) {
            examples.extend(Clip::new(&strokes, &samples.kit(&mut rng), &mut rng).examples());
        }
    }
    ensure!(!examples.is_empty(), "no bar in {} begins with a kick drum", midi.display());
    eprintln!("Fitting to {} eighth notes from {} takes", examples.len(), takes.len());
    rng.shuffle(&mut examples);
    let model = fit::model(&examples)?;
    fs::write(out, model.to_bytes()).with_context(|| format!("cannot write {}", out.display()))?;
    eprintln!("Wrote {} with {} support vectors", out.display(), model.support.len());
    Ok(())
}

/// The files in `folder`, in an order that does not depend on the file system.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> =
        paths.with_context(|| format!("cannot read {}", folder.display()))?;
    paths.sort();
    Ok(paths)
}
