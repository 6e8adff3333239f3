//! One CLAP plugin: the framework's, with some of its functions replaced.
//!
//! The framework's functions read only `plugin_data` from the pointer that they are given, so they
//! work as well on the copy of its table that the host holds.

use std::{
    ffi::{c_char, c_void},
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU32, Ordering::Relaxed},
    },
};

use clap_sys::{
    ext::{
        latency::{CLAP_EXT_LATENCY, clap_plugin_latency},
        state::{CLAP_EXT_STATE, clap_plugin_state},
        tail::{CLAP_EXT_TAIL, clap_plugin_tail},
    },
    host::clap_host,
    plugin::clap_plugin,
    stream::{clap_istream, clap_ostream},
};
use nice_plug::wrapper::clap::Wrapper;

use super::{host::Host, read_id, table};
use crate::{
    Swingscope,
    params::Parameters,
    shared::Change,
    wrapper::{ENDLESS_TAIL, Parts},
};

#[repr(C)]
struct Instance {
    /// First, so that the host's pointer to it is a pointer to the whole.
    plugin: clap_plugin,
    framework: clap_plugin,
    host: Arc<Host>,
    params: Arc<Parameters>,
    /// At the last activation.
    latency_frames: AtomicU32,
    news: Arc<News>,
}

/// What the host is to be told on its main thread.
#[derive(Default)]
struct News {
    is_dirty: AtomicBool,
    has_new_values: AtomicBool,
}

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
static STATE: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };
static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

/// A new plugin, which lives until the host destroys it.
pub(super) fn create(host: &'static clap_host) -> *const clap_plugin {
    let host = Arc::new(Host::new(host));
    // SAFETY: the instance keeps the proxy until the wrapper has been destroyed.
    let (wrapper, Parts { params, .. }) =
        Parts::of(|| unsafe { Wrapper::<Swingscope>::new(host.proxy()) });
    let framework = *wrapper.clap_plugin.borrow();
    // The framework's `destroy` takes it back.
    _ = Arc::into_raw(wrapper);

    let news = Arc::<News>::default();
    params.shared.on_change(Some(Box::new({
        let (host, news) = (host.clone(), news.clone());
        move |change| {
            news.has_new_values.fetch_or(change == Change::Parameters, Relaxed);
            news.is_dirty.store(true, Relaxed);
            host.request_callback();
        }
    })));
    let plugin = clap_plugin {
        destroy: Some(destroy),
        activate: Some(activate),
        get_extension: Some(extension),
        on_main_thread: Some(on_main_thread),
        ..framework
    };
    let latency_frames = AtomicU32::new(0);
    let instance = Instance { plugin, framework, host, params, latency_frames, news };
    Box::into_raw(Box::new(instance)).cast()
}

/// Calls one of the framework's functions, none of which is missing.
macro_rules! call {
    ($function:expr, $($argument:expr),*) => {
        // SAFETY: the host's call is passed on as it came.
        unsafe { $function.expect("the framework has it")($($argument),*) }
    };
}

impl Instance {
    /// # Safety
    ///
    /// `plugin` came from [`create`], and has not been destroyed.
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: as the caller guarantees.
        unsafe { &*plugin.cast() }
    }

    fn framework_state(&self) -> &clap_plugin_state {
        let state = call!(self.framework.get_extension, &self.plugin, CLAP_EXT_STATE.as_ptr());
        // SAFETY: the framework has this extension, and keeps it for as long as it lives.
        unsafe { &*state.cast() }
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host gives back what `create` made, and does not use it again.
    let this = unsafe { Box::from_raw(plugin.cast::<Instance>().cast_mut()) };
    this.params.shared.on_change(None);
    call!(this.framework.destroy, &this.plugin);
}

unsafe extern "C" fn activate(plugin: *const clap_plugin, rate: f64, min: u32, max: u32) -> bool {
    // SAFETY: the host passes its living plugin.
    let this = unsafe { Instance::of(plugin) };
    let is_active = call!(this.framework.activate, plugin, rate, min, max);
    // This is the restart that a change would ask for.
    this.params.take_latency_change();
    let frames = this.params.latency_frames();
    if this.latency_frames.swap(frames, Relaxed) != frames {
        this.host.latency_changed();
    }
    is_active
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: the host passes its living plugin, and a C string.
    let (this, name) = unsafe { (Instance::of(plugin), read_id(id)) };
    match name {
        _ if name == CLAP_EXT_LATENCY => table(&LATENCY),
        _ if name == CLAP_EXT_STATE => table(&STATE),
        _ if name == CLAP_EXT_TAIL => table(&TAIL),
        _ => call!(this.framework.get_extension, plugin, id),
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes its living plugin.
    let this = unsafe { Instance::of(plugin) };
    call!(this.framework.on_main_thread, plugin);
    if this.news.has_new_values.swap(false, Relaxed) {
        this.host.rescan_values();
        if this.params.take_latency_change() {
            this.host.request_restart();
        }
    }
    if this.news.is_dirty.swap(false, Relaxed) {
        this.host.mark_dirty();
    }
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its living plugin.
    unsafe { Instance::of(plugin) }.params.latency_frames()
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host passes its living plugin.
    let this = unsafe { Instance::of(plugin) };
    call!(this.framework_state().save, plugin, stream)
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host passes its living plugin.
    let this = unsafe { Instance::of(plugin) };
    let is_loaded = call!(this.framework_state().load, plugin, stream);
    if this.params.take_latency_change() {
        this.host.request_restart();
    }
    is_loaded
}

extern "C" fn tail(_: *const clap_plugin) -> u32 {
    ENDLESS_TAIL
}
