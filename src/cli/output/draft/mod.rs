//! The hidden file that takes a result until it is whole.
//!
//! `rights` gives it those of the file that it replaces. On Unix that takes the ACL by `linux` or `macos`,
//! and the other attributes by `xattr`. `dacl` reads the ACL of Windows and of SMB shares.

#[cfg(any(target_os = "linux", windows))]
mod dacl;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_vendor = "apple")]
mod macos;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod rights;
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
mod xattr;

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{NamedTempFile, PersistError};

use crate::disk;

/// Every draft that may still exist. An exit from another thread runs no destructor to remove it.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Whoever makes or renames a draft holds this meanwhile.
fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is about to exit. No draft is made or published after this.
pub fn remove_all() {
    let drafts = drafts();
    for path in drafts.iter() {
        let _ = fs::remove_file(path);
    }
    std::mem::forget(drafts);
}

/// A locked file in the folder of `path`, with the rights that `path` has or would get.
pub fn beside(path: &Path) -> io::Result<NamedTempFile> {
    let draft = create(path)?;
    inherit(&draft, path)?;
    Ok(draft)
}

/// The first half of [`beside`], in which a failure is the folder's.
pub fn create(path: &Path) -> io::Result<NamedTempFile> {
    let mut options = File::options();
    options.read(true).write(true).create_new(true);
    if let Ok(old) = fs::metadata(path) {
        rights::guard(&mut options, &old);
    }
    let ((folder, prefix), mut drafts) = (place(path), drafts());
    let draft =
        tempfile::Builder::new().prefix(&prefix).make_in(folder, |path| options.open(path))?;
    drafts.push(draft.path().into());
    drop(drafts);
    // Where there are no locks, no draft is ever taken for abandoned.
    let _ = draft.as_file().try_lock();
    Ok(draft)
}

/// Gives a draft the rights of `path`, if that exists.
pub fn inherit(draft: &NamedTempFile, path: &Path) -> io::Result<()> {
    fs::metadata(path).map_or(Ok(()), |old| rights::inherit(draft, path, &old))
}

fn acl_refused(cause: io::Error) -> io::Error {
    io::Error::other(format!("its ACL cannot be kept: {cause}; remove the file first, or use >"))
}

pub fn discard(draft: NamedTempFile) -> io::Result<()> {
    // An ACL there may bar the removal of the old file, and so of a draft that has got it.
    #[cfg(target_vendor = "apple")]
    return fs::remove_file(draft.path()).inspect_err(|_| drop(macos::clear_acl(draft.as_file())));
    #[cfg(not(target_vendor = "apple"))]
    draft.close()
}

/// Puts a whole draft in the place of `path`. If that is refused, it stays under another name.
pub fn publish(draft: NamedTempFile, path: &Path) -> io::Result<()> {
    disk::sync(draft.as_file())?;
    rename(draft, path)?;
    disk::sync_folder(place(path).0).map_err(|cause| {
        let path = path.display();
        io::Error::other(format!("{path} is in place, but a crash may undo that: {cause}"))
    })
}

fn rename(draft: NamedTempFile, path: &Path) -> io::Result<()> {
    let mut drafts = drafts();
    drafts.retain(|listed| listed != draft.path());
    let Err(PersistError { error, file: mut draft }) = draft.persist(path) else { return Ok(()) };
    draft.disable_cleanup(true);
    // Without its dot it can be seen, and no later run takes it for abandoned.
    let name = draft.path().file_name().unwrap_or_default().to_string_lossy();
    let visible = path.with_file_name(name.trim_start_matches('.'));
    let kept = match draft.persist(&visible) {
        Ok(_) => visible,
        Err(failure) if failure.file.path().exists() => failure.file.path().into(),
        Err(_) => return Err(error),
    };
    Err(io::Error::other(format!("{}: {error}; it is kept in {}", path.display(), kept.display())))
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
