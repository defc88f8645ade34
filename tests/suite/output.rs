//! What `-o` does with streams, links and files.

use std::fs::{self, Permissions};
use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use tempfile::{TempDir, tempdir};

use crate::shell::{Outcome, interrupt, korselt, run, run_in, sh, wait_until};

/// Every command that takes `-o`. The folder `run` is made by [`folder_with_run`].
const WRITERS: [&str; 6] = [
    "list carmichael 2000",
    "count carmichael 2000",
    "denom number 10",
    "oeis A002997 --terms 2",
    "plot denominators 10",
    "merge run",
];

/// A search that would outlast any test.
const ENDLESS: &str = "count carmichael 1e24 --threads 1";

const NOBODY: u32 = 65534;

fn folder_with_run() -> TempDir {
    let folder = tempdir().unwrap();
    run_in(&folder, "list s 1000 --checkpoint run").success();
    folder
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn set_mode(path: impl AsRef<Path>, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

fn is_roots(folder: &TempDir) -> bool {
    folder.path().metadata().unwrap().uid() == 0
}

/// Root may write anything, so it runs a copy of the command as another user.
fn run_unprivileged(folder: &TempDir, arguments: &str) -> Outcome {
    if !is_roots(folder) {
        return run_in(folder, arguments);
    }
    // A copy that this process wrote could still be open in a child of another test.
    sh(folder, "[ -f korselt ] || install -m 755 \"$(command -v korselt)\" .").success();
    let mut command = Command::new(folder.path().join("korselt"));
    command.args(arguments.split(' ')).current_dir(folder).uid(NOBODY).gid(NOBODY);
    command.output().unwrap().into()
}

#[test]
fn a_named_stream_is_written_where_it_stands() {
    let folder = folder_with_run();
    symlink("/dev/stdout", folder.path().join("link")).unwrap();
    symlink("/dev/fd", folder.path().join("streams")).unwrap();
    for writer in WRITERS {
        let result = run_in(&folder, &format!("{writer} -o -")).success();
        for (name, number) in [
            ("/dev/stdout", 1),
            ("/dev/stderr", 2),
            ("/dev/fd/1", 1),
            ("/dev/fd/7", 7),
            ("/dev/../dev//stdout", 1),
            ("link", 1),
            ("streams/7", 7),
        ] {
            let steps = format!("echo a >&{number}; korselt {writer} -o {name}; echo z >&{number}");
            sh(&folder, &format!("({steps}) {number}>log; ({steps}) {number}>>log")).success();
            assert_eq!(read(&folder, "log"), format!("a\n{result}z\n").repeat(2), "{steps}");
        }
    }
}

#[test]
fn a_stream_that_cannot_be_written_is_refused() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("input"), "old").unwrap();
    for (rest, cause) in [
        ("/dev/fd/7 7>&-", "Bad file descriptor"),
        ("/dev/fd/7 7<input", "not open for writing"),
        ("/dev/stdin <input", "not open for writing"),
    ] {
        sh(&folder, &format!("korselt {ENDLESS} -o {rest}")).assert_fails(2, cause);
    }
    assert_eq!(read(&folder, "input"), "old");
}

#[test]
fn links_are_followed_though_they_dangle() {
    let folder = folder_with_run();
    symlink("run/next", folder.path().join("link")).unwrap();
    symlink("../table", folder.path().join("run/next")).unwrap();
    for writer in WRITERS {
        for _dangling_and_then_not in 0..2 {
            run_in(&folder, &format!("{writer} -o link")).success();
            assert_eq!(
                read(&folder, "table"),
                run_in(&folder, &format!("{writer} -o -")).success()
            );
        }
        assert!(folder.path().join("link").is_symlink());
        fs::remove_file(folder.path().join("table")).unwrap();
    }
}

