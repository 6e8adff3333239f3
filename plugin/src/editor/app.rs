//! Each frame: gathers the model, shows it, and carries out what the user did.

use std::{path::Path, sync::Arc};

use nice_plug::context::gui::GuiContext;
use nice_plug_egui::{
    Frame, KeyCapture, NiceEguiApp,
    baseview::{HandlerError, WindowSize},
};
use swingscope_gui::{Action, Editor, Model, Notice};

use super::{
    dialog::{Answer, Dialog, Purpose},
    loader::Loader,
};
use crate::{params::Parameters, shared::Request};

pub(super) struct App {
    params: Arc<Parameters>,
    editor: Editor,
    dialog: Option<Dialog>,
    loader: Loader,
    notice: Option<Notice>,
    /// The way to the host, which lives as long as the window does.
    host: Option<GuiContext>,
}

impl App {
    pub(super) fn new(params: Arc<Parameters>) -> Self {
        Self {
            params,
            editor: Editor::default(),
            dialog: None,
            loader: Loader::default(),
            notice: None,
            host: None,
        }
    }

    fn model(&self) -> Model {
        let display = self.params.shared.display.lock().clone();
        self.params.shared.read_session(|session| Model {
            params: self.params.values(),
            settings: session.settings,
            snapshot: display.snapshot,
            failure: display.failure,
            reswing: display.reswing.into(),
            latency_ms: display.latency_ms,
            reference: session.reference.clone(),
            loader: self.loader.state(),
            takes: session.takes.clone(),
            current_take: display.current_take,
            notice: self.notice.clone(),
        })
    }

    fn carry_out(&mut self, action: Action, host: &GuiContext) {
        let (params, shared) = (&self.params, &self.params.shared);
        match action {
            Action::Begin(param) => params.hold(&host.param_setter(), param, true),
            Action::Set(value) => params.set(&host.param_setter(), value),
            Action::End(param) => params.hold(&host.param_setter(), param, false),
            Action::Reset => {
                shared.edit_session(|session| session.last = None);
                shared.request(Request::Reset);
            }
            Action::HalveTempo => shared.request(Request::HalveTempo),
            Action::DoubleTempo => shared.request(Request::DoubleTempo),
            Action::SetReference(reference) => {
                self.loader = Loader::default();
                shared.edit_session(|session| session.reference = reference);
            }
            Action::LoadReference => self.ask(Purpose::LoadReference),
            Action::CancelLoad => self.loader = Loader::default(),
            Action::ExportTakes => self.ask(Purpose::ExportTakes),
            Action::DeleteTake(number) => {
                shared.edit_session(|session| session.takes.remove(number))
            }
            Action::ClearTakes => shared.edit_session(|session| session.takes.clear()),
            Action::SetSettings(settings) => {
                shared.edit_session(|session| session.settings = settings)
            }
            Action::DismissNotice => self.notice = None,
        }
    }

    fn ask(&mut self, purpose: Purpose) {
        self.dialog.get_or_insert_with(|| Dialog::open(purpose));
    }

    fn poll_dialog(&mut self) {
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
                let advice = "No file dialog opened. Install xdg-desktop-portal or zenity.";
                self.notice = Some(Notice::Failed(advice.into()));
            }
        }
    }

    fn export(&self, path: &Path) -> Notice {
        let takes = self.params.shared.read_session(|session| session.takes.clone());
        match swingscope_files::write_takes(path, takes.as_slice()) {
            Ok(()) => Notice::Done(format!("Wrote {}", path.display())),
            Err(error) => Notice::Failed(error.to_string()),
        }
    }
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        _: egui::Context,
        host: GuiContext,
        _: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.editor = Editor::default();
        self.host = Some(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let Some(host) = self.host.clone() else { return };
        self.poll_dialog();
        let model = self.model();
        for action in self.editor.show(ui, &model) {
            self.carry_out(action, &host);
        }
        self.params.shared.request(Request::Show);
        // The space bar should go on starting the host's transport.
        let is_typing = self.editor.is_typing();
        frame.set_key_capture(if is_typing {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreAll
        });
    }

    fn resized(&mut self, size: WindowSize) {
        let window = [size.logical.width as f32, size.logical.height as f32];
        self.params.shared.edit_session(|session| session.window = window);
    }
}
