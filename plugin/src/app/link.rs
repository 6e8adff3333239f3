//! Takes sound from the input's callback to the output's, a fixed time after it was captured.
//!
//! The two devices have rates and clocks of their own. The output reads a little faster or slower
//! until their time stamps are that far apart, so the round trip stays what it was measured to be.
//! Only [`link`] allocates.

use std::sync::{Arc, atomic::Ordering::Relaxed};

use atomic_float::AtomicF64;
use rtrb::{Consumer, Producer, RingBuffer};

/// The longest delay, and how much it grows at a time if the devices cannot keep to it.
const LONGEST_S: f64 = 2.0;
const GROWTH_S: f64 = 0.025;
/// The share of the time for which the sound may be late before that.
const TOLERATED: f64 = 0.05;
/// Time stamps scatter, so their error is averaged over this long, and made up over four times that.
const AVERAGED_S: f64 = 1.0;
/// A larger error that lasts this long is a drop-out, and is made up at once.
const JUMP_S: f64 = 0.002_5;
const LASTING_S: f64 = 0.3;
/// The output is silent until there is an average to go by.
const SETTLING_S: f64 = 0.5;

/// Times are in seconds, on any one clock.
#[derive(Default)]
pub(super) struct Times {
    /// When the first frame would have been captured, as the latest block has it, and when that came.
    origin_s: AtomicF64,
    latest_s: AtomicF64,
    delay_s: AtomicF64,
}

impl Times {
    /// From the capture of a frame to the playing of what was made of it.
    pub(super) fn delay_s(&self) -> f64 {
        self.delay_s.load(Relaxed)
    }
}

pub(super) fn link([from_hz, to_hz]: [f64; 2], delay_s: f64) -> (Sender, Receiver, Arc<Times>) {
    let (producer, consumer) = RingBuffer::new(((LONGEST_S + 1.0) * from_hz) as usize);
    let times =
        Arc::new(Times { origin_s: f64::NAN.into(), delay_s: delay_s.into(), ..Times::default() });
    let sender = Sender { ring: producer, times: times.clone(), rate: from_hz, frames: 0 };
    let (recent, servo) = ([0.0; 4], Servo::default());
    (
        sender,
        Receiver { ring: consumer, times: times.clone(), from_hz, to_hz, recent, taken: 0, servo },
        times,
    )
}

pub(super) struct Sender {
    ring: Producer<f32>,
    times: Arc<Times>,
    rate: f64,
    frames: u64,
}

impl Sender {
    /// Sends what was made of a block whose first frame was captured at `captured_s`.
    pub(super) fn send(&mut self, samples: &[f32], captured_s: f64, now_s: f64) {
        if self.ring.push_entire_slice(samples).is_ok() {
            self.times.origin_s.store(captured_s - self.frames as f64 / self.rate, Relaxed);
            self.times.latest_s.store(now_s, Relaxed);
            self.frames += samples.len() as u64;
        }
    }
}

pub(super) struct Receiver {
    ring: Consumer<f32>,
    times: Arc<Times>,
    from_hz: f64,
    to_hz: f64,
    /// The last frames that were taken from the ring, and how many have been.
    recent: [f32; 4],
    taken: i64,
    servo: Servo,
}

#[derive(Default)]
struct Servo {
    /// The place in the sent sound that plays next.
    place_s: f64,
    /// How far that is behind where it should be, and the share of the time that the sound is late.
    error_s: f64,
    starved: f64,
    running_s: f64,
    /// The error of the last few blocks, and for how long that has been large.
    recent_s: f64,
    astray_s: f64,
}

impl Servo {
    /// Takes in that a block should begin at `due_s`, with this much `say` in the average.
    fn follow(&mut self, due_s: f64, block_s: f64, say: f64) {
        let error_s = due_s - self.place_s;
        self.error_s += say * (error_s - self.error_s);
        self.recent_s += (3.0 * block_s / LASTING_S).min(1.0) * (error_s - self.recent_s);
        self.astray_s = if self.recent_s.abs() > JUMP_S { self.astray_s + block_s } else { 0.0 };
        let is_settling = self.running_s <= SETTLING_S;
        if is_settling || self.astray_s > LASTING_S {
            self.place_s += if is_settling { self.error_s } else { self.recent_s };
            (self.error_s, self.recent_s, self.astray_s) = (0.0, 0.0, 0.0);
        }
    }
}

