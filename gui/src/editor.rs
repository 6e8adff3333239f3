//! The editor as a whole.

use egui::{Rect, Ui, Vec2, vec2};
use swingscope_dsp::practice::TapTempo;

use crate::action::Actions;
use crate::grip::Grip;
use crate::layout::{Cut, GAP, Panels};
use crate::theme::{self, BACKDROP};
use crate::{App, Event, Page, Scene, View, app, bars, groove, meter, practice, tracks};

/// The smallest window that holds every view, in logical pixels.
pub const MIN_SIZE: Vec2 = vec2(800.0, 560.0);
/// The size of a new window, in logical pixels.
pub const DEFAULT_SIZE: Vec2 = vec2(1000.0, 660.0);

/// The editor. It holds only what is in the user's hands, such as a drag or a run of taps.
#[derive(Debug, Default)]
pub struct Editor {
    actions: Actions,
    taps: TapTempo,
    practice: practice::State,
    details: meter::Details,
    /// The bar of the groove that is on show, from 0.
    bar: u8,
    tracks: tracks::List,
    grip: Grip,
    /// Whether its owner knows only the first release's pages.
    pub(crate) lacks_pages: bool,
    pub(crate) keyboard: Keyboard,
}

/// What the keyboard is doing in the editor.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Keyboard {
    #[default]
    Unused,
    /// A control was reached by Tab.
    OnControl,
    Typing,
}

impl Editor {
    /// Draws `scene` over the whole window, and returns what the user did, in order.
    ///
    /// It installs its own theme, and schedules repaints only for its own animations. The caller
    /// asks for one when the scene changes.
    pub fn draw(&mut self, ui: &mut Ui, scene: &Scene) -> Vec<Event> {
        let window = ui.ctx().content_rect();
        ui.painter().rect_filled(window, 0.0, BACKDROP);
        if !theme::install(ui.ctx()) {
            ui.request_repaint();
            return Vec::new();
        }
        self.actions.begin(scene.model.settings);
        // A host that forces a smaller window crops the editor and does not crush it.
        let least = if scene.app.is_some() { App::MIN_SIZE } else { MIN_SIZE };
        self.show_panels(ui, Rect::from_min_size(window.min, window.size().max(least)), scene);
        // The app's window has a frame of its own.
        if let Some(size) = scene.app.is_none().then(|| self.grip.show(ui, window)).flatten() {
            self.actions.send(Event::Resize(size));
        }
        self.keyboard = match ui.memory(|memory| memory.focused()) {
            None => Keyboard::Unused,
            Some(_) if ui.ctx().text_edit_focused() => Keyboard::Typing,
            Some(_) => Keyboard::OnControl,
        };

        let events = self.actions.finish(scene.model.settings);
        if !events.is_empty() {
            ui.request_repaint();
        }
        events
    }

    /// Whether a value is being typed or a control was reached by Tab. At other times, every key
    /// but Tab belongs to the host.
    pub fn wants_keys(&self) -> bool {
        self.keyboard != Keyboard::Unused
    }

    fn show_panels(&mut self, ui: &mut Ui, window: Rect, scene: &Scene) {
        let (model, actions) = (&scene.model, &mut self.actions);
        let mut body = window.shrink2(vec2(GAP, 0.0));
        bars::show_header(ui, body.cut_top(46.0), scene, self.lacks_pages, actions);
        if let Some(app) = &scene.app {
            app::show_transport(ui, body.cut_top(App::STRIP - GAP), scene, app, actions);
            body.cut_top(GAP);
        }
        bars::show_footer(ui, body.cut_bottom(44.0), scene, &mut self.taps, actions);
        let trouble = scene.app.as_ref().and_then(|app| app.trouble.as_ref());
        if let Some(notice) =
            model.notice.as_ref().filter(|_| !matches!(trouble, Some(crate::Trouble::Saving(_))))
        {
            bars::show_notice(ui, body.cut_bottom(28.0), notice, actions);
            body.cut_bottom(GAP);
        } else if let Some(trouble) = trouble {
            app::show_trouble(ui, body.cut_bottom(28.0), scene, trouble, actions);
            body.cut_bottom(GAP);
        }
        let panels = |least_height| Panels::new(body, least_height);
        match (scene.page, model.settings.view) {
            (Some(Page::Groove), _) => {
                groove::show(ui, panels(312.0), scene, &mut self.bar, actions)
            }
            (Some(Page::Tracks), _) => self.tracks.show(ui, body, scene, actions),
            (Some(Page::Audio), _) if let Some(app) = &scene.app => {
                app::show_devices(ui, body, app, actions)
            }
            (_, View::Meter) => meter::show(ui, panels(312.0), scene, &mut self.details, actions),
            (_, View::Practice) => {
                practice::show(ui, panels(300.0), scene, &mut self.practice, actions)
            }
        }
    }
}
