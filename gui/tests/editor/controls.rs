//! The parameters' controls, and the window itself.

use std::time::Duration;

use egui::{
    Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, Role, TouchPhase, ViewportId, vec2,
};
use egui_kittest::kittest::Queryable;
use swingscope_dsp::{Grid, GridChoice, Ratio};
use swingscope_gui::*;

use crate::scenes::{reading, set_reading};
use crate::{Window, gesture};

#[test]
fn each_switch_sets_its_parameter_in_one_gesture() {
    let mut window = Window::open(Model::default());
    for (name, value) in [
        ("Mode: Live", Value::Mode(Mode::ReswingLive)),
        ("Mode: Re-swing", Value::Mode(Mode::Reswing)),
        ("Grid: 1/16", Value::Grid(GridChoice::Fixed(Grid::Sixteenth))),
        ("Tempo source: Detect", Value::TempoSource(TempoSource::Detect)),
        ("Bypass", Value::Bypass(true)),
        ("Bypass", Value::Bypass(false)),
    ] {
        assert_eq!(window.click(name), gesture(value), "{name}");
    }
    assert_eq!(window.click("Grid: 1/16"), []);
    assert_eq!(window.click("Reset"), [Action::Reset]);
}

#[test]
fn a_drag_is_one_gesture_and_stops_at_the_end_of_the_range() {
    let mut window = Window::open(Model::default());
    window.drag(window.centre(Role::Slider, "Amount"), vec2(0.0, 400.0));
    let actions = window.let_go();
    let [first, between @ .., last] = &actions[..] else { panic!("{actions:?}") };
    assert_eq!([first, last], [&Action::Begin(Param::Amount), &Action::End(Param::Amount)]);
    assert!(
        between.len() > 3 && between.iter().all(|it| matches!(it, Action::Set(Value::Amount(_))))
    );
    assert_eq!(window.model().params.amount, 0.0);
}

#[test]
fn shift_makes_a_drag_ten_times_finer() {
    let turned = |modifiers| {
        let mut window = Window::open(Model::default());
        window.0.event(Event::ModifiersChanged(modifiers));
        window.drag(window.centre(Role::Slider, "Target"), vec2(0.0, -100.0));
        window.let_go();
        window.model().params.target.value() - 2.0
    };
    assert!((turned(Modifiers::NONE) - 1.0).abs() < 1e-9);
    assert!((turned(Modifiers::SHIFT) - 0.1).abs() < 1e-9);
}

#[test]
fn a_gesture_ends_if_its_control_vanishes_under_the_hand() {
    let mut window = Window::open(Model::default());
    window.drag(window.centre(Role::Slider, "Tighten"), vec2(0.0, -40.0));
    assert!(!window.actions().contains(&Action::End(Param::Tighten)));
    window.change(|model| model.settings.view = View::Practice);
    assert_eq!(window.actions(), [Action::End(Param::Tighten)]);
}

#[test]
fn a_double_click_resets_a_knob_and_arrow_keys_step_it() {
    let mut window = Window::open(Model::default());
    window.change(|model| model.params.target = Ratio::HARD);
    let knob = window.0.get_by_role_and_label(Role::Slider, "Target");
    knob.click();
    knob.click();
    window.0.run();
    assert_eq!(window.actions(), gesture(Value::Target(Ratio::TRIPLET)));

    window.0.get_by_role_and_label(Role::Slider, "Target").focus();
    window.0.run();
    window.0.key_press(Key::ArrowDown);
    window.0.run();
    assert_eq!(window.actions(), gesture(Value::Target(Ratio::new(1.99).unwrap())));
}

#[test]
fn a_target_is_typed_in_any_form_and_kept_in_range() {
    let mut window = Window::open(Model::default());
    for unit in [Unit::Ratio, Unit::Percent] {
        window.change(|model| model.settings.unit = unit);
        for (text, ratio) in [("60%", 1.5), ("9", 3.5), ("5:4", 1.25), ("75", 3.0), ("0,5", 1.0)] {
            assert_eq!(window.type_in("Target", text, Key::Enter).len(), 3, "{text}");
            assert!((window.model().params.target.value() - ratio).abs() < 1e-9, "{text}");
        }
    }
    assert!(!window.0.state().editor.is_typing());
}

#[test]
fn escape_drops_typed_text_and_nonsense_stays_to_be_corrected() {
    let mut window = Window::open(Model::default());
    assert_eq!(window.type_in("Amount", "40", Key::Escape), []);
    assert!(!window.0.state().editor.is_typing());
    assert_eq!(window.type_in("Amount", "lots", Key::Enter), []);
    assert_eq!(window.0.get_by_role(Role::TextInput).value().as_deref(), Some("lots"));
}

#[test]
fn tapping_sets_a_manual_tempo_which_can_then_be_typed() {
    let mut window = Window::open(Model::default());
    for tap in 1..=4 {
        window.wait(0.6 * f64::from(tap) - window.0.ctx.time());
        window.click("Tap");
    }
    assert_eq!(window.model().params.tempo_source, TempoSource::Manual);
    assert_eq!(window.model().params.tempo_bpm, 100.0);
    assert_eq!(window.type_in("Tempo", "92,5", Key::Enter), gesture(Value::Tempo(92.5)));
}

