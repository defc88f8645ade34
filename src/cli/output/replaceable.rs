//! Finds out, before a search, whether a draft could take the place of a file after it.

use std::fs::File;
use std::io;
use std::path::Path;

use super::draft;

/// Changes neither the file nor, in the end, its folder.
pub fn check(path: &Path) -> io::Result<()> {
    let old = match open_old(path) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        old => Some(old?),
    };
    let in_folder = |cause: io::Error| match old {
        Some(_) => io::Error::other(format!("its folder takes no draft to replace it: {cause}")),
        None => cause,
    };
    let trial = draft::create(path).map_err(in_folder)?;
    draft::inherit(&trial, path)?;
    #[cfg(unix)]
    if let Some(old) = &old {
        check_owners(path, old, trial.as_file())?;
        #[cfg(target_os = "linux")]
        check_not_mounted(old)?;
    }
    // A folder may let files be made, but not removed or renamed.
    draft::discard(trial).map_err(in_folder)
}

/// A rename does not ask whether the file may be written, as the shell's `>` does.
fn open_old(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    // There it cannot be replaced while a program, such as a spreadsheet, bars its deletion.
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        use windows_sys::Win32::Storage::FileSystem::{DELETE, FILE_GENERIC_WRITE};
        options.access_mode(FILE_GENERIC_WRITE | DELETE);
    }
    options.write(true).open(path)
}

/// In a sticky folder such as `/tmp`, only the owner of the file or of the folder may replace it.
#[cfg(unix)]
fn check_owners(path: &Path, old: &File, trial: &File) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;
    const STICKY: u32 = 0o1000;

    // A draft is the user's own, unless the user is root and it has got the old file's owner.
    let (user, folder) = (trial.metadata()?.uid(), path.with_file_name("").metadata()?);
    if folder.mode() & STICKY != 0 && ![old.metadata()?.uid(), folder.uid()].contains(&user) {
        return Err(io::Error::other("it is another user's, and its folder is sticky"));
    }
    Ok(())
}

/// Containers often mount a single file.
#[cfg(target_os = "linux")]
fn check_not_mounted(old: &File) -> io::Result<()> {
    use rustix::fs::{AtFlags, StatxAttributes, StatxFlags, statx};

    let status = statx(old, "", AtFlags::EMPTY_PATH, StatxFlags::empty());
    if status.is_ok_and(|status| status.stx_attributes.contains(StatxAttributes::MOUNT_ROOT)) {
        return Err(io::Error::other(
            "a mount point cannot be replaced: mount its folder, or use >",
        ));
    }
    Ok(())
}
