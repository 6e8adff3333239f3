use std::fs;

use swingscope_dsp::synth::{Groove, Voice};

use crate::studio::{RATE, Studio, assert_near, has_ffmpeg};

const GRID: &str = "--bpm 120 --first-beat 0";

#[test]
fn the_output_measures_at_the_target_however_the_clock_is_given() {
    let studio = Studio::new();
    let drums = Groove::shuffle(120.0, 1.2).render(12.0, RATE.into());
    studio.save("in.wav", &[vec![0.0; RATE as usize / 5], drums].concat(), 2, 16);
    studio.write(
        "in.beats",
        (0..24).map(|i| format!("{}\n", 0.2 + f64::from(i) / 2.0)).collect::<String>(),
    );
    for (flags, ratio) in [
        ("--to 2 --bpm 120 --first-beat 0.2", 2.0),
        ("--to 60% --beats in.beats", 1.5),
        ("--to 2 --bpm 120", 2.0),
        ("--to 2", 2.0),
        ("--to 1 --from 1.2 --tighten 100 --grid 8", 1.0),
        ("--to 2 --amount 50 --bpm 120", 1.54),
    ] {
        let summary = studio.ok(&format!("reswing in.wav out.flac {flags}"));
        assert!(summary.starts_with("out.flac: from 1.2"), "{flags}: {summary}");
        let got = studio.json("analyze out.flac --bpm 120 --first-beat 0.2 --grid 8");
        assert_near(&got["ratio"], ratio, 0.04);
    }
}

#[test]
fn at_amount_zero_every_depth_and_layout_comes_back_sample_for_sample() {
    let studio = Studio::new();
    let drums = Groove::shuffle(120.0, 1.5).render(2.001, RATE.into());
    for (channels, bits) in [(1, 8), (2, 16), (6, 24), (1, 32), (2, 0)] {
        studio.save("in.wav", &drums, channels, bits);
        studio.ok(&format!("reswing in.wav out.wav --to 2 --amount 0 {GRID}"));
        assert!(studio.load("out.wav") == studio.load("in.wav"), "{channels} x {bits}");
    }
}

#[test]
fn the_flac_that_is_written_is_what_another_decoder_reads() {
    if !has_ffmpeg() {
        return;
    }
    let studio = Studio::new();
    studio.save("in.wav", &Groove::shuffle(120.0, 1.5).render(3.0, RATE.into()), 2, 24);
    for name in ["out.wav", "out.FLAC"] {
        studio.ok(&format!("reswing in.wav {name} --to 2 {GRID}"));
    }
    studio.ffmpeg("-i out.FLAC -c:a pcm_s24le decoded.wav");
    assert!(studio.load("decoded.wav") == studio.load("out.wav"));
    assert!(studio.load("decoded.wav") != studio.load("in.wav"));
}

#[test]
fn what_flac_cannot_keep_is_warned_of_or_refused() {
    let studio = Studio::new();
    let drums = Groove::shuffle(120.0, 1.5).render(2.0, RATE.into());
    studio.save("hot.wav", &drums.iter().map(|sample| 20.0 * sample).collect::<Vec<_>>(), 1, 0);
    let run = studio.run(&format!("reswing hot.wav out.flac --to 2 {GRID}"));
    assert!(
        run.code == Some(0) && run.err.contains("24 bits") && run.err.contains("clipped"),
        "{run:?}"
    );
    studio.save("wide.wav", &drums, 10, 16);
    studio.fails(&format!("reswing wide.wav out.flac --to 2 {GRID}"), 1, "at most 8 channels");
}

#[test]
fn the_input_is_never_overwritten_under_any_name() {
    let studio = Studio::new();
    studio.record("in.wav", Groove::shuffle(120.0, 1.5), 2.0);
    let original = studio.read("in.wav");
    fs::create_dir(studio.path("sub")).unwrap();
    fs::hard_link(studio.path("in.wav"), studio.path("hard.wav")).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink("in.wav", studio.path("soft.wav")).unwrap();
    for name in ["in.wav", "./sub/../in.wav", "hard.wav", "soft.wav"] {
        if studio.path(name).exists() {
            studio.fails(&format!("reswing in.wav {name} --to 2 {GRID}"), 2, "never overwritten");
            studio.fails(&format!("reswing {name} in.wav --to 2 {GRID}"), 2, "never overwritten");
        }
    }
    assert!(studio.read("in.wav") == original);
}

#[test]
fn a_failure_leaves_the_old_output_and_no_temporary_file() {
    let studio = Studio::new();
    studio.save("silence.wav", &[0.0; 3 * RATE as usize], 1, 16);
    studio.write("out.wav", "the last good take");
    studio.fails("reswing silence.wav out.wav --to 2", 1, "no beat was found");
    studio.fails("reswing silence.wav out.wav --to 2 --bpm 120", 1, "--first-beat");
    studio.fails(
        &format!("reswing silence.wav no/out.wav --to 2 {GRID}"),
        1,
        "folder does not exist",
    );
    assert_eq!(studio.read("out.wav"), b"the last good take");
    assert_eq!(studio.names(), ["out.wav", "silence.wav"]);
}

#[cfg(unix)]
#[test]
fn the_output_gets_ordinary_permissions_and_a_protected_file_is_left_alone() {
    use std::os::unix::fs::PermissionsExt;

    let studio = Studio::new();
    studio.record("in.wav", Groove::shuffle(120.0, 1.5), 2.0);
    let call = format!("reswing in.wav out.wav --to 2 {GRID}");
    studio.ok(&call);
    let permissions = |name| fs::metadata(studio.path(name)).unwrap().permissions();
    assert_eq!(permissions("out.wav"), permissions("in.wav"));
    fs::set_permissions(studio.path("out.wav"), fs::Permissions::from_mode(0o444)).unwrap();
    studio.fails(&call, 1, "out.wav: the file is read-only");
}

