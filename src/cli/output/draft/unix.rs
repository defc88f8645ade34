//! Gives a draft the owner, the mode, the ACL and the extended attributes of the file it replaces.

use std::fs::{File, Metadata, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use tempfile::NamedTempFile;

use super::acl_refused;
#[cfg(target_os = "linux")]
use super::linux::copy_acl;
#[cfg(target_vendor = "apple")]
use super::macos::copy_acl;

/// Whoever opened the draft before it had its rights could read all that is written later.
pub fn guard(options: &mut OpenOptions, _old: &Metadata) {
    options.mode(0o600);
}

pub fn inherit(draft: &NamedTempFile, path: &Path, old: &Metadata) -> io::Result<()> {
    let draft = draft.as_file();
    // Any member may give a file to a group, but only root to another owner.
    let _ = fchown(draft, None, Some(old.gid()));
    let _ = fchown(draft, Some(old.uid()), None);
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    crate::output::draft::xattr::copy(path, draft);

    // A group that the old file did not have gets no more than everyone had.
    let has_new_group = draft.metadata()?.gid() != old.gid();
    let group_limit = if has_new_group { (old.mode() & 0o7) << 3 } else { 0o70 };
    let mode = old.mode() & (!0o70 | group_limit);
    let has_mask = copy_acl(path, draft, has_new_group).or_else(|_| {
        // A server that takes no ACL may derive it from the mode, and then there is none to copy.
        set_mode(draft, mode)?;
        copy_acl(path, draft, has_new_group).map_err(acl_refused)
    })?;
    // With a POSIX ACL, the group's bits of the mode are the mask, and limit every named user too.
    set_mode(draft, if has_mask { old.mode() } else { mode })
}

fn set_mode(draft: &File, mode: u32) -> io::Result<()> {
    // A share that gives all files one mode may refuse to set even that, and NFS may drop the ACL.
    if draft.metadata()?.mode() == mode {
        return Ok(());
    }
    draft.set_permissions(Permissions::from_mode(mode))
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn copy_acl(_old: &Path, _draft: &File, _has_new_group: bool) -> io::Result<bool> {
    Ok(false)
}
