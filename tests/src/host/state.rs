//! Saves and loads the plugin's state, and reads the meter out of it.

use std::{
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use clack_extensions::state::PluginState;
use serde::Deserialize;
use serde_json::Value;
use swingscope_dsp::{
    Tempo,
    meter::{Readings, Status},
};

use super::{MAX_BLOCK, Plugin};

/// Only a worker that has hung takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// The plugin's meter at a whole second.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
pub struct LastReading {
    /// The audio that the meter had been given.
    pub heard_s: f64,
    /// Whether the readings are live.
    pub status: Status,
    /// The tempo that it was measuring at.
    pub tempo: Option<Tempo>,
    /// The readings.
    pub readings: Readings,
}

impl Plugin {
    /// The state as a host stores it.
    pub fn save(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.extension::<PluginState>().save(&self.instance.plugin_handle(), &mut bytes)?;
        Ok(bytes)
    }

    /// Loads any bytes as a state.
    pub fn load(&mut self, mut bytes: &[u8]) -> Result<()> {
        Ok(self.extension::<PluginState>().load(&self.instance.plugin_handle(), &mut bytes)?)
    }

    /// Loads a state's JSON, which the framework stores after its length.
    pub fn load_json(&mut self, json: &str) -> Result<()> {
        self.load(&[&(json.len() as u64).to_le_bytes(), json.as_bytes()].concat())
    }

    /// The part of the state that is no parameter.
    pub fn session(&mut self) -> Result<Value> {
        let state: Value = serde_json::from_slice(self.save()?.get(8..).unwrap_or_default())?;
        Ok(serde_json::from_str(state["fields"]["session"].as_str().context("no session")?)?)
    }

    /// After blocks that may have overrun the plugin's ring, plays silence slowly until the meter is
    /// level with the host again.
    pub fn catch_up(&mut self) -> Result<()> {
        let (start, channels) = (Instant::now(), self.input.len());
        while self.last_reading()?.heard_s.round() != self.whole_seconds() as f64 {
            ensure!(start.elapsed() < PATIENCE, "the meter has stopped");
            let mut silence = vec![[0.0; MAX_BLOCK / 8]; channels];
            self.process(&mut silence.iter_mut().map(|it| &mut it[..]).collect::<Vec<_>>(), None)?;
            thread::sleep(Duration::from_millis(10));
        }
        self.unheard = (self.frames % self.sample_rate as u64, 0);
        Ok(())
    }

    fn last_reading(&mut self) -> Result<LastReading> {
        Ok(Option::deserialize(&self.session()?["last"])?.unwrap_or_default())
    }

    /// Waits until the meter has heard the last whole second that was played, and reads it.
    pub fn reading(&mut self) -> Result<LastReading> {
        let (start, played_s) = (Instant::now(), self.whole_seconds() as f64);
        loop {
            let last = self.last_reading()?;
            if (last.heard_s - played_s).abs() < 0.5 {
                self.unheard = (0, 0);
                return Ok(last);
            }
            ensure!(start.elapsed() < PATIENCE, "the meter stopped at {} s", last.heard_s);
            thread::sleep(Duration::from_millis(2));
        }
    }
}
