//! What the command says to a user who may have meant something else. The hints that only a terminal gets are
//! in `python/tests/test_terminal.py`.

use tempfile::tempdir;

use crate::shell::{run, run_in};

#[test]
fn a_compressed_name_for_the_output_is_not_taken_silently() {
    let folder = tempdir().unwrap();
    for name in ["table.gz", "table.txt.BZ2", "table.zip"] {
        let outcome = run_in(&folder, &format!("list carmichael 1200 -o {name}"));
        assert!(outcome.status == Some(0) && outcome.stderr.contains("not compressed"), "{name}");
        assert_eq!(std::fs::read_to_string(folder.path().join(name)).unwrap(), "561\n1105\n");
    }
    run_in(&folder, "list carmichael 1200 -o gz").success();
}
