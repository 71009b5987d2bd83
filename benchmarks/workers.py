"""The savings example's grid on the embedded back end, on one worker and on two.

It needs `redis-server`. Each back end is first warmed on a few allocations off the grid, so that
compiling and drawing the scenarios are left out; no cell of the grid is cached.
"""

import math
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import numpy as np

from alm_engine.fund import Allocations
from alm_engine.fund.kinds import FundKind
from alm_engine.scoring import needed_indicators
from alm_engine.study import Study, load_study, write_example
from tests.kit.cluster import Cluster
from workers import Health, Job, Jobs
from workers.backend import Backend
from workers.embedded import Embedded
from workers.evaluation import Chunks
from workers.grid import MOST_ROUNDS, GridJob
from workers.remote.dispatcher import Dispatcher
from workers.steps import Result, Step

LARGEST_GRID = 20_000


class Metered:
    """A back end that notes how long each step computed, and how long its answer took."""

    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self.steps: list[tuple[float, float]] = []

    def submit(self, step: Step) -> Future[Result]:
        start, future = time.perf_counter(), self._backend.submit(step)
        future.add_done_callback(
            lambda done: self.steps.append((done.result().seconds, time.perf_counter() - start))
        )
        return future

    def health(self) -> Health:
        return self._backend.health()

    def close(self) -> None:
        self._backend.close()


@dataclass(frozen=True)
class Run:
    seconds: float
    rounds: list[int]  # the steps of each; a round waits for the one before
    computing: float  # a step's, on average
    transport: float  # from asking to the answer, less the computing: the median
    sequencing: float  # processor time of the asking process, per step
    figures: bytes


def _finish(job: Job) -> None:
    if (progress := job.wait(300)).state != "done":
        raise SystemExit(f"the job did not finish: {progress}")


def _warm(jobs: Jobs, study: Study, workers: int) -> None:
    """Separate jobs, so that each worker gets one."""
    deadline = time.monotonic() + 60
    while jobs.health().workers < workers:
        if time.monotonic() > deadline:
            raise SystemExit(jobs.health().message)
        time.sleep(0.1)
    names = needed_indicators(study.settings.scores, study.settings.accept)
    today = np.array([[each.today for each in study.fund.classes]])
    mixes = [today * (1 - share) + share / today.size for share in (0.01, 0.02)[:workers]]
    for job in [jobs.evaluation(study, Allocations(mix), names) for mix in mixes]:
        _finish(job)


@contextmanager
def _noting_rounds() -> Iterator[list[int]]:
    rounds: list[int] = []
    plan = GridJob._plan

    def noted(job: GridJob) -> Chunks:
        rounds.append(len(chunks := plan(job)))
        return chunks

    with patch.object(GridJob, "_plan", noted):
        yield rounds


def _measure(backend: Backend, study: Study, workers: int) -> Run:
    metered = Metered(backend)
    with tempfile.TemporaryDirectory() as folder, Jobs(metered, Path(folder)) as jobs:
        _warm(jobs, study, workers)
        metered.steps.clear()
        start, processor = time.perf_counter(), time.process_time()
        with _noting_rounds() as rounds:
            _finish(job := jobs.grid(study))
        seconds, processor = time.perf_counter() - start, time.process_time() - processor
    assert job.reused == 0
    return Run(
        seconds,
        rounds,
        statistics.mean(computing for computing, _whole in metered.steps),
        statistics.median(whole - computing for computing, whole in metered.steps),
        processor / len(metered.steps),
        b"".join(each.batches.tobytes() for each in job.estimates().values()),
    )


def _estimate(run: Run, rounds: list[int], workers: int) -> float:
    """A step per worker at a time, unless the one process that hands them out is slower."""
    turns = sum(math.ceil(steps / workers) for steps in rounds)
    return max(turns * (run.computing + run.transport), sum(rounds) * run.sequencing)


def main() -> None:
    os.environ["ALM_THREADS"] = "2"
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder)) as cluster:
        study = load_study(write_example("savings", Path(folder) / "study"))
        embedded, remote = _measure(Embedded(), study, 1), []
        for workers in (1, 2):
            cluster.start_worker()
            if results := cluster.client.keys("alm:result:*"):
                cluster.client.delete(*results)
            remote.append(_measure(Dispatcher(cluster.url), study, workers))
    one, two = remote
    print(f"embedded, two threads   {embedded.seconds:6.2f} s")
    print(f"one one-core worker     {one.seconds:6.2f} s")
    print(f"two one-core workers    {two.seconds:6.2f} s")
    print(f"two against one         {one.seconds / two.seconds:6.2f} times (target: at least 1.7)")
    print(
        f"two against embedded    {two.seconds / embedded.seconds - 1:+6.0%} (target: within 20%)"
    )
    print(f"identical to the bit    {embedded.figures == one.figures == two.figures}")
    print(
        f"steps in each round     {one.rounds}\n"
        f"each step               {one.computing:6.2f} s computing, "
        f"{1000 * one.transport:.0f} ms in transit, {1000 * one.sequencing:.0f} ms of the sender"
    )
    print("\nESTIMATE from these step costs, not a measurement (warm one-core workers):")
    print(f"{'workers':>8}{'this grid':>14}{f'{LARGEST_GRID:,} allocations':>22}")
    largest = [math.ceil(LARGEST_GRID / MOST_ROUNDS / FundKind.chunk)] * MOST_ROUNDS
    for workers in (1, 2, 10, 100):
        times = [_estimate(one, n, workers) for n in (one.rounds, largest)]
        print(f"{workers:>8}{times[0]:>12.1f} s{times[1]:>20.0f} s")


if __name__ == "__main__":
    main()
