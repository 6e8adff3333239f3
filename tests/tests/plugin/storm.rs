//! A seeded property test: the worst that hosts do, all at once.

use anyhow::Result;
use fastrand::Rng;
use swingscope_dsp::synth::Groove;
use swingscope_tests::host::{MAX_BLOCK, Plugin, Transport};

use crate::{assert_reads, inactive_plugin};

const RATES: [f64; 6] = [22_050.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0];
const BPMS: [f64; 10] =
    [20.0, 97.0, 133.0, 320.0, 500.0, 0.0, -120.0, 1e9, f64::NAN, f64::INFINITY];
const FAULTS: [f32; 6] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e-42, f32::MAX, f32::MIN];

struct Storm {
    rng: Rng,
    plugin: Plugin,
    rate: f64,
    channels: usize,
    transport: Transport,
    drums: Vec<f32>,
    played: usize,
    /// Whether a sample that is not finite has gone in since the plugin was last reset.
    is_tainted: bool,
    saved: Vec<u8>,
}

impl Storm {
    fn new(seed: u64) -> Result<Self> {
        let mut plugin = inactive_plugin()?;
        if seed % 2 == 1 {
            plugin.load_json(include_str!("../../fixtures/state-2.json"))?;
        }
        plugin.activate(RATES[0], 1)?;
        let groove = Groove::funk(133.0, 1.4);
        Ok(Self {
            rng: Rng::with_seed(seed),
            saved: plugin.save()?,
            plugin,
            rate: RATES[0],
            channels: 1,
            transport: Transport::of(groove.clock(0.0)).expect("a running clock"),
            drums: groove.render(3.0, 48_000.0),
            played: 0,
            is_tainted: false,
        })
    }

    fn any_transport(&mut self) -> Transport {
        let rng = &mut self.rng;
        let nearby = self.transport.quarters.unwrap_or(0.0) - rng.f64();
        let quarters = [nearby, -8.0 * rng.f64(), 0.0, 4.0, 9e8 * rng.f64(), -4e9, 4e9];
        Transport {
            playing: rng.u8(..8) > 0,
            bpm: (rng.u8(..10) > 0)
                .then(|| BPMS[rng.usize(..BPMS.len()).min(rng.usize(..BPMS.len()))]),
            quarters: (rng.u8(..10) > 0).then(|| quarters[rng.usize(..quarters.len())]),
            signature: rng.choice([(4, 4), (4, 4), (7, 8), (0, 0), (1, 64), (64, 1), (65_535, 3)]),
        }
    }

    fn disturb(&mut self) -> Result<()> {
        match self.rng.u8(..100) {
            0 => {
                (self.rate, self.channels) =
                    (RATES[self.rng.usize(..RATES.len())], self.rng.usize(1..=2));
                self.plugin.activate(self.rate, self.channels)?;
                self.is_tainted = false;
            }
            1 | 2 => {
                self.plugin.reset();
                self.is_tainted = false;
            }
            3 | 4 => self.saved = self.plugin.save()?,
            5 => self.plugin.load(&self.saved)?,
            6..12 => self.transport = self.any_transport(),
            12..30 => {
                for parameter in self.plugin.parameters() {
                    // What stops the re-swing changes less often, or it would seldom be at work.
                    let is_smooth =
                        ["Target", "Amount", "Tighten", "Tempo"].contains(&parameter.name.as_str());
                    if is_smooth || self.rng.u8(..6) == 0 {
                        let is_off = parameter.name == "Tempo Source" && self.rng.bool();
                        let value =
                            if is_off { 0.0 } else { self.rng.f64() * parameter.range.end() };
                        self.plugin.set_value(&parameter, value);
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn play_block(&mut self) -> Result<()> {
        let frames = [0, 1, MAX_BLOCK, self.rng.usize(..128), self.rng.usize(..=MAX_BLOCK)]
            [self.rng.usize(..5)];
        let drums = self.drums.iter().cycle().skip(self.played % self.drums.len());
        let mut audio = vec![drums.take(frames).copied().collect::<Vec<_>>(); self.channels];
        self.played += frames;
        if frames > 0 && self.rng.u8(..40) == 0 {
            let fault = FAULTS[self.rng.usize(..FAULTS.len())];
            audio[0][self.rng.usize(..frames)..].fill(fault);
            self.is_tainted |= !fault.is_finite();
        }
        let transport = (self.rng.u8(..100) > 0).then_some(self.transport);
        if frames > 1 && self.rng.u8(..20) == 0 {
            self.transport = self.any_transport();
            self.plugin.split_next_block(self.rng.usize(1..frames), self.transport);
        }
        let mut block: Vec<_> = audio.iter_mut().map(Vec::as_mut_slice).collect();
        self.plugin.process(&mut block, transport)?;
        assert!(self.is_tainted || audio.iter().flatten().all(|sample| sample.is_finite()));

        let advance = self.transport.bpm.filter(|bpm| bpm.is_finite()).unwrap_or(0.0) / 60.0;
        self.transport.quarters =
            self.transport.quarters.map(|at| at + advance * frames as f64 / self.rate);
        Ok(())
    }
}

#[test]
fn nothing_panics_or_allocates_finite_stays_finite_and_the_reading_comes_back() -> Result<()> {
    for seed in 0..6 {
        let mut storm = Storm::new(seed)?;
        for _ in 0..1000 {
            storm.disturb()?;
            storm.play_block()?;
        }
        let Storm { mut plugin, rate, channels, .. } = storm;
        plugin.set("Tempo Source", "Host")?;
        plugin.set("Grid", "Auto")?;
        plugin.catch_up()?;
        let groove = Groove::shuffle(120.0, 1.75);
        plugin.play(&mut vec![groove.render(18.0, rate); channels], 1024, groove.clock(0.0))?;
        assert_reads(plugin.reading()?, 1.75);
    }
    Ok(())
}
