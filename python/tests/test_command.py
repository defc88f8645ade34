"""What the module, pandas and PARI/GP make of the command's files."""

import importlib.metadata
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import korselt

PROJECT = Path(__file__).parents[2]
GUIDE = (PROJECT / "docs" / "guide.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("language", "interpreter"), [("py", [sys.executable]), ("gp", ["gp", "-qf"])]
)
def test_the_guide_loads_every_digit(language, interpreter, program, command, tmp_path):
    if not shutil.which(interpreter[0]):
        pytest.skip("PARI/GP is not installed")
    command(re.search(r"\$ korselt (.* -o table.csv)", GUIDE)[1])
    shutil.copytree(PROJECT / "gp", tmp_path / "gp")
    env = os.environ | {"KORSELT": program}
    scripts = re.findall(f"```{language}\n(.*?)```", GUIDE, re.DOTALL)
    assert scripts
    for script in scripts:
        printed = subprocess.check_output(
            interpreter, input=script, cwd=tmp_path, env=env, text=True
        )
        assert printed.split() == script.split()[-1:]


def test_pandas_reads_json_lines_whole(command):
    text = command("list carmichael --factors 20 --first 2 --format jsonl --columns n,k")
    table = pd.read_json(io.StringIO(text), lines=True, dtype=False)
    assert table["n"].map(int).tolist() == list(korselt.members("carmichael", factors=20, first=2))


@pytest.mark.parametrize(
    ("arguments", "search"),
    [
        (
            "count s 1e4 --by mod:2,decade",
            lambda **o: korselt.count("s", 10**4, by="mod:2,decade", **o),
        ),
        ("list s 1e4", lambda **o: list(korselt.members("s", 10**4, **o))),
        ("list s 1e4 --format factors", lambda **o: list(korselt.factorizations("s", 10**4, **o))),
    ],
)
def test_each_resumes_and_merges_the_runs_of_the_other(arguments, search, command, tmp_path):
    printed, found = (
        command(f"{arguments} --checkpoint a"),
        search(checkpoint=tmp_path / "b"),
    )
    assert command("merge b") == command(f"{arguments} --checkpoint b") == printed
    assert search(checkpoint=tmp_path / "a") == type(found)(korselt.merge(tmp_path / "a")) == found


def test_the_wheel_holds_the_program_itself_and_the_licences(program):
    assert not Path(program).read_bytes().startswith(b"#!")
    files = {file.name.removesuffix(".txt"): file for file in importlib.metadata.files("korselt")}
    for name in ["LICENSE-APACHE", "LICENSE-MIT", "gp/korselt.gp"]:
        assert files[Path(name).name].read_binary() == (PROJECT / name).read_bytes()
    notices = files["THIRD-PARTY"].read_text(encoding="utf-8")
    assert all(f"== {crate} " in notices for crate in ["clap", "pyo3", "libbz2-rs-sys"])
