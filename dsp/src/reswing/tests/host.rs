//! What holds whatever the host does.

use fastrand::Rng;

use super::*;
use crate::{
    TimeSignature, Timeline,
    reswing::{Render, State, transport::Transport},
    synth,
};

const PLAYERS: [(Reach, Material); 3] = [
    (Reach::Full, Material::Drums),
    (Reach::Live, Material::Drums),
    (Reach::Full, Material::Tonal),
];

fn stereo_funk(bpm: f64, seconds: f64) -> Vec<Vec<f32>> {
    let groove = Groove { jitter_ms: 4.0, ..Groove::funk(bpm, 1.2) };
    let left = mix(&groove.render(seconds, RATE), &synth::sine(55.0, seconds, RATE), 0.2);
    let right = mix(&left, &synth::noise(1, seconds, RATE), 0.01);
    vec![left, right]
}

/// How many hats `audio` holds, going by jumps in its level.
fn count_hats(audio: &[f32]) -> usize {
    let peaks: Vec<_> = audio.chunks(frame(0.004)).map(largest_step).collect();
    let jumps: Vec<_> = [0.0, 0.0]
        .iter()
        .chain(&peaks)
        .zip(&peaks)
        .map(|(before, now)| *now > 0.04 && *now > 1.4 * before)
        .collect();
    [false].iter().chain(&jumps).zip(&jumps).filter(|(before, now)| **now && !**before).count()
}

#[test]
fn the_latency_is_exact_and_within_its_bound_at_every_rate() {
    for rate in [8000.0, 11_025.0, 22_050.0, 44_100.0, 48_000.0, 88_200.0, 192_000.0, 384_000.0] {
        for (reach, most_s) in [(Reach::Full, 0.3), (Reach::Live, 0.01)] {
            let mut engine = engine(rate, 1, reach);
            let latency = engine.latency_frames();
            let mut audio = vec![0.0; 2 * latency];
            audio[0] = 1.0;
            engine.process(&mut [&mut audio], playing(120.0, 0.0), &to(2.0));
            assert_eq!(audio.iter().position(|&sample| sample != 0.0), Some(latency));
            assert!(latency as f64 <= most_s * rate);
        }
    }
}

#[test]
fn with_nothing_to_do_the_output_nulls_against_the_delayed_input() {
    let input = stereo_funk(100.0, 3.0).remove(1);
    let free = Clock::Free(Tempo::new(100.0).unwrap());
    for (reach, material) in PLAYERS {
        for (clock, settings, state) in [
            (playing(100.0, 0.0), Settings { amount: 0.0, ..to(2.0) }, State::Active),
            (
                playing(100.0, 0.0),
                Settings { bypass: true, tighten: 1.0, ..to(2.0) },
                State::Bypassed,
            ),
            (free, to(2.0), State::NoGrid),
            (Clock::Unknown, Settings { from: Some(Ratio::STRAIGHT), ..to(2.0) }, State::NoGrid),
        ] {
            let controls = Controls { material, ..settings.into() };
            let (output, report) = play(reach, &input, |time_s| (clock.after(time_s), controls));
            assert!(output == input, "{reach:?}, {controls:?}");
            assert_eq!(report.state, state);
        }
    }
}

#[test]
fn the_output_is_the_same_at_any_block_size_though_the_host_rounds() {
    let input = stereo_funk(133.0, 4.0);
    // As Ardour does: pre-roll, a tempo that is a little off, ticks, and a bar start that lies ahead.
    let ardour = |start: usize| {
        let quarters = ((start as f64 / RATE * 133.0 / 60.0 - 4.0) * 1920.0).round() / 1920.0;
        let bar_start_quarters = 4.0 * (quarters / 4.0).floor() + 4.0;
        let position = Position::new(Tempo::new(132.999_999_78).unwrap(), quarters);
        Clock::Running(Position { bar_start_quarters, ..position })
    };
    for (reach, material) in PLAYERS {
        let ardour = |start| (ardour(start), Controls { material, ..to(2.0).into() });
        let whole = play_blocks(&mut engine(RATE, 2, reach), input.clone(), |_| 1 << 20, ardour);
        assert!(whole != input);
        for most in [2, 64, 1000, 10_000] {
            let mut rng = Rng::with_seed(most as u64);
            let parts = play_blocks(
                &mut engine(RATE, 2, reach),
                input.clone(),
                |_| rng.usize(..=most),
                ardour,
            );
            assert!(parts == whole, "{reach:?}, {material:?} in blocks of up to {most}");
        }
    }
}

