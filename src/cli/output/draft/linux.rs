//! The ACLs of Linux. Local and cluster file systems have POSIX ACLs, while NFS 4 and SMB shares show
//! their server's. Each kind is read and written as an extended attribute.

use std::fs::File;
use std::io;
use std::path::Path;

use rustix::fs::{fgetxattr, fgetxattr_query, fremovexattr};
use rustix::io::{Errno, Result};

use super::{dacl, xattr};

const POSIX: &[u8] = b"system.posix_acl_access";
const NFS: &[u8] = b"system.nfs4_acl";
const SMB: &[u8] = b"system.cifs_acl";

/// Says whether the draft now has a POSIX ACL.
pub fn copy_acl(old: &Path, draft: &File, has_new_group: bool) -> io::Result<bool> {
    // A server may keep its ACLs from this user, who then cannot know of one.
    if let (Ok(wanted), Ok(held)) = (xattr::get(old, NFS), get(draft, NFS))
        && wanted != held
    {
        if_supported(xattr::set(draft, NFS, &wanted))?;
    }
    if let (Ok(wanted), Ok(held)) = (xattr::get(old, SMB), get(draft, SMB)) {
        dacl::copy(wanted, &held, |wanted| {
            Ok(if_supported(xattr::set(draft, SMB, wanted)).map(drop)?)
        })?;
    }

    let held = if_supported(get(draft, POSIX))?;
    let Some(mut wanted) = if_supported(xattr::get(old, POSIX))? else {
        // The draft may have got one from its folder's default.
        if held.is_some() {
            if_supported(fremovexattr(draft, POSIX))?;
        }
        return Ok(false);
    };
    if has_new_group {
        limit_owning_group(&mut wanted);
    }
    if held.as_ref() != Some(&wanted) {
        xattr::set(draft, POSIX, &wanted)?;
    }
    Ok(true)
}

fn get(file: &File, name: &[u8]) -> Result<Vec<u8>> {
    xattr::filled(fgetxattr_query(file, name), |buffer| fgetxattr(file, name, buffer))
}

/// Nothing, where the file or its file system has no such ACL.
fn if_supported<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Errno::NODATA | Errno::NOTSUP | Errno::NOSYS) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Leaves the file's own group only what every group, and everyone else, has.
///
/// After four bytes of version, an entry is a tag and its rights in two bytes each, and then an id.
fn limit_owning_group(acl: &mut [u8]) {
    const OWNING_GROUP: u8 = 0x04;
    const NAMED_GROUP: u8 = 0x08;
    const OTHERS: u8 = 0x20;

    let (entries, _) = acl.get_mut(4..).unwrap_or_default().as_chunks_mut::<8>();
    let limits = entries.iter().filter(|entry| [NAMED_GROUP, OTHERS].contains(&entry[0]));
    let limit = limits.fold(0o7, |limit, entry| limit & entry[2]);
    for entry in entries.iter_mut().filter(|entry| entry[0] == OWNING_GROUP) {
        entry[2] &= limit;
    }
}
