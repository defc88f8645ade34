//! Writes the members of a search as they come.

use std::io::Write;

use korselt::{Cancel, Counts, LargeMembers, Members};

use super::list_writer::ListWriter;
use crate::failure::Failure;
use crate::interrupt;

/// Flushes before each wait for the search, and tells then of new probable members, so that a list
/// that is cut short has had its warning.
pub fn write_large(
    mut members: LargeMembers,
    writer: &mut ListWriter<dyn Write>,
    cancel: &Cancel,
    tell_of_probable: fn(u64),
) -> Result<Counts, Failure> {
    let mut told = 0;
    while let Some(member) = members.next() {
        let written = interrupt::check(cancel).and_then(|()| Ok(writer.large_row(&member?)?));
        let (may_wait, probable) = (members.size_hint().0 == 0, members.counts().probable());
        if (may_wait || written.is_err()) && probable > told {
            tell_of_probable(probable);
            told = probable;
        }
        written?;
        if may_wait {
            writer.flush()?;
        }
    }
    Ok(members.counts().clone())
}

pub fn write_members(
    members: &mut Members,
    writer: &mut ListWriter<dyn Write>,
    cancel: &Cancel,
) -> Result<Counts, Failure> {
    for member in &mut *members {
        interrupt::check(cancel)?;
        writer.row(&member?)?;
    }
    Ok(members.counts().clone())
}
