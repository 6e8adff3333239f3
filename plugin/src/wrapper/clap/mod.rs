//! The CLAP entry point and factory.

mod host;
mod instance;

use std::{
    ffi::{CStr, c_char, c_void},
    ptr,
    sync::LazyLock,
};

use nice_plug::wrapper::{
    clap::{
        CLAP_PLUGIN_FACTORY_ID, CLAP_VERSION, PluginDescriptor, clap_host, clap_plugin,
        clap_plugin_descriptor, clap_plugin_entry, clap_plugin_factory,
    },
    setup_logger,
};

use crate::Swingscope;

/// What a CLAP host looks for in the library.
#[unsafe(no_mangle)]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Swingscope>);

/// Reads an ID that the host or the framework passes.
///
/// # Safety
///
/// `id` is null or a C string that outlives the result.
unsafe fn read_id<'a>(id: *const c_char) -> &'a CStr {
    // SAFETY: as the caller guarantees.
    if id.is_null() { c"" } else { unsafe { CStr::from_ptr(id) } }
}

/// A table of functions, as CLAP hands them out.
fn table<T>(functions: &'static T) -> *const c_void {
    ptr::from_ref(functions).cast()
}

extern "C" fn init(_: *const c_char) -> bool {
    setup_logger::<Swingscope>();
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    // SAFETY: CLAP passes a C string.
    if unsafe { read_id(id) } == CLAP_PLUGIN_FACTORY_ID { table(&FACTORY) } else { ptr::null() }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { ptr::null() }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: CLAP passes a C string, and a host that outlives the plugin.
    match unsafe { (host.as_ref(), read_id(id)) } {
        (Some(host), id) if id == DESCRIPTOR.clap_id() => instance::create(host),
        _ => ptr::null(),
    }
}
