//! The autocorrelation and its two fitted Gaussians, for those who want to see why.

use egui::{Align2, Color32, Pos2, Rect, Ui, pos2, vec2};
use swingscope_dsp::meter::{Correlogram, Gaussian};

use crate::theme::{AMBER, BRIGHT, LINE, RULE, SOFT, Type};
use crate::widgets::{Plot, Text};
use crate::{Model, status};

/// The lags on show, in pairs. The peak at lag 0 says nothing and would dwarf the others.
const FIRST_LAG: f64 = 0.12;
const LAST_LAG: f64 = 1.1;

pub(super) fn show(ui: &Ui, body: Rect, model: &Model) {
    let Some(correlogram) = &model.snapshot.correlogram else {
        let plot = Plot::new(ui, body, FIRST_LAG..=LAST_LAG, 0.0..=1.0);
        show_axis(ui, &plot);
        return plot.placeholder(ui, status::why_empty(model, "Nothing measured yet"));
    };
    let Correlogram { step_s, pair_s, .. } = *correlogram;
    let lags = (0u32..).map(|index| f64::from(index) * step_s / pair_s);
    let points: Vec<(f64, f64)> = (lags.zip(&correlogram.values))
        .filter(|&(lag, _)| (FIRST_LAG - 0.05..LAST_LAG + 0.05).contains(&lag))
        .map(|(lag, &value)| (lag, f64::from(value)))
        .collect();
    let values = || points.iter().filter(|point| point.0 > 0.2).map(|point| point.1);
    let (low, high) = (values().fold(0.0, f64::min), values().fold(0.1, f64::max));
    let margin = high - low;
    let plot =
        Plot::new(ui, body, FIRST_LAG..=LAST_LAG, low - 0.06 * margin..=high + 0.25 * margin);
    show_axis(ui, &plot);

    let curve: Vec<Pos2> = points.iter().map(|&(lag, value)| plot.at(lag, value)).collect();
    let band = curve.iter().map(|&point| [point, pos2(point.x, plot.rect.bottom())]);
    plot.fill(band, [SOFT.gamma_multiply(0.16), Color32::TRANSPARENT]);
    plot.painter.line(curve, (1.2, SOFT));
    let color = status::ink(model, AMBER);
    show_fits(ui, &plot, correlogram, color);

    if let Some(lag) = plot.hovered_x(ui) {
        plot.painter.vline(plot.x(lag), plot.rect.y_range(), (1.0, SOFT));
        let text = format!("{:.0} ms", 1000.0 * lag * pair_s);
        Text::new(text, Type::SMALL, BRIGHT).show_in(ui, plot.rect.shrink(6.0), Align2::LEFT_TOP);
    }
}

fn show_axis(ui: &Ui, plot: &Plot) {
    plot.x_tick(ui, 0.5, "straight", LINE);
    plot.x_tick(ui, 1.0, "pair", RULE);
}

fn show_fits(ui: &Ui, plot: &Plot, correlogram: &Correlogram, color: Color32) {
    let fits =
        [(correlogram.short, Align2::RIGHT_TOP, -4.0), (correlogram.long, Align2::LEFT_TOP, 4.0)];
    for (fit, align, side) in fits {
        let Some(fit) = fit else { continue };
        let at = |lag_s: f64, value| plot.at(lag_s / correlogram.pair_s, value);
        let lags_s = bell_lags_s(fit, correlogram.pair_s);
        let band = lags_s.clone().map(|lag_s| [at(lag_s, fit.at(lag_s)), at(lag_s, fit.floor)]);
        plot.fill(band, [color.gamma_multiply(0.45), color.gamma_multiply(0.05)]);
        plot.painter.line(lags_s.map(|lag_s| at(lag_s, fit.at(lag_s))).collect(), (1.8, color));

        // Each label keeps to its own side of straight, where the two peaks may meet.
        let (peak, middle) = (at(fit.mean_s, fit.at(fit.mean_s)), plot.x(0.5));
        let x = if side < 0.0 { (peak.x + 20.0).min(middle) } else { (peak.x - 20.0).max(middle) };
        let anchor = pos2(x, peak.y - 18.0) + vec2(side, 0.0);
        let anchor =
            anchor.clamp(plot.rect.min + vec2(44.0, 3.0), plot.rect.max - vec2(44.0, 16.0));
        let label = format!("{:.0} ms", 1000.0 * fit.mean_s);
        Text::new(label, Type::SMALL, color).paint_at(ui, anchor, align);
    }
}

/// Lags across the bell, as far as the quarter of a pair that it was fitted to.
fn bell_lags_s(fit: Gaussian, pair_s: f64) -> impl Iterator<Item = f64> + Clone {
    let reach_s = (2.8 * fit.sigma_s.abs()).min(pair_s / 8.0);
    (-20..=20).map(move |step| fit.mean_s + reach_s * f64::from(step) / 20.0)
}
