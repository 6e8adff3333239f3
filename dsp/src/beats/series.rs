//! Arithmetic on series of numbers.

/// The mean, or 0 of nothing.
pub(super) fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0), |(sum, count), value| (sum + f64::from(value), count + 1));
    (sum / f64::from(count.max(1))) as f32
}

/// The largest value, or minus infinity of nothing.
pub(super) fn max(values: impl IntoIterator<Item = f32>) -> f32 {
    values.into_iter().fold(f32::NEG_INFINITY, f32::max)
}

/// The place and size of the largest value: the last of equals, and place 0 of nothing.
pub(super) fn argmax(values: impl IntoIterator<Item = f32>) -> (usize, f32) {
    let largest = values.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
    largest.unwrap_or((0, f32::NEG_INFINITY))
}

/// The mean of the values within `radius` places of each one.
pub(super) fn moving_mean(values: &[f32], radius: usize) -> Vec<f32> {
    let mut sum: f64 = values.iter().take(radius).copied().map(f64::from).sum();
    let mean_at = |index: usize| {
        sum += values.get(index + radius).copied().map_or(0.0, f64::from);
        sum -= index.checked_sub(radius + 1).map_or(0.0, |gone| f64::from(values[gone]));
        let count = values.len().min(index + radius + 1) - index.saturating_sub(radius);
        sum as f32 / count as f32
    };
    (0..values.len()).map(mean_at).collect()
}

/// The value between two places, by linear interpolation. `None` past the end.
pub(super) fn between(values: &[f32], place: f32) -> Option<f32> {
    let &[before, after] = values.get(place as usize..)?.first_chunk()?;
    Some(before + (after - before) * (place - place as usize as f32))
}

/// The largest value within `radius` places of `index`, or 0 past the end.
pub(super) fn peak_near(values: &[f32], index: usize, radius: usize) -> f32 {
    let near = values.iter().take(index + radius + 1).skip(index.saturating_sub(radius));
    near.copied().reduce(f32::max).unwrap_or(0.0)
}

/// Takes away the mean and divides by the standard deviation, or by `least` if that is more.
pub(super) fn standardize(values: &mut [f32], least: f32) {
    let centre = mean(values.iter().copied());
    let spread = mean(values.iter().map(|value| (value - centre).powi(2))).sqrt().max(least);
    values.iter_mut().for_each(|value| *value = (*value - centre) / spread);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_moving_mean_shortens_its_window_at_both_ends() {
        assert_eq!(moving_mean(&[3.0, 0.0, 6.0, 3.0], 1), [1.5, 3.0, 3.0, 4.5]);
        assert_eq!(moving_mean(&[3.0, 1.0], 5), [2.0, 2.0]);
    }
}
