//! Puts the `gui` crate's editor in the host's window.
//!
//! The host opens a [`Window`] and holds its `handle`. In it an `app` draws whenever its `watcher`
//! finds that the `controller`'s scene has changed.

mod app;
mod closing;
pub(crate) mod controller;
mod dialog;
mod export;
mod handle;
mod loader;
mod native;
#[cfg(windows)]
mod pin;
mod resize;
pub(crate) mod watcher;

use std::{error::Error, sync::Arc, time::Duration};

use crossbeam::atomic::AtomicCell;
use egui_baseview::{EguiWindow, EguiWindowSettings, baseview::WindowSize};
use nice_plug::{
    context::gui::GuiContext,
    editor::{
        HostMethods, SpawnedEditor,
        dpi::{LogicalSize, NativeSize},
    },
    prelude::*,
};
use parking_lot::Mutex;
use swingscope_gui::MIN_SIZE;

use crate::{params::Parameters, transport::Host};
use app::App;
use controller::Controller;
use handle::{Handle, OpenWindow};

const SMALLEST: LogicalSize<f32> = LogicalSize::new(MIN_SIZE.x, MIN_SIZE.y);
const RESIZE_HINT: ResizeHint = ResizeHint::resizable().with_min_logical_size(SMALLEST);
/// The window library's own poll for repaints, which is not used.
const SELDOM: Duration = Duration::from_secs(1);

/// What is known of the system's window.
#[derive(Default)]
struct Extent {
    /// It stays when the window closes, since a host asks for the size before it opens the next.
    last_size: AtomicCell<Option<WindowSize>>,
    is_open: AtomicCell<bool>,
}

/// The editor, open or not.
pub struct Window {
    params: Arc<Parameters>,
    controller: Arc<Mutex<Controller>>,
    extent: Arc<Extent>,
}

impl Window {
    /// `None` on a system where it cannot open. The host then shows its own controls.
    pub(crate) fn new(params: Arc<Parameters>) -> Option<Self> {
        if !native::can_open() {
            nice_plug::nice_warn!("Swingscope's editor needs macOS 14 or later");
            return None;
        }
        let controller = Arc::new(Mutex::new(Controller::new(params.clone())));
        Some(Self { params, controller, extent: Arc::default() })
    }

    fn saved_size(&self) -> LogicalSize<f32> {
        self.params.shared.read_session(|session| session.window).into()
    }
}

impl Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        #[cfg(windows)]
        pin::keep_loaded();
        let api = context.plugin_api();
        let (resizer, link) = resize::connect(host, api);
        // Ardour 7.3 takes the size at opening for the smallest, so there it opens small and grows.
        let grows = Host::identify() == Host::Ardour;
        let settings = EguiWindowSettings::new()
            .with_title("Swingscope")
            .with_size(if grows { SMALLEST } else { self.saved_size() })
            .with_min_size(Some(SMALLEST))
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_fallback_scale_factor(fallback_scale_factor)
            .with_repaint_poll_interval(SELDOM);
        let (mark, _thread_end) = closing::watch_thread();
        let mut app = App::new(self, context, resizer, mark);
        if grows {
            app.resize_soon(<[f32; 2]>::from(self.saved_size()).into());
        }
        let window = EguiWindow::create_with_host(settings, app, link.for_window)?;
        self.extent.last_size.store(Some(window.size()));
        self.extent.is_open.store(true);
        let window = OpenWindow { window, requests: link.requests, _thread_end };
        Ok(SpawnedEditor { handle: Handle { extent: self.extent.clone() }, window })
    }

    fn size(&self) -> NativeSize<u32> {
        match self.extent.last_size.load() {
            Some(size) if self.extent.is_open.load() => {
                NativeSize::from_logical_or_physical(size.logical, size.physical)
            }
            last => {
                let scale_factor = last.map_or(1.0, |size| size.scale_factor);
                NativeSize::from_size(self.saved_size().into(), scale_factor)
            }
        }
    }

    fn resize_hint(&self) -> ResizeHint {
        RESIZE_HINT
    }
}
