//! Lock, Offset, Match and Material.

use egui::Key;
use swingscope_dsp::practice::Reference;
use swingscope_dsp::reswing::Material;
use swingscope_dsp::{Grid, GridChoice, Ratio};
use swingscope_gui::{Effect, HostState, MIN_SIZE, Mode, Model};

use crate::{Window, scenes};

fn window() -> Window {
    let mut window = Window::open_at(Model::default(), MIN_SIZE, 1.0);
    window.change_scene(|scene| {
        *scene = scenes::drummer();
        scene.host = HostState::Playing;
    });
    window
}

fn effect(window: &Window) -> Effect {
    window.0.state().scene.effect
}

#[test]
fn lock_takes_the_whole_kits_reading_and_a_second_click_measures_again() {
    let mut window = window();
    let reading = window.0.state().scene.kit.reading.unwrap();
    window.change(|model| scenes::set_reading(model, scenes::reading(3.0)));
    window.click("Lock");
    let locked = effect(&window);
    assert_eq!((locked.is_locked, locked.played), (true, reading.ratio));
    assert!((10.0..=16.0).contains(&locked.offset_ms) && locked.offset_ms.fract() == 0.0);
    assert_eq!(window.model().params.grid, GridChoice::Fixed(Grid::Eighth));
    assert_eq!(window.text_faults(), [""; 0]);
    window.click_later("Locked");
    assert!(!effect(&window).is_locked);
}

#[test]
fn typing_the_played_swing_locks_it_and_both_fields_keep_their_ranges() {
    let mut window = window();
    window.type_in("Played", "0.1", Key::Enter);
    window.type_in("Offset", "-900 ms", Key::Enter);
    let Effect { is_locked, played, offset_ms, .. } = effect(&window);
    assert_eq!((is_locked, played.value(), offset_ms), (true, 0.5, -500.0));
    assert_eq!(window.text_faults(), [""; 0]);
}

#[test]
fn audio_far_off_the_grid_is_warned_of_until_one_click_takes_it_up() {
    let mut window = window();
    assert!(window.shows("ms behind grid") && !window.shows("Set Offset"));
    window.change_scene(|scene| scene.kit.lag_ms = Some(312.4));
    assert!(window.shows("312 ms late"));
    assert_eq!(window.text_faults(), [""; 0]);
    window.click("Set Offset");
    assert_eq!(effect(&window).offset_ms, 312.0);
    assert!(!window.shows("312 ms late"));
}

#[test]
fn match_makes_the_reference_the_target_as_nearly_as_it_can() {
    let mut window = window();
    assert_eq!(window.click("Match"), []);
    for (reference, target) in [(1.42, 1.42), (0.8, 1.0)] {
        window.change(|model| {
            model.reference = Some(Reference::Captured(scenes::reading(reference)))
        });
        window.click_later("Match");
        assert!((window.model().params.target.value() - target).abs() < 1e-9);
    }
}

#[test]
fn tonal_is_one_click_and_live_says_that_it_cannot() {
    let mut window = window();
    window.click("Material: Tonal");
    assert_eq!(effect(&window).material, Material::Tonal);
    window.click("Mode: Live");
    assert!(window.shows("Tonal is off"));
    window.click("Use Re-swing");
    assert_eq!(window.model().params.mode, Mode::Reswing);
}

#[test]
fn the_output_bar_shows_what_is_heard_and_not_what_is_asked_for() {
    let mut window = window();
    window.change_scene(|scene| scene.output = Ratio::new(1.87));
    assert!(window.shows("1.87:1"));
}
