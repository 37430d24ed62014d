//! Paths as the URIs that editors and scanners use.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

const RESERVED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A relative path gives a relative reference.
pub(crate) fn of(path: &Path) -> String {
    let scheme = if path.is_absolute() { "file://" } else { "" };
    format!("{scheme}{}", percent_encode(path.as_os_str().as_bytes(), RESERVED))
}

/// What follows the scheme, which for `file` is the path.
pub(crate) fn path(uri: &str) -> PathBuf {
    let rest = uri.strip_prefix("file://").or(uri.split_once(':').map(|(_, rest)| rest));
    OsString::from_vec(percent_decode_str(rest.unwrap_or(uri)).collect()).into()
}

#[test]
fn odd_names_survive() {
    let odd = Path::new("/a b/é#1%.c");
    assert_eq!(of(odd), "file:///a%20b/%C3%A9%231%25.c");
    assert_eq!(path(&of(odd)), odd);
    assert_eq!(of(Path::new("c:d.c")), "c%3Ad.c");
}
