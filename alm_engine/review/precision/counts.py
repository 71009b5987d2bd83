"""How many scenarios a study has, and how many a wanted precision needs."""

import math

import numpy as np

from alm_engine.fund.intervals import student
from alm_engine.scenarios import BATCH
from alm_engine.study import Study

FEWEST, MOST = 2 * BATCH, 100_000  # that a study can have
FEWEST_ADVISED = 500  # below which the errors of low quantiles are themselves unsure


def counts_of(study: Study) -> dict[str, int]:
    """Return the number of scenarios in each simulated section; none for imported results."""
    settings = study.settings
    return {name: getattr(settings, name).scenarios for name in settings.SIMULATED}


def scenarios_of(study: Study) -> int:
    """Return the largest of the study's counts of scenarios, or 0."""
    return max(counts_of(study).values(), default=0)


def with_counts(study: Study, counts: dict[str, int]) -> Study:
    """Return the study with these numbers of scenarios, by section."""
    settings = study.settings
    return study.changed(
        **{name: getattr(settings, name).changed(scenarios=n) for name, n in counts.items()}
    )


def with_scenarios(study: Study, scenarios: int) -> Study:
    """Return the study with `scenarios` as its largest count, and the others in proportion."""
    largest = scenarios_of(study)
    counts = {
        name: max(math.ceil(count * scenarios / (largest * BATCH)) * BATCH, FEWEST)
        for name, count in counts_of(study).items()
    }
    return with_counts(study, counts)


def margin_with(scenarios: int, noise: float, bias: float = 0.0) -> float:
    """Return the 95% margin on so many scenarios. `noise` is the standard error of one."""
    return student(scenarios // BATCH) * math.hypot(noise / math.sqrt(scenarios), bias)


def scenarios_needed(
    wanted: float, noise: float, bias: float = 0.0, fewest: int = FEWEST_ADVISED
) -> int | None:
    """The lowest round count whose margin is `wanted` at most; None if no study can have it."""
    rounds = np.r_[FEWEST:1000:BATCH, 1000:10_000:100, 10_000 : MOST + 1 : 1000]
    allowed = rounds[rounds >= fewest].tolist()
    return next((count for count in allowed if margin_with(count, noise, bias) <= wanted), None)