#[test]
fn a_bounce_does_not_depend_on_what_was_played_before_a_reset_or_under_a_lock() {
    let input = stereo_funk(100.0, 3.0);
    for (reach, material) in PLAYERS {
        let mut used = engine(RATE, 2, reach);
        let host = |controls: Controls| {
            move |start: usize| {
                (playing(100.0, start as f64 / RATE), Controls { material, ..controls })
            }
        };
        let (measured, lock) = (host(to(2.0).into()), host(locked(1.0, 2.0)));
        let fresh = play_blocks(&mut used, input.clone(), |_| 512, measured);
        used.reset();
        assert!(play_blocks(&mut used, input.clone(), |_| 512, measured) == fresh, "{material:?}");

        used.reset();
        let fresh = play_blocks(&mut used, input.clone(), |_| 512, lock);
        play_blocks(&mut used, stereo_funk(87.0, 2.0), |_| 512, measured);
        let stopped = |_| (Clock::Unknown, lock(0).1);
        play_blocks(&mut used, vec![vec![0.0; 77_777]; 2], |_| 512, stopped);
        let again = play_blocks(&mut used, input.clone(), |_| 512, lock);
        assert!(again == fresh, "{reach:?}, {material:?}");
    }
}

#[test]
fn the_grid_does_not_drift_in_eight_hours() {
    // A host whose positions are right, and whose tempo has been rounded to five digits.
    let (bpm, tempo) = (400.0 / 3.0, Tempo::new(133.33).unwrap());
    let mut transport = Transport::new(RATE);
    for frame in (0..8 * 3600 * RATE as i64).step_by(8192) {
        let given = Position::new(tempo, frame as f64 / RATE * bpm / 60.0);
        transport.follow(frame, Clock::Running(given));
        let apart =
            (transport.at(frame).unwrap().quarters_in_bar() - given.quarters_in_bar()).abs();
        assert!(apart.min(4.0 - apart) * tempo.quarter_s() < 0.0012);
    }
}

#[test]
fn no_hit_is_lost_at_a_loop_point_or_on_the_first_sample() {
    // The loop ends 40 ms after an off-beat that should move by 139 ms.
    let loop_s = 0.79;
    let times =
        (0..6).flat_map(|lap| [0.0, 0.25, 0.5, 0.75].map(|at| f64::from(lap) * loop_s + at));
    let notes: Vec<_> = times.map(hat).collect();
    let input = synth::render(&notes, 5.0, RATE);
    for reach in REACHES {
        let (output, _) =
            play(reach, &input, |time_s| (playing(120.0, (time_s + 1e-9) % loop_s), to(3.5)));
        for lap_s in (0..6).map(|lap| f64::from(lap) * loop_s) {
            assert_moved(&input, &output, [(lap_s + 0.25, lap_s + 0.3889)], 1.5);
            assert_moved(
                &input,
                &output,
                [(lap_s, lap_s)],
                if reach == Reach::Full { 0.1 } else { 15.0 },
            );
        }
        for before_s in (1..6).map(|lap| f64::from(lap) * loop_s - 0.04) {
            assert_moved(&input, &output, [(before_s, before_s + 0.025)], 25.0);
        }
    }
}

