//! Small files that are read whole, and the text in them.

use std::path::Path;

use crate::{Cause, limits, source::Source};

/// The bytes of a file, or `None` if it is too large to be such a file.
pub(crate) fn read(path: &Path) -> Result<Option<Vec<u8>>, Cause> {
    Ok(Source::open(path)?.whole(limits::TEXT_MEGABYTES * 1_000_000)?)
}

/// A field as a message shows it: quoted, escaped and short.
pub(crate) fn quote(field: &str) -> String {
    format!("{:?}", field.chars().take(40).collect::<String>())
}

/// UTF-8 or UTF-16. In a legacy code page only the labels come out wrong, and they are not used.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, Cause> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    if text.contains('\0') {
        return Err(Cause::NotText);
    }
    // Byte-order marks, zero-width spaces and the end-of-file mark of DOS.
    Ok(text.replace(['\u{FEFF}', '\u{200B}', '\u{1A}'], ""))
}
