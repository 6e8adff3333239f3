//! Tempi that are in doubt.

use swingscope_dsp::beats::Guess;
use swingscope_dsp::practice::Reference;
use swingscope_gui::{MIN_SIZE, TempoSource};

use crate::{Window, scenes};

fn doubtful() -> Guess {
    let saved = r#"{"tempo": 96.5, "confidence": 0.48, "rivals": [[125.0, 0.4], [193.0, 0.1], [250.0, 0.03]]}"#;
    serde_json::from_str(saved).unwrap()
}

#[test]
fn detect_says_how_sure_it_is_and_names_a_rival_when_in_doubt() {
    let mut window = Window::open_at(scenes::mix(), MIN_SIZE, 1.0);
    window.change_scene(|scene| scene.guess = Some(doubtful()));
    assert!(!window.shows("48 %"), "the tempo is the host's");
    window.change(|model| model.params.tempo_source = TempoSource::Detect);
    assert!(window.shows("48 %, or 125"));
    assert_eq!(window.text_faults(), [""; 0]);
    window.change_scene(|scene| scene.guess = Some(Guess::certain(doubtful().tempo)));
    assert!(window.shows("100 % sure"));
}

#[test]
fn a_loaded_reference_whose_tempo_is_in_doubt_names_the_others() {
    let mut window = Window::open_at(scenes::lesson(), MIN_SIZE, 1.0);
    window.change_scene(|scene| {
        let (name, reading) = ("jazz.flac".into(), scenes::reading(1.0));
        scene.model.reference = Some(Reference::File { name, reading, bar_one_s: Some(0.3) });
        scene.reference_guess = Some(doubtful());
    });
    assert!(window.shows("Tempo in doubt: or 125 or 193 or 250"));
    assert_eq!(window.text_faults(), [""; 0]);
}