#[test]
fn half_and_double_are_offered_for_a_detected_tempo() {
    let mut window = Window::open(Model::default());
    assert!(!window.shows("÷2"));
    window.click("Tempo source: Detect");
    assert_eq!(window.click("÷2"), []);
    window.change(|model| set_reading(model, reading(1.5)));
    assert_eq!(window.click("÷2"), [Action::HalveTempo]);
    assert_eq!(window.click("×2"), [Action::DoubleTempo]);
}

#[test]
fn the_dominant_number_switches_between_ratio_percent_and_milliseconds() {
    let mut window = Window::open(Model::default());
    window.change(|model| set_reading(model, reading(1.5)));
    for (name, text) in [("Unit: %", "60.0 %"), ("Unit: ms", "+50 ms"), ("Unit: Ratio", "1.50:1")] {
        window.click(name);
        assert!(window.0.get_all_by_label(text).any(|node| node.rect().height() > 60.0), "{text}");
    }
}

#[test]
fn the_grip_resizes_the_window_down_to_the_smallest_size() {
    for (by, size) in [(vec2(-100.0, -40.0), vec2(900.0, 620.0)), (vec2(-600.0, -500.0), MIN_SIZE)]
    {
        let mut window = Window::open(Model::default());
        window.drag(window.centre(Role::Splitter, "Resize"), by);
        assert_eq!(window.0.state().wanted_size, Some(size));
    }
}

#[test]
fn the_grip_follows_a_move_in_the_frame_that_lets_go_of_it() {
    let mut window = Window::open(Model::default());
    let grip = window.centre(Role::Splitter, "Resize");
    window.drag(grip, vec2(-10.0, -10.0));
    let (pos, button) = (grip + vec2(150.0, 100.0), egui::PointerButton::Primary);
    let release = Event::PointerButton { pos, button, pressed: false, modifiers: Modifiers::NONE };
    window.0.input_mut().events.extend([Event::PointerMoved(pos), release, Event::PointerGone]);
    window.0.step();
    assert_eq!(window.0.state().wanted_size, Some(vec2(1150.0, 760.0)));
}

#[test]
fn the_wheel_turns_the_knob_under_the_pointer() {
    let mut window = Window::open(Model::default());
    let mut scroll = |name, unit, turns: &[f32]| {
        window.0.hover_at(window.centre(Role::Slider, name));
        for &turn in turns {
            let (phase, source) = (TouchPhase::Move, MouseWheelSource::Unknown);
            let (delta, modifiers) = (vec2(0.0, turn), Modifiers::NONE);
            window.0.event(Event::MouseWheel { unit, delta, modifiers, phase, source });
        }
        window.0.run();
        window.actions()
    };
    assert_eq!(scroll("Amount", MouseWheelUnit::Line, &[-3.0]), gesture(Value::Amount(0.97)));
    assert_eq!(scroll("Tighten", MouseWheelUnit::Point, &[8.0; 3]), gesture(Value::Tighten(0.01)));
}

#[test]
fn keys_are_wanted_only_for_typing_or_after_tab() {
    let mut window = Window::open(Model::default());
    let wants_keys = |window: &Window| window.0.state().editor.wants_keys();
    window.click("Mode: Re-swing");
    assert!(!wants_keys(&window));
    for (key, is_wanted) in [(Key::Tab, true), (Key::Escape, false)] {
        window.0.key_press(key);
        window.0.run();
        assert_eq!(wants_keys(&window), is_wanted, "{key:?}");
    }
    window.type_in("Amount", "4", Key::Num0);
    assert!(wants_keys(&window));
    window.0.key_press(Key::Enter);
    window.0.run();
    assert!(!wants_keys(&window));
}

#[test]
fn an_unchanging_scene_asks_for_no_repaint() {
    let mut window = Window::open(Model::default());
    window.change(|model| set_reading(model, reading(1.5)));
    for view in [View::Meter, View::Practice] {
        window.change(|model| model.settings.view = view);
        let rest = window.0.output().viewport_output[&ViewportId::ROOT].repaint_delay;
        assert_eq!(rest, Duration::MAX);
    }
}

#[test]
fn the_first_releases_show_returns_actions_and_repaints_by_itself() {
    let mut editor = Editor::default();
    let mut harness = egui_kittest::Harness::builder().with_size(DEFAULT_SIZE).build_ui_state(
        |ui, actions: &mut Vec<_>| actions.extend(editor.show(ui, &Model::default())),
        Vec::new(),
    );
    harness.get_by_label("Reset").click();
    harness.run_steps(4);
    assert_eq!(harness.state(), &[Action::Reset]);
    assert!(harness.output().viewport_output[&ViewportId::ROOT].repaint_delay < Duration::MAX);
}
