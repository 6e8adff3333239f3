//! The swing of each drum, and choosing the one that is followed.

use swingscope_dsp::hits::Drum;
use swingscope_dsp::meter::Status;
use swingscope_gui::{MIN_SIZE, Model, Unit, View};

use crate::{Window, scenes};

fn window() -> Window {
    let mut window = Window::open_at(Model::default(), MIN_SIZE, 1.0);
    window.change_scene(|scene| *scene = scenes::drummer());
    window
}

#[test]
fn a_lane_gives_each_drums_own_swing_and_how_late_it_is() {
    let mut window = window();
    let kit = window.0.state().scene.kit.clone();
    let of = |drum| kit.drums.iter().find(|it| it.drum == drum).unwrap();
    let snare_ms = of(Drum::Snare).behind_kit_ms.unwrap();
    assert!(snare_ms > 4.0 && window.shows(&format!("+{snare_ms:.0}")));
    assert!(window.shows(&of(Drum::Cymbal).reading.unwrap().ratio.to_string()));
    for unit in [Unit::Percent, Unit::Milliseconds] {
        window.change(|model| model.settings.unit = unit);
        assert_eq!(window.text_faults(), [""; 0]);
    }
}

#[test]
fn a_click_on_a_lane_follows_its_drum_and_both_views_say_so() {
    let mut window = window();
    assert!(!window.shows("Cymbals  ·"));
    window.click("Follow: Cymbals");
    assert_eq!(window.0.state().scene.kit.followed, Some(Drum::Cymbal));
    for view in [View::Meter, View::Practice] {
        window.change(|model| model.settings.view = view);
        assert!(window.shows("Cymbals  ·  Swing"));
        assert_eq!(window.text_faults(), [""; 0]);
    }
}

#[test]
fn a_followed_drum_without_off_beats_is_named_and_one_click_returns_to_the_kit() {
    let mut window = window();
    window.click("Follow: Snare");
    window.change(|model| model.snapshot.status = Status::NoOffBeats);
    assert!(window.shows("Following only: Snare"));
    window.click("Use whole kit");
    assert_eq!(window.0.state().scene.kit.followed, None);
}

#[test]
fn the_autocorrelation_is_one_click_away() {
    let mut window = window();
    window.click("Details: Autocorrelation");
    assert!(!window.shows("Follow: Kick"));
    assert_eq!(window.text_faults(), [""; 0]);
    window.click("Details: Drums");
    assert!(window.shows("Follow: Kick"));
}