#[test]
fn a_place_that_no_file_can_take_is_refused_before_the_search() {
    let (folder, too_long) = (tempdir().unwrap(), "x".repeat(300));
    for (link, target) in [("loop", "loop"), ("astray", "no/file"), ("to-folder", "new/")] {
        symlink(target, folder.path().join(link)).unwrap();
    }
    for name in [
        "loop",
        "astray",
        "to-folder",
        "new/",
        "new/.",
        "no/../file",
        &too_long,
        "run --checkpoint run",
    ] {
        run_in(&folder, &format!("{ENDLESS} -o {name}")).assert_fails(2, "cannot write");
    }
}

#[test]
fn a_protected_file_is_refused_and_kept() {
    let folder = folder_with_run();
    sh(&folder, "chmod -R a+rX . && echo old >table").success();
    let refuse = |folder_mode, file_mode, cause| {
        set_mode(folder.path().join("table"), file_mode);
        set_mode(&folder, folder_mode);
        for writer in WRITERS.into_iter().chain([ENDLESS]) {
            run_unprivileged(&folder, &format!("{writer} -o table")).assert_fails(2, cause);
        }
        set_mode(&folder, 0o755);
        assert_eq!(read(&folder, "table"), "old\n");
    };
    refuse(0o777, 0o444, "cannot write table: Permission denied");
    refuse(0o555, 0o666, "its folder takes no draft");
    // Only root can set up a file of another user.
    if is_roots(&folder) {
        refuse(0o1777, 0o666, "its folder is sticky");
    }
}

#[test]
fn a_replaced_file_keeps_its_owner_and_mode() {
    let folder = tempdir().unwrap();
    let table = folder.path().join("table");
    fs::write(&table, "old").unwrap();
    set_mode(&table, 0o640);
    set_mode(&folder, 0o1777);
    if is_roots(&folder) {
        chown(&table, Some(NOBODY), Some(NOBODY)).unwrap();
    }
    let rights = || table.metadata().map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = rights();
    run_in(&folder, "list carmichael 600 -o table").success();
    assert_eq!((read(&folder, "table").as_str(), rights()), ("561\n", before));
}

#[cfg(target_os = "linux")]
mod attributes {
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    use super::*;

    const ACL: &str = "system.posix_acl_access";

    /// The rights of the owner, of the user `NOBODY`, of the group, of the mask and of the others.
    fn acl(rights: [u8; 5]) -> Vec<u8> {
        let entries = [1, 2, 4, 0x10, 0x20].into_iter().zip(rights).flat_map(|(tag, rights)| {
            [[tag, 0, rights, 0], if tag == 2 { NOBODY } else { u32::MAX }.to_le_bytes()]
        });
        [[2, 0, 0, 0]].into_iter().chain(entries).flatten().collect()
    }

    /// False on a file system that has no such attributes.
    fn set(path: &Path, name: &str, value: &[u8]) -> bool {
        let outcome = setxattr(path, name, value, XattrFlags::empty());
        outcome != Err(rustix::io::Errno::NOTSUP) && outcome.map(|()| true).unwrap()
    }

    fn get(path: &Path, name: &str) -> Option<Vec<u8>> {
        let mut value = [0; 100];
        getxattr(path, name, &mut value).ok().map(|len| value[..len].into())
    }

    fn mode(path: &Path) -> u32 {
        path.metadata().unwrap().mode() & 0o7777
    }

    #[test]
    fn a_replaced_file_keeps_its_acl_and_attributes() {
        let folder = folder_with_run();
        let table = folder.path().join("table");
        fs::write(&table, "old").unwrap();
        let attributes =
            [(ACL, acl([6, 6, 0, 6, 0])), ("user.note", b"a\0b".into()), ("user.empty", vec![])];
        if !attributes.iter().all(|(name, value)| set(&table, name, value)) {
            return;
        }
        for writer in WRITERS {
            run_in(&folder, &format!("{writer} -o table")).success();
            assert_eq!(mode(&table), 0o660);
            for (name, value) in &attributes {
                assert_eq!(get(&table, name).as_ref(), Some(value), "{writer}: {name}");
            }
        }
    }

