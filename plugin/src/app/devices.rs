//! Finds the sound system, and its devices by name.

use std::fmt;

use cpal::{
    Device, Host, HostId,
    traits::{DeviceTrait, HostTrait},
};

use super::flags::Backend;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    In,
    Out,
}

impl fmt::Display for Way {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::In { "input" } else { "output" })
    }
}

/// A device, and what the user knows it by.
#[derive(Clone)]
pub(super) struct Named {
    pub(super) name: String,
    pub(super) device: Device,
}

/// A connection to the sound system. Errors are sentences for the user.
pub(super) struct Devices(Host);

impl Devices {
    pub(super) fn connect(backend: Backend) -> Result<Self, String> {
        let named = |name: &str| {
            let id: HostId = name.parse().map_err(|_| format!("This system has no {name}."))?;
            cpal::host_from_id(id)
                .map(Self)
                .map_err(|error| format!("{name} does not answer: {error}."))
        };
        match backend {
            Backend::Auto => {
                let usual = Self(cpal::default_host());
                // A JACK server holds the sound card, so that ALSA cannot have it.
                let jack = (usual.0.id().name() == "ALSA").then(|| named("JACK").ok()).flatten();
                Ok(jack.filter(|jack| jack.0.default_input_device().is_some()).unwrap_or(usual))
            }
            Backend::Jack => named("JACK"),
            Backend::Pulseaudio => named("PulseAudio"),
            Backend::Alsa => named("ALSA"),
            Backend::CoreAudio => named("CoreAudio"),
            Backend::Wasapi => named("WASAPI"),
            Backend::Dummy => Err("The app was started with --backend dummy.".into()),
        }
    }

    /// Whether it is what is left when no sound server answers, which may change.
    pub(super) fn is_last_resort(&self) -> bool {
        self.0.id().name() == "ALSA"
    }

    pub(super) fn names(&self, way: Way) -> Result<Vec<String>, String> {
        Ok(self.all(way)?.into_iter().map(|named| named.name).collect())
    }

    /// The device with this name, or the system's default.
    pub(super) fn find(&self, way: Way, name: Option<&str>) -> Result<Named, String> {
        let Some(name) = name else {
            let default = if way == Way::In {
                self.0.default_input_device()
            } else {
                self.0.default_output_device()
            };
            let device = default.ok_or(format!("The system has no {way}. Plug one in."))?;
            return Ok(Named { name: describe(&device), device });
        };
        // A name gains its ID while a twin is plugged in.
        let mut all = self.all(way)?;
        all.sort_by_key(|named| named.name != name);
        let is_it = |Named { device, .. }: &Named| {
            let plain = describe(device);
            plain == name || device.id().is_ok_and(|id| format!("{plain} ({})", id.id()) == name)
        };
        let found = all.into_iter().find(is_it);
        found.ok_or(format!("{name} is missing. The app goes on when it is back."))
    }

    fn all(&self, way: Way) -> Result<Vec<Named>, String> {
        let devices = if way == Way::In { self.0.input_devices() } else { self.0.output_devices() };
        let devices =
            devices.map_err(|error| format!("The sound system does not answer: {error}."))?;
        let all: Vec<_> = devices.map(|device| Named { name: describe(&device), device }).collect();
        // ALSA has several ways into each card, all under one name.
        let distinct = |Named { name, device }: &Named| {
            let is_shared = all.iter().filter(|other| other.name == *name).count() > 1;
            let id = device.id().ok().filter(|_| is_shared);
            Named {
                name: id.map_or(name.clone(), |id| format!("{name} ({})", id.id())),
                device: device.clone(),
            }
        };
        Ok(all.iter().map(distinct).collect())
    }
}

fn describe(device: &Device) -> String {
    device.description().map_or("A nameless device".into(), |it| it.name().to_owned())
}

/// Has the JACK client of an open `input` listen to these `ports`, and no others.
pub(super) fn connect_jack_ports(input: &Named, ports: &[String]) -> Result<(), jack::Error> {
    let (client, _) = jack::Client::new("swingscope-patch", jack::ClientOptions::NO_START_SERVER)?;
    let own = client.ports(Some(&format!("^{}:", input.name)), None, jack::PortFlags::IS_INPUT);
    for (own, port) in own.iter().zip(ports.iter().cycle()) {
        client.port_by_name(own).iter().try_for_each(|own| client.disconnect(own))?;
        client.connect_ports_by_name(port, own)?;
    }
    Ok(())
}
