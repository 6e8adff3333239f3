//! `cargo xtask bundle`: the framework's bundler, under the product's name.

use anyhow::Result;
use swingscope_tests::build::{self, PLUGIN_PACKAGE};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The plugin to bundle
    #[arg(value_parser = ["swingscope"])]
    plugin: String,
    /// On macOS, build for both Intel and Apple silicon
    #[arg(long)]
    universal: bool,
    /// Passed to `cargo build`, such as --release
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    cargo_args: Vec<String>,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let verb = if args.universal { "bundle-universal" } else { "bundle" };
    let call = [verb, PLUGIN_PACKAGE].map(String::from).into_iter().chain(args.cargo_args);
    nice_plug_xtask::main_with_args("cargo xtask", call)?;
    build::name_mac_bundles(&build::target_dir()?.join("bundled"))
}