    #[test]
    fn only_a_new_file_gets_the_default_acl_of_its_folder() {
        let folder = tempdir().unwrap();
        let [old, new, by_shell] = ["old", "new", "by-shell"].map(|name| folder.path().join(name));
        fs::write(&old, "old").unwrap();
        set_mode(&old, 0o640);
        if !set(folder.path(), "system.posix_acl_default", &acl([7, 7, 5, 7, 0])) {
            return;
        }
        let search = "korselt list carmichael 600";
        sh(&folder, &format!("{search} -o old && {search} -o new && {search} >by-shell")).success();
        assert_eq!((mode(&old), get(&old, ACL)), (0o640, None));
        assert_eq!((mode(&new), get(&new, ACL)), (mode(&by_shell), get(&by_shell, ACL)));
        assert!(get(&new, ACL).is_some());
    }

    #[test]
    fn a_group_that_the_file_did_not_have_gains_nothing() {
        let folder = tempdir().unwrap();
        let table = folder.path().join("table");
        // Only root can set up a file of a group that its writer is not in.
        if !is_roots(&folder) {
            return;
        }
        set_mode(&folder, 0o777);
        fs::write(&table, "old").unwrap();
        chown(&table, Some(NOBODY), Some(0)).unwrap();
        set_mode(&table, 0o664);
        run_unprivileged(&folder, "list carmichael 600 -o table").success();
        assert_eq!((table.metadata().unwrap().gid(), mode(&table)), (NOBODY, 0o644));

        chown(&table, Some(0), Some(0)).unwrap();
        if set(&table, ACL, &acl([6, 6, 6, 6, 4])) {
            run_unprivileged(&folder, "list carmichael 600 -o table").success();
            assert_eq!(get(&table, ACL), Some(acl([6, 6, 4, 6, 4])));
        }
    }
}

#[test]
fn a_result_that_cannot_take_its_place_is_kept() {
    let (folder, (mut messages, mut stderr)) = (tempdir().unwrap(), std::io::pipe().unwrap());
    // A full pipe holds the run at its checksum, between its search and its end.
    rustix::fs::fcntl_setfl(&stderr, rustix::fs::OFlags::NONBLOCK).unwrap();
    while std::io::Write::write(&mut stderr, b" ").is_ok() {}
    rustix::fs::fcntl_setfl(&stderr, rustix::fs::OFlags::empty()).unwrap();
    let search = "list carmichael 600 -o table --checksum --checkpoint run";
    let mut child = korselt(search).current_dir(&folder).stderr(stderr).spawn().unwrap();
    wait_until(|| folder.path().join("run/shard-0-of-1.log").exists());
    fs::create_dir(folder.path().join("table")).unwrap();

    let mut said = String::new();
    messages.read_to_string(&mut said).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    fs::remove_dir(folder.path().join("table")).unwrap();
    run_in(&folder, "list s 600 -o table").success();
    assert_eq!(read(&folder, said.trim().split_once("it is kept in ").unwrap().1), "561\n");
}

#[test]
fn the_draft_of_a_killed_run_is_removed_and_a_live_one_is_not() {
    let folder = tempdir().unwrap();
    let start = |arguments| korselt(arguments).current_dir(&folder).spawn().unwrap();
    let files = || fs::read_dir(&folder).unwrap().flatten();
    let endless = start("list s 1e18 --threads 1 -o out");
    wait_until(|| files().any(|file| file.metadata().is_ok_and(|metadata| metadata.len() > 0)));
    let finished = start("list s 600 -o out").wait().unwrap().success();
    let while_live = files().count();
    interrupt(endless, libc::SIGKILL);
    assert!(finished && start("list s 600 -o out").wait().unwrap().success());
    assert_eq!((while_live, files().count()), (2, 1));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    run("list carmichael 1e6 -o /dev/full").assert_fails(3, "No space left");
}
