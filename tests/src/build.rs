//! Builds the command and the bundles, and says where they are.

use std::{
    env, fs,
    path::{self, Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};

/// The package that the bundles are made of.
pub const PLUGIN_PACKAGE: &str = "swingscope-plugin";

/// The variable that names a folder with `Swingscope.clap` and the command in it. If it is set,
/// they stand for every profile and nothing is built, as under Wine, where there is no cargo.
pub const PREBUILT: &str = "SWINGSCOPE_PREBUILT";

/// A cargo profile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    /// With checks. In the plugin, allocating on the audio thread is fatal.
    Debug,
    /// As shipped.
    Release,
}

impl Profile {
    fn flags(self) -> &'static [&'static str] {
        match self {
            Self::Debug => &[],
            Self::Release => &["--release"],
        }
    }

    fn folder(self) -> Result<PathBuf> {
        Ok(target_dir()?.join(if self == Self::Debug { "debug" } else { "release" }))
    }
}

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate is a workspace member")
}

/// Where cargo builds, which the user may have moved.
pub fn target_dir() -> Result<PathBuf> {
    let metadata = cargo_metadata::MetadataCommand::new().current_dir(root()).no_deps().exec()?;
    Ok(metadata.target_directory.into())
}

/// Runs cargo at the root of the checkout.
pub fn cargo(args: &[&str]) -> Result<()> {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    forget_calling_package(&mut cargo);
    let status = cargo.current_dir(root()).args(args).status().context("cannot run cargo")?;
    ensure!(status.success(), "`cargo {}` failed", args.join(" "));
    Ok(())
}

/// Keeps from `cargo` the variables that describe the calling package. Passed on, they make build
/// scripts that watch them rerun.
pub fn forget_calling_package(cargo: &mut Command) {
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
}

/// Builds the `swingscope` command and returns its path.
pub fn command(profile: Profile) -> Result<PathBuf> {
    let name = format!("swingscope{}", env::consts::EXE_SUFFIX);
    if let Some(folder) = env::var_os(PREBUILT) {
        return Ok(path::absolute(folder)?.join(name));
    }
    cargo(&[&["build", "--package", "swingscope"], profile.flags()].concat())?;
    Ok(profile.folder()?.join(name))
}

/// Builds the plugin's shared library and returns its path. It leaves the bundles as they are.
pub fn library(profile: Profile) -> Result<PathBuf> {
    if let Some(folder) = env::var_os(PREBUILT) {
        return Ok(path::absolute(folder)?.join("Swingscope.clap"));
    }
    cargo(&[&["build", "--package", PLUGIN_PACKAGE], profile.flags()].concat())?;
    let (prefix, suffix) = (env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX);
    Ok(profile.folder()?.join(format!("{prefix}swingscope_plugin{suffix}")))
}

/// Builds the app as it is shipped, and returns its path. On Linux that takes system packages.
pub fn app() -> Result<PathBuf> {
    let name = "swingscope-app";
    cargo(&[
        "build",
        "--release",
        "--package",
        PLUGIN_PACKAGE,
        "--features",
        "standalone",
        "--bin",
        name,
    ])?;
    Ok(Profile::Release.folder()?.join(format!("{name}{}", env::consts::EXE_SUFFIX)))
}

/// The two plugin formats. Each is a file or a folder, as the platform has it.
pub struct Bundles {
    /// `Swingscope.clap`.
    pub clap: PathBuf,
    /// `Swingscope.vst3`.
    pub vst3: PathBuf,
}

/// Builds the release bundles.
pub fn bundles() -> Result<Bundles> {
    library(Profile::Release)?;
    let target = target_dir()?;
    nice_plug_xtask::bundle(&target, PLUGIN_PACKAGE, &["--release".to_owned()], false)?;
    let folder = target.join("bundled");
    name_mac_bundles(&folder)?;
    Ok(Bundles { clap: folder.join("Swingscope.clap"), vst3: folder.join("Swingscope.vst3") })
}

/// Gives the macOS bundles in `folder` Swingscope's identifier and version, in place of the
/// framework's. Other systems' bundles have neither.
pub fn name_mac_bundles(folder: &Path) -> Result<()> {
    for kind in ["clap", "vst3"] {
        let bundle = folder.join(format!("Swingscope.{kind}"));
        let plist = bundle.join("Contents/Info.plist");
        if !plist.is_file() {
            continue;
        }
        let mut text = fs::read_to_string(&plist)?;
        let (id, version) =
            (format!("org.swingscope.swingscope.{kind}"), env!("CARGO_PKG_VERSION"));
        for (key, value) in
            [("Identifier", &*id), ("ShortVersionString", version), ("Version", version)]
        {
            text = with_value(&text, &format!("CFBundle{key}"), value)
                .context("the bundler's Info.plist has changed")?;
        }
        fs::write(plist, text)?;
        if cfg!(target_os = "macos") {
            // The signature, without which Apple silicon loads nothing, covers that file.
            let signed =
                Command::new("codesign").args(["--force", "--sign", "-"]).arg(&bundle).status();
            ensure!(signed.context("cannot run codesign")?.success(), "codesign failed");
        }
    }
    Ok(())
}

fn with_value(plist: &str, key: &str, value: &str) -> Option<String> {
    let (before, rest) = plist.split_once(&format!("<key>{key}</key>"))?;
    let (_, after) = rest.split_once("</string>")?;
    Some(format!("{before}<key>{key}</key>\n    <string>{value}</string>{after}"))
}

#[cfg(test)]
mod tests {
    use nice_plug_xtask::{BundleType, CompilationTarget, maybe_create_macos_bundle_metadata};

    use super::*;

    #[test]
    #[cfg_attr(target_os = "macos", ignore = "there, only a whole bundle can be signed")]
    fn a_mac_bundle_gets_the_products_identifier_and_version() {
        let folder = tempfile::tempdir().unwrap();
        let bundle = folder.path().join("Swingscope.vst3");
        fs::create_dir_all(bundle.join("Contents")).unwrap();
        let mac = CompilationTarget::MacOSUniversal;
        maybe_create_macos_bundle_metadata(
            PLUGIN_PACKAGE,
            "Swingscope",
            &bundle,
            mac,
            BundleType::Plugin,
        )
        .unwrap();
        name_mac_bundles(folder.path()).unwrap();

        let text = fs::read_to_string(bundle.join("Contents/Info.plist")).unwrap();
        assert!(text.contains("<string>org.swingscope.swingscope.vst3</string>"), "{text}");
        assert_eq!(text.matches(concat!(">", env!("CARGO_PKG_VERSION"), "<")).count(), 2);
        assert!(!text.contains("nice-plug"));
    }
}
