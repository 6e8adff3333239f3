//! Every state, drawn at every size.

use std::sync::LazyLock;

use egui::{Rect, Shape, vec2};
use swingscope_gui::{DEFAULT_SIZE, MIN_SIZE, Model};

use crate::{Window, scenes};

static STATES: LazyLock<Vec<(&str, Model)>> = LazyLock::new(scenes::every_state);

#[test]
fn every_state_says_what_it_is() {
    let mut window = Window::open(Model::default());
    for (name, model) in STATES.iter() {
        let expected: &[&str] = match *name {
            "meter" => &["Measuring", "Swing  ·  1/8  ·  112.0 BPM", "→  2.00:1"],
            "no-signal" => &["No signal", "Play drums"],
            "no-tempo" => &["No tempo", "Choose Manual or Detect"],
            "no-pulse" => &["No tempo", "No steady pulse"],
            "listening" => &["Listening"],
            "no-off-beats" => &["No off-beats"],
            "failed" | "practice-failed" => &["Analysis stopped", "index out of bounds"],
            "held" => &["Held", "Needs the host's grid"],
            "bypassed" => &["Bypassed"],
            "waiting" => &["Waiting for off-beats"],
            "manual" => &["Tempo is Manual", "Use Host"],
            "straight" => &["Straight  ·", "1.00:1", "Measuring only"],
            "pushed" => &["Pushed  ·  1/16", "0.70:1"],
            "triplets" => &["Triplets  ·"],
            "out-of-reach" => &["out of reach", "only moves notes later"],
            "crowded" => &["12345 gaps", "Permission denied", ">3.50:1"],
            "practice" => &["Swing more", "Captured", "Now", "Your timing repeats to within"],
            "practice-new" => &["No reference", "No takes yet", "Needs a tempo"],
            "practice-silent" => &["No signal"],
            "practice-pocket" => &["In the pocket", "Blue Shuffle", "bar 1 at 1.24 s"],
            "practice-too-much" => &["Swing less", "+125 ms"],
            "practice-held" => &["Held", "Exported 6 takes"],
            "practice-loading" => &["Measuring, 42 %"],
            "practice-load-failed" => &["notes.pdf: not audio", "Silent in bypass"],
            _ => panic!("nothing is expected of {name}"),
        };
        window.cut_to(model);
        for text in expected {
            assert!(window.shows(text), "{name} does not show {text:?}");
        }
        assert_eq!(window.actions(), [], "{name}");
    }
}

#[test]
fn no_text_is_cropped_or_overlaps_in_any_state_at_any_size() {
    let mut faults = Vec::new();
    for (size, scale) in [
        (MIN_SIZE, 1.0),
        (DEFAULT_SIZE, 2.0),
        (vec2(1800.0, MIN_SIZE.y), 1.0),
        (vec2(MIN_SIZE.x, 1100.0), 1.25),
    ] {
        let mut window = Window::open_at(Model::default(), size, scale);
        for (name, model) in STATES.iter() {
            window.cut_to(model);
            faults.extend(window.text_faults().iter().map(|it| format!("{name} at {size}: {it}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_window_may_be_forced_to_nothing_or_fill_a_large_screen() {
    let mut window = Window::open_at(STATES[0].1.clone(), vec2(20.0, 20.0), 1.0);
    for size in [MIN_SIZE, vec2(5120.0, 2880.0)] {
        window.0.set_size(size).run();
        assert_eq!(window.text_faults(), [""; 0]);
    }
}

impl Window {
    /// Shows `model` without sitting through the needle's glide.
    fn cut_to(&mut self, model: &Model) {
        self.0.state_mut().scene.model = model.clone();
        self.0.step();
        self.wait(1.0);
    }

    /// Looks at the ink of every piece of text that was drawn.
    pub(crate) fn text_faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        let mut drawn: Vec<(Rect, &str)> = Vec::new();
        for clipped in &self.0.output().shapes {
            let Shape::Text(shape) = &clipped.shape else { continue };
            let (ink, text) = (shape.visual_bounding_rect().shrink(1.0), shape.galley.text());
            if !ink.is_positive() || !clipped.clip_rect.intersects(ink) {
                continue;
            }
            if shape.galley.elided || !clipped.clip_rect.contains_rect(ink) {
                faults.push(format!("{text:?} is cropped"));
            }
            let under = drawn.iter().filter(|(other, _)| other.intersects(ink));
            faults.extend(under.map(|(_, other)| format!("{text:?} overlaps {other:?}")));
            drawn.push((ink, text));
        }
        assert!(drawn.len() > 30, "the editor was not drawn");
        faults
    }
}
