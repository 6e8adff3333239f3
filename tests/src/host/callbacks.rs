//! What the plugin may ask of the host.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clack_extensions::{
    gui::{GuiSize, HostGui, HostGuiImpl},
    latency::{HostLatency, HostLatencyImpl},
};
use clack_host::prelude::*;

#[derive(Default)]
pub(super) struct Callbacks {
    wants_restart: AtomicBool,
}

pub(super) struct MainThread;

impl Callbacks {
    pub(super) fn take_restart(&self) -> bool {
        self.wants_restart.swap(false, Relaxed)
    }
}

impl HostHandlers for Callbacks {
    type Shared<'a> = Self;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Self) {
        extensions.register::<HostLatency>().register::<HostGui>();
    }
}

impl SharedHandler<'_> for Callbacks {
    fn request_restart(&self) {
        self.wants_restart.store(true, Relaxed);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {}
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

impl MainThreadHandler<'_> for MainThread {}

impl HostLatencyImpl for MainThread {
    fn changed(&self) {}
}
