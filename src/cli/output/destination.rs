//! What the FILE of `-o` leads to, once its links are followed.

use std::fs::{self, File};
use std::io;
use std::path::{self, Component, Path, PathBuf, Prefix};

/// More than any system follows. Only links that change while they are read can reach it.
const MOST_LINKS: usize = 100;

pub enum Destination {
    /// An inherited descriptor, a device or a pipe, none of which can be replaced.
    Stream(File),
    /// The absolute path of a plain file, which need not exist. It is not a link.
    File(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if let Some(descriptor) = descriptor(&path) {
                return duplicate(descriptor).map(Self::Stream);
            } else if is_special(&path)? {
                // For a folder, this gives the right error. Windows may refuse to truncate a device.
                return File::options()
                    .write(true)
                    .truncate(cfg!(unix))
                    .open(path)
                    .map(Self::Stream);
            } else if !path.is_symlink() {
                return path::absolute(path).map(Self::File);
            }
            path = path.with_file_name("").join(fs::read_link(&path)?);
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

fn is_special(path: &Path) -> io::Result<bool> {
    // A link there stands for a file that another process has open.
    if real_folder(path).is_some_and(|folder| folder.starts_with("/proc")) || is_dos_device(path) {
        return Ok(true);
    }
    match fs::metadata(path) {
        Ok(metadata) => Ok(!metadata.is_file()),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound && ends_in_name(path) => Ok(false),
        Err(cause) => Err(cause),
    }
}

/// Windows' `NUL`, `CON` and named pipes.
fn is_dos_device(path: &Path) -> bool {
    path::absolute(path).is_ok_and(|path| match path.components().next() {
        Some(Component::Prefix(prefix)) => matches!(prefix.kind(), Prefix::DeviceNS(_)),
        _ => false,
    })
}

/// False for `new/` and `new/.`, which can only be folders.
fn ends_in_name(path: &Path) -> bool {
    let text = path.as_os_str().as_encoded_bytes();
    path.file_name().is_some_and(|name| text.ends_with(name.as_encoded_bytes()))
}

fn real_folder(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path::absolute(path).ok()?.parent()?).ok()
}

/// The descriptor of this process that `path` names. As in a shell, the system need not have `/dev`.
fn descriptor(path: &Path) -> Option<i32> {
    let name = path.file_name().filter(|_| ends_in_name(path))?.to_str()?;
    let is_in = |folder: &str| {
        path.parent() == Some(Path::new(folder))
            || fs::canonicalize(folder).is_ok_and(|folder| real_folder(path) == Some(folder))
    };
    match name {
        "stdout" if is_in("/dev") => Some(1),
        "stderr" if is_in("/dev") => Some(2),
        _ => {
            let number = name.parse().ok()?;
            ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
                .into_iter()
                .any(is_in)
                .then_some(number)
        }
    }
}

/// To open the path anew would lose the stream's position, and that it appends.
#[cfg(unix)]
fn duplicate(descriptor: i32) -> io::Result<File> {
    use rustix::fs::{OFlags, fcntl_getfl};
    use std::os::fd::FromRawFd;

    // SAFETY: `dup` takes any number, and nothing else owns the descriptor that it gives.
    let stream = unsafe {
        match libc::dup(descriptor) {
            -1 => return Err(io::Error::last_os_error()),
            copy => File::from_raw_fd(copy),
        }
    };
    if !fcntl_getfl(&stream)?.intersects(OFlags::WRONLY | OFlags::RDWR) {
        return Err(io::Error::other("it is not open for writing"));
    }
    Ok(stream)
}

#[cfg(windows)]
fn duplicate(descriptor: i32) -> io::Result<File> {
    use std::os::windows::io::AsHandle;

    let handle = match descriptor {
        1 => io::stdout().as_handle().try_clone_to_owned(),
        2 => io::stderr().as_handle().try_clone_to_owned(),
        _ => Err(io::Error::other("Windows has only the descriptors 1 and 2")),
    };
    handle.map(File::from)
}
