//! One open window. Each frame it draws the scene, and carries out what the user did.

use std::sync::Arc;

use egui::Vec2;
use egui_baseview::{
    Frame, KeyCapture,
    baseview::{HandlerError, WindowSize},
};
use nice_plug::context::gui::GuiContext;
use parking_lot::Mutex;
use swingscope_gui::{Editor, Event};

use super::{
    Extent, Window,
    closing::Mark,
    controller::{Controller, Host},
    native::Native,
    resize::Resizer,
    watcher::Watcher,
};
use crate::params::Parameters;

pub(super) struct App {
    params: Arc<Parameters>,
    controller: Arc<Mutex<Controller>>,
    extent: Arc<Extent>,
    host: GuiContext,
    resizer: Resizer,
    /// To ask for in the next frame that can be seen.
    wanted_size: Option<Vec2>,
    editor: Editor,
    /// Until the system's window exists.
    mark: Option<Mark>,
    /// From when the system's window exists.
    built: Option<(Arc<Native>, Watcher)>,
}

impl App {
    pub(super) fn new(window: &Window, host: GuiContext, resizer: Resizer, mark: Mark) -> Self {
        Self {
            params: window.params.clone(),
            controller: window.controller.clone(),
            extent: window.extent.clone(),
            host,
            resizer,
            wanted_size: None,
            editor: Editor::default(),
            mark: Some(mark),
            built: None,
        }
    }

    pub(super) fn resize_soon(&mut self, size: Vec2) {
        self.wanted_size = Some(size);
    }
}

impl egui_baseview::App for App {
    fn build(&mut self, _: egui::Context, frame: &mut Frame) -> Result<(), HandlerError> {
        self.mark.take().into_iter().for_each(Mark::leave_on_this_thread);
        let window = frame.baseview_window();
        let native = Arc::new(Native::new(window).map_err(HandlerError::from_boxed)?);
        let (seen, waker) = (native.clone(), window.waker());
        let watcher = Watcher::spawn(
            self.controller.clone(),
            move || seen.is_visible(),
            move || waker.request_redraw(),
        )?;
        self.built = Some((native, watcher));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let Some((native, watcher)) = &self.built else { return };
        let scene = self.controller.lock().scene();
        for event in self.editor.draw(ui, &scene) {
            match event {
                Event::Resize(size) => self.wanted_size = Some(size),
                event => self
                    .controller
                    .lock()
                    .carry_out(event, Some(Host { context: &self.host, window: native })),
            }
        }
        watcher.has_drawn(scene);
        if let Some(size) = self.wanted_size.take_if(|_| native.is_visible()) {
            self.resizer.request(size, ui.ctx());
        }

        let wants_keys = self.editor.wants_keys();
        native.keep_keys(wants_keys || is_clicking(ui));
        frame.set_key_capture(if wants_keys {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::CaptureKeys("Tab".parse().into_iter().collect())
        });
    }

    fn resized(&mut self, size: WindowSize) {
        self.extent.last_size.store(Some(size));
        let window = [size.logical.width as f32, size.logical.height as f32];
        self.params.shared.edit_session(|session| session.window = window);
    }
}

/// Whether a click is under way. It may yet open a value for typing, which takes another frame.
fn is_clicking(ui: &egui::Ui) -> bool {
    ui.input(|input| {
        let pointer = &input.pointer;
        pointer.any_released() || (pointer.any_down() && !pointer.is_decidedly_dragging())
    })
}
