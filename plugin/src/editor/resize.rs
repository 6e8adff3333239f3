//! Takes the grip's wishes to the host.
//!
//! baseview 0.4.2 resizes its own window first, and tells the host when that has happened. On X11
//! it never happens in a host that holds the window to its frame's size, as Ardour does, and in
//! others the host's late answers undo the drag. So there the host is asked first.

use std::{cell::RefCell, sync::Arc};

use crossbeam::atomic::AtomicCell;
use egui::{Vec2, ViewportCommand};
use egui_baseview::baseview::{self, HandlerError, Window, WindowSize};
use nice_plug::{
    editor::{HostCallbacks, HostMainThreadCaller, HostMethods, dpi::LogicalSize},
    prelude::PluginApi,
};

/// The newest size that the host has not been asked for.
type Wanted = Arc<AtomicCell<Option<Vec2>>>;

/// The editor's end.
pub(super) enum Resizer {
    ByWindow,
    ByHost { wanted: Wanted, main_thread: Box<dyn HostMainThreadCaller> },
}

/// The host's end: one of the two, or neither without a host.
#[derive(Default)]
pub(super) struct Link {
    pub(super) for_window: Option<baseview::host::Host>,
    pub(super) requests: Option<Requests>,
}

/// The main thread's end of [`Resizer::ByHost`].
pub(super) struct Requests {
    wanted: Wanted,
    host: RefCell<Box<dyn HostCallbacks>>,
    api: PluginApi,
}

pub(super) fn connect(host: Option<HostMethods>, api: PluginApi) -> (Resizer, Link) {
    let Some(HostMethods { callbacks, main_thread_caller: main_thread }) = host else {
        return (Resizer::ByWindow, Link::default());
    };
    if cfg!(target_os = "linux") {
        let wanted = Wanted::default();
        let requests = Some(Requests { wanted: wanted.clone(), host: callbacks.into(), api });
        (Resizer::ByHost { wanted, main_thread }, Link { for_window: None, requests })
    } else {
        let host = baseview::host::Host::new().with_callbacks(Adapter(callbacks));
        let for_window = Some(host.with_main_thread(Adapter(main_thread)));
        (Resizer::ByWindow, Link { for_window, requests: None })
    }
}

impl Resizer {
    pub(super) fn request(&mut self, size: Vec2, ctx: &egui::Context) {
        match self {
            Self::ByWindow => ctx.send_viewport_cmd(ViewportCommand::InnerSize(size)),
            Self::ByHost { wanted, main_thread } => {
                wanted.store(Some(size));
                main_thread.call_main_thread();
            }
        }
    }
}

impl Requests {
    /// Asks the host for the size that is wanted, if one is.
    pub(super) fn pass_on(&self, window: &Window) {
        let Ok(mut host) = self.host.try_borrow_mut() else { return };
        let Some(size) = self.wanted.take() else { return };
        let size = LogicalSize::new(size.x, size.y);
        let is_granted = host.request_resize(size.into(), window.size().scale_factor).is_ok();
        // A VST3 host goes on to set the size. A CLAP host leaves that to the plugin.
        if is_granted && self.api == PluginApi::Clap {
            _ = window.resize(size);
        }
    }
}

/// The framework's traits as the window library's, which are the same but for their names.
struct Adapter<T>(T);

impl baseview::host::HostCallbacks for Adapter<Box<dyn HostCallbacks>> {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        let answer = self.0.request_resize(size.physical.into(), size.scale_factor);
        answer.map_err(HandlerError::from_boxed)
    }

    fn destroyed(&mut self) {
        self.0.destroyed();
    }
}

impl baseview::host::HostMainThreadCaller for Adapter<Box<dyn HostMainThreadCaller>> {
    fn call_main_thread(&mut self) {
        self.0.call_main_thread();
    }
}
