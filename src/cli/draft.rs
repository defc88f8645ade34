//! The hidden file that takes a result until it is whole.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use tempfile::NamedTempFile;

/// A locked file in the folder of `path`, with the permissions that `path` has or would get.
pub fn beside(path: &Path) -> io::Result<NamedTempFile> {
    let (folder, prefix) = place(path);
    let draft =
        tempfile::Builder::new().prefix(&prefix).make_in(folder, |path| File::create_new(path))?;
    // Where there are no locks, no draft is ever taken for abandoned.
    let _ = draft.as_file().try_lock();
    if let Ok(metadata) = fs::metadata(path) {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    Ok(draft)
}

/// Removes the drafts for `path` that killed runs have left. A live one is locked, or still empty.
pub fn remove_abandoned(path: &Path) {
    let (folder, prefix) = place(path);
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(&prefix)
            && entry.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0)
            && File::options().write(true).open(entry.path()).is_ok_and(|f| f.try_lock().is_ok())
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// The folder of the drafts for `path`, and the start of their names.
fn place(path: &Path) -> (&Path, String) {
    let name = crc32fast::hash(path.file_name().unwrap_or_default().as_encoded_bytes());
    (path.parent().unwrap_or(path), format!(".korselt-{name:08x}-"))
}
