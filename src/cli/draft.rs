//! The hidden file that takes a result until it is whole.

use std::fs::{self, File, Metadata};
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

/// A locked file in the folder of `path`, with the owner and permissions that `path` has or would get.
pub fn beside(path: &Path) -> io::Result<NamedTempFile> {
    let ((folder, prefix), mut drafts) = (place(path), drafts());
    let draft =
        tempfile::Builder::new().prefix(&prefix).make_in(folder, |path| File::create_new(path))?;
    drafts.push(draft.path().into());
    drop(drafts);
    // Where there are no locks, no draft is ever taken for abandoned.
    let _ = draft.as_file().try_lock();
    if let Ok(metadata) = fs::metadata(path) {
        inherit(draft.as_file(), &metadata)?;
    }
    Ok(draft)
}

fn inherit(draft: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Any member may give a file to a group, but only root to another owner.
        let _ = fchown(draft, None, Some(old.gid()));
        let _ = fchown(draft, Some(old.uid()), None);
    }
    // A share that gives all files one mode may refuse to set even that.
    if draft.metadata()?.permissions() == old.permissions() {
        return Ok(());
    }
    draft.set_permissions(old.permissions())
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
