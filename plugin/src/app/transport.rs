//! The app's transport, which the audio thread runs, and the cues that the other threads give it.

use std::sync::atomic::{AtomicBool, AtomicI32, AtomicU8, AtomicU16, Ordering::Relaxed};

use atomic_float::{AtomicF32, AtomicF64};
use swingscope_dsp::{Position, Tempo, TimeSignature};
use swingscope_gui::{App, RoundTrip};

/// Stands for no value in an atomic.
const NONE: i32 = i32::MIN;

/// All that passes between the audio thread and the app, without a lock.
#[derive(Default)]
pub(super) struct Cues {
    is_playing: AtomicBool,
    is_measuring: AtomicBool,
    meter: AtomicU16,
    count_in_bars: AtomicU8,
    channel: AtomicI32,
    /// What the round trip takes beyond the link's delay.
    pub(super) extra_s: AtomicF64,
    /// The input's peak since it was last taken.
    pub(super) peak: AtomicF32,
    /// 256 times the bar, plus the beat.
    place: AtomicI32,
}

impl Cues {
    pub(super) fn follow(&self, app: &App) {
        let (setup, (beats, note)) = (&app.setup, app.setup.meter.into());
        self.meter.store(u16::from_le_bytes([beats, note]), Relaxed);
        self.count_in_bars.store(setup.count_in_bars, Relaxed);
        self.channel.store(setup.channel.map_or(NONE, i32::from), Relaxed);
        self.is_measuring.store(app.round_trip == RoundTrip::Measuring, Relaxed);
        self.is_playing.store(app.is_playing, Relaxed);
    }

    pub(super) fn is_measuring(&self) -> bool {
        self.is_measuring.load(Relaxed)
    }

    pub(super) fn channel(&self) -> Option<usize> {
        self.channel.load(Relaxed).try_into().ok()
    }

    /// The bar and the beat that are heard, each from 1.
    pub(super) fn place(&self) -> Option<(i32, u8)> {
        Some(self.place.load(Relaxed))
            .filter(|&it| it != NONE && it != 0)
            .map(|it| (it >> 8, it as u8))
    }

    fn meter(&self) -> TimeSignature {
        let [beats, note] = self.meter.load(Relaxed).to_le_bytes();
        TimeSignature::try_from((beats, note)).unwrap_or(TimeSignature::COMMON)
    }
}

/// A steady stretch, from a bar line on.
#[derive(Clone, Copy)]
struct Stretch {
    since_s: f64,
    start: Position,
    /// The number of its first bar, from 0.
    first_bar: f64,
}

impl Stretch {
    fn at(&self, time_s: f64) -> Position {
        self.start.after(time_s - self.since_s)
    }

    fn bar_at(&self, time_s: f64) -> f64 {
        let bars =
            (self.at(time_s).quarters - self.start.quarters) / self.start.signature.bar_quarters();
        self.first_bar + bars.floor()
    }
}

/// Musical time as the click is made, which is one round trip before the input hears it. A new tempo
/// or meter waits for the next bar line.
#[derive(Default)]
pub(super) struct Transport {
    /// The present stretch and the one before it, while it runs.
    stretches: Option<[Stretch; 2]>,
    last_s: f64,
}

impl Transport {
    /// Moves on to `time_s`, and gives the position of the input there, if it runs.
    pub(super) fn advance(
        &mut self,
        time_s: f64,
        round_trip_s: f64,
        tempo: Tempo,
        cues: &Cues,
    ) -> Option<Position> {
        let (last_s, signature) = (std::mem::replace(&mut self.last_s, time_s), cues.meter());
        if !cues.is_playing.load(Relaxed) {
            self.stretches = None;
            cues.place.store(NONE, Relaxed);
            return None;
        }
        let [now, before] = self.stretches.get_or_insert_with(|| {
            let first_bar = -f64::from(cues.count_in_bars.load(Relaxed));
            let start = Position {
                signature,
                ..Position::new(tempo, first_bar * signature.bar_quarters())
            };
            [Stretch { since_s: time_s, start, first_bar }; 2]
        });
        let is_new_bar = last_s >= now.since_s && now.bar_at(time_s) > now.bar_at(last_s);
        if is_new_bar && (now.start.tempo, now.start.signature) != (tempo, signature) {
            let (first_bar, old) = (now.bar_at(time_s), now.start);
            let since_line = (first_bar - now.first_bar) * old.signature.bar_quarters();
            let quarters = old.quarters + since_line;
            let start = Position { tempo, signature, quarters, bar_start_quarters: quarters };
            let since_s = now.since_s + since_line * old.tempo.quarter_s();
            *before = std::mem::replace(now, Stretch { since_s, start, first_bar });
        }

        let heard_s = time_s - round_trip_s;
        let heard = if heard_s < now.since_s { before } else { now };
        let position = heard.at(heard_s);
        let place =
            256 * (heard.bar_at(heard_s) as i32 + 1) + position.quarters_in_bar() as i32 + 1;
        cues.place.store(if heard_s < heard.since_s { NONE } else { place }, Relaxed);
        Some(position)
    }

    /// The position of the click at the time that it has moved on to.
    pub(super) fn click(&self) -> Option<Position> {
        self.stretches.map(|[now, _]| now.at(self.last_s))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_counts_in_and_changes_tempo_at_a_bar_line_one_round_trip_before_the_input_does() {
        let (cues, mut app, mut transport) =
            (Cues::default(), App::default(), Transport::default());
        (app.is_playing, app.setup.meter) = (true, TimeSignature::new(3, 4).unwrap());
        cues.follow(&app);
        let mut seen = Vec::new();
        for step in 0..500 {
            let tempo = Tempo::new(if step < 200 { 120.0 } else { 60.0 }).unwrap();
            let input =
                transport.advance(7.0 + f64::from(step) / 100.0, 0.2, tempo, &cues).unwrap();
            if [0, 100, 250, 310, 480].contains(&step) {
                let click = transport.click().unwrap();
                seen.push(format!(
                    "{:.2} {:.2} {:?}",
                    click.quarters,
                    input.quarters,
                    cues.place()
                ));
            }
        }
        let expected = [
            "-3.00 -3.40 None",
            "-1.00 -1.40 Some((0, 2))",
            "2.00 1.60 Some((1, 2))",
            "3.10 2.80 Some((1, 3))",
            "4.80 4.60 Some((2, 2))",
        ];
        assert_eq!(seen, expected);
    }
}
