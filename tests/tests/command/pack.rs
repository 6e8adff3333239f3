//! `reswing` on a folder.

use swingscope_dsp::synth::Groove;

use crate::studio::{RATE, Studio, assert_near};

#[test]
fn each_loop_of_a_pack_is_re_swung_at_its_own_tempo_and_a_bad_file_spares_the_rest() {
    let studio = Studio::new();
    let loops = [("a.wav", 120.0), ("slow/b.wav", 96.0), ("slow/b.aif", 100.0)];
    for (name, bpm) in loops {
        studio.record(&format!("pack/{name}"), Groove::shuffle(bpm, 1.3), 16.0 * 60.0 / bpm);
    }
    let hit = Groove::shuffle(120.0, 1.0).render(0.2, RATE.into());
    studio.save("pack/kick.wav", &hit, 1, 16);
    studio.write("pack/read me.txt", "Enjoy");

    let run = studio.run("reswing pack pack/swung --to 2");
    assert_eq!((run.code, run.out.lines().count()), (Some(0), 3), "{run:?}");
    assert!(run.err.contains("kick.wav: it has no beat") && run.err.contains("1 other file"));
    // Nothing tells those from originals.
    studio.fails("reswing pack pack/swung --to 2", 2, "never overwritten");
    for (name, bpm) in loops {
        let name = name.replace(".aif", ".aif.wav");
        let got = studio.json(&format!("analyze pack/swung/{name} --bpm {bpm} --first-beat 0"));
        assert_near(&got["ratio"], 2.0, 0.03);
    }

    studio.write("pack/slow/0.wav", "not audio");
    let run = studio.run("reswing pack/slow out --to 2");
    assert!(run.code == Some(1) && run.out.lines().count() == 2 && run.err.contains("0.wav"));
    studio.fails("reswing pack pack --to 2", 2, "never overwritten");
    studio.fails("reswing pack out.wav --to 2", 2, "to a folder");
}
