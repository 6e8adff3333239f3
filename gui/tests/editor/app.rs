//! The app's transport and devices.

use std::sync::LazyLock;

use egui::Key;
use swingscope_gui::{
    App, AppEvent, Event, HostState, Mode, Page, RoundTrip, Scene, TempoSource, Trouble,
};

use crate::{Window, scenes};

pub(crate) static SCENE: LazyLock<Scene> = LazyLock::new(scenes::in_the_app);

fn window() -> Window {
    Window::showing(&SCENE, App::MIN_SIZE)
}

fn change_app(window: &mut Window, change: impl FnOnce(&mut App)) {
    window.change_scene(|scene| change(scene.app.as_mut().unwrap()));
}

fn app(window: &Window) -> &App {
    window.scene().app.as_ref().unwrap()
}

#[test]
fn the_space_bar_starts_and_stops_unless_a_value_is_typed() {
    let mut window = window();
    window.0.key_press(Key::Space);
    window.0.run();
    change_app(&mut window, |app| app.is_playing = false);
    window.click("Tempo source: Detect");
    window.0.key_press(Key::Space);
    window.0.run();
    assert_eq!(window.model().params.tempo_source, TempoSource::Host);
    window.type_in("Tempo", "96", Key::Space);
    assert_eq!(window.events(), [false, true].map(|it| Event::App(AppEvent::Play(it))));
}

#[test]
fn the_tempo_the_meter_the_count_in_and_the_ladder_are_set_in_the_window() {
    let mut window = window();
    assert!(window.shows("10 · 3") && window.shows("3 in the pocket"));
    for (name, text) in
        [("Tempo", "96"), ("Count-in", "2"), ("Ladder step", "+6 BPM"), ("Ladder bars", "900")]
    {
        window.type_in(name, text, Key::Enter);
    }
    window.click("Previous meter");
    let (setup, params) = (&app(&window).setup, window.model().params);
    assert_eq!((params.tempo_bpm, params.tempo_source), (96.0, TempoSource::Host));
    assert_eq!((setup.meter.to_string(), setup.count_in_bars), ("3/4".into(), 2));
    assert_eq!((setup.ladder.step_bpm, setup.ladder.bars), (6, 64));
    window.change(|model| model.reference = None);
    assert!(window.shows("Needs a reference"));
    assert_eq!(window.text_faults(), [""; 0]);
}

#[test]
fn a_missing_input_is_named_and_one_click_leads_to_the_others() {
    let mut window = window();
    change_app(&mut window, |app| {
        (app.setup.input, app.setup.channel) = (Some("Old mic".into()), Some(5));
        app.trouble = Some(Trouble::Input("Old mic is missing.".into()));
    });
    assert!(window.shows("Old mic is missing."));
    window.click("Choose…");
    assert!(window.shows("Old mic (missing)"));
    window.click("Input: USB Audio");
    assert_eq!(app(&window).setup.channel, None);
    ["Channel: 2", "Output: Headphones", "Measure"]
        .into_iter()
        .for_each(|name| _ = window.click(name));
    let setup = app(&window).setup.clone();
    assert_eq!(
        (setup.input.as_deref(), setup.channel, setup.output.as_deref()),
        (Some("USB Audio"), Some(1), Some("Headphones"))
    );
    assert_eq!(window.events(), [Event::App(AppEvent::Measure)]);
}

#[test]
fn every_view_and_warning_fits_the_smallest_window_and_none_speaks_of_a_host() {
    let mut window = window();
    let troubles =
        [Trouble::Clipping, Trouble::HearsClick, Trouble::Silence, Trouble::Output("Gone.".into())];
    for (view, trouble) in ["Overview", "Practice", "Groove", "Audio"].into_iter().zip(troubles) {
        window.click(&format!("View: {view}"));
        change_app(&mut window, |app| {
            (app.trouble, app.round_trip) = (Some(trouble), RoundTrip::Unheard(150.0))
        });
        assert_eq!(window.text_faults(), [""; 0], "{view}");
        window.change_scene(|scene| {
            (scene.model.snapshot, scene.host) = (Default::default(), HostState::Suspended);
            scene.model.params.mode = Mode::Reswing;
        });
        assert!(!window.shows("host") && !window.shows("Host"), "{view}");
        assert_eq!(window.text_faults(), [""; 0], "{view}");
        window.change_scene(|scene| *scene = SCENE.clone());
    }
    window.change_scene(|scene| (scene.app, scene.page) = (None, Some(Page::Audio)));
    assert!(window.shows("Tolerance"), "a plugin has no such page");
}
