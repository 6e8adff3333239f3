//! A small CLAP host. It runs everything on the calling thread, as fast as the plugin goes.

mod callbacks;
mod editor;
#[cfg(target_os = "linux")]
mod frame;
mod parameters;
mod state;
mod transport;

use std::{
    path::Path,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use anyhow::{Context, Result, ensure};
use clack_extensions::{
    audio_ports_config::PluginAudioPortsConfig,
    latency::PluginLatency,
    tail::{PluginTail, TailLength},
};
use clack_host::{extensions::Extension, extensions::PluginExtensionSide, prelude::*};
use swingscope_dsp::Clock;

use callbacks::{Callbacks, MainThread};
#[cfg(target_os = "linux")]
pub use frame::Frame;
pub use parameters::Parameter;
pub use state::LastReading;
pub use transport::Transport;

/// The largest block that the host will send.
pub const MAX_BLOCK: usize = 8192;
/// Frames to play before waiting for the plugin's worker: safely fewer than its ring holds.
const LEAD_FRAMES: u64 = 200_000;
/// The same in blocks.
const LEAD_BLOCKS: u64 = 6000;

/// A loaded `.clap`. It is unloaded when the last of it and its plugins has been dropped.
pub struct Library(PluginEntry);

impl Library {
    /// Loads a Swingscope bundle, or its bare shared library.
    pub fn load(path: &Path) -> Result<Self> {
        let inside = path.join("Contents/MacOS/Swingscope");
        let path = if path.is_dir() { &inside } else { path };
        // SAFETY: loading runs the library's code, and this one is the project's own.
        let entry = unsafe { PluginEntry::load(path) };
        Ok(Self(entry.with_context(|| format!("cannot load {}", path.display()))?))
    }

    /// A new, inactive instance.
    pub fn plugin(&self) -> Result<Plugin> {
        self.plugin_with(Callbacks::default())
    }

    /// The same in a host that lacks the optional `gui` extension.
    pub fn plugin_without_host_gui(&self) -> Result<Plugin> {
        self.plugin_with(Callbacks { lacks_gui: true, ..Callbacks::default() })
    }

    fn plugin_with(&self, callbacks: Callbacks) -> Result<Plugin> {
        let info = HostInfo::new("Swingscope's test host", "Swingscope", "", "1")?;
        let id = c"org.swingscope.swingscope";
        Ok(Plugin {
            processor: None,
            instance: PluginInstance::new(
                |()| callbacks,
                |callbacks| MainThread(callbacks),
                &self.0,
                id,
                &info,
            )?,
            events: EventBuffer::new(),
            ports: [(); 2].map(|()| AudioPorts::with_capacity(2, 1)),
            input: Vec::new(),
            sample_rate: 0.0,
            frames: 0,
            unheard: (0, 0),
            may_sleep: false,
        })
    }
}

/// One instance of the plugin.
pub struct Plugin {
    processor: Option<StartedPluginAudioProcessor<Callbacks>>,
    instance: PluginInstance<Callbacks>,
    /// For the next block.
    events: EventBuffer,
    ports: [AudioPorts; 2],
    input: Vec<Vec<f32>>,
    sample_rate: f64,
    /// Frames played in the present format.
    frames: u64,
    /// Frames and blocks played since the worker was last waited for.
    unheard: (u64, u64),
    /// Whether the last block left the host free to stop processing.
    may_sleep: bool,
}

impl Plugin {
    /// Activates the plugin for mono or stereo, deactivating it first if need be. It fails if the
    /// plugin has ever announced a latency at another time than this.
    pub fn activate(&mut self, sample_rate: f64, channels: usize) -> Result<()> {
        self.deactivate();
        let layouts: PluginAudioPortsConfig = self.extension();
        layouts.select(&self.instance.plugin_handle(), ClapId::new(u32::from(channels == 1)))?;
        self.flush();
        let config = PluginAudioConfiguration {
            sample_rate,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK as u32,
        };
        self.instance.access_shared_handler(|host| host.is_activating.store(true, Relaxed));
        let processor = self.instance.activate(|_, _| (), config);
        self.take(|host| &host.is_activating);
        let processor = processor?;
        self.processor =
            Some(processor.start_processing().ok().context("cannot start processing")?);
        if (sample_rate, channels) != (self.sample_rate, self.input.len()) {
            (self.frames, self.unheard) = (0, (0, 0));
        }
        self.sample_rate = sample_rate;
        self.input = vec![vec![0.0; MAX_BLOCK]; channels];
        ensure!(self.latency_changes()[1] == 0, "the latency changed outside `activate`");
        Ok(())
    }

    /// Stops and deactivates the plugin, if it is active.
    pub fn deactivate(&mut self) {
        if let Some(processor) = self.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    /// Tells the plugin to forget the audio in flight, as hosts do at a seek.
    pub fn reset(&mut self) {
        self.processor.iter_mut().for_each(StartedPluginAudioProcessor::reset);
    }

    /// The latency that the plugin reports.
    pub fn latency_frames(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.instance.plugin_handle()) as usize
    }

    /// Whether the plugin has asked to be restarted since this was last called.
    pub fn wants_restart(&mut self) -> bool {
        self.take(|host| &host.wants_restart)
    }

    /// How often the plugin has announced a new latency: during `activate`, and at other times.
    pub fn latency_changes(&mut self) -> [u32; 2] {
        self.idle();
        self.instance.access_shared_handler(|host| {
            host.latency_changes.each_ref().map(|it| it.load(Relaxed))
        })
    }

    /// Whether the plugin has marked the project as changed since this was last called.
    pub fn is_dirty(&mut self) -> bool {
        self.idle();
        self.take(|host| &host.is_dirty)
    }

    /// Whether the plugin says that its output may go on for ever.
    pub fn has_endless_tail(&mut self) -> Result<bool> {
        let tail: PluginTail = self.extension();
        let processor = self.processor.as_mut().context("the plugin is not active")?;
        Ok(matches!(tail.get(&processor.plugin_handle()), TailLength::Infinite))
    }

    /// Whether the plugin's last block allowed the host to stop calling it in silence.
    pub fn may_sleep(&self) -> bool {
        self.may_sleep
    }

    /// Changes the transport `offset` frames into the next block, as at a loop point.
    pub fn split_next_block(&mut self, offset: usize, transport: Transport) {
        self.events.push(&transport.event(offset as u32));
    }

    /// Replaces one block with the plugin's output. It does not wait for the plugin's worker.
    pub fn process(
        &mut self,
        block: &mut [&mut [f32]],
        transport: Option<Transport>,
    ) -> Result<()> {
        let processor = self.processor.as_mut().context("the plugin is not active")?;
        let frames = block[0].len();
        for (input, channel) in self.input.iter_mut().zip(block.iter()) {
            input[..frames].copy_from_slice(channel);
        }
        let [input_ports, output_ports] = &mut self.ports;
        let inputs =
            self.input.iter_mut().map(|input| InputChannel::variable(&mut input[..frames]));
        let channels = AudioPortBufferType::f32_input_only(inputs);
        let inputs = input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels }]);
        let channels = AudioPortBufferType::f32_output_only(block.iter_mut().map(|out| &mut **out));
        let mut outputs =
            output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        let status = processor.process(
            &inputs,
            &mut outputs,
            &self.events.as_input(),
            &mut OutputEvents::void(),
            None,
            transport.map(|transport| transport.event(0)).as_ref(),
        )?;
        self.may_sleep = status != ProcessStatus::Continue;
        self.events.clear();
        self.frames += frames as u64;
        self.unheard = (self.unheard.0 + frames as u64, self.unheard.1 + 1);
        Ok(())
    }

    /// Replaces `audio` with the plugin's output, in blocks of `block_frames`. `clock` holds at its
    /// start. It lets the plugin's worker keep up, so the meter misses nothing.
    pub fn play(
        &mut self,
        audio: &mut [Vec<f32>],
        block_frames: usize,
        clock: Clock,
    ) -> Result<()> {
        for start in (0..audio[0].len()).step_by(block_frames) {
            let end = audio[0].len().min(start + block_frames);
            let mut block: Vec<_> =
                audio.iter_mut().map(|channel| &mut channel[start..end]).collect();
            let second = self.whole_seconds();
            self.process(&mut block, Transport::of(clock.after(start as f64 / self.sample_rate)))?;
            // Only whole seconds can be waited for, and the next one must fit too.
            let frames_to_come = self.sample_rate as u64;
            let is_far_ahead = self.unheard.0 + frames_to_come > LEAD_FRAMES
                || self.unheard.1 + frames_to_come / block_frames as u64 > LEAD_BLOCKS;
            if is_far_ahead && self.whole_seconds() > second {
                self.reading()?;
            }
        }
        Ok(())
    }

    /// Reads one of the host's flags, and clears it.
    fn take(&self, flag: impl FnOnce(&Callbacks) -> &AtomicBool) -> bool {
        self.instance.access_shared_handler(|host| flag(host).swap(false, Relaxed))
    }

    fn whole_seconds(&self) -> u64 {
        self.frames / self.sample_rate.round() as u64
    }

    fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> E {
        self.instance.plugin_handle().get_extension().expect("the framework has this extension")
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
