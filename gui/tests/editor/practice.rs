//! The practice view's controls.

use egui::{Key, Role, vec2};
use swingscope_dsp::Ratio;
use swingscope_dsp::practice::{ClickMode, Reference};
use swingscope_gui::{Action, Loader, Model, Notice};

use crate::Window;
use crate::scenes::{lesson, reading, set_reading};

fn open() -> Window {
    let mut window = Window::open(Model::default());
    window.click("View: Practice");
    window
}

#[test]
fn a_reference_is_typed_captured_loaded_or_cleared() {
    let mut window = open();
    let typed = Reference::Typed(Ratio::new(1.5).unwrap());
    assert_eq!(
        window.type_in("Reference", "3:2", Key::Enter),
        [Action::SetReference(Some(typed.clone()))]
    );

    assert_eq!(window.click("Capture"), []);
    window.change(|model| set_reading(model, reading(1.7)));
    let captured = Reference::Captured(reading(1.7));
    assert_eq!(window.click("Capture"), [Action::SetReference(Some(captured))]);

    window.change(|model| model.reference = Some(typed));
    assert_eq!(window.click("Clear"), [Action::SetReference(None)]);
    assert_eq!(window.click("Load…"), [Action::LoadReference]);
    window.change(|model| model.loader = Loader::Loading { name: "a.wav".into(), progress: None });
    assert_eq!(window.click("Load…"), []);
    assert_eq!(window.click("Cancel"), [Action::CancelLoad]);
}

#[test]
fn the_tuner_says_which_way_to_go_and_follows_the_tolerance() {
    let mut window = open();
    window.change(|model| model.reference = Some(Reference::Typed(Ratio::from_share(0.6))));
    for (percent, words, number) in [
        (57.0, "Swing more", "−15 ms"),
        (60.4, "In the pocket", "+2 ms"),
        (61.26, "Swing less", "+7 ms"),
    ] {
        window.change(|model| set_reading(model, reading(percent / (100.0 - percent))));
        assert!(window.shows(words) && window.shows(number), "{words}");
    }
    window.type_in("Tolerance", "12", Key::Enter);
    assert!(window.shows("In the pocket"));
}

#[test]
fn the_click_is_off_until_chosen_and_then_shows_in_both_views() {
    let mut window = open();
    assert!(!window.shows("Click on"));
    window.click("Click: Swung");
    window.drag(window.centre(Role::SpinButton, "Click level"), vec2(0.0, -200.0));
    window.let_go();
    window.click("View: Overview");
    let settings = window.model().settings;
    assert_eq!((settings.click_mode, settings.click_level_db), (ClickMode::Swung, 0.0));
    assert!(window.shows("Click on"));
}

#[test]
fn a_click_elsewhere_takes_the_typed_value_and_does_its_own_work_too() {
    let mut window = open();
    window.type_in("Tolerance", "9", Key::End);
    window.click("Click: Straight");
    let settings = window.model().settings;
    assert_eq!((settings.tolerance_ms, settings.click_mode), (9.0, ClickMode::Straight));
}

#[test]
fn absurd_saved_takes_and_references_are_still_drawn() {
    let take = |number: u32, value: f64| {
        serde_json::json!({
            "number": number, "duration_s": value, "tempo": 500, "grid": "1/16",
            "ratio": value.abs(), "spread_ms": value, "drift_ms": value, "in_zone": value,
            "goal": {"ratio": value.abs(), "tolerance_ms": value},
            "hit_ticks": ([i32::MIN, 7, 7, i32::MAX].repeat(50)),
        })
    };
    let saved = [take(0, 1e308), take(0, -1e-308), take(u32::MAX, -1e308), take(5, 1.0)];
    let mut window = open();
    for ratio in [1e-308, 1e308] {
        window.change(|model| {
            model.takes = serde_json::from_value(saved.to_vec().into()).unwrap();
            model.reference = Ratio::new(ratio).map(Reference::Typed);
            set_reading(model, reading(1.5));
        });
        assert_eq!(window.click_later("Delete take 2"), [Action::DeleteTake(2)]);
    }
}

#[test]
fn takes_are_compared_exported_and_deleted_but_all_only_when_asked_twice() {
    let mut window = Window::open(lesson());
    assert!(window.shows("(takes 5 and 6)"));
    window.click("Take 4");
    assert!(window.shows("Play the same bars twice"));
    assert_eq!(window.click("Export CSV…"), [Action::ExportTakes]);
    assert_eq!(window.click_later("Delete take 5"), [Action::DeleteTake(5)]);

    assert_eq!(window.click_later("Delete all"), []);
    window.click("Take 4");
    assert_eq!(window.click_later("Delete all"), []);
    assert_eq!(window.click("Sure?"), [], "a double-click is no answer");
    assert_eq!(window.click_later("Sure?"), [Action::ClearTakes]);
}

#[test]
fn a_notice_can_be_dismissed() {
    let mut window = open();
    window.change(|model| model.notice = Some(Notice::Done("Exported".into())));
    assert_eq!(window.click("Dismiss"), [Action::DismissNotice]);
}
