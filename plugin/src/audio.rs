//! All that happens on the audio thread. Only [`Audio::new`] allocates.

use std::{io, ops::RangeInclusive, sync::Arc};

use swingscope_dsp::{
    Clock, Tempo,
    groove::Groove,
    practice::{Click, ClickMode, ClickSettings},
    reswing::{Controls, Reswing, Settings},
};
use swingscope_gui::{Effect, Mode, Params, TempoSource};
use triple_buffer::Output;

use crate::{
    analyzer::Analyzer,
    feed::{self, Context, Sender},
    latency,
    shared::Shared,
    transport::Host,
    worker::Worker,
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

/// Musical time at the first frame of a block.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    /// That of the input.
    pub(crate) host: Clock,
    /// In the app, the input is someone who plays along, and the click has a clock ahead of theirs.
    pub(crate) lead: Option<Clock>,
}

pub(crate) struct Audio {
    format: Format,
    mode: Mode,
    input: Sender,
    output: Sender,
    reswing: Reswing,
    groove: Output<Option<Groove>>,
    /// Those of the last block, and how often they have changed.
    controls: Controls,
    changes: u32,
    click: Click,
}

impl Audio {
    /// The audio thread's part, and the worker that listens to it.
    pub(crate) fn new(format: Format, shared: &Arc<Shared>) -> io::Result<(Self, Worker)> {
        let [(input, heard), (output, played)] = [(); 2].map(|()| feed::ring(format.sample_rate));
        let worker = Worker::spawn(shared.clone(), [heard, played], move || {
            Analyzer::new(format.sample_rate)
        })?;
        let audio = Self {
            format,
            mode: Mode::Meter,
            input,
            output,
            controls: Controls::default(),
            changes: 0,
            reswing: Reswing::new(format.sample_rate, format.channels),
            groove: shared.connect_groove(),
            click: Click::new(format.sample_rate),
        };
        Ok((audio, worker))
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

    /// Forgets the groove that the re-swing has measured, so that a fresh render is repeatable.
    pub(crate) fn activate(&mut self) {
        self.reswing.reset();
    }

    /// Forgets the audio in flight, but no measurement: hosts reset at every seek and stop.
    pub(crate) fn reset(&mut self) {
        if self.mode != Mode::Meter {
            self.reswing.interrupt();
        }
        self.click.reset();
    }

    /// Processes one block. `timing` is asked with the latency in frames.
    pub(crate) fn process(
        &mut self,
        channels: &mut [&mut [f32]],
        timing: impl FnOnce(usize) -> Timing,
        (params, effect): (&Params, &Effect),
        shared: &Shared,
    ) {
        let controls = controls(params, effect);
        let has_new_groove = self.groove.updated();
        if has_new_groove {
            self.reswing.set_groove(self.groove.read().as_ref());
        }
        if std::mem::replace(&mut self.controls, controls) != controls || has_new_groove {
            self.changes = self.changes.wrapping_add(1);
        }
        self.set_mode(params.mode);
        let latency_frames = self.latency_frames();
        let Timing { host, lead } = timing(latency_frames);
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
            offset_s: controls.offset_s,
            reswing: self.reswing.report(),
            output: None,
        };
        self.input.send(channels, context);

        if self.mode != Mode::Meter {
            self.reswing.run(channels, clock, &controls);
            if shared.is_watched() {
                let clock = clock.after(-(latency_frames as f64) / self.format.sample_rate);
                self.output
                    .send(channels, Context { clock, output: Some(self.changes), ..context });
            }
        } else if lead.is_some() {
            // The input is a microphone beside the speakers, as often as not.
            channels.iter_mut().for_each(|channel| channel.fill(0.0));
        }

        let is_silent = params.bypass || (shared.click.waits() && host.position().is_none());
        let click = shared.click.get(params.grid);
        let mode = if is_silent { ClickMode::Off } else { click.mode };
        let (clock, latency_frames) = lead.map_or((clock, latency_frames), |lead| (lead, 0));
        self.click.set_gaps(clock.position().map(|_| shared.click.gaps.load()).unwrap_or_default());
        self.click.process(channels, clock, &ClickSettings { mode, ..click }, latency_frames);
    }
}

fn controls(params: &Params, effect: &Effect) -> Controls {
    let mut controls = Controls::from(Settings {
        grid: params.grid,
        target: params.target,
        amount: params.amount,
        tighten: params.tighten,
        from: effect.is_locked.then_some(effect.played),
        bypass: params.bypass,
    });
    controls.material = effect.material;
    (controls.aim, controls.accent) = (effect.aim, effect.accent);
    controls.offset_s = effect.offset_ms / 1e3;
    controls.is_locked = effect.is_locked;
    controls
}
