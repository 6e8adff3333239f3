//! Gathers the scene, and carries out what the user did. It outlives any one window, so that a
//! reference goes on loading when the editor is closed.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use nice_plug::context::gui::GuiContext;
use swingscope_dsp::meter::Status;
use swingscope_gui::{Action, Event, HostState, Model, Notice, Scene, Value};

use super::{
    dialog::{Answer, Dialog, Purpose},
    loader::Loader,
    native::Native,
};
use crate::{params::Parameters, session::LastReading, shared::Request};

pub(super) struct Controller {
    params: Arc<Parameters>,
    dialog: Option<Dialog>,
    loader: Loader,
    notice: Option<Notice>,
}

impl Controller {
    pub(super) fn new(params: Arc<Parameters>) -> Self {
        Self { params, dialog: None, loader: Loader::default(), notice: None }
    }

    /// Has the worker renew its part of the scene, which takes it a moment.
    pub(super) fn ask_for_news(&self) {
        self.params.shared.request(Request::Show);
    }

    pub(super) fn scene(&self) -> Scene {
        let (params, shared) = (self.params.values(), &self.params.shared);
        let mut display = shared.display.lock().clone();
        let mut scene = Scene::from(shared.read_session(|session| {
            // A plugin that was never activated has no worker to show its saved reading.
            if let (Status::NoSignal, Some(readings)) =
                (display.snapshot.status, session.last.and_then(LastReading::held))
            {
                (display.snapshot.status, display.snapshot.readings) = (Status::Held, readings);
            }
            Model {
                params,
                settings: session.settings,
                snapshot: display.snapshot,
                failure: display.failure,
                reswing: display.reswing.into(),
                latency_ms: shared.latency.ms(params.mode),
                reference: session.reference.clone(),
                loader: self.loader.state(),
                takes: session.takes.clone(),
                current_take: display.current_take,
                notice: self.notice.clone(),
            }
        }));
        (scene.effect, scene.output) = (self.params.effect(), display.output);
        (scene.kit, scene.guess) = (display.kit, display.guess);
        scene.reference_guess = shared.read_session(|session| session.reference_guess);
        scene.kit.followed = shared.read_session(|session| session.follow);
        scene.click_waits = shared.click.waits();
        scene.host = match shared.unsupported_rate() {
            Some(rate) => {
                // No reading may hide the reason why there will be no other.
                scene.model.snapshot = Default::default();
                HostState::UnsupportedRate(rate)
            }
            None if shared.has_audio() => display.host,
            None => HostState::Suspended,
        };
        scene
    }

    pub(super) fn carry_out(&mut self, event: Event, host: &GuiContext, window: &Native) {
        match event {
            Event::Action(action) => self.act(action, host, window),
            Event::Begin(value) => self.params.hold_effect(&host.param_setter(), value, true),
            Event::Set(value) => self.params.set_effect(&host.param_setter(), value),
            Event::End(value) => self.params.hold_effect(&host.param_setter(), value, false),
            Event::StartClick => self.params.shared.click.set_waits(false),
            Event::Follow(drum) => {
                let shared = &self.params.shared;
                shared.change_session(|session| (session.follow, session.last) = (drum, None));
                shared.request(Request::Follow);
            }
            _ => {}
        }
    }

    fn act(&mut self, action: Action, host: &GuiContext, window: &Native) {
        let (params, shared) = (&self.params, &self.params.shared);
        match action {
            Action::Begin(param) => params.hold(&host.param_setter(), param, true),
            Action::Set(value) => {
                params.set(&host.param_setter(), value);
                if params.take_latency_change() {
                    host.request_restart();
                }
                // A host may take no notice of a parameter that it cannot automate.
                if let Value::Mode(_) = value {
                    shared.mark_changed();
                }
            }
            Action::End(param) => params.hold(&host.param_setter(), param, false),
            Action::Reset => {
                shared.edit_session(|session| session.last = None);
                shared.request(Request::Reset);
            }
            Action::HalveTempo => shared.request(Request::HalveTempo),
            Action::DoubleTempo => shared.request(Request::DoubleTempo),
            Action::SetReference(reference) => {
                self.loader = Loader::default();
                shared.change_session(|it| (it.reference, it.reference_guess) = (reference, None));
            }
            Action::LoadReference => self.ask(Purpose::LoadReference, window),
            Action::CancelLoad => self.loader = Loader::default(),
            Action::ExportTakes => self.ask(Purpose::ExportTakes, window),
            Action::DeleteTake(number) => {
                shared.change_session(|session| session.takes.remove(number))
            }
            Action::ClearTakes => shared.change_session(|session| session.takes.clear()),
            Action::SetSettings(settings) => {
                shared.change_session(|session| session.settings = settings)
            }
            Action::DismissNotice => self.notice = None,
        }
    }

    fn ask(&mut self, purpose: Purpose, window: &Native) {
        self.dialog.get_or_insert_with(|| Dialog::open(purpose, window));
    }

    pub(super) fn poll_dialog(&mut self) {
        let Some(answer) = self.dialog.as_mut().and_then(Dialog::answer) else { return };
        self.dialog = None;
        match answer {
            Answer::Chosen(Purpose::LoadReference, path) => {
                self.loader =
                    Loader::start(path, self.params.values().grid, self.params.shared.clone());
            }
            Answer::Chosen(Purpose::ExportTakes, path) => self.notice = Some(self.export(&path)),
            Answer::Cancelled => {}
            Answer::Unavailable => {
                let advice = "No file dialog opened. Install zenity or xdg-desktop-portal.";
                self.notice = Some(Notice::Failed(advice.into()));
            }
        }
    }

    fn export(&self, chosen: &Path) -> Notice {
        let path = with_csv_ending(chosen);
        // The dialog has asked about replacing the file that was named, and no other.
        if path != chosen && path.exists() {
            return Notice::Failed(format!("{} exists. Choose it to replace it.", path.display()));
        }
        let takes = self.params.shared.read_session(|session| session.takes.clone());
        match swingscope_files::write_takes(&path, takes.as_slice()) {
            Ok(()) => Notice::Done(format!("Wrote {}", path.display())),
            Err(error) => Notice::Failed(error.to_string()),
        }
    }
}

fn with_csv_ending(path: &Path) -> PathBuf {
    let has_it = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv"));
    if has_it { path.to_owned() } else { path.with_added_extension("csv") }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::{audio::Format, transport::Host};

    #[test]
    fn an_export_gets_its_ending_and_replaces_no_file_that_was_not_named() {
        let (folder, controller) = (tempfile::tempdir().unwrap(), Controller::new(Arc::default()));
        let [bare, full] = ["week 1.2", "week 1.2.csv"].map(|name| folder.path().join(name));
        assert!(matches!(controller.export(&bare), Notice::Done(_)));
        assert!(full.exists() && !bare.exists());

        fs::write(&full, "mine").unwrap();
        assert!(matches!(controller.export(&bare), Notice::Failed(_)));
        assert_eq!(fs::read(&full).unwrap(), b"mine");
        assert!(matches!(controller.export(&full), Notice::Done(_)));
    }

    #[test]
    fn the_scene_says_that_no_audio_comes_or_that_its_rate_is_unsupported() {
        let controller = Controller::new(Arc::default());
        assert_eq!(controller.scene().host, HostState::Suspended);
        let format = Format { sample_rate: 1234.57, channels: 2, host: Host::Usual };
        controller.params.shared.set_format(format);
        assert_eq!(controller.scene().host, HostState::UnsupportedRate(1234.57));
    }
}
