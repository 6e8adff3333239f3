//! The VST3 entry points and factory.

mod component;
#[cfg(test)]
mod tests;

use std::ffi::c_void;

use nice_plug::wrapper::{
    setup_logger,
    vst3::{
        PluginInfo,
        vst3::{Class, ComWrapper, Steinberg::*},
    },
};

use crate::Swingscope;
use component::Component;

/// What a VST3 host looks for in the library.
#[unsafe(no_mangle)]
pub extern "system" fn GetPluginFactory() -> *mut c_void {
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<Swingscope>()));
    factory.to_com_ptr::<IPluginFactory>().expect("it is one").into_raw().cast()
}

/// Defines the pair that a host calls after loading the library and before unloading it.
macro_rules! entry_and_exit {
    ($abi:literal, $entry:ident($($library:ty)?), $exit:ident) => {
        /// Called by a VST3 host when it has loaded the library.
        #[unsafe(no_mangle)]
        pub extern $abi fn $entry($(_: $library)?) -> bool {
            setup_logger::<Swingscope>();
            true
        }

        /// Called by a VST3 host before it unloads the library.
        #[unsafe(no_mangle)]
        pub extern $abi fn $exit() -> bool {
            true
        }
    };
}

#[cfg(all(unix, not(target_os = "macos")))]
entry_and_exit!("C", ModuleEntry(*mut c_void), ModuleExit);
#[cfg(target_os = "macos")]
entry_and_exit!("C", bundleEntry(*mut c_void), bundleExit);
#[cfg(windows)]
entry_and_exit!("system", InitDll(), ExitDll);

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

/// Answers a question about the class at `index`, of which there is one.
///
/// # Safety
///
/// `place` is null or can be written to.
unsafe fn answer<T>(index: int32, place: *mut T, value: T) -> tresult {
    if index != 0 || place.is_null() {
        return kInvalidArgument;
    }
    // SAFETY: as the caller guarantees.
    unsafe { place.write(value) };
    kResultOk
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(0, info, self.0.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> int32 {
        1
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(index, info, self.0.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: a class ID is 16 bytes.
        let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
        if class != Some(self.0.cid) || interface.is_null() || object.is_null() {
            return kInvalidArgument;
        }
        let component = ComWrapper::new(Component::new());
        let unknown = component.as_com_ref::<FUnknown>().expect("every object is one").as_ptr();
        // SAFETY: the component is alive, and the host gets a reference of its own.
        unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), object) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(index, info, self.0.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host passes room for the answer.
        unsafe { answer(index, info, self.0.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
