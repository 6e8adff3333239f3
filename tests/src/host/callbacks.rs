//! What the plugin may ask of the host.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use clack_extensions::{
    gui::{GuiSize, HostGui, HostGuiImpl},
    latency::{HostLatency, HostLatencyImpl},
    state::{HostState, HostStateImpl},
};
use clack_host::prelude::*;

#[derive(Default)]
pub(super) struct Callbacks {
    pub(super) lacks_gui: bool,
    pub(super) is_activating: AtomicBool,
    pub(super) wants_restart: AtomicBool,
    pub(super) wants_main_thread: AtomicBool,
    pub(super) is_dirty: AtomicBool,
    /// The latency's `changed` calls that came during `activate`, as CLAP demands, and at other times.
    pub(super) latency_changes: [AtomicU32; 2],
}

pub(super) struct MainThread<'a>(pub(super) &'a Callbacks);

impl HostHandlers for Callbacks {
    type Shared<'a> = Self;
    type MainThread<'a> = MainThread<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, this: &Self) {
        extensions.register::<HostLatency>().register::<HostState>();
        if !this.lacks_gui {
            extensions.register::<HostGui>();
        }
    }
}

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {
        self.wants_restart.store(true, Relaxed);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.wants_main_thread.store(true, Relaxed);
    }
}

impl HostGuiImpl for Callbacks {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

impl<'a> MainThreadHandler<'a> for MainThread<'a> {}

impl HostLatencyImpl for MainThread<'_> {
    fn changed(&self) {
        let is_out_of_turn = !self.0.is_activating.load(Relaxed);
        self.0.latency_changes[usize::from(is_out_of_turn)].fetch_add(1, Relaxed);
    }
}

impl HostStateImpl for MainThread<'_> {
    fn mark_dirty(&self) {
        self.0.is_dirty.store(true, Relaxed);
    }
}
