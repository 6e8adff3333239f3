//! Trains the breakbeat model, and measures what each part of the method adds.
//!
//! `takes` and `kit` → `clip` → `fit`; and apart from those, `ablation`.

pub(crate) mod ablation;
mod clip;
mod fit;
mod kit;
mod takes;

use std::{fs, path::Path};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use self::{clip::Clip, kit::Samples};

/// The clips that are tried; those whose break lacks a kick on one are passed over.
const CLIPS: usize = 800;
pub(crate) const MODEL: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../../dsp/src/beats/breakbeat/model.bin");

pub(crate) fn train(midi: &Path, samples: &Path, out: &Path) -> Result<()> {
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
