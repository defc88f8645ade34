"""What is raised when the system refuses a table or a checkpoint."""

import copy
import errno
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest

import korselt

Call = Callable[[Path], object]


def count(path: Path) -> int:
    return korselt.count("carmichael", 1000, checkpoint=path)


def members(path: Path) -> list[int]:
    return list(korselt.members("carmichael", 1000, checkpoint=path))


def verify(path: Path) -> korselt.Verification:
    return korselt.verify("carmichael", path)


@pytest.mark.skipif(sys.platform == "win32", reason="the codes are those of Unix")
@pytest.mark.parametrize(
    ("call", "name", "code", "is_value_error"),
    [
        (korselt.read_table, "absent", errno.ENOENT, False),
        (korselt.read_table, "absent\udcff", errno.ENOENT, False),
        (korselt.read_table, "file/table", errno.ENOTDIR, False),
        (korselt.read_table, "folder", errno.EISDIR, True),
        (verify, "absent", errno.ENOENT, False),
        (verify, "folder", errno.EISDIR, True),
        (korselt.merge, "absent", errno.ENOENT, True),
        (korselt.merge, "file", errno.ENOTDIR, True),
        (korselt.merge, "x" * 300, errno.ENAMETOOLONG, True),
        (count, "file", errno.EEXIST, True),
        (count, "file/run", errno.ENOTDIR, True),
        (members, "file/run", errno.ENOTDIR, True),
    ],
)
def test_a_refused_path_has_its_code_and_name(
    call: Call, name: str, code: int, is_value_error: bool, tmp_path: Path
) -> None:
    (tmp_path / "file").touch()
    (tmp_path / "folder").mkdir()
    with pytest.raises(type(OSError(code, "")), match="cannot ") as caught:
        call(tmp_path / name)
    raised = caught.value
    for error in [raised, copy.copy(raised), pickle.loads(pickle.dumps(raised))]:
        assert (error.errno, error.filename) == (code, str(tmp_path / name))
        assert isinstance(error, ValueError) == is_value_error
        assert (type(error), str(error)) == (type(raised), str(raised))
        assert error.strerror.endswith(os.strerror(code))


def test_an_unreadable_journal_is_named(tmp_path: Path) -> None:
    (tmp_path / "shard-0-of-1.log").mkdir()
    with pytest.raises(OSError) as caught:
        korselt.merge(tmp_path)
    assert caught.value.errno and caught.value.filename == str(tmp_path / "shard-0-of-1.log")


def test_another_process_can_unpickle_the_error(tmp_path: Path) -> None:
    with pytest.raises(ValueError) as caught:
        korselt.merge(tmp_path / "absent")
    script = """import pickle, sys
error = pickle.load(sys.stdin.buffer)
assert isinstance(error, FileNotFoundError) and isinstance(error, ValueError)"""
    subprocess.run([sys.executable, "-c", script], input=pickle.dumps(caught.value), check=True)
