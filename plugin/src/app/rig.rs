//! An open input and output, and what their callbacks do. Those never allocate, lock or wait.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU32, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use cpal::{
    BufferSize, ErrorKind, FromSample, I24, InputCallbackInfo, OutputCallbackInfo, SampleFormat,
    SizedSample, Stream, StreamConfig, SupportedStreamConfig,
    traits::{DeviceTrait, StreamTrait},
};
use rtrb::{Consumer, Producer, RingBuffer};
use swingscope_dsp::{
    Clock, Position, Tempo, TimeSignature,
    practice::{Click, ClickMode, ClickSettings},
};
use swingscope_gui::TempoSource;

use super::{
    Desk,
    devices::{Named, Way, connect_jack_ports},
    flags::Flags,
    link::{self, Times},
    transport::Transport,
};
use crate::{
    audio::{Audio, Format, Timing},
    transport::Host,
    worker::Worker,
};

/// Longer blocks are taken in parts.
const MOST_FRAMES: usize = 512;
const TIMEOUT: Option<Duration> = Some(Duration::from_secs(3));
/// The time between the ticks that measure the round trip, and so the longest that can be measured.
pub(super) const PROBE_S: f64 = 0.8;

/// Dropping it closes the devices, and ends the take in progress.
pub(super) struct Rig {
    _streams: [Option<Stream>; 2],
    _worker: Worker,
    /// The input's channels and rate.
    pub(super) format: (u16, u32),
    /// Why there is no output, if there is none.
    pub(super) silence: Option<String>,
    pub(super) times: Arc<Times>,
    /// Each frame that went out, with the one that came in.
    pub(super) frames: Consumer<[f32; 2]>,
    health: Arc<Health>,
}

#[derive(Default)]
struct Health {
    has_failed: AtomicBool,
    /// The callbacks of the input, and of the output, since they were last counted.
    calls: [AtomicU32; 2],
}

impl Health {
    fn hear(&self, error: &cpal::Error) {
        let is_harmless = matches!(error.kind(), ErrorKind::Xrun | ErrorKind::RealtimeDenied);
        self.has_failed.fetch_or(!is_harmless, Relaxed);
    }
}

/// Calls a function that is generic over the type of a sample.
macro_rules! in_format {
    ($format:expr, $function:ident($($argument:expr),*)) => {
        in_format!(@ $format, $function, ($($argument),*), F32 f32, F64 f64, I8 i8, I16 i16, I24 I24, I32 i32, U8 u8, U16 u16, U32 u32)
    };
    (@ $format:expr, $function:ident, $arguments:tt, $($name:ident $type:ty),*) => {
        match $format {
            $(SampleFormat::$name => $function::<$type> $arguments,)*
            _ => Err(ErrorKind::UnsupportedConfig.into()),
        }
    };
}

impl Rig {
    /// Errors are sentences for the user. Without an output, the input is opened all the same.
    pub(super) fn open(
        desk: &Arc<Desk>,
        input: &Named,
        output: Result<&Named, &String>,
        flags: &Flags,
    ) -> Result<Self, String> {
        // Not every device lets its blocks be chosen.
        let with = |size| Self::with_blocks(desk, input, output, flags, size);
        match with(BufferSize::Fixed(flags.period_size)) {
            Ok(rig) if rig.silence.is_none() || output.is_err() => Ok(rig),
            first => {
                drop(first);
                with(BufferSize::Default)
            }
        }
    }

