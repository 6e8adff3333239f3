//! Swingscope's own method: finds the window's pattern each second, and keeps the take.

use std::sync::Arc;

use super::{
    DrumReading, Reading, Readings,
    alignment::Alignment,
    evidence::Evidence,
    mix,
    pattern::{Pattern, Question, judge_pairs},
    window::Window,
};
use crate::{
    Grid, GridChoice,
    groove::{Fold, Pairs, Profile, WINDOW_S},
    hits::Drum,
    onset::HOP_S,
};

/// Evidence joins the take for good in the middle of the window, where it is best aligned.
pub(super) const SETTLE_S: f64 = WINDOW_S / 2.0;

/// What the method remembers from one second to the next.
pub(super) struct Best {
    /// The pattern of the last second, if it had one.
    pub(super) pattern: Option<Arc<Pattern>>,
    /// The grid of the last window that gave a reading.
    pub(super) grid: Option<Grid>,
    /// Everything from before `settled_s` that had a pulse.
    take: Evidence,
    /// The player's distance from the clock's grid when the take began. The take is measured against
    /// the grid moved by this, so that it keeps the drift that each window takes out.
    take_lag: Option<f64>,
    settled_s: f64,
    mix: mix::Take,
}

impl Best {
    pub(super) fn new() -> Self {
        Self {
            pattern: None,
            grid: None,
            take: Evidence::new(),
            take_lag: None,
            settled_s: f64::NEG_INFINITY,
            mix: mix::Take::default(),
        }
    }

    pub(super) fn update(&mut self, question: &Question, drum: Option<Drum>) -> Readings {
        let Question { window, choice, ref recent_s, .. } = *question;
        self.pattern = Pattern::find(question, self.grid).map(Arc::new);
        self.settle(window, recent_s.end - SETTLE_S);

        let pattern = self.pattern.as_ref();
        let reading = pattern.and_then(|pattern| pattern.reading);
        if let Some(pattern) = pattern {
            let fullness = (window.envelope.len() as f64 * HOP_S / WINDOW_S).powi(2);
            self.mix.add(reading, pattern.is_mix && pattern.evidence.murkiness() > 0.0, fullness);
        }
        self.grid = reading.map(|reading| reading.grid).or(self.grid);
        Readings {
            recent: pattern.and_then(|pattern| pattern.read(window, recent_s, drum)),
            window: pattern.and_then(|pattern| pattern.reading_of(drum)),
            take: self.read_take(window, choice, drum),
        }
    }

    fn settle(&mut self, window: &Window, until_s: f64) {
        if let Some(alignment) = self.take_alignment() {
            alignment.add(window, &(self.settled_s..until_s), &mut self.take);
            if alignment.follows_grid() && self.take.fold.tempo().is_some() {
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

    /// The whole take, and its groove.
    fn take(&self, window: &Window, choice: GridChoice) -> Option<(Evidence, Pairs)> {
        let mut take = self.take.clone();
        if let Some(alignment) = self.take_alignment() {
            alignment.add(window, &(self.settled_s..f64::INFINITY), &mut take);
        }
        let pairs = Pairs::find(&Profile::of(&take.fold)?, 0.0, choice, None, Fold::new);
        Some((take, pairs))
    }

    pub(super) fn read_take(
        &self,
        window: &Window,
        choice: GridChoice,
        drum: Option<Drum>,
    ) -> Option<Reading> {
        // A take is the sum of its windows. If none of them gave a reading, nor does it.
        self.grid?;
        let (take, pairs) = self.take(window, choice)?;
        let timed = judge_pairs(&take, &pairs, drum);
        if drum.is_none() { self.mix.read(timed) } else { timed }
    }

    /// Places `drums` in the whole take.
    pub(super) fn place(&self, drums: &mut [DrumReading], window: &Window, choice: GridChoice) {
        let Some((take, pairs)) = self.take(window, choice) else { return };
        let lag = self.take_alignment().map_or(self.take_lag, |alignment| alignment.clock_lag());
        for drum in drums {
            *drum = drum.placed(&take, &pairs, lag);
            drum.reading = self.grid.and(drum.reading);
        }
    }
}
