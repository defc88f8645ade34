//! Gives a draft the ACL and the encryption of the file it replaces.
//!
//! `ReplaceFile` would do that too, but it takes several steps, and may fail with the old file gone.

use std::fs::{self, Metadata, OpenOptions};
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::ptr::null_mut;

use tempfile::NamedTempFile;
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION as DACL, GetFileSecurityW, SetFileSecurityW,
};
use windows_sys::Win32::Storage::FileSystem::FILE_ATTRIBUTE_ENCRYPTED;

use super::{acl_refused, dacl};

/// An open file cannot be encrypted, so the draft is made that way.
pub fn guard(options: &mut OpenOptions, old: &Metadata) {
    options.attributes(old.file_attributes() & FILE_ATTRIBUTE_ENCRYPTED);
}

pub fn inherit(draft: &NamedTempFile, path: &Path, _old: &Metadata) -> io::Result<()> {
    let draft = wide(draft.path());
    let (Some(wanted), Some(held)) = (descriptor(&wide(path)), descriptor(&draft)) else {
        return Ok(());
    };
    dacl::copy(wanted, &held, |wanted| set_descriptor(&draft, wanted)).map_err(acl_refused)
}

/// The path with a zero at its end, and in the form that has no limit of 260 characters.
fn wide(path: &Path) -> Vec<u16> {
    let long = fs::canonicalize(path);
    long.as_deref().unwrap_or(path).as_os_str().encode_wide().chain([0]).collect()
}

/// There is none on a file system without ACLs, or if this user may not read it.
fn descriptor(path: &[u16]) -> Option<Vec<u8>> {
    let mut len = 0;
    // SAFETY: the path ends in a zero, and with no buffer the call only gives the length.
    unsafe { GetFileSecurityW(path.as_ptr(), DACL, null_mut(), 0, &mut len) };
    // A descriptor must be aligned as these words are.
    let mut words = vec![0u32; len.div_ceil(4) as usize];
    let buffer = words.as_mut_ptr().cast();
    // SAFETY: the path ends in a zero, and the buffer has `len` bytes.
    let is_read = unsafe { GetFileSecurityW(path.as_ptr(), DACL, buffer, len, &mut len) } != 0;
    is_read.then(|| words.into_iter().flat_map(u32::to_ne_bytes).collect())
}

/// The newer `SetSecurityInfo` would put the folder's entries in place of the inherited ones.
fn set_descriptor(path: &[u16], descriptor: &[u8]) -> io::Result<()> {
    let mut words =
        Vec::from_iter(descriptor.as_chunks().0.iter().copied().map(u32::from_ne_bytes));
    // SAFETY: the path ends in a zero, and the words are a whole descriptor that the system gave.
    match unsafe { SetFileSecurityW(path.as_ptr(), DACL, words.as_mut_ptr().cast()) } {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}