    fn with_blocks(
        desk: &Arc<Desk>,
        input: &Named,
        output: Result<&Named, &String>,
        flags: &Flags,
        buffer_size: BufferSize,
    ) -> Result<Self, String> {
        let config = configure(input, Way::In, flags)?;
        let format =
            Format { sample_rate: config.sample_rate().into(), channels: 1, host: Host::Usual };
        if !format.is_supported() {
            return Err(format!(
                "{} runs at {} Hz. Swingscope needs 8 to 768 kHz.",
                input.name, format.sample_rate
            ));
        }
        desk.params.shared.set_format(format);
        let (audio, worker) =
            Audio::new(format, &desk.params.shared).map_err(|error| refusal(input, error))?;
        let (health, start) = (Arc::<Health>::default(), Instant::now());

        let output =
            output.map_err(String::clone).and_then(|it| Ok((it, configure(it, Way::Out, flags)?)));
        let to_hz =
            output.as_ref().map_or(format.sample_rate, |(_, config)| config.sample_rate().into());
        let (link, receiver, times) = link::link([format.sample_rate, to_hz], flags.input_latency);
        let playing = output.and_then(|(output, config)| {
            // The delay leaves time for long blocks, with which a busy computer does not drop out.
            let ample = (flags.input_latency * to_hz / 5.0) as u32;
            let buffer_size = match buffer_size {
                BufferSize::Fixed(frames) => BufferSize::Fixed(frames.max(ample.min(2048))),
                BufferSize::Default => BufferSize::Default,
            };
            let stream = StreamConfig { buffer_size, ..config.config() };
            in_format!(config.sample_format(), play(output, stream, receiver, start, &health))
                .map_err(|error| refusal(output, error))
        });

        let (frames, heard) = RingBuffer::new(2 * config.sample_rate() as usize);
        let (desk, click) = (desk.clone(), Click::new(format.sample_rate));
        let (transport, times_for_stage) = (Transport::default(), times.clone());
        let stage = Stage {
            desk,
            audio,
            transport,
            click,
            link,
            times: times_for_stage,
            frames,
            done: 0,
            probed_s: 0.0,
        };
        let stream = StreamConfig { buffer_size, ..config.config() };
        let listening =
            in_format!(config.sample_format(), listen(input, stream, stage, start, &health));
        let listening = listening.map_err(|error| refusal(input, error))?;
        if !flags.connect_jack_inputs.is_empty()
            && input.device.id().is_ok_and(|id| id.host().name() == "JACK")
        {
            connect_jack_ports(input, &flags.connect_jack_inputs)
                .map_err(|error| format!("JACK's ports cannot be connected: {error}."))?;
        }
        Ok(Self {
            silence: playing.as_ref().err().cloned(),
            _streams: [Some(listening), playing.ok()],
            _worker: worker,
            format: (config.channels(), config.sample_rate()),
            times,
            frames: heard,
            health,
        })
    }

    /// Whether both devices have gone on running since this was last asked.
    pub(super) fn is_alive(&self) -> bool {
        let [input, output] = self.health.calls.each_ref().map(|calls| calls.swap(0, Relaxed) > 0);
        input && (output || self.silence.is_some()) && !self.health.has_failed.load(Relaxed)
    }
}

fn refusal(device: &Named, error: impl std::fmt::Display) -> String {
    format!("{} cannot be opened: {}.", device.name, error.to_string().trim_end_matches('.'))
}

/// The device's own format, at the rate of the flags if it has that.
fn configure(named: &Named, way: Way, flags: &Flags) -> Result<SupportedStreamConfig, String> {
    let device = &named.device;
    let (own, all) = match way {
        Way::In => {
            (device.default_input_config(), device.supported_input_configs().map(Vec::from_iter))
        }
        Way::Out => {
            (device.default_output_config(), device.supported_output_configs().map(Vec::from_iter))
        }
    };
    let own = own.map_err(|error| refusal(named, error))?;
    let mut alike = all
        .into_iter()
        .flatten()
        .filter(|it| (it.channels(), it.sample_format()) == (own.channels(), own.sample_format()));
    let asked =
        flags.sample_rate.and_then(|hz| alike.find_map(|it| it.try_with_sample_rate(hz as u32)));
    Ok(asked.unwrap_or(own))
}

fn play<T: SizedSample + FromSample<f32>>(
    output: &Named,
    config: StreamConfig,
    mut link: link::Receiver,
    start: Instant,
    health: &Arc<Health>,
) -> Result<Stream, cpal::Error> {
    let (channels, [alive, failing]) =
        (usize::from(config.channels), [(); 2].map(|()| health.clone()));
    let callback = move |block: &mut [T], info: &OutputCallbackInfo| {
        let (now_s, stamps) = (start.elapsed().as_secs_f64(), info.timestamp());
        let ahead_s = stamps.playback.saturating_duration_since(stamps.callback).as_secs_f64();
        let (count, mut frames) = (block.len() / channels, block.chunks_mut(channels));
        link.play(count, now_s + ahead_s, now_s, |sample| {
            frames.next().unwrap_or_default().fill(T::from_sample(sample.clamp(-1.0, 0.999)));
        });
        alive.calls[1].fetch_add(1, Relaxed);
    };
    let stream = output.device.build_output_stream(
        config,
        callback,
        move |error| failing.hear(&error),
        TIMEOUT,
    )?;
    stream.play().map(|()| stream)
}

