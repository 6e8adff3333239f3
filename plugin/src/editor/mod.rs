//! Puts the `gui` crate's editor in the host's window.

mod app;
mod dialog;
mod loader;

use std::{error::Error, sync::Arc};

use nice_plug::{
    context::gui::GuiContext,
    editor::{
        HostMethods, SpawnedEditor,
        dpi::{LogicalSize, NativeSize},
    },
    prelude::*,
};
use nice_plug_egui::{
    EguiEditor, EguiEditorHandle, EguiEditorState, EguiNiceSettings, RepaintNotifier,
    create_egui_editor,
};
use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};
use swingscope_gui::MIN_SIZE;

use crate::params::Parameters;
use app::App;

const RESIZE_HINT: ResizeHint =
    ResizeHint::resizable().with_min_logical_size(LogicalSize::new(MIN_SIZE.x, MIN_SIZE.y));

/// The framework's egui editor, at the size that was saved.
///
/// That editor takes its size when it is made, and the framework asks for it before any state is
/// loaded. So it is made here on demand, and again if a state brings another size.
pub struct Window {
    params: Arc<Parameters>,
    inner: Mutex<Option<(Arc<EguiEditorState>, EguiEditor<App>)>>,
}

impl Window {
    pub(crate) fn new(params: Arc<Parameters>) -> Self {
        Self { params, inner: Mutex::new(None) }
    }

    fn inner(&self) -> MappedMutexGuard<'_, EguiEditor<App>> {
        let size = LogicalSize::from(self.params.shared.read_session(|session| session.window));
        let mut inner = self.inner.lock();
        inner.take_if(|(state, _)| !state.is_open() && state.logical_size() != size);
        let make = || {
            let state = EguiEditorState::from_size(size, 1.0);
            let settings =
                EguiNiceSettings::new().with_tile("Swingscope").with_resize_hint(RESIZE_HINT);
            let app = App::new(self.params.clone());
            let editor = create_egui_editor(state.clone(), RepaintNotifier::new(), settings, app);
            (state, editor.expect("the framework always makes one"))
        };
        MutexGuard::map(inner, |inner| &mut inner.get_or_insert_with(make).1)
    }
}

impl Editor for Window {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        self.inner().spawn(parent, wait_for_parent, fallback_scale_factor, gui_context, host)
    }

    fn size(&self) -> NativeSize<u32> {
        self.inner().size()
    }

    fn resize_hint(&self) -> ResizeHint {
        RESIZE_HINT
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the caller gives the same guarantee that the inner editor asks for.
        unsafe { self.inner().assume_standalone_in_process() }
    }
}
