import shutil
import subprocess
import sysconfig

import pytest


@pytest.fixture(scope="session")
def program():
    """The command that the wheel has installed."""
    found = shutil.which("korselt", path=sysconfig.get_path("scripts"))
    assert found
    return found


@pytest.fixture
def command(program, tmp_path):
    """Gives the output of the command, or with `stderr` its messages."""

    def run(arguments, stderr=False):
        words = [program, *arguments.split()]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=True)
        return done.stderr if stderr else done.stdout

    return run
