//! The VST3 side of what `tests/tests/plugin/hosting.rs` checks in CLAP.

use std::{
    ffi::c_void,
    mem,
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

use nice_plug::wrapper::vst3::vst3::{
    Class, ComWrapper,
    Steinberg::{Vst::*, *},
};
use swingscope_gui::Mode;

use super::Component;

/// Counts what the plugin tells it.
#[derive(Default)]
struct Handler {
    latency_changes: AtomicU32,
    dirty_marks: AtomicU32,
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

macro_rules! ignore {
    ($($method:ident($($type:ty),*)),*) => {$(
        unsafe fn $method(&self, $(_: $type),*) -> tresult {
            kResultOk
        }
    )*};
}

impl IComponentHandlerTrait for Handler {
    ignore!(beginEdit(ParamID), performEdit(ParamID, ParamValue), endEdit(ParamID));

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        self.latency_changes.fetch_add((flags == RestartFlags_::kLatencyChanged).into(), Relaxed);
        kResultOk
    }
}

impl IComponentHandler2Trait for Handler {
    ignore!(requestOpenEditor(FIDString), startGroupEdit(), finishGroupEdit());

    unsafe fn setDirty(&self, is_dirty: TBool) -> tresult {
        self.dirty_marks.fetch_add(is_dirty.into(), Relaxed);
        kResultOk
    }
}

/// A saved state, which can be measured and read whole.
struct Stream {
    text: &'static str,
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    ignore!(write(*mut c_void, int32, *mut int32), tell(*mut int64));

    unsafe fn read(&self, buffer: *mut c_void, room: int32, read: *mut int32) -> tresult {
        let count = self.text.len().min(room as usize);
        // SAFETY: the plugin passes room for the bytes and for their count.
        unsafe {
            buffer.copy_from(self.text.as_ptr().cast(), count);
            *read = count as int32;
        }
        kResultOk
    }

    unsafe fn seek(&self, _: int64, _: int32, end: *mut int64) -> tresult {
        // SAFETY: the plugin passes room for the position, or null.
        if let Some(end) = unsafe { end.as_mut() } {
            *end = self.text.len() as int64;
        }
        kResultOk
    }
}

/// A plugin that has been told that processing has started, and has been sent no block.
fn started() -> (Component, ComWrapper<Handler>) {
    let (plugin, handler) = (Component::new(), ComWrapper::new(Handler::default()));
    // SAFETY: these are a host's calls, in their order, and the setup is plain data.
    unsafe {
        plugin.setComponentHandler(handler.as_com_ref().unwrap().as_ptr());
        let mut setup = ProcessSetup { maxSamplesPerBlock: 64, sampleRate: 48e3, ..mem::zeroed() };
        assert_eq!(plugin.setupProcessing(&mut setup), kResultOk);
        assert_eq!(plugin.setActive(1), kResultOk);
        assert_eq!(plugin.setProcessing(1), kResultOk);
    }
    (plugin, handler)
}

#[test]
fn the_tail_is_endless_before_the_first_block() {
    // SAFETY: it takes no pointer.
    assert_eq!(unsafe { started().0.getTailSamples() }, kInfiniteTail);
}

#[test]
fn a_hosts_edit_counts_although_no_audio_runs() {
    let (plugin, _) = started();
    // SAFETY: the description is plain data.
    unsafe {
        let mut mode: ParameterInfo = mem::zeroed();
        plugin.getParameterInfo(0, &mut mode);
        plugin.setParamNormalized(mode.id, 0.5);
    }
    assert_eq!(plugin.params.values().mode, Mode::Reswing);
}

#[test]
fn a_preset_brings_its_latency_before_the_next_block() {
    let (plugin, handler) = started();
    let preset = r#"{"version": "0.1.0", "params": {"mode": {"string": "reswing"}}, "fields": {}}"#;
    let stream = ComWrapper::new(Stream { text: preset });
    // SAFETY: the stream outlives the call.
    unsafe {
        IComponentTrait::setState(&plugin, stream.as_com_ref().unwrap().as_ptr());
        assert_eq!(plugin.getLatencySamples(), 14_400);
    }
    assert_eq!(handler.latency_changes.load(Relaxed), 1);
}

#[test]
#[cfg(not(target_os = "macos"))] // There a test does not run on the main thread.
fn a_reference_marks_the_project_as_changed() {
    use swingscope_dsp::{Ratio, practice::Reference};

    let (plugin, handler) = started();
    let reference = Some(Reference::Typed(Ratio::TRIPLET));
    plugin.params.shared.change_session(|session| session.reference = reference);
    assert_eq!(handler.dirty_marks.load(Relaxed), 1);
}
