"""An `alm` command, timed and weighed from outside."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil


class Finished(NamedTuple):
    seconds: float  # start-up included
    megabytes: float  # at the peak, with child processes
    status: int
    message: str


def alm(*arguments: str | Path) -> Finished:
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as errors:
        command = [sys.executable, "-m", "app", *arguments]
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        while process.poll() is None:
            try:
                peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children()]))
            except psutil.NoSuchProcess:
                continue
            time.sleep(0.05)
        seconds = time.perf_counter() - start
        errors.seek(0)
        return Finished(seconds, peak / 1e6, process.returncode, errors.read().strip())
