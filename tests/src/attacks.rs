//! Finds where an attack has gone.

/// How many frames later than `frame` the output has the attack that the input has there.
pub fn shift(input: &[f32], output: &[f32], frame: usize) -> isize {
    const REACH: usize = 4410;
    let slopes = |audio: &[f32]| -> Vec<f32> { audio.windows(2).map(|it| it[1] - it[0]).collect() };
    let attack = slopes(&input[frame..][..350]);
    let dot = |a: &[f32], b: &[f32]| -> f32 { a.iter().zip(b).map(|(a, b)| a * b).sum() };
    let likeness = |near: &[f32]| dot(near, &attack) / (dot(near, near) + 1e-20).sqrt();
    let near = slopes(&output[frame - REACH..][..2 * REACH + 350]);
    let likenesses = near.windows(attack.len()).map(likeness).enumerate();
    let (place, best) = likenesses.max_by(|a, b| a.1.total_cmp(&b.1)).expect("a place");
    assert!(best > 0.9 * dot(&attack, &attack).sqrt(), "the attack at {frame} is lost");
    place as isize - REACH as isize
}