#[test]
fn automation_seeks_stops_and_tempo_changes_make_no_click_and_lose_no_hit() {
    let groove = Groove { rows: &[(Voice::Hat, "X")], ..Groove::shuffle(120.0, 1.4) };
    let (hats, sine) = (groove.render(20.0, RATE), synth::sine(55.0, 20.0, RATE));
    let host = |seed: u64| {
        let (mut rng, mut clock) = (Rng::with_seed(seed), playing(120.0, 0.0));
        move |_: f64| {
            let now = match rng.u8(..200) {
                0 => Clock::Unknown,
                1..=3 => playing(60.0 + 140.0 * rng.f64(), 100.0 * rng.f64()),
                _ => clock,
            };
            clock = now.after(0.01);
            let (amount, tighten, bypass) = (rng.f64(), rng.f64(), rng.u8(..4) == 0);
            (now, Settings { amount, tighten, bypass, ..to(1.0 + 2.5 * rng.f64()) })
        }
    };
    for (seed, reach) in (0..4).zip(REACHES.into_iter().cycle()) {
        let (output, _) = play(reach, &hats, host(seed));
        assert!(output != hats);
        for note in groove.notes(19.0) {
            let found = find_attack(&hats, note.time_s, &output, note.time_s.max(0.3), 0.3);
            assert!(found.is_some(), "{reach:?} lost the hit at {} s", note.time_s);
        }
        assert!(count_hats(&output) <= count_hats(&hats));

        // Hats so soft that the sine's own steps are the largest.
        let input = mix(&sine, &hats, 0.01);
        let (output, _) = play(reach, &input, host(seed));
        let growth = largest_step(&output[..frame(19.0)]) / largest_step(&input);
        assert!(output != input && growth < 1.5, "{reach:?}: {growth}");
    }
}

#[test]
fn bypass_settles_to_the_input_and_back_to_the_target() {
    let groove = Groove::shuffle(120.0, 1.0);
    let input = groove.render(4.0, RATE);
    for reach in REACHES {
        let bypassed = |time_s: f64| Settings { bypass: (1.3..2.6).contains(&time_s), ..to(2.0) };
        let (output, _) = play(reach, &input, |time_s| (groove.clock(time_s), bypassed(time_s)));
        assert!(output[frame(1.5)..frame(2.7)] == input[frame(1.5)..frame(2.7)]);
        assert_moved(&input, &output, [(1.25, 1.3333), (2.75, 2.8333)], 1.0);
    }
}

