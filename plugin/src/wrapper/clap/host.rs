//! The host, and the proxy that the framework is given in its place. The proxy always has the `gui`
//! extension, and keeps the host's latency extension out of the framework's reach.

use std::{
    ffi::{CStr, c_char, c_void},
    ptr,
    sync::OnceLock,
};

use clap_sys::{
    ext::{
        gui::{CLAP_EXT_GUI, clap_host_gui},
        latency::{CLAP_EXT_LATENCY, clap_host_latency},
        params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params},
        state::{CLAP_EXT_STATE, clap_host_state},
        thread_check::{CLAP_EXT_THREAD_CHECK, clap_host_thread_check},
    },
    host::clap_host,
};

use super::{read_id, table};

#[repr(C)]
pub(super) struct Host {
    /// First, so that a pointer to it is a pointer to the whole.
    proxy: clap_host,
    real: &'static clap_host,
    tables: OnceLock<Tables>,
}

/// The real host's functions.
struct Tables {
    core: Option<&'static clap_host>,
    gui: Option<&'static clap_host_gui>,
    latency: Option<&'static clap_host_latency>,
    params: Option<&'static clap_host_params>,
    state: Option<&'static clap_host_state>,
    threads: Option<&'static clap_host_thread_check>,
}

/// Calls one of the real host's functions. One that it lacks does nothing, or says no.
macro_rules! call {
    ($host:ident.$table:ident.$function:ident($($argument:ident),*)) => {
        match $host.tables().$table.and_then(|table| table.$function) {
            // SAFETY: the host's own function is given the host's own pointer.
            Some(function) => unsafe { function($host.real, $($argument),*) },
            None => Default::default(),
        }
    };
}

/// A function of the proxy's that calls the real host's.
macro_rules! forward {
    ($table:ident.$function:ident($($name:ident: $type:ty),*) $(-> $result:ty)?) => {{
        unsafe extern "C" fn forward(proxy: *const clap_host, $($name: $type),*) $(-> $result)? {
            // SAFETY: the framework passes back what `Host::proxy` gave it.
            let host = unsafe { &*proxy.cast::<Host>() };
            call!(host.$table.$function($($name),*))
        }
        Some(forward)
    }};
}

static GUI: clap_host_gui = clap_host_gui {
    resize_hints_changed: forward!(gui.resize_hints_changed()),
    request_resize: forward!(gui.request_resize(width: u32, height: u32) -> bool),
    request_show: forward!(gui.request_show() -> bool),
    request_hide: forward!(gui.request_hide() -> bool),
    closed: forward!(gui.closed(was_destroyed: bool)),
};

static PARAMS: clap_host_params = clap_host_params {
    rescan: forward!(params.rescan(flags: u32)),
    clear: forward!(params.clear(id: u32, flags: u32)),
    request_flush: forward!(params.request_flush()),
};

static THREADS: clap_host_thread_check = clap_host_thread_check {
    is_main_thread: forward!(threads.is_main_thread() -> bool),
    is_audio_thread: forward!(threads.is_audio_thread() -> bool),
};

impl Host {
    pub(super) fn new(real: &'static clap_host) -> Self {
        let proxy = clap_host {
            get_extension: Some(extension),
            request_restart: forward!(core.request_restart()),
            request_process: forward!(core.request_process()),
            request_callback: forward!(core.request_callback()),
            ..*real
        };
        Self { proxy, real, tables: OnceLock::new() }
    }

    /// What the framework is to take for the host. It is valid while `self` stays where it is.
    pub(super) fn proxy(&self) -> *const clap_host {
        ptr::from_ref(self).cast()
    }

    pub(super) fn request_restart(&self) {
        call!(self.core.request_restart())
    }

    pub(super) fn request_callback(&self) {
        call!(self.core.request_callback())
    }

    /// Only while the plugin is being activated.
    pub(super) fn latency_changed(&self) {
        call!(self.latency.changed())
    }

    /// Only on the main thread.
    pub(super) fn mark_dirty(&self) {
        call!(self.state.mark_dirty())
    }

    /// Only on the main thread.
    pub(super) fn rescan_values(&self) {
        call!(self.params.rescan(CLAP_PARAM_RESCAN_VALUES))
    }

    /// CLAP allows no look-up before the plugin's `init`, where the framework's first comes.
    fn tables(&self) -> &Tables {
        // SAFETY: each field has the type that CLAP gives to its ID.
        self.tables.get_or_init(|| unsafe {
            Tables {
                core: Some(self.real),
                gui: self.look_up(CLAP_EXT_GUI),
                latency: self.look_up(CLAP_EXT_LATENCY),
                params: self.look_up(CLAP_EXT_PARAMS),
                state: self.look_up(CLAP_EXT_STATE),
                threads: self.look_up(CLAP_EXT_THREAD_CHECK),
            }
        })
    }

    /// # Safety
    ///
    /// `T` is the table that `id` names.
    unsafe fn look_up<T>(&self, id: &CStr) -> Option<&'static T> {
        // SAFETY: a host's tables last as long as it does.
        unsafe { (self.real.get_extension?)(self.real, id.as_ptr()).cast::<T>().as_ref() }
    }
}

unsafe extern "C" fn extension(proxy: *const clap_host, id: *const c_char) -> *const c_void {
    // SAFETY: the framework passes back what `Host::proxy` gave it, and a C string.
    let (tables, id) = unsafe { ((*proxy.cast::<Host>()).tables(), read_id(id)) };
    match id {
        _ if id == CLAP_EXT_GUI => table(&GUI),
        _ if id == CLAP_EXT_PARAMS => table(&PARAMS),
        _ if id == CLAP_EXT_THREAD_CHECK && tables.threads.is_some() => table(&THREADS),
        _ => ptr::null(),
    }
}
