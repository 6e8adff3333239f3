//! Reads and sets the plugin's parameters.

use std::{ffi::CString, ops::RangeInclusive};

use anyhow::{Context, Result};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_host::{events::event_types::ParamValueEvent, prelude::*};

use super::Plugin;

/// One parameter, as the plugin describes it.
#[derive(Clone, Debug)]
pub struct Parameter {
    id: ClapId,
    /// The name that a host shows.
    pub name: String,
    /// The values that a host may send.
    pub range: RangeInclusive<f64>,
    /// Its value in a new instance.
    pub default: f64,
    /// Whether a host may automate it.
    pub is_automatable: bool,
}

impl Plugin {
    /// All the parameters, in order.
    pub fn parameters(&mut self) -> Vec<Parameter> {
        let params: PluginParams = self.extension();
        let plugin = self.instance.plugin_handle();
        let describe = |index| {
            let mut buffer = ParamInfoBuffer::new();
            let info = params.get_info(&plugin, index, &mut buffer)?;
            Some(Parameter {
                id: info.id,
                name: String::from_utf8_lossy(info.name).into_owned(),
                range: info.min_value..=info.max_value,
                default: info.default_value,
                is_automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
            })
        };
        (0..params.count(&plugin)).filter_map(describe).collect()
    }

    /// Types `text` into the parameter called `name`, for the next block or activation.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let parameter = self.parameter(name)?;
        let value = self.value_of(&parameter, text)?;
        self.set_value(&parameter, value);
        Ok(())
    }

    /// Sends a raw value with the next block or activation.
    pub fn set_value(&mut self, parameter: &Parameter, value: f64) {
        self.events.push(&ParamValueEvent::new(0, parameter.id, Pckn::match_all(), value));
    }

    /// What a host would show for the parameter called `name`.
    pub fn text(&mut self, name: &str) -> Result<String> {
        let parameter = self.parameter(name)?;
        let value = self
            .extension::<PluginParams>()
            .get_value(&self.instance.plugin_handle(), parameter.id);
        self.text_of(&parameter, value.context("the plugin gave no value")?)
    }

    /// The plugin's text for a raw value.
    pub fn text_of(&mut self, parameter: &Parameter, value: f64) -> Result<String> {
        let (params, mut buffer) = (self.extension::<PluginParams>(), [0; 256]);
        let text = params.value_to_text(
            &self.instance.plugin_handle(),
            parameter.id,
            value,
            &mut buffer,
        )?;
        Ok(String::from_utf8_lossy(text).into_owned())
    }

    /// The plugin's raw value for a text.
    pub fn value_of(&mut self, parameter: &Parameter, text: &str) -> Result<f64> {
        let params: PluginParams = self.extension();
        (params.text_to_value(&self.instance.plugin_handle(), parameter.id, &CString::new(text)?))
            .with_context(|| format!("{} does not take \"{text}\"", parameter.name))
    }

    /// Hands the waiting changes to an inactive plugin.
    pub(super) fn flush(&mut self) {
        let params: PluginParams = self.extension();
        if let Some(mut plugin) = self.instance.inactive_plugin_handle() {
            params.flush(&mut plugin, &self.events.as_input(), &mut OutputEvents::void());
            self.events.clear();
        }
    }

    fn parameter(&mut self, name: &str) -> Result<Parameter> {
        let parameter = self.parameters().into_iter().find(|parameter| parameter.name == name);
        parameter.with_context(|| format!("there is no parameter called {name}"))
    }
}
