//! Messages name their cause, and their buttons cure it.

use swingscope_dsp::meter::Status;
use swingscope_dsp::practice::ClickMode;
use swingscope_dsp::{Grid, GridChoice, Tempo};
use swingscope_gui::*;

use crate::scenes::{reading, set_reading};
use crate::{Window, gesture};

fn reswinging(host: HostState) -> Window {
    let mut window = Window::open(Model::default());
    window.change(|model| model.params.mode = Mode::Reswing);
    window.change_scene(|scene| scene.host = host);
    window
}

#[test]
fn with_another_tempo_source_the_reswing_blames_that_and_offers_the_hosts() {
    for (source, cause) in [(TempoSource::Manual, "is Manual"), (TempoSource::Detect, "is Detect")]
    {
        let mut window = reswinging(HostState::Playing);
        window.change(|model| model.params.tempo_source = source);
        assert!(window.shows(cause) && !window.shows("Press play"), "{cause}");
        assert_eq!(window.click("Use Host"), gesture(Value::TempoSource(TempoSource::Host)));
        assert!(window.shows("Waiting for off-beats"));
    }
}

#[test]
fn each_state_of_the_host_has_its_own_message() {
    for (host, messages) in [
        (HostState::Stopped, ["No signal", "Press play in the host"]),
        (HostState::NoTransport, ["No signal", "No transport"]),
        (HostState::Suspended, ["The host sends none", "No audio from the host"]),
        (HostState::UnsupportedRate(1234.57), ["runs at 1235 Hz", "Unsupported sample rate"]),
    ] {
        let window = reswinging(host);
        assert!(messages.iter().all(|message| window.shows(message)), "{host:?}");
        assert_eq!(window.text_faults(), [""; 0]);
    }
}

#[test]
fn bypass_and_a_target_that_live_cannot_reach_are_cured_in_a_click() {
    let mut window = reswinging(HostState::Playing);
    let input = reading(1.5).ratio;
    window.change(|model| {
        (model.params.mode, model.params.bypass) = (Mode::ReswingLive, true);
        model.reswing = ReswingState::Moving { input, output: input, out_of_reach: true };
    });
    assert_eq!(window.click("End bypass"), gesture(Value::Bypass(false)));
    assert_eq!(window.click("Use Re-swing"), gesture(Value::Mode(Mode::Reswing)));
}

#[test]
fn a_missing_reading_offers_its_cure() {
    let mut window = Window::open(Model::default());
    window.change_scene(|scene| scene.host = HostState::NoTransport);
    window.change(|model| model.snapshot.status = Status::NoTempo);
    assert_eq!(window.click("Use Detect"), gesture(Value::TempoSource(TempoSource::Detect)));
    assert_eq!(window.click("Use Manual"), gesture(Value::TempoSource(TempoSource::Manual)));

    window.change(|model| {
        model.snapshot.status = Status::NoOffBeats;
        model.params.grid = GridChoice::Fixed(Grid::Sixteenth);
    });
    assert_eq!(window.click("Use Auto"), gesture(Value::Grid(GridChoice::Auto)));
    window.change(|model| model.failure = Some("a fault".into()));
    assert_eq!(window.click("Reset now"), [Action::Reset]);
}

#[test]
fn a_silent_click_says_why_and_is_started_in_a_click() {
    let mut window = Window::open(Model::default());
    window.change(|model| {
        (model.settings.view, model.settings.click_mode) = (View::Practice, ClickMode::Straight);
        model.params.tempo_source = TempoSource::Detect;
        set_reading(model, reading(1.5));
    });
    window.change_scene(|scene| scene.click_waits = true);
    assert!(window.shows("Silent with Detect"));
    window.click("Use Manual");
    assert!(window.shows("Waits for play"));
    window.click("Start now");
    assert!(!window.0.state().scene.click_waits && !window.shows("Waits for play"));
}

#[test]
fn tap_leaves_a_hosts_tempo_alone_and_manual_starts_from_it() {
    let mut window = Window::open(Model::default());
    window.change(|model| model.snapshot.tempo = Tempo::new(132.999_999_78));
    for _ in 0..3 {
        assert_eq!(window.click_later("Tap"), []);
    }
    window.click("Tempo source: Manual");
    let params = window.model().params;
    assert_eq!((params.tempo_source, params.tempo_bpm), (TempoSource::Manual, 133.0));
}

#[test]
fn no_plot_denies_a_held_reading() {
    let mut window = Window::open(Model::default());
    window.change(|model| {
        set_reading(model, reading(1.5));
        model.snapshot.status = Status::Held;
    });
    assert!(window.shows("when the playing resumes") && !window.shows(" yet"));
}

#[test]
fn meter_and_live_name_only_the_modes() {
    use egui_kittest::kittest::Queryable;

    let mut window = Window::open(Model::default());
    window.change(|model| set_reading(model, reading(1.5)));
    for word in ["Meter", "Live"] {
        assert_eq!(window.0.query_all_by_label_contains(word).count(), 1, "{word}");
    }
}
