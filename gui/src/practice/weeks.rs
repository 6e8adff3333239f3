//! The takes week by week: the time in the pocket as bars, and the spread as a line.

use egui::{Align2, Rect, Ui};
use swingscope_dsp::practice::{Log, Week};

use crate::format;
use crate::layout::Cut;
use crate::theme::{AMBER, BRIGHT, GREEN, LINE, Type};
use crate::widgets::{Panel, Plot, Text};

/// The weeks on show, up to the newest take's.
const WEEKS: (f64, f64) = (6.0, 26.0);

pub(super) fn show(ui: &Ui, Panel { heading, mut body }: Panel, log: &Log) {
    let weeks = log.weeks();
    let (line, newest) = (body.cut_bottom(18.0), weeks.last().map(|week| week.start));
    let ago =
        |week: &Week| newest.map_or(0.0, |newest| f64::from((newest - week.start).get_days() / 7));
    let count = weeks.first().map_or(0.0, |first| ago(first) + 1.0).clamp(WEEKS.0, WEEKS.1);
    let shown: Vec<_> = weeks.iter().filter(|week| ago(week) < count).collect();
    let ticks = [0.5, 1.0].map(|share| (share, format!("{} %", 100.0 * share))).into();
    let plot = Plot::with_y_axis(ui, body, (0.5 - count..=0.5, 0.0..=1.12), ticks);
    let (Some(first), Some(last)) = (shown.first(), shown.last()) else {
        return plot.placeholder(ui, "No dated takes yet");
    };

    let widest_ms = shown.iter().filter_map(|week| week.spread_ms).fold(1.0, f64::max);
    let mut spreads = Vec::new();
    for week in &shown {
        let x = -ago(week);
        let bar = Rect::from_two_pos(
            plot.at(x - 0.36, 0.0),
            plot.at(x + 0.36, week.in_zone.unwrap_or(0.0)),
        );
        plot.painter.rect_filled(bar, 1.0, GREEN.gamma_multiply(0.55));
        spreads.extend(week.spread_ms.map(|ms| plot.at(x, ms / widest_ms)));
    }
    spreads.iter().for_each(|&at| _ = plot.painter.circle_filled(at, 2.5, AMBER));
    plot.painter.line(spreads, (1.5, AMBER));
    plot.x_tick(ui, 0.5, &format::day(last.start), LINE);
    if ago(first) > count / 3.0 {
        plot.x_tick(
            ui,
            if ago(first) + 1.0 < count { -ago(first) } else { 0.5 - count },
            &format::day(first.start),
            LINE,
        );
    }

    let hovered =
        plot.hovered_x(ui).and_then(|x| shown.iter().find(|week| (x + ago(week)).abs() <= 0.5));
    let week = hovered.unwrap_or(last);
    let text = format!("{}, {:.0} min", format::day(week.start), week.duration_s / 60.0);
    Text::new(text, Type::SMALL, BRIGHT).show_in(ui, heading, Align2::RIGHT_CENTER);
    let pocket =
        week.in_zone.map_or(format::NONE.into(), |share| format!("{:.0} %", 100.0 * share));
    let line = line.with_min_x(plot.rect.left());
    Text::new(format!("In pocket {pocket}"), Type::SMALL, GREEN).show_in(
        ui,
        line,
        Align2::LEFT_BOTTOM,
    );
    let spread = format!("Spread {}", format::spread(week.spread_ms));
    Text::new(spread, Type::SMALL, AMBER).show_in(ui, line, Align2::RIGHT_BOTTOM);
}
