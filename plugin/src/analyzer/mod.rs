//! The worker's job: runs the meter, the tempo detector and the coach on the feed.

mod coach;
mod output;
mod picture;
#[cfg(test)]
mod tests;

use swingscope_dsp::{
    Clock, Tempo,
    beats::LiveTracker,
    groove::Chart,
    meter::{Event, Meter, Method, Snapshot, Status},
};
use swingscope_gui::{HostState, Page};

use crate::{
    feed::{Block, Context},
    session::LastReading,
    shared::{Display, Request, Shared},
    tracks::Card,
    worker::Job,
};
use coach::Coach;
use output::OutputMeter;
use picture::Picture;

/// Input that peaks below this, −40 dBFS, may be no more than an interface's hiss.
const HISS_PEAK: f32 = 0.01;
/// As long as the meter waits before it takes the input for silent.
const REST_S: f64 = 2.0;
/// An editor that has not asked for news during this much audio is no longer on show.
const WATCH_S: f64 = 5.0;

pub(crate) struct Analyzer {
    sample_rate: f64,
    meter: Meter,
    /// Exists only while the tempo source is Detect.
    tracker: Option<LiveTracker>,
    coach: Coach,
    picture: Picture,
    /// Exists only while the re-swing's output is sent.
    output: Option<OutputMeter>,
    unwatched_s: f64,
    /// Of the last block.
    context: Context,
    is_resting: bool,
    /// How long there has been nothing louder than hiss.
    quiet_s: f64,
}

impl Analyzer {
    pub(crate) fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            meter: Meter::new(sample_rate, Method::Best),
            tracker: None,
            coach: Coach::default(),
            picture: Picture::default(),
            output: None,
            unwatched_s: WATCH_S,
            context: Context::default(),
            is_resting: true,
            quiet_s: REST_S,
        }
    }

    /// The clock that the meter is to use for `block`.
    fn follow(&mut self, block: &Block) -> Clock {
        if !block.context.detects {
            self.tracker = None;
            return block.context.clock;
        }
        let tracker = self.tracker.get_or_insert_with(|| LiveTracker::new(self.sample_rate));
        if block.lost_frames > 0 {
            tracker.gap(block.lost_frames);
        }
        let clock = tracker.clock();
        tracker.process(block.channels);
        // The meter aligns itself to the player, and with hindsight does so better.
        clock.tempo().map_or(Clock::Unknown, Clock::Free)
    }

    /// Whether an earlier reading is better to show than `status`, which has none.
    fn holds(&self, status: Status) -> bool {
        match status {
            Status::Live => false,
            Status::NoSignal | Status::Listening | Status::Held => true,
            Status::NoTempo | Status::NoOffBeats => self.quiet_s >= REST_S,
        }
    }

    fn snapshot(&self, last: Option<LastReading>) -> Snapshot {
        let now = self.picture.snapshot(&self.meter);
        let held = last.and_then(LastReading::held);
        match (now.status, held) {
            (Status::Live, _) if self.is_resting => Snapshot { status: Status::Held, ..now },
            (Status::Live | Status::Held, _) => now,
            (status, Some(readings)) if self.is_resting || self.holds(status) => {
                Snapshot { status: Status::Held, readings, ..self.picture.still(&now) }
            }
            _ if self.is_resting => Snapshot { status: Status::NoSignal, ..now },
            _ => now,
        }
    }

    fn chart(&self, shared: &Shared) -> Option<Chart> {
        self.meter.chart(shared.read_session(|session| session.chart_bars))
    }

    /// What a project is to keep. Only a new reading replaces the one that it has.
    fn last_reading(&self, old: Option<LastReading>, tempo: Option<Tempo>) -> LastReading {
        let ((status, readings), heard_s) = (self.meter.status(), self.meter.time_s());
        match old.filter(|old| old.held().is_some() && status != Status::Live) {
            Some(old) if self.holds(status) => LastReading { heard_s, status: Status::Held, ..old },
            Some(old) => LastReading { heard_s, status, ..old },
            None => LastReading { heard_s, status, tempo, readings },
        }
    }
}

