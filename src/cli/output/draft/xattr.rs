//! Extended attributes, on Linux and macOS.

use std::fs::File;
use std::path::Path;

use rustix::fs::{XattrFlags, fsetxattr, getxattr, getxattr_query, listxattr, listxattr_query};
use rustix::io::Result;

/// The starts of the names that are not copied here. ACLs have rules of their own, and the others
/// vouch for the old content.
const SKIPPED: [&str; 5] =
    ["system.posix_acl_", "system.nfs4_", "security.capability", "security.evm", "security.ima"];

/// Copies as many as the user may read and set.
pub fn copy(old: &Path, draft: &File) {
    let names = filled(listxattr_query(old), |buffer| listxattr(old, buffer)).unwrap_or_default();
    for name in names.split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
        if !SKIPPED.iter().any(|skipped| name.starts_with(skipped.as_bytes())) {
            let _ = get(old, name).and_then(|value| set(draft, name, &value));
        }
    }
}

pub fn get(path: &Path, name: &[u8]) -> Result<Vec<u8>> {
    filled(getxattr_query(path, name), |buffer| getxattr(path, name, buffer))
}

pub fn set(file: &File, name: &[u8], value: &[u8]) -> Result<()> {
    fsetxattr(file, name, value, XattrFlags::empty())
}

/// What `fill` writes into a buffer of the length that the system has named.
pub fn filled(
    len: Result<usize>,
    fill: impl FnOnce(&mut [u8]) -> Result<usize>,
) -> Result<Vec<u8>> {
    // An empty buffer would only ask for the length again.
    let mut buffer = vec![0; len?.max(1)];
    let len = fill(&mut buffer)?;
    buffer.truncate(len);
    Ok(buffer)
}