#[test]
fn absurd_input_gives_finite_output_and_the_groove_comes_back() {
    const SAMPLES: [f32; 6] = [f32::NAN, f32::INFINITY, f32::MAX, f32::MIN, 1e-42, 1.0];
    const NUMBERS: [f64; 8] = [0.0, 0.5, 1.0, -3.0, 1e-300, 1e15, f64::MAX, f64::MIN];

    for (seed, (reach, material)) in (0..9).zip(PLAYERS.into_iter().cycle()) {
        let mut rng = Rng::with_seed(seed);
        let mut input = stereo_funk(60.0 + 400.0 * rng.f64(), 10.0);
        for _ in 0..rng.usize(..400) {
            let (start, sample) = (rng.usize(..frame(9.0)), rng.choice(SAMPLES).unwrap());
            input[rng.usize(..2)][start..][..rng.usize(..2000)].fill(sample);
        }
        let (mut lengths, mut engine) = (rng.fork(), engine(RATE, 2, reach));
        engine.set_groove(Some(&crate::groove::Preset::ALL[0].groove()));
        let (mut since, mut clock) = (0, playing(120.0, 0.0));
        let output = play_blocks(
            &mut engine,
            input,
            |_| lengths.usize(..2000),
            |start| {
                let [a, b, c, d] = [(); 4].map(|()| rng.choice(NUMBERS).unwrap());
                if rng.u8(..30) == 0 {
                    let signature = TimeSignature::new(rng.i32(1..=64), rng.i32(1..=64)).unwrap();
                    let tempo = Tempo::nearest(3.0 * rng.f64().powi(2));
                    let position =
                        Position { tempo, quarters: a, bar_start_quarters: b, signature };
                    (since, clock) = (start, Clock::Running(position));
                }
                let settings = Settings {
                    grid: rng
                        .choice([GridChoice::Auto, GridChoice::Fixed(Grid::Sixteenth)])
                        .unwrap(),
                    target: Ratio::new(c).unwrap_or(Ratio::MAX),
                    from: Ratio::new(d),
                    amount: if rng.u8(..9) == 0 { f64::NAN } else { a.abs() },
                    tighten: b,
                    bypass: false,
                };
                let offset_s = if rng.u8(..9) == 0 { c * f64::INFINITY } else { 0.0 };
                let (aim, accent) = (if rng.bool() { Aim::Groove } else { Aim::Target }, c);
                let controls = Controls {
                    material,
                    offset_s,
                    is_locked: d > 1.0,
                    aim,
                    accent,
                    ..settings.into()
                };
                (clock.after((start - since) as f64 / RATE), controls)
            },
        );
        assert!(output.iter().flatten().all(|sample| sample.is_finite()));

        let groove = Groove::shuffle(120.0, 1.0);
        let drums = groove.render(12.0, RATE);
        let eighths = Settings { grid: GridChoice::Fixed(Grid::Eighth), ..to(2.0) };
        let host = |start: usize| (groove.clock(start as f64 / RATE), eighths);
        let output = play_blocks(&mut engine, vec![drums.clone(); 2], |_| 512, host);
        assert_moved(&drums, &output[0], [(11.25, 11.3333)], 6.0);
    }
}

fn render(input: &[Vec<f32>], start_s: f64, chunk: usize) -> (Vec<Vec<f32>>, Report) {
    let timeline = Timeline::steady(playing(100.0, start_s), 0.0);
    let mut render = Render::new(RATE, input.len(), timeline, to(2.0));
    let mut output = vec![Vec::new(); input.len()];
    let mut keep =
        |parts: Vec<&[f32]>| output.iter_mut().zip(parts).for_each(|(all, part)| all.extend(part));
    for start in (0..input[0].len()).step_by(chunk) {
        let parts: Vec<_> =
            input.iter().map(|all| &all[start..all.len().min(start + chunk)]).collect();
        keep(render.push(&parts));
    }
    keep(render.finish());
    (output, render.report())
}

#[test]
fn a_render_is_the_real_time_output_without_its_latency() {
    let input = stereo_funk(100.0, 3.0);
    let host = |start: usize| (playing(100.0, start as f64 / RATE), to(2.0));
    let played = play_blocks(&mut engine(RATE, 2, Reach::Full), input.clone(), |_| 64, host);
    let (rendered, report) = render(&input, 0.0, 5000);
    assert!(
        rendered[1].len() == input[1].len() && rendered[1][..frame(2.6)] == played[1][..frame(2.6)]
    );
    assert_eq!((report.state, report.grid), (State::Active, Some(Grid::Sixteenth)));
    for len in [0, 1, 1000] {
        assert_eq!(render(&[vec![0.5; len]], 0.0, 300).0, [vec![0.5; len]]);
    }
}

#[test]
fn a_render_moves_no_hit_out_of_the_recording() {
    let input = synth::render(&[0.0, 0.3, 0.6, 0.9].map(hat), 0.95, RATE);
    let (output, _) = render(std::slice::from_ref(&input), 0.0, 4096);
    assert_moved(&input, &output[0], [(0.3, 0.4), (0.9, 0.935)], 1.0);

    // The recording begins 20 ms before a hard off-beat that belongs 50 ms earlier.
    let input = synth::render(&[0.02, 0.17, 0.62, 0.77].map(hat), 1.0, RATE);
    let (output, _) = render(std::slice::from_ref(&input), 0.43, 4096);
    assert_moved(&input, &output[0], [(0.02, 0.0), (0.62, 0.57)], 2.0);
}
