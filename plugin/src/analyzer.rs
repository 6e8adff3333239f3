//! The worker's job: runs the meter, the tempo detector and the practice recorder on the feed.

use swingscope_dsp::{
    Clock,
    beats::LiveTracker,
    meter::{Event, Meter, Method, Readings, Snapshot, Status},
    practice::{Recorder, Take},
};

use crate::{
    feed::{Block, Context},
    session::LastReading,
    shared::{Display, Request, Shared},
    worker::Job,
};

pub(crate) struct Analyzer {
    sample_rate: f64,
    meter: Meter,
    /// Exists only while the tempo source is Detect.
    tracker: Option<LiveTracker>,
    recorder: Recorder,
    /// Of the last block.
    context: Context,
    is_resting: bool,
}

impl Analyzer {
    pub(crate) fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            meter: Meter::new(sample_rate, Method::Best),
            tracker: None,
            recorder: Recorder::default(),
            context: Context::default(),
            is_resting: true,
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

    fn snapshot(&self, last: Option<LastReading>) -> Snapshot {
        let mut snapshot = self.meter.snapshot();
        if self.is_resting {
            snapshot.status = Status::NoSignal;
        }
        if snapshot.status == Status::NoSignal {
            if snapshot.readings.window.is_none() {
                snapshot.readings = last.map_or(Readings::default(), |last| last.readings);
            }
            if snapshot.readings.window.is_some() {
                snapshot.status = Status::Held;
            }
        }
        snapshot
    }
}

impl Job for Analyzer {
    fn hear(&mut self, block: Block, shared: &Shared) {
        (self.context, self.is_resting) = (block.context, false);
        if block.lost_frames > 0 {
            self.meter.gap(block.lost_frames);
        }
        let clock = self.follow(&block);
        self.meter.set_grid(block.context.grid);
        self.meter.process(block.channels, clock);

        keep(self.recorder.set_clock(block.context.clock), shared);
        let mut has_frame = false;
        for event in self.meter.events() {
            if let Event::Frame(_) = event {
                has_frame = true;
                self.recorder.set_goal(shared.read_session(|session| session.goal()));
            }
            keep(self.recorder.push(event), shared);
        }
        if has_frame {
            let (status, readings) = self.meter.status();
            let (heard_s, tempo) = (self.meter.time_s(), clock.tempo());
            shared.edit_session(|session| {
                // A project that is opened and left silent keeps the reading that it was saved with.
                if status != Status::NoSignal
                    || session.last.is_none_or(|last| last.readings.window.is_none())
                {
                    session.last = Some(LastReading { heard_s, status, tempo, readings });
                }
            });
        }
    }

    fn answer(&mut self, request: Request, shared: &Shared) {
        match request {
            Request::Show => {
                let display = Display {
                    snapshot: self.snapshot(shared.read_session(|session| session.last)),
                    current_take: self.recorder.current(),
                    reswing: self.context.reswing,
                    latency_ms: 1000.0 * self.context.latency_frames as f64 / self.sample_rate,
                    failure: None,
                };
                *shared.display.lock() = display;
            }
            Request::Reset => {
                keep(self.recorder.finish(), shared);
                self.meter.reset();
                self.tracker = None;
            }
            Request::HalveTempo => self.tracker.iter_mut().for_each(LiveTracker::halve),
            Request::DoubleTempo => self.tracker.iter_mut().for_each(LiveTracker::double),
        }
    }

    fn rest(&mut self, shared: &Shared) {
        self.is_resting = true;
        keep(self.recorder.finish(), shared);
    }
}

fn keep(take: Option<Take>, shared: &Shared) {
    if let Some(take) = take {
        shared.edit_session(|session| session.takes.push(take));
    }
}
