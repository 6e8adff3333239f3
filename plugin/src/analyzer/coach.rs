//! The practice that the meter hears: its takes, the drift in the click's gaps, and the ladder.

use jiff::Zoned;
use swingscope_dsp::{
    Clock, Position,
    meter::{Event, Reading},
    practice::{ClickMode, Entry, GapDrift, GapWatcher, Gaps, Recorder, Take},
};

use crate::{shared::Shared, tracks};

#[derive(Default)]
pub(super) struct Coach {
    recorder: Recorder,
    watcher: GapWatcher,
    /// The drifts of the take in progress.
    gaps: Vec<GapDrift>,
    /// Of the last block, while the transport runs.
    position: Option<Position>,
}

impl Coach {
    /// Follows the `host`'s transport, and the `clock` and the `reading` of the meter.
    pub(super) fn follow(
        &mut self,
        [host, clock]: [Clock; 2],
        reading: Option<Reading>,
        shared: &Shared,
    ) {
        let has_click =
            shared.read_session(|session| session.settings.click_mode != ClickMode::Off);
        let gaps = if has_click { shared.click.gaps.load() } else { Gaps::default() };
        self.gaps.extend(self.watcher.follow(clock, gaps, reading));

        let earlier = std::mem::replace(&mut self.position, host.position());
        let has_climbed =
            earlier.zip(self.position).is_some_and(|(was, now)| was.tempo != now.tempo);
        if has_climbed && shared.ladder.load().is_some() {
            self.finish(shared);
        }
        let ended = self.recorder.set_clock(host);
        self.keep(ended, shared);
        if earlier.is_some() != self.position.is_some() {
            self.gaps.clear();
        }
    }

    pub(super) fn hear(&mut self, event: Event, shared: &Shared) {
        match event {
            Event::Hit(stroke) => self.watcher.hear(&stroke),
            Event::Frame(_) => {
                let is_led = tracks::look_to_teacher(shared);
                let goal = shared.read_session(|session| session.goal());
                if is_led { self.recorder.move_goal(goal) } else { self.recorder.set_goal(goal) }
            }
        }
        let ended = self.recorder.push(event);
        self.keep(ended, shared);
        if let (Event::Frame(_), Some(ladder), Some(now)) =
            (event, shared.ladder.load(), self.position)
            && self.pocket_bars() >= u32::from(ladder.bars)
            && self.current_take().is_some()
        {
            shared.next_bpm.store(Some(now.tempo.bpm() + f64::from(ladder.step_bpm)));
        }
    }

    /// Ends the take in progress.
    pub(super) fn finish(&mut self, shared: &Shared) {
        let ended = self.recorder.finish();
        self.keep(ended, shared);
        self.gaps.clear();
    }

    pub(super) fn current_take(&self) -> Option<Take> {
        self.recorder.current()
    }

    pub(super) fn last_gap(&self) -> Option<GapDrift> {
        self.gaps.last().copied()
    }

    /// The whole bars that the take in progress has been in the pocket, along the transport.
    pub(super) fn pocket_bars(&self) -> u32 {
        let bar_s = |now: Position| now.signature.bar_quarters() * now.tempo.quarter_s();
        self.position.map_or(0, |now| (self.recorder.pocket_s() / bar_s(now)) as u32)
    }

    fn keep(&mut self, take: Option<Take>, shared: &Shared) {
        if let Some(mut entry) = take.map(Entry::from) {
            (entry.date, entry.gap) =
                (Some(Zoned::now().datetime()), GapDrift::typical(&self.gaps));
            shared.change_session(|session| session.takes.push(entry));
        }
    }
}
