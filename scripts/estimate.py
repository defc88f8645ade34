#!/usr/bin/env python3
"""Estimates the cost of listing all Carmichael numbers below 10^n, by timing random shards.

    scripts/estimate.py EXPONENT [SAMPLES [UNITS]]

A shard takes every N-th unit of work, so one of about UNITS units is a sample of the whole run.
The command is `korselt`, or the one in the variable KORSELT. It needs Linux.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

MOST_SHARDS = 10**9


class Sample(NamedTuple):
    seconds: float
    peak_mib: float
    stored_bytes: int
    units: int


def run_shard(exponent: int, index: int, shards: int) -> Sample:
    with tempfile.TemporaryDirectory() as folder:
        command = [os.environ.get("KORSELT", "korselt"), "list", "carmichael", f"1e{exponent}"]
        command += ["--format", "factors", "--threads", "1", "--checkpoint", folder]
        command += ["--shard", f"{index}/{shards}"]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status != 0:
            sys.exit(f"failed: {' '.join(command)}")
        header, _, records = next(Path(folder).iterdir()).read_text().partition("\n")
        units = int(json.loads(header.split(" ", 3)[3])["cut"]["units"])
        return Sample(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, len(records), units)


def mean_and_error(values: list[float]) -> str:
    error = statistics.stdev(values) / len(values) ** 0.5
    return f"{statistics.mean(values):.3g} +- {error:.2g} ({min(values):.3g} to {max(values):.3g})"


def main(exponent: int, samples: int = 8, units: int = 20) -> None:
    # This shard is empty, so it costs only what every shard pays to start.
    empty = run_shard(exponent, MOST_SHARDS - 1, MOST_SHARDS)
    shards = max(empty.units // units, samples)
    chosen = random.Random(exponent).sample(range(shards), samples)
    runs = [run_shard(exponent, index, shards) for index in chosen]
    hours = [(run.seconds - empty.seconds) * shards / 3600 for run in runs]
    print(f"10^{exponent}: {empty.units} units; {samples} of {shards} shards")
    print("  core-hours:", mean_and_error(hours))
    print("  checkpoint GB:", mean_and_error([run.stored_bytes * shards / 1e9 for run in runs]))
    print(f"  peak MiB, one thread: {max(run.peak_mib for run in runs):.0f}")


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 4:
        sys.exit(__doc__)
    main(*map(int, sys.argv[1:]))
