use fastrand::Rng;

use super::*;
use crate::synth::normal;

/// Beats about `step_s` apart, at a tempo that wanders by a tenth.
fn beats(count: usize, step_s: f64) -> Vec<f64> {
    (0..count).map(|i| step_s * (i as f64 + (i as f64 / 10.0).sin())).collect()
}

fn tap(beats_s: &[f64], sigma_ms: f64, offset_s: f64, rng: &mut Rng) -> Vec<f64> {
    beats_s.iter().map(|beat_s| beat_s + offset_s + normal(rng) * sigma_ms / 1000.0).collect()
}

/// Checks that many estimates centre on the truth, and scatter as their standard errors say.
fn assert_honest(estimates: &[Spread], truth_ms: f64) {
    let centre_ms = mean(estimates.iter().map(|spread| spread.sigma_ms));
    assert!((centre_ms / truth_ms - 1.0).abs() < 0.02, "{centre_ms} for {truth_ms}");
    let covers = |spread: &&Spread| (spread.sigma_ms - truth_ms).abs() <= spread.standard_error_ms;
    let covered = estimates.iter().filter(covers).count() as f64 / estimates.len() as f64;
    assert!((0.6..0.76).contains(&covered), "one standard error covers {covered}");
}

#[test]
fn spreads_are_unbiased_and_their_standard_errors_are_honest() {
    let (mut rng, truth_s) = (Rng::with_seed(1), beats(100, 0.6));
    for count in [2, 4] {
        let (own, other): (Vec<Spread>, Vec<Spread>) = (0..200)
            .map(|_| {
                let mut passes = vec![Vec::new(); count];
                for (index, pass) in passes.iter_mut().enumerate() {
                    *pass = tap(&truth_s, 30.0, 0.03 * index as f64, &mut rng);
                    pass.retain(|_| rng.f64() > 0.05);
                }
                let passes = Passes::new(&passes.iter().map(Vec::as_slice).collect::<Vec<_>>());
                let passes = passes.unwrap();
                let source = passes.source(&tap(&truth_s, 37.0, -0.05, &mut rng)).unwrap();
                (passes.spread(), source.spread.unwrap())
            })
            .unzip();
        assert_honest(&own, 30.0);
        assert_honest(&other, 37.0);
    }
}

#[test]
fn missed_and_extra_taps_are_counted_and_leave_the_spread_alone() {
    let (mut rng, truth_s) = (Rng::with_seed(2), beats(200, 0.5));
    let (first, mut second) =
        (tap(&truth_s, 15.0, 0.0, &mut rng), tap(&truth_s, 15.0, 0.04, &mut rng));
    let clean = Passes::new(&[&first, &second]).unwrap();
    second.drain(50..53);
    // A bounce, and two taps between beats.
    second.extend([second[10] + 0.08, truth_s[120] + 0.29, truth_s[140] + 0.22]);

    let passes = Passes::new(&[&first, &second]).unwrap();
    assert_eq!((passes.beats(), passes.dropped()), (197, &[3, 3][..]));
    assert!((passes.spread().sigma_ms - clean.spread().sigma_ms).abs() < 0.3);
}

#[test]
fn lapses_are_part_of_the_spread_as_in_the_papers_formula_unless_left_out() {
    let (mut rng, truth_s) = (Rng::with_seed(8), beats(300, 0.6));
    let [first, mut second] = [(); 2].map(|()| tap(&truth_s, 12.0, 0.0, &mut rng));
    second
        .iter_mut()
        .step_by(30)
        .zip([0.16, -0.2].repeat(5))
        .for_each(|(tap_s, by_s)| *tap_s += by_s);
    let differences_s = || first.iter().zip(&second).map(|(a, b)| a - b);
    let offset_s = mean(differences_s());
    let squares: f64 = differences_s().map(|it| (it - offset_s).powi(2)).sum();

    let passes = Passes::new(&[&first, &second]).unwrap();
    assert!((passes.spread().sigma_ms - 1e3 * (squares / 299.0 / 2.0).sqrt()).abs() < 1e-6);
    assert_eq!(passes.source(&second).unwrap().dropped, 0);
    let steady = Passes::without_lapses(&[&first, &second]).unwrap();
    assert_eq!(steady.beats(), 290);
    assert!((steady.spread().sigma_ms - 12.0).abs() < 1.5, "{:?}", steady.spread());
}