impl Job for Analyzer {
    fn hear(&mut self, block: Block, shared: &Shared) {
        if block.context.output.is_some() {
            let new = || OutputMeter::new(self.sample_rate);
            return self.output.get_or_insert_with(new).hear(&block);
        }
        (self.context, self.is_resting) = (block.context, false);
        if block.lost_frames > 0 {
            self.meter.gap(block.lost_frames);
        }
        let clock = self.follow(&block);
        self.meter.set_grid(block.context.grid);
        self.meter.set_offset(block.context.offset_s);
        self.meter.follow(shared.read_session(|session| session.follow));
        self.meter.process(block.channels, clock);

        let is_loud = block.channels.iter().copied().flatten().any(|it| it.abs() > HISS_PEAK);
        let block_s = block.channels[0].len() as f64 / self.sample_rate;
        self.quiet_s = if is_loud { 0.0 } else { self.quiet_s + block_s };
        self.unwatched_s += block_s;
        if self.unwatched_s > WATCH_S {
            shared.set_watched(false);
            self.output = None;
        }

        self.coach.follow([block.context.host, clock], self.meter.status().1.window, shared);
        let mut frame = None;
        for event in self.meter.events() {
            if let Event::Frame(ended) = event {
                frame = Some(ended);
            }
            self.coach.hear(event, shared);
        }
        self.picture.follow(&self.meter, frame);
        if frame.is_some() {
            let groove = self.chart(shared).map(|chart| chart.groove());
            let mut card = shared.card.lock();
            *card = Card { groove, output: block.context.reswing.output.or(card.output) };
            drop(card);
            shared.edit_session(|session| {
                session.last = Some(self.last_reading(session.last, clock.tempo()));
            });
        }
    }

    fn answer(&mut self, request: Request, shared: &Shared) {
        match request {
            Request::Show => {
                self.unwatched_s = 0.0;
                shared.set_watched(true);
                let shows_chart = shared.read_session(|it| it.page == Some(Page::Groove));
                let display = Display {
                    snapshot: self.snapshot(shared.read_session(|session| session.last)),
                    kit: self.picture.kit(&self.meter),
                    chart: shows_chart.then(|| self.chart(shared)).flatten(),
                    guess: self.tracker.as_ref().and_then(LiveTracker::guess),
                    current_take: self.coach.current_take(),
                    gap: self.coach.last_gap(),
                    pocket_bars: self.coach.pocket_bars(),
                    reswing: self.context.reswing,
                    output: self.output.as_ref().and_then(OutputMeter::swing),
                    host: match self.context.host {
                        Clock::Unknown => HostState::NoTransport,
                        Clock::Free(_) => HostState::Stopped,
                        Clock::Running(_) => HostState::Playing,
                    },
                    failure: None,
                };
                *shared.display.lock() = display;
            }
            Request::Reset => {
                self.coach.finish(shared);
                self.meter.reset();
                *shared.card.lock() = Card::default();
                (self.tracker, self.output, self.picture) = (None, None, Picture::default());
                // Audio that was waiting has put a reading back since the editor cleared it.
                shared.edit_session(|session| session.last = None);
            }
            Request::Follow => {
                // A take, and the history, are of one drum.
                self.coach.finish(shared);
                self.picture.forget_history();
                shared.edit_session(|session| {
                    self.meter.follow(session.follow);
                    session.last = Some(self.last_reading(None, self.context.clock.tempo()));
                });
            }
            Request::HalveTempo => self.tracker.iter_mut().for_each(LiveTracker::halve),
            Request::DoubleTempo => self.tracker.iter_mut().for_each(LiveTracker::double),
        }
    }

    fn rest(&mut self, shared: &Shared) {
        self.is_resting = true;
        self.coach.finish(shared);
    }
}
