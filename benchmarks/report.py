"""How long the whole report takes, and how soon each study has its first result: `python -m benchmarks report`."""

import os
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

from braess_core.studies import STUDIES, run_study


def first_result_seconds(name: str) -> float:
    started = time.perf_counter()
    running = run_study(name)
    next(running).figure()
    running.close()
    return time.perf_counter() - started


def report_seconds(jobs: int) -> tuple[float, float]:
    """The time on the clock, and the processor time of the command and its workers."""
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "braess_core.cli", "study", "all", "--out", folder, "--jobs", str(jobs)]
        before = os.times()
        subprocess.run(command, check=True, capture_output=True)
        after = os.times()
    return after.elapsed - before.elapsed, sum(after[2:4]) - sum(before[2:4])


def main() -> None:
    # The first pass loads the kernels, as the page's workers have done before a visitor asks.
    passes = [{name: first_result_seconds(name) for name in STUDIES} for _ in range(2)]
    print("First result and its figure, s: first use, and again")
    for name in STUDIES:
        print(f"  {name:18} {passes[0][name]:6.2f} {passes[1][name]:6.2f}")
    (alone, _), (shared, _) = times = [report_seconds(jobs) for jobs in (1, 2)]
    for jobs, (clock, processor) in enumerate(times, start=1):
        print(f"Whole report, --jobs {jobs}: {clock:.0f} s, {processor:.0f} s of processor time")
    print(f"Two jobs are {alone / shared:.2f} times as fast as one.")


if __name__ == "__main__":
    main()
