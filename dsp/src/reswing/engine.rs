//! The stages, joined and stepped hop by hop.

use super::{
    Reach, Report, Settings, State,
    detect::Detector,
    groove::Groove,
    plan::{LONGEST_DELAY_S, Planner},
    splice::Splicer,
    tape::Tape,
    transport::Transport,
};
use crate::{Clock, Ratio};

/// The real-time re-swing effect.
///
/// Only [`new`](Self::new) allocates. The output depends on the audio, the clock and the settings,
/// and not on how they are divided into blocks. Samples that are not finite come out as silence.
pub struct Reswing {
    sample_rate: f64,
    reach: Reach,
    tape: Tape,
    transport: Transport,
    detector: Detector,
    groove: Groove,
    planner: Planner,
    splicer: Splicer,
    /// Frames taken in since the last step.
    pending: usize,
    report: Report,
}

impl Reswing {
    /// An engine with [`Reach::Full`], and room for either reach.
    pub fn new(sample_rate: f64, channels: usize) -> Self {
        let history = ((LONGEST_DELAY_S + 0.4) * sample_rate) as usize;
        Self {
            sample_rate,
            reach: Reach::Full,
            tape: Tape::new(channels, Reach::Full.latency_frames(sample_rate) + history),
            transport: Transport::new(sample_rate),
            detector: Detector::new(sample_rate),
            groove: Groove::new(),
            planner: Planner::new(sample_rate),
            splicer: Splicer::new(sample_rate),
            pending: 0,
            report: Report::default(),
        }
    }

    /// Changes the reach, and with it the latency. A change resets the engine.
    pub fn set_reach(&mut self, reach: Reach) {
        if reach != self.reach {
            self.reach = reach;
            self.reset();
        }
    }

    /// How far the output lags the input. Only the reach and the sample rate decide it.
    pub fn latency_frames(&self) -> usize {
        self.reach.latency_frames(self.sample_rate)
    }

    /// Forgets all audio and all that was measured. The reach stays.
    pub fn reset(&mut self) {
        self.tape.reset();
        self.transport.reset();
        self.detector.reset();
        self.groove.reset();
        self.planner.reset();
        self.splicer.reset();
        self.pending = 0;
        self.report = Report::default();
    }

    /// Replaces a block of any length with the output. `clock` holds at its first frame.
    ///
    /// Channels past the number given to [`new`](Self::new), and frames past the end of the
    /// shortest channel, are left as they are.
    pub fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock, settings: &Settings) {
        let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        if frames == 0 {
            return;
        }
        self.follow(clock);
        let latency = self.latency_frames() as i64;
        let mut done = 0;
        while done < frames {
            let len = (frames - done).min(self.detector.hop_frames() - self.pending);
            let played = self.tape.end() - latency;
            self.tape.write(channels.iter().map(|channel| &channel[done..done + len]), len);
            for (index, channel) in channels.iter_mut().enumerate().take(self.tape.channels()) {
                self.splicer.play(&self.tape, index, played, &mut channel[done..done + len]);
            }
            done += len;
            self.pending += len;
            if self.pending == self.detector.hop_frames() {
                self.pending = 0;
                self.step(played + len as i64, settings);
            }
        }
    }

    /// What the engine is doing, as of the last block.
    pub fn report(&self) -> Report {
        self.report
    }

    fn follow(&mut self, clock: Clock) {
        let was_running = self.transport.is_running();
        self.transport.follow(self.tape.end(), clock);
        // Each start begins afresh, so that a bounce does not depend on what was played before it.
        if self.transport.is_running() && !was_running {
            self.detector.hear(&self.tape, self.pending);
            self.pending = 0;
            self.groove.reset();
        }
    }

    fn step(&mut self, played: i64, settings: &Settings) {
        if let Some(onset) = self.detector.step(&self.tape, self.reach) {
            let position = self.transport.at(onset.frame);
            if let Some(position) = position.filter(|_| onset.clear) {
                self.groove.hear(position, onset.level);
            }
            self.planner.add(onset, position, *settings);
        }
        self.splicer.advance(played);
        if let Some(cut) = self.planner.next(&mut self.groove, played, self.reach) {
            self.splicer.add(cut);
        }
        let feel = self.groove.feel(settings.grid);
        let share = settings.from.map(Ratio::share).or(feel.share);
        let amount = if settings.bypass { 0.0 } else { settings.amount };
        let output = share.map(|share| share + amount * (settings.target.share() - share));
        let out_of_reach = self.reach == Reach::Live && output < share;
        self.report = Report {
            state: match share {
                _ if settings.bypass => State::Bypassed,
                _ if !self.transport.is_running() => State::NoGrid,
                None => State::Listening,
                Some(_) => State::Active,
            },
            grid: share.map(|_| feel.grid),
            input: share.map(Ratio::from_share),
            output: if out_of_reach { share } else { output }.map(Ratio::from_share),
            out_of_reach,
        };
    }
}
