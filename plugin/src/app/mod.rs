//! The standalone app: the plugin's engine and editor, with a host of their own.
//!
//! ```text
//! input ─▶ rig: transport, engine, click ─▶ link ─▶ output
//!           └─▶ studio: devices, level, the click's echo ─▶ window ─▶ store
//! ```
//!
//! The input's callback is the audio thread, and its frames are the transport's time. The `link`
//! plays what it makes a fixed time later, on an output with a rate and a clock of its own.

mod devices;
mod flags;
mod link;
mod rig;
mod store;
mod studio;
mod task;
mod transport;
mod window;

use std::{error::Error, process::ExitCode, sync::Arc};

use clap::Parser;
use parking_lot::Mutex;
use swingscope_gui::App;

use crate::params::Parameters;
use flags::Flags;
use store::{Extras, Store};
use studio::Studio;
use task::Task;
use transport::Cues;

/// What the app's threads share.
#[derive(Default)]
struct Desk {
    params: Arc<Parameters>,
    /// The window writes what the user chooses into it, and the studio what it finds.
    app: Arc<Mutex<App>>,
    cues: Cues,
    extras: Mutex<Extras>,
    /// Why the last save failed, if it did.
    unsaved: Mutex<Option<String>>,
}

/// Runs the app with the process's arguments, until its window is closed.
pub fn run() -> ExitCode {
    match start(Flags::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn start(flags: Flags) -> Result<(), Box<dyn Error>> {
    let desk = Arc::new(Desk::default());
    let mut store = Store::open(flags.data_folder()?, &desk);
    flags.apply(&desk)?;
    // They end in the opposite order, so that the take in progress is saved too.
    let _saving = Task::spawn("swingscope-save", Store::PERIOD, {
        let desk = desk.clone();
        move || move || store.save(&desk)
    })?;
    let zoom = flags.dpi_scale;
    let _sound = Task::spawn("swingscope-sound", Studio::PERIOD, {
        let desk = desk.clone();
        move || {
            let mut studio = Studio::new(desk, flags);
            move || studio.step()
        }
    })?;
    Ok(window::show(desk, zoom)?)
}
