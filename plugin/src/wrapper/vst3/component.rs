//! One VST3 plugin: the framework's, with some of its methods replaced.

use std::{mem, sync::Arc};

use nice_plug::{
    prelude::{AsyncExecutor, Params},
    wrapper::vst3::{
        Wrapper,
        vst3::{
            Class, ComPtr, ComRef,
            Steinberg::{Vst::*, *},
        },
    },
};
use parking_lot::Mutex;

use crate::{
    Swingscope,
    params::{self, Parameters},
    shared::{Change, TellHost},
    wrapper::{ENDLESS_TAIL, Parts},
};

pub(super) struct Component {
    framework: Wrapper<Swingscope>,
    pub(super) params: Arc<Parameters>,
    executor: AsyncExecutor<Swingscope>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
}

impl Class for Component {
    type Interfaces = (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements);
}

impl Component {
    pub(super) fn new() -> Self {
        let (framework, Parts { params, executor }) = Parts::of(Wrapper::new);
        Self { framework, params, executor, handler: Mutex::new(None) }
    }

    fn announce_latency(&self) {
        // The host may call back at once, so the lock is not held.
        let handler = self.handler.lock().clone();
        if let Some(handler) = handler.filter(|_| self.params.take_latency_change()) {
            // SAFETY: the host's handler is alive while it is referred to.
            unsafe { handler.restartComponent(RestartFlags_::kLatencyChanged) };
        }
    }

    /// What tells `handler` of a change, from any thread but the audio thread.
    fn messenger(&self, handler: ComPtr<IComponentHandler>) -> TellHost {
        let (executor, params) = (self.executor.clone(), Arc::downgrade(&self.params));
        Box::new(move |change| {
            let (handler, params) = (handler.clone(), params.clone());
            // SAFETY: the host's handler is alive while it is referred to.
            let tell = move || unsafe {
                if change == Change::Parameters {
                    handler.restartComponent(RestartFlags_::kParamValuesChanged);
                    if params.upgrade().is_some_and(|params| params.take_latency_change()) {
                        handler.restartComponent(RestartFlags_::kLatencyChanged);
                    }
                }
                if let Some(handler) = handler.cast::<IComponentHandler2>() {
                    handler.setDirty(1);
                }
            };
            // Linux lends a plugin its main thread only through an open editor. Without one the
            // framework uses a thread of its own, which must not be the last to hold the plugin.
            if cfg!(target_os = "linux") { tell() } else { executor.execute_gui(Box::new(tell)) }
        })
    }

    /// Sets the parameter with this ID as the framework would in the next block.
    fn set_at_once(&self, id: ParamID, value: ParamValue) {
        for (index, (_, param, _)) in (0..).zip(self.params.param_map()) {
            // SAFETY: the description is plain data, and the parameter is one of `self.params`.
            unsafe {
                let mut info = mem::zeroed();
                if self.framework.getParameterInfo(index, &mut info) == kResultOk && info.id == id {
                    params::set_at_once(param, value as f32);
                }
            }
        }
    }
}

impl Drop for Component {
    fn drop(&mut self) {
        self.params.shared.on_change(None);
    }
}

/// Methods of `$interface` that are left to the framework.
macro_rules! pass_on {
    ($interface:ident: $($method:ident($($name:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $method(&self, $($name: $type),*) -> $result {
            // SAFETY: the host's call is passed on as it came.
            unsafe { $interface::$method(&self.framework, $($name),*) }
        }
    )*};
}

impl IPluginBaseTrait for Component {
    pass_on! { IPluginBaseTrait:
        initialize(context: *mut FUnknown) -> tresult;
    }

    unsafe fn terminate(&self) -> tresult {
        self.params.shared.on_change(None);
        // SAFETY: the host's call is passed on as it came.
        unsafe { self.framework.terminate() }
    }
}

impl IComponentTrait for Component {
    pass_on! { IComponentTrait:
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, way: BusDirection) -> int32;
        getBusInfo(media: MediaType, way: BusDirection, bus: int32, info: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, way: BusDirection, bus: int32, is_on: TBool) -> tresult;
        getState(state: *mut IBStream) -> tresult;
    }

    unsafe fn setActive(&self, is_active: TBool) -> tresult {
        // SAFETY: the host's call is passed on as it came.
        let result = unsafe { self.framework.setActive(is_active) };
        if is_active != 0 {
            self.announce_latency();
        }
        result
    }

    unsafe fn setState(&self, state: *mut IBStream) -> tresult {
        // SAFETY: the host's call is passed on as it came.
        let result = unsafe { IComponentTrait::setState(&self.framework, state) };
        self.announce_latency();
        result
    }
}

impl IEditControllerTrait for Component {
    pass_on! { IEditControllerTrait:
        setComponentState(state: *mut IBStream) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
        getParameterCount() -> int32;
        getParameterInfo(index: int32, info: *mut ParameterInfo) -> tresult;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
        createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: ParamValue) -> tresult {
        // SAFETY: the host's call is passed on as it came.
        let result = unsafe { self.framework.setParamNormalized(id, value) };
        // While audio runs, values come in step with it, and this one may be out of date.
        if !self.params.shared.has_audio() && value.is_finite() {
            self.set_at_once(id, value);
        }
        result
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes its handler, or null.
        let known = unsafe { ComRef::from_raw(handler) };
        *self.handler.lock() = known.map(|known| known.to_com_ptr());
        self.params.shared.on_change(known.map(|known| self.messenger(known.to_com_ptr())));
        // SAFETY: the host's call is passed on as it came.
        unsafe { self.framework.setComponentHandler(handler) }
    }
}

impl IAudioProcessorTrait for Component {
    pass_on! { IAudioProcessorTrait:
        setBusArrangements(
            inputs: *mut SpeakerArrangement, input_count: int32,
            outputs: *mut SpeakerArrangement, output_count: int32
        ) -> tresult;
        getBusArrangement(way: BusDirection, bus: int32, place: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: int32) -> tresult;
        setupProcessing(setup: *mut ProcessSetup) -> tresult;
        setProcessing(is_on: TBool) -> tresult;
        process(data: *mut ProcessData) -> tresult;
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        self.params.latency_frames()
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        ENDLESS_TAIL
    }
}

impl IProcessContextRequirementsTrait for Component {
    pass_on! { IProcessContextRequirementsTrait:
        getProcessContextRequirements() -> uint32;
    }
}