fn listen<T: SizedSample>(
    input: &Named,
    config: StreamConfig,
    mut stage: Stage,
    start: Instant,
    health: &Arc<Health>,
) -> Result<Stream, cpal::Error>
where
    f32: FromSample<T>,
{
    let (channels, [alive, failing]) =
        (usize::from(config.channels), [(); 2].map(|()| health.clone()));
    let part_s = MOST_FRAMES as f64 / f64::from(config.sample_rate);
    let callback = move |block: &[T], info: &InputCallbackInfo| {
        let (now_s, stamps) = (start.elapsed().as_secs_f64(), info.timestamp());
        let captured_s =
            now_s - stamps.callback.saturating_duration_since(stamps.capture).as_secs_f64();
        for (index, part) in block.chunks(MOST_FRAMES * channels).enumerate() {
            let mut mono = [0.0; MOST_FRAMES];
            let mono = &mut mono[..part.len() / channels];
            let peak = mix(part, channels, stage.desk.cues.channel(), mono);
            stage.desk.cues.peak.fetch_max(peak, Relaxed);
            stage.process(mono, captured_s + index as f64 * part_s, now_s);
        }
        alive.calls[0].fetch_add(1, Relaxed);
    };
    let stream = input.device.build_input_stream(
        config,
        callback,
        move |error| failing.hear(&error),
        TIMEOUT,
    )?;
    stream.play().map(|()| stream)
}

/// Takes one `channel` of some frames, or the mean of all if there is no such one. Gives their peak.
fn mix<T: SizedSample>(
    frames: &[T],
    channels: usize,
    channel: Option<usize>,
    mono: &mut [f32],
) -> f32
where
    f32: FromSample<T>,
{
    let taken = channel.filter(|&channel| channel < channels).map_or(0..channels, |it| it..it + 1);
    let mut peak = 0.0_f32;
    for (mono, frame) in mono.iter_mut().zip(frames.chunks_exact(channels)) {
        let samples = frame[taken.clone()].iter().map(|sample| sample.to_sample::<f32>());
        *mono = samples.inspect(|sample| peak = peak.max(sample.abs())).sum::<f32>()
            / taken.len() as f32;
    }
    peak
}

/// The audio thread's state.
struct Stage {
    desk: Arc<Desk>,
    audio: Audio,
    transport: Transport,
    /// For what the engine's own does not play: a count-in without a click, and the probe.
    click: Click,
    link: link::Sender,
    times: Arc<Times>,
    frames: Producer<[f32; 2]>,
    done: u64,
    /// How long the round trip has been measured for.
    probed_s: f64,
}

impl Stage {
    fn process(&mut self, input: &[f32], captured_s: f64, now_s: f64) {
        let (Desk { params, cues, .. }, rate) = (&*self.desk, self.audio.format().sample_rate);
        let (mut values, effect) = (params.values(), params.effect());
        let tempo = Tempo::nearest(60.0 / values.tempo_bpm);
        let round_trip_s = self.times.delay_s() + cues.extra_s.load(Relaxed);
        let position = self.transport.advance(self.done as f64 / rate, round_trip_s, tempo, cues);
        let lead = self.transport.click().map_or(Clock::Unknown, Clock::Running);
        let timing =
            Timing { host: position.map_or(Clock::Free(tempo), Clock::Running), lead: Some(lead) };
        if position.is_some() {
            values.tempo_source = TempoSource::Host;
        }

        let mut output = [0.0; MOST_FRAMES];
        let output = &mut output[..input.len()];
        output.copy_from_slice(input);
        self.audio.process(&mut [output], |_| timing, (&values, &effect), &params.shared);

        if cues.is_measuring() {
            // The headphones are at the microphone.
            output.fill(0.0);
        }

        let usual = params.shared.click.get(values.grid);
        let counts_in = usual.mode == ClickMode::Off
            && lead.after(input.len() as f64 / rate).position().is_some_and(|it| it.quarters < 0.0);
        let clock = match TimeSignature::new(1, 4).filter(|_| cues.is_measuring()) {
            Some(signature) => Clock::Running(
                Position { signature, ..Position::new(Tempo::nearest(PROBE_S), 0.0) }
                    .after(self.probed_s),
            ),
            None if counts_in => lead,
            None => Clock::Unknown,
        };
        self.probed_s =
            if cues.is_measuring() { self.probed_s + input.len() as f64 / rate } else { 0.0 };
        self.click.process(
            &mut [output],
            clock,
            &ClickSettings { mode: ClickMode::Straight, ..usual },
            0,
        );

        self.link.send(output, captured_s, now_s);
        output.iter().zip(input).for_each(|(&sent, &heard)| _ = self.frames.push([sent, heard]));
        self.done += input.len() as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_channel_or_the_mean_of_all_is_taken_and_any_of_them_can_clip() {
        let (frames, mut mono) = ([i16::MIN, 0, 8192, 0, 0, 4096], [0.0; 2]);
        assert_eq!((mix(&frames, 3, Some(2), &mut mono), mono), (0.25, [0.25, 0.125]));
        assert_eq!((mix(&frames, 3, Some(7), &mut mono), mono[0]), (1.0, -0.25));
    }
}
