//! Keeps the last readings through rests, fills and stops, and says why there are no new ones.

use super::{Readings, Status};
use crate::{Clock, Tempo};

/// The playing has stopped after this long without it, or after a bar if that is longer.
const REST_S: f64 = 2.0;
/// A pulse has no off-beats if none have been found in it for this long.
const PATIENCE_S: f64 = 5.0;

/// What the meter has heard of late.
pub(super) struct Activity {
    pub(super) now_s: f64,
    pub(super) tempo: Option<Tempo>,
    pub(super) last_signal_s: f64,
    pub(super) last_played_s: Option<f64>,
    pub(super) has_pulse: bool,
}

#[derive(Default)]
pub(super) struct Hold {
    /// The last readings that were taken while someone played.
    shown: Readings,
    /// Whether they are from the last second.
    is_fresh: bool,
    is_running: bool,
    /// When the transport last stopped.
    stopped_s: Option<f64>,
    /// Since when there has been a pulse.
    pulse_since_s: Option<f64>,
}

impl Hold {
    pub(super) fn follow_transport(&mut self, now_s: f64, clock: Clock) {
        let is_running = clock.position().is_some();
        if self.is_running && !is_running {
            self.stopped_s = Some(now_s);
        }
        self.is_running = is_running;
    }

    pub(super) fn update(&mut self, readings: Readings, activity: &Activity) {
        self.pulse_since_s =
            activity.has_pulse.then(|| self.pulse_since_s.unwrap_or(activity.now_s));
        self.is_fresh = readings.window.is_some() && self.is_playing(activity);
        if self.is_fresh {
            self.shown = Readings { recent: readings.recent.or(self.shown.recent), ..readings };
        }
    }

    /// Shows other readings of the same playing.
    pub(super) fn replace(&mut self, readings: Readings) {
        (self.shown, self.is_fresh) = (readings, readings.window.is_some());
    }

    pub(super) fn show(&self, activity: &Activity) -> (Status, Readings) {
        let has_signal = activity.now_s - activity.last_signal_s < REST_S;
        let status = if self.is_fresh && self.is_playing(activity) {
            Status::Live
        } else if has_signal && activity.tempo.is_none() {
            Status::NoTempo
        } else if self.shown.window.is_some() {
            Status::Held
        } else if !has_signal {
            Status::NoSignal
        } else if self.pulse_since_s.is_some_and(|since_s| activity.now_s - since_s >= PATIENCE_S) {
            Status::NoOffBeats
        } else {
            Status::Listening
        };
        (status, if status == Status::NoTempo { Readings::default() } else { self.shown })
    }

    pub(super) fn is_playing(&self, activity: &Activity) -> bool {
        activity.tempo.zip(activity.last_played_s).is_some_and(|(tempo, played_s)| {
            activity.now_s - played_s < REST_S.max(4.0 * tempo.quarter_s())
                && self.stopped_s.is_none_or(|stopped_s| played_s > stopped_s)
        })
    }
}
