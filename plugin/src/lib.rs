//! The Swingscope plugin: the glue between a host and the `dsp` and `gui` crates.
//!
//! ```text
//! audio thread ──feed──▶ worker (analyzer) ──shared──▶ editor
//!      └─▶ re-swing ─▶ click ─▶ output
//!              └──feed──▶ worker, while an editor shows
//! ```
//!
//! The `audio` thread never allocates, locks, waits or logs, and its output owes nothing to the
//! worker. The other threads meet in `shared`. Hosts come in through `wrapper`, and the
//! instances find each other in `tracks`. The `app` is a host of its own for the same parts.

mod analyzer;
#[cfg(feature = "standalone")]
pub mod app;
mod audio;
mod editor;
mod feed;
mod latency;
mod params;
mod session;
mod shared;
mod tracks;
mod transport;
mod worker;
mod wrapper;

use std::sync::Arc;

use nice_plug::prelude::*;

use audio::{Audio, Timing};
use params::Parameters;
use transport::{Follower, Host};
use worker::Worker;
pub use wrapper::{clap::clap_entry, vst3::*};

/// The plugin.
pub struct Swingscope {
    params: Arc<Parameters>,
    /// Its place among the other instances.
    _listing: tracks::Listing,
    /// Made at the first activation, and kept for as long as the format stays, so that a host's
    /// restart does not wipe the reading.
    running: Option<(Audio, Worker)>,
    follower: Follower,
}

impl Default for Swingscope {
    fn default() -> Self {
        let params = Arc::default();
        Self {
            _listing: tracks::Listing::new(&params),
            params,
            running: None,
            follower: Follower::new(Host::Usual),
        }
    }
}

impl Plugin for Swingscope {
    const NAME: &'static str = "Swingscope";
    const VENDOR: &'static str = "Swingscope";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    // No sidechain: with one, the VST3 wrapper crashes on mono tracks.
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[layout(2), layout(1)];

    type Editor = editor::Window;
    type SysExMessage = ();
    type BackgroundTask = Box<dyn FnOnce() + Send>;

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        Box::new(|task| task())
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        wrapper::Parts { params: self.params.clone(), executor }.hand_over();
        editor::Window::new(self.params.clone())
    }

    fn filter_state(state: &mut PluginState) {
        params::make_safe(state, &Parameters::default());
        params::complete(state);
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let format = audio::Format {
            sample_rate: config.sample_rate.into(),
            channels: layout.main_input_channels.map_or(0, |count| count.get() as usize),
            host: Host::identify(),
        };
        self.running.take_if(|(audio, _)| audio.format() != format);
        self.params.shared.set_format(format);
        if !format.is_supported() {
            // Refusing would silence the track in some hosts. The editor says what is wrong.
            return true;
        }
        if self.running.is_none() {
            self.running = Audio::new(format, &self.params.shared).ok();
            self.follower = Follower::new(format.host);
        }
        let Some((audio, worker)) = &mut self.running else { return false };
        audio.activate();
        worker.resume();
        true
    }

    fn reset(&mut self) {
        if let Some((audio, _)) = &mut self.running {
            audio.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        _: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        if let Some((audio, _)) = &mut self.running {
            // Loading a state calls neither `activate` nor `reset`, so everything is picked up here.
            let params = (&self.params.values(), &self.params.effect());
            let (follower, transport) = (&mut self.follower, context.transport());
            let timing = |latency| Timing { host: follower.clock(transport, latency), lead: None };
            audio.process(buffer.as_slice(), timing, params, &self.params.shared);
            if self.params.take_latency_change() {
                context.request_restart();
            }
        }
        // The rests between hits are part of the rhythm.
        ProcessStatus::KeepAlive
    }

    fn deactivate(&mut self) {
        if let Some((_, worker)) = &self.running {
            worker.pause();
        }
    }
}

const fn layout(channels: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        ..AudioIOLayout::const_default()
    }
}

impl ClapPlugin for Swingscope {
    const CLAP_ID: &'static str = "org.swingscope.swingscope";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("Swing meter and re-swing effect");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Analyzer, ClapFeature::Mono, ClapFeature::Stereo];
}

impl Vst3Plugin for Swingscope {
    const VST3_CLASS_ID: [u8; 16] = *b"SwingscopeMeter1";
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Analyzer];
}
