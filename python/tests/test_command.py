"""What the module, pandas and PARI/GP make of the command's files. KORSELT names the command."""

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

pytestmark = pytest.mark.skipif("KORSELT" not in os.environ, reason="KORSELT is not set")

GUIDE = (Path(__file__).parents[2] / "docs" / "guide.md").read_text(encoding="utf-8")


def command(arguments, folder):
    words = [Path(os.environ["KORSELT"]).resolve(), *arguments.split()]
    return subprocess.check_output(words, cwd=folder, text=True)


@pytest.mark.parametrize(("language", "program"), [("py", [sys.executable]), ("gp", ["gp", "-qf"])])
def test_the_guide_loads_every_digit(language, program, tmp_path):
    if not shutil.which(program[0]):
        pytest.skip("PARI/GP is not installed")
    command(re.search(r"\$ korselt (.* -o table.csv)", GUIDE)[1], tmp_path)
    script = re.search(f"```{language}\n(.*?)```", GUIDE, re.DOTALL)[1]
    printed = subprocess.check_output(program, input=script, cwd=tmp_path, text=True)
    assert printed.split() == script.split()[-1:]


def test_pandas_reads_json_lines_whole(tmp_path):
    text = command("list carmichael --factors 20 --first 2 --format jsonl --columns n,k", tmp_path)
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
def test_each_resumes_and_merges_the_runs_of_the_other(arguments, search, tmp_path):
    printed, found = (
        command(f"{arguments} --checkpoint a", tmp_path),
        search(checkpoint=tmp_path / "b"),
    )
    assert (
        command("merge b", tmp_path) == command(f"{arguments} --checkpoint b", tmp_path) == printed
    )
    assert search(checkpoint=tmp_path / "a") == type(found)(korselt.merge(tmp_path / "a")) == found
