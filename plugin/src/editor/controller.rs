//! Gathers the scene, and carries out what the user did. It outlives any one window, so that a
//! reference goes on loading when the editor is closed.

use std::{path::PathBuf, sync::Arc};

use nice_plug::context::gui::GuiContext;
use parking_lot::Mutex;
use swingscope_dsp::{
    meter::Status,
    practice::{Passage, Takes},
};
use swingscope_gui::{
    Action, App, Event, HostState, Loader as Loading, Model, Notice, Page, Scene, Value,
};

use super::{
    dialog::{Answer, Dialog, Purpose},
    export,
    loader::Loader,
    native::Native,
};
use crate::{
    params::Parameters,
    session::LastReading,
    shared::{Change, Request},
    tracks,
};

/// The plugin's host, and the window in it. The app has neither.
#[derive(Clone, Copy)]
pub(crate) struct Host<'a> {
    pub(super) context: &'a GuiContext,
    pub(super) window: &'a Native,
}

pub(crate) struct Controller {
    params: Arc<Parameters>,
    dialog: Option<Dialog>,
    loader: Loader,
    groove_loader: Loader,
    notice: Option<Notice>,
    /// Where the app keeps its part of the scene up to date.
    pub(crate) app: Option<Arc<Mutex<App>>>,
}

impl Controller {
    pub(crate) fn new(params: Arc<Parameters>) -> Self {
        Self {
            params,
            dialog: None,
            loader: Loader::default(),
            groove_loader: Loader::default(),
            notice: None,
            app: None,
        }
    }

    /// Has the worker renew its part of the scene, which takes it a moment.
    pub(crate) fn ask_for_news(&self) {
        self.params.shared.request(Request::Show);
    }

    pub(crate) fn scene(&self) -> Scene {
        let (params, shared) = (self.params.values(), &self.params.shared);
        let has_teacher = tracks::look_to_teacher(shared);
        let mut display = shared.display.lock().clone();
        let mut scene = Scene::from(shared.read_session(|session| {
            // A plugin that was never activated has no worker to show its saved reading.
            if let (Status::NoSignal, Some(readings)) =
                (display.snapshot.status, session.last.and_then(LastReading::held))
            {
                (display.snapshot.status, display.snapshot.readings) = (Status::Held, readings);
            }
            Model {
                params,
                settings: session.settings,
                snapshot: display.snapshot,
                failure: display.failure,
                reswing: display.reswing.into(),
                latency_ms: shared.latency.ms(params.mode),
                reference: session.reference_in_use(),
                loader: self.loader.state(),
                takes: Takes::default(),
                current_take: display.current_take,
                notice: self.notice.clone(),
            }
        }));
        (scene.effect, scene.output) = (self.params.effect(), display.output);
        (scene.kit, scene.guess) = (display.kit, display.guess);
        shared.read_session(|session| {
            (scene.reference_guess, scene.kit.followed) = (session.reference_guess, session.follow);
            (scene.page, scene.chart_bars) = (session.page, session.chart_bars);
            (scene.groove, scene.own_groove) = (session.groove.clone(), session.own_groove.clone());
            (scene.log, scene.gaps) = (Some(session.takes.clone()), session.gaps);
            scene.record = session.record.as_ref().map(|(_, record)| record.clone());
            scene.teacher = session.teacher.as_ref().map(|it| (it.name.clone(), has_teacher));
        });
        (scene.chart, scene.groove_loader) = (display.chart, self.groove_loader.state());
        (scene.gap, scene.app) = (display.gap, self.app.as_ref().map(|app| app.lock().clone()));
        scene.app.iter_mut().for_each(|app| app.pocket_bars = display.pocket_bars);
        // Only a page that shows them is to be repainted for them.
        if scene.page == Some(Page::Tracks) {
            scene.tracks = tracks::list(shared);
        }
        scene.click_waits = shared.click.waits();
        scene.host = match shared.unsupported_rate() {
            Some(rate) => {
                // No reading may hide the reason why there will be no other.
                scene.model.snapshot = Default::default();
                HostState::UnsupportedRate(rate)
            }
            None if shared.has_audio() => display.host,
            None => HostState::Suspended,
        };
        scene
    }

