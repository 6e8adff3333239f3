//! The published estimator: Marchand and Peeters (2015), "Swing ratio estimation", section 2.3.

use super::{Correlogram, Feel, Gaussian, Reading, correlation::Correlation};
use crate::{Grid, GridChoice, Ratio, Tempo, onset::HOP_S};

/// The two peaks that a swung note splits into.
#[derive(Clone, Copy)]
pub(super) struct Peaks {
    pub(super) short: Gaussian,
    pub(super) long: Gaussian,
    /// The length of a straight note, the paper's d_e.
    note_s: f64,
}

impl Peaks {
    /// Fits the intervals either side of a straight note.
    pub(super) fn fit(correlation: &[f32], pair_s: f64) -> Option<Self> {
        let note_s = pair_s / 2.0;
        Some(Self {
            short: Gaussian::fit(correlation, note_s / 2.0..note_s)?,
            long: Gaussian::fit(correlation, note_s..1.5 * note_s)?,
            note_s,
        })
    }

    /// The ratio, if the peaks pass the rules of section 2.3.3.
    pub(super) fn ratio(&self) -> Option<Ratio> {
        let passes = |peak: Gaussian, from: f64| {
            peak.amplitude > 0.0
                && peak.sigma_s < self.note_s / 4.0
                && (from..from + 0.5).contains(&(peak.mean_s / self.note_s))
        };
        let swings = passes(self.short, 0.5) && passes(self.long, 1.0);
        Ratio::new(self.long.mean_s / self.short.mean_s).filter(|_| swings)
    }
}

/// The paper's reading, which exists only for a window that swings. Auto tries eighths first.
pub(super) fn read(correlation: &Correlation, tempo: Tempo, choice: GridChoice) -> Option<Reading> {
    correlation.pulse(tempo.quarter_s())?;
    let read = |grid: Grid| {
        let ratio = Peaks::fit(&correlation.0, grid.pair_s(tempo))?.ratio()?;
        Some(Reading { ratio, interval: None, spread_ms: None, feel: Feel::Swing, grid, tempo })
    };
    match choice {
        GridChoice::Fixed(grid) => read(grid),
        GridChoice::Auto => read(Grid::Eighth).or_else(|| read(Grid::Sixteenth)),
    }
}

/// The part of `correlation` that a display shows, with the fits that found a peak.
pub(super) fn correlogram(correlation: &Correlation, pair_s: f64) -> Correlogram {
    let peaks = Peaks::fit(&correlation.0, pair_s).filter(|peaks| peaks.ratio().is_some());
    Correlogram {
        step_s: HOP_S,
        values: correlation.0.iter().copied().take((1.2 * pair_s / HOP_S) as usize).collect(),
        pair_s,
        short: peaks.map(|peaks| peaks.short),
        long: peaks.map(|peaks| peaks.long),
    }
}
