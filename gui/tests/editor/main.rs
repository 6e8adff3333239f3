//! The editor, driven as a user would drive it.

mod app;
mod coach;
mod controls;
mod drums;
mod groove;
mod guess;
mod lock;
mod messages;
mod practice;
mod scenes;
mod states;
mod tracks;

use egui::{Key, Pos2, Role, Vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use swingscope_gui::{
    Action, AppEvent, DEFAULT_SIZE, Editor, EffectValue, Event, Model, Scene, Value,
};

const FRAME_S: f32 = 1.0 / 60.0;

/// Stands in for the plugin: applies parameters and settings, and keeps every action.
struct Host {
    editor: Editor,
    scene: Scene,
    actions: Vec<Action>,
    /// Those that reach beyond the scene.
    events: Vec<Event>,
    wanted_size: Option<Vec2>,
    is_in_gesture: bool,
}

impl Host {
    fn show(&mut self, ui: &mut egui::Ui) {
        for event in self.editor.draw(ui, &self.scene) {
            match event {
                Event::Action(action) => self.act(action),
                Event::Resize(size) => self.wanted_size = Some(size),
                Event::StartClick => self.scene.click_waits = false,
                Event::Follow(drum) => self.scene.kit.followed = drum,
                Event::Begin(_) => assert!(!std::mem::replace(&mut self.is_in_gesture, true)),
                Event::Set(value) if self.is_in_gesture => self.set(value),
                Event::End(_) => assert!(std::mem::take(&mut self.is_in_gesture)),
                Event::Set(_) => panic!("{event:?} is outside a gesture"),
                Event::SetGaps(gaps) => self.scene.gaps = gaps,
                Event::App(AppEvent::Setup(setup)) => {
                    self.scene.app.as_mut().unwrap().setup = setup
                }
                Event::Page(page) => self.scene.page = page,
                Event::ChartBars(bars) => self.scene.chart_bars = bars,
                Event::SetGroove(groove) => {
                    if !groove.is_preset() {
                        self.scene.own_groove = Some(*groove.clone());
                    }
                    self.scene.groove = Some(*groove);
                }
                event => self.events.push(event),
            }
        }
    }

    fn set(&mut self, value: EffectValue) {
        let effect = &mut self.scene.effect;
        match value {
            EffectValue::Locked(is_locked) => effect.is_locked = is_locked,
            EffectValue::Played(played) => effect.played = played,
            EffectValue::Offset(offset_ms) => effect.offset_ms = offset_ms,
            EffectValue::Material(material) => effect.material = material,
            EffectValue::Aim(aim) => effect.aim = aim,
            EffectValue::Accent(accent) => effect.accent = accent,
            _ => panic!("{value:?} is not handled"),
        }
    }

    fn act(&mut self, action: Action) {
        let params = &mut self.scene.model.params;
        match action {
            Action::Set(Value::Mode(mode)) => params.mode = mode,
            Action::Set(Value::Grid(grid)) => params.grid = grid,
            Action::Set(Value::Target(target)) => params.target = target,
            Action::Set(Value::Amount(amount)) => params.amount = amount,
            Action::Set(Value::Tighten(tighten)) => params.tighten = tighten,
            Action::Set(Value::TempoSource(source)) => params.tempo_source = source,
            Action::Set(Value::Tempo(bpm)) => params.tempo_bpm = bpm,
            Action::Set(Value::Bypass(bypass)) => params.bypass = bypass,
            Action::SetSettings(settings) => self.scene.model.settings = settings,
            _ => {}
        }
        self.actions.push(action);
    }
}

/// An open editor and a user in front of it.
struct Window(Harness<'static, Host>);

impl Window {
    fn open(model: Model) -> Self {
        Self::open_at(model, DEFAULT_SIZE, 1.0)
    }

    fn open_at(model: Model, size: Vec2, scale: f32) -> Self {
        let host = Host {
            editor: Editor::default(),
            scene: model.into(),
            actions: Vec::new(),
            events: Vec::new(),
            wanted_size: None,
            is_in_gesture: false,
        };
        let builder = Harness::builder().with_size(size).with_pixels_per_point(scale);
        let builder = builder.with_step_dt(FRAME_S).with_max_steps(60);
        let mut window = Self(builder.build_ui_state(|ui, host: &mut Host| host.show(ui), host));
        window.0.run();
        window
    }

    fn showing(scene: &Scene, size: Vec2) -> Self {
        let mut window = Self::open_at(Model::default(), size, 1.0);
        window.change_scene(|shown| *shown = scene.clone());
        window
    }

    fn scene(&self) -> &Scene {
        &self.0.state().scene
    }

    fn model(&self) -> &Model {
        &self.0.state().scene.model
    }

    fn change(&mut self, change: impl FnOnce(&mut Model)) {
        self.change_scene(|scene| change(&mut scene.model));
    }

    fn change_scene(&mut self, change: impl FnOnce(&mut Scene)) {
        change(&mut self.0.state_mut().scene);
        self.0.run();
    }

    /// The actions since the last call.
    fn actions(&mut self) -> Vec<Action> {
        std::mem::take(&mut self.0.state_mut().actions)
    }

    fn events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.0.state_mut().events)
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    fn click(&mut self, name: &str) -> Vec<Action> {
        let is_control = |node: &Node| node.accesskit_node().role() != Role::Label;
        self.0.get_all_by_label(name).find(is_control).expect("a control").click();
        self.0.run();
        self.actions()
    }

    /// A click too long after the last one to make a double-click with it.
    fn click_later(&mut self, name: &str) -> Vec<Action> {
        self.wait(1.0);
        self.click(name)
    }

    fn centre(&self, role: Role, name: &str) -> Pos2 {
        self.0.get_by_role_and_label(role, name).rect().center()
    }

    /// Presses at `from` and moves `by` in ten steps, without letting go.
    fn drag(&mut self, from: Pos2, by: Vec2) {
        self.0.hover_at(from);
        self.0.drag_at(from);
        (1..=10u8).for_each(|step| self.0.hover_at(from + by * f32::from(step) / 10.0));
        self.0.step();
    }

    fn let_go(&mut self) -> Vec<Action> {
        let place = self.0.ctx.pointer_latest_pos().expect("a drag");
        self.0.drop_at(place);
        self.0.run();
        self.actions()
    }

    /// Clicks a value, types over it, and presses `key`.
    fn type_in(&mut self, name: &str, text: &str, key: Key) -> Vec<Action> {
        self.wait(1.0);
        self.0.get_by_role_and_label(Role::SpinButton, name).click();
        self.0.run_steps(3);
        assert!(self.0.state().editor.is_typing());
        self.0.get_by_role_and_label(Role::TextInput, name).type_text(text);
        self.0.key_press(key);
        self.0.run_steps(3);
        self.actions()
    }

    fn wait(&mut self, seconds: f64) {
        self.0.input_mut().time = Some(self.0.ctx.time() + seconds);
        self.0.step();
        self.0.input_mut().time = None;
    }
}

/// A whole gesture that sets one value.
fn gesture(value: Value) -> [Action; 3] {
    [Action::Begin(value.param()), Action::Set(value), Action::End(value.param())]
}
