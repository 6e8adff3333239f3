//! Parameters and saved state.

use anyhow::Result;
use serde_json::{Value, json};
use swingscope_dsp::{
    Clock,
    meter::Status,
    synth::{Groove, Voice, noise, render},
};

use swingscope_tests::attacks::shift;

use crate::{RATE, assert_reads, inactive_plugin, play, plugin};

/// Saved by the first release. It must open whole for ever, so it is never edited.
const VERSION_1: &str = include_str!("../../fixtures/state-1.json");
/// Likewise, with a lock, a groove, a name and a teacher.
const VERSION_2: &str = include_str!("../../fixtures/state-2.json");

#[test]
fn the_parameters_have_their_published_names_ranges_and_defaults() -> Result<()> {
    let expected = [
        ["Mode", "Meter", "Re-swing live", "Meter"],
        ["Grid", "Auto", "1/16", "Auto"],
        ["Target", "1.00:1", "3.50:1", "2.00:1"],
        ["Amount", "0 %", "100 %", "100 %"],
        ["Tighten", "0 %", "100 %", "0 %"],
        ["Tempo Source", "Host", "Detect", "Host"],
        ["Tempo", "30.00 BPM", "320.00 BPM", "120.00 BPM"],
        ["Bypass", "Off", "On", "Off"],
        ["From", "Measured", "Locked", "Measured"],
        ["Played", "0.50:1", "3.50:1", "1.00:1"],
        ["Offset", "-500 ms", "500 ms", "0 ms"],
        ["Material", "Drums", "Tonal", "Drums"],
        ["Aim", "Target", "Groove", "Target"],
        ["Accent", "0 %", "100 %", "0 %"],
    ];
    let mut plugin = inactive_plugin()?;
    let parameters = plugin.parameters();
    assert_eq!(parameters.len(), expected.len());
    for (parameter, [name, texts @ ..]) in parameters.iter().zip(expected) {
        assert_eq!((parameter.name.as_str(), parameter.is_automatable), (name, name != "Mode"));
        let values = [*parameter.range.start(), *parameter.range.end(), parameter.default];
        assert_eq!(values.map(|value| plugin.text_of(parameter, value).unwrap()), texts);
    }
    Ok(())
}

#[test]
fn every_parameters_text_round_trips() -> Result<()> {
    let mut plugin = inactive_plugin()?;
    for parameter in plugin.parameters() {
        for step in 0..=997 {
            let text =
                plugin.text_of(&parameter, parameter.range.end() * f64::from(step) / 997.0)?;
            let value = plugin.value_of(&parameter, &text)?;
            assert_eq!(plugin.text_of(&parameter, value)?, text);
        }
        assert!(parameter.name == "Bypass" || plugin.value_of(&parameter, "NaN").is_err());
    }
    Ok(())
}

#[test]
fn a_take_is_kept_and_state_saved_loaded_and_saved_again_is_identical() -> Result<()> {
    let groove = Groove { jitter_ms: 3.0, ..Groove::shuffle(117.0, 1.7) };
    let mut first = plugin(RATE, 1, &[("Target", "58%"), ("Tempo", "97,3 bpm")])?;
    play(&mut first, &groove, 10.0, 512)?;
    first.play(&mut [vec![0.0; RATE as usize]], 512, Clock::Free(groove.tempo))?;
    first.reading()?;
    let ratio = first.session()?["takes"][0]["ratio"].as_f64().expect("a take");
    assert!((ratio - 1.7).abs() < 0.06, "{ratio}");

    let (saved, mut second) = (first.save()?, inactive_plugin()?);
    second.load(&saved)?;
    assert_eq!(String::from_utf8_lossy(&second.save()?), String::from_utf8_lossy(&saved));
    Ok(())
}

#[test]
fn a_state_of_version_1_opens_whole() -> Result<()> {
    let mut plugin = inactive_plugin()?;
    for (name, text) in [
        ("From", "Locked"),
        ("Played", "2"),
        ("Offset", "9"),
        ("Material", "Tonal"),
        ("Aim", "Groove"),
        ("Accent", "50"),
    ] {
        plugin.set(name, text)?;
    }
    plugin.load_json(VERSION_1)?;
    let texts = ["Re-swing live", "1/16", "1.63:1", "80 %", "25 %", "Manual", "97.50 BPM", "On"];
    let later = ["Measured", "1.00:1", "0 ms", "Drums", "Target", "0 %"];
    for (parameter, text) in plugin.parameters().iter().zip(texts.into_iter().chain(later)) {
        assert_eq!(plugin.text(&parameter.name)?, text);
    }
    let saved: Value = serde_json::from_str(VERSION_1)?;
    let saved: Value = serde_json::from_str(saved["fields"]["session"].as_str().expect("text"))?;
    let session = plugin.session()?;
    for field in ["settings", "reference", "takes", "window", "last"] {
        assert!(!saved[field].is_null());
        assert_eq!(session[field], saved[field]);
    }
    assert!(session["follow"].is_null(), "the whole kit");
    Ok(())
}

