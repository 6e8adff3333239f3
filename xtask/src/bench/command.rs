//! What the `swingscope` command costs. Times are user plus system CPU time, over all threads.

use std::{
    io::ErrorKind,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use swingscope_tests::build::{self, Profile};
use tempfile::TempDir;
use wait4::Wait4;

use super::recording::{self, BPM};

const SHORT_S: u32 = 10 * 60;
const LONG_S: u32 = 2 * 60 * 60;
/// Whatever else the machine does only ever adds time, so the least of a few runs is kept.
const ROUNDS: usize = 3;
const MEMORY_TARGET_MB: f64 = 64.0;

/// A peer, and the calls of ours that do its work.
struct Contest {
    peer: &'static str,
    debian_package: &'static str,
    /// How many times faster ours should be.
    target: f64,
    ours: &'static [&'static str],
}

const ANALYZE: &str = "analyze IN --bpm N";
const RESWING: &str = "reswing IN OUT --to 2 --bpm N";
const TONAL: &str = "reswing IN OUT --to 2 --bpm N --first-beat 0 --material tonal";
const CONTESTS: [Contest; 4] = [
    Contest { peer: "aubioonset IN", debian_package: "aubio-tools", target: 6.0, ours: &[ANALYZE] },
    Contest {
        peer: "aubiotrack IN",
        debian_package: "aubio-tools",
        target: 8.0,
        ours: &["beats IN"],
    },
    Contest {
        peer: "rubberband -c 6 -t 1.01 IN OUT",
        debian_package: "rubberband-cli",
        target: 40.0,
        ours: &["reswing IN OUT --to 2 --bpm N --first-beat 0", RESWING, "reswing IN OUT --to 2"],
    },
    Contest {
        peer: "rubberband -c 6 -t 1.01 IN OUT",
        debian_package: "rubberband-cli",
        target: 5.0,
        ours: &[TONAL],
    },
];

#[derive(Clone, Copy)]
struct Cost {
    cpu_s: f64,
    peak_mb: f64,
}

pub(super) fn against_peers() -> Result<()> {
    let bench = Bench::new(SHORT_S)?;
    println!("| Call | CPU time | Peer | CPU time | Times faster | Target |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for Contest { peer, debian_package, target, ours } in CONTESTS {
        let (program, line) = peer.split_once(' ').context("a peer has arguments")?;
        // The rounds take turns, so that both sides meet the same machine.
        let (mut peer_s, mut ours_s) = (None, vec![f64::INFINITY; ours.len()]);
        for _ in 0..ROUNDS {
            if let Some(cost) = bench.measure(Path::new(program), line)? {
                peer_s = Some(cost.cpu_s.min(peer_s.unwrap_or(f64::INFINITY)));
            }
            for (call, least_s) in ours.iter().zip(&mut ours_s) {
                *least_s = least_s.min(bench.ours(call)?.cpu_s);
            }
        }
        for (call, cpu_s) in ours.iter().zip(ours_s) {
            let outcome =
                peer_s.map_or(format!("not installed ({debian_package}) | - | {target}"), |s| {
                    format!("{s:.2} s | {:.1} | {target}{}", s / cpu_s, remark(s / cpu_s >= target))
                });
            println!("| `{call}` | {cpu_s:.2} s | `{peer}` | {outcome} |");
        }
    }
    Ok(())
}

pub(super) fn on_a_long_file() -> Result<()> {
    let (short, long) = (Bench::new(SHORT_S)?, Bench::new(LONG_S)?);
    println!("| Call | Time against 10 minutes (12 is linear) | Peak memory | Target |");
    println!("| --- | --- | --- | --- |");
    for call in [ANALYZE, "analyze IN", RESWING, "reswing IN OUT --to 2", TONAL] {
        let (short_s, Cost { cpu_s, peak_mb }) = (short.ours(call)?.cpu_s, long.ours(call)?);
        println!(
            "| `{call}` | {:.1} | {peak_mb:.0} MB | {MEMORY_TARGET_MB} MB{} |",
            cpu_s / short_s,
            remark(peak_mb <= MEMORY_TARGET_MB)
        );
    }
    Ok(())
}

fn remark(is_met: bool) -> &'static str {
    if is_met { "" } else { ", missed" }
}

/// A folder with a recording in it, to run programs in.
struct Bench {
    folder: TempDir,
    command: PathBuf,
}

impl Bench {
    fn new(seconds: u32) -> Result<Self> {
        let command = build::command(Profile::Release)?;
        // Not the system's temporary folder, which may be kept in memory.
        let folder = tempfile::tempdir_in(build::target_dir()?)?;
        recording::write(&folder.path().join("in.wav"), seconds)?;
        Ok(Self { folder, command })
    }

    fn ours(&self, line: &str) -> Result<Cost> {
        self.measure(&self.command, line)?.context("the command was not built")
    }

    /// Runs `program`, or returns `None` if it is not installed.
    fn measure(&self, program: &Path, line: &str) -> Result<Option<Cost>> {
        let bpm = BPM.to_string();
        let args = line.split(' ').map(|word| match word {
            "IN" => "in.wav",
            "OUT" => "out.wav",
            "N" => &bpm,
            word => word,
        });
        // Freeing the last run's output is not this run's work.
        let _ = std::fs::remove_file(self.folder.path().join("out.wav"));
        let mut call = Command::new(program);
        call.current_dir(&self.folder).args(args).stdout(Stdio::null()).stderr(Stdio::null());
        let ended = match call.spawn() {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            child => child?.wait4()?,
        };
        ensure!(ended.status.success(), "`{} {line}` failed: {}", program.display(), ended.status);
        let cpu_s = (ended.rusage.utime + ended.rusage.stime).as_secs_f64();
        Ok(Some(Cost { cpu_s, peak_mb: ended.rusage.maxrss as f64 / 1e6 }))
    }
}
