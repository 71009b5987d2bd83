"""The units of work. Each is a pure function from a study and JSON arguments to JSON."""

import logging
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np

from alm_engine import optimiser
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _, language, speaking
from alm_engine.common.portable import Array, Record
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Estimate, Lever
from alm_engine.fund.conditions import NO_SHOCK
from alm_engine.fund.outlook import Part, Ratios, RatioSpread
from alm_engine.fund.paths import Scenario
from alm_engine.optimiser import Front, OptimiserSettings, Search
from alm_engine.review.comparison import outlook_of, paths_of
from alm_engine.scenarios.calibration.results import CalibrationRequest
from alm_engine.study import Study
from alm_engine.study.tables import digest_of
from workers.keys import build, measure_key, shocks_behind

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Step:
    """One computation: its kind, its study, the indicators it needs and its arguments."""

    kind: str
    study: Study
    indicators: tuple[str, ...]  # all those that the step may evaluate
    arguments: Mapping[str, Any]
    language: str = field(default_factory=language)  # of a refusal

    @cached_property
    def key(self) -> str:
        """A hash of all that the answer depends on, under which it is cached and shared."""
        measures = [measure_key(self.study, name) for name in self.indicators]
        fund = build(), self.study.fund_digest
        return digest_of([self.kind, fund, self.indicators, measures, self.arguments])

    @property
    def live(self) -> bool:
        """Whether someone is watching for it, so that it must not queue behind grids."""
        return self.kind != "evaluate"


class Result(Record):
    """A step's answer as JSON, and the work that it took."""

    content: str
    scenario_years: int  # projected for this answer: none if it was already known
    seconds: float

    def reused(self) -> "Result":
        """Return the same answer at no cost, for a process that did not compute it."""
        return self.replaced(scenario_years=0, seconds=0)


class StepError(Exception):
    """A step gave no result. `refused` tells a fault in the request from one in the computing."""

    def __init__(self, cause: str, refused: bool = False) -> None:
        super().__init__(cause)
        self.cause, self.refused = cause, refused


class Chunk(Record):
    """`Allocations` in the form that travels as JSON."""

    weights: Array
    levers: dict[Lever, Array]

    @classmethod
    def of(cls, allocations: Allocations) -> Self:
        """Pack the allocations, with their levers sorted so that equal chunks hash alike."""
        return cls(weights=allocations.weights, levers=dict(sorted(allocations.levers.items())))

    def allocations(self) -> Allocations:
        """Unpack the allocations into arrays of their own."""
        # Compiled kernels take read-only arrays for another type.
        levers = {lever: values.copy() for lever, values in self.levers.items()}
        return Allocations(self.weights.copy(), levers)


class Figures(Record):
    """Each indicator's rows, (allocations, 2 + batches): marks, the value, then batches."""

    rows: dict[str, Array]


ROUGH, COMPLETED = 1, 2  # the marks add up


def estimate_from(rows: Floats) -> Estimate:
    """Return the estimate held in one indicator's `Figures`; rows not yet computed are NaN."""
    marks = rows[:, 0]
    rough = bool((marks % COMPLETED == ROUGH).any())
    return Estimate(rows[:, 1].copy(), rows[:, 2:].copy(), rough, marks >= COMPLETED)


def perform(step: Step) -> Result:
    """Compute a step in this thread. Whatever goes wrong comes out as a `StepError`."""
    started = time.perf_counter()
    with speaking(step.language):
        try:
            content, years = _KINDS[step.kind](step, **step.arguments)
        except InputError as error:
            raise StepError(str(error), refused=True) from None
        except Exception as error:
            logger.debug("step %s failed", step.kind, exc_info=True)
            raise StepError(unexpected(error)) from error
    seconds = time.perf_counter() - started
    return Result(content=content.to_json(), scenario_years=years, seconds=seconds)


def unexpected(error: BaseException) -> str:
    """Return the sentence that reports an unforeseen exception to the user."""
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    return _("The computation failed ({cause}).").format(cause=cause)


def _evaluate(step: Step, chunk: str) -> tuple[Record, int]:
    found = step.study.fund.evaluate(Chunk.from_json(chunk).allocations(), step.indicators)
    rows = {
        name: np.column_stack([each.rough + COMPLETED * each.estimated, each.value, each.batches])
        for name, each in found.estimates.items()
    }
    return Figures(rows=rows), found.scenario_years


def _start(step: Step, settings: str, seed: int) -> tuple[Record, int]:
    search = Search.start(OptimiserSettings.model_validate_json(settings), step.study.fund, seed)
    return search, search.scenario_years


def _move(step: Step, search: str, settings: str | None) -> tuple[Record, int]:
    """A generation, or with `settings` a steering step."""
    before, fund = Search.from_json(search), step.study.fund
    if settings is None:
        after = optimiser.advance(before, fund)
    else:
        after = optimiser.steer(before, fund, OptimiserSettings.model_validate_json(settings))
    return after, after.scenario_years - before.scenario_years


def _confirm(step: Step, search: str) -> tuple[Record, int]:
    found = optimiser.confirmation(Search.from_json(search), step.study.fund, also=step.indicators)
    return found, found.scenario_years


def _check(step: Step, front: str, seed: int) -> tuple[Record, int]:
    check = optimiser.check_on_fresh(Front.from_json(front), step.study.changed(seed=seed).fund)
    return check, check.scenario_years


def _limits(
    step: Step, front: str, samples: int, target: int | None, rounded: bool
) -> tuple[Record, int]:
    fund, seed = step.study.fund, step.study.settings.seed
    limits = optimiser.limits_from(Front.from_json(front), fund, samples, seed, target, rounded)
    return limits, limits.scenario_years


def _paths(step: Step, chunk: str, scenario: Scenario | None, adverse: str) -> tuple[Record, int]:
    """Return a profile or accounts. `adverse` is an argument only to be part of the key."""
    paths, allocation = paths_of(step.study), Chunk.from_json(chunk).allocations()
    assert paths is not None
    if scenario is None:
        profile = paths.profile(allocation)
        return profile, paths.scenarios * (len(profile.series[0].mean) - 1)
    accounts = paths.accounts(allocation, scenario)
    return accounts, accounts.dates - 1


def _outlook(step: Step, chunk: str, part: Part, years: int, runs: int) -> tuple[Record, int]:
    """Return one part of the outlook. `years` and `runs` are only there to be in the key."""
    outlook, allocations = outlook_of(step.study), Chunk.from_json(chunk).allocations()
    assert outlook is not None
    found: Ratios | RatioSpread
    if part == "path":
        shocks = shocks_behind(step.study, step.indicators).values()
        found = outlook.path(allocations, next(iter(shocks), NO_SHOCK))
    else:
        found = outlook.bridge(allocations) if part == "bridge" else outlook.spread(allocations)
    return found, found.scenario_years


def _validate(step: Step) -> tuple[Record, int]:
    from alm_engine.review.validation import review

    return review(step.study), 0


def _calibrate(step: Step, request: str) -> tuple[Record, int]:
    from alm_engine.scenarios.calibration.calibrate import calibrate

    return calibrate(
        CalibrationRequest.from_json(request), step.study.settings.markets, step.study.curve
    ), 0


_KINDS: dict[str, Callable[..., tuple[Record, int]]] = {
    "evaluate": _evaluate,
    "start": _start,
    "move": _move,
    "confirm": _confirm,
    "check": _check,
    "limits": _limits,
    "paths": _paths,
    "outlook": _outlook,
    "validate": _validate,
    "calibrate": _calibrate,
}
