//! Tells from its first bytes whether a source is compressed, or is an archive.

use std::io::{self, BufReader, Cursor, Read};

use super::buffer::{MOST_BYTES, Source};
use super::unpack::{Compression, Unpacked};
use crate::error::Error;

struct Signature {
    start: &'static [u8],
    /// It is none if we do not unpack the format.
    compression: Option<Compression>,
    name: &'static str,
    /// The command that writes the contents of FILE.
    pipe: &'static str,
}

const fn signature(
    start: &'static [u8],
    compression: Option<Compression>,
    name: &'static str,
    pipe: &'static str,
) -> Signature {
    Signature { start, compression, name, pipe }
}

const SIGNATURES: [Signature; 11] = [
    signature(b"\x1f\x8b", Some(Compression::Gzip), "gzip", "gzip -dc FILE"),
    signature(b"BZh", Some(Compression::Bzip2), "bzip2", "bzip2 -dc FILE"),
    signature(b"\xfd7zXZ\0", Some(Compression::Xz), "xz", "xz -dc FILE"),
    signature(b"\x28\xb5\x2f\xfd", Some(Compression::Zstd), "zstd", "zstd -dc FILE"),
    // `pzstd` starts with a skippable frame.
    signature(b"\x50\x2a\x4d\x18", Some(Compression::Zstd), "zstd", "zstd -dc FILE"),
    signature(b"PK\x03\x04", None, "a zip archive", "unzip -p FILE"),
    signature(b"7z\xbc\xaf", None, "a 7z archive", "7z x -so FILE"),
    signature(b"Rar!\x1a", None, "a rar archive", "unrar p -inul FILE"),
    signature(b"\x04\x22\x4d\x18", None, "lz4", "lz4 -dc FILE"),
    signature(b"LZIP\x01", None, "lzip", "lzip -dc FILE"),
    signature(b"\x1f\x9d", None, "the format of compress", "gzip -dc FILE"),
];

/// The header of a tar archive has this at this offset, after a name that is padded with zeros.
const TAR: (usize, &[u8]) = (257, b"ustar");

const ABOUT_SPREADSHEETS: &str = "save a spreadsheet as CSV in UTF-8";

pub(super) fn unreadable(cause: io::Error) -> Error {
    Error::unusable("be read", cause)
}

/// The source, unpacked if need be, and a copy of its first two bytes or more.
pub(super) fn unpacked(source: Source) -> Result<(Vec<u8>, Source), Error> {
    let (mut start, mut source) = first_bytes(source).map_err(unreadable)?;
    let known = |start: &[u8]| SIGNATURES.iter().find(|it| it.start == start);
    let Some(outer) = known(&start) else { return Ok((start, source)) };
    let Some(compression) = outer.compression else {
        // So are the files of Excel and of LibreOffice.
        let or_else = outer.start.starts_with(b"PK").then(|| format!(", or {ABOUT_SPREADSHEETS}"));
        return Err(Error::invalid(advice(outer.name, outer.pipe) + &or_else.unwrap_or_default()));
    };
    let text = Unpacked::new(compression, BufReader::with_capacity(MOST_BYTES, source));
    (start, source) = first_bytes(Box::new(text)).map_err(unreadable)?;
    known(&start).map_or(Ok((start, source)), |inner| {
        Err(Error::invalid(format!(
            "this is {} within {}: unpack it first",
            inner.name, outer.name
        )))
    })
}

/// What to say of a line with a zero byte.
pub(super) fn not_text(line: &[u8]) -> String {
    match line.get(TAR.0..).is_some_and(|rest| rest.starts_with(TAR.1)) {
        true => advice("a tar archive", "tar -xOf FILE"),
        false => format!("this is not text: {ABOUT_SPREADSHEETS}, and unpack an archive"),
    }
}

fn advice(name: &str, pipe: &str) -> String {
    format!(
        "this is not text but {name}: read it through a pipe, as in `{pipe} | korselt filter SET`"
    )
}

/// The first bytes, and the source with them put back. Past two it reads only while they may begin a
/// signature, so that it never waits for the line after a short one.
fn first_bytes(mut source: Source) -> io::Result<(Vec<u8>, Source)> {
    let mut start = Vec::new();
    let begins = |start: &[u8], it: &Signature| it.start != start && it.start.starts_with(start);
    while (start.len() < 2 || SIGNATURES.iter().any(|it| begins(&start, it)))
        && source.by_ref().take(1).read_to_end(&mut start)? > 0
    {}
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}
