//! Limbs, gaps, weeks and records.

use egui::{Key, Role, vec2};
use swingscope_dsp::hits::Drum;
use swingscope_dsp::practice::{ClickMode, Entry, Gaps, Passage};
use swingscope_gui::{Action, Event, HostState, MIN_SIZE, TempoSource};

use crate::{Window, app::SCENE};

/// The plugin, with a record.
fn window() -> Window {
    let mut scene = SCENE.clone();
    scene.app = None;
    Window::showing(&scene, MIN_SIZE)
}

fn studied(window: &mut Window) -> Passage {
    let [Event::Study(passage)] = &window.events()[..] else { panic!("nothing is measured") };
    passage.clone()
}

#[test]
fn the_dial_follows_a_drum_and_the_late_snare_is_named() {
    let mut window = window();
    assert!(window.shows("The snare is 14 ms behind the cymbals."));
    window.click("Dial: Snare");
    assert_eq!(window.scene().kit.followed, Some(Drum::Snare));
    window.change_scene(|scene| {
        scene.kit.drums.iter_mut().for_each(|it| it.lag_margin_ms = Some(20.0))
    });
    assert!(window.shows("No drum stands out"));
}

#[test]
fn gaps_are_typed_and_their_drift_is_told_during_a_take_and_after_it() {
    let mut window = window();
    window.type_in("Bars on", "2", Key::Enter);
    window.type_in("Bars off", "6 bars", Key::Enter);
    assert_eq!(window.scene().gaps, Gaps::new(2, 6));
    assert!(window.shows("Last gap: tempo +1.2 %, swing −5 ms, back 43 ms early."));
    window.change_scene(|scene| {
        let mut entry = Entry::from(scene.model.current_take.take().unwrap());
        entry.gap = scene.gap.take();
        scene.log.as_mut().unwrap().push(entry);
    });
    assert!(window.shows("Gaps of take 43: tempo +1.2 %"));
    assert_eq!(window.text_faults(), [""; 0]);
}

#[test]
fn ten_thousand_takes_are_dated_plotted_by_week_and_deleted_one_by_one() {
    let mut window = window();
    window.click("Plot: By week");
    assert!(window.shows("14 Dec, 1 min") && window.shows("19 Dec") && window.shows("In pocket"));
    window.change_scene(|scene| {
        let log = scene.log.as_mut().unwrap();
        let entries: Vec<_> = log.entries().iter().map(|entry| Entry::clone(entry)).collect();
        log.extend(entries.into_iter().cycle().take(10_000 - 42));
    });
    for plot in ["Plot: By tempo", "Plot: By week"] {
        window.click(plot);
        assert_eq!(window.text_faults(), [""; 0]);
    }
    assert_eq!(window.click("Delete take 10000"), [Action::DeleteTake(10_000)]);
}

#[test]
fn a_record_comes_to_the_front_as_it_is_loaded_and_a_passage_is_dragged_out_and_corrected() {
    let mut window = window();
    assert!(!window.shows("All of it"));
    window.change_scene(|scene| scene.record = None);
    window.change_scene(|scene| scene.record = SCENE.record.clone());
    assert_eq!(window.text_faults(), [""; 0]);
    window.drag(window.centre(Role::Slider, "Passage"), vec2(-123.0, 0.0));
    window.let_go();
    let span_s = studied(&mut window).span_s.unwrap();
    assert!((span_s.start - 10.0).abs() < 0.2 && (span_s.end - 20.0).abs() < 0.1, "{span_s:?}");
    for (button, bpm) in [("Half", 66.0), ("Double", 264.0)] {
        window.click(button);
        assert_eq!(studied(&mut window).tempo.map(|it| it.bpm()), Some(bpm));
    }
    window.type_in("Record's tempo", "99", Key::Enter);
    let typed = studied(&mut window);
    assert!(typed.tempo.is_some_and(|it| it.bpm() == 99.0) && typed.span_s.is_some());
    window.click("All of it");
    assert_eq!(studied(&mut window).span_s, None);
    window.click("Find it");
    assert_eq!(studied(&mut window).tempo, None);
}

#[test]
fn the_record_is_heard_as_a_swung_click_without_taking_a_playing_hosts_tempo_away() {
    let mut window = window();
    window.click("Show: Record");
    window.click("Hear it");
    assert_eq!(
        (window.model().settings.click_mode, window.model().params.tempo_source),
        (ClickMode::Swung, TempoSource::Host)
    );
    window.change_scene(|scene| {
        (scene.host, scene.model.params.tempo_bpm) = (HostState::Stopped, 60.0)
    });
    window.click_later("Hear it");
    assert_eq!(
        (window.model().params.tempo_bpm, window.model().params.tempo_source),
        (132.0, TempoSource::Manual)
    );
}