#[test]
fn a_state_of_version_1_does_what_it_did_even_after_a_later_one() -> Result<()> {
    let mut plugin = plugin(RATE, 1, &[])?;
    plugin.load_json(VERSION_2)?;
    plugin.load_json(VERSION_1)?;
    assert!(plugin.session()?["groove"].is_null());
    plugin.load_json(&VERSION_1.replace(r#"\"swung\""#, r#"\"off\""#))?;
    plugin.set("Tempo Source", "Host")?;
    plugin.set("Bypass", "Off")?;
    let groove = Groove::funk(120.0, 1.0);
    let (input, output) = (groove.render(3.0, RATE), play(&mut plugin, &groove, 3.0, 512)?);
    for sixteenth in 8..20 {
        // 80 % of the way from straight to 1.63:1.
        let due = f64::from(sixteenth % 2) * 0.8 * (1.63 / 2.63 - 0.5) * 0.25 * RATE;
        let frame = (0.125 * f64::from(sixteenth) * RATE).round() as usize;
        let moved = shift(&input, &output[plugin.latency_frames()..], frame) as f64;
        assert!((moved - due).abs() < 0.001 * RATE, "{sixteenth}: {moved}");
    }
    Ok(())
}

#[test]
fn a_state_of_version_2_opens_whole_and_plays_its_groove() -> Result<()> {
    let mut plugin = plugin(RATE, 1, &[])?;
    plugin.load_json(VERSION_2)?;
    let (saved, again): (Value, Value) =
        (serde_json::from_str(VERSION_2)?, serde_json::from_slice(&plugin.save()?[8..])?);
    for (id, value) in saved["params"].as_object().expect("parameters") {
        assert_eq!(&again["params"][id], value, "{id}");
    }
    let saved: Value = serde_json::from_str(saved["fields"]["session"].as_str().expect("text"))?;
    let session = plugin.session()?;
    for (field, value) in saved.as_object().expect("fields").iter().filter(|it| it.0 != "version") {
        assert_eq!(&session[field], value, "{field}");
    }

    plugin.load_json(&VERSION_2.replace(r#"\"swung\""#, r#"\"off\""#))?;
    let groove = Groove { lag_ms: 12.0, ..Groove::shuffle(120.0, 1.5) };
    let (input, output) = (groove.render(5.0, RATE), play(&mut plugin, &groove, 5.0, 512)?);
    // Its accents are soft, which `shift` would take for lost attacks.
    let output: Vec<_> = output[plugin.latency_frames()..].iter().map(|it| 2.0 * it).collect();
    for (step, saved) in
        saved["groove"]["groove"]["steps"].as_array().expect("steps").iter().enumerate()
    {
        let played = 0.1 * (step % 2) as f64;
        let frame = ((2.012 + 0.25 * step as f64 + 0.5 * played) * RATE).round() as usize;
        let due = 0.5 * (saved["offset_quarters"].as_f64().expect("a number") - played) * RATE;
        assert!((shift(&input, &output, frame) as f64 - due).abs() < 2.0, "step {step}");
    }
    Ok(())
}

#[test]
fn a_project_keeps_the_drum_that_it_follows() -> Result<()> {
    let groove = |ratio, rows| Groove { rows, ..Groove::shuffle(100.0, ratio) };
    let (hats, kicks) = (groove(1.5, &[(Voice::Hat, "Xx")]), groove(1.7, &[(Voice::Kick, "Xx")]));
    let audio = render(&[hats.notes(8.0), kicks.notes(8.0)].concat(), 8.0, RATE);
    for (drum, ratio) in [("cymbal", 1.5), ("kick", 1.7)] {
        let mut plugin = plugin(RATE, 1, &[])?;
        let fields = json!({"session": json!({"follow": drum}).to_string()});
        plugin
            .load_json(&json!({"version": "0.1.0", "params": {}, "fields": fields}).to_string())?;
        plugin.play(&mut [audio.clone()], 512, hats.clock(0.0))?;
        assert_reads(plugin.reading()?, ratio);
        assert_eq!(plugin.session()?["follow"], drum);
    }
    Ok(())
}

#[test]
fn a_loaded_click_sounds_only_while_the_transport_runs_and_is_not_measured() -> Result<()> {
    let mut plugin = plugin(RATE, 1, &[])?;
    let session = json!({"settings": {"click_mode": "swung"}, "reference": {"typed": 3.0}});
    let state =
        json!({"version": "0.1.0", "params": {}, "fields": {"session": session.to_string()}});
    plugin.load_json(&state.to_string())?;
    let groove = Groove::shuffle(120.0, 1.2);
    let mut stopped = [vec![0.0; 2 * RATE as usize]];
    plugin.play(&mut stopped, 512, Clock::Free(groove.tempo))?;
    assert!(stopped[0].iter().all(|&sample| sample == 0.0));

    let output = play(&mut plugin, &groove, 6.0, 512)?;
    assert_reads(plugin.reading()?, 1.2);

    let click: Vec<f32> =
        output.iter().zip(groove.render(6.0, RATE)).map(|(out, dry)| out - dry).collect();
    let mut meter = crate::plugin(RATE, 1, &[])?;
    meter.play(&mut [click], 512, groove.clock(0.0))?;
    assert_reads(meter.reading()?, 3.0);
    Ok(())
}

#[test]
fn a_saved_reading_outlasts_the_hiss_of_an_input() -> Result<()> {
    let mut plugin = plugin(RATE, 1, &[])?;
    plugin.load_json(VERSION_1)?;
    let saved = plugin.session()?["last"]["readings"].clone();
    let hiss = noise(1, 20.0, RATE).iter().map(|sample| 0.002 * sample).collect();
    plugin.play(&mut [hiss], 512, Clock::Unknown)?;
    assert_eq!(plugin.reading()?.status, Status::Held);
    assert_eq!(plugin.session()?["last"]["readings"], saved);
    Ok(())
}

#[test]
fn takes_follow_the_transport_with_any_tempo_source_and_mark_the_project() -> Result<()> {
    let groove = Groove::shuffle(120.0, 1.7);
    for source in ["Host", "Manual", "Detect"] {
        let mut plugin = plugin(RATE, 1, &[("Tempo Source", source)])?;
        play(&mut plugin, &groove, 14.0, 512)?;
        plugin.reading()?;
        assert!(!plugin.is_dirty(), "{source}");
        // The drummer plays on, so only the transport can end the take.
        plugin.play(&mut [groove.render(2.0, RATE)], 512, Clock::Free(groove.tempo))?;
        plugin.reading()?;
        assert_eq!(plugin.session()?["takes"].as_array().map(Vec::len), Some(1), "{source}");
        assert!(plugin.is_dirty(), "{source}");
    }
    Ok(())
}

#[test]
fn damaged_and_newer_states_leave_a_working_plugin() -> Result<()> {
    let mut plugin = plugin(RATE, 1, &[])?;
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..300 {
        let mut damaged = VERSION_1.as_bytes().to_vec();
        let at = rng.usize(..damaged.len());
        if rng.bool() {
            damaged.truncate(at)
        } else {
            damaged[at] = rng.choice(*b"-09e\"{}],x").unwrap()
        }
        _ = plugin.load_json(&String::from_utf8_lossy(&damaged));
    }
    assert!(plugin.load(&[0xff; 40]).is_err());

    let newer = json!({"version": "9.0.0", "fields": {"session": "{\"version\": 9}", "more": "?"}, "params": {
        "mode": {"string": "meter"}, "grid": {"i32": 77}, "target": {"f32": 1e30}, "amount": {"f32": -5.0},
        "tempo_source": {"string": "host"}, "tighten": {"bool": true}, "humanize": {"f32": 1.0},
    }});
    plugin.load_json(&newer.to_string())?;
    assert_eq!([plugin.text("Target")?, plugin.text("Amount")?], ["3.50:1", "0 %"]);
    plugin.set("Grid", "Auto")?;
    play(&mut plugin, &Groove::shuffle(120.0, 1.5), 5.0, 512)?;
    assert_reads(plugin.reading()?, 1.5);
    Ok(())
}
