//! What the app keeps from one run to the next, in a folder that several copies may share.
//!
//! `settings` are replaced whole, and the `journal` of takes is only ever added to. So a crash loses
//! at most what was being written. Each copy writes under a lock, and only what it has changed itself.

mod journal;
mod settings;
#[cfg(test)]
mod tests;

use std::{
    fs::{self, File},
    io,
    path::PathBuf,
    time::Duration,
};

use serde::{Deserialize, Serialize};

use super::Desk;
use journal::Journal;
use settings::Settings;

/// Of both files. A later version only adds fields.
const VERSION: u32 = 1;

/// What the round trip takes beyond the link's delay, for each input and output that were measured.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Extras(Vec<([String; 2], f64)>);

impl Extras {
    pub(super) fn get(&self, devices: [&String; 2]) -> Option<f64> {
        let found = self.0.iter().find(|(known, _)| known.each_ref() == devices);
        found.map(|&(_, extra_s)| extra_s).filter(|extra_s| extra_s.abs() < 2.0)
    }

    pub(super) fn set(&mut self, devices: [&String; 2], extra_s: f64) {
        self.0.retain(|(known, _)| known.each_ref() != devices);
        self.0.push((devices.map(String::clone), extra_s));
    }
}

pub(super) struct Store {
    folder: PathBuf,
    settings: Settings,
    journal: Journal,
}

impl Store {
    pub(super) const PERIOD: Duration = Duration::from_millis(250);

    /// Loads what is in `folder` onto the `desk`. What cannot be read is left as it is.
    pub(super) fn open(folder: PathBuf, desk: &Desk) -> Self {
        let settings = Settings::load(folder.join("settings.json"), desk);
        let mut store =
            Self { journal: Journal::new(folder.join("takes.jsonl")), settings, folder };
        store.save(desk);
        store
    }

    /// Writes what has changed, and takes in the takes of other copies. It tells the `desk` of a failure.
    pub(super) fn save(&mut self, desk: &Desk) {
        let changes = self.settings.changes(desk);
        let mut save = || -> io::Result<()> {
            if changes.is_empty() && !self.journal.is_behind(&desk.params.shared) {
                return Ok(());
            }
            fs::create_dir_all(&self.folder)?;
            let lock = File::create(self.folder.join("lock"))?;
            lock.lock()?;
            let takes = self.journal.catch_up(&desk.params.shared);
            self.settings.write(&changes).and(takes)
        };
        let failure = save().err().map(|error| format!("{}: {error}", self.folder.display()));
        *desk.unsaved.lock() = failure;
    }
}
