//! The swing of a whole dense mix: the median of its windows, since a fold of hours of strokes has no
//! autocorrelation to go with it.

use crate::{
    Grid, Ratio,
    groove::Fine,
    meter::{Feel, Reading},
};

/// A take swings if this share of its windows do.
const SWINGS: f64 = 0.33;

/// Its size is fixed. Each window counts by how full it is.
#[derive(Default)]
pub(in crate::meter) struct Take {
    /// The weight of all windows that had a pulse, and of those that were read as a mix.
    windows: f64,
    mixes: f64,
    /// On eighths and on sixteenths: the shares of those that swung, and the last of them.
    swung: [(Fine, Option<Reading>); 2],
}

impl Take {
    pub(in crate::meter) fn add(&mut self, reading: Option<Reading>, is_mix: bool, weight: f64) {
        self.windows += weight;
        self.mixes += if is_mix { weight } else { 0.0 };
        if let Some(reading) = reading.filter(Reading::swings) {
            let (shares, last) = &mut self.swung[usize::from(reading.grid == Grid::Sixteenth)];
            shares.add(reading.ratio.share(), weight);
            *last = Some(reading);
        }
    }

    /// The reading of the take, where its strokes alone give `timed`.
    pub(in crate::meter) fn read(&self, timed: Option<Reading>) -> Option<Reading> {
        if self.mixes <= self.windows / 2.0 {
            return timed;
        }
        let (shares, last) =
            self.swung.iter().max_by(|a, b| a.0.total().total_cmp(&b.0.total()))?;
        let Some(median) =
            shares.cluster(0.01..0.99, 0.25).filter(|it| it.weight > SWINGS * self.windows)
        else {
            let is_near = |reading: &Reading| (reading.ratio.share() - 0.5).abs() < super::STRAIGHT;
            let unswung =
                |it: Reading| if it.swings() { Reading { feel: Feel::Straight, ..it } } else { it };
            return timed.filter(|it| !it.swings() || is_near(it)).map(unswung);
        };
        let last = (*last)?;
        let like = timed.filter(|timed| timed.swings() && timed.grid == last.grid).unwrap_or(last);
        let moved =
            |bound: Ratio| Ratio::from_share(bound.share() - like.ratio.share() + median.centre);
        let interval = like.interval.map(|(low, high)| (moved(low), moved(high)));
        Some(Reading { ratio: Ratio::from_share(median.centre), interval, ..like })
    }
}