impl Receiver {
    /// Gives `play` so many `frames`, of which the first sounds at `plays_s`.
    pub(super) fn play(
        &mut self,
        frames: usize,
        plays_s: f64,
        now_s: f64,
        mut play: impl FnMut(f32),
    ) {
        let (times, servo) = (&*self.times, &mut self.servo);
        let (due_s, block_s) =
            (plays_s - times.delay_s() - times.origin_s.load(Relaxed), frames as f64 / self.to_hz);
        if due_s.is_nan() || frames == 0 {
            return (0..frames).for_each(|_| play(0.0));
        }
        servo.running_s += block_s;
        let (say, is_settled) =
            ((block_s / servo.running_s.min(AVERAGED_S)).min(1.0), servo.running_s > SETTLING_S);
        servo.follow(due_s, block_s, say);
        let (first_s, step_s) =
            (servo.place_s, (1.0 + servo.error_s / (4.0 * AVERAGED_S)) / self.to_hz);
        servo.place_s += frames as f64 * step_s;

        let is_late =
            servo.place_s * self.from_hz + 3.0 > (self.taken + self.ring.slots() as i64) as f64;
        // An input that has stopped is not helped by more time.
        let is_starved = is_late && is_settled && now_s - times.latest_s.load(Relaxed) < 0.25;
        servo.starved += say * (f64::from(u8::from(is_starved)) - servo.starved);
        if servo.starved > TOLERATED && times.delay_s() < LONGEST_S {
            times.delay_s.fetch_add(GROWTH_S, Relaxed);
            (servo.place_s, servo.starved) = (servo.place_s - GROWTH_S, 0.0);
        }
        for frame in 0..frames {
            let sample = self.at((first_s + frame as f64 * step_s) * self.from_hz);
            play(sample.filter(|_| is_settled).unwrap_or(0.0));
        }
    }

    /// The sound at a `place` in frames, by a Catmull-Rom spline, unless it has gone or is yet to come.
    fn at(&mut self, place: f64) -> Option<f32> {
        let (needed, t) = (place.floor() as i64 + 3, place.rem_euclid(1.0) as f32);
        while self.taken < needed {
            let [_, b, c, d] = self.recent;
            (self.recent, self.taken) = ([b, c, d, self.ring.pop().ok()?], self.taken + 1);
        }
        let [a, b, c, d] = self.recent;
        let curve = c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a));
        (self.taken == needed).then_some(b + 0.5 * t * curve)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How late each second's pulse is played, and the delay at the end. The output's clock runs
    /// 200 ppm fast, its blocks are asked for `ahead_s` before they sound, and time stamps scatter.
    /// It drops out for 9 ms at 20.5 s.
    fn delays_s([from_hz, to_hz]: [f64; 2], ahead_s: f64) -> (Vec<f64>, f64) {
        let (mut sender, mut receiver, times) = link([from_hz, to_hz], 0.15);
        let scatter_s = |block: usize| 0.004 * (block as f64 * 2.399).sin();
        let (mut sent, mut delays_s, mut last) = (0, Vec::new(), 0.0);
        for block in 0..(40.0 * to_hz / 512.0) as usize {
            let lost_s = if (512 * block) as f64 > 20.5 * to_hz { 0.009 } else { 0.0 };
            let time_s =
                |frame: usize| (512 * block + frame) as f64 / (1.0002 * to_hz) + ahead_s + lost_s;
            let now_s = time_s(0) - ahead_s;
            while (sent + 441) as f64 / from_hz < now_s {
                let pulse =
                    |frame: usize| f32::from(u8::from((sent + frame) as f64 % from_hz < 50.0));
                let samples: [f32; 441] = std::array::from_fn(pulse);
                sender.send(&samples, sent as f64 / from_hz + scatter_s(sent), now_s);
                sent += 441;
            }
            let mut frame = 0;
            receiver.play(512, time_s(0) + scatter_s(block), now_s, |sample| {
                delays_s.extend((last < 0.5 && sample >= 0.5).then(|| time_s(frame).fract()));
                (last, frame) = (sample, frame + 1);
            });
        }
        (delays_s, times.delay_s())
    }

    #[test]
    fn the_delay_holds_to_a_millisecond_between_any_rates_though_their_clocks_drift_and_after_a_drop_out()
     {
        for rates in [[44_100.0, 48_000.0], [96_000.0, 44_100.0], [16_000.0, 48_000.0]] {
            let (delays_s, delay_s) = delays_s(rates, 0.03);
            assert_eq!((delays_s.len(), delay_s), (39, 0.15));
            let slack_s = |second| if (20..23).contains(&second) { JUMP_S } else { 0.0012 };
            let holds = |(second, it): (usize, &f64)| (it - 0.15).abs() < slack_s(second);
            assert!(delays_s.iter().enumerate().all(holds), "{delays_s:.4?}");
        }
    }

    #[test]
    fn a_slow_output_gets_a_longer_delay_and_that_is_said() {
        let (delays_s, delay_s) = delays_s([48_000.0; 2], 0.28);
        assert!((0.29..0.35).contains(&delay_s) && delays_s.len() >= 38, "{delay_s}");
        assert!((delays_s[30] - delay_s).abs() < 0.0012, "{delays_s:.4?}");
    }
}
