import shutil
import sysconfig

import pytest


@pytest.fixture(scope="session")
def program():
    """The command that the wheel has installed."""
    found = shutil.which("korselt", path=sysconfig.get_path("scripts"))
    assert found
    return found
