//! Checkpoints and output on an SMB share, which `share.c` imitates.

use std::fs::{self};
use std::io::Read;
use std::process::{Child, Command};

use tempfile::{TempDir, tempdir};

use crate::shell::{Outcome, interrupt, korselt, run, sh};

/// More than a pipe holds, so a run stops halfway while nothing reads it.
const SEARCH: &str = "list s 4e7 --threads 1";

struct Share {
    folder: TempDir,
    settings: Vec<(&'static str, String)>,
}

impl Share {
    fn new() -> Self {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("share.c"), include_str!("share.c")).unwrap();
        // Rust links with `cc`, so it is there.
        sh(&folder, "cc -shared -fPIC -o share.so share.c").success();
        Self { folder, settings: vec![("LD_PRELOAD", "./share.so".into())] }
    }

    fn with(mut self, name: &'static str, value: i32) -> Self {
        self.settings.push((name, value.to_string()));
        self
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = korselt(arguments);
        command.current_dir(&self.folder).envs(self.settings.clone());
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.command(arguments).output().unwrap().into()
    }

    fn start_shard(&self, arguments: &str) -> Child {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        child
    }
}

fn shard(index: u32) -> String {
    format!("{SEARCH} --checkpoint run --shard {index}/2")
}

#[test]
fn shards_run_side_by_side_and_resume() {
    let expected = run(SEARCH).success();
    for share in [Share::new(), Share::new().with("LIKE_MACOS", 1)] {
        let running = share.start_shard(&shard(0));
        share.run(&shard(0)).assert_fails(2, "another process is running shard 0/2");
        assert_eq!(share.run(&shard(1)).status, Some(0));
        share.run("merge run").assert_fails(3, "shard 0 is unfinished");
        interrupt(running, libc::SIGKILL);

        sh(&share.folder, "printf torn >>run/shard-0-of-2.log").success();
        let resumed = share.run(&shard(0));
        assert!(resumed.status == Some(0) && !resumed.stderr.contains("damaged"));
        assert!(share.run("merge run").success() == expected);
    }
}

#[test]
fn a_running_shard_shows_its_header_and_keeps_the_first_release_out() {
    let share = Share::new();
    let running = share.start_shard(&shard(0));
    share.run("list s 5e7 --checkpoint run --shard 1/2").assert_fails(2, "another query");
    share.run("merge run").assert_fails(3, "shard 1 is missing; shard 0 is unfinished");
    // Release 0.1.0 overlooks the lock of a share, but gives up if this read fails.
    let first_read = "LD_PRELOAD=./share.so dd if=run/shard-0-of-2.log bs=8192 count=1";
    sh(&share.folder, &format!("LC_ALL=C {first_read}")).assert_fails(1, "Permission denied");
    interrupt(running, libc::SIGKILL);
}

#[test]
fn a_missing_fsync_is_no_fault_and_a_failed_one_is() {
    let searches =
        ["list carmichael 600 -o table", "list carmichael 600 --checkpoint run -o table"];
    for code in [libc::ENOTSUP, libc::ENOSYS, libc::EINVAL, libc::EIO, libc::ENOSPC] {
        let share = Share::new().with("FSYNC_ERRNO", code);
        let table = share.folder.path().join("table");
        for search in searches {
            fs::write(&table, "old").unwrap();
            let status = share.run(search).status.unwrap();
            let is_fault = [libc::EIO, libc::ENOSPC].contains(&code);
            let expected = if is_fault { (3, "old") } else { (0, "561\n") };
            assert_eq!((status, fs::read_to_string(&table).unwrap().as_str()), expected, "{code}");
        }
    }
}

/// Preloaded, this names on standard error each folder that is synced.
const FOLDER_LOG: &str = r#"
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

int fsync(int fd) {
    struct stat status;
    char link[32], path[4096] = {0};
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    if (!fstat(fd, &status) && S_ISDIR(status.st_mode) && readlink(link, path, sizeof path - 1) > 0)
        fprintf(stderr, "%s\n", path);
    return 0;
}
"#;

#[test]
fn the_folders_of_new_names_are_synced() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("log.c"), FOLDER_LOG).unwrap();
    sh(&folder, "mkdir out && cc -shared -fPIC -o log.so log.c").success();
    let top = fs::canonicalize(&folder).unwrap();
    let synced = |rest| {
        let outcome =
            sh(&folder, &format!("LD_PRELOAD=./log.so korselt list carmichael 600 {rest}"));
        assert_eq!(outcome.status, Some(0));
        outcome.stderr.replace(top.to_str().unwrap(), ".")
    };
    assert_eq!(synced("-o out/table"), "./out\n");
    assert_eq!(synced("--checkpoint a/b"), "./a/b\n./a\n.\n");
    assert_eq!(synced("--checkpoint out"), "./out\n");
}
