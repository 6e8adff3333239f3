//! All that happens on the audio thread. Only [`Audio::new`] allocates.

use std::ops::RangeInclusive;

use nice_plug::prelude::Transport;
use swingscope_dsp::{
    Clock, Tempo,
    practice::{Click, ClickMode, ClickSettings},
    reswing::{self, Reswing},
};
use swingscope_gui::{Mode, Params, TempoSource};

use crate::{
    feed::{Context, Sender},
    latency,
    shared::ClickCell,
    transport::{Follower, Host},
};

/// What the host has activated the plugin for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Format {
    pub(crate) sample_rate: f64,
    pub(crate) channels: usize,
    pub(crate) host: Host,
}

impl Format {
    /// Wider than music needs, because validators try odd rates.
    const SAMPLE_RATES_HZ: RangeInclusive<f64> = 8_000.0..=768_000.0;

    pub(crate) fn is_supported(&self) -> bool {
        Self::SAMPLE_RATES_HZ.contains(&self.sample_rate)
    }
}

pub(crate) struct Audio {
    format: Format,
    mode: Mode,
    follower: Follower,
    feed: Sender,
    reswing: Reswing,
    click: Click,
}

impl Audio {
    pub(crate) fn new(format: Format, feed: Sender) -> Self {
        Self {
            format,
            mode: Mode::Meter,
            follower: Follower::new(format.host),
            feed,
            reswing: Reswing::new(format.sample_rate, format.channels),
            click: Click::new(format.sample_rate),
        }
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    fn set_mode(&mut self, mode: Mode) {
        if std::mem::replace(&mut self.mode, mode) != mode
            && let Some(reach) = latency::reach(mode)
        {
            self.reswing.set_reach(reach);
            self.reswing.reset();
        }
    }

    fn latency_frames(&self) -> usize {
        if self.mode == Mode::Meter { 0 } else { self.reswing.latency_frames() }
    }

    /// Forgets the audio in flight. The meter keeps its reading: hosts reset at every seek and stop.
    pub(crate) fn reset(&mut self) {
        if self.mode != Mode::Meter {
            self.reswing.reset();
        }
        self.click.reset();
    }

    pub(crate) fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        transport: &Transport,
        params: &Params,
        click: &ClickCell,
    ) {
        self.set_mode(params.mode);
        let latency_frames = self.latency_frames();
        let host = self.follower.clock(transport, latency_frames);
        let clock = match params.tempo_source {
            TempoSource::Host => host,
            TempoSource::Manual => Tempo::new(params.tempo_bpm).map_or(Clock::Unknown, Clock::Free),
            // It is found on the worker, which the output must not depend on.
            TempoSource::Detect => Clock::Unknown,
        };
        let context = Context {
            host,
            clock,
            detects: params.tempo_source == TempoSource::Detect,
            grid: params.grid,
            reswing: self.reswing.report(),
        };
        self.feed.send(channels, context);

        if self.mode != Mode::Meter {
            let settings = reswing::Settings {
                grid: params.grid,
                target: params.target,
                amount: params.amount,
                tighten: params.tighten,
                from: None,
                bypass: params.bypass,
            };
            self.reswing.process(channels, clock, &settings);
        } else if self.format.host == Host::Standalone {
            // The input is a microphone beside the speakers, as often as not.
            channels.iter_mut().for_each(|channel| channel.fill(0.0));
        }

        let is_silent = params.bypass || (click.waits() && host.position().is_none());
        let click = click.get(params.grid);
        let mode = if is_silent { ClickMode::Off } else { click.mode };
        self.click.process(channels, clock, &ClickSettings { mode, ..click }, latency_frames);
    }
}
