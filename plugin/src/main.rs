//! The standalone app.

use std::{env, process::ExitCode};

use cpal::traits::{DeviceTrait, HostTrait};
use nice_plug::prelude::nice_export_standalone_with_args;
use swingscope_plugin::Swingscope;

fn main() -> ExitCode {
    let mut args: Vec<String> = env::args().collect();
    // The framework connects no input unless it is named, and a meter is no use without one.
    if !args.iter().any(|arg| arg.starts_with("--input-device")) {
        match cpal::default_host().default_input_device().and_then(|input| input.description().ok())
        {
            Some(input) => args.push(format!("--input-device={}", input.name())),
            None => eprintln!("Swingscope found no audio input. Name one with --input-device."),
        }
    }
    if nice_export_standalone_with_args::<Swingscope, _>(args) {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