#[test]
fn an_offset_of_any_size_is_found_and_removed() {
    let (mut rng, truth_s) = (Rng::with_seed(3), beats(200, 0.5));
    for offset_s in [0.0, -0.1, 0.25, 0.4, -1.3, 7.0, 500.0] {
        let first = tap(&truth_s, 12.0, 0.0, &mut rng);
        let passes = Passes::new(&[&first, &tap(&truth_s[2..], 12.0, offset_s, &mut rng)]).unwrap();
        assert!((passes.offsets_ms()[1] - 1000.0 * offset_s).abs() < 5.0, "{offset_s}");
        assert!((passes.spread().sigma_ms - 12.0).abs() < 2.0, "{offset_s}");
    }
}

#[test]
fn a_players_feel_is_not_counted_as_noise_even_in_hits_80_ms_apart() {
    let mut rng = Rng::with_seed(4);
    let feel_s = [0.0, 0.160, 0.245, 0.4];
    let hits_s: Vec<f64> = (0..256).map(|i| (i / 4) as f64 * 0.48 + feel_s[i % 4]).collect();
    let [first, second] = [0.0, 0.025].map(|lag_s| {
        let mut take = tap(&hits_s, 8.0, lag_s, &mut rng);
        take.retain(|_| rng.f64() > 0.15);
        take
    });
    let passes = Passes::without_lapses(&[&first, &second]).unwrap();
    assert!((passes.spread().sigma_ms - 8.0).abs() < 1.0, "{:?}", passes.spread());
    assert!((passes.offsets_ms()[1] - 25.0).abs() < 3.0);
}

#[test]
fn a_source_may_tap_every_other_beat_or_twice_a_beat() {
    let (mut rng, halves_s) = (Rng::with_seed(5), beats(1600, 0.3));
    let every = |n: usize| halves_s.iter().copied().step_by(n).collect::<Vec<f64>>();
    let [first, second] = [(); 2].map(|()| tap(&every(2), 15.0, 0.0, &mut rng));
    let passes = Passes::new(&[&first, &second]).unwrap();
    for (n, dropped) in [(4, 0), (1, 800)] {
        let source = passes.source(&tap(&every(n), 20.0, 0.02, &mut rng)).unwrap();
        assert_eq!(source.dropped, dropped);
        assert!((source.spread.unwrap().sigma_ms - 20.0).abs() < 2.0);
    }
}

#[test]
fn a_source_that_is_tighter_than_the_passes_can_show_is_too_small_to_resolve() {
    let (mut rng, truth_s) = (Rng::with_seed(6), beats(100, 0.5));
    let [first, second] = [(); 2].map(|()| tap(&truth_s, 30.0, 0.0, &mut rng));
    let means_s: Vec<f64> = first.iter().zip(&second).map(|(a, b)| (a + b) / 2.0).collect();
    let source = Passes::new(&[&first, &second]).unwrap().source(&means_s).unwrap();
    assert_eq!(source.spread, None);
}

#[test]
fn the_normality_check_passes_normal_errors_and_fails_two_humped_ones() {
    let (mut rng, truth_s) = (Rng::with_seed(7), beats(150, 0.5));
    let mut plausible = |hump_s: f64| {
        let mut passes = [(); 3].map(|()| tap(&truth_s, 8.0, 0.0, &mut rng));
        passes[1].iter_mut().step_by(2).for_each(|time_s| *time_s += hump_s);
        let passes = Passes::new(&passes.each_ref().map(Vec::as_slice)).unwrap();
        passes.normality().unwrap().is_plausible()
    };
    assert!((0..100).filter(|_| plausible(0.0)).count() >= 90);
    assert!((0..20).all(|_| !plausible(0.1)));
}

#[test]
fn identical_passes_have_no_spread_and_no_normality() {
    let times_s = [0.0, 0.5, 1.0, 1.5, 2.0, f64::NAN];
    let passes = Passes::new(&[&times_s, &times_s]).unwrap();
    assert_eq!((passes.spread().sigma_ms, passes.normality()), (0.0, None));
    assert_eq!(passes.offsets_ms(), [0.0, 0.0]);
}

#[test]
fn too_little_or_unrelated_tapping_gives_no_estimate() {
    let (slow, fast) = (beats(200, 0.61), beats(240, 0.47));
    let error = |passes: &[&[f64]]| Passes::new(passes).unwrap_err();
    assert_eq!(error(&[&slow, &fast]), MatchError::Unrelated);
    for passes in [&[][..], &[&slow[..]], &[&slow[..], &[]], &[&slow[..3], &slow[..]]] {
        assert_eq!(error(passes), MatchError::TooFew);
    }
}
