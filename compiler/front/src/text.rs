//! The language and the text of a file.

use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use std::io::Read;
use std::path::Path;

/// Far above real programs, and low enough that positions fit 32 bits after any decoding.
const LARGEST_FILE: u64 = 1 << 30;

/// The language that the extension of `path` stands for, in either case.
pub fn language_of(path: &Path) -> Result<Language, Diagnostic> {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "psq" => Ok(Language::Psq),
        "c" | "i" | "h" => Ok(Language::C),
        "cpp" | "cc" | "cxx" | "c++" | "ii" | "hpp" => Ok(Language::Cpp),
        "java" => Ok(Language::Java),
        _ => Err(Diagnostic::error(
            None,
            format!("cannot tell the language of `{}`", path.display()),
        )
        .with_help("the extension must be .psq, .c, .i, .cpp or .java, or .ron for a dump")),
    }
}

/// A file's text: UTF-8 or UTF-16 as its byte-order mark says, or else UTF-8, or else Windows-1252.
pub fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let error = |reason: String| {
        Diagnostic::error(None, format!("cannot read `{}`: {reason}", path.display()))
    };
    let file = std::fs::File::open(path).map_err(|cause| error(cause.to_string()))?;
    // A pipe or a device has no length, so reading has the limit too.
    let (length, mut bytes) = (file.metadata().map_or(0, |file| file.len()), Vec::new());
    if length <= LARGEST_FILE {
        file.take(LARGEST_FILE + 1)
            .read_to_end(&mut bytes)
            .map_err(|cause| error(cause.to_string()))?;
    }
    if length.max(bytes.len() as u64) > LARGEST_FILE {
        return Err(error("it is larger than the limit of 1 GiB".to_owned()));
    }
    Ok(decode(&bytes))
}

pub(crate) fn decode(bytes: &[u8]) -> String {
    let unmarked = if std::str::from_utf8(bytes).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    };
    let text = unmarked.decode(bytes).0;
    // Lines are counted by `\n`, so a file that ends them with `\r` alone must get those.
    if text.contains('\n') { text.into_owned() } else { text.replace('\r', "\n") }
}
