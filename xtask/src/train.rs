//! `cargo xtask train`, `ablation` and `detect`.
//!
//! They live in the package in `xtask/train`, so that they run optimised and no other task waits
//! for their libraries to build.

use anyhow::Result;
use swingscope_tests::build;

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub(crate) struct Args {
    /// --help lists them
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    args: Vec<String>,
}

pub(crate) fn run(task: &str, args: Args) -> Result<()> {
    let mut call = vec!["run", "--release", "--package", "swingscope-train", "--", task];
    call.extend(args.args.iter().map(String::as_str));
    build::cargo(&call)
}
