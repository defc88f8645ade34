//! The ACL of Windows and of SMB shares: the DACL in a self-relative security descriptor.
//!
//! All numbers are little-endian. A descriptor has its control bits at byte 2, and the offset of its
//! DACL at byte 16. A DACL has its size at byte 2, the count of its entries at byte 4, and the entries
//! from byte 8. An entry has its flags at byte 1 and its size at byte 2.

use std::io;

/// The control bit for a file that inherits no entries from its folder.
const PROTECTED: usize = 0x1000;
/// The control bit for inherited entries that follow the folder's, and the request to set it.
const AUTO_INHERITED: usize = 0x400;
const AUTO_INHERIT_REQUEST: u8 = 0x01;
/// The flag of an entry.
const INHERITED: u8 = 0x10;

/// Gives `set` the old file's descriptor, unless the draft's has the same DACL.
pub fn copy(
    mut old: Vec<u8>,
    draft: &[u8],
    set: impl FnOnce(&[u8]) -> io::Result<()>,
) -> io::Result<()> {
    let Some((control, entries)) = parts(&old) else { return Ok(()) };
    let is_protected = control & PROTECTED != 0;
    if parts(draft)
        .is_some_and(|held| (held.0 & PROTECTED != 0, &held.1) == (is_protected, &entries))
    {
        return Ok(());
    }
    let is_the_folders = !is_protected && entries.iter().all(|entry| entry[1] & INHERITED != 0);
    if control & AUTO_INHERITED != 0 {
        // The request is a bit of the control's high byte.
        old[3] |= AUTO_INHERIT_REQUEST;
    }
    // Many shares let no user set an ACL. That is no loss for a file that only follows its folder.
    set(&old).or_else(|cause| if is_the_folders { Ok(()) } else { Err(cause) })
}

/// The control bits and the entries. Without a DACL a file is open to all, so there is none to keep.
fn parts(descriptor: &[u8]) -> Option<(usize, Vec<&[u8]>)> {
    let offset = u32::from_le_bytes(*descriptor.get(16..)?.first_chunk()?) as usize;
    let dacl = descriptor.get(offset..).filter(|_| offset != 0)?;
    let mut rest = dacl.get(8..short(dacl, 2)?)?;
    let entries = (0..short(dacl, 4)?).map(|_| {
        let size = short(rest, 2).filter(|&size| size >= 4)?;
        rest.split_off(..size)
    });
    Some((short(descriptor, 2)?, entries.collect::<Option<_>>()?))
}

fn short(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each entry is its flags and the last number of a user's SID, and allows reading.
    fn descriptor(control: usize, entries: &[(u8, u8)]) -> Vec<u8> {
        let count = entries.len() as u8;
        let mut bytes = vec![1, 0, 4, 0x80 | (control >> 8) as u8];
        bytes.extend([0; 12]);
        bytes.extend([20, 0, 0, 0, 2, 0, 8 + 20 * count, 0, count, 0, 0, 0]);
        for &(flags, user) in entries {
            bytes.extend([0, flags, 20, 0, 1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 5, user, 0, 0, 0]);
        }
        bytes
    }

    #[test]
    fn a_refusal_is_a_fault_only_for_a_dacl_of_the_files_own() {
        let draft = descriptor(AUTO_INHERITED, &[(INHERITED, 1)]);
        for (old, is_set, is_fault) in [
            (draft.clone(), false, false),
            (draft[..30].to_vec(), false, false),
            (descriptor(AUTO_INHERITED, &[(INHERITED, 2)]), true, false),
            (descriptor(AUTO_INHERITED, &[(0, 2), (INHERITED, 1)]), true, true),
            (descriptor(AUTO_INHERITED | PROTECTED, &[(INHERITED, 1)]), true, true),
        ] {
            let mut was_set = false;
            let outcome = copy(old.clone(), &draft, |wanted| {
                was_set = true;
                assert_eq!((wanted[3], &wanted[4..]), (old[3] | 1, &old[4..]));
                Err(io::ErrorKind::PermissionDenied.into())
            });
            assert_eq!((was_set, outcome.is_err()), (is_set, is_fault), "{old:?}");
        }
    }
}
