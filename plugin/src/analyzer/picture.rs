//! What the editor shows of the meter: it moves while someone plays, and stands still otherwise.

use std::collections::VecDeque;

use swingscope_dsp::meter::{Frame, Kit, Meter, Snapshot, Status};

/// As many as the meter keeps.
const HISTORY_FRAMES: usize = 120;

#[derive(Default)]
pub(crate) struct Picture {
    /// The frames of the seconds that were played. The meter's go on until its window is empty.
    history: VecDeque<Frame>,
    is_live: bool,
    /// The plots when the playing stopped.
    still: Snapshot,
    still_kit: Kit,
}

impl Picture {
    /// Takes note of the block that `meter` has just heard, and of the frame that ended in it.
    pub(crate) fn follow(&mut self, meter: &Meter, frame: Option<Frame>) {
        let is_live = meter.status().0 == Status::Live;
        if let Some(frame) = frame.filter(|_| is_live) {
            self.history.push_back(frame);
            if self.history.len() > HISTORY_FRAMES {
                self.history.pop_front();
            }
        }
        if std::mem::replace(&mut self.is_live, is_live) && !is_live {
            (self.still, self.still_kit) = (self.moving(meter), meter.kit());
        }
    }

    /// The picture now. In silence it is the same from one moment to the next.
    pub(crate) fn snapshot(&self, meter: &Meter) -> Snapshot {
        let now = self.moving(meter);
        match now.status {
            Status::Held | Status::NoSignal => self.still(&now),
            _ => now,
        }
    }

    /// The same of the drums.
    pub(crate) fn kit(&self, meter: &Meter) -> Kit {
        match meter.status().0 {
            Status::Held | Status::NoSignal => self.still_kit.clone(),
            _ => meter.kit(),
        }
    }

    pub(crate) fn forget_history(&mut self) {
        self.history.clear();
        self.still.history.clear();
    }

    /// The plots as they last stood, with the rest of `now`.
    pub(crate) fn still(&self, now: &Snapshot) -> Snapshot {
        let Snapshot { status, tempo, readings, gaps, .. } = *now;
        Snapshot { status, tempo, readings, gaps, ..self.still.clone() }
    }

    fn moving(&self, meter: &Meter) -> Snapshot {
        let mut snapshot = meter.snapshot();
        let oldest_s = snapshot.time_s - HISTORY_FRAMES as f64;
        snapshot.history = self.history.iter().filter(|it| it.end_s > oldest_s).copied().collect();
        snapshot
    }
}
