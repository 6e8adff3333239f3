//! The groove view.

use std::sync::LazyLock;

use egui::{Key, Role, vec2};
use swingscope_dsp::groove::{Groove, Preset, Shape, Step};
use swingscope_dsp::reswing::Aim;
use swingscope_dsp::{Grid, TimeSignature};
use swingscope_gui::{
    DEFAULT_SIZE, Event, Loader, MIN_SIZE, NamedGroove, Notice, Scene, TempoSource,
};

use crate::{Window, scenes};

static FUNK: LazyLock<Scene> = LazyLock::new(scenes::funk);

/// It has a chart, and no groove to aim at yet.
fn window() -> Window {
    let mut window = Window::showing(&FUNK, MIN_SIZE);
    window.change_scene(|scene| (scene.groove, scene.effect.aim) = (None, Aim::Target));
    window
}

fn aim(window: &Window) -> NamedGroove {
    window.scene().groove.clone().unwrap()
}

#[test]
fn a_capture_becomes_the_aim_and_survives_a_walk_through_the_presets() {
    let mut window = window();
    window.click("Capture");
    let captured = aim(&window);
    assert_eq!(
        (captured.groove, window.scene().effect.aim),
        (FUNK.chart.as_ref().unwrap().groove(), Aim::Groove)
    );
    for preset in Preset::ALL {
        window.click_later("Next groove");
        assert_eq!(aim(&window).groove, preset.groove());
        assert_eq!(window.text_faults(), [""; 0], "{}", preset.name);
    }
    window.click_later("Next groove");
    assert_eq!(aim(&window), captured);
    window.click_later("Previous groove");
    assert_eq!(aim(&window).name, Preset::ALL.last().unwrap().name);
}

#[test]
fn a_step_follows_the_pointer_and_the_arrow_keys_and_moves_no_other() {
    let mut window = Window::showing(&FUNK, DEFAULT_SIZE);
    let (before, from) = (aim(&window).groove, window.centre(Role::Slider, "Step 5"));
    window.drag(from, vec2(10.0, 0.0));
    window.let_go();
    assert!((window.centre(Role::Slider, "Step 5").x - from.x - 10.0).abs() < 1.1);
    let dragged = aim(&window).groove;
    let changed = before.steps().iter().zip(dragged.steps()).map(|(old, new)| old != new);
    assert!(changed.eq((0..16).map(|step| step == 4)));

    egui_kittest::kittest::Queryable::get_by_label(&window.0, "Step 5").focus();
    window.0.run();
    window.0.key_press(Key::ArrowLeft);
    window.0.run();
    let ms = 625.0
        * (aim(&window).groove.steps()[4].offset_quarters - dragged.steps()[4].offset_quarters);
    assert!((ms + 1.0).abs() < 0.01, "{ms}");
}

#[test]
fn accent_takes_the_targets_place_until_the_aim_goes_back() {
    let mut window = Window::showing(&FUNK, MIN_SIZE);
    window.type_in("Accent", "75", Key::Enter);
    assert_eq!(window.scene().effect.accent, 0.75);
    window.click("View: Overview");
    assert!(window.shows("→  New Orleans"));
    window.click("To target");
    window.type_in("Target", "1.5", Key::Enter);
    assert_eq!(
        (window.scene().effect.aim, window.model().params.target.value()),
        (Aim::Target, 1.5)
    );
}

#[test]
fn files_are_asked_for_and_a_load_can_be_cancelled() {
    let mut window = window();
    window.click("Export…");
    window.click("Load…");
    window.change_scene(|scene| {
        scene.groove_loader = Loader::Loading { name: "take.wav".into(), progress: Some(0.5) };
        scene.groove = FUNK.groove.clone();
    });
    window.click("Cancel");
    window.click("Export…");
    assert_eq!(window.events(), [Event::LoadGroove, Event::CancelGrooveLoad, Event::ExportGroove]);
}

#[test]
fn a_missing_groove_or_grid_is_named_with_its_cure() {
    let mut window = window();
    window.click("Aim: Groove");
    assert!(window.shows("No groove yet"));
    assert_eq!(window.text_faults(), [""; 0]);
    window.click("Take a preset");
    assert!(aim(&window).is_preset());

    window.change_scene(|scene| {
        (scene.chart, scene.model.params.tempo_source) = (None, TempoSource::Manual)
    });
    assert!(window.shows("A groove needs the transport's grid"));
    assert_eq!(window.text_faults(), [""; 0]);
}

#[test]
fn long_grooves_are_paged_and_every_meter_fits_the_smallest_window() {
    let mut window = Window::showing(&FUNK, MIN_SIZE);
    assert!(window.shows("16B") && window.shows("55 %"));
    for (beats, note) in [(3, 4), (7, 8), (12, 8), (15, 4)] {
        let shape =
            Shape::new(Grid::Sixteenth, TimeSignature::new(beats, note).unwrap(), 4).unwrap();
        let groove = Groove::from_fn(shape, |step| Step::new(0.15 - 0.1 * (step % 4) as f64, None));
        window.change_scene(|scene| {
            scene.groove = Some(NamedGroove::new("Odd", shape.to_string(), groove));
            scene.model.notice = Some(Notice::Done("Wrote odd.mid".into()));
        });
        assert_eq!(window.text_faults(), [""; 0], "{shape}");
    }
    window.click("Previous bar");
    assert!(window.shows("Bar 4 of 4") && window.shows("Step 240") && !window.shows("Step 180"));
    window.click("Bars: 2");
    assert_eq!(window.scene().chart_bars, 2);
}
