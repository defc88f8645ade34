"""gp/korselt.gp, in PARI/GP."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("gp"), reason="PARI/GP is not installed")

SCRIPT = Path(__file__).parents[2] / "gp" / "korselt.gp"


def gp(line, program):
    env = os.environ | {"KORSELT": str(program)}
    return subprocess.run(
        ["gp", "-qf", SCRIPT], input=line, env=env, capture_output=True, text=True
    )


@pytest.mark.parametrize(
    "claim",
    [
        'korselt_count("carmichael", 10^9) == 646',
        'korselt_list("carmichael", 561) == []',
        'korselt_list("pseudoprime:3", [100, 10^4])'
        " == [n | n <- [100 .. 9999], !isprime(n) && Mod(3, n)^(n - 1) == 1]",
        'korselt_list("carmichael", 10^7, "--where \'issquare(n - 1) && k > 2\'")'
        " == [46657, 2433601]",
        'korselt_factors("knodel:2", 13) == [[n, factor(n)] | n <- [4, 6, 8, 10, 12]]',
        'korselt_factors("carmichael", [600, oo], "--first 1") == [[1105, factor(1105)]]',
        'korselt_factors("pseudoprime:2", [2^97 - 1, 2^97], "--factors 2")'
        " == [[2^97 - 1, factor(2^97 - 1)]]",
    ],
)
def test_answers_equal_those_of_gp(claim, program):
    assert gp(f"print({claim})", program).stdout == "1\n"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ('korselt_list("carmichel", 5)', "unknown set"),
        ('korselt_list("carmichael", 1e5)', "must be an integer"),
        ('korselt_count("carmichael", 5, "--by factors")', "no table"),
        ('korselt_list("carmichael", 9999, "--where n>2000")', "put quotes"),
        ('korselt_list("carmichael", 9999, "-o /dev/null")', "multiple times"),
        # This prints a member before it fails.
        ('korselt_list("squarefree", [10^18 - 2, oo], "--first 5")', "the command failed"),
    ],
)
def test_a_failure_gives_no_result(call, cause, program):
    outcome = gp(f"print({call})", program)
    assert outcome.stdout == "" and cause in outcome.stderr
