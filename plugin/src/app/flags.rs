//! The app's flags. The devices, the tempo and the meter can be chosen in the window too, and are saved.

use std::{ops::RangeInclusive, path::PathBuf};

use clap::{Parser, ValueEnum};
use directories::ProjectDirs;
use swingscope_dsp::TimeSignature;
use swingscope_gui::{Params, Value};

use super::{
    Desk,
    devices::{Devices, Way},
};

/// Swingscope's practice app
#[derive(Clone, Debug, Parser)]
#[command(name = "swingscope-app", version)]
pub(super) struct Flags {
    /// The sound system
    #[arg(short, long, value_enum, default_value_t)]
    pub(super) backend: Backend,
    /// The input. A wrong name lists the right ones
    #[arg(long, value_name = "NAME")]
    input_device: Option<String>,
    /// The output, likewise
    #[arg(long, value_name = "NAME")]
    output_device: Option<String>,
    /// The sample rate to ask for [default: each device's own]
    #[arg(short = 'r', long, value_name = "HZ", value_parser = within(8e3..=768e3))]
    pub(super) sample_rate: Option<f64>,
    /// The frames in a block to ask for
    #[arg(short, long, value_name = "FRAMES", default_value_t = 512)]
    pub(super) period_size: u32,
    /// The time from the input to the output. It grows if the devices need more
    #[arg(long, value_name = "SECONDS", value_parser = within(0.0..=2.0), default_value_t = 0.15)]
    pub(super) input_latency: f64,
    /// With JACK, the ports to listen to, parted by commas [default: the system's inputs]
    #[arg(long, value_name = "PORTS", value_delimiter = ',')]
    pub(super) connect_jack_inputs: Vec<String>,
    /// The transport's tempo
    #[arg(long, value_name = "BPM", value_parser = within(f64::MIN_POSITIVE..=f64::MAX))]
    tempo: Option<f64>,
    /// The beats in a bar
    #[arg(long, value_name = "N")]
    timesig_num: Option<u8>,
    /// The note value of a beat
    #[arg(long, value_name = "N")]
    timesig_denom: Option<u8>,
    /// Makes the window's contents larger or smaller than the system would
    #[arg(long, value_name = "N", value_parser = within(0.25..=8.0), default_value_t = 1.0)]
    pub(super) dpi_scale: f64,
    /// Where the settings and the takes are kept [default: your data folder]
    #[arg(long, value_name = "DIR")]
    data_dir: Option<PathBuf>,
    #[command(flatten)]
    _idle: Idle,
}

/// What the first release took. It has no MIDI, and sizes its buffers and its layout by itself.
#[derive(Clone, Debug, clap::Args)]
struct Idle {
    #[arg(short = 'l', long, hide = true)]
    audio_layout: Option<String>,
    #[arg(long, hide = true)]
    input_capacity: Option<f32>,
    #[arg(long, hide = true)]
    midi_capacity: Option<u32>,
    #[arg(long, hide = true)]
    midi_input: Option<String>,
    #[arg(long, hide = true)]
    midi_output: Option<String>,
    #[arg(long, hide = true)]
    connect_jack_midi_input: Option<String>,
    #[arg(long, hide = true)]
    connect_jack_midi_output: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Backend {
    /// The system's own. On Linux: PulseAudio or PipeWire, else JACK if it runs, else ALSA
    #[default]
    Auto,
    Jack,
    Pulseaudio,
    Alsa,
    CoreAudio,
    Wasapi,
    /// No sound
    Dummy,
}

fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| match range.end() {
            &f64::MAX => "give a number above 0".to_owned(),
            most => format!("give a number from {} to {most}", range.start()),
        })
    }
}

impl Flags {
    pub(super) fn data_folder(&self) -> Result<PathBuf, &'static str> {
        let usual = || Some(ProjectDirs::from("org", "", "Swingscope")?.data_dir().to_owned());
        self.data_dir.clone().or_else(usual).ok_or("there is no home folder; give --data-dir")
    }

    /// Overrides the saved settings with those that are given.
    pub(super) fn apply(&self, desk: &Desk) -> Result<(), String> {
        let setup = &mut desk.app.lock().setup;
        // JACK has only ports.
        let has_devices = !matches!(self.backend, Backend::Jack | Backend::Dummy);
        if let Some(name) = self.input_device.as_ref().filter(|_| has_devices) {
            (setup.input, setup.channel) = (Some(self.device(Way::In, name)?), None);
        }
        if let Some(name) = self.output_device.as_ref().filter(|_| has_devices) {
            setup.output = Some(self.device(Way::Out, name)?);
        }
        let (beats, note) = setup.meter.into();
        let meter = (self.timesig_num.unwrap_or(beats), self.timesig_denom.unwrap_or(note));
        setup.meter = TimeSignature::try_from(meter)
            .map_err(|_| format!("{}/{} is no time signature", meter.0, meter.1))?;
        if let Some(bpm) = self.tempo {
            let (slowest, fastest) = Params::TEMPO_RANGE_BPM.into_inner();
            desk.params.set(None, Value::Tempo(bpm.clamp(slowest, fastest)));
        }
        Ok(())
    }

    /// The name in the list of the device that is asked for.
    fn device(&self, way: Way, wanted: &str) -> Result<String, String> {
        let names = Devices::connect(self.backend)?.names(way)?;
        let is_one_of_several = |name: &&String| name.starts_with(&format!("{wanted} ("));
        let found = names
            .iter()
            .find(|name| *name == wanted)
            .or_else(|| names.iter().find(is_one_of_several));
        let list = || {
            format!("there is no {way} called \"{wanted}\". There are:\n  {}", names.join("\n  "))
        };
        found.cloned().ok_or_else(list)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_flag_of_the_first_release_is_taken_and_the_transports_count() {
        let line = "app -b dummy -l 1 -r 44100 -p 256 --input-latency 0.1 --input-capacity 0.4 \
                    --midi-capacity 9 --input-device a --output-device b --midi-input c --midi-output d \
                    --connect-jack-inputs e:1,e:2 --connect-jack-midi-input f --connect-jack-midi-output g \
                    --dpi-scale 1.5 --tempo 96 --timesig-num 7 --timesig-denom 8";
        let desk = Desk::default();
        Flags::parse_from(line.split_whitespace()).apply(&desk).unwrap();
        assert_eq!(desk.app.lock().setup.meter.to_string(), "7/8");
        assert!((desk.params.values().tempo_bpm - 96.0).abs() < 1e-3);
        assert!(Flags::try_parse_from(["app", "--sample-rate", "NaN"]).is_err());
    }
}
