//! Scores the live tracker.

use std::path::Path;

use anyhow::Result;
use rayon::prelude::*;
use swingscope_dsp::beats::LiveTracker;

use crate::labelled::{self, Recording};

/// A little over 8 s, so that the decision at 8 s has been made.
const HEARD_S: f64 = 8.05;

pub(crate) fn run(folder: &Path) -> Result<()> {
    let is_right = |recording: &Recording| {
        let (rate, channels) = recording.audio()?;
        let len = channels[0].len().min((HEARD_S * rate) as usize);
        let mut tracker = LiveTracker::new(rate);
        tracker.process(&channels.iter().map(|channel| &channel[..len]).collect::<Vec<_>>());
        let found = tracker.clock().tempo();
        anyhow::Ok(
            found.is_some_and(|found| (found.bpm() / recording.tempo.bpm() - 1.0).abs() < 0.04),
        )
    };
    let results = labelled::read(folder)?.par_iter().map(is_right).collect::<Result<Vec<_>>>()?;
    let right = results.iter().filter(|&&is_right| is_right).count();
    println!("{right} of {} are right within 4 %", results.len());
    Ok(())
}
