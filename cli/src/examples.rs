//! What each command's help ends with.

pub(crate) const ALL: &str = "Examples:
  swingscope analyze take.wav
  swingscope reswing loop.wav swung.wav --to 62%
  swingscope help reswing";

pub(crate) const ANALYZE: &str = "Examples:
  swingscope analyze take.wav
  swingscope analyze take.wav --bpm 120 --first-beat 0 --per bar
  swingscope analyze lessons --csv --plot lessons.svg
  swingscope analyze - --json < take.wav";

pub(crate) const RESWING: &str = "Examples:
  swingscope reswing loop.wav swung.wav --to 62%
  swingscope reswing bass.wav swung.wav --like drums.wav --material tonal
  swingscope reswing kick.wav overheads.wav out --to 2 --bpm 100 --first-beat 0
  swingscope reswing pack pack-swung --to 58%";

pub(crate) const GROOVE: &str = "Examples:
  swingscope groove drums.wav
  swingscope groove drums.wav --bars 2 --out feel.mid --plot feel.svg";

pub(crate) const COMPARE: &str = "Examples:
  swingscope compare teacher.mp3 take.wav
  swingscope compare teacher.mp3 take.wav --bpm 120 --reference-bpm 132 --tolerance 8";

pub(crate) const BEATS: &str = "Examples:
  swingscope beats song.mp3 > song.beats
  swingscope beats break.wav --style breakbeat";

pub(crate) const HITS: &str = "Examples:
  swingscope hits drums.wav > drums.tsv";

pub(crate) const TAPS: &str = "Examples:
  swingscope taps first.txt second.txt
  swingscope taps first.txt second.txt --source foot.txt --json";

pub(crate) const COMPLETIONS: &str = "Examples:
  swingscope completions bash > ~/.local/share/bash-completion/completions/swingscope
  swingscope completions zsh > ~/.zfunc/_swingscope
  swingscope completions powershell >> $PROFILE";

#[cfg(test)]
mod tests {
    use clap::{CommandFactory, Parser, error::ErrorKind};

    use crate::Cli;

    #[test]
    fn every_help_ends_with_examples_that_the_command_accepts() {
        let all = Cli::command();
        for command in all.get_subcommands().chain([&all]) {
            let help = command.clone().render_long_help().to_string();
            let (_, examples) = help.split_once("Examples:\n").unwrap();
            for example in examples.lines() {
                let words = example.split_whitespace().take_while(|it| !it.starts_with(['<', '>']));
                let error = Cli::try_parse_from(words).err();
                assert!(error.is_none_or(|it| it.kind() == ErrorKind::DisplayHelp), "{example}");
            }
        }
    }
}
