//! Swingscope's own method: finds the window's pattern each second, and keeps the take.

use super::{
    Reading, Readings, WINDOW_S,
    alignment::Alignment,
    fold::Fold,
    pattern::{Pattern, Question, on_grid, played_grid},
    profile::Profile,
    window::Window,
};
use crate::{Grid, GridChoice};

/// Evidence joins the take for good in the middle of the window, where it is best aligned.
pub(super) const SETTLE_S: f64 = WINDOW_S / 2.0;

/// What the method remembers from one second to the next.
pub(super) struct Best {
    /// The pattern of the last second, if it had one.
    pub(super) pattern: Option<Pattern>,
    /// The grid of the last window that gave a reading.
    pub(super) grid: Option<Grid>,
    /// Everything from before `settled_s` that had a pulse.
    take: Fold,
    /// The player's distance from the clock's grid when the take began. The take is measured against
    /// the grid moved by this, so that it keeps the drift that each window takes out.
    take_lag: Option<f64>,
    settled_s: f64,
}

impl Best {
    pub(super) fn new() -> Self {
        Self {
            pattern: None,
            grid: None,
            take: Fold::new(),
            take_lag: None,
            settled_s: f64::NEG_INFINITY,
        }
    }

    pub(super) fn update(&mut self, question: &Question) -> Readings {
        let Question { window, choice, ref recent_s, .. } = *question;
        self.pattern = Pattern::find(question, self.grid);
        self.settle(window, recent_s.end - SETTLE_S);

        let pattern = self.pattern.as_ref();
        let reading = pattern.and_then(|pattern| pattern.reading);
        self.grid = reading.map(|reading| reading.grid).or(self.grid);
        Readings {
            recent: pattern.and_then(|pattern| pattern.read(window, recent_s)),
            window: reading,
            take: self.read_take(window, choice),
        }
    }

    fn settle(&mut self, window: &Window, until_s: f64) {
        if let Some(alignment) = self.take_alignment() {
            self.take = alignment.fold(window, &(self.settled_s..until_s), self.take.clone());
            if alignment.follows_grid() && self.take.tempo().is_some() {
                self.take_lag = Some(alignment.lag);
            }
        }
        self.settled_s = until_s;
    }

    fn take_alignment(&self) -> Option<Alignment> {
        let mut alignment = self.pattern.as_ref()?.alignment.clone();
        // More than a player drifts is a new latency, or a new start.
        let still_holds =
            |lag: &f64| alignment.follows_grid() && (lag - alignment.lag).abs() < 0.08;
        alignment.lag = self.take_lag.filter(still_holds).unwrap_or(alignment.lag);
        Some(alignment)
    }

    fn read_take(&self, window: &Window, choice: GridChoice) -> Option<Reading> {
        // A take is the sum of its windows. If none of them gave a reading, nor does it.
        self.grid?;
        let mut take = self.take.clone();
        if let Some(alignment) = self.take_alignment() {
            take = alignment.fold(window, &(self.settled_s..f64::INFINITY), take);
        }
        let profile = Profile::of(&take)?;
        Some(on_grid(&profile, 0.0, choice, || played_grid(&profile, 0.0, None)).1?.reading)
    }
}
