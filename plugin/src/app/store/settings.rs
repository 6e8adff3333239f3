//! The settings, the reference and the groove, as one JSON object.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use nice_plug::{params::persist::PersistentField, prelude::Params};
use serde::Deserialize;
use serde_json::{Map, Value, json};
use swingscope_dsp::practice::{ClickMode, Log};
use swingscope_gui::{App, Setup, View};

use super::{Extras, VERSION};
use crate::{app::Desk, params, session::Session};

type Fields = Map<String, Value>;

/// The app starts in Meter and not bypassed, so that a microphone never feeds back unasked.
const UNSAVED_PARAMETERS: [&str; 2] = ["mode", "bypass"];
/// The takes have their own file, and the reading changes each second.
const UNSAVED_FIELDS: [&str; 3] = ["takes", "last", "version"];

pub(super) struct Settings {
    path: PathBuf,
    /// As this copy last read or wrote them.
    known: Fields,
}

impl Settings {
    pub(super) fn load(path: PathBuf, desk: &Desk) -> Self {
        let saved = read(&path);
        let is_unread = saved.is_err();
        let saved = Value::Object(saved.ok().flatten().unwrap_or_default());
        let mut session = Session::deserialize(&saved).unwrap_or_default();
        if saved["settings"].is_null() {
            (session.settings.view, session.settings.click_mode) =
                (View::Practice, ClickMode::Straight);
            session.window = App::DEFAULT_SIZE.into();
        }
        session.takes = Log::keeping_all();
        PersistentField::set(&desk.params.shared, session);
        desk.app.lock().setup = Setup::deserialize(&saved["setup"]).unwrap_or_default();
        *desk.extras.lock() = Extras::deserialize(&saved["round_trips"]).unwrap_or_default();
        for (id, param, _) in desk.params.param_map() {
            if let Some(plain) = saved[format!("param_{id}")].as_f64() {
                // SAFETY: the desk keeps the parameter alive.
                unsafe { params::set_at_once(param, param.preview_normalized(plain as f32)) };
            }
        }
        // What was missing is written too, so that it is as the user saw it. What could not be read stays.
        let known = fields(desk)
            .into_iter()
            .filter(|(name, _)| is_unread || saved.get(name).is_some())
            .collect();
        Self { path, known }
    }

    /// The fields that differ from what is known to be saved.
    pub(super) fn changes(&self, desk: &Desk) -> Fields {
        fields(desk)
            .into_iter()
            .filter(|(name, value)| self.known.get(name) != Some(value))
            .collect()
    }

    /// Writes `changes` over the file as it is now. That keeps what another copy, or a later version,
    /// has put there.
    pub(super) fn write(&mut self, changes: &Fields) -> io::Result<()> {
        if changes.is_empty() {
            return Ok(());
        }
        let mut saved = match read(&self.path)? {
            Some(saved) => saved,
            None => {
                // Someone may be able to mend it.
                _ = fs::rename(&self.path, self.path.with_added_extension("damaged"));
                self.known.clone()
            }
        };
        saved.entry("version").or_insert(VERSION.into());
        saved.extend(changes.clone());
        let text = Value::Object(saved).to_string();
        swingscope_files::write_whole(&self.path, text.as_bytes())
            .map_err(|error| io::Error::other(error.cause))?;
        self.known.extend(changes.clone());
        Ok(())
    }
}

/// `None` for a file that is missing or damaged.
fn read(path: &Path) -> io::Result<Option<Fields>> {
    match fs::read(path) {
        Ok(bytes) => Ok(serde_json::from_slice(&bytes).ok()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

fn fields(desk: &Desk) -> Fields {
    let mut session = desk.params.shared.read_session(Session::clone);
    session.takes = Log::default();
    let mut fields = json!(session).as_object().cloned().unwrap_or_default();
    fields.retain(|name, _| !UNSAVED_FIELDS.contains(&name.as_str()));
    fields.insert("setup".into(), json!(desk.app.lock().setup));
    fields.insert("round_trips".into(), json!(*desk.extras.lock()));
    for (id, param, _) in desk.params.param_map() {
        if !UNSAVED_PARAMETERS.contains(&id.as_str()) {
            // SAFETY: the desk keeps the parameter alive.
            fields.insert(format!("param_{id}"), unsafe { param.unmodulated_plain_value() }.into());
        }
    }
    fields
}
