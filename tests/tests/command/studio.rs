//! A scratch folder to record in, and the command run inside it.

use std::{
    env, fs,
    io::{self, Write},
    path::PathBuf,
    process::{Command, Stdio},
    sync::LazyLock,
};

use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use serde_json::Value;
use swingscope_dsp::synth::Groove;
use swingscope_tests::build::{self, Profile};
use tempfile::TempDir;

/// Low, to keep the tests quick, and still one that every encoder takes.
pub(crate) const RATE: u32 = 22_050;

static COMMAND: LazyLock<PathBuf> = LazyLock::new(|| build::command(Profile::Debug).unwrap());

pub(crate) struct Studio(TempDir);

/// What one call printed, and how it ended.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Studio {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// The names in the folder, hidden ones too, in order.
    pub(crate) fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    /// Records `groove` as 16-bit mono.
    pub(crate) fn record(&self, name: &str, groove: Groove, seconds: f64) {
        self.save(name, &groove.render(seconds, RATE.into()), 1, 16);
    }

    /// Saves `mono` on every channel, each quieter than the one before. 0 bits stands for floats.
    pub(crate) fn save(&self, name: &str, mono: &[f32], channels: u16, bits: u16) {
        let (bits_per_sample, sample_format) =
            if bits == 0 { (32, SampleFormat::Float) } else { (bits, SampleFormat::Int) };
        let spec = WavSpec { channels, sample_rate: RATE, bits_per_sample, sample_format };
        let mut bytes = io::Cursor::new(Vec::new());
        let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
        for sample in mono.iter().flat_map(|s| (0..channels).map(move |c| s / f32::from(c + 2))) {
            match bits {
                0 => writer.write_sample(sample),
                _ => writer.write_sample((sample * 2f32.powi(i32::from(bits) - 1)).round() as i32),
            }
            .unwrap();
        }
        writer.finalize().unwrap();
        self.write(name, bytes.into_inner());
    }

    /// A WAV file's format and interleaved samples, by a reader that is not the command's.
    pub(crate) fn load(&self, name: &str) -> (WavSpec, Vec<f32>) {
        let mut reader = WavReader::open(self.path(name)).unwrap();
        let spec = reader.spec();
        let scale = 2f32.powi(i32::from(spec.bits_per_sample) - 1);
        let samples = match spec.sample_format {
            SampleFormat::Float => reader.samples().map(Result::unwrap).collect(),
            SampleFormat::Int => {
                reader.samples::<i32>().map(|s| s.unwrap() as f32 / scale).collect()
            }
        };
        (spec, samples)
    }

    /// The command, with `line` split at its spaces.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(&*COMMAND);
        command.current_dir(&self.0).args(line.split_whitespace()).stdin(Stdio::null());
        command
    }

    pub(crate) fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The output of a call that must succeed without a message.
    pub(crate) fn ok(&self, line: &str) -> String {
        let run = self.run(line);
        assert!(run.code == Some(0) && run.err.is_empty(), "{line}: {run:?}");
        run.out
    }

    pub(crate) fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    /// Checks that a call ends with `code`, no results and a message that holds `words`.
    pub(crate) fn fails(&self, line: &str, code: i32, words: &str) {
        let run = self.run(line);
        let is_expected = run.code == Some(code) && run.out.is_empty() && run.err.contains(words);
        assert!(is_expected, "{line}: expected {code} and {words:?}, got {run:?}");
        assert!(code != 1 || run.err.lines().count() == 1, "{line}: {run:?}");
    }

    pub(crate) fn ffmpeg(&self, line: &str) {
        let mut ffmpeg = Command::new("ffmpeg");
        ffmpeg.current_dir(&self.0).args(["-nostdin", "-v", "error", "-y"]);
        assert!(ffmpeg.args(line.split_whitespace()).status().unwrap().success(), "ffmpeg {line}");
    }
}

/// Whether ffmpeg is there to encode with. If not, the calling test says that it was skipped, or
/// fails where ffmpeg should have been installed.
pub(crate) fn has_ffmpeg() -> bool {
    if Command::new("ffmpeg").arg("-version").output().is_ok() {
        return true;
    }
    let is_on_linux = cfg!(target_os = "linux") || env::var_os("WINEPREFIX").is_some();
    let is_required = is_on_linux && env::var("CI").is_ok_and(|ci| ci == "true");
    assert!(!is_required, "ffmpeg is missing, and CI on Linux must not skip the encoded formats");
    // Not `eprintln!`, whose output the harness hides for a test that passes.
    let test = std::thread::current().name().unwrap_or_default().to_owned();
    let _ = writeln!(io::stderr(), "SKIPPED, because ffmpeg is not installed: {test}");
    false
}

#[track_caller]
pub(crate) fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    let is_near = value.as_f64().is_some_and(|value| (value - expected).abs() <= tolerance);
    assert!(is_near, "{value} is not within {tolerance} of {expected}");
}

/// A chunk of a WAV file.
pub(crate) fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// A mono WAV file with this format tag, frame size and depth, and then these `chunks`.
pub(crate) fn wave([tag, frame_bytes, bits]: [u16; 3], chunks: &[Vec<u8>]) -> Vec<u8> {
    let format = [tag, 1, RATE as u16, 0, 0, 0, frame_bytes, bits].map(u16::to_le_bytes);
    chunk(
        b"RIFF",
        &[&b"WAVE"[..], &chunk(b"fmt ", format.as_flattened()), &chunks.concat()].concat(),
    )
}
