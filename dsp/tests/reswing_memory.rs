//! The re-swing engine's use of the heap. It is a program of its own because it counts allocations.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

use swingscope_dsp::{
    Clock,
    reswing::{Reach, Reswing, Settings},
    synth::{self, Groove},
};

thread_local! {
    static ALLOCATED_BYTES: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED_BYTES.set(ALLOCATED_BYTES.get() + layout.size());
        // SAFETY: the caller keeps the contract, which is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn the_engine_takes_under_two_megabytes_and_allocates_only_when_it_is_made() {
    const RATE: f64 = 48_000.0;

    // From the slowest tempo to a roll as dense as hits can be told apart, and then plain noise.
    let grooves = [Groove::shuffle(20.0, 1.0), Groove::funk(100.0, 3.0), Groove::funk(500.0, 1.0)];
    let mut audio: Vec<f32> = grooves.iter().flat_map(|groove| groove.render(9.0, RATE)).collect();
    audio.extend(synth::noise(1, 3.0, RATE));

    let before = ALLOCATED_BYTES.get();
    let mut engine = Reswing::new(RATE, 2);
    let made = ALLOCATED_BYTES.get();
    assert!(made - before < 2_000_000, "{} bytes", made - before);

    for reach in [Reach::Live, Reach::Full] {
        for groove in &grooves {
            engine.set_reach(reach);
            engine.process(&mut [&mut [0.0], &mut [0.0]], Clock::Unknown, &Settings::default());
            for (index, block) in audio.as_chunks::<480>().0.iter().enumerate() {
                let clock = groove.clock(index as f64 / 100.0);
                engine.process(
                    &mut [&mut block.clone(), &mut block.clone()],
                    clock,
                    &Settings::default(),
                );
            }
            assert!(engine.report().input.is_some());
        }
    }
    assert_eq!(ALLOCATED_BYTES.get(), made);
}
