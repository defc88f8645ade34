//! Compressed files and archives, which their usual tools made.

use korselt::{Set, TableOptions};

use super::{Trickle, read, read_with};

const COMPRESSED: [&str; 5] = ["table.gz", "table.bz2", "table.xz", "table.zst", "frames.zst"];

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/packed/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn numbers() -> Vec<String> {
    korselt::list(Set::Carmichael, 0..100_000).unwrap().iter().map(u128::to_string).collect()
}

#[test]
fn every_frame_is_read() {
    let (once, twice) = (numbers(), [numbers(), numbers()].concat());
    for name in COMPRESSED {
        let bytes = file(name);
        assert_eq!(read(&bytes).as_ref(), Ok(&once), "{name}");
        for joined in
            [[&bytes[..], &bytes].concat(), [&bytes, &[0; 4][..], &bytes, &[0; 512]].concat()]
        {
            assert_eq!(read(&joined).as_ref(), Ok(&twice), "{name}");
            assert_eq!(read_with(Trickle(&joined), &TableOptions::default()), read(&joined));
        }
    }
}

#[test]
fn a_file_that_is_cut_short_or_goes_on_is_an_error() {
    // The first frame of `pzstd` holds no text, and is whole at this length.
    let is_whole = |name, len| name == "frames.zst" && len == 12;
    for name in COMPRESSED {
        let bytes = file(name);
        for len in (6..bytes.len()).filter(|&len| !is_whole(name, len)) {
            assert!(read(&bytes[..len]).unwrap_err().contains("cut short"), "{name} {len}");
            assert!(read([&bytes, &bytes[..len]].concat()).is_err(), "{name} {len}");
        }
        for tail in [&b"1"[..], b"101101 7 11 13 101\n"] {
            let message = read([&bytes, tail].concat()).unwrap_err();
            assert!(message.contains(" data are "), "{name}: {message}");
        }
    }
}

#[test]
fn no_changed_bit_changes_a_number_unnoticed() {
    let expected = numbers();
    for name in COMPRESSED {
        let bytes = file(name);
        for bit in (8 * 6..8 * bytes.len()).step_by(3) {
            let mut damaged = bytes.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(read(damaged).ok().is_none_or(|numbers| numbers == expected), "{name} {bit}");
        }
    }
}

#[test]
fn an_archive_is_named_with_its_pipe() {
    for (name, advice) in [
        ("table.zip", "a zip archive: read it through a pipe, as in `unzip -p FILE |"),
        ("table.7z", "a 7z archive: read it through a pipe, as in `7z x -so FILE |"),
        ("table.tar.gz", "a tar archive: read it through a pipe, as in `tar -xOf FILE |"),
        ("table.bz2.gz", "compressed twice"),
    ] {
        let message = read(file(name)).unwrap_err();
        assert!(message.contains(advice), "{message}");
    }
}

#[test]
fn text_may_start_like_a_signature() {
    for start in ["7", "B", "BZ", "PK", "P*M", "Rar!", "LZIP"] {
        let last = read(format!("{start}\n561\n1105\n")).unwrap().pop();
        assert_eq!(last.as_deref(), Some("1105"), "{start}");
    }
}
