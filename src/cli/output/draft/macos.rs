//! The ACL of macOS, which stands beside the mode.
//!
//! `copyfile` would not do: it drops the old file's inherited entries, and keeps the draft's.

use std::ffi::{CString, c_char, c_int, c_uint, c_void};
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{NonNull, null_mut};

const ACL_TYPE_EXTENDED: c_uint = 0x100;
const ACL_FIRST_ENTRY: c_int = 0;
const ACL_NEXT_ENTRY: c_int = -1;
const ACL_ENTRY_INHERITED: c_uint = 1 << 4;

// From <sys/acl.h>, which neither `libc` nor `rustix` covers.
unsafe extern "C" {
    safe fn acl_init(count: c_int) -> *mut c_void;
    safe fn acl_get_fd_np(descriptor: c_int, kind: c_uint) -> *mut c_void;
    fn acl_get_file(path: *const c_char, kind: c_uint) -> *mut c_void;
    fn acl_set_fd_np(descriptor: c_int, acl: *mut c_void, kind: c_uint) -> c_int;
    fn acl_get_entry(acl: *mut c_void, which: c_int, entry: *mut *mut c_void) -> c_int;
    fn acl_get_flagset_np(entry: *mut c_void, flags: *mut *mut c_void) -> c_int;
    fn acl_get_flag_np(flags: *mut c_void, flag: c_uint) -> c_int;
    fn acl_free(acl: *mut c_void) -> c_int;
}

/// Owns what `acl_init` or an `acl_get` has given.
struct Acl(NonNull<c_void>);

impl Acl {
    /// Null is for a file that has no ACL, or one that this user cannot read.
    fn own(acl: *mut c_void) -> Option<Self> {
        NonNull::new(acl).map(Self)
    }

    fn is_all_inherited(&self) -> bool {
        let (mut entry, mut flags, mut which) = (null_mut(), null_mut(), ACL_FIRST_ENTRY);
        // SAFETY: the ACL is live, and each call gets only what the one before has filled in.
        unsafe {
            while acl_get_entry(self.0.as_ptr(), which, &mut entry) == 0 {
                if acl_get_flagset_np(entry, &mut flags) != 0
                    || acl_get_flag_np(flags, ACL_ENTRY_INHERITED) != 1
                {
                    return false;
                }
                which = ACL_NEXT_ENTRY;
            }
        }
        true
    }

    fn give_to(&self, file: &File) -> io::Result<()> {
        // SAFETY: the ACL is live, and the call only reads it.
        match unsafe { acl_set_fd_np(file.as_raw_fd(), self.0.as_ptr(), ACL_TYPE_EXTENDED) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

impl Drop for Acl {
    fn drop(&mut self) {
        // SAFETY: nothing else owns the ACL.
        unsafe { acl_free(self.0.as_ptr()) };
    }
}

/// Says whether the draft now has a POSIX ACL, which here it never has.
pub fn copy_acl(old: &Path, draft: &File, _has_new_group: bool) -> io::Result<bool> {
    let old = CString::new(old.as_os_str().as_bytes())?;
    // SAFETY: the path ends in a zero, and outlives the call.
    let wanted = Acl::own(unsafe { acl_get_file(old.as_ptr(), ACL_TYPE_EXTENDED) });
    let held = Acl::own(acl_get_fd_np(draft.as_raw_fd(), ACL_TYPE_EXTENDED));
    match (wanted, held) {
        (None, None) => {}
        // The draft has got one from its folder.
        (None, Some(_)) => clear_acl(draft)?,
        (Some(wanted), held) => wanted.give_to(draft).or_else(|cause| {
            // Many shares let no user set an ACL. That is no loss if both only follow their folder.
            let is_the_folders = held.is_some() && wanted.is_all_inherited();
            if is_the_folders { Ok(()) } else { Err(cause) }
        })?,
    }
    Ok(false)
}

pub fn clear_acl(file: &File) -> io::Result<()> {
    Acl::own(acl_init(0)).ok_or_else(io::Error::last_os_error)?.give_to(file)
}