    pub(crate) fn carry_out(&mut self, event: Event, host: Option<Host>) {
        let shared = &self.params.shared;
        let setter = host.map(|host| host.context.param_setter());
        match event {
            Event::Action(action) => self.act(action, host),
            Event::Begin(value) => self.params.hold_effect(setter.as_ref(), value, true),
            Event::Set(value) => self.params.set_effect(setter.as_ref(), value),
            Event::End(value) => self.params.hold_effect(setter.as_ref(), value, false),
            Event::StartClick => shared.click.set_waits(false),
            Event::Follow(drum) => {
                shared.change_session(|session| (session.follow, session.last) = (drum, None));
                shared.request(Request::Follow);
            }
            Event::Page(page) => {
                shared.edit_session(|session| session.page = page);
                shared.request(Request::Show);
            }
            Event::ChartBars(bars) => shared.change_session(|session| session.chart_bars = bars),
            Event::SetGroove(groove) => {
                self.groove_loader = Loader::default();
                shared.change_session(|session| session.set_groove(*groove));
            }
            Event::LoadGroove => self.ask(Purpose::LoadGroove, host),
            Event::CancelGrooveLoad => self.groove_loader = Loader::default(),
            Event::ExportGroove => self.ask(Purpose::ExportGroove, host),
            Event::Rename(name) => shared.change_session(|session| session.rename(&name)),
            Event::Send(ids) => {
                self.notice = Some(match &tracks::send(&self.params, &ids)[..] {
                    [] => Notice::Failed("Those tracks have gone.".into()),
                    names => Notice::Done(format!("Sent to {}", names.join(", "))),
                });
            }
            Event::SetGaps(gaps) => shared.change_session(|session| session.gaps = gaps),
            Event::Study(passage) => {
                if let Some((path, _)) = shared.read_session(|session| session.record.clone()) {
                    self.study(path.into(), passage);
                }
            }
            Event::FollowTrack(id) => {
                self.loader = Loader::default();
                tracks::follow(shared, id);
            }
            _ => {}
        }
    }

    fn act(&mut self, action: Action, host: Option<Host>) {
        let (params, shared) = (&self.params, &self.params.shared);
        let setter = host.map(|host| host.context.param_setter());
        match action {
            Action::Begin(param) => params.hold(setter.as_ref(), param, true),
            Action::Set(value) => {
                params.set(setter.as_ref(), value);
                if params.take_latency_change() {
                    host.iter().for_each(|host| host.context.request_restart());
                }
                // A host may take no notice of a parameter that it cannot automate.
                if let Value::Mode(_) = value {
                    shared.tell_host(Change::State);
                }
            }
            Action::End(param) => params.hold(setter.as_ref(), param, false),
            Action::Reset => {
                shared.edit_session(|session| session.last = None);
                shared.request(Request::Reset);
            }
            Action::HalveTempo => shared.request(Request::HalveTempo),
            Action::DoubleTempo => shared.request(Request::DoubleTempo),
            Action::SetReference(reference) => {
                self.loader = Loader::default();
                shared.change_session(|session| session.set_reference(reference, None));
            }
            Action::LoadReference => self.ask(Purpose::LoadReference, host),
            Action::CancelLoad => self.loader = Loader::default(),
            Action::ExportTakes => self.ask(Purpose::ExportTakes, host),
            Action::DeleteTake(number) => {
                shared.change_session(|session| session.takes.retain(|it| it.take.number != number))
            }
            Action::ClearTakes => shared.change_session(|session| session.takes.retain(|_| false)),
            Action::SetSettings(settings) => {
                shared.change_session(|session| session.settings = settings)
            }
            Action::DismissNotice => self.notice = None,
        }
    }

    fn study(&mut self, path: PathBuf, passage: Passage) {
        let (grid, shared) = (self.params.values().grid, self.params.shared.clone());
        // The last load has to end first, or it could be kept after this one.
        self.loader = Loader::default();
        self.loader = Loader::reference(path, (passage, grid), shared);
    }

    fn ask(&mut self, purpose: Purpose, host: Option<Host>) {
        self.dialog.get_or_insert_with(|| Dialog::open(purpose, host.map(|host| host.window)));
    }

    /// Looks for the end of a dialog, or of a load that has failed.
    pub(crate) fn poll(&mut self) {
        if let Loading::Failed(reason) = self.groove_loader.state() {
            (self.groove_loader, self.notice) = (Loader::default(), Some(Notice::Failed(reason)));
        }
        let Some(answer) = self.dialog.as_mut().and_then(Dialog::answer) else { return };
        self.dialog = None;
        match answer {
            Answer::Chosen(Purpose::LoadReference, path) => self.study(path, Passage::default()),
            Answer::Chosen(Purpose::LoadGroove, path) => {
                self.groove_loader = Loader::groove(path, self.params.clone());
            }
            Answer::Chosen(Purpose::ExportTakes, path) => {
                self.notice = Some(export::takes(&path, &self.params.shared));
            }
            Answer::Chosen(Purpose::ExportGroove, path) => {
                self.notice = Some(export::groove(&path, &self.params.shared));
            }
            Answer::Cancelled => {}
            Answer::Unavailable => {
                let advice = "No file dialog opened. Install zenity or xdg-desktop-portal.";
                self.notice = Some(Notice::Failed(advice.into()));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{audio::Format, transport};

    #[test]
    fn the_scene_says_that_no_audio_comes_or_that_its_rate_is_unsupported() {
        let controller = Controller::new(Arc::default());
        assert_eq!(controller.scene().host, HostState::Suspended);
        let format = Format { sample_rate: 1234.57, channels: 2, host: transport::Host::Usual };
        controller.params.shared.set_format(format);
        assert_eq!(controller.scene().host, HostState::UnsupportedRate(1234.57));
    }
}
