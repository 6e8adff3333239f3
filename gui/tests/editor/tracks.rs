//! The tracks view.

use egui::{Key, Role};
use egui_kittest::kittest::Queryable;
use swingscope_dsp::practice::Reference;
use swingscope_dsp::reswing::Aim;
use swingscope_gui::{Event, MIN_SIZE, Unit};

use crate::{Window, scenes};

fn window() -> Window {
    Window::showing(&scenes::band(), MIN_SIZE)
}

/// Clicks the button with this `face` in the row of the other track with this `index`.
fn click_in_row(window: &mut Window, face: &str, index: usize) {
    window.0.get_all_by_role_and_label(Role::Button, face).nth(index).unwrap().click();
    window.0.run();
}

#[test]
fn the_list_says_who_disagrees_in_every_unit() {
    let mut window = window();
    assert!(window.shows("−19 ms") && window.shows("0 ms") && !window.shows("no other"));
    for unit in [Unit::Ratio, Unit::Percent, Unit::Milliseconds] {
        window.change(|model| model.settings.unit = unit);
        assert_eq!(window.text_faults(), [""; 0]);
    }
}

#[test]
fn alone_it_says_so_and_why_that_may_be() {
    let mut window = window();
    window.change_scene(|scene| scene.tracks.truncate(1));
    assert!(window.shows("It sees no other Swingscope") && window.shows("a process of its own"));
    assert_eq!(window.text_faults(), [""; 0]);
}

#[test]
fn match_takes_what_is_heard_from_a_track() {
    let mut window = window();
    click_in_row(&mut window, "Groove", 1);
    let groove = window.scene().groove.clone().unwrap();
    assert_eq!(
        (groove.name.as_str(), Some(groove.groove)),
        ("Shaker loop", window.scene().tracks[2].groove)
    );
    assert_eq!(window.scene().effect.aim, Aim::Groove);
    for (index, target) in [(1, 1.38), (0, 1.62)] {
        click_in_row(&mut window, "Swing", index);
        assert!((window.model().params.target.value() - target).abs() < 1e-9);
        assert_eq!(window.scene().effect.aim, Aim::Target);
    }
}

#[test]
fn send_goes_to_the_chosen_tracks_that_are_still_there() {
    let mut window = window();
    window.click("Send");
    ["Send to Bass", "Send to Keys", "Send"].into_iter().for_each(|name| _ = window.click(name));
    window.click("All");
    window.change_scene(|scene| _ = scene.tracks.remove(1));
    window.click("Send");
    assert_eq!(window.events(), [Event::Send(vec![2, 4]), Event::Send(vec![3, 4, 5])]);
}

#[test]
fn a_name_is_typed_with_the_keys_taken_from_the_host_and_escape_drops_it() {
    let mut window = window();
    for key in [Key::Escape, Key::Enter] {
        window.wait(1.0);
        window.click("Track name");
        assert!(window.0.state().editor.wants_keys());
        window.0.get_by_role(Role::TextInput).type_text(" bus");
        window.0.run();
        window.0.key_press(key);
        window.0.run();
    }
    assert_eq!(window.events(), [Event::Rename("Drums bus".into())]);
    assert!(!window.0.state().editor.wants_keys());
}

#[test]
fn a_teacher_is_followed_and_named_in_the_practice_view() {
    let mut window = window();
    click_in_row(&mut window, "Follow", 2);
    window.change_scene(|scene| {
        (scene.tracks[3].is_followed, scene.teacher) = (true, Some(("Keys".into(), false)));
        scene.model.reference = Some(Reference::Captured(scenes::reading(1.66)));
    });
    click_in_row(&mut window, "Follow", 2);
    assert_eq!(window.events(), [Event::FollowTrack(Some(4)), Event::FollowTrack(None)]);
    window.click("View: Practice");
    assert!(window.shows("Keys") && window.shows("Its last reading holds"));
    assert_eq!(window.text_faults(), [""; 0]);
}
