//! The app's window. Like the plugin's, it is painted only while it shows and the scene changes.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use eframe::{Frame, NativeOptions};
use egui::{Context, Ui, Vec2, ViewportBuilder};
use parking_lot::Mutex;
use swingscope_gui::{App, AppEvent, Editor, Event, RoundTrip};

use super::Desk;
use crate::editor::{controller::Controller, watcher::Watcher};

/// Shows it until it is closed.
pub(super) fn show(desk: Arc<Desk>, zoom: f64) -> eframe::Result {
    let size =
        Vec2::from(desk.params.shared.read_session(|session| session.window)).max(App::MIN_SIZE);
    let viewport = ViewportBuilder::default().with_app_id("swingscope");
    let viewport = viewport
        .with_inner_size(size * zoom as f32)
        .with_min_inner_size(App::MIN_SIZE * zoom as f32);
    let create = move |context: &eframe::CreationContext| {
        context.egui_ctx.set_zoom_factor(zoom as f32);
        let mut controller = Controller::new(desk.params.clone());
        controller.app = Some(desk.app.clone());
        let (controller, is_hidden) =
            (Arc::new(Mutex::new(controller)), Arc::<AtomicBool>::default());
        let (hidden, egui) = (is_hidden.clone(), context.egui_ctx.clone());
        let (is_visible, repaint) = (move || !hidden.load(Relaxed), move || egui.request_repaint());
        let watcher = Watcher::spawn(controller.clone(), is_visible, repaint)?;
        Ok(Box::new(Window { desk, controller, editor: Editor::default(), watcher, is_hidden })
            as _)
    };
    eframe::run_native(
        "Swingscope",
        NativeOptions { viewport, ..NativeOptions::default() },
        Box::new(create),
    )
}

struct Window {
    desk: Arc<Desk>,
    controller: Arc<Mutex<Controller>>,
    editor: Editor,
    watcher: Watcher,
    is_hidden: Arc<AtomicBool>,
}

impl eframe::App for Window {
    fn logic(&mut self, egui: &Context, _: &mut Frame) {
        let is_hidden = egui.input(|input| input.viewport().visible() == Some(false));
        self.is_hidden.store(is_hidden, Relaxed);
        // eframe then comes by without drawing. Not every system says when the window is back.
        if is_hidden {
            egui.request_repaint_after_secs(0.25);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Frame) {
        let scene = self.controller.lock().scene();
        for event in self.editor.draw(ui, &scene) {
            match event {
                Event::App(event) => self.carry_out(event),
                event => self.controller.lock().carry_out(event, None),
            }
        }
        self.watcher.has_drawn(scene);
        let size = ui.ctx().content_rect().size().round();
        self.desk.params.shared.edit_session(|session| session.window = size.into());
    }
}

impl Window {
    fn carry_out(&self, event: AppEvent) {
        let mut app = self.desk.app.lock();
        match event {
            AppEvent::Play(is_playing) => {
                app.is_playing = is_playing;
                if app.round_trip == RoundTrip::Measuring {
                    app.round_trip = RoundTrip::Unknown;
                }
            }
            AppEvent::Setup(setup) => app.setup = setup,
            AppEvent::Measure => (app.is_playing, app.round_trip) = (false, RoundTrip::Measuring),
            _ => {}
        }
        self.desk.cues.follow(&app);
    }
}
