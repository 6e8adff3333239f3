//! What baseview 0.4.2 leaves undone on each system: keys that the editor has no use for do not
//! reach the host, and nothing says whether the window can be seen.
//!
//! Each system's `Native` has the same methods, and is a parent for dialogs.

#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub(super) use system::Native;

/// Whether the window library works on this system.
pub(super) fn can_open() -> bool {
    #[cfg(unix)]
    {
        let kernel = rustix::system::uname();
        can_open_on(&kernel.sysname().to_string_lossy(), &kernel.release().to_string_lossy())
    }
    #[cfg(not(unix))]
    true
}

/// baseview 0.4.2 calls `displayLinkWithTarget:selector:`, which crashes before macOS 14.
#[cfg(any(unix, test))]
fn can_open_on(kernel: &str, release: &str) -> bool {
    const DARWIN_OF_MACOS_14: u32 = 23;

    let major = release.split('.').next().and_then(|major| major.parse::<u32>().ok());
    kernel != "Darwin" || major.is_some_and(|major| major >= DARWIN_OF_MACOS_14)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_no_editor_before_macos_14() {
        let darwin = ["19.6.0", "22.6.0", "23.0.0", "25.1.0"].map(|it| can_open_on("Darwin", it));
        assert_eq!(darwin, [false, false, true, true]);
        assert!(can_open_on("Linux", "6.1.0-18-amd64"));
    }
}