#[test]
fn a_loop_that_is_asked_for_the_swing_that_it_reads_comes_back_as_it_was() {
    // The first of its few sixteenths comes after three straight eighths.
    let rows = &[(Voice::Kick, "X..."), (Voice::Hat, "..X..x.x..X..x.x")];
    let studio = Studio::new();
    studio.record("loop.wav", Groove { rows, ..Groove::funk(126.0, 1.9) }, 3.8);
    let clock = "--bpm 126 --first-beat 0";
    let read = studio.json(&format!("analyze loop.wav {clock}"));
    assert_eq!(read["grid"], 16);
    studio.run(&format!("reswing loop.wav out.wav --to {} {clock}", read["ratio"]));
    assert!(studio.load("out.wav") == studio.load("loop.wav"));
}

#[test]
fn the_tempo_grid_and_offset_are_printed_for_each_section() {
    let studio = Studio::new();
    let feels = [1.0, 2.0].map(|ratio| Groove::shuffle(120.0, ratio).render(12.0, RATE.into()));
    studio.save("in.wav", &feels.concat(), 1, 16);
    let summary = studio.ok(&format!("reswing in.wav out.wav --to 1.5 {GRID}"));
    let tail = "to 1.50:1 (60.0 %) on the 1/8 grid at 120.0 BPM, offset 0 ms";
    let lines: Vec<_> = summary.lines().collect();
    assert!(lines[0].starts_with("out.wav at 0.0 s: from 1.00:1"), "{summary}");
    assert!(lines[1].starts_with("out.wav at 12.0 s: from 2.0"), "{summary}");
    assert!(lines.len() == 2 && lines.iter().all(|line| line.ends_with(tail)), "{summary}");
    for bar in studio.json(&format!("analyze out.wav {GRID}"))["bars"].as_array().unwrap() {
        assert_near(&bar["ratio"], 1.5, 0.03);
    }
}

#[test]
fn audio_far_off_the_clock_is_warned_of_unless_the_offset_is_given() {
    let studio = Studio::new();
    studio.record("in.wav", Groove { lag_ms: 200.0, ..Groove::shuffle(120.0, 2.0) }, 9.0);
    let run = studio.run(&format!("reswing in.wav found.wav --to 1.5 {GRID}"));
    assert!(run.err.contains("+200 ms from the clock"), "{run:?}");
    studio.ok(&format!("reswing in.wav given.wav --to 1.5 --offset 200ms {GRID}"));
    for name in ["found.wav", "given.wav"] {
        assert_near(&studio.json(&format!("analyze {name} --bpm 120"))["ratio"], 1.5, 0.03);
    }
    studio.fails("reswing in.wav out.wav --to 2 --offset 501", 2, "-500 to 500");
}

#[test]
fn like_takes_its_target_from_a_recording() {
    let studio = Studio::new();
    studio.record("in.wav", Groove::shuffle(120.0, 1.0), 7.0);
    studio.record("record.wav", Groove::shuffle(96.0, 1.7), 9.0);
    studio.save("silence.wav", &[0.0; RATE as usize], 1, 16);
    for material in ["drums", "tonal"] {
        studio
            .ok(&format!("reswing in.wav out.wav --like record.wav --material {material} {GRID}"));
        assert_near(&studio.json(&format!("analyze out.wav {GRID}"))["ratio"], 1.7, 0.03);
    }
    studio.fails("reswing in.wav out.wav --like silence.wav", 1, "silence.wav: no reading");
    studio.fails("reswing in.wav out.wav --like record.wav --to 2", 2, "cannot be used with");
    studio.fails("reswing in.wav out.wav", 2, "--like");
}

#[test]
fn the_microphones_of_a_take_move_alike_and_keep_their_own_shapes() {
    let studio = Studio::new();
    let groove = Groove { jitter_ms: 5.0, ..Groove::shuffle(120.0, 1.2) };
    let kick = Groove { rows: &groove.rows[1..2], ..groove }.render(5.0, RATE.into());
    let kit = groove.render(5.3, RATE.into());
    studio.save("kick.wav", &kick, 1, 0);
    studio.save("kit.wav", &kit, 2, 24);
    let rest: Vec<_> = kit.iter().zip(&kick).map(|(kit, kick)| kit - kick).collect();
    studio.save("rest.wav", &rest, 1, 0);
    let call = format!("reswing kick.wav kit.wav rest.wav out --to 2 --tighten 50 {GRID}");
    studio.fails(&call, 2, "a folder, which has to exist");
    fs::create_dir(studio.path("out")).unwrap();
    studio.ok(&call);

    let [kick, kit, rest] = ["kick.wav", "kit.wav", "rest.wav"].map(|name| {
        let (input, output) = (studio.load(name), studio.load(&format!("out/{name}")));
        assert_eq!((input.0, input.1.len()), (output.0, output.1.len()));
        output.1
    });
    assert_near(&studio.json(&format!("analyze out/kit.wav {GRID}"))["ratio"], 2.0, 0.05);
    let errors = (0..4 * RATE as usize).map(|at| (kick[at] + rest[at] - kit[2 * at]).abs());
    assert!(errors.fold(0.0, f32::max) < 0.002, "they no longer sum to the kit");

    studio.fails(&format!("reswing kick.wav kit.wav . --to 2 {GRID}"), 2, "never overwritten");
    studio.fails(&format!("reswing kick.wav ./kick.wav out --to 2 {GRID}"), 2, "different names");
}
