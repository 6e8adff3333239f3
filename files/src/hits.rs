//! Finds the hits of a file.

use std::path::Path;

use swingscope_dsp::hits::{Detector, Hit, Tally};

use crate::{AudioReader, Error, Progress, Warning};

/// The drum hits of the audio file at `path` in order, and what was wrong with it.
pub fn find_hits(path: &Path, progress: Progress) -> Result<(Vec<Hit>, Vec<Warning>), Error> {
    let reader = AudioReader::open(path)?;
    let mut detector = Detector::new(reader.format().sample_rate.into());
    let mut hits = Vec::new();
    let warnings =
        reader.stream(progress, |block| detector.process(block, |hit| hits.push(hit)))?;
    detector.finish(|hit| hits.push(hit));
    let mut tally = Tally::default();
    hits.iter().for_each(|hit| tally.add(hit));
    hits.retain(|hit| tally.is_played(hit));
    hits.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    Ok((hits, warnings))
}
