"""Results that a host or an older release could spoil."""

import ctypes
import ctypes.util
import pathlib
import platform
import shutil
import sys
import warnings

import pytest

import korselt

DATA = pathlib.Path(__file__).parents[2] / "tests/data"
# FE_DOWNWARD, FE_UPWARD and FE_TOWARDZERO.
MODES = [0x400, 0x800, 0xC00] if platform.machine() == "x86_64" else [2 << 22, 1 << 22, 3 << 22]


@pytest.mark.skipif(sys.platform == "win32", reason="it has other codes for the modes")
@pytest.mark.parametrize("mode", MODES)
def test_any_rounding_mode_gives_the_right_result_and_stays(mode, tmp_path):
    libm = ctypes.CDLL(ctypes.util.find_library("m"))
    assert libm.fesetround(mode) == 0
    try:
        count = korselt.count("carmichael", 10**9, checkpoint=tmp_path)
        least = list(korselt.members("carmichael", factors=7, first=1))
        verdict = korselt.is_carmichael(349407515342287435050603204719587201)
        assert libm.fegetround() == mode
    finally:
        libm.fesetround(0)
    assert (count, korselt.merge(tmp_path), least, verdict) == (646, 646, [5394826801], True)


def test_a_stored_run_that_may_lack_members_says_so_and_is_redone(tmp_path):
    folder = shutil.copytree(DATA / "format-2/doubtful", tmp_path / "run")
    with pytest.warns(korselt.PartialWarning, match="members may be MISSING"):
        assert len(list(korselt.merge(folder))) == 77
    residues = [*range(61, 282), *range(563, 1300)]
    query = {"factors": 5, "max_prime": 1300, "primes_mod": (1300, residues)}
    with pytest.warns(UserWarning, match="they are done again"):
        found = list(korselt.members("carmichael", 10**28, checkpoint=folder, **query))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(found) == 82 and list(korselt.merge(folder)) == found
