//! Forces a file to the disk. The command compiles this file too, which keeps it out of the API.

use std::fs::File;
use std::io;
use std::path::Path;

/// Does as much as the file system can. One that has no such call is no fault; a failed write is.
pub fn sync(file: &File) -> io::Result<()> {
    let outcome = file.sync_all();
    // There `sync_all` is F_FULLFSYNC, which a share may lack though it has fsync.
    #[cfg(target_vendor = "apple")]
    let outcome = match outcome {
        Err(cause) if is_unsupported(&cause) => rustix::fs::fsync(file).map_err(io::Error::from),
        outcome => outcome,
    };
    outcome.or_else(|cause| if is_unsupported(&cause) { Ok(()) } else { Err(cause) })
}

/// Forces the names in a folder to the disk, so that a file made or renamed there outlasts a crash.
/// An empty path is the current folder.
pub fn sync_folder(path: &Path) -> io::Result<()> {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    match open_folder(path).and_then(|folder| sync(&folder)) {
        // A folder may take files and yet not let itself be opened.
        Err(cause) if cause.kind() == io::ErrorKind::PermissionDenied => Ok(()),
        // Some systems sync only what is open for writing, which a folder cannot be.
        #[cfg(unix)]
        Err(cause) if cause.raw_os_error() == Some(libc::EBADF) => Ok(()),
        // Windows does not promise this call for a folder, and shares refuse it in many ways.
        Err(_) if cfg!(windows) => Ok(()),
        outcome => outcome,
    }
}

fn open_folder(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(windows)]
    {
        use std::os::windows::fs::OpenOptionsExt;
        use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_BACKUP_SEMANTICS;
        options.write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS);
    }
    options.read(true).open(path)
}

fn is_unsupported(cause: &io::Error) -> bool {
    // On macOS, ENOTSUP is not the EOPNOTSUPP that `std` calls unsupported.
    #[cfg(unix)]
    let codes = [libc::ENOTSUP, libc::EINVAL, libc::ENOTTY];
    #[cfg(windows)]
    let codes = {
        use windows_sys::Win32::Foundation::{ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED};
        [ERROR_INVALID_FUNCTION as i32, ERROR_NOT_SUPPORTED as i32]
    };
    #[cfg(not(any(unix, windows)))]
    let codes: [i32; 0] = [];
    cause.kind() == io::ErrorKind::Unsupported
        || cause.raw_os_error().is_some_and(|code| codes.contains(&code))
}
